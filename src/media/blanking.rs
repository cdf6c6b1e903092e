//! A raw sensor's frame rate, which is its pixel rate divided by the size of a frame with its
//! blanking.

use super::Subdevice;
use crate::control::{ControlFlags, ControlId};
use crate::device::{optional, FrameRates};
use crate::error::Result;
use crate::format::{FrameRate, Size};

/// The blanking along one axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blank {
    value: u32,
    default: u32,
    min: u32,
    max: u32,
    step: u32,
}

impl Blank {
    fn read(subdevice: &Subdevice, id: ControlId) -> Result<Option<Self>> {
        let Some((control, value)) =
            optional(subdevice.node.describe_control(id))?.zip(optional(subdevice.control(id))?)
        else {
            return Ok(None);
        };
        let range = if control.flags().contains(ControlFlags::READ_ONLY) {
            [value; 3]
        } else {
            [control.default_value(), control.minimum(), control.maximum()]
        };
        let ([Ok(default), Ok(min), Ok(max)], Ok(value)) =
            (range.map(u32::try_from), value.try_into())
        else {
            return Ok(None);
        };
        let step = control.step().clamp(1, u32::MAX.into()) as u32;
        Ok((min <= max).then_some(Self { value, default, min, max, step }))
    }

    /// The largest valid value that does not exceed `wanted`, or the minimum if all of them do.
    fn at_most(self, wanted: u128) -> u32 {
        let within = wanted.clamp(self.min.into(), self.max.into()) as u32;
        within - (within - self.min) % self.step
    }

    /// The value to use after a change of mode. An `old` value is kept only if it was not the
    /// default.
    fn after(self, old: Option<Self>) -> u32 {
        let chosen = old
            .filter(|old| old.value != old.default && (self.min..=self.max).contains(&old.value));
        self.at_most(chosen.map_or(self.default, |old| old.value).into())
    }
}

/// The timing of one mode.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blanking {
    size: Size,
    pixel_rate: u64,
    across: Blank,
    down: Blank,
}

impl Blanking {
    /// Reads the timing of the current mode of `pad`; `None` if a control is missing or invalid.
    pub(super) fn read(subdevice: &Subdevice, pad: u32) -> Result<Option<Self>> {
        let Some(down) = Blank::read(subdevice, ControlId::VBLANK)? else { return Ok(None) };
        let across = Blank::read(subdevice, ControlId::HBLANK)?;
        let size = optional(subdevice.format(pad))?
            .map(|format| format.size)
            .filter(|size| !size.is_empty());
        let pixel_rate = optional(subdevice.control(ControlId::PIXEL_RATE))?
            .and_then(|rate| u64::try_from(rate).ok());
        let (Some(across), Some(size), Some(pixel_rate @ 1..)) = (across, size, pixel_rate) else {
            return Ok(None);
        };
        Ok(Some(Self { size, pixel_rate, across, down }))
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.down.min == self.down.max
    }

    fn line(&self) -> u128 {
        u128::from(self.size.width) + u128::from(self.across.value)
    }

    fn rate_with(&self, rows: u32) -> FrameRate {
        let lines = u128::from(self.size.height) + u128::from(rows);
        FrameRate::approximate(self.pixel_rate.into(), self.line() * lines)
    }

    pub fn rate(&self) -> FrameRate {
        self.rate_with(self.down.value)
    }

    /// The range of frame rates that the vertical blanking can reach.
    pub fn rates(&self) -> FrameRates {
        FrameRates::between(self.rate_with(self.down.max), self.rate_with(self.down.min))
    }

    /// Chooses the vertical blanking for the slowest frame rate that is at least `rate`, or for the
    /// fastest one if none is.
    pub fn at(mut self, rate: FrameRate) -> Self {
        let lines = u128::from(self.pixel_rate) * u128::from(rate.seconds())
            / (self.line() * u128::from(rate.frames().max(1)));
        self.down.value = self.down.at_most(lines.saturating_sub(self.size.height.into()));
        self
    }

    /// The timing to use when this mode replaces `old`. It has this mode's defaults, except for
    /// values that a user had changed.
    pub fn after(mut self, old: Option<Self>) -> Self {
        self.across.value = self.across.after(old.map(|old| old.across));
        self.down.value = self.down.after(old.map(|old| old.down));
        self
    }

    /// The timing for the `wanted` frame rate. Without one, this is the same as
    /// [`after`](Self::after).
    pub fn set_up(self, old: Self, wanted: Option<FrameRate>) -> Self {
        wanted.map_or(self.after(Some(old)), |rate| self.after(None).at(rate))
    }

    /// Sets the blanking controls of a sensor that is in this mode.
    pub fn apply(&self, subdevice: &Subdevice) -> Result<()> {
        for (id, blank) in [(ControlId::HBLANK, self.across), (ControlId::VBLANK, self.down)] {
            if subdevice.control(id)? != i64::from(blank.value) {
                subdevice.set_control(id, blank.value)?;
            }
        }
        Ok(())
    }
}
