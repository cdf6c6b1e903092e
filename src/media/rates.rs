//! The frame rate of a sub-device's pad, which drivers expose in three different ways.

use super::blanking::Blanking;
use super::{BusCode, Subdevice, Which};
use crate::device::{interval_of, optional, rate_of, read_list, unless_absent, FrameRates};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{FrameRate, Size};
use crate::sys::{ioctl, v4l2_subdev_frame_interval, v4l2_subdev_frame_interval_enum};
use std::os::fd::AsFd;

const SET: Action = Action::new("set the pad's frame rate");

/// What determines the frame rate, with its current value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Clock {
    Blanking(Blanking),
    /// The frame interval that the driver reports, which may be left from another mode.
    Interval(FrameRate),
    /// An HDMI bridge has the frame rate of its signal.
    Signal(FrameRate),
    Unknown,
}

impl Subdevice {
    /// Returns the frame rate on a pad, or `None` if the driver does not expose one.
    ///
    /// The rate is computed from a raw sensor's blanking controls, or taken from the pad's frame
    /// interval or from an HDMI bridge's DV timings.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Disconnected`] if the device has been removed.
    #[doc = references!("v4l/vidioc-subdev-g-frame-interval")]
    #[doc(alias = "VIDIOC_SUBDEV_G_FRAME_INTERVAL")]
    pub fn frame_rate(&self, pad: u32) -> Result<Option<FrameRate>> {
        Ok(match self.clock(pad)? {
            Clock::Blanking(blanking) => Some(blanking.rate()),
            Clock::Interval(stated) => {
                Some(self.current_rates(pad)?.nearest(stated).unwrap_or(stated))
            }
            Clock::Signal(rate) => Some(rate),
            Clock::Unknown => None,
        })
    }

    /// Sets the frame rate on a pad, and returns the rate that the driver chose.
    ///
    /// On a raw sensor this sets `V4L2_CID_VBLANK` for the slowest rate that is at least `rate`. A
    /// higher rate may shorten the exposure.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if the driver rejects the pad or the rate, [`ErrorKind::Unsupported`]
    /// if the rate cannot be set, and [`ErrorKind::Busy`] while the entity is streaming.
    #[doc = references!("v4l/vidioc-subdev-g-frame-interval")]
    #[doc(alias = "VIDIOC_SUBDEV_S_FRAME_INTERVAL")]
    pub fn set_frame_rate(&self, pad: u32, rate: impl Into<FrameRate>) -> Result<FrameRate> {
        let rate = rate.into();
        interval_of(rate, SET)?;
        if let Clock::Blanking(blanking) = self.clock(pad)? {
            blanking.at(rate).apply(self)?;
            return self.frame_rate(pad)?.ok_or_else(|| SET.bare(ErrorKind::Unsupported));
        }
        let chosen = self.send_interval(Which::Active, pad, rate)?;
        // ov5640 reports the interval of an earlier mode until its rate really changes.
        if self.interval(pad)?.is_some_and(|stated| stated != chosen) {
            let rates = self.current_rates(pad)?;
            if let Some(other) =
                rates.ranges().iter().map(|range| range.fastest()).find(|&other| other != chosen)
            {
                self.send_interval(Which::Active, pad, other)?;
                return self.send_interval(Which::Active, pad, rate);
            }
        }
        Ok(chosen)
    }

    /// Returns the rate that [`set_frame_rate`](Self::set_frame_rate) would choose, without
    /// changing the hardware.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if the driver rejects the pad or the rate. [`ErrorKind::Unsupported`]
    /// if the driver cannot try a frame interval, or if the kernel is so old that it would set the
    /// interval instead. Raw sensors do not have that limit.
    #[doc = references!("v4l/vidioc-subdev-g-frame-interval")]
    pub fn try_frame_rate(&self, pad: u32, rate: impl Into<FrameRate>) -> Result<FrameRate> {
        let rate = rate.into();
        match self.clock(pad)? {
            Clock::Blanking(blanking) => interval_of(rate, SET).map(|_| blanking.at(rate).rate()),
            _ if self.tries_rates => self.send_interval(Which::Try, pad, rate),
            _ => Err(error!(SET, Unsupported, "this kernel cannot try one")),
        }
    }

