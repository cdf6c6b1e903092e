//! The position of each colour plane.

pub(super) mod fit;
pub(super) mod minimal;
pub(super) mod tiling;

use super::{Component, PixelFormat, MAX_COLOR_PLANES};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{FourCc, Size};
use std::fmt;
use std::ops::Range;

pub(super) const ACTION: Action = Action::new("lay out the image");

/// Where one colour plane lies, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PlaneLayout {
    pub(super) memory_plane: usize,
    pub(super) offset: usize,
    pub(super) stride: usize,
    pub(super) bytes_per_row: usize,
    pub(super) rows: usize,
    /// In an image of sequential fields that was cropped, the rows of the first field, and how
    /// many are left out between it and the second.
    pub(super) seam: (usize, usize),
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
    pub(super) fn end(&self) -> usize {
        self.offset
            + self.rows.checked_sub(1).map_or(0, |last| last * self.stride + self.bytes_per_row)
    }

    /// Its length, if its rows follow each other with nothing between.
    pub(super) fn unbroken(&self) -> Option<usize> {
        (self.stride == self.bytes_per_row && self.seam.1 == 0).then_some(self.stride * self.rows)
    }

    /// The bytes of row `y`, counted from the plane's start.
    pub(super) fn row(&self, y: usize) -> Option<Range<usize>> {
        (y < self.rows).then(|| self.start_of(y)..self.start_of(y) + self.bytes_per_row)
    }

    /// Keeps up to `count` rows starting at `first`, and returns the number of rows of memory that
    /// are skipped. With `per_field`, half of the rows come from each field.
    pub(super) fn keep_rows(&mut self, first: usize, count: usize, per_field: bool) -> usize {
        let count = count.min(self.rows.saturating_sub(first));
        let (split, left_out) =
            if self.seam.1 == 0 { (self.rows.div_ceil(2), 0) } else { self.seam };
        let skipped = if per_field {
            let kept = count.div_ceil(2).min(split.saturating_sub(first / 2));
            self.seam = (kept, split + left_out - kept);
            self.rows = kept + (count - kept).min((self.rows - split).saturating_sub(first / 2));
            first / 2
        } else {
            let spans_seam = first < split && first + count > split;
            self.seam = if spans_seam { (split - first, left_out) } else { (0, 0) };
            self.rows = count;
            if first < split {
                first
            } else {
                first + left_out
            }
        };
        if self.seam.1 == 0 {
            self.seam = (0, 0);
        }
        skipped
    }

    pub(super) fn start_of(&self, y: usize) -> usize {
        let (first_field, left_out) = self.seam;
        (if y < first_field { y } else { y + left_out }) * self.stride
    }
}

/// The position of each colour plane of an image. Get one from
/// [`Format::layout`](crate::Format::layout), or describe it with [`new`](Self::new).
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
    /// Whether all rows of one field come before those of the other.
    pub(crate) is_sequential: bool,
}

impl Layout {
    /// Creates a layout for a driver whose format does not describe its buffers correctly. `planes` has
    /// the memory plane, the offset and the stride of each colour plane, in memory order.
    ///
    /// ```
    /// use v4l2_mplane::{FourCc, Layout, Size};
    ///
    /// // rcar-vin aligns chroma to 128 bytes, and nothing in its format says so.
    /// let layout = Layout::new(FourCc::NV12, Size::new(800, 450), &[(0, 0, 800), (0, 360_064, 800)])?;
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotLinear`] if the format has no rows. [`ErrorKind::BadLayout`] for the wrong
    /// number of planes, a stride that is shorter than a row, planes that overlap or are out of order,
    /// or a plane whose end does not fit in 32 bits.
    pub fn new(fourcc: FourCc, size: Size, planes: &[(usize, u32, u32)]) -> Result<Self> {
        let info = PixelFormat::linear(fourcc, ACTION)?;
        if planes.len() != info.planes.len() {
            return Err(error!(
                ACTION,
                BadLayout,
                "{} has {} colour planes, not {}",
                fourcc.for_message(),
                info.planes.len(),
                planes.len()
            ));
        }
        let mut layout = Self { info, size, planes: Default::default(), is_sequential: false };
        for (index, (spec, &(memory, offset, stride))) in info.planes.iter().zip(planes).enumerate()
        {
            let (length, stride) = (spec.row_bytes(size.width), u64::from(stride));
            if stride < spec.sample_bytes(size.width) {
                return Err(error!(
                    ACTION,
                    BadLayout,
                    "plane {index} has a stride of {stride} bytes, and a row needs {length}"
                ));
            }
            let follows = match index.checked_sub(1).map(|before| layout.planes[before]) {
                Some(before) if memory == before.memory_plane => offset as usize >= before.end(),
                Some(before) => memory == before.memory_plane + 1,
                None => memory == 0,
            };
            if !follows {
                return Err(error!(ACTION, BadLayout, "plane {index}, at {offset} in memory plane {memory}, overlaps another or is out of order"));
            }
            let rows = size.height.div_ceil(spec.rows.into());
            layout.planes[index] =
                place(memory, &mut offset.into(), stride, length.min(stride), rows)?;
        }
        Ok(layout)
    }

    /// Returns the same planes with another pixel format, for a driver that mislabels its samples.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new).
    pub fn relabel(&self, fourcc: FourCc) -> Result<Self> {
        let position =
            |plane: &PlaneLayout| (plane.memory_plane, plane.offset as u32, plane.stride as u32);
        let positions: Vec<_> = self.planes().iter().map(position).collect();
        Ok(Self { is_sequential: self.is_sequential, ..Self::new(fourcc, self.size, &positions)? })
    }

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

    /// The number of bytes that a memory plane must hold, or `None` if the image does not use it.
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
pub(super) fn place(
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
        seam: (0, 0),
    })
}

pub(super) fn overflow(action: Action, memory_plane: usize, stride: u64, rows: u32) -> Error {
    error!(
        action,
        BadLayout,
        "memory plane {memory_plane} overflows 32 bits, with {rows} rows of {stride} bytes"
    )
}
