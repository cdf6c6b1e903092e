//! The one table of ioctls, and safe calls to them.
#![allow(unsafe_code)]

use super::*;
use nix::errno::Errno;
use nix::sys::ioctl::ioctl_num_type;
use nix::{request_code_read, request_code_readwrite, request_code_write};
use std::mem::size_of;
use std::os::fd::{AsRawFd, BorrowedFd, FromRawFd, OwnedFd};

/// A system call that failed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    pub call: &'static str,
    pub errno: Errno,
}

impl Failure {
    /// For `map_err` on the result of a `nix` call.
    pub fn of(call: &'static str) -> impl Fn(Errno) -> Self {
        move |errno| Self { call, errno }
    }
}

/// A driver that answers `EINTR` for ever must not hang the caller.
const MAX_INTERRUPTIONS: u32 = 10_000;

/// An ioctl and the type of its argument.
pub(crate) struct Ioctl<T> {
    name: &'static str,
    call: unsafe fn(libc::c_int, *mut T) -> nix::Result<libc::c_int>,
}

impl<T> Ioctl<T> {
    /// # Safety
    ///
    /// Every pointer that the kernel follows from `argument` must be valid for it to write.
    #[inline]
    unsafe fn call_unchecked(&self, fd: BorrowedFd<'_>, argument: &mut T) -> Result<(), Failure> {
        let mut interruptions: u32 = 0;
        loop {
            // SAFETY: the table pairs each request with the type that the kernel reads and writes
            // at `argument`, and any bytes are a valid `T`. The caller vouches for the rest.
            match unsafe { (self.call)(fd.as_raw_fd(), argument) } {
                Ok(_) => return Ok(()),
                Err(Errno::EINTR) if interruptions < MAX_INTERRUPTIONS => interruptions += 1,
                Err(errno) => return Err(Failure { call: self.name, errno }),
            }
        }
    }
}

/// An argument from which the kernel follows no pointer.
pub(crate) trait Flat {}

impl<T: Flat> Ioctl<T> {
    #[inline]
    pub fn call(&self, fd: BorrowedFd<'_>, argument: &mut T) -> Result<(), Failure> {
        // SAFETY: a `Flat` argument holds no pointer.
        unsafe { self.call_unchecked(fd, argument) }
    }
}

impl Flat for u32 {}
impl Flat for dma_buf_sync {}
impl Flat for v4l2_capability {}
impl Flat for v4l2_decoder_cmd {}
impl Flat for v4l2_encoder_cmd {}
impl Flat for v4l2_event {}
impl Flat for v4l2_event_subscription {}
impl Flat for v4l2_exportbuffer {}
impl Flat for v4l2_fmtdesc {}
impl Flat for v4l2_frmivalenum {}
impl Flat for v4l2_frmsizeenum {}
impl Flat for v4l2_requestbuffers {}
impl Flat for v4l2_selection {}
impl Flat for v4l2_streamparm {}

macro_rules! ioctls {
    ($($name:ident = $code:ident($group:literal, $number:literal, $argument:ty), $kernel:tt;)*) => {$(
        pub(crate) const $name: Ioctl<$argument> = {
            const CODE: ioctl_num_type = $code!($group, $number, size_of::<$argument>());
            verify!(CODE, $kernel);
            // "Bad" is nix's word for a request number given whole, which lets it be verified.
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
    DMA_BUF_SYNC = request_code_write(b'b', 0, dma_buf_sync), "DMA_BUF_IOCTL_SYNC";
}

/// Switches `O_NONBLOCK`. This spares users the build time of `nix`'s `fcntl`.
pub(crate) const NONBLOCK: Ioctl<u32> = {
    nix::ioctl_readwrite_bad!(call, libc::FIONBIO, u32);
    Ioctl { name: "FIONBIO", call }
};

/// One of the four video buffer types. The others, overlays among them, pass pointers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum BufferType {
    Capture = BUF_TYPE_CAPTURE,
    Output = BUF_TYPE_OUTPUT,
    CaptureMplane = BUF_TYPE_CAPTURE_MPLANE,
    OutputMplane = BUF_TYPE_OUTPUT_MPLANE,
}

impl BufferType {
    #[inline]
    pub fn is_multi_planar(self) -> bool {
        matches!(self, Self::CaptureMplane | Self::OutputMplane)
    }
}

/// A `v4l2_format` of a video type whose union is initialised throughout.
pub(crate) struct VideoFormat(v4l2_format);

impl VideoFormat {
    #[inline]
    pub fn new(buffer_type: BufferType) -> Self {
        // SAFETY: zeros are a valid `v4l2_format`. `default` compiles to the same and then a copy.
        let mut format: Self = Self(unsafe { std::mem::zeroed() });
        format.0.type_ = buffer_type as u32;
        format
    }

    #[inline]
    pub fn pix(&mut self) -> &mut v4l2_pix_format {
        // SAFETY: every byte is initialised, and the member is integers without padding.
        unsafe { &mut self.0.fmt.pix }
    }

    #[inline]
    pub fn pix_mp(&mut self) -> &mut v4l2_pix_format_mplane {
        // SAFETY: as in `pix`.
        unsafe { &mut self.0.fmt.pix_mp }
    }

    /// Makes one call. A reply may carry any type, so the value is not to be sent again.
    #[inline]
    pub fn exchange(
        &mut self,
        fd: BorrowedFd<'_>,
        ioctl: &Ioctl<v4l2_format>,
    ) -> Result<(), Failure> {
        // SAFETY: the formats of the video buffer types hold no pointer.
        unsafe { ioctl.call_unchecked(fd, &mut self.0) }
    }
}

/// Where a buffer's memory comes from. `USERPTR`, which passes pointers, is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Memory {
    Mmap = MEMORY_MMAP,
    DmaBuf = MEMORY_DMABUF,
}

/// A `v4l2_plane` without its union.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PlaneInfo {
    pub bytes_used: u32,
    pub length: u32,
    pub data_offset: u32,
    pub offset_or_fd: u32,
}

