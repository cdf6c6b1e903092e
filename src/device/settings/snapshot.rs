//! Putting a device back as it was after a change that did not work out.

use crate::device::{optional, Device, Role, Selection};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Adjustment, Colorspace, Direction, Format, FormatRequest, FrameRate, Rect};
use std::cell::Cell;

const RECTANGLES: [Selection; 2] = [Selection::CROP, Selection::COMPOSE];

/// A way to ask for an old format. No driver has an undo, and what it had may have come about in
/// any of these ways, so they are tried in turn.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// Without `SET_CSC`, which some drivers store.
    Plain,
    Converting,
    /// To some drivers "default" means "no preference", which leaves a conversion in force.
    ExplicitColors,
    /// The kernel drops the colours of a request that names no colorspace, and rkisp1 drops the
    /// colorspace and keeps the transfer function.
    AnyColorspace,
    /// A read-only rectangle, as on mxc-jpeg's decoder, is the size that was last asked for.
    AtVisibleSize,
    /// One queue's format may be what setting the other left there, as on hantro and ge2d.
    Reversed,
}

const WAYS: [Way; 6] = [
    Way::Plain,
    Way::Converting,
    Way::ExplicitColors,
    Way::AnyColorspace,
    Way::AtVisibleSize,
    Way::Reversed,
];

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
            format: optional(device.believed_format(direction))?,
            rate: optional(device.frame_rate(direction))?.flatten(),
            rectangles: [rectangle(0)?, rectangle(1)?],
        })
    }

    /// The rectangle in the buffer.
    pub fn in_buffer(&self) -> Option<Rect> {
        self.rectangles[usize::from(Selection::in_buffer(self.direction) == RECTANGLES[1])]
    }

    /// `other` is the queue that is restored first, which may be this one.
    fn restore_format(&self, device: &Device, way: Way, other: &Self) -> Result<()> {
        let Some(format) = self.format else { return Ok(()) };
        let is_in_place = match way {
            Way::AtVisibleSize => Self::read(device, self.direction)? == *self,
            Way::Reversed => false,
            _ => optional(device.believed_format(self.direction))? == self.format,
        };
        if is_in_place {
            return Ok(());
        }
        let whole = FormatRequest::from(format);
        let visible = Rect::visible(self.in_buffer(), format.size());
        let request = match (way, other.format) {
            (Way::Converting, _) => whole,
            (Way::ExplicitColors, _) => whole.colorimetry(format.effective_colorimetry()),
            (Way::AnyColorspace, _) if format.colorspace == Colorspace::DEFAULT => {
                FormatRequest::from(Format { colorspace: Colorspace::SRGB, ..format })
                    .without_conversion()
            }
            (Way::AtVisibleSize, _) => {
                whole.size(visible.width, visible.height).without_conversion()
            }
            (Way::Reversed, Some(other)) => {
                whole.colorimetry(other.colorimetry()).without_conversion()
            }
            _ => whole.without_conversion(),
        };
        device.set_format(self.direction, &request).map(drop)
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

    /// What that queue had. A node with one queue gives that one.
    pub fn queue(&self, direction: Direction) -> &Settings {
        self.queues.iter().find(|queue| queue.direction == direction).unwrap_or(&self.queues[0])
    }

    /// Notes a change that is made by other means than [`set_format`](Self::set_format).
    pub fn touch(&self) {
        self.changed.set(true);
    }

    pub fn set_format(&self, direction: Direction, request: &FormatRequest) -> Result<Format> {
        let result = self.device.set_format(direction, request);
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
            Ok(Some(difference)) => error.and(difference),
            // The device that has gone may be the other one of a pair.
            Err(second) if second.kind() == ErrorKind::Disconnected => error,
            Err(second) => {
                error.and(format_args!("the old settings could not be restored ({second})"))
            }
        }
    }

    /// Gives what the driver will not take back, if anything.
    fn restore(&self) -> Result<Option<String>> {
        // The first way that leaves nothing but another spelling of the same colours.
        let mut equivalent = None;
        for way in WAYS {
            let made = self.put_back(way);
            let now = self.read_again()?;
            if now == self.queues {
                return Ok(None);
            }
            if made.is_ok() && self.difference(&now).is_none() {
                equivalent.get_or_insert(way);
            }
        }
        self.put_back(equivalent.unwrap_or(Way::Plain))?;
        Ok(self.difference(&self.read_again()?))
    }

    fn put_back(&self, way: Way) -> Result<()> {
        let mut order = self.queues.clone();
        if way == Way::Reversed {
            order.reverse();
        }
        // One refusal must not cost the other settings, so every step is made.
        let mut result = Ok(());
        for queue in &order {
            result = result.and(queue.restore_format(self.device, way, &order[0]));
        }
        for queue in &self.queues {
            result = result.and(queue.restore_the_rest(self.device));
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
