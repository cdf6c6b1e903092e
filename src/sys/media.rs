//! The kernel's structures for the media controller and for sub-devices. A `rest` field covers the
//! reserved words and, in newer kernels, the stream number. It is zero unless noted.

use super::{v4l2_fract, v4l2_rect};

#[repr(C, packed)]
#[derive(Clone, Copy, Default)]
pub(crate) struct media_v2_topology {
    pub topology_version: u64,
    pub num_entities: u32,
    pub reserved1: u32,
    pub ptr_entities: u64,
    pub num_interfaces: u32,
    pub reserved2: u32,
    pub ptr_interfaces: u64,
    pub num_pads: u32,
    pub reserved3: u32,
    pub ptr_pads: u64,
    pub num_links: u32,
    pub reserved4: u32,
    pub ptr_links: u64,
}

#[repr(C, packed)]
#[derive(Clone, Copy, Default)]
pub(crate) struct media_v2_entity {
    pub id: u32,
    pub name: [[u8; 32]; 2],
    pub function: u32,
    pub flags: u32,
    pub reserved: [u32; 5],
}

#[repr(C, packed)]
#[derive(Clone, Copy, Default)]
pub(crate) struct media_v2_interface {
    pub id: u32,
    pub intf_type: u32,
    pub flags: u32,
    pub reserved: [u32; 9],
    /// Major and minor.
    pub devnode: [u32; 2],
    pub rest: [u32; 14],
}

#[repr(C, packed)]
#[derive(Clone, Copy, Default)]
pub(crate) struct media_v2_pad {
    pub id: u32,
    pub entity_id: u32,
    pub flags: u32,
    pub index: u32,
    pub reserved: [u32; 4],
}

#[repr(C, packed)]
#[derive(Clone, Copy, Default)]
pub(crate) struct media_v2_link {
    pub id: u32,
    pub source_id: u32,
    pub sink_id: u32,
    pub flags: u32,
    pub reserved: [u32; 6],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct media_pad_desc {
    pub entity: u32,
    pub index: u16,
    pub flags: u32,
    pub reserved: [u32; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct media_link_desc {
    pub source: media_pad_desc,
    pub sink: media_pad_desc,
    pub flags: u32,
    pub reserved: [u32; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_subdev_capability {
    pub version: u32,
    pub capabilities: u32,
    pub reserved: [u32; 14],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_mbus_framefmt {
    pub width: u32,
    pub height: u32,
    pub code: u32,
    pub field: u32,
    pub colorspace: u32,
    pub ycbcr_enc: u16,
    pub quantization: u16,
    pub xfer_func: u16,
    pub flags: u16,
    pub reserved: [u16; 10],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_subdev_format {
    pub which: u32,
    pub pad: u32,
    pub format: v4l2_mbus_framefmt,
    pub rest: [u32; 8],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_subdev_mbus_code_enum {
    pub pad: u32,
    pub index: u32,
    pub code: u32,
    pub which: u32,
    pub flags: u32,
    pub rest: [u32; 7],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_subdev_frame_size_enum {
    pub index: u32,
    pub pad: u32,
    pub code: u32,
    pub min_width: u32,
    pub max_width: u32,
    pub min_height: u32,
    pub max_height: u32,
    pub which: u32,
    pub rest: [u32; 8],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_subdev_frame_interval {
    pub pad: u32,
    pub interval: v4l2_fract,
    /// Since Linux 6.8 the second word is `which`.
    pub rest: [u32; 9],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_subdev_frame_interval_enum {
    pub index: u32,
    pub pad: u32,
    pub code: u32,
    pub width: u32,
    pub height: u32,
    pub interval: v4l2_fract,
    pub which: u32,
    pub rest: [u32; 8],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_subdev_selection {
    pub which: u32,
    pub pad: u32,
    pub target: u32,
    pub flags: u32,
    pub r: v4l2_rect,
    pub rest: [u32; 8],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_subdev_route {
    pub sink_pad: u32,
    pub sink_stream: u32,
    pub source_pad: u32,
    pub source_stream: u32,
    pub flags: u32,
    pub reserved: [u32; 5],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_subdev_routing {
    pub which: u32,
    pub len_routes: u32,
    pub routes: u64,
    pub num_routes: u32,
    pub reserved: [u32; 11],
}
