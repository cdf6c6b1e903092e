//! Mapped buffer memory, and why safe code can be given slices of it.
//!
//! A slice is sound if its memory stays mapped and nobody else writes it (or, for `&mut`, uses
//! it) while it lives.
//!
//! **It stays mapped.** A slice borrows its [`Mapping`], and only dropping that unmaps. The
//! kernel keeps mapped memory alive after the stream stops or the device goes.
//!
//! **The driver does not have it.** Each buffer's mappings belong to one value, which is moved.
//! While the driver has the buffer, that value lies in the stream's table, where nothing reads
//! it. It moves into a frame only after `VIDIOC_DQBUF` has returned its index (or, for output,
//! before it is first queued), and it moves back before `VIDIOC_QBUF`. An index that is out of
//! range, or already in a frame, finds nothing to move and is an error. `mem::forget` on a frame
//! leaks the value, so that buffer is never queued again; on a stream it leaks the table. Neither
//! relies on a destructor for safety.
//!
//! **No other stream has it.** Stopping frees the queue's buffers or orphans them, and a stopped
//! stream never queues again, so a frame that outlives its stream has memory of its own. Two
//! `Device`s can share one open file, so the borrow checker cannot keep streams apart. The kernel
//! does: it refuses new buffers while a queue streams. A stream is streaming whenever it is
//! neither starting nor stopping, and those two happen under a lock on the node (see queue.rs).
//!
//! **No other device has it.** Exports are read-only, and importing for output only reads.
//! Importing for capture writes to memory that anyone may share, so that call is `unsafe`.
//!
//! This trusts the kernel not to write to a dequeued buffer, and other code not to issue buffer
//! ioctls on the descriptor, which takes `unsafe`.
#![allow(unsafe_code)]

use super::{CaptureStream, DmaBuf};
use crate::device::Device;
use crate::error::Result;
use crate::sys::ioctl::Failure;
use nix::errno::Errno;
use nix::sys::mman::{mmap, munmap, MapFlags, ProtFlags};
use std::ffi::c_void;
use std::num::NonZeroUsize;
use std::os::fd::BorrowedFd;
use std::ptr::NonNull;

/// One plane of one buffer. `WRITABLE` is for output.
#[derive(Debug)]
pub(super) struct Mapping<const WRITABLE: bool> {
    address: NonNull<c_void>,
    length: usize,
}

// SAFETY: a mapping is owned memory that is not tied to a thread, like a `Box<[u8]>`.
unsafe impl<const WRITABLE: bool> Send for Mapping<WRITABLE> {}
// SAFETY: a shared reference allows only reading.
unsafe impl<const WRITABLE: bool> Sync for Mapping<WRITABLE> {}

impl<const WRITABLE: bool> Mapping<WRITABLE> {
    pub fn new(fd: BorrowedFd<'_>, offset: u32, length: u32) -> Result<Self, Failure> {
        let invalid = Failure { call: "mmap", errno: Errno::EINVAL };
        // A slice may not exceed `isize::MAX`, and `off_t` may have 32 bits.
        let length = NonZeroUsize::new(length as usize)
            .filter(|length| isize::try_from(length.get()).is_ok())
            .ok_or(invalid)?;
        let offset = libc::off_t::try_from(u64::from(offset)).map_err(|_| invalid)?;
        let access = if WRITABLE {
            ProtFlags::PROT_READ | ProtFlags::PROT_WRITE
        } else {
            ProtFlags::PROT_READ
        };
        // SAFETY: the kernel chooses the address, so no existing memory is replaced.
        let address = unsafe { mmap(None, length, access, MapFlags::MAP_SHARED, fd, offset) }
            .map_err(|errno| Failure { call: "mmap", errno })?;
        Ok(Self { address, length: length.get() })
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the memory is mapped and nobody writes it: see the top of this file.
        unsafe { std::slice::from_raw_parts(self.address.as_ptr().cast(), self.length) }
    }
}

impl Mapping<true> {
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: the memory is mapped writable and nobody else uses it: see the top of this file.
        unsafe { std::slice::from_raw_parts_mut(self.address.as_ptr().cast(), self.length) }
    }
}

impl<const WRITABLE: bool> Drop for Mapping<WRITABLE> {
    fn drop(&mut self) {
        // SAFETY: this is the range that `new` mapped, and no slice of it outlives `self`.
        let _ = unsafe { munmap(self.address, self.length) };
    }
}

impl CaptureStream {
    /// Starts capturing into the caller's DMABUFs: a list of buffers, each with one [`DmaBuf`]
    /// for each memory plane. The stream keeps descriptors of its own, and
    /// [`Frame::index`](super::Frame::index) says which buffer a frame is in.
    ///
    /// # Safety
    ///
    /// The device will write to this memory and frames will lend it out as `&[u8]`, and the crate
    /// cannot see who else has it. Until the stream and all its frames are gone:
    ///
    /// - no two planes may overlap, and nothing else may write to them;
    /// - no Rust reference may point into a buffer, unless the application holds its frame.
    ///
    /// # Errors
    ///
    /// Those of [`start`](Self::start); [`BufferTooSmall`](crate::ErrorKind::BufferTooSmall), with
    /// both sizes; [`InvalidInput`](crate::ErrorKind::InvalidInput) for the wrong number of planes
    /// or more buffers than the driver takes.
    #[doc = references!("v4l/vidioc-reqbufs", "v4l/vidioc-streamon")]
    #[doc(alias = "V4L2_MEMORY_DMABUF")]
    pub unsafe fn import(device: &Device, buffers: &[impl AsRef<[DmaBuf]>]) -> Result<Self> {
        Self::start_imported(device, &buffers.iter().map(AsRef::as_ref).collect::<Vec<&[DmaBuf]>>())
    }
}
