//! The kernel's allocators of DMABUF memory.

use crate::error::{Action, ErrorKind, Result};
use crate::stream::DmaBuf;
use crate::sys::ioctl;
use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::path::Path;

/// A DMA heap, which allocates memory that devices can share.
///
/// ```no_run
/// use v4l2_mplane::DmaHeap;
///
/// let buffer = DmaHeap::open("system")?.allocate(1920 * 1080 * 2)?;
/// assert!(buffer.size() >= 1920 * 1080 * 2);
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Debug)]
pub struct DmaHeap(File);

impl DmaHeap {
    /// Opens a heap by its name in `/dev/dma_heap`, or by an absolute path. The `system` heap suits
    /// devices with an IOMMU. Other devices need a contiguous heap, such as `linux,cma`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] or [`ErrorKind::PermissionDenied`].
    pub fn open(name: impl AsRef<Path>) -> Result<Self> {
        let path = Path::new("/dev/dma_heap").join(name);
        File::open(&path).map(Self).map_err(|cause| {
            let error = Action::new("open the heap").failed_io("open", &cause);
            let error = match cause.kind() {
                io::ErrorKind::NotFound => error.with_kind(ErrorKind::NotFound),
                io::ErrorKind::PermissionDenied => error.with_kind(ErrorKind::PermissionDenied),
                _ => error,
            };
            error.during(format_args!("open {}", path.display()))
        })
    }

    /// Allocates zeroed memory of at least `size` bytes.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Os`] if the heap is exhausted, and [`ErrorKind::Refused`] for a size of 0.
    ///
    /// # References
    ///
    /// - <https://docs.kernel.org/userspace-api/dma-buf-heaps.html>
    #[doc(alias = "DMA_HEAP_IOCTL_ALLOC")]
    pub fn allocate(&self, size: u32) -> Result<DmaBuf> {
        self.allocate_with(size, true)
    }

    pub(in crate::stream) fn allocate_with(&self, size: u32, writable: bool) -> Result<DmaBuf> {
        DmaBuf::new(ioctl::allocate(self.0.as_fd(), size, writable).map_err(|failure| {
            Action::new("allocate")
                .failed(failure)
                .during(format_args!("allocate {size} bytes from the heap"))
        })?)
    }
}
