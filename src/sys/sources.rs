//! The kernel's structures for inputs, outputs, standards, timings and EDID.

use super::v4l2_fract;

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_input {
    pub index: u32,
    pub name: [u8; 32],
    pub type_: u32,
    pub audioset: u32,
    pub tuner: u32,
    pub std: u64,
    pub status: u32,
    pub capabilities: u32,
    pub reserved: [u32; 3],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_output {
    pub index: u32,
    pub name: [u8; 32],
    pub type_: u32,
    pub audioset: u32,
    pub modulator: u32,
    pub std: u64,
    pub capabilities: u32,
    pub reserved: [u32; 3],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_standard {
    pub index: u32,
    pub id: u64,
    pub name: [u8; 24],
    pub frameperiod: v4l2_fract,
    pub framelines: u32,
    pub reserved: [u32; 4],
}

/// The timings of a digital signal: see [`Timings`](crate::Timings).
#[repr(C, packed)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct v4l2_bt_timings {
    /// The width of the active picture in pixels.
    pub width: u32,
    /// The height of the active picture in lines, including both fields if it is interlaced.
    pub height: u32,
    /// 1 if a frame comes as two fields.
    pub interlaced: u32,
    /// Bit 0 for a positive vertical sync, and bit 1 for a positive horizontal one.
    pub polarities: u32,
    /// The pixel clock in hertz.
    pub pixelclock: u64,
    /// Pixels between the picture and the sync.
    pub hfrontporch: u32,
    /// Pixels of sync.
    pub hsync: u32,
    /// Pixels between the sync and the picture.
    pub hbackporch: u32,
    /// Lines between the picture and the sync.
    pub vfrontporch: u32,
    /// Lines of sync.
    pub vsync: u32,
    /// Lines between the sync and the picture.
    pub vbackporch: u32,
    /// `vfrontporch` of the second field.
    pub il_vfrontporch: u32,
    /// `vsync` of the second field.
    pub il_vsync: u32,
    /// `vbackporch` of the second field.
    pub il_vbackporch: u32,
    /// The `V4L2_DV_BT_STD_*` bits of the standards that have these timings.
    pub standards: u32,
    /// The `V4L2_DV_FL_*` bits.
    pub flags: u32,
    /// The picture's aspect ratio, if its pixels are not square.
    pub picture_aspect: [u32; 2],
    /// The Video Identification Code (VIC) in CTA-861.
    pub cea861_vic: u8,
    /// The Video Identification Code (VIC) in the HDMI specification.
    pub hdmi_vic: u8,
    /// Zero.
    pub reserved: [u16; 23],
}

#[repr(C, packed)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_dv_timings {
    pub type_: u32,
    pub bt: v4l2_bt_timings,
    pub rest: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_enum_dv_timings {
    pub index: u32,
    pub pad: u32,
    pub reserved: [u32; 2],
    pub timings: v4l2_dv_timings,
}

#[repr(C, packed)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_bt_timings_cap {
    pub min_width: u32,
    pub max_width: u32,
    pub min_height: u32,
    pub max_height: u32,
    pub min_pixelclock: u64,
    pub max_pixelclock: u64,
    pub standards: u32,
    pub capabilities: u32,
    pub reserved: [u32; 16],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_dv_timings_cap {
    pub type_: u32,
    pub pad: u32,
    pub reserved: [u32; 2],
    pub bt: v4l2_bt_timings_cap,
    pub rest: [u32; 6],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_edid {
    pub pad: u32,
    pub start_block: u32,
    pub blocks: u32,
    pub reserved: [u32; 5],
    /// The address of `blocks` blocks.
    pub edid: usize,
}
