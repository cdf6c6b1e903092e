//! What is known of a pixel format.

use super::packing::PlaneSpec;
use super::table::TABLE;
use super::{Component, Packing, Placement};
use crate::error::{Action, ErrorKind, Result};
use crate::format::FourCc;

/// How a pixel format arranges an image in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Storage {
    /// Rows one stride apart. Only these formats have a [`Layout`](super::Layout).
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
    pub(super) fourcc: FourCc,
    storage: Storage,
    memory_planes: u8,
    pub(super) planes: &'static [PlaneSpec],
    bayer: Option<[Component; 4]>,
    twin: Option<FourCc>,
    drm: Option<u32>,
}

pub(super) const TILED: PixelFormat = PixelFormat { storage: Storage::Tiled, ..linear(&[]) };
pub(super) const COMPRESSED: PixelFormat = PixelFormat { storage: Storage::Compressed, ..TILED };
pub(super) const VENDOR: PixelFormat = PixelFormat { storage: Storage::Vendor, ..TILED };

pub(super) const fn linear(planes: &'static [PlaneSpec]) -> PixelFormat {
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

/// The words in which the table is written.
impl PixelFormat {
    pub(super) const fn of(self, fourcc: FourCc, memory_planes: u8) -> Self {
        Self { fourcc, memory_planes, ..self }
    }

    pub(super) const fn bayer(self, pattern: [Component; 4]) -> Self {
        Self { bayer: Some(pattern), ..self }
    }

    pub(super) const fn twin(self, twin: FourCc) -> Self {
        Self { twin: Some(twin), ..self }
    }

    pub(super) const fn drm(self, code: &[u8; 4]) -> Self {
        Self { drm: Some(u32::from_le_bytes(*code)), ..self }
    }

    pub(super) const fn drm_big_endian(self, code: &[u8; 4]) -> Self {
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

    /// How many arrays of rows make one image; 0 unless the format is linear.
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

    /// Where the component lies; `None` if it is not among the [`components`](Self::components).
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

    pub(super) fn plane_of(&self, component: Component) -> Option<usize> {
        self.planes.iter().position(|plane| plane.count(component) != 0)
    }

    /// The description of a linear format, or an error that says what it is instead.
    pub(super) fn linear(fourcc: FourCc, action: Action) -> Result<&'static Self> {
        let what = match fourcc.info() {
            None => "an unknown format",
            Some(info) => match info.storage {
                Storage::Linear => return Ok(info),
                Storage::Tiled => "tiled",
                Storage::Compressed => "compressed",
                Storage::Vendor => "vendor-specific",
            },
        };
        Err(action.error(
            ErrorKind::NotLinear,
            format_args!("{fourcc} is {what}, so its rows cannot be located"),
        ))
    }
}

impl FourCc {
    /// The description of this pixel format; `None` for an unknown code.
    #[doc(alias = "v4l2_format_info")]
    pub fn info(self) -> Option<&'static PixelFormat> {
        TABLE.iter().find(|row| row.fourcc == self)
    }

    /// The format with the same colour planes in the other arrangement of memory: NV12M for
    /// NV12, and NV12 for NV12M.
    pub fn twin(self) -> Option<Self> {
        self.info()?.twin
    }

    /// The DRM fourcc with the same bytes in memory, for KMS, EGL or Vulkan. Only linear formats
    /// have one here, so the modifier is always `DRM_FORMAT_MOD_LINEAR`. Grey maps to DRM's
    /// single red channel. For tiled formats see [`to_drm_with_modifier`](Self::to_drm_with_modifier).
    pub fn to_drm(self) -> Option<u32> {
        self.info()?.drm
    }

    /// The pixel format with the same bytes in memory as a linear DRM fourcc. Of two
    /// [twins](Self::twin) it gives the one with a single memory plane, and it never gives a
    /// format that the kernel has deprecated.
    pub fn from_drm(drm: u32) -> Option<Self> {
        // DRM's own code for grey is newer than the custom of using red for it.
        if drm == u32::from_le_bytes(*b"GREY") {
            return Some(Self::GREY);
        }
        // Searching backwards passes over deprecated formats, which precede their successors.
        let matches = TABLE.iter().rev().filter(|row| row.drm == Some(drm));
        matches.min_by_key(|row| row.memory_planes).map(|row| row.fourcc)
    }
}
