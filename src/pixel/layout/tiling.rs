//! Where the bytes of each tiled format lie, by the kernel's documentation.
//!
//! All are NV12 or a 10-bit relative: a luma plane, and a plane of Cb and Cr in turn with half as
//! many rows. A tile is so many bytes of so many rows, stored row by row.

use crate::error::{Action, ErrorKind, Result};
use crate::format::{Format, FourCc, PlaneFormat};

/// How a row's bytes are to be read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::pixel) enum Coding {
    /// As those of the linear twin.
    Plain,
    /// Four 10-bit samples in five bytes, from the highest bit on.
    Big10,
    /// Each four rows of a tile start with their low bits, column by column or row by row.
    Partitioned { is_raster: bool },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::pixel) enum Order {
    /// Left to right, top to bottom.
    Rows,
    /// Two rows of tiles at a time, in Z shapes of four that are mirrored in turn.
    Zigzag,
    /// No tiles: two rows of luma, and then one of chroma.
    Interleaved,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::pixel) struct Tiling {
    pub twin: FourCc,
    /// The bytes across a tile.
    pub width: usize,
    /// Its rows, in luma and in chroma.
    rows: [usize; 2],
    pub order: Order,
    pub coding: Coding,
    /// The DRM fourcc and modifier.
    drm: Option<(FourCc, u64)>,
}

const SAMSUNG_64_32: u64 = 0x04 << 56 | 1;
const SAMSUNG_16_16: u64 = 0x04 << 56 | 2;
const VIVANTE_TILED: u64 = 0x06 << 56 | 1;
const ALLWINNER_TILED: u64 = 0x09 << 56 | 1;
const MTK_16L_32S: u64 = 0x0b << 56 | 1;
const MTK_LSB_TILED: u64 = MTK_16L_32S | 1 << 16;
const MTK_LSB_RASTER: u64 = MTK_16L_32S | 2 << 16;

impl Tiling {
    pub fn of(fourcc: FourCc) -> Option<Self> {
        let tiles = |twin, width, rows| Self {
            twin,
            width,
            rows: [rows; 2],
            order: Order::Rows,
            coding: Coding::Plain,
            drm: None,
        };
        let nv12 = |width, rows, modifier| Self {
            drm: Some((FourCc::NV12, modifier)),
            ..tiles(FourCc::NV12, width, rows)
        };
        let mediatek = |is_raster, modifier| Self {
            rows: [32, 16],
            coding: Coding::Partitioned { is_raster },
            drm: Some((FourCc::NV15, modifier)),
            ..tiles(FourCc::P010, 20, 0)
        };
        Some(match fourcc {
            FourCc::M420 => Self { order: Order::Interleaved, ..tiles(FourCc::NV12, 1, 1) },
            FourCc::NV12_4L4 => nv12(4, 4, VIVANTE_TILED),
            FourCc::NV12_16L16 | FourCc::NV12MT_16X16 => nv12(16, 16, SAMSUNG_16_16),
            FourCc::NV12_32L32 => nv12(32, 32, ALLWINNER_TILED),
            FourCc::NV12MT => Self { order: Order::Zigzag, ..nv12(64, 32, SAMSUNG_64_32) },
            FourCc::MM21 => Self { rows: [32, 16], ..nv12(16, 0, MTK_16L_32S) },
            FourCc::NV12_8L128 | FourCc::NV12M_8L128 => tiles(FourCc::NV12, 8, 128),
            FourCc::NV15_4L4 => tiles(FourCc::NV15, 5, 4),
            FourCc::P010_4L4 => tiles(FourCc::P010, 8, 4),
            FourCc::NV12_10BE_8L128 | FourCc::NV12M_10BE_8L128 => {
                Self { coding: Coding::Big10, ..tiles(FourCc::P010, 8, 128) }
            }
            FourCc::MT2110T => mediatek(false, MTK_LSB_TILED),
            FourCc::MT2110R => mediatek(true, MTK_LSB_RASTER),
            _ => return None,
        })
    }

    /// The bytes that hold `samples` samples of a row.
    pub fn bytes_for(&self, samples: u64) -> u64 {
        match (self.twin, self.coding) {
            (FourCc::NV12, _) => samples,
            (FourCc::P010, Coding::Plain) => samples * 2,
            _ => (samples * 5).div_ceil(4),
        }
    }
}

/// One of the two colour planes of a tiled format.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TiledPlane {
    pub memory_plane: usize,
    pub offset: u32,
    /// The bytes across all tiles, for one row.
    pub stride: u32,
    /// The rows of a tile.
    pub(in crate::pixel) tile_rows: usize,
    /// The rows of tiles.
    pub(in crate::pixel) bands: usize,
    /// The bytes from its offset to the end of its last tile.
    pub length: u32,
}

impl TiledPlane {
    /// The number of rows that its tiles hold.
    pub(in crate::pixel) fn rows(&self) -> usize {
        self.bands.saturating_mul(self.tile_rows)
    }
}

