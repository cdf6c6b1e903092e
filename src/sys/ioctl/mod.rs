//! The table of all ioctls. The submodules wrap those whose argument can hold a pointer.
#![allow(unsafe_code)]

mod buffer;
mod control;
mod edid;
mod extension;
mod format;
mod routing;
mod topology;

pub(crate) use buffer::{
    allocate, allocate_request, create_buffers, export, BufferInfo, Memory, PlaneInfo, UserAddress,
};
pub(crate) use control::{Slot, Stored};
pub(crate) use edid::EDID_BLOCK;
pub(crate) use extension::query_extension;
pub(crate) use format::VideoFormat;
pub(crate) use routing::active_routes;
pub(crate) use topology::Topology;

use super::*;
use nix::errno::Errno;
use nix::sys::ioctl::ioctl_num_type;
use nix::{request_code_none, request_code_read, request_code_readwrite, request_code_write};
use std::mem::size_of;
use std::os::fd::{AsRawFd, BorrowedFd};

/// A system call that failed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    pub call: &'static str,
    pub errno: Errno,
}

/// Limits the retries, so that a driver that always returns `EINTR` cannot hang the caller.
const MAX_INTERRUPTIONS: u32 = 10_000;

/// An ioctl and the type of its argument.
pub(crate) struct Ioctl<T> {
    pub name: &'static str,
    call: unsafe fn(libc::c_int, *mut T) -> nix::Result<libc::c_int>,
}

impl<T> Ioctl<T> {
    /// # Safety
    ///
    /// Every pointer that the kernel follows from `argument` must be valid for it to write.
    #[inline]
    unsafe fn call_unchecked(&self, fd: BorrowedFd<'_>, argument: &mut T) -> Result<(), Failure> {
        let mut interruptions = 0;
        loop {
            // SAFETY: the table pairs each request with the type that the kernel reads and writes
            // at `argument`, and any bytes are a valid `T`. The caller guarantees that the pointers
            // inside `argument` are valid.
            match unsafe { (self.call)(fd.as_raw_fd(), argument) } {
                Ok(_) => return Ok(()),
                Err(Errno::EINTR) if interruptions < MAX_INTERRUPTIONS => interruptions += 1,
                Err(errno) => return Err(self.failure(errno)),
            }
        }
    }

    #[cold]
    fn failure(&self, errno: Errno) -> Failure {
        // A borrowed descriptor is always open, so `EBADF` can only come from the `O_PATH`
        // placeholder for an unplugged node.
        Failure {
            call: self.name,
            errno: if errno == Errno::EBADF { Errno::ENODEV } else { errno },
        }
    }
}

/// An ioctl argument that is safe to pass with any contents.
///
/// # Safety
///
/// The kernel must not follow any pointer in it, and any bytes that the kernel writes must be a
/// valid value.
pub(crate) unsafe trait Flat {}

impl<T: Flat> Ioctl<T> {
    #[inline]
    pub fn call(&self, fd: BorrowedFd<'_>, argument: &mut T) -> Result<(), Failure> {
        // SAFETY: a `Flat` argument holds no pointer.
        unsafe { self.call_unchecked(fd, argument) }
    }
}

macro_rules! flat {
    ($($name:ty),* $(,)?) => {$(
        // SAFETY: each of these types consists of integers, so any bytes are a valid value, and the
        // kernel treats none of them as an address.
        unsafe impl Flat for $name {}
    )*};
}

flat! {
    dma_buf_sync, dma_heap_allocation_data, media_link_desc, u32, u64, v4l2_capability,
    v4l2_decoder_cmd, v4l2_dv_timings, v4l2_dv_timings_cap, v4l2_encoder_cmd, v4l2_enum_dv_timings,
    v4l2_event, v4l2_event_subscription, v4l2_exportbuffer, v4l2_fmtdesc, v4l2_frmivalenum,
    v4l2_frmsizeenum, v4l2_input, v4l2_output, v4l2_query_ext_ctrl, v4l2_queryctrl,
    v4l2_querymenu,
    v4l2_requestbuffers, v4l2_selection, v4l2_standard, v4l2_streamparm, v4l2_subdev_capability,
    v4l2_subdev_format, v4l2_subdev_frame_interval, v4l2_subdev_frame_interval_enum,
    v4l2_subdev_frame_size_enum, v4l2_subdev_mbus_code_enum, v4l2_subdev_selection,
}

