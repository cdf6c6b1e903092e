//! The events that a driver reports.

use crate::sys::{self, v4l2_event, v4l2_event_ctrl};
use std::mem::offset_of;
use std::time::Duration;

open_enum! {
    /// The type of an [`Event`], which also determines the meaning of its id.
    EventKind {
        /// The id is 0.
        VSYNC = 1, "V4L2_EVENT_VSYNC", "Vertical sync";
        /// A codec has finished draining. The id is 0.
        END_OF_STREAM = 2, "V4L2_EVENT_EOS", "End of stream";
        /// A control's value, flags or range has changed. The id is the control's.
        CONTROL = 3, "V4L2_EVENT_CTRL", "Control";
        /// A frame has begun to arrive. The id is 0.
        FRAME_SYNC = 4, "V4L2_EVENT_FRAME_SYNC", "Frame sync";
        /// The id is the index of the input or of a sub-device's pad. On a codec it is 0.
        SOURCE_CHANGE = 5, "V4L2_EVENT_SOURCE_CHANGE", "Source change";
        /// The id is 0.
        MOTION = 6, "V4L2_EVENT_MOTION_DET", "Motion";
    }
}

/// An event from [`Device::next_event`](crate::Device::next_event).
/// [`Device::subscribe`](crate::Device::subscribe) has an example.
#[doc(alias = "v4l2_event")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    kind: EventKind,
    id: u32,
    sequence: u32,
    timestamp: Duration,
    data: [u8; 64],
}

impl Event {
    pub(in crate::device) fn new(raw: &v4l2_event) -> Self {
        let [seconds, nanoseconds] = raw.timestamp.map(|part| part.max(0) as u64);
        Self {
            kind: raw.type_.into(),
            id: raw.id,
            sequence: raw.sequence,
            timestamp: Duration::from_secs(seconds)
                .saturating_add(Duration::from_nanos(nanoseconds)),
            data: std::array::from_fn(|at| raw.u[at / 8].to_ne_bytes()[at % 8]),
        }
    }

    /// The type of the event.
    pub fn kind(&self) -> EventKind {
        self.kind
    }

    /// The control, input or pad that the event refers to, depending on its [`EventKind`].
    pub fn id(&self) -> u32 {
        self.id
    }

    /// The sequence number among the open file's events. Events that were merged into a later one
    /// are counted too.
    pub fn sequence(&self) -> u32 {
        self.sequence
    }

    /// The time of the event, on `CLOCK_MONOTONIC`.
    pub fn timestamp(&self) -> Duration {
        self.timestamp
    }

    /// The new value of a control that holds a single number. This is `None` for other types of
    /// event, and if only the control's flags or range changed. For a string, array or compound
    /// control the kernel sends 0, and the value must be read from the device.
    #[doc(alias = "v4l2_event_ctrl")]
    pub fn control_value(&self) -> Option<i64> {
        let changes = u32::from_ne_bytes(self.bytes(offset_of!(v4l2_event_ctrl, changes)));
        if self.kind != EventKind::CONTROL || changes & sys::EVENT_CTRL_CH_VALUE == 0 {
            return None;
        }
        let at = offset_of!(v4l2_event_ctrl, value64);
        Some(match u32::from_ne_bytes(self.bytes(offset_of!(v4l2_event_ctrl, type_))) {
            sys::CTRL_TYPE_INTEGER64 => i64::from_ne_bytes(self.bytes(at)),
            sys::CTRL_TYPE_BITMASK => u32::from_ne_bytes(self.bytes(at)).into(),
            _ => i32::from_ne_bytes(self.bytes(at)).into(),
        })
    }

    /// The payload of the event: the union `u` of `v4l2_event`, as bytes.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    fn bytes<const N: usize>(&self, offset: usize) -> [u8; N] {
        std::array::from_fn(|at| self.data[offset + at])
    }

    /// Merges an older event of the same type and id into this one, as the kernel's queue does.
    pub(in crate::device) fn absorb(&mut self, older: &Self) {
        if [EventKind::CONTROL, EventKind::SOURCE_CHANGE].contains(&self.kind) {
            // Both payloads start with a 32-bit `changes` mask.
            self.data.iter_mut().zip(&older.data[..4]).for_each(|(byte, old)| *byte |= old);
        }
    }
}