impl Format {
    pub(in crate::pixel) fn tiling(&self, action: Action) -> Result<(Tiling, [TiledPlane; 2])> {
        let tiling = Tiling::of(self.fourcc).ok_or_else(|| {
            error!(action, InvalidInput, "{} is not a tiled format", self.fourcc.for_message())
        })?;
        let memory_planes =
            self.planes().len().clamp(crate::pixel::memory_planes(self.fourcc).into(), 2);
        if self.planes().len() < memory_planes {
            return Err(error!(
                action,
                BadLayout,
                "{} needs {memory_planes} memory planes, and the format has {}",
                self.fourcc.for_message(),
                self.planes().len()
            ));
        }
        if let Some(corrected) = self.with_stride_of_luma(&tiling) {
            let (_, [luma, mut chroma]) = corrected.tiling(action)?;
            // Such a buffer may end inside the last row of chroma tiles, which is then left out.
            if chroma.bands > 1 && chroma.offset + chroma.length > self.planes[0].size_image {
                chroma.bands -= 1;
                chroma.length -= chroma.stride * chroma.tile_rows as u32;
            }
            return Ok((tiling, [luma, chroma]));
        }
        let luma = self.tiled_plane(&tiling, 0, 0, 0, action)?;
        let offset = match tiling.order {
            _ if memory_planes == 2 => 0,
            Order::Interleaved => luma.stride.saturating_mul(2),
            _ => luma.length,
        };
        Ok((tiling, [luma, self.tiled_plane(&tiling, 1, memory_planes - 1, offset, action)?]))
    }

    /// The same format with its true stride, if the stated one counts chroma too, as sun6i's does.
    /// Such a stride leaves no room for chroma in `size_image`.
    fn with_stride_of_luma(&self, tiling: &Tiling) -> Option<Self> {
        let [PlaneFormat { size_image, bytes_per_line }] = *self.planes() else { return None };
        let counts_chroma = size_image != 0
            && bytes_per_line % 3 == 0
            && u64::from(bytes_per_line) * u64::from(self.height()) == size_image.into();
        let mut corrected = *self;
        corrected.planes[0].bytes_per_line = bytes_per_line / 3 * 2;
        (counts_chroma && (tiling.order, tiling.coding) == (Order::Rows, Coding::Plain))
            .then_some(corrected)
    }

    fn tiled_plane(
        &self,
        tiling: &Tiling,
        color: usize,
        memory_plane: usize,
        offset: u32,
        action: Action,
    ) -> Result<TiledPlane> {
        let row = tiling.bytes_for(u64::from(self.width()).next_multiple_of(2));
        let mut stride = u64::from(self.planes[memory_plane].bytes_per_line);
        let step = tiling.width as u64 * if tiling.order == Order::Zigzag { 2 } else { 1 };
        // mtk-vcodec states these strides in pixels.
        if matches!(tiling.coding, Coding::Partitioned { .. })
            && (stride < row || stride % step != 0)
            && stride % 16 == 0
        {
            stride = stride / 16 * step;
        }
        if stride < row || stride % step != 0 {
            return Err(error!(action, BadLayout, "plane {color} has a stride of {stride} bytes, and needs a multiple of {step} from {row} on"));
        }
        let tile_rows = tiling.rows[color];
        let bands = u64::from(self.height()).div_ceil(1 + color as u64).div_ceil(tile_rows as u64);
        let rows = match (tiling.order, bands.checked_sub(1)) {
            (Order::Interleaved, Some(last)) if color == 0 => last / 2 * 3 + last % 2 + 1,
            (Order::Interleaved, Some(last)) => last * 3 + 1,
            _ => bands * tile_rows as u64,
        };
        let end = u128::from(offset) + u128::from(stride) * u128::from(rows);
        if end.max(stride.into()) > u32::MAX.into() {
            return Err(super::overflow(action, memory_plane, stride, self.height()));
        }
        Ok(TiledPlane {
            memory_plane,
            offset,
            stride: stride as u32,
            tile_rows,
            bands: bands as usize,
            length: end as u32 - offset,
        })
    }

    /// The two colour planes, if this is a tiled format that has a stride for each.
    pub(crate) fn tiled_planes(&self) -> Option<[TiledPlane; 2]> {
        Tiling::of(self.fourcc).filter(|tiling| tiling.order != Order::Interleaved)?;
        self.tiling(Action::new("lay out the tiles")).ok().map(|(_, planes)| planes)
    }
}

impl FourCc {
    /// The linear format that a tiled format de-tiles to. Its [`twin`](Self::twin) has the same
    /// colour planes in another number of memory planes.
    ///
    /// It is NV12, NV15 or P010: see [`ImageMut::detile_from`](crate::ImageMut::detile_from).
    pub fn linear_twin(self) -> Option<Self> {
        Tiling::of(self).map(|tiling| tiling.twin)
    }

    /// The DRM fourcc and format modifier with the same bytes in memory, for KMS, EGL or Vulkan.
    /// A linear format's modifier is 0, and grey maps to DRM's single red channel.
    pub fn to_drm_with_modifier(self) -> Option<(u32, u64)> {
        let (linear, modifier) = Tiling::of(self).map_or(Some((self, 0)), |tiling| tiling.drm)?;
        Some((linear.to_drm()?, modifier))
    }
}
