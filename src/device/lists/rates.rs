//! The frame rates that a device offers.

use super::{enumerate, unless_unsupported};
use crate::device::Device;
use crate::error::{Action, Result};
use crate::format::{FourCc, FrameRate, Size};
use crate::sys::{self, ioctl, v4l2_fract, v4l2_frmivalenum};
use std::fmt;
use std::os::fd::AsFd;

/// Converts a frame interval to a rate. Returns `None` if either part is zero.
pub(crate) fn rate_of(interval: v4l2_fract) -> Option<FrameRate> {
    FrameRate::checked(interval.denominator, interval.numerator)
}

/// A continuous or stepwise range of frame rates. A discrete rate is a range whose limits are
/// equal.
#[doc(alias = "v4l2_frmival_stepwise")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RateRange {
    fastest: FrameRate,
    slowest: FrameRate,
    /// The rate whose interval is the step between intervals.
    step: Option<FrameRate>,
}

impl RateRange {
    /// Returns `None` if the entry is invalid.
    fn new(raw: &v4l2_frmivalenum) -> Option<Self> {
        let [first, second, step] = raw.stepwise.map(rate_of);
        let (slowest, step) = match raw.type_ {
            sys::FRMIVAL_DISCRETE => (first?, None),
            sys::FRMIVAL_CONTINUOUS => (second?, None),
            sys::FRMIVAL_STEPWISE => (second?, step),
            _ => return None,
        };
        first.filter(|&fastest| fastest >= slowest).map(|fastest| Self { fastest, slowest, step })
    }

    /// The highest rate, which is the shortest interval.
    pub fn fastest(&self) -> FrameRate {
        self.fastest
    }

    /// The lowest rate, which is the longest interval.
    pub fn slowest(&self) -> FrameRate {
        self.slowest
    }

    /// The step between frame intervals in seconds, as numerator and denominator, counted from
    /// the shortest. `None` if the range is continuous or a single rate.
    pub fn interval_step(&self) -> Option<(u32, u32)> {
        self.step.map(|step| (step.seconds(), step.frames()))
    }

    /// The rate, if the range holds only one.
    pub fn discrete(&self) -> Option<FrameRate> {
        (self.fastest == self.slowest).then_some(self.fastest)
    }

    /// Whether `rate` is within the limits and on a step.
    pub fn contains(&self, rate: FrameRate) -> bool {
        self.around(rate).contains(&rate)
    }

    /// The rate in the range that is nearest to `rate`. A tie goes to the faster rate.
    pub fn nearest(&self, rate: FrameRate) -> FrameRate {
        let [faster, slower] = self.around(rate);
        nearer(rate, faster, slower)
    }

    /// Returns the rates in the range on either side of `rate`, the faster one first. At a limit,
    /// both can be the same.
    fn around(&self, rate: FrameRate) -> [FrameRate; 2] {
        let rate = rate.clamp(self.slowest, self.fastest);
        let Some(step) = self.step else { return [rate; 2] };
        // Intervals as fractions: the shortest is a/b, the step c/d and the wanted one e/f. No
        // product has more than three 32-bit factors, or a sum of two such.
        let interval = |rate: FrameRate| (u128::from(rate.seconds()), u128::from(rate.frames()));
        let [(a, b), (c, d), (e, f)] = [self.fastest, step, rate].map(interval);
        let steps = (e * b - a * f) * d / (f * b * c);
        let member = |steps: u128| FrameRate::reduced(b * d, a * d + steps * c * b);
        let faster = member(steps).unwrap_or(self.fastest);
        [faster, member(steps + 1).filter(|&slower| slower >= self.slowest).unwrap_or(faster)]
    }
}

fn nearer(wanted: FrameRate, a: FrameRate, b: FrameRate) -> FrameRate {
    let (slow, fast) = (a.min(b), a.max(b));
    if wanted >= fast || wanted.as_f64() * 2.0 >= slow.as_f64() + fast.as_f64() {
        fast
    } else {
        slow
    }
}

impl fmt::Display for RateRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(rate) = self.discrete() {
            return rate.fmt(f);
        }
        write!(f, "{} to {}", self.slowest, self.fastest)?;
        if let Some((numerator, denominator)) = self.interval_step() {
            write!(f, " in steps of {numerator}/{denominator} s")?;
        }
        Ok(())
    }
}

/// The frame rates that a device offers for a format and size, from [`Device::frame_rates`].
#[doc(alias = "v4l2_frmivalenum", alias = "FrameIntervals")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FrameRates(Vec<RateRange>);

impl FrameRates {
    pub(crate) fn discrete(rates: impl Iterator<Item = FrameRate>) -> Self {
        Self(rates.map(|rate| RateRange { fastest: rate, slowest: rate, step: None }).collect())
    }

    pub(crate) fn between(slowest: FrameRate, fastest: FrameRate) -> Self {
        Self(vec![RateRange { fastest, slowest: slowest.min(fastest), step: None }])
    }

    /// The entries in the driver's order: usually several single rates, or one range.
    pub fn ranges(&self) -> &[RateRange] {
        &self.0
    }

    /// Whether the device offers `rate`.
    pub fn contains(&self, rate: FrameRate) -> bool {
        self.0.iter().any(|range| range.contains(rate))
    }

    /// The offered rate that is nearest to `rate`, or `None` if the list is empty. A tie goes to
    /// the faster rate.
    pub fn nearest(&self, rate: FrameRate) -> Option<FrameRate> {
        self.0.iter().map(|range| range.nearest(rate)).reduce(|a, b| nearer(rate, a, b))
    }

    /// The highest offered rate, or `None` if the list is empty.
    pub fn fastest(&self) -> Option<FrameRate> {
        self.0.iter().map(|range| range.fastest).max()
    }

    /// The slowest offered rate that is at least `rate`.
    pub(crate) fn at_least(&self, rate: FrameRate) -> Option<FrameRate> {
        self.0.iter().map(|range| range.around(rate)[0]).filter(|found| found.reaches(rate)).min()
    }
}

/// # Listing frame rates
impl Device {
    /// Lists the frame rates for a pixel format and size with `VIDIOC_ENUM_FRAMEINTERVALS`, without
    /// duplicate or invalid entries.
    ///
    /// The result is `None` if the driver does not implement the ioctl, or returns only invalid
    /// entries. An empty list means that the driver lists no rate for this format and size.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`](crate::ErrorKind::MalformedReply) if the list has more than
    /// 1024 entries.
    #[doc = references!("v4l/vidioc-enum-frameintervals")]
    #[doc(alias = "VIDIOC_ENUM_FRAMEINTERVALS", alias = "frame_intervals")]
    pub fn frame_rates(&self, fourcc: FourCc, size: Size) -> Result<Option<FrameRates>> {
        let Size { width, height } = size;
        let list = unless_unsupported(enumerate(Action::new("list the frame rates"), |index| {
            let mut raw = v4l2_frmivalenum {
                index,
                pixel_format: fourcc.into(),
                width,
                height,
                ..Default::default()
            };
            ioctl::ENUM_FRAMEINTERVALS.call(self.as_fd(), &mut raw)?;
            Ok(RateRange::new(&raw))
        }))?;
        Ok(list.map(FrameRates))
    }
}
