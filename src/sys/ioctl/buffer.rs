//! Safe calls with a `v4l2_buffer`, and the export of one.

use super::{BufferType, Failure, Ioctl, EXPBUF};
use crate::sys::{
    v4l2_buffer, v4l2_exportbuffer, v4l2_plane, MEMORY_DMABUF, MEMORY_MMAP, VIDEO_MAX_PLANES,
};
use nix::errno::Errno;
use std::os::fd::{BorrowedFd, FromRawFd, OwnedFd};
use std::time::Duration;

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

impl BufferInfo {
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
            raw.m.offset_or_fd = plane.offset_or_fd;
        }
        let mut raw = v4l2_buffer {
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
            raw.bytesused = planes[0].bytesused;
            raw.length = planes[0].length;
            raw.m = planes[0].m;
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
    let mut raw = v4l2_exportbuffer {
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
