//! An encoder's raw queue, which has either buffers of its own or a camera's frames.

use crate::control::ControlId;
use crate::device::{optional, Device};
use crate::error::Result;
use crate::stream::{DmaBufOutputStream, Frame, OutputStream};
use std::sync::Arc;
use std::time::Duration;

const BUFFERS: u32 = 4;
/// With a slot for each of a camera's buffers, the driver maps each buffer only once.
const SLOTS: u32 = 8;

#[derive(Debug)]
pub(super) enum Pictures {
    Own(OutputStream),
    Imported(Box<DmaBufOutputStream<Arc<Frame>>>),
}

/// A picture that the driver has finished with.
#[derive(Debug)]
pub(super) struct Returned {
    pub timestamp: Duration,
    pub has_failed: bool,
}

impl Pictures {
    pub fn start(device: &Device, imports: bool) -> Result<Self> {
        let minimum = optional(device.control(ControlId::MIN_BUFFERS_FOR_OUTPUT))?.unwrap_or(0);
        let count = BUFFERS.max(minimum.clamp(0, 63) as u32 + 1);
        Ok(if imports {
            Self::Imported(DmaBufOutputStream::start(device, SLOTS.max(count))?.into())
        } else {
            Self::Own(OutputStream::start(device, count)?)
        })
    }

    /// How many pictures the driver has.
    pub fn queued(&self) -> usize {
        match self {
            Self::Own(stream) => stream.queued(),
            Self::Imported(stream) => stream.queued(),
        }
    }

    /// Whether a thread is drawing into one of the buffers.
    pub fn is_drawing(&self) -> bool {
        matches!(self, Self::Own(stream) if stream.held() != 0)
    }

    pub fn reclaim(&mut self) -> Result<Option<Returned>> {
        let failed_before = self.failed();
        let timestamp = match self {
            Self::Own(stream) => stream.reclaim()?,
            Self::Imported(stream) if stream.queued() == 0 => None,
            Self::Imported(stream) => stream.try_reclaim()?.map(|frame| frame.timestamp()),
        };
        let has_failed = self.failed() != failed_before;
        Ok(timestamp.map(|timestamp| Returned { timestamp, has_failed }))
    }

    fn failed(&self) -> u64 {
        match self {
            Self::Own(stream) => stream.failed_frames(),
            Self::Imported(stream) => stream.failed_frames(),
        }
    }
}
