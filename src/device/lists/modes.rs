//! Every combination of pixel format, size and frame rate that a device lists.

use super::distinct;
use super::rates::RateRange;
use super::sizes::SizeRange;
use crate::device::{optional, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, FormatRequest, FourCc, FrameRate, Size};
use std::fmt;

/// The maximum number of modes. vivid, with all its pixel formats, has a few thousand.
const MODE_LIMIT: usize = 65_536;

const COMMON_SIZES: [Size; 8] = [
    Size::new(320, 240),
    Size::new(640, 360),
    Size::new(640, 480),
    Size::new(800, 600),
    Size::new(1280, 720),
    Size::new(1920, 1080),
    Size::new(2560, 1440),
    Size::new(3840, 2160),
];
const COMMON_RATES: [u32; 8] = [120, 60, 50, 30, 25, 15, 10, 5];

/// A pixel format, size and frame rate that a device offers, from [`Device::modes`].
///
/// It prints as `YUYV 640x480 at 30 fps`, and converts into [`Preferences`](crate::Preferences).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VideoMode {
    fourcc: FourCc,
    size: Size,
    frame_rate: Option<FrameRate>,
}

impl VideoMode {
    /// The pixel format.
    pub fn fourcc(&self) -> FourCc {
        self.fourcc
    }

    /// The size.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The frame rate, or `None` if the driver lists none for this format and size.
    pub fn frame_rate(&self) -> Option<FrameRate> {
        self.frame_rate
    }
}

impl fmt::Display for VideoMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.fourcc.short_name(), self.size)?;
        self.frame_rate.map_or(Ok(()), |rate| write!(f, " at {}", rate.for_message()))
    }
}

/// # Listing complete modes
impl Device {
    /// Lists every combination of pixel format, size and frame rate, in the driver's order.
    ///
    /// If the driver lists a range of sizes or rates, the result has only the limits of that range
    /// and the common values within it, such as 1280x720 and 30 fps. For the ranges themselves, use
    /// [`frame_sizes`](Self::frame_sizes) and [`frame_rates`](Self::frame_rates). A pixel format
    /// for which the driver lists no size appears at the current size, as the driver would adjust
    /// that.
    ///
    /// ```no_run
    /// use v4l2_mplane::{Device, Direction, Preferences};
    ///
    /// let device = Device::open("/dev/video0")?;
    /// let modes = device.modes(Direction::Capture)?;
    /// for mode in &modes {
    ///     println!("{mode}");
    /// }
    /// device.negotiate(Direction::Capture, &Preferences::from(modes[0]))?;
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] if there are more than 65,536 modes, and the errors of
    /// [`formats`](Self::formats), [`frame_sizes`](Self::frame_sizes) and
    /// [`frame_rates`](Self::frame_rates).
    pub fn modes(&self, direction: Direction) -> Result<Vec<VideoMode>> {
        let mut modes = Vec::new();
        for fourcc in distinct(self.formats(direction)?.iter().map(|entry| entry.fourcc())) {
            for size in self.mode_sizes(direction, fourcc)? {
                let mode = |frame_rate| VideoMode { fourcc, size, frame_rate };
                let listed = self.frame_rates(fourcc, size)?;
                let rates =
                    distinct(listed.iter().flat_map(|list| list.ranges()).flat_map(rates_in));
                if rates.is_empty() {
                    modes.push(mode(None));
                }
                modes.extend(rates.into_iter().map(|rate| mode(Some(rate))));
                if modes.len() > MODE_LIMIT {
                    return Err(error!(
                        Action::on("list", direction, "modes"),
                        MalformedReply, "the list does not end after {MODE_LIMIT} entries"
                    ));
                }
            }
        }
        Ok(modes)
    }

    fn mode_sizes(&self, direction: Direction, fourcc: FourCc) -> Result<Vec<Size>> {
        let listed = self.frame_sizes(fourcc)?;
        let mut sizes = distinct(listed.iter().flat_map(|list| list.ranges()).flat_map(sizes_in));
        if sizes.is_empty() {
            if let Some(current) = optional(self.format(direction))? {
                let request = FormatRequest::sized(fourcc, current.size());
                let reply = optional(self.try_format(direction, &request))?;
                sizes
                    .push(reply.filter(|reply| reply.fourcc() == fourcc).unwrap_or(current).size());
            }
        }
        sizes.retain(|size| !size.is_empty());
        Ok(sizes)
    }
}

fn sizes_in(range: &SizeRange) -> impl Iterator<Item = Size> + '_ {
    let common = COMMON_SIZES.into_iter().filter(|&size| range.contains(size));
    // The maximum need not lie on a step.
    [range.min()].into_iter().chain(common).chain([range.nearest(range.max())])
}

fn rates_in(range: &RateRange) -> impl Iterator<Item = FrameRate> + '_ {
    let common = COMMON_RATES.into_iter().map(FrameRate::from).filter(|&rate| range.contains(rate));
    [range.fastest()].into_iter().chain(common).chain([range.nearest(range.slowest())])
}
