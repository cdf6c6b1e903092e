//! Putting a device back as it was after a change that did not work out.

use super::{optional, Device, FormatCall, Selection};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Direction, Format, FormatRequest, FrameRate, Rect, Size};

const RECTANGLES: [Selection; 2] = [Selection::CROP, Selection::COMPOSE];

/// One queue's format, and the settings that a change of format can disturb.
pub(crate) struct Snapshot<'a> {
    pub device: &'a Device,
    pub direction: Direction,
    /// `None` from a driver that has no format until one is set.
    format: Option<Format>,
    /// Read just before the first change.
    pub rate: Option<FrameRate>,
    rectangles: [Option<Rect>; 2],
    saved: bool,
    changed: bool,
}

impl<'a> Snapshot<'a> {
    pub fn new(device: &'a Device, direction: Direction) -> Result<Self> {
        let format = match device.format_call(direction, FormatCall::Get) {
            Err(error) if error.kind() == ErrorKind::Refused => None,
            other => Some(other?),
        };
        Ok(Self {
            device,
            direction,
            format,
            rate: None,
            rectangles: [None; 2],
            saved: false,
            changed: false,
        })
    }

    /// The size before any change; 0x0 if there was none.
    pub fn size(&self) -> Size {
        self.format.map(|format| format.size()).unwrap_or_default()
    }

    /// The frame rate now; `None` if the driver does not say.
    pub fn read_rate(&self) -> Result<Option<FrameRate>> {
        Ok(optional(self.device.frame_rate(self.direction))?.flatten())
    }

    /// Sets the format, having first saved the frame rate and perhaps the rectangles.
    #[doc = references!("v4l/vidioc-g-fmt")]
    pub fn set_format(&mut self, request: &FormatRequest, save_rectangles: bool) -> Result<Format> {
        if !self.saved {
            self.rate = self.read_rate()?;
            for (saved, target) in
                self.rectangles.iter_mut().zip(RECTANGLES).filter(|_| save_rectangles)
            {
                *saved = optional(self.device.selection(self.direction, target))?;
            }
            self.saved = true;
        }
        let result = self.device.format_call(self.direction, FormatCall::Set(request));
        // A driver can fail half-way, so only a busy one is sure to be untouched.
        self.changed |= !result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Busy);
        result
    }

    /// Undoes any change, and adds to `error` if that fails.
    pub fn restore_after(&self, error: Error) -> Error {
        if !self.changed || error.kind() == ErrorKind::Disconnected {
            return error;
        }
        match self.restore() {
            Ok(None) => error,
            Ok(Some(change)) => error.and(format_args!(
                "the old {} format could not be restored ({change})",
                self.direction
            )),
            Err(second) => {
                error.and(format_args!("the old settings could not be restored ({second})"))
            }
        }
    }

    /// Gives the first part of the old format that the driver will not take back, if any.
    fn restore(&self) -> Result<Option<crate::format::Adjustment>> {
        let Self { device, direction, format: Some(format), .. } = *self else { return Ok(None) };
        let request = FormatRequest::from(format);
        let mut now = match optional(device.format_call(direction, FormatCall::Get))? {
            Some(now) if now == format => now,
            _ => device.format_call(direction, FormatCall::Set(&request))?,
        };
        // To a driver "default" means "no preference", so undoing a conversion takes explicit values.
        if now.effective_colorimetry() != format.effective_colorimetry() {
            now = device.format_call(
                direction,
                FormatCall::Set(&request.colorimetry(format.effective_colorimetry())),
            )?;
        }
        for (saved, target) in self.rectangles.into_iter().zip(RECTANGLES) {
            if let Some(saved) = saved {
                if device.selection(direction, target)? != saved {
                    device.set_selection(direction, target, saved)?;
                }
            }
        }
        if let Some(rate) = self.rate {
            if device.frame_rate(direction)? != Some(rate) {
                device.set_frame_rate(direction, rate)?;
            }
        }
        Ok(request.adjustments(&now).into_iter().next())
    }
}
