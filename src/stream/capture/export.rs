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
    /// The DMABUF that holds this plane. Colour planes in the same memory plane have the same
    /// DMABUF.
    pub fn dma_buf(&self) -> &'a DmaBuf {
        self.dma_buf
    }

    /// The offset of the first row in bytes, including the driver's `data_offset`.
    pub fn offset(&self) -> u32 {
        self.offset
    }

    /// The number of bytes from one row to the next.
    #[doc(alias = "pitch")]
    pub fn stride(&self) -> u32 {
        self.stride
    }
}

/// A frame's DMABUFs and layout, as an importer needs them.
/// [`Frame::export`](crate::stream::Frame::export) returns it.
///
/// ```no_run
/// # use std::time::Duration;
/// # use v4l2_mplane::{CaptureStream, Device};
/// # let stream = CaptureStream::start(&Device::open("/dev/video0")?, 4)?;
/// let frame = stream.dequeue(Duration::from_secs(2))?;
/// let export = frame.export()?;
/// println!("DRM fourcc and modifier: {:x?}", export.drm_format());
/// for plane in export.color_planes() {
///     println!("{:?}: offset {}, stride {}", plane.dma_buf(), plane.offset(), plane.stride());
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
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

    /// Like [`drm_format`](Self::drm_format), but for linear formats only.
    #[doc(hidden)]
    pub fn drm_fourcc(&self) -> Option<u32> {
        self.fourcc().to_drm()
    }

    /// The [DRM fourcc and modifier](crate::FourCc::to_drm_with_modifier) that describe
    /// [`color_planes`](Self::color_planes), or `None` if the frame has no DRM description.
    pub fn drm_format(&self) -> Option<(u32, u64)> {
        if self.layout.is_none() && self.format.tiled_planes().is_none() {
            return None;
        }
        self.fourcc().to_drm_with_modifier()
    }

    fn fourcc(&self) -> FourCc {
        self.layout.map_or(self.format.fourcc(), Layout::fourcc)
    }

    /// Like [`color_planes`](Self::color_planes), but returns the memory planes of a tiled format.
    #[doc(hidden)]
    pub fn planes(&self) -> impl ExactSizeIterator<Item = ExportedPlane<'a>> + use<'a> {
        self.planes_by(None)
    }

    /// Returns the colour planes in memory order, or the memory planes if the format has no colour
    /// planes.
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
