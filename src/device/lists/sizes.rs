//! The frame sizes that a device offers.

use super::{enumerate, unless_unsupported};
use crate::device::Device;
use crate::error::{Action, Result};
use crate::format::{FourCc, Size};
use crate::sys::{self, ioctl, v4l2_frmsizeenum};
use std::fmt;
use std::os::fd::AsFd;

/// A stepwise range of frame sizes. A discrete size is a range whose limits are equal.
#[doc(alias = "v4l2_frmsize_stepwise", alias = "v4l2_frmsize_discrete")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SizeRange {
    min: Size,
    max: Size,
    step: Size,
}

impl SizeRange {
    /// Returns `None` if the entry is invalid.
    fn new(raw: &v4l2_frmsizeenum) -> Option<Self> {
        let [a, b, step_width, min_height, max_height, step_height] = raw.stepwise;
        let (min, max, step) = match raw.type_ {
            sys::FRMSIZE_DISCRETE => (Size::new(a, b), Size::new(a, b), Size::new(1, 1)),
            sys::FRMSIZE_CONTINUOUS => {
                (Size::new(a, min_height), Size::new(b, max_height), Size::new(1, 1))
            }
            // A step of 0 between valid limits is treated as 1.
            sys::FRMSIZE_STEPWISE => (
                Size::new(a, min_height),
                Size::new(b, max_height),
                Size::new(step_width.max(1), step_height.max(1)),
            ),
            _ => return None,
        };
        Self::checked(min, max, step)
    }

    pub(crate) fn checked(min: Size, max: Size, step: Size) -> Option<Self> {
        (!max.is_empty() && min.width <= max.width && min.height <= max.height).then_some(Self {
            min,
            max,
            step,
        })
    }

    /// The smallest width and height.
    pub fn min(&self) -> Size {
        self.min
    }

    /// The largest width and height.
    pub fn max(&self) -> Size {
        self.max
    }

    /// The steps in width and height, counted from the minimum. Neither is 0.
    pub fn step(&self) -> Size {
        self.step
    }

    /// The size, if the range holds only one.
    pub fn discrete(&self) -> Option<Size> {
        (self.min == self.max).then_some(self.min)
    }

    /// Whether `size` is within the limits and on a step.
    pub fn contains(&self, size: Size) -> bool {
        self.nearest(size) == size
    }

    /// The size in the range that is nearest to `size`. A tie goes to the larger size.
    pub fn nearest(&self, size: Size) -> Size {
        self.snap(size, |step| step / 2)
    }

    /// The smallest size that is at least `size`, as far as the maximum allows.
    pub(crate) fn at_least(&self, size: Size) -> Size {
        self.snap(size, |step| step - 1)
    }

    fn snap(&self, size: Size, bias: fn(u32) -> u32) -> Size {
        let axis = |value: u32, min: u32, max: u32, step: u32| {
            let steps =
                (u64::from(value.saturating_sub(min)) + u64::from(bias(step))) / u64::from(step);
            min + steps.min(((max - min) / step).into()) as u32 * step
        };
        Size::new(
            axis(size.width, self.min.width, self.max.width, self.step.width),
            axis(size.height, self.min.height, self.max.height, self.step.height),
        )
    }
}

impl fmt::Display for SizeRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.discrete() {
            Some(size) => size.fmt(f),
            None => write!(f, "{} to {} in steps of {}", self.min, self.max, self.step),
        }
    }
}

/// The sizes that a device offers for a pixel format, from [`Device::frame_sizes`].
#[doc(alias = "v4l2_frmsizeenum")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FrameSizes(Vec<SizeRange>);

impl FrameSizes {
    /// The entries in the driver's order: usually several single sizes, or one range.
    pub fn ranges(&self) -> &[SizeRange] {
        &self.0
    }

    /// Whether the device offers `size`.
    pub fn contains(&self, size: Size) -> bool {
        self.0.iter().any(|range| range.contains(size))
    }

    /// The offered size that is nearest to `size`, or `None` if the list is empty. The distance is
    /// the sum of the differences in width and height, and a tie goes to the larger size.
    pub fn nearest(&self, size: Size) -> Option<Size> {
        self.0.iter().map(|range| range.nearest(size)).min_by_key(|found| found.nearness(size))
    }
}

/// # Listing frame sizes
impl Device {
    /// Lists the frame sizes for a pixel format with `VIDIOC_ENUM_FRAMESIZES`, without duplicate or
    /// invalid entries.
    ///
    /// The result is `None` if the driver does not implement the ioctl, or returns only invalid
    /// entries. An empty list means that the driver lists no size for this format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`](crate::ErrorKind::MalformedReply) if the list has more than
    /// 1024 entries.
    #[doc = references!("v4l/vidioc-enum-framesizes")]
    #[doc(alias = "VIDIOC_ENUM_FRAMESIZES")]
    pub fn frame_sizes(&self, fourcc: FourCc) -> Result<Option<FrameSizes>> {
        let list = unless_unsupported(enumerate(Action::new("list the frame sizes"), |index| {
            let mut raw =
                v4l2_frmsizeenum { index, pixel_format: fourcc.into(), ..Default::default() };
            ioctl::ENUM_FRAMESIZES.call(self.as_fd(), &mut raw)?;
            Ok(SizeRange::new(&raw))
        }))?;
        Ok(list.map(FrameSizes))
    }
}
