//! From a driver's strides and sizes to a layout that fits them.

use super::{place, ACTION};
use crate::error::{ErrorKind, Result};
use crate::format::{Format, PlaneFormat, Size};
use crate::pixel::catalog::packing::PlaneSpec;
use crate::pixel::{Layout, Packing, PixelFormat};
use std::ops::Range;

/// What becomes of subsampled columns and rows at an odd size.
#[derive(Clone, Copy)]
struct Rounding {
    columns_up: bool,
    rows: Rows,
}

#[derive(Clone, Copy)]
enum Rows {
    Up,
    Down,
    /// vivid sizes NV12 by half of an odd stride, rounded down, which cuts off the last row.
    LastCut,
}

/// The specification rounds up and some drivers round down. The first that fits is taken.
const ROUNDINGS: [Rounding; 5] = [
    Rounding { columns_up: true, rows: Rows::Up },
    Rounding { columns_up: false, rows: Rows::Up },
    Rounding { columns_up: true, rows: Rows::Down },
    Rounding { columns_up: false, rows: Rows::Down },
    Rounding { columns_up: false, rows: Rows::LastCut },
];

/// The largest alignment that a driver is assumed to give its strides, as a power of two.
const MAX_ALIGNMENT_SHIFT: u32 = 12;

/// The length of a memory plane in sixteenths of a row of its first colour plane, with or without
/// rounding chroma up to complete rows.
fn sixteenths(specs: &[PlaneSpec], height: u32, rounds_up: bool) -> u64 {
    let height = u64::from(height);
    let of_plane = |spec: &PlaneSpec| {
        let (numerator, denominator) = spec.ratio_to(&specs[0]);
        let rows = if rounds_up { height.next_multiple_of(spec.rows.into()) } else { height };
        rows * 16 * numerator / denominator / u64::from(spec.rows)
    };
    specs.iter().map(of_plane).sum()
}

/// The bit depth, if a row of `stride` bytes is too short for the plane's padded samples but could
/// hold them packed. Rockchip's vendor rkcif packs raw samples, and reports the unpacked format.
fn packed_depth(spec: &PlaneSpec, width: u32, stride: u64) -> Option<u8> {
    let [sample, padding] = spec.runs else { return None };
    let holds_packed = stride * 8 >= u64::from(width) * u64::from(sample.bits);
    (padding.component.is_none() && stride < spec.row_bytes(width) && holds_packed)
        .then_some(sample.bits)
}

impl Layout {
    /// Lays out the colour planes `colors`, which share a memory plane, and says where they end.
    fn arrange(
        &mut self,
        colors: Range<usize>,
        memory_plane: usize,
        first_stride: u64,
        rounding: Rounding,
    ) -> Result<usize> {
        let Size { width, height } = self.size;
        let mut offset = 0;
        for index in colors.clone() {
            let spec = &self.info.planes[index];
            let (pixels, bytes) = (u64::from(spec.pixels), u64::from(spec.bytes));
            let full = spec.row_bytes(width);
            let (numerator, denominator) = spec.ratio_to(&self.info.planes[colors.start]);
            let mut stride = first_stride * numerator / denominator;
            if index != colors.start && rounding.columns_up {
                stride = stride.max(spec.sample_bytes(width));
            }
            // A short row of the first plane loses only what its last pixels lack of a whole
            // group; a short chroma row loses the last group.
            let least = if index == 0 {
                u64::from(width) * bytes / pixels
            } else {
                u64::from(width) / pixels * bytes
            };
            if stride < least {
                let hint = match packed_depth(spec, width, stride) {
                    Some(depth) => format!("; the samples may be packed, {depth} bits each"),
                    None => String::new(),
                };
                return Err(error!(ACTION, BadLayout, "plane {index} has a stride of {stride} bytes, and a row of {width} pixels needs {full}{hint}"));
            }
            let bytes_per_row = match spec.sample_bytes(width) {
                _ if stride >= full => full,
                all if stride >= all && spec.packing != Packing::Mipi => all,
                _ => least,
            };
            let down = height / u32::from(spec.rows);
            let rows = match rounding.rows {
                Rows::Up => height.div_ceil(spec.rows.into()),
                Rows::LastCut if stride % bytes != 0 && spec.rows > 1 => down.saturating_sub(1),
                Rows::Down | Rows::LastCut => down,
            };
            self.planes[index] = place(memory_plane, &mut offset, stride, bytes_per_row, rows)?;
        }
        Ok(self.planes[colors.end - 1].end())
    }