/// A `v4l2_buffer` and its planes, in one shape for both planar APIs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BufferInfo {
    pub index: u32,
    pub flags: u32,
    pub field: u32,
    pub sequence: u32,
    /// Seconds and microseconds.
    pub timestamp: [i64; 2],
    /// In a reply this is the driver's word, and may exceed the array.
    pub plane_count: u32,
    pub planes: [PlaneInfo; VIDEO_MAX_PLANES],
}

impl Ioctl<v4l2_buffer> {
    pub fn exchange(
        &self,
        fd: BorrowedFd<'_>,
        buffer_type: BufferType,
        memory: Memory,
        info: &BufferInfo,
    ) -> Result<BufferInfo, Failure> {
        let mut planes: [v4l2_plane; VIDEO_MAX_PLANES] = Default::default();
        for (raw, plane) in planes.iter_mut().zip(&info.planes) {
            (raw.bytesused, raw.length) = (plane.bytes_used, plane.length);
            (raw.data_offset, raw.m.offset_or_fd) = (plane.data_offset, plane.offset_or_fd);
        }
        let mut raw: v4l2_buffer = v4l2_buffer {
            index: info.index,
            type_: buffer_type as u32,
            flags: info.flags,
            field: info.field,
            timestamp: info.timestamp,
            memory: memory as u32,
            ..Default::default()
        };
        if buffer_type.is_multi_planar() {
            raw.length = info.plane_count.min(VIDEO_MAX_PLANES as u32);
            raw.m.planes = planes.as_mut_ptr();
        } else {
            (raw.bytesused, raw.length, raw.m) =
                (planes[0].bytesused, planes[0].length, planes[0].m);
        }
        // SAFETY: the only pointer is to `planes`, which outlives the call and has at least
        // `length` elements.
        unsafe { self.call_unchecked(fd, &mut raw) }?;
        if !buffer_type.is_multi_planar() {
            planes[0] = v4l2_plane {
                bytesused: raw.bytesused,
                length: raw.length,
                m: raw.m,
                ..Default::default()
            };
            raw.length = 1;
        }
        Ok(BufferInfo {
            index: raw.index,
            flags: raw.flags,
            field: raw.field,
            sequence: raw.sequence,
            timestamp: raw.timestamp,
            plane_count: raw.length,
            planes: planes.map(|plane| PlaneInfo {
                bytes_used: plane.bytesused,
                length: plane.length,
                data_offset: plane.data_offset,
                // SAFETY: every member covers these four bytes, and they started as zeros.
                offset_or_fd: unsafe { plane.m.offset_or_fd },
            }),
        })
    }
}

/// Exports one plane of an MMAP buffer as a read-only DMABUF.
pub(crate) fn export(
    fd: BorrowedFd<'_>,
    buffer_type: BufferType,
    index: u32,
    plane: u32,
) -> Result<OwnedFd, Failure> {
    let mut raw: v4l2_exportbuffer = v4l2_exportbuffer {
        type_: buffer_type as u32,
        index,
        plane,
        flags: (libc::O_RDONLY | libc::O_CLOEXEC) as u32,
        fd: -1,
        ..Default::default()
    };
    EXPBUF.call(fd, &mut raw)?;
    // The kernel clears the field before the driver sees it, so 0 is either a new descriptor or
    // no answer. Rust programs start with 0 open, which makes it no answer.
    if raw.fd <= 0 {
        return Err(Failure { call: EXPBUF.name, errno: Errno::EBADF });
    }
    // SAFETY: the ioctl has just created this descriptor, and nothing else knows of it.
    Ok(unsafe { OwnedFd::from_raw_fd(raw.fd) })
}