    /// Lists the frame rates that a pad supports for a bus code and size.
    ///
    /// A raw sensor exposes its rates only for its current mode.
    /// [`Pipeline::measure_sensor`](crate::Pipeline::measure_sensor) finds those of the other
    /// modes.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] if the driver lists more than 1024 frame intervals.
    #[doc = references!("v4l/vidioc-subdev-enum-frame-interval")]
    #[doc(alias = "VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL")]
    pub fn frame_rates(&self, pad: u32, code: BusCode, size: Size) -> Result<FrameRates> {
        let is_set =
            optional(self.format(pad))?.is_some_and(|now| (now.code, now.size) == (code, size));
        match self.clock(pad)? {
            Clock::Blanking(blanking) if is_set => Ok(blanking.rates()),
            Clock::Signal(rate) if is_set => Ok(FrameRates::between(rate, rate)),
            _ => self.intervals(pad, code, size),
        }
    }

    pub(crate) fn clock(&self, pad: u32) -> Result<Clock> {
        Ok(match (Blanking::read(self, pad)?, self.interval(pad)?) {
            (Some(blanking), None) => Clock::Blanking(blanking),
            // ov5640 has both. On a parallel bus the interval sets its pixel clock and the blanking
            // goes stale; on MIPI the interval does nothing.
            (Some(blanking), Some(_)) if !blanking.is_fixed() && !self.is_parallel(pad)? => {
                Clock::Blanking(blanking)
            }
            (_, Some(rate)) => Clock::Interval(rate),
            (None, None) => optional(self.timings())?
                .and_then(|timings| timings.frame_rate())
                .map_or(Clock::Unknown, Clock::Signal),
        })
    }

    fn is_parallel(&self, pad: u32) -> Result<bool> {
        Ok(optional(self.codes(pad))?.unwrap_or_default().into_iter().any(BusCode::is_parallel))
    }

    fn interval(&self, pad: u32) -> Result<Option<FrameRate>> {
        let action = Action::new("get the pad's frame rate");
        let reply =
            self.node.ioctl(&ioctl::SUBDEV_G_FRAME_INTERVAL, request(Which::Active, pad), action);
        unless_absent(reply.map(|reply| rate_of(reply.interval)))
    }

    fn send_interval(&self, which: Which, pad: u32, rate: FrameRate) -> Result<FrameRate> {
        let request =
            v4l2_subdev_frame_interval { interval: interval_of(rate, SET)?, ..request(which, pad) };
        let reply = self.node.ioctl(&ioctl::SUBDEV_S_FRAME_INTERVAL, request, SET)?;
        rate_of(reply.interval).ok_or_else(|| SET.bare(ErrorKind::Unsupported))
    }

    /// The listed frame rates of the current mode.
    fn current_rates(&self, pad: u32) -> Result<FrameRates> {
        let listed =
            optional(self.format(pad).and_then(|now| self.intervals(pad, now.code, now.size)))?;
        Ok(listed.unwrap_or(FrameRates::discrete([].into_iter())))
    }

    pub(super) fn intervals(&self, pad: u32, code: BusCode, size: Size) -> Result<FrameRates> {
        let Size { width, height } = size;
        let list = read_list(Action::new("list the pad's frame rates"), |index| {
            let mut raw = v4l2_subdev_frame_interval_enum {
                index,
                pad,
                code: code.0,
                width,
                height,
                which: Which::Active as u32,
                ..Default::default()
            };
            ioctl::SUBDEV_ENUM_FRAME_INTERVAL.call(self.as_fd(), &mut raw)?;
            Ok(rate_of(raw.interval))
        })?;
        Ok(FrameRates::discrete(list.into_iter().flatten()))
    }
}

fn request(which: Which, pad: u32) -> v4l2_subdev_frame_interval {
    let mut request = v4l2_subdev_frame_interval { pad, ..Default::default() };
    request.rest[1] = which as u32;
    request
}
