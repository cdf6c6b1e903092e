//! From a driver's strides to the position of each colour plane.

use super::packing::PlaneSpec;
use super::{Component, PixelFormat, MAX_COLOR_PLANES};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Format, FourCc, PlaneFormat, Size};
use std::fmt;
use std::ops::Range;

const ACTION: Action = Action::new("lay out the image");

/// Where one colour plane lies, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PlaneLayout {
    pub(super) memory_plane: usize,
    pub(super) offset: usize,
    pub(super) stride: usize,
    pub(super) bytes_per_row: usize,
    pub(super) rows: usize,
}

impl PlaneLayout {
    /// The index of the memory plane that holds it.
    pub fn memory_plane(&self) -> usize {
        self.memory_plane
    }

    /// The start of its first row within that memory plane's payload.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The distance from one row to the next.
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// The length of a row without padding.
    pub fn bytes_per_row(&self) -> usize {
        self.bytes_per_row
    }

    /// How many rows it has.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The end of the last row, which needs no padding.
    fn end(&self) -> usize {
        self.offset
            + self.rows.checked_sub(1).map_or(0, |last| last * self.stride + self.bytes_per_row)
    }

    /// The bytes of row `y`, counted from the plane's start.
    pub(super) fn row(&self, y: usize) -> Option<Range<usize>> {
        (y < self.rows).then(|| y * self.stride..y * self.stride + self.bytes_per_row)
    }
}

/// Where each colour plane of a format lies, from [`Format::layout`].
///
/// ```
/// use v4l2_mplane::{Component, Format, FourCc};
///
/// let layout = Format::minimal(FourCc::YUV420, 720, 576, 128)?.layout()?;
/// let cb = layout.plane(Component::Cb).unwrap();
/// assert_eq!((cb.memory_plane(), cb.offset()), (0, 768 * 576));
/// assert_eq!((cb.stride(), cb.bytes_per_row(), cb.rows()), (384, 360, 288));
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Layout {
    pub(super) info: &'static PixelFormat,
    pub(super) size: Size,
    pub(super) planes: [PlaneLayout; MAX_COLOR_PLANES],
}

impl Layout {
    /// The pixel format.
    pub fn fourcc(&self) -> FourCc {
        self.info.fourcc
    }

    /// The image's size in pixels.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The colour planes, in memory order.
    pub fn planes(&self) -> &[PlaneLayout] {
        &self.planes[..self.info.planes.len()]
    }

    /// The colour plane that holds the component.
    pub fn plane(&self, component: Component) -> Option<&PlaneLayout> {
        Some(&self.planes[self.info.plane_of(component)?])
    }

    /// How many bytes a memory plane must hold; `None` if the image does not use it.
    pub(crate) fn needed(&self, memory_plane: usize) -> Option<usize> {
        let own = self.planes().iter().filter(|plane| plane.memory_plane == memory_plane);
        own.map(PlaneLayout::end).max()
    }

    /// The same image with the colour planes back to back in one buffer, without padding.
    pub(super) fn tight(&self) -> Result<Self> {
        let mut tight = *self;
        let mut offset = 0;
        for (plane, spec) in tight.planes.iter_mut().zip(self.info.planes) {
            let length = spec.row_bytes(self.size.width);
            let rows = self.size.height.div_ceil(spec.rows.into());
            *plane = place(0, &mut offset, length, length, rows)?;
        }
        Ok(tight)
    }
}

impl fmt::Debug for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Layout")
            .field("fourcc", &self.fourcc())
            .field("size", &self.size)
            .field("planes", &self.planes())
            .finish()
    }
}

/// Puts a colour plane at `offset` and moves that past it. Every plane ends within 32 bits, as
/// the kernel's sizes do, so later arithmetic on it cannot overflow on any target.
fn place(
    memory_plane: usize,
    offset: &mut u64,
    stride: u64,
    bytes_per_row: u64,
    rows: u32,
) -> Result<PlaneLayout> {
    let end = u128::from(*offset) + u128::from(stride) * u128::from(rows);
    if end.max(stride.into()) > u32::MAX.into() {
        return Err(overflow(ACTION, memory_plane, stride, rows));
    }
    // A width of 0 must not leave billions of empty rows to walk through.
    let rows = if stride == 0 { 0 } else { rows };
    let start = std::mem::replace(offset, end as u64);
    Ok(PlaneLayout {
        memory_plane,
        offset: start as usize,
        stride: stride as usize,
        bytes_per_row: bytes_per_row as usize,
        rows: rows as usize,
    })
}

