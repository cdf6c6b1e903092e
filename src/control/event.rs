//! Reads the changes of a control's description from an event.

use super::ControlFlags;
use crate::device::{Event, EventKind};
use crate::sys::{self, v4l2_event_ctrl};
use std::mem::offset_of;
use std::ops::RangeInclusive;

impl Event {
    /// A control's new flags, if they have changed.
    pub fn control_flags(&self) -> Option<ControlFlags> {
        let flags = self.changed(sys::EVENT_CTRL_CH_FLAGS, offset_of!(v4l2_event_ctrl, flags))?;
        Some(ControlFlags::from_bits_retain(flags as u32))
    }

    /// A control's new range, if its range, step or default has changed. The event has only 32 bits for
    /// each limit, so read a 64-bit range from [`Device::controls`](crate::Device::controls).
    pub fn control_range(&self) -> Option<RangeInclusive<i64>> {
        let end = |offset| self.changed(sys::EVENT_CTRL_CH_RANGE, offset).map(i64::from);
        Some(
            end(offset_of!(v4l2_event_ctrl, minimum))?..=end(offset_of!(v4l2_event_ctrl, maximum))?,
        )
    }

    /// The step of that [range](Self::control_range).
    pub fn control_step(&self) -> Option<u64> {
        Some(
            (self.changed(sys::EVENT_CTRL_CH_RANGE, offset_of!(v4l2_event_ctrl, step))? as u32)
                .into(),
        )
    }

    fn changed(&self, change: u32, offset: usize) -> Option<i32> {
        let word =
            |offset: usize| i32::from_ne_bytes(std::array::from_fn(|at| self.data()[offset + at]));
        let changes = word(offset_of!(v4l2_event_ctrl, changes)) as u32;
        (self.kind() == EventKind::CONTROL && changes & change != 0).then(|| word(offset))
    }
}
