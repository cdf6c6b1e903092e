//! From a size and an alignment to strides: the reverse of a layout.

use super::overflow;
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Field, Format, FourCc, Size};
use crate::pixel::catalog::packing::PlaneSpec;
use crate::pixel::{PixelFormat, MAX_COLOR_PLANES};

const ACTION: Action = Action::new("compute the strides");

/// The least strides of the colour planes that are multiples of `alignment`, keep their ratio
/// and give each plane at least `floors`.
fn strides(
    planes: &[PlaneSpec],
    floors: [u64; MAX_COLOR_PLANES],
    alignment: u32,
) -> [u64; MAX_COLOR_PLANES] {
    let mut first = 0;
    let mut step = u64::from(alignment);
    for (plane, floor) in planes.iter().zip(floors) {
        let (numerator, denominator) = plane.ratio_to(&planes[0]);
        first = first.max((floor * denominator).div_ceil(numerator));
        // Every ratio is a power of two.
        step = step.max(u64::from(alignment) * denominator / numerator);
    }
    let mut strides = [0; MAX_COLOR_PLANES];
    for (stride, plane) in strides.iter_mut().zip(planes) {
        let (numerator, denominator) = plane.ratio_to(&planes[0]);
        *stride = first.next_multiple_of(step) * numerator / denominator;
    }
    strides
}

fn row_lengths(planes: &[PlaneSpec], width: u32) -> [u64; MAX_COLOR_PLANES] {
    std::array::from_fn(|index| planes.get(index).map_or(0, |plane| plane.row_bytes(width)))
}

/// For each memory plane of `format`, the least stride that is no smaller than it has, holds a
/// row, aligns every colour plane and keeps their ratio. `None` on overflow.
pub(crate) fn aligned_strides(format: &Format, alignment: u32) -> Option<Vec<u32>> {
    let given = format.true_strides().into_iter();
    let Some(info) = format.fourcc.info().filter(|info| !info.planes.is_empty()) else {
        return given.map(|stride| stride.checked_next_multiple_of(alignment)).collect();
    };
    let mut floors = row_lengths(info.planes, format.width());
    for (floor, stride) in floors.iter_mut().zip(given) {
        *floor = u64::max(*floor, stride.into());
    }
    let count = format.planes().len().clamp(info.memory_planes(), info.color_planes());
    let strides = strides(info.planes, floors, alignment);
    strides[..count].iter().map(|&stride| stride.try_into().ok()).collect()
}

impl Format {
    /// The progressive format with the smallest strides and sizes that hold such an image, for
    /// allocating buffers of your own.
    ///
    /// With an `alignment` of 1 rows have no padding. With more, the stride of every colour plane
    /// is a multiple of it, and the strides keep the ratio that the pixel format prescribes.
    /// Chroma rounds up at odd sizes.
    ///
    /// ```
    /// use v4l2_mplane::{Format, FourCc};
    ///
    /// let format = Format::minimal(FourCc::YUV420M, 640, 360, 256)?;
    /// let strides: Vec<u32> = format.planes().iter().map(|p| p.bytes_per_line()).collect();
    /// assert_eq!(strides, [1024, 512, 512]);
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotLinear`] for a format without rows, [`ErrorKind::InvalidInput`] for an
    /// alignment of 0, and [`ErrorKind::BadLayout`] if a plane would exceed 32 bits.
    #[doc(alias = "v4l2_fill_pixfmt_mp")]
    pub fn minimal(fourcc: FourCc, width: u32, height: u32, alignment: u32) -> Result<Self> {
        let info = PixelFormat::linear(fourcc, ACTION)?;
        let lengths = row_lengths(info.planes, width);
        let strides = match alignment {
            0 => return Err(error!(ACTION, InvalidInput, "the alignment is 0")),
            1 => lengths,
            _ => strides(info.planes, lengths, alignment),
        };
        let mut format = Self::blank(fourcc, Size::new(width, height));
        format.field = Field::NONE;
        format.plane_count = info.memory_planes() as u8;
        for (index, (spec, stride)) in info.planes.iter().zip(strides).enumerate() {
            let memory = index.min(info.memory_planes() - 1);
            let rows = height.div_ceil(spec.rows.into());
            let too_large = || overflow(ACTION, memory, stride, rows);
            let stride: u32 = stride.try_into().map_err(|_| too_large())?;
            let size = &mut format.planes[memory].size_image;
            *size = stride
                .checked_mul(rows)
                .and_then(|more| more.checked_add(*size))
                .ok_or_else(too_large)?;
            if memory == index {
                format.planes[memory].bytes_per_line = stride;
            }
        }
        Ok(format)
    }
}