    /// Takes the driver's stride if it can be true, and else one that explains its numbers.
    fn fit(&mut self, colors: Range<usize>, memory_plane: usize, format: &Format) -> Result<()> {
        let given = format.planes()[memory_plane];
        let Err(error) = self.fit_stride(colors.clone(), memory_plane, given) else {
            return Ok(());
        };
        if let Some(bytes_per_line) = self.meant_stride(colors.clone(), memory_plane, format) {
            let corrected = PlaneFormat { bytes_per_line, ..given };
            return self.fit_stride(colors, memory_plane, corrected).map_err(|_| error);
        }
        let alignment = self.separate_alignment(colors.clone(), given).ok_or(error)?;
        let mut offset = 0;
        for index in colors {
            let spec = &self.info.planes[index];
            let length = spec.row_bytes(self.size.width);
            let rows = self.size.height.div_ceil(spec.rows.into());
            self.planes[index] =
                place(memory_plane, &mut offset, length.next_multiple_of(alignment), length, rows)?;
        }
        Ok(())
    }

    /// The alignment that accounts exactly for the stride and the size, if the driver aligns the
    /// stride of each colour plane separately. The RK3588's HDMI receiver does that.
    fn separate_alignment(&self, colors: Range<usize>, given: PlaneFormat) -> Option<u64> {
        let specs = &self.info.planes[colors];
        (1..=MAX_ALIGNMENT_SHIFT).map(|shift| 1 << shift).find(|&alignment| {
            let stride =
                |spec: &PlaneSpec| spec.row_bytes(self.size.width).next_multiple_of(alignment);
            let length = |spec: &PlaneSpec| {
                u128::from(stride(spec)) * u128::from(self.size.height.div_ceil(spec.rows.into()))
            };
            stride(&specs[0]) == given.bytes_per_line.into()
                && specs.iter().map(length).sum::<u128>() == given.size_image.into()
        })
    }

    /// The stride that fills a memory plane exactly, if a known mistake leads from it to the
    /// stride that the driver states.
    fn meant_stride(
        &self,
        colors: Range<usize>,
        memory_plane: usize,
        format: &Format,
    ) -> Option<u32> {
        let specs = &self.info.planes[colors];
        let given = format.planes()[memory_plane];
        let (stated, size) = (u64::from(given.bytes_per_line), u64::from(given.size_image));
        let height = u64::from(self.size.height);
        let fills =
            |parts| (size * 16).checked_div(parts).filter(|meant| meant * parts == size * 16);

        // exynos-gsc counts all the bytes that belong to one row of the image.
        let counts_all_planes = stated * height == size;
        // pisp-be repeats the stride of luma on the chroma planes.
        let luma = u64::from(format.planes()[0].bytes_per_line);
        let (numerator, denominator) = specs[0].ratio_to(&self.info.planes[0]);
        let repeats_luma = |meant: u64| stated == luma && meant * denominator == luma * numerator;
        let mut candidates = [true, false]
            .into_iter()
            .filter_map(|round_up| fills(sixteenths(specs, self.size.height, round_up)));
        candidates.find(|&meant| counts_all_planes || repeats_luma(meant))?.try_into().ok()
    }

