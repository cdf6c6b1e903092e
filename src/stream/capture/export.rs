//! A frame's DMABUFs, described for an importer.

use crate::format::{Format, FourCc};
use crate::pixel::{Layout, TiledPlane};
use crate::stream::DmaBuf;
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

/// What an importer needs of a frame, from [`Frame::export`](crate::stream::Frame::export).
#[derive(Clone, Copy, Debug)]
pub struct Export<'a> {
    format: &'a Format,
    layout: Option<&'a Layout>,
    dma_bufs: &'a [DmaBuf],
    payloads: &'a [PlaneInfo],
}

impl<'a> Export<'a> {
    pub(in crate::stream) fn new(
        format: &'a Format,
        layout: Option<&'a Layout>,
        dma_bufs: &'a [DmaBuf],
        payloads: &'a [PlaneInfo],
    ) -> Self {
        Self { format, layout, dma_bufs, payloads }
    }

    /// As [`drm_format`](Self::drm_format), for linear formats only.
    #[doc(hidden)]
    pub fn drm_fourcc(&self) -> Option<u32> {
        self.fourcc().to_drm()
    }

    /// The [DRM fourcc and modifier](crate::FourCc::to_drm_with_modifier), which go with
    /// [`color_planes`](Self::color_planes).
    pub fn drm_format(&self) -> Option<(u32, u64)> {
        self.fourcc()
            .to_drm_with_modifier()
            .filter(|_| self.layout.is_some() || self.format.tiled_planes().is_some())
    }

    fn fourcc(&self) -> FourCc {
        self.layout.map_or(self.format.fourcc(), Layout::fourcc)
    }

    /// As [`color_planes`](Self::color_planes), but a tiled format has its memory planes.
    #[doc(hidden)]
    pub fn planes(&self) -> impl ExactSizeIterator<Item = ExportedPlane<'a>> + use<'a> {
        self.planes_by(None)
    }

    /// The colour planes in memory order; for a format that has none, the memory planes.
    pub fn color_planes(&self) -> impl ExactSizeIterator<Item = ExportedPlane<'a>> + use<'a> {
        self.planes_by(self.format.tiled_planes())
    }

    fn planes_by(
        &self,
        tiles: Option<[TiledPlane; 2]>,
    ) -> impl ExactSizeIterator<Item = ExportedPlane<'a>> + use<'a> {
        let Self { format, layout, dma_bufs, payloads } = *self;
        let count = layout.map(|layout| layout.planes().len()).or(tiles.map(|tiles| tiles.len()));
        (0..count.unwrap_or(dma_bufs.len())).map(move |index| {
            let (memory, offset, stride) =
                match (layout.map(|layout| layout.planes()[index]), tiles) {
                    (Some(plane), _) => {
                        (plane.memory_plane(), plane.offset() as u32, plane.stride() as u32)
                    }
                    (None, Some(tiles)) => {
                        (tiles[index].memory_plane, tiles[index].offset, tiles[index].stride)
                    }
                    (None, None) => (index, 0, format.planes()[index].bytes_per_line()),
                };
            let offset = offset.saturating_add(payloads[memory].data_offset);
            ExportedPlane { dma_buf: &dma_bufs[memory], offset, stride }
        })
    }
}
