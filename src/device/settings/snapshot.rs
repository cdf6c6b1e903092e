//! Restores a device's settings after a change has failed.

use crate::device::{optional, Device, Role, Selection};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Adjustment, Colorspace, Direction, Format, FormatRequest, FrameRate, Rect};
use std::cell::Cell;

const RECTANGLES: [Selection; 2] = [Selection::CROP, Selection::COMPOSE];

/// A strategy for requesting an old format again. V4L2 has no undo, and the old format may have
/// resulted from any of these requests, so they are tried in turn.
#[derive(Clone, Copy, PartialEq)]
enum Strategy {
    /// Omits `V4L2_PIX_FMT_FLAG_SET_CSC`, which some drivers store.
    Plain,
    /// Requests the old colorimetry as a conversion.
    Converting,
    /// Replaces default colorimetry with explicit values. Some drivers treat "default" as "no
    /// preference", and leave a conversion enabled.
    ExplicitColors,
    /// Names a colorspace where the old format had none. The kernel drops the colorimetry of a
    /// request without a colorspace, while rkisp1 drops the colorspace and keeps the transfer
    /// function.
    AnyColorspace,
    /// Requests the visible size. A read-only rectangle, as on mxc-jpeg's decoder, has the size
    /// that was last requested.
    AtVisibleSize,
    /// Sets the queues in reverse order. One queue's format may be a side effect of setting the
    /// other's, as on hantro and ge2d.
    Reversed,
}

const STRATEGIES: [Strategy; 6] = [
    Strategy::Plain,
    Strategy::Converting,
    Strategy::ExplicitColors,
    Strategy::AnyColorspace,
    Strategy::AtVisibleSize,
    Strategy::Reversed,
];

