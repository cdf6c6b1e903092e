//! A frame's DMABUFs, described for an importer.

use super::DmaBuf;
use crate::format::Format;
use crate::pixel::Layout;
use crate::sys::ioctl::PlaneInfo;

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
