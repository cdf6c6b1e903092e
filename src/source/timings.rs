//! The timings of digital video.

use crate::device::{read_list, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{FrameRate, Size};
use crate::sys::{
    self, ioctl, v4l2_bt_timings, v4l2_dv_timings, v4l2_dv_timings_cap, v4l2_enum_dv_timings,
};
use nix::errno::Errno;
use std::fmt;
use std::ops::RangeInclusive;
use std::os::fd::AsFd;

pub(super) const NO_SIGNAL: &str = "there is no signal";
pub(super) const NO_LOCK: &str = "there is no lock, because the signal is unstable";

/// The timings of a digital signal. It prints as `1920x1080p at 60 fps`.
///
/// To read the porches or to define your own timings, convert to or from [`sys::v4l2_bt_timings`].
///
/// ```
/// use v4l2_mplane::{sys, Timings};
///
/// let timings = Timings::from(sys::v4l2_bt_timings {
///     width: 1920,
///     hfrontporch: 88,
///     hsync: 44,
///     hbackporch: 148,
///     height: 1080,
///     vfrontporch: 4,
///     vsync: 5,
///     vbackporch: 36,
///     pixelclock: 148_500_000,
///     ..Default::default()
/// });
/// assert_eq!(timings.to_string(), "1920x1080p at 60 fps");
/// ```
#[doc(alias = "v4l2_dv_timings", alias = "DvTimings")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timings(v4l2_bt_timings);

impl Timings {
    /// The size of the active picture. For an interlaced signal it includes both fields.
    pub fn size(&self) -> Size {
        Size::new(self.0.width, self.0.height)
    }

    /// Whether a frame comes as two fields.
    pub fn is_interlaced(&self) -> bool {
        self.0.interlaced != 0
    }

    /// The nominal pixel clock in hertz.
    pub fn pixel_clock(&self) -> u64 {
        self.0.pixelclock
    }

    /// The exact rate of frames, not of fields. It includes the factor 1000/1001 if the timings
    /// have `V4L2_DV_FL_REDUCED_FPS`. The result is `None` if the timings are empty, or if the rate
    /// is not a fraction of 32-bit integers.
    pub fn frame_rate(&self) -> Option<FrameRate> {
        let (columns, lines) = self.totals();
        let (times, over) =
            if self.0.flags & sys::DV_FL_REDUCED_FPS == 0 { (1, 1) } else { (1000, 1001) };
        FrameRate::reduced(u128::from(self.pixel_clock()) * times, columns * lines * over)
    }

    /// Returns the total width and height of a frame, including blanking.
    fn totals(&self) -> (u128, u128) {
        let t = self.0;
        let sum = |parts: &[u32]| parts.iter().map(|&part| u128::from(part)).sum::<u128>();
        let second_field = sum(&[t.il_vfrontporch, t.il_vsync, t.il_vbackporch]);
        (
            sum(&[t.width, t.hfrontporch, t.hsync, t.hbackporch]),
            sum(&[t.height, t.vfrontporch, t.vsync, t.vbackporch])
                + if self.is_interlaced() { second_field } else { 0 },
        )
    }

    /// Returns whether both describe the same signal. A measured pixel clock fluctuates, so the
    /// clocks may differ by 0.5%.
    pub(super) fn matches(&self, other: &Self) -> bool {
        let shape = |of: &Self| {
            (of.size(), of.is_interlaced(), of.totals(), of.0.flags & sys::DV_FL_REDUCED_FPS)
        };
        shape(self) == shape(other)
            && self.pixel_clock().abs_diff(other.pixel_clock()) <= self.pixel_clock() / 200
    }
}

impl From<v4l2_bt_timings> for Timings {
    fn from(raw: v4l2_bt_timings) -> Self {
        Self(v4l2_bt_timings { reserved: Default::default(), ..raw })
    }
}

impl From<Timings> for v4l2_bt_timings {
    fn from(timings: Timings) -> Self {
        timings.0
    }
}

impl fmt::Display for Timings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.size(), if self.is_interlaced() { 'i' } else { 'p' })?;
        if let Some(rate) = self.frame_rate() {
            write!(f, " at {rate}")?;
        }
        Ok(())
    }
}

/// The range of timings that a device supports, from [`Device::timing_limits`].
#[doc(alias = "v4l2_dv_timings_cap")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TimingLimits {
    /// The minimum width and height.
    pub min_size: Size,
    /// The maximum width and height.
    pub max_size: Size,
    /// The pixel clock in hertz.
    pub pixel_clock: RangeInclusive<u64>,
    /// Whether interlaced signals are supported.
    pub interlaced: bool,
}

