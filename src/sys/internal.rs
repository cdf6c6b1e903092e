//! Kernel structures that only this crate uses. A C union is represented by its largest member,
//! unless its members differ in a way that depends on byte order.
//!
//! Times are 64-bit on every target, whatever the C library's `time_t` is: see docs/platforms.md.

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_fmtdesc {
    pub index: u32,
    pub type_: u32,
    pub flags: u32,
    pub description: [u8; 32],
    pub pixelformat: u32,
    pub mbus_code: u32,
    pub reserved: [u32; 3],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_frmsizeenum {
    pub index: u32,
    pub pixel_format: u32,
    pub type_: u32,
    /// Minimum, maximum and step of the width, then of the height; or one width and height.
    pub stepwise: [u32; 6],
    pub reserved: [u32; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_fract {
    pub numerator: u32,
    pub denominator: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_frmivalenum {
    pub index: u32,
    pub pixel_format: u32,
    pub width: u32,
    pub height: u32,
    pub type_: u32,
    /// Minimum, maximum and step; or one interval.
    pub stepwise: [v4l2_fract; 3],
    pub reserved: [u32; 2],
}

/// `v4l2_outputparm` has the same layout.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_captureparm {
    pub capability: u32,
    pub capturemode: u32,
    pub timeperframe: v4l2_fract,
    pub extendedmode: u32,
    pub readbuffers: u32,
    pub reserved: [u32; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_streamparm {
    pub type_: u32,
    pub capture: v4l2_captureparm,
    /// The rest of the 200-byte union.
    pub padding: [[u32; 10]; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_rect {
    pub left: i32,
    pub top: i32,
    pub width: u32,
    pub height: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_selection {
    pub type_: u32,
    pub target: u32,
    pub flags: u32,
    pub r: v4l2_rect,
    pub reserved: [u32; 9],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_requestbuffers {
    pub count: u32,
    pub type_: u32,
    pub memory: u32,
    pub capabilities: u32,
    pub flags: u8,
    pub reserved: [u8; 3],
}

/// The `m` union of `v4l2_buffer` and `v4l2_plane`.
#[repr(C)]
#[derive(Clone, Copy)]
pub(crate) union v4l2_location {
    /// The offset for `mmap`, or a DMABUF descriptor.
    pub offset_or_fd: u32,
    pub planes: *mut v4l2_plane,
    pub userptr: usize,
}

impl Default for v4l2_location {
    fn default() -> Self {
        Self { planes: std::ptr::null_mut() }
    }
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_plane {
    pub bytesused: u32,
    pub length: u32,
    pub m: v4l2_location,
    pub data_offset: u32,
    pub reserved: [u32; 11],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_buffer {
    pub index: u32,
    pub type_: u32,
    pub bytesused: u32,
    pub flags: u32,
    pub field: u32,
    /// Seconds and microseconds.
    pub timestamp: [i64; 2],
    pub timecode: [u32; 4],
    pub sequence: u32,
    pub memory: u32,
    pub m: v4l2_location,
    pub length: u32,
    pub reserved2: u32,
    pub request_fd: i32,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_exportbuffer {
    pub type_: u32,
    pub index: u32,
    pub plane: u32,
    pub flags: u32,
    pub fd: i32,
    pub reserved: [u32; 11],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_event {
    pub type_: u32,
    pub u: [u64; 8],
    pub pending: u32,
    pub sequence: u32,
    pub timestamp: [i64; 2],
    pub id: u32,
    pub reserved: [u32; 8],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_event_subscription {
    pub type_: u32,
    pub id: u32,
    pub flags: u32,
    pub reserved: [u32; 5],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_encoder_cmd {
    pub cmd: u32,
    pub flags: u32,
    pub raw: [u32; 8],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_decoder_cmd {
    pub cmd: u32,
    pub flags: u32,
    pub raw: [u64; 8],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct dma_buf_sync {
    pub flags: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_create_buffers {
    pub index: u32,
    pub count: u32,
    pub memory: u32,
    pub format: super::v4l2_format,
    pub capabilities: u32,
    pub flags: u32,
    pub rest: [u32; 6],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct dma_heap_allocation_data {
    pub len: u64,
    pub fd: u32,
    pub fd_flags: u32,
    pub heap_flags: u64,
}

#[repr(C, packed)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_meta_format {
    pub dataformat: u32,
    pub buffersize: u32,
    pub width: u32,
    pub height: u32,
    pub bytesperline: u32,
}
