//! What is known of a pixel format.

use super::packing::PlaneSpec;
use crate::format::FourCc;
use crate::pixel::{Component, Packing, Placement};

/// How a pixel format arranges an image in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Storage {
    /// Rows one stride apart. Only these formats have a [`Layout`](crate::pixel::Layout).
    Linear,
    /// Uncompressed, in tiles or another order that is not row by row.
    Tiled,
    /// A bitstream in a standard codec.
    Compressed,
    /// A scheme of one vendor's hardware, compressed or not.
    Vendor,
}

/// The description of a pixel format, from [`FourCc::info`].
///
/// ```
/// use v4l2_mplane::FourCc;
///
/// let nv12 = FourCc::NV12.info().unwrap();
/// assert_eq!((nv12.memory_planes(), nv12.color_planes()), (1, 2));
/// assert_eq!(FourCc::NV12.twin(), Some(FourCc::NV12M));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PixelFormat {
    pub(in crate::pixel) fourcc: FourCc,
    pub(super) storage: Storage,
    pub(super) memory_planes: u8,
    pub(in crate::pixel) planes: &'static [PlaneSpec],
    bayer: Option<[Component; 4]>,
    pub(super) twin: Option<FourCc>,
    pub(super) drm: Option<u32>,
}

pub(in crate::pixel) const TILED: PixelFormat =
    PixelFormat { storage: Storage::Tiled, ..linear(&[]) };
pub(in crate::pixel) const COMPRESSED: PixelFormat =
    PixelFormat { storage: Storage::Compressed, ..TILED };
pub(in crate::pixel) const VENDOR: PixelFormat = PixelFormat { storage: Storage::Vendor, ..TILED };

pub(in crate::pixel) const fn linear(planes: &'static [PlaneSpec]) -> PixelFormat {
    PixelFormat {
        fourcc: FourCc(0),
        storage: Storage::Linear,
        memory_planes: 1,
        planes,
        bayer: None,
        twin: None,
        drm: None,
    }
}

/// The builder methods that the table of formats uses.
impl PixelFormat {
    pub(in crate::pixel) const fn of(self, fourcc: FourCc, memory_planes: u8) -> Self {
        Self { fourcc, memory_planes, ..self }
    }

    pub(in crate::pixel) const fn bayer(self, pattern: [Component; 4]) -> Self {
        Self { bayer: Some(pattern), ..self }
    }

    pub(in crate::pixel) const fn twin(self, twin: FourCc) -> Self {
        Self { twin: Some(twin), ..self }
    }

    pub(in crate::pixel) const fn drm(self, code: &[u8; 4]) -> Self {
        Self { drm: Some(u32::from_le_bytes(*code)), ..self }
    }

    pub(in crate::pixel) const fn drm_big_endian(self, code: &[u8; 4]) -> Self {
        Self { drm: Some(u32::from_le_bytes(*code) | 1 << 31), ..self }
    }
}

impl PixelFormat {
    /// Whether it is linear, tiled, compressed or vendor-specific.
    pub fn storage(&self) -> Storage {
        self.storage
    }

    /// How many separate buffers hold one image.
    pub fn memory_planes(&self) -> usize {
        self.memory_planes.into()
    }

    /// The number of arrays of rows in one image. It is 0 unless the format is linear.
    pub fn color_planes(&self) -> usize {
        self.planes.len()
    }

    /// The components, in memory order. A Bayer format has [`Component::Raw`] alone.
    pub fn components(&self) -> impl Iterator<Item = Component> + '_ {
        let all =
            move || self.planes.iter().flat_map(|plane| plane.runs).filter_map(|run| run.component);
        let first = move |&(index, component): &(usize, Component)| {
            all().position(|other| other == component) == Some(index)
        };
        all().enumerate().filter(first).map(|(_, component)| component)
    }

    /// Where the component is stored, or `None` if it is not one of the
    /// [`components`](Self::components).
    pub fn placement(&self, component: Component) -> Option<Placement> {
        let color_plane = self.plane_of(component)?;
        let plane = &self.planes[color_plane];
        let count = plane.count(component);
        let (bit_offset, bit_depth) = plane.nth(component, 0)?;
        let step = u32::from(plane.bytes) * 8 / count;
        let even = plane.packing != Packing::Mipi
            && step * count == u32::from(plane.bytes) * 8
            && (0..count)
                .all(|nth| plane.nth(component, nth) == Some((bit_offset + nth * step, bit_depth)));
        Some(Placement {
            color_plane,
            bit_depth,
            subsampling: (u32::from(plane.pixels) / count, plane.rows.into()),
            packing: plane.packing,
            bit_offset,
            bit_step: even.then_some(step),
        })
    }

    /// For a Bayer format, the colours of the top left 2x2 sites, row by row.
    pub fn bayer_pattern(&self) -> Option<[Component; 4]> {
        self.bayer
    }

    /// Whether both are linear and have the same components, at the same depth and subsampling.
    pub(crate) fn has_samples_of(&self, other: &Self) -> bool {
        let shape = |of: &Self, component| {
            of.placement(component).map(|place| (place.bit_depth, place.subsampling))
        };
        let mut components = self.components().chain(other.components());
        !self.planes.is_empty()
            && self.bayer == other.bayer
            && components.all(|component| shape(self, component) == shape(other, component))
    }

    pub(in crate::pixel) fn plane_of(&self, component: Component) -> Option<usize> {
        self.planes.iter().position(|plane| plane.count(component) != 0)
    }

    /// A-law and DPCM codes lie in memory as plain 8-bit samples do, and mean something else.
    pub(in crate::pixel) fn companding(&self) -> Option<&'static str> {
        let name = self.bayer.and_then(|_| self.fourcc.name())?;
        ["ALAW", "DPCM"].into_iter().find(|law| name.contains(law))
    }
}