    fn fit_stride(
        &mut self,
        colors: Range<usize>,
        memory_plane: usize,
        given: PlaneFormat,
    ) -> Result<()> {
        // imx8-isi rounds nothing at an odd size, so its chroma has exactly the stride of luma.
        let parts = sixteenths(&self.info.planes[colors.clone()], self.size.height, false);
        let is_unrounded =
            u128::from(given.bytes_per_line) * u128::from(parts) / 16 == given.size_image.into();
        let mut needed = 0;
        for rounding in ROUNDINGS {
            if is_unrounded && rounding.columns_up {
                continue;
            }
            let end =
                self.arrange(colors.clone(), memory_plane, given.bytes_per_line.into(), rounding)?;
            if given.size_image == 0 || end <= given.size_image as usize {
                return Ok(());
            }
            needed = needed.max(end);
        }
        Err(error!(
            ACTION,
            BadLayout,
            "memory plane {memory_plane} needs {needed} bytes at a stride of {}, but its size_image is {}",
            given.bytes_per_line,
            given.size_image
        ))
    }
}

impl Format {
    /// Computes the position of each colour plane from this format's strides.
    ///
    /// `size_image` is only an upper bound. At an odd size, chroma is rounded up if that fits the
    /// stride and `size_image`, and otherwise down. If a driver reports a memory plane for each
    /// colour plane of a format such as NV12, the layout follows the driver.
    ///
    /// If the reported strides do not fit, three driver faults are corrected, provided that the
    /// result is exactly `size_image` bytes: a chroma plane that reports the luma stride, a stride
    /// that counts all planes, and colour planes that are aligned separately.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotLinear`] for a format without rows. [`ErrorKind::BadLayout`] for too few
    /// planes, a stride shorter than a row, or an image that exceeds `size_image` or 32 bits.
    pub fn layout(&self) -> Result<Layout> {
        let info = PixelFormat::linear(self.fourcc, ACTION)?;
        let given = self.planes();
        if given.len() < info.memory_planes() {
            return Err(error!(
                ACTION,
                BadLayout,
                "{} needs {} memory planes, and the format has {}",
                self.fourcc.for_message(),
                info.memory_planes(),
                given.len()
            ));
        }
        let mut layout = Layout {
            info,
            size: self.size,
            planes: Default::default(),
            is_sequential: self.field.is_sequential(),
        };
        let colors = info.color_planes();
        if info.memory_planes() == colors || given.len() == colors {
            (0..colors).try_for_each(|index| layout.fit(index..index + 1, index, self))?;
        } else {
            layout.fit(0..colors, 0, self)?;
        }
        Ok(layout)
    }
}

impl Layout {
    /// Whether the stride of each colour plane follows from the first by the pixel format's ratio.
    pub(crate) fn has_strides_in_ratio(&self) -> bool {
        let specs = self.info.planes;
        self.planes().iter().zip(specs).all(|(plane, spec)| {
            let (numerator, denominator) = spec.ratio_to(&specs[0]);
            plane.stride as u64 * denominator == self.planes[0].stride as u64 * numerator
        })
    }
}

impl Format {
    /// Whether the stride and size are too small for this pixel format, but right for its samples
    /// without their padding bits.
    pub(crate) fn may_be_packed(&self) -> bool {
        let (Some([spec]), [plane]) = (self.fourcc.info().map(|info| info.planes), self.planes())
        else {
            return false;
        };
        let stride = u64::from(plane.bytes_per_line);
        packed_depth(spec, self.width(), stride).is_some()
            && stride * u64::from(self.height()) <= plane.size_image.into()
    }

    /// The stride of each memory plane, as corrected by the layout if there is one.
    pub(crate) fn true_strides(&self) -> Vec<u32> {
        let mut strides: Vec<_> = self.planes().iter().map(PlaneFormat::bytes_per_line).collect();
        if let Ok(layout) = self.layout() {
            for plane in layout.planes().iter().rev() {
                strides[plane.memory_plane] = plane.stride as u32;
            }
        }
        strides
    }
}