pub(super) fn overflow(action: Action, memory_plane: usize, stride: u64, rows: u32) -> Error {
    action.error(
        ErrorKind::BadLayout,
        format_args!(
            "memory plane {memory_plane} overflows 32 bits, with {rows} rows of {stride} bytes"
        ),
    )
}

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
                stride = stride.max(full);
            }
            // A short row of the first plane loses only what its last pixels lack of a whole
            // group; a short chroma row loses the last group.
            let least = if index == 0 {
                u64::from(width) * bytes / pixels
            } else {
                u64::from(width) / pixels * bytes
            };
            if stride < least {
                return Err(ACTION.error(
                    ErrorKind::BadLayout,
                    format_args!("plane {index} has a stride of {stride} bytes, and a row of {width} pixels needs {full}"),
                ));
            }
            let bytes_per_row = if stride >= full { full } else { least };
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
        let Some(bytes_per_line) = self.meant_stride(colors.clone(), memory_plane, format) else {
            return Err(error);
        };
        self.fit_stride(colors, memory_plane, PlaneFormat { bytes_per_line, ..given })
            .map_err(|_| error)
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
        // The memory plane's length in sixteenths of a row of its first colour plane, with or without
        // rounding chroma up to whole rows.
        let parts = |round_up: bool| {
            let of_plane = |spec: &PlaneSpec| {
                let (numerator, denominator) = spec.ratio_to(&specs[0]);
                let rows =
                    if round_up { height.next_multiple_of(spec.rows.into()) } else { height };
                rows * 16 * numerator / denominator / u64::from(spec.rows)
            };
            specs.iter().map(of_plane).sum::<u64>()
        };
        let fills =
            |parts| (size * 16).checked_div(parts).filter(|meant| meant * parts == size * 16);

        // exynos-gsc counts all the bytes that belong to one row of the image.
        let counts_all_planes = stated * height == size;
        // pisp-be repeats the stride of luma on the chroma planes.
        let luma = u64::from(format.planes()[0].bytes_per_line);
        let (numerator, denominator) = specs[0].ratio_to(&self.info.planes[0]);
        let repeats_luma = |meant: u64| stated == luma && meant * denominator == luma * numerator;
        let mut candidates =
            [true, false].into_iter().filter_map(|round_up| fills(parts(round_up)));
        candidates.find(|&meant| counts_all_planes || repeats_luma(meant))?.try_into().ok()
    }

    fn fit_stride(
        &mut self,
        colors: Range<usize>,
        memory_plane: usize,
        given: PlaneFormat,
    ) -> Result<()> {
        let mut needed = 0;
        for rounding in ROUNDINGS {
            let end =
                self.arrange(colors.clone(), memory_plane, given.bytes_per_line.into(), rounding)?;
            if given.size_image == 0 || end <= given.size_image as usize {
                return Ok(());
            }
            needed = needed.max(end);
        }
        Err(ACTION.error(
            ErrorKind::BadLayout,
            format_args!(
                "memory plane {memory_plane} needs {needed} bytes at a stride of {}, and the format gives it {}",
                given.bytes_per_line, given.size_image,
            ),
        ))
    }
}

impl Format {
    /// Where each colour plane lies, by this format's strides.
    ///
    /// `size_image` is only an upper bound. At an odd size, chroma is rounded up if that fits
    /// the stride and the bound, and otherwise down. A driver that gives each colour plane of a
    /// format such as NV12 a memory plane of its own is taken at its word. A stride that cannot
    /// be true is corrected if it is luma's on a chroma plane, or counts all planes, and the
    /// corrected one gives exactly `size_image`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotLinear`] for a format without rows. [`ErrorKind::BadLayout`] for too few
    /// planes, a stride shorter than a row, or an image that exceeds `size_image` or 32 bits.
    pub fn layout(&self) -> Result<Layout> {
        let info = PixelFormat::linear(self.fourcc, ACTION)?;
        let given = self.planes();
        if given.len() < info.memory_planes() {
            return Err(ACTION.error(
                ErrorKind::BadLayout,
                format_args!(
                    "{} needs {} memory planes, and the format has {}",
                    self.fourcc,
                    info.memory_planes(),
                    given.len()
                ),
            ));
        }
        let mut layout = Layout { info, size: self.size, planes: Default::default() };
        let colors = info.color_planes();
        if info.memory_planes() == colors || given.len() == colors {
            (0..colors).try_for_each(|index| layout.fit(index..index + 1, index, self))?;
        } else {
            layout.fit(0..colors, 0, self)?;
        }
        Ok(layout)
    }
}

impl Format {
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
