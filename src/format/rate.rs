//! Exact frame rates.

use std::cmp::Ordering;
use std::fmt;
use std::time::Duration;

/// Frames per second as an exact fraction, in lowest terms.
///
/// The kernel uses the frame interval (`timeperframe`), which is [`seconds`](Self::seconds) divided
/// by [`frames`](Self::frames).
///
/// ```
/// use v4l2_mplane::FrameRate;
///
/// let ntsc = FrameRate::new(30000, 1001);
/// assert!(ntsc < FrameRate::from(30));
/// assert_eq!(ntsc.to_string(), "30000/1001 fps");
/// ```
#[doc(alias = "v4l2_fract", alias = "timeperframe", alias = "FrameInterval")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FrameRate {
    frames: u32,
    seconds: u32,
}

impl FrameRate {
    /// A rate of `frames` frames in `seconds` seconds. Zero frames is the slowest possible rate,
    /// and zero seconds is the fastest. A device cannot be set to either.
    pub const fn new(frames: u32, seconds: u32) -> Self {
        if frames == 0 {
            return Self { frames: 0, seconds: 1 };
        }
        let divisor = gcd(frames as u128, seconds as u128) as u32;
        Self { frames: frames / divisor, seconds: seconds / divisor }
    }

    /// The numerator.
    pub const fn frames(self) -> u32 {
        self.frames
    }

    /// The denominator.
    pub const fn seconds(self) -> u32 {
        self.seconds
    }

    /// Frames per second, rounded.
    pub fn as_f64(self) -> f64 {
        f64::from(self.frames) / f64::from(self.seconds)
    }

    /// The time from one frame to the next, or `None` for the slowest rate.
    pub(crate) fn interval(self) -> Option<Duration> {
        Duration::from_secs(self.seconds.into()).checked_div(self.frames)
    }

    /// Whether this rate is at least `other`, with a tolerance of 100 ns in the interval. USB
    /// cameras round their intervals to that unit, so they list 30000/1001 as 2997/100.
    pub(crate) fn reaches(self, other: Self) -> bool {
        let [a, b, c, d] = [self.seconds, self.frames, other.seconds, other.frames].map(u128::from);
        self >= other || (a * d - c * b) * 10_000_000 < b * d
    }

    /// `None` if either part is zero.
    pub(crate) fn checked(frames: u32, seconds: u32) -> Option<Self> {
        (frames != 0 && seconds != 0).then(|| Self::new(frames, seconds))
    }

    /// The fraction, or one near it if it does not reduce to 32-bit parts.
    pub(crate) fn approximate(frames: u128, seconds: u128) -> Self {
        Self::reduced(frames, seconds).unwrap_or_else(|| {
            let excess = (frames.max(seconds).max(1).ilog2() + 1).saturating_sub(u32::BITS);
            let [frames, seconds] = [frames, seconds].map(|part| ((part >> excess) as u32).max(1));
            Self::new(frames, seconds)
        })
    }

    /// Formats the rate for a message. It uses decimals if the denominator is large, as it is for a
    /// raw sensor.
    pub(crate) fn for_message(self) -> String {
        match self.seconds {
            ..=1001 => self.to_string(),
            _ => format!("{:.3} fps", self.as_f64()),
        }
    }

    /// `None` if the fraction does not reduce to 32-bit parts.
    pub(crate) fn reduced(frames: u128, seconds: u128) -> Option<Self> {
        let divisor = gcd(frames, seconds).max(1);
        Self::checked((frames / divisor).try_into().ok()?, (seconds / divisor).try_into().ok()?)
    }
}

const fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        let rest = a % b;
        a = b;
        b = rest;
    }
    a
}

/// Converts an integer number of frames per second.
impl From<u32> for FrameRate {
    fn from(frames: u32) -> Self {
        Self::new(frames, 1)
    }
}

impl Ord for FrameRate {
    fn cmp(&self, other: &Self) -> Ordering {
        let scaled = |a: &Self, b: &Self| u64::from(a.frames) * u64::from(b.seconds);
        scaled(self, other).cmp(&scaled(other, self))
    }
}

impl PartialOrd for FrameRate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for FrameRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.seconds {
            1 => f.pad(&format!("{} fps", self.frames)),
            seconds => f.pad(&format!("{}/{seconds} fps", self.frames)),
        }
    }
}