/// Builds the request code of an `_IO` ioctl. The kernel ignores the argument of such a call.
macro_rules! without_argument {
    ($group:literal, $number:literal, $size:expr) => {
        request_code_none!($group, $number)
    };
}

macro_rules! ioctls {
    ($($name:ident = $code:ident($group:literal, $number:literal, $argument:ty), $kernel:tt;)*) => {$(
        pub(crate) const $name: Ioctl<$argument> = {
            const CODE: ioctl_num_type = $code!($group, $number, size_of::<$argument>());
            verify!(CODE, $kernel);
            // nix's `_bad` macros accept a complete request code, which allows the code to be
            // verified.
            nix::ioctl_readwrite_bad!(#[inline] call, CODE, $argument);
            Ioctl { name: $kernel, call }
        };
    )*};
}

ioctls! {
    QUERYCAP = request_code_read(b'V', 0, v4l2_capability), "VIDIOC_QUERYCAP";
    ENUM_FMT = request_code_readwrite(b'V', 2, v4l2_fmtdesc), "VIDIOC_ENUM_FMT";
    G_FMT = request_code_readwrite(b'V', 4, v4l2_format), "VIDIOC_G_FMT";
    S_FMT = request_code_readwrite(b'V', 5, v4l2_format), "VIDIOC_S_FMT";
    REQBUFS = request_code_readwrite(b'V', 8, v4l2_requestbuffers), "VIDIOC_REQBUFS";
    QUERYBUF = request_code_readwrite(b'V', 9, v4l2_buffer), "VIDIOC_QUERYBUF";
    QBUF = request_code_readwrite(b'V', 15, v4l2_buffer), "VIDIOC_QBUF";
    EXPBUF = request_code_readwrite(b'V', 16, v4l2_exportbuffer), "VIDIOC_EXPBUF";
    DQBUF = request_code_readwrite(b'V', 17, v4l2_buffer), "VIDIOC_DQBUF";
    STREAMON = request_code_write(b'V', 18, u32), "VIDIOC_STREAMON";
    STREAMOFF = request_code_write(b'V', 19, u32), "VIDIOC_STREAMOFF";
    G_PARM = request_code_readwrite(b'V', 21, v4l2_streamparm), "VIDIOC_G_PARM";
    S_PARM = request_code_readwrite(b'V', 22, v4l2_streamparm), "VIDIOC_S_PARM";
    TRY_FMT = request_code_readwrite(b'V', 64, v4l2_format), "VIDIOC_TRY_FMT";
    ENUM_FRAMESIZES = request_code_readwrite(b'V', 74, v4l2_frmsizeenum), "VIDIOC_ENUM_FRAMESIZES";
    ENUM_FRAMEINTERVALS = request_code_readwrite(b'V', 75, v4l2_frmivalenum), "VIDIOC_ENUM_FRAMEINTERVALS";
    ENCODER_CMD = request_code_readwrite(b'V', 77, v4l2_encoder_cmd), "VIDIOC_ENCODER_CMD";
    DQEVENT = request_code_read(b'V', 89, v4l2_event), "VIDIOC_DQEVENT";
    SUBSCRIBE_EVENT = request_code_write(b'V', 90, v4l2_event_subscription), "VIDIOC_SUBSCRIBE_EVENT";
    G_SELECTION = request_code_readwrite(b'V', 94, v4l2_selection), "VIDIOC_G_SELECTION";
    S_SELECTION = request_code_readwrite(b'V', 95, v4l2_selection), "VIDIOC_S_SELECTION";
    DECODER_CMD = request_code_readwrite(b'V', 96, v4l2_decoder_cmd), "VIDIOC_DECODER_CMD";
    G_STD = request_code_read(b'V', 23, u64), "VIDIOC_G_STD";
    S_STD = request_code_write(b'V', 24, u64), "VIDIOC_S_STD";
    ENUMSTD = request_code_readwrite(b'V', 25, v4l2_standard), "VIDIOC_ENUMSTD";
    ENUMINPUT = request_code_readwrite(b'V', 26, v4l2_input), "VIDIOC_ENUMINPUT";
    QUERYCTRL = request_code_readwrite(b'V', 36, v4l2_queryctrl), "VIDIOC_QUERYCTRL";
    QUERYMENU = request_code_readwrite(b'V', 37, v4l2_querymenu), "VIDIOC_QUERYMENU";
    G_INPUT = request_code_read(b'V', 38, u32), "VIDIOC_G_INPUT";
    S_INPUT = request_code_readwrite(b'V', 39, u32), "VIDIOC_S_INPUT";
    G_EDID = request_code_readwrite(b'V', 40, v4l2_edid), "VIDIOC_G_EDID";
    S_EDID = request_code_readwrite(b'V', 41, v4l2_edid), "VIDIOC_S_EDID";
    G_OUTPUT = request_code_read(b'V', 46, u32), "VIDIOC_G_OUTPUT";
    S_OUTPUT = request_code_readwrite(b'V', 47, u32), "VIDIOC_S_OUTPUT";
    ENUMOUTPUT = request_code_readwrite(b'V', 48, v4l2_output), "VIDIOC_ENUMOUTPUT";
    QUERYSTD = request_code_read(b'V', 63, u64), "VIDIOC_QUERYSTD";
    G_EXT_CTRLS = request_code_readwrite(b'V', 71, v4l2_ext_controls), "VIDIOC_G_EXT_CTRLS";
    S_EXT_CTRLS = request_code_readwrite(b'V', 72, v4l2_ext_controls), "VIDIOC_S_EXT_CTRLS";
    TRY_EXT_CTRLS = request_code_readwrite(b'V', 73, v4l2_ext_controls), "VIDIOC_TRY_EXT_CTRLS";
    S_DV_TIMINGS = request_code_readwrite(b'V', 87, v4l2_dv_timings), "VIDIOC_S_DV_TIMINGS";
    G_DV_TIMINGS = request_code_readwrite(b'V', 88, v4l2_dv_timings), "VIDIOC_G_DV_TIMINGS";
    UNSUBSCRIBE_EVENT = request_code_write(b'V', 91, v4l2_event_subscription), "VIDIOC_UNSUBSCRIBE_EVENT";
    CREATE_BUFS = request_code_readwrite(b'V', 92, v4l2_create_buffers), "VIDIOC_CREATE_BUFS";
    ENUM_DV_TIMINGS = request_code_readwrite(b'V', 98, v4l2_enum_dv_timings), "VIDIOC_ENUM_DV_TIMINGS";
    QUERY_DV_TIMINGS = request_code_read(b'V', 99, v4l2_dv_timings), "VIDIOC_QUERY_DV_TIMINGS";
    DV_TIMINGS_CAP = request_code_readwrite(b'V', 100, v4l2_dv_timings_cap), "VIDIOC_DV_TIMINGS_CAP";
    QUERY_EXT_CTRL = request_code_readwrite(b'V', 103, v4l2_query_ext_ctrl), "VIDIOC_QUERY_EXT_CTRL";
    DMA_HEAP_ALLOC = request_code_readwrite(b'H', 0, dma_heap_allocation_data), "DMA_HEAP_IOCTL_ALLOC";
    SUBDEV_QUERYCAP = request_code_read(b'V', 0, v4l2_subdev_capability), "VIDIOC_SUBDEV_QUERYCAP";
    SUBDEV_ENUM_MBUS_CODE = request_code_readwrite(b'V', 2, v4l2_subdev_mbus_code_enum), "VIDIOC_SUBDEV_ENUM_MBUS_CODE";
    SUBDEV_G_FMT = request_code_readwrite(b'V', 4, v4l2_subdev_format), "VIDIOC_SUBDEV_G_FMT";
    SUBDEV_S_FMT = request_code_readwrite(b'V', 5, v4l2_subdev_format), "VIDIOC_SUBDEV_S_FMT";
    SUBDEV_G_FRAME_INTERVAL = request_code_readwrite(b'V', 21, v4l2_subdev_frame_interval), "VIDIOC_SUBDEV_G_FRAME_INTERVAL";
    SUBDEV_S_FRAME_INTERVAL = request_code_readwrite(b'V', 22, v4l2_subdev_frame_interval), "VIDIOC_SUBDEV_S_FRAME_INTERVAL";
    SUBDEV_G_ROUTING = request_code_readwrite(b'V', 38, v4l2_subdev_routing), "VIDIOC_SUBDEV_G_ROUTING";
    SUBDEV_G_SELECTION = request_code_readwrite(b'V', 61, v4l2_subdev_selection), "VIDIOC_SUBDEV_G_SELECTION";
    SUBDEV_S_SELECTION = request_code_readwrite(b'V', 62, v4l2_subdev_selection), "VIDIOC_SUBDEV_S_SELECTION";
    SUBDEV_ENUM_FRAME_SIZE = request_code_readwrite(b'V', 74, v4l2_subdev_frame_size_enum), "VIDIOC_SUBDEV_ENUM_FRAME_SIZE";
    SUBDEV_ENUM_FRAME_INTERVAL = request_code_readwrite(b'V', 75, v4l2_subdev_frame_interval_enum), "VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL";
    SUBDEV_S_CLIENT_CAP = request_code_readwrite(b'V', 102, u64), "VIDIOC_SUBDEV_S_CLIENT_CAP";
    SETUP_LINK = request_code_readwrite(b'|', 3, media_link_desc), "MEDIA_IOC_SETUP_LINK";
    G_TOPOLOGY = request_code_readwrite(b'|', 4, media_v2_topology), "MEDIA_IOC_G_TOPOLOGY";
    DMA_BUF_SYNC = request_code_write(b'b', 0, dma_buf_sync), "DMA_BUF_IOCTL_SYNC";
    REQUEST_ALLOC = request_code_read(b'|', 5, u32), "MEDIA_IOC_REQUEST_ALLOC";
    REQUEST_QUEUE = without_argument(b'|', 0x80, u32), "MEDIA_REQUEST_IOC_QUEUE";
    REQUEST_REINIT = without_argument(b'|', 0x81, u32), "MEDIA_REQUEST_IOC_REINIT";
    UVC_CTRL_QUERY = request_code_readwrite(b'u', 0x21, uvc_xu_control_query), "UVCIOC_CTRL_QUERY";
}

/// Sets or clears `O_NONBLOCK`. Unlike `fcntl`, it cannot undo another thread's change to other
/// flags.
pub(crate) const NONBLOCK: Ioctl<u32> = {
    nix::ioctl_readwrite_bad!(call, libc::FIONBIO, u32);
    Ioctl { name: "FIONBIO", call }
};

/// A video or metadata buffer type. The overlay types are omitted because their formats contain
/// pointers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum BufferType {
    Capture = BUF_TYPE_CAPTURE,
    Output = BUF_TYPE_OUTPUT,
    CaptureMplane = BUF_TYPE_CAPTURE_MPLANE,
    OutputMplane = BUF_TYPE_OUTPUT_MPLANE,
    MetaCapture = BUF_TYPE_META_CAPTURE,
    MetaOutput = BUF_TYPE_META_OUTPUT,
}

impl BufferType {
    #[inline]
    pub fn is_metadata(self) -> bool {
        matches!(self, Self::MetaCapture | Self::MetaOutput)
    }
    #[inline]
    pub fn is_multi_planar(self) -> bool {
        matches!(self, Self::CaptureMplane | Self::OutputMplane)
    }
}
