//! Safe calls with a `v4l2_buffer`, and the calls that make buffers or descriptors.

use super::{BufferType, Failure, Ioctl, VideoFormat, CREATE_BUFS, DMA_HEAP_ALLOC, EXPBUF};
use crate::sys::{
    dma_heap_allocation_data, v4l2_buffer, v4l2_create_buffers, v4l2_exportbuffer, v4l2_plane,
    MEMORY_DMABUF, MEMORY_MMAP, MEMORY_USERPTR, VIDEO_MAX_PLANES,
};
use nix::errno::Errno;
use std::os::fd::{BorrowedFd, FromRawFd, OwnedFd};
use std::time::Duration;

/// Where a buffer's memory comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Memory {
    Mmap = MEMORY_MMAP,
    DmaBuf = MEMORY_DMABUF,
    User = MEMORY_USERPTR,
}

/// A range of this process's memory that a driver may write to. The default is an empty range.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct UserAddress {
    address: usize,
    length: u32,
}

impl UserAddress {
    /// # Safety
    ///
    /// The range must be mapped when it is queued. From then until the driver releases the buffer,
    /// no reference may point into its pages.
    pub unsafe fn new(address: usize, length: u32) -> Self {
        Self { address, length }
    }
}

/// A `v4l2_plane` without its union.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PlaneInfo {
    pub bytes_used: u32,
    pub length: u32,
    pub data_offset: u32,
    pub offset_or_fd: u32,
    pub user: UserAddress,
}

/// A `v4l2_buffer` and its planes, in one shape for both planar APIs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BufferInfo {
    pub index: u32,
    pub flags: u32,
    pub field: u32,
    pub sequence: u32,
    /// Valid only with `V4L2_BUF_FLAG_REQUEST_FD`.
    pub request_fd: i32,
    /// Seconds and microseconds.
    pub timestamp: [i64; 2],
    /// In a reply this is the driver's unchecked value, which may exceed the length of `planes`.
    pub plane_count: u32,
    pub planes: [PlaneInfo; VIDEO_MAX_PLANES],
}

impl BufferInfo {
    /// Returns the timestamp. A negative part is treated as zero.
    pub fn time(&self) -> Duration {
        let [seconds, microseconds] = self.timestamp.map(|part| part.max(0) as u64);
        Duration::from_secs(seconds).saturating_add(Duration::from_micros(microseconds))
    }
    pub fn set_timestamp(&mut self, time: Duration) {
        self.timestamp =
            [time.as_secs().try_into().unwrap_or(i64::MAX), time.subsec_micros().into()];
    }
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
            raw.bytesused = plane.bytes_used;
            raw.length = plane.length;
            raw.data_offset = plane.data_offset;
            if memory == Memory::User {
                raw.m.userptr = plane.user.address;
                raw.length = plane.user.length;
            } else {
                raw.m.offset_or_fd = plane.offset_or_fd;
            }
        }
        let mut raw = v4l2_buffer {
            index: info.index,
            type_: buffer_type as u32,
            flags: info.flags,
            field: info.field,
            timestamp: info.timestamp,
            request_fd: info.request_fd,
            memory: memory as u32,
            ..Default::default()
        };
        if buffer_type.is_multi_planar() {
            raw.length = info.plane_count.min(VIDEO_MAX_PLANES as u32);
            raw.m.planes = planes.as_mut_ptr();
        } else {
            raw.bytesused = planes[0].bytesused;
            raw.length = planes[0].length;
            raw.m = planes[0].m;
        }
        // SAFETY: `planes` outlives the call and has at least `length` elements. Any other pointer
        // comes from a `UserAddress`, and the caller of `UserAddress::new` guarantees its validity.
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
            request_fd: raw.request_fd,
            timestamp: raw.timestamp,
            plane_count: raw.length,
            planes: planes.map(|plane| PlaneInfo {
                bytes_used: plane.bytesused,
                length: plane.length,
                data_offset: plane.data_offset,
                // SAFETY: every member of the union covers these four bytes, and they were
                // initialised with zeros.
                offset_or_fd: unsafe { plane.m.offset_or_fd },
                user: UserAddress::default(),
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
    let mut raw = v4l2_exportbuffer {
        type_: buffer_type as u32,
        index,
        plane,
        flags: (libc::O_RDONLY | libc::O_CLOEXEC) as u32,
        fd: -1,
        ..Default::default()
    };
    EXPBUF.call(fd, &mut raw)?;
    // SAFETY: the ioctl has just created this descriptor.
    unsafe { adopt(raw.fd, EXPBUF.name) }
}

/// Allocates a DMABUF from a heap.
pub(crate) fn allocate(
    heap: BorrowedFd<'_>,
    size: u32,
    writable: bool,
) -> Result<OwnedFd, Failure> {
    let access = if writable { libc::O_RDWR } else { libc::O_RDONLY };
    let fd_flags = (access | libc::O_CLOEXEC) as u32;
    let mut raw = dma_heap_allocation_data { len: size.into(), fd_flags, ..Default::default() };
    DMA_HEAP_ALLOC.call(heap, &mut raw)?;
    // SAFETY: the ioctl has just created this descriptor.
    unsafe { adopt(raw.fd as i32, DMA_HEAP_ALLOC.name) }
}

/// Allocates a request on a media device.
pub(crate) fn allocate_request(media: BorrowedFd<'_>) -> Result<OwnedFd, Failure> {
    let mut fd = 0;
    super::REQUEST_ALLOC.call(media, &mut fd)?;
    // SAFETY: the ioctl has just created this descriptor.
    unsafe { adopt(fd as i32, super::REQUEST_ALLOC.name) }
}

/// # Safety
///
/// A positive `fd` must be open, and must have no other owner.
unsafe fn adopt(fd: i32, call: &'static str) -> Result<OwnedFd, Failure> {
    // The field is 0 when the driver receives it, so 0 means either descriptor 0 or that the driver
    // did not set it. Rust programs start with descriptor 0 open, so it must be the latter.
    if fd <= 0 {
        return Err(Failure { call, errno: Errno::EBADF });
    }
    // SAFETY: `fd` is positive, so the caller guarantees that it is open and has no other owner.
    Ok(unsafe { OwnedFd::from_raw_fd(fd) })
}

/// Adds MMAP buffers for `format`.
pub(crate) fn create_buffers(
    fd: BorrowedFd<'_>,
    format: VideoFormat,
    count: u32,
    flags: u32,
) -> Result<v4l2_create_buffers, Failure> {
    let mut raw = v4l2_create_buffers {
        count,
        flags,
        memory: MEMORY_MMAP,
        format: format.into_raw(),
        ..Default::default()
    };
    // SAFETY: the formats of a `BufferType` hold no pointer.
    unsafe { CREATE_BUFS.call_unchecked(fd, &mut raw) }?;
    Ok(raw)
}
