//! Memory that devices share.

use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Field, Format};
use crate::sys::{self, dma_buf_sync, ioctl, node};
use std::fs::File;
use std::io::{Seek, SeekFrom};
use std::ops::Range;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::sync::Arc;
use std::time::Duration;

const NOT_A_DMA_BUF: &str = "the descriptor is not a DMABUF";

/// A DMABUF descriptor and its size: one memory plane that devices can share.
///
/// [`DmaHeap`](crate::stream::DmaHeap) has an example that allocates one.
#[derive(Debug)]
pub struct DmaBuf {
    fd: OwnedFd,
    size: u32,
    /// The inode is the same for every descriptor of one DMABUF.
    pub(in crate::stream) inode: u64,
}

impl DmaBuf {
    /// Takes ownership of a descriptor from a DMA heap, a GPU or another driver.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the file has no size, or a size of 4 GiB or more. A file that
    /// has a valid size but is not a DMABUF is detected only when a driver refuses it.
    pub fn new(fd: OwnedFd) -> Result<Self> {
        const ACTION: Action = Action::new("adopt the DMABUF");
        let mut file = File::from(fd);
        let end = file.seek(SeekFrom::End(0)).map_err(|error| {
            ACTION
                .failed_io("lseek", &error)
                .with_kind(ErrorKind::InvalidInput)
                .because(NOT_A_DMA_BUF.into())
        })?;
        let inode = file.metadata().map_err(|error| ACTION.failed_io("stat", &error))?.ino();
        match u32::try_from(end) {
            Ok(size @ 1..) => Ok(Self { fd: file.into(), size, inode }),
            _ if node::is_no_dma_buf(file.as_fd()) => {
                Err(error!(ACTION, InvalidInput, "{NOT_A_DMA_BUF}, and its size is {end} bytes"))
            }
            _ => Err(error!(ACTION, InvalidInput, "its size is {end} bytes")),
        }
    }

    /// The size in bytes.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// Duplicates the descriptor. Both refer to the same memory.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Os`] if the process is out of descriptors.
    pub fn try_clone(&self) -> Result<Self> {
        let fd = self
            .fd
            .try_clone()
            .map_err(|error| Action::new("clone the DMABUF").failed_io("dup", &error))?;
        Ok(Self { fd, size: self.size, inode: self.inode })
    }

    /// Begins or ends read access by the CPU with `DMA_BUF_IOCTL_SYNC`, for memory whose caches no
    /// driver manages.
    pub(in crate::stream) fn sync(&self, phase: u32) {
        let flags = u64::from(sys::DMA_BUF_SYNC_READ | phase);
        // If this fails, the memory can only be read as it is.
        let _ = ioctl::DMA_BUF_SYNC.call(self.as_fd(), &mut dma_buf_sync { flags });
    }
}

impl AsFd for DmaBuf {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.fd.as_fd()
    }
}

impl From<DmaBuf> for OwnedFd {
    fn from(buffer: DmaBuf) -> Self {
        buffer.fd
    }
}

/// Checks what the kernel would otherwise refuse with a bare `EINVAL`.
pub(in crate::stream) fn check_planes(
    planes: &[DmaBuf],
    format: &Format,
    action: Action,
) -> Result<()> {
    if planes.len() != format.planes().len() {
        return Err(error!(
            action,
            InvalidInput,
            "the buffer has {} memory planes, and the format has {}",
            planes.len(),
            format.planes().len()
        ));
    }
    match planes
        .iter()
        .zip(format.planes())
        .enumerate()
        .find(|(_, (given, wanted))| given.size < wanted.size_image())
    {
        Some((index, (given, wanted))) => Err(error!(
            action,
            BufferTooSmall,
            "the DMABUF of plane {index} has {} bytes, and the driver needs {}",
            given.size,
            wanted.size_image()
        )),
        None => Ok(()),
    }
}

/// Adds the cause to a refusal, if one of the planes is not a DMABUF.
pub(in crate::stream) fn explain_refusal(error: Error, planes: &[DmaBuf]) -> Error {
    match planes.iter().position(|plane| node::is_no_dma_buf(plane.as_fd())) {
        Some(index) if matches!(error.kind(), ErrorKind::Refused | ErrorKind::Os) => {
            error.because(format!("on plane {index}, {NOT_A_DMA_BUF}"))
        }
        _ => error,
    }
}

/// Other crates cannot name this type, so they cannot override a method that has it as a parameter.
#[derive(Debug)]
pub struct Sealed(pub(in crate::stream) ());

/// A frame in DMABUF memory, for a [`DmaBufOutputStream`](crate::stream::DmaBufOutputStream).
///
/// A captured [`Frame`](crate::stream::Frame) implements this trait, as does a slice or `Vec` of
/// [`DmaBuf`]s.
pub trait DmaBufSource {
    /// One DMABUF for each memory plane.
    ///
    /// # Errors
    ///
    /// For a `Frame`, the errors of [`Frame::export`](crate::stream::Frame::export). A slice or
    /// `Vec` never fails.
    fn dma_bufs(&self) -> Result<&[DmaBuf]>;

    /// The range of the data in a memory plane. `None` means the first `size_image` bytes.
    fn payload_range(&self, _plane: usize) -> Option<Range<u32>> {
        None
    }

    /// The timestamp, which a codec copies to its result.
    fn timestamp(&self) -> Duration {
        Duration::ZERO
    }

    /// The field order of the buffer. `None` means that of the format.
    fn field(&self) -> Option<Field> {
        None
    }

    /// Whether holding such a value proves that nothing borrows its memory.
    #[doc(hidden)]
    fn is_sole_reader(_: Sealed) -> bool
    where
        Self: Sized,
    {
        false
    }
}

impl DmaBufSource for [DmaBuf] {
    fn dma_bufs(&self) -> Result<&[DmaBuf]> {
        Ok(self)
    }
}

impl DmaBufSource for Vec<DmaBuf> {
    fn dma_bufs(&self) -> Result<&[DmaBuf]> {
        Ok(self)
    }
}

macro_rules! through_pointer {
    ($($pointer:ty),*) => {$(
        impl<T: DmaBufSource + ?Sized> DmaBufSource for $pointer {
            fn dma_bufs(&self) -> Result<&[DmaBuf]> {
                T::dma_bufs(self)
            }

            fn payload_range(&self, plane: usize) -> Option<Range<u32>> {
                T::payload_range(self, plane)
            }

            fn timestamp(&self) -> Duration {
                T::timestamp(self)
            }

            fn field(&self) -> Option<Field> {
                T::field(self)
            }
        }
    )*};
}
through_pointer!(&T, Arc<T>);