/// One queue's format, and the settings that a change of format can disturb. A setting is `None` if
/// the driver does not support it.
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
            format: optional(device.known_format(direction))?,
            rate: optional(device.frame_rate(direction))?.flatten(),
            rectangles: [rectangle(0)?, rectangle(1)?],
        })
    }

    /// Returns the rectangle that lies in the buffer: compose for capture, and crop for output.
    pub fn in_buffer(&self) -> Option<Rect> {
        let [crop, compose] = self.rectangles;
        match self.direction {
            Direction::Capture => compose,
            Direction::Output => crop,
        }
    }

    /// `other` is the queue that is restored first, which may be this one.
    fn restore_format(&self, device: &Device, strategy: Strategy, other: &Self) -> Result<()> {
        let Some(format) = self.format else { return Ok(()) };
        let is_in_place = match strategy {
            Strategy::AtVisibleSize => Self::read(device, self.direction)? == *self,
            Strategy::Reversed => false,
            _ => optional(device.known_format(self.direction))? == self.format,
        };
        if is_in_place {
            return Ok(());
        }
        let complete = FormatRequest::from(format);
        let visible = Rect::visible(self.in_buffer(), format.size());
        let request = match (strategy, other.format) {
            (Strategy::Converting, _) => complete,
            (Strategy::ExplicitColors, _) => complete.colorimetry(format.effective_colorimetry()),
            (Strategy::AnyColorspace, _) if format.colorspace == Colorspace::DEFAULT => {
                FormatRequest::from(Format { colorspace: Colorspace::SRGB, ..format })
                    .without_conversion()
            }
            (Strategy::AtVisibleSize, _) => {
                complete.size(visible.width, visible.height).without_conversion()
            }
            (Strategy::Reversed, Some(other)) => {
                complete.colorimetry(other.colorimetry()).without_conversion()
            }
            _ => complete.without_conversion(),
        };
        device.set_format(self.direction, &request).map(drop)
    }

    fn restore_rectangles_and_rate(&self, device: &Device) -> Result<()> {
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

    /// Describes the first setting that differs from the saved one.
    fn difference(&self, now: &Self) -> Option<String> {
        let mut changes = match (self.format, now.format) {
            (Some(old), Some(new)) => FormatRequest::from(old).adjustments(&new),
            _ => Vec::new(),
        };
        if let Some(asked) = self.rate {
            if now.rate != Some(asked) {
                changes.push(Adjustment::FrameRate { asked, got: now.rate });
            }
        }
        if let Some(change) = changes.first() {
            return Some(format!(
                "the old {} format could not be restored ({change})",
                self.direction
            ));
        }
        let pairs = self.rectangles.into_iter().zip(now.rectangles);
        let (old, new) =
            pairs.filter_map(|(old, new)| old.zip(new)).find(|(old, new)| old != new)?;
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
    /// Saves the settings. This fails if the format in `direction` cannot be read, unless the
    /// driver merely has no format yet.
    pub fn new(device: &'a Device, direction: Direction) -> Result<Self> {
        match device.format(direction) {
            Err(error) if error.kind() != ErrorKind::Refused => return Err(error),
            _ => {}
        }
        let role = device.role()?;
        let order = match role {
            Role::OneWay => &[direction][..],
            Role::Encoder => &[Direction::Capture, Direction::Output],
            Role::Decoder | Role::Converter => &[Direction::Output, Direction::Capture],
        };
        let queues = order.iter().map(|&direction| Settings::read(device, direction));
        let queues = queues.collect::<Result<_>>()?;
        Ok(Self { device, role, queues, changed: Cell::new(false) })
    }

    /// Returns the saved settings of a queue. On a node with one queue, `direction` is ignored.
    pub fn queue(&self, direction: Direction) -> &Settings {
        self.queues.iter().find(|queue| queue.direction == direction).unwrap_or(&self.queues[0])
    }

    /// Notes a change that is result by other means than [`set_format`](Self::set_format).
    pub fn touch(&self) {
        self.changed.set(true);
    }

    pub fn set_format(&self, direction: Direction, request: &FormatRequest) -> Result<Format> {
        let result = self.device.set_format(direction, request);
        // A driver can fail after a partial change, so only `EBUSY` guarantees that nothing
        // changed.
        if !result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Busy) {
            self.touch();
        }
        result
    }

    /// Undoes any change. If that fails, the failure is appended to `error`.
    pub fn restore_after(&self, error: Error) -> Error {
        if !self.changed.get() {
            return error;
        }
        match self.restore() {
            Ok(None) => error,
            Ok(Some(difference)) => error.and(difference),
            // The disconnected device may be the other one of a pair.
            Err(second) if second.kind() == ErrorKind::Disconnected => error,
            Err(second) => {
                error.and(format_args!("the old settings could not be restored ({second})"))
            }
        }
    }

    /// Restores the settings, and describes the first one that could not be restored, if any.
    fn restore(&self) -> Result<Option<String>> {
        // The first strategy whose result differs only in how it expresses the same colorimetry.
        let mut equivalent = None;
        for strategy in STRATEGIES {
            let result = self.restore_with(strategy);
            let now = self.read_again()?;
            if now == self.queues {
                return Ok(None);
            }
            if result.is_ok() && self.difference(&now).is_none() {
                equivalent.get_or_insert(strategy);
            }
        }
        self.restore_with(equivalent.unwrap_or(Strategy::Plain))?;
        Ok(self.difference(&self.read_again()?))
    }

    fn restore_with(&self, strategy: Strategy) -> Result<()> {
        let mut order = self.queues.clone();
        if strategy == Strategy::Reversed {
            order.reverse();
        }
        // Every step runs even after a failure, so that the other settings are still restored.
        let mut result = Ok(());
        for queue in &order {
            result = result.and(queue.restore_format(self.device, strategy, &order[0]));
        }
        for queue in &self.queues {
            result = result.and(queue.restore_rectangles_and_rate(self.device));
        }
        result
    }

    fn read_again(&self) -> Result<Vec<Settings>> {
        self.queues.iter().map(|queue| Settings::read(self.device, queue.direction)).collect()
    }

    fn difference(&self, now: &[Settings]) -> Option<String> {
        self.queues.iter().zip(now).find_map(|(old, now)| old.difference(now))
    }
}
