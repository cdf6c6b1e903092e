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
/// For the porches and for timings of your own, it converts to and from
/// [`sys::v4l2_bt_timings`].
#[doc(alias = "v4l2_dv_timings", alias = "DvTimings")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timings(v4l2_bt_timings);

impl Timings {
    /// The size of a whole frame's picture.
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

    /// The exact rate of whole frames, with the factor 1000/1001 where the signal has it. `None`
    /// if the timings are empty, or if no fraction of 32-bit parts is exact.
    pub fn frame_rate(&self) -> Option<FrameRate> {
        let (columns, lines) = self.totals();
        let (times, over) =
            if self.0.flags & sys::DV_FL_REDUCED_FPS == 0 { (1, 1) } else { (1000, 1001) };
        FrameRate::reduced(u128::from(self.pixel_clock()) * times, columns * lines * over)
    }

    /// The columns and lines of a frame with its blanking.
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

    /// Whether both are one signal. A measured clock wavers, by up to half a percent here.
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

/// The timings that a device can handle, from [`Device::timing_limits`].
#[doc(alias = "v4l2_dv_timings_cap")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TimingLimits {
    /// The least width and height.
    pub min_size: Size,
    /// The greatest width and height.
    pub max_size: Size,
    /// The pixel clock in hertz.
    pub pixel_clock: RangeInclusive<u64>,
    /// Whether interlaced signals are among them.
    pub interlaced: bool,
}

/// # DV timings
impl Device {
    /// The timings that are set.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] unless the current input or output is digital.
    #[doc = references!("v4l/vidioc-g-dv-timings")]
    #[doc(alias = "VIDIOC_G_DV_TIMINGS")]
    pub fn timings(&self) -> Result<Timings> {
        Ok(self
            .ask(&ioctl::G_DV_TIMINGS, v4l2_dv_timings::default(), Action::new("get the timings"))?
            .bt
            .into())
    }

    /// Sets the timings and returns those that the driver took. That can change the format.
    ///
    /// # Errors
    ///
    /// Those of [`timings`](Self::timings), [`ErrorKind::Refused`] and [`ErrorKind::Busy`].
    #[doc = references!("v4l/vidioc-g-dv-timings")]
    #[doc(alias = "VIDIOC_S_DV_TIMINGS")]
    pub fn set_timings(&self, timings: &Timings) -> Result<Timings> {
        let raw = v4l2_dv_timings { bt: timings.0, ..Default::default() };
        let reply = self.ask(&ioctl::S_DV_TIMINGS, raw, Action::new("set the timings"));
        Ok(reply
            .map_err(|error| error.during(format_args!("set the timings to {timings}")))?
            .bt
            .into())
    }

    /// The timings of the signal. This sets nothing.
    ///
    /// # Errors
    ///
    /// Those of [`timings`](Self::timings), and [`ErrorKind::NoSignal`] with its cause.
    #[doc = references!("v4l/vidioc-query-dv-timings")]
    #[doc(alias = "VIDIOC_QUERY_DV_TIMINGS")]
    pub fn query_timings(&self) -> Result<Timings> {
        const ACTION: Action = Action::new("detect the timings");
        let error = match self.ask(&ioctl::QUERY_DV_TIMINGS, v4l2_dv_timings::default(), ACTION) {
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

    /// The standard timings that the current input or output can use; none unless it is digital.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] for more than 1024.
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

    /// The limits of the timings.
    ///
    /// # Errors
    ///
    /// As for [`timings`](Self::timings).
    #[doc = references!("v4l/vidioc-dv-timings-cap")]
    #[doc(alias = "VIDIOC_DV_TIMINGS_CAP")]
    pub fn timing_limits(&self) -> Result<TimingLimits> {
        self.timing_limits_of(0)
    }

    pub(crate) fn timing_limits_of(&self, pad: u32) -> Result<TimingLimits> {
        let request = v4l2_dv_timings_cap { pad, ..Default::default() };
        let raw = self
            .ask(&ioctl::DV_TIMINGS_CAP, request, Action::new("get the limits of the timings"))?
            .bt;
        Ok(TimingLimits {
            min_size: Size::new(raw.min_width, raw.min_height),
            max_size: Size::new(raw.max_width, raw.max_height),
            pixel_clock: raw.min_pixelclock..=raw.max_pixelclock,
            interlaced: raw.capabilities & sys::DV_BT_CAP_INTERLACED != 0,
        })
    }
}
