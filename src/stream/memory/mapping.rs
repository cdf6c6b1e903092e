//! Mapped memory: all the `unsafe` that streams need. docs/soundness.md has the argument that the
//! comments here refer to.
#![allow(unsafe_code)]

use crate::device::Device;
use crate::error::Result;
use crate::stream::{CaptureStream, DmaBuf};
use crate::sys::ioctl::{Failure, UserAddress};
use nix::errno::Errno;
use nix::sys::mman::{mmap, mmap_anonymous, munmap, MapFlags, ProtFlags};
use std::ffi::c_void;
use std::num::NonZeroUsize;
use std::os::fd::BorrowedFd;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

const INVALID: Failure = Failure { call: "mmap", errno: Errno::EINVAL };
const WORD: usize = size_of::<usize>();

#[derive(Debug)]
struct Pages {
    address: NonNull<c_void>,
    length: usize,
}

// SAFETY: the pages are owned memory that is not tied to a thread, like a `Box<[u8]>`.
unsafe impl Send for Pages {}
// SAFETY: a shared reference allows only reading, or atomic access.
unsafe impl Sync for Pages {}

impl Pages {
    /// Maps a file from an offset or, without a file, zeroed anonymous memory.
    fn new(
        file: Option<(BorrowedFd<'_>, u32)>,
        length: u32,
        writable: bool,
    ) -> Result<Self, Failure> {
        // A slice may not exceed `isize::MAX`, and `off_t` may have 32 bits.
        let length = NonZeroUsize::new(length as usize)
            .filter(|length| length.get() <= isize::MAX as usize - WORD)
            .ok_or(INVALID)?;
        let mut access = ProtFlags::PROT_READ;
        access.set(ProtFlags::PROT_WRITE, writable);
        let mapped = match file {
            Some((fd, offset)) => {
                let offset = libc::off_t::try_from(u64::from(offset)).map_err(|_| INVALID)?;
                // SAFETY: the kernel chooses the address, so no existing memory is replaced.
                unsafe { mmap(None, length, access, MapFlags::MAP_SHARED, fd, offset) }
            }
            // SAFETY: as above.
            None => unsafe { mmap_anonymous(None, length, access, MapFlags::MAP_PRIVATE) },
        };
        let address = mapped.map_err(|errno| Failure { call: "mmap", errno })?;
        Ok(Self { address, length: length.get() })
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: this is the range that `new` mapped, and no slice of it outlives `self`.
        let _ = unsafe { munmap(self.address, self.length) };
    }
}

/// One plane of one buffer, which only its holder uses.
#[derive(Debug)]
pub(in crate::stream) struct Mapping {
    pages: Pages,
    writable: bool,
}

impl Mapping {
    pub fn new(
        fd: BorrowedFd<'_>,
        offset: u32,
        length: u32,
        writable: bool,
    ) -> Result<Self, Failure> {
        Ok(Self { pages: Pages::new(Some((fd, offset)), length, writable)?, writable })
    }

    pub fn anonymous(length: u32) -> Result<Self, Failure> {
        Ok(Self { pages: Pages::new(None, length, true)?, writable: true })
    }

    pub fn len(&self) -> u32 {
        self.pages.length as u32
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the memory is mapped, and nobody writes it (see docs/soundness.md).
        unsafe { std::slice::from_raw_parts(self.pages.address.as_ptr().cast(), self.pages.length) }
    }

    /// Returns an empty slice if the mapping is read-only.
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        let length = if self.writable { self.pages.length } else { 0 };
        // SAFETY: the memory is mapped writable, and nobody else uses it (see docs/soundness.md).
        unsafe { std::slice::from_raw_parts_mut(self.pages.address.as_ptr().cast(), length) }
    }

    /// Returns the address for a USERPTR `VIDIOC_QBUF`. The buffer must move into its stream's
    /// table as it is queued.
    pub fn user_address(&mut self) -> UserAddress {
        // SAFETY: nothing reads a buffer in the table. If it is unmapped there, the driver keeps
        // the pages that it pinned, and a later mapping at this address has different pages.
        unsafe { UserAddress::new(self.pages.address.as_ptr().expose_provenance(), self.len()) }
    }
}

/// Memory that others may write at any time. It is never lent out, only copied word by word.
#[derive(Debug)]
pub(in crate::stream) struct Window {
    pages: Pages,
    writable: bool,
}

impl Window {
    pub fn new(
        fd: BorrowedFd<'_>,
        offset: u32,
        length: u32,
        writable: bool,
    ) -> Result<Self, Failure> {
        Ok(Self { pages: Pages::new(Some((fd, offset)), length, writable)?, writable })
    }

    pub fn len(&self) -> u32 {
        self.pages.length as u32
    }

    fn words(&self) -> &[AtomicUsize] {
        // SAFETY: a mapping consists of complete, aligned pages, so it covers the last word.
        // Atomics may change under a shared reference, and relaxed loads of a word are allowed on
        // read-only pages.
        unsafe {
            std::slice::from_raw_parts(
                self.pages.address.as_ptr().cast(),
                self.pages.length.div_ceil(WORD),
            )
        }
    }

    /// Fills `target` from the start of the window, up to the end of the shorter one.
    pub fn read(&self, target: &mut [u8]) {
        let mut words = self.words().iter().map(|word| word.load(Ordering::Relaxed).to_ne_bytes());
        let mut chunks = target.chunks_exact_mut(WORD);
        chunks.by_ref().zip(&mut words).for_each(|(chunk, word)| chunk.copy_from_slice(&word));
        chunks
            .into_remainder()
            .iter_mut()
            .zip(words.next().unwrap_or_default())
            .for_each(|(to, from)| *to = from);
    }

    /// Writes `source` to the start of the window, up to the end of the shorter one.
    pub fn write(&self, source: &[u8]) {
        let words = if self.writable { self.words() } else { &[] };
        for (word, chunk) in words.iter().zip(source.chunks(WORD)) {
            let bytes = chunk
                .try_into()
                .unwrap_or_else(|_| std::array::from_fn(|at| chunk.get(at).copied().unwrap_or(0)));
            word.store(usize::from_ne_bytes(bytes), Ordering::Relaxed);
        }
    }
}

impl CaptureStream {
    /// Starts capturing into the caller's DMABUFs: a list of buffers, each with one [`DmaBuf`]
    /// for each memory plane. The stream keeps descriptors of its own, and
    /// [`Frame::index`](crate::stream::Frame::index) says which buffer a frame is in.
    /// [`start_in_heap`](Self::start_in_heap) is the safe way to capture into DMABUFs.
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
    /// The errors of [`start`](Self::start). [`BufferTooSmall`](crate::ErrorKind::BufferTooSmall),
    /// which states both sizes, if a plane is too small.
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) for the wrong number of planes, or for more
    /// buffers than the driver accepts.
    #[doc = references!("v4l/vidioc-reqbufs", "v4l/vidioc-streamon")]
    #[doc(alias = "V4L2_MEMORY_DMABUF")]
    pub unsafe fn import(device: &Device, buffers: &[impl AsRef<[DmaBuf]>]) -> Result<Self> {
        Self::start_imported(device, &buffers.iter().map(AsRef::as_ref).collect::<Vec<&[DmaBuf]>>())
    }
}
