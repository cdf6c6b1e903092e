//! Memory that devices share.

use crate::error::{Action, ErrorKind, Result};
use crate::format::{Field, Format};
use crate::pixel::Layout;
use crate::sys::ioctl::PlaneInfo;
use std::fs::File;
use std::io::{Seek, SeekFrom};
use std::ops::Range;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::Arc;
use std::time::Duration;

/// A DMABUF descriptor and its size: one memory plane that devices can share.
#[derive(Debug)]
pub struct DmaBuf {
    fd: OwnedFd,
    size: u32,
}

impl DmaBuf {
    /// Adopts a descriptor from a DMA heap, a GPU or another driver.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if it has no size, or one of 4 GiB or more.
    pub fn new(fd: OwnedFd) -> Result<Self> {
        const ACTION: Action = Action::new("adopt the DMABUF");
        let mut file = File::from(fd);
        let end = file.seek(SeekFrom::End(0)).map_err(|error| {
            ACTION.failed_io("lseek", &error).with_kind(ErrorKind::InvalidInput)
        })?;
        match u32::try_from(end) {
            Ok(size @ 1..) => Ok(Self { fd: file.into(), size }),
            _ => {
                Err(ACTION.error(ErrorKind::InvalidInput, format_args!("its size is {end} bytes")))
            }
        }
    }

    /// The size in bytes.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// Another descriptor for the same memory.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Os`] if the process is out of descriptors.
    pub fn try_clone(&self) -> Result<Self> {
        let fd = self
            .fd
            .try_clone()
            .map_err(|error| Action::new("clone the DMABUF").failed_io("dup", &error))?;
        Ok(Self { fd, size: self.size })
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
pub(super) fn check_planes(planes: &[DmaBuf], format: &Format, action: Action) -> Result<()> {
    if planes.len() != format.planes().len() {
        return Err(action.error(
            ErrorKind::InvalidInput,
            format_args!(
                "the buffer has {} memory planes, and the format has {}",
                planes.len(),
                format.planes().len()
            ),
        ));
    }
    match planes
        .iter()
        .zip(format.planes())
        .enumerate()
        .find(|(_, (given, wanted))| given.size < wanted.size_image())
    {
        Some((index, (given, wanted))) => Err(action.error(
            ErrorKind::BufferTooSmall,
            format_args!(
                "the DMABUF of plane {index} has {} bytes, and the driver needs {}",
                given.size,
                wanted.size_image()
            ),
        )),
        None => Ok(()),
    }
}

/// A frame in DMABUF memory, for a [`DmaBufOutputStream`](super::DmaBufOutputStream).
///
/// A captured [`Frame`](super::Frame) is one, and so is a slice or `Vec` of [`DmaBuf`]s.
pub trait DmaBufSource {
    /// One DMABUF for each memory plane.
    ///
    /// # Errors
    ///
    /// Whatever prevents sharing the memory.
    fn dma_bufs(&self) -> Result<&[DmaBuf]>;

    /// Where the data lies in a memory plane. `None` is the format's `size_image` from the start.
    fn payload_range(&self, _plane: usize) -> Option<Range<u32>> {
        None
    }

    /// The timestamp, which a codec copies to its result.
    fn timestamp(&self) -> Duration {
        Duration::ZERO
    }

    /// The fields in the buffer. `None` is the format's.
    fn field(&self) -> Option<Field> {
        None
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

/// One plane of an [`Export`], in the terms that KMS, EGL and Vulkan use.
#[derive(Clone, Copy, Debug)]
pub struct ExportedPlane<'a> {
    dma_buf: &'a DmaBuf,
    offset: u32,
    stride: u32,
}

impl<'a> ExportedPlane<'a> {
    /// The memory. Colour planes that share a memory plane share it.
    pub fn dma_buf(&self) -> &'a DmaBuf {
        self.dma_buf
    }

    /// The start of the first row in bytes, the driver's `data_offset` included.
    pub fn offset(&self) -> u32 {
        self.offset
    }

    /// The bytes from one row to the next.
    #[doc(alias = "pitch")]
    pub fn stride(&self) -> u32 {
        self.stride
    }
}

/// What an importer needs of a frame, from [`Frame::export`](super::Frame::export).
#[derive(Clone, Copy, Debug)]
pub struct Export<'a> {
    format: &'a Format,
    layout: Option<&'a Layout>,
    dma_bufs: &'a [DmaBuf],
    payloads: &'a [PlaneInfo],
}

impl<'a> Export<'a> {
    pub(super) fn new(
        format: &'a Format,
        layout: Option<&'a Layout>,
        dma_bufs: &'a [DmaBuf],
        payloads: &'a [PlaneInfo],
    ) -> Self {
        Self { format, layout, dma_bufs, payloads }
    }

    /// The [DRM fourcc](crate::FourCc::to_drm), if the pixel format has one.
    pub fn drm_fourcc(&self) -> Option<u32> {
        self.format.fourcc().to_drm()
    }

    /// The colour planes in memory order; for a format that is not linear, the memory planes.
    pub fn planes(&self) -> impl ExactSizeIterator<Item = ExportedPlane<'a>> + use<'a> {
        let Self { format, layout, dma_bufs, payloads } = *self;
        (0..layout.map_or(dma_bufs.len(), |layout| layout.planes().len())).map(move |index| {
            let (memory, offset, stride) = match layout.map(|layout| layout.planes()[index]) {
                Some(plane) => (plane.memory_plane(), plane.offset() as u32, plane.stride() as u32),
                None => (index, 0, format.planes()[index].bytes_per_line()),
            };
            ExportedPlane {
                dma_buf: &dma_bufs[memory],
                offset: offset.saturating_add(payloads[memory].data_offset),
                stride,
            }
        })
    }
}