/// # DV timings
impl Device {
    /// Returns the DV timings that are currently set.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] unless the current input or output is digital.
    #[doc = references!("v4l/vidioc-g-dv-timings")]
    #[doc(alias = "VIDIOC_G_DV_TIMINGS")]
    pub fn timings(&self) -> Result<Timings> {
        Ok(self
            .ioctl(
                &ioctl::G_DV_TIMINGS,
                v4l2_dv_timings::default(),
                Action::new("get the timings"),
            )?
            .bt
            .into())
    }

    /// Sets the DV timings, and returns those that the driver accepted. This can change the format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] unless the current input or output is digital,
    /// [`ErrorKind::Refused`] if it does not support the timings, and [`ErrorKind::Busy`] if the
    /// driver cannot change them now.
    #[doc = references!("v4l/vidioc-g-dv-timings")]
    #[doc(alias = "VIDIOC_S_DV_TIMINGS")]
    pub fn set_timings(&self, timings: &Timings) -> Result<Timings> {
        let raw = v4l2_dv_timings { bt: timings.0, ..Default::default() };
        let reply = self.ioctl(&ioctl::S_DV_TIMINGS, raw, Action::new("set the timings"));
        Ok(reply
            .map_err(|error| error.during(format_args!("set the timings to {timings}")))?
            .bt
            .into())
    }

    /// Detects the timings of the incoming signal, with `VIDIOC_QUERY_DV_TIMINGS`. This changes no
    /// setting.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NoSignal`] if the signal is missing, unstable or out of range, and the message
    /// says which. [`ErrorKind::Unsupported`] unless the current input is digital.
    #[doc = references!("v4l/vidioc-query-dv-timings")]
    #[doc(alias = "VIDIOC_QUERY_DV_TIMINGS")]
    pub fn query_timings(&self) -> Result<Timings> {
        const ACTION: Action = Action::new("detect the timings");
        let error = match self.ioctl(&ioctl::QUERY_DV_TIMINGS, v4l2_dv_timings::default(), ACTION) {
            Ok(raw) if raw.bt.width != 0 && raw.bt.height != 0 => return Ok(raw.bt.into()),
            Ok(_) => return Err(error!(ACTION, NoSignal, "{NO_SIGNAL}")),
            Err(error) => error,
        };
        let cause = match error.errno().map(Errno::from_raw) {
            Some(Errno::ENOLINK) => NO_SIGNAL,
            Some(Errno::ENOLCK) => NO_LOCK,
            Some(Errno::ERANGE) => "the signal is out of range for this receiver",
            _ => return Err(error),
        };
        Err(error.with_kind(ErrorKind::NoSignal).because(cause.into()))
    }

    /// Lists the standard timings that the current input or output supports. The list is empty
    /// unless that connector is digital.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] if the list has more than 1024 entries.
    #[doc = references!("v4l/vidioc-enum-dv-timings")]
    #[doc(alias = "VIDIOC_ENUM_DV_TIMINGS")]
    pub fn list_timings(&self) -> Result<Vec<Timings>> {
        self.list_timings_of(0)
    }

    pub(crate) fn list_timings_of(&self, pad: u32) -> Result<Vec<Timings>> {
        read_list(Action::new("list the timings"), |index| {
            let mut raw = v4l2_enum_dv_timings { index, pad, ..Default::default() };
            ioctl::ENUM_DV_TIMINGS.call(self.as_fd(), &mut raw)?;
            Ok(raw.timings.bt.into())
        })
    }

    /// Returns the range of timings that the current input or output supports.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] unless the current input or output is digital.
    #[doc = references!("v4l/vidioc-dv-timings-cap")]
    #[doc(alias = "VIDIOC_DV_TIMINGS_CAP")]
    pub fn timing_limits(&self) -> Result<TimingLimits> {
        self.timing_limits_of(0)
    }

    pub(crate) fn timing_limits_of(&self, pad: u32) -> Result<TimingLimits> {
        let request = v4l2_dv_timings_cap { pad, ..Default::default() };
        let raw = self
            .ioctl(&ioctl::DV_TIMINGS_CAP, request, Action::new("get the limits of the timings"))?
            .bt;
        Ok(TimingLimits {
            min_size: Size::new(raw.min_width, raw.min_height),
            max_size: Size::new(raw.max_width, raw.max_height),
            pixel_clock: raw.min_pixelclock..=raw.max_pixelclock,
            interlaced: raw.capabilities & sys::DV_BT_CAP_INTERLACED != 0,
        })
    }
}
