//! Putting a device back as it was after a change that did not work out.

use super::{optional, Device, FormatCall, Role, Selection};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Adjustment, Direction, Format, FormatRequest, FrameRate, Rect};
use std::cell::Cell;

const RECTANGLES: [Selection; 2] = [Selection::CROP, Selection::COMPOSE];

/// One queue's format, and what a change of format can disturb. `None` is what the driver lacks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Settings {
    direction: Direction,
    pub format: Option<Format>,
    rate: Option<FrameRate>,
    rectangles: [Option<Rect>; 2],
}

impl Settings {
    fn read(device: &Device, direction: Direction) -> Result<Self> {
        let rectangle = |index: usize| optional(device.selection(direction, RECTANGLES[index]));
        Ok(Self {
            direction,
            format: optional(device.format_call(direction, FormatCall::Get))?,
            rate: optional(device.frame_rate(direction))?.flatten(),
            rectangles: [rectangle(0)?, rectangle(1)?],
        })
    }

    /// The rectangle in the buffer.
    pub fn in_buffer(&self) -> Option<Rect> {
        self.rectangles[usize::from(Selection::in_buffer(self.direction) == RECTANGLES[1])]
    }

    fn restore_format(&self, device: &Device) -> Result<()> {
        let Some(format) = self.format else { return Ok(()) };
        let read = || optional(device.format_call(self.direction, FormatCall::Get));
        let set = |request| device.format_call(self.direction, FormatCall::Set(&request));
        if read()? == Some(format) {
            return Ok(());
        }
        // Some drivers store SET_CSC, so it is sent only if the colours need it.
        let request = FormatRequest::from(format);
        let reply = set(request.without_conversion())?;
        // To a driver "default" means "no preference", so undoing a conversion takes explicit values.
        if read()?.unwrap_or(reply).effective_colorimetry() != format.effective_colorimetry() {
            set(request.colorimetry(format.effective_colorimetry()))?;
        }
        Ok(())
    }

    fn restore_the_rest(&self, device: &Device) -> Result<()> {
        for (saved, target) in self.rectangles.into_iter().zip(RECTANGLES) {
            let Some(saved) = saved else { continue };
            if device.selection(self.direction, target)? != saved {
                device.set_selection(self.direction, target, saved)?;
            }
        }
        if let Some(rate) = self.rate {
            if device.frame_rate(self.direction)? != Some(rate) {
                device.set_frame_rate(self.direction, rate)?;
            }
        }
        Ok(())
    }

    /// The first thing that is not as it was, in words.
    fn difference(&self, now: &Self) -> Option<String> {
        let mut changes = match (self.format, now.format) {
            (Some(old), Some(new)) => FormatRequest::from(old).adjustments(&new),
            _ => Vec::new(),
        };
        if let Some(asked) = self.rate.filter(|_| self.rate != now.rate) {
            changes.push(Adjustment::FrameRate { asked, got: now.rate });
        }
        if let Some(change) = changes.first() {
            return Some(format!(
                "the old {} format could not be restored ({change})",
                self.direction
            ));
        }
        let mut pairs = self.rectangles.into_iter().zip(now.rectangles);
        let (old, new) = pairs.find_map(|(old, new)| old.zip(new).filter(|_| old != new))?;
        Some(format!(
            "the old {} rectangle could not be restored (was {old}, is {new})",
            self.direction
        ))
    }
}

/// The settings of all of a node's queues, since setting one can reset the other.
pub(crate) struct Snapshot<'a> {
    pub device: &'a Device,
    pub role: Role,
    /// In the order in which they are set: the queue that resets the other comes first.
    queues: Vec<Settings>,
    changed: Cell<bool>,
}

impl<'a> Snapshot<'a> {
    /// Fails as reading the format in `direction` does, unless the driver only has none yet.
    pub fn new(device: &'a Device, direction: Direction) -> Result<Self> {
        match device.format_call(direction, FormatCall::Get) {
            Err(error) if error.kind() != ErrorKind::Refused => return Err(error),
            _ => {}
        }
        let role = device.role()?;
        let order = match role {
            Role::OneWay => &[direction][..],
            Role::Encoder => &[Direction::Capture, Direction::Output],
            Role::Decoder | Role::Converter => &[Direction::Output, Direction::Capture],
        };
        let mut queues = Vec::new();
        for &direction in order {
            queues.push(Settings::read(device, direction)?);
        }
        Ok(Self { device, role, queues, changed: Cell::new(false) })
    }

    /// What that queue had. A node with one queue gives that one.
    pub fn queue(&self, direction: Direction) -> &Settings {
        self.queues.iter().find(|queue| queue.direction == direction).unwrap_or(&self.queues[0])
    }

    /// Notes a change that is made by other means than [`set_format`](Self::set_format).
    pub fn touch(&self) {
        self.changed.set(true);
    }

    pub fn set_format(&self, direction: Direction, request: &FormatRequest) -> Result<Format> {
        let result = self.device.format_call(direction, FormatCall::Set(request));
        // A driver can fail half-way, so only a busy one is sure to be untouched.
        if !result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Busy) {
            self.touch();
        }
        result
    }

    /// Undoes any change, and adds to `error` if that fails.
    pub fn restore_after(&self, error: Error) -> Error {
        if !self.changed.get() {
            return error;
        }
        match self.restore() {
            Ok(None) => error,
            Ok(Some(difference)) => error.and(format_args!("{difference}")),
            // The device that has gone may be the other one of a pair.
            Err(second) if second.kind() == ErrorKind::Disconnected => error,
            Err(second) => {
                error.and(format_args!("the old settings could not be restored ({second})"))
            }
        }
    }

    /// Gives what the driver will not take back, if anything.
    fn restore(&self) -> Result<Option<String>> {
        self.put_back()?;
        if self.difference()?.is_none() {
            return Ok(None);
        }
        // A later step can disturb an earlier one, as a rectangle does a format.
        self.put_back()?;
        self.difference()
    }

    fn put_back(&self) -> Result<()> {
        // One refusal must not cost the other settings, so every step is made.
        let formats = self.queues.iter().map(|queue| queue.restore_format(self.device));
        let rest = self.queues.iter().map(|queue| queue.restore_the_rest(self.device));
        let results: Vec<_> = formats.chain(rest).collect();
        results.into_iter().collect()
    }

    fn difference(&self) -> Result<Option<String>> {
        for old in &self.queues {
            if let Some(found) = old.difference(&Settings::read(self.device, old.direction)?) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
