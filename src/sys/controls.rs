//! The kernel's structures for controls.

/// The union in `v4l2_ext_control`.
#[repr(C, packed)]
#[derive(Clone, Copy)]
pub(crate) union v4l2_ext_value {
    pub value: i32,
    pub value64: i64,
    pub ptr: *mut u8,
}

impl Default for v4l2_ext_value {
    fn default() -> Self {
        Self { value64: 0 }
    }
}

#[repr(C, packed)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_ext_control {
    pub id: u32,
    pub size: u32,
    pub reserved2: u32,
    pub u: v4l2_ext_value,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_ext_controls {
    pub which: u32,
    pub count: u32,
    pub error_idx: u32,
    pub request_fd: i32,
    pub reserved: u32,
    /// The address of `count` controls.
    pub controls: usize,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_query_ext_ctrl {
    pub id: u32,
    pub type_: u32,
    pub name: [u8; 32],
    pub minimum: i64,
    pub maximum: i64,
    pub step: u64,
    pub default_value: i64,
    pub flags: u32,
    pub elem_size: u32,
    pub elems: u32,
    pub nr_of_dims: u32,
    pub dims: [u32; 4],
    pub reserved: [u32; 32],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_queryctrl {
    pub id: u32,
    pub rest: [u32; 16],
}

#[repr(C, packed)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_querymenu {
    pub id: u32,
    pub index: u32,
    /// In an integer menu, the first eight bytes are an `i64` value instead.
    pub name: [u8; 32],
    pub reserved: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct v4l2_event_ctrl {
    pub changes: u32,
    pub type_: u32,
    /// A 32-bit value is in its first four bytes.
    pub value64: i64,
    pub flags: u32,
    pub minimum: i32,
    pub maximum: i32,
    pub step: i32,
    pub default_value: i32,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(crate) struct uvc_xu_control_query {
    pub unit: u8,
    pub selector: u8,
    pub query: u8,
    pub size: u16,
    /// The address of `size` bytes.
    pub data: usize,
}
