//! The buffers that an output stream shares with its frames.

use super::frame::check_payload_length;
use crate::error::{Action, ErrorKind, Result};
use crate::stream::memory::mapping::Mapping;
use crate::stream::pool::PoolState;
use crate::stream::queue::relay::Relay;
use crate::stream::queue::{FrameFlags, Queue};
use crate::sys::ioctl::BufferInfo;
use std::time::Duration;

pub(in crate::stream) type Pool = crate::stream::pool::Pool<State>;

/// The owner of this value owns the buffer; see docs/soundness.md.
#[derive(Debug)]
pub(in crate::stream) struct Buffer {
    pub index: usize,
    pub mappings: Vec<Mapping>,
}

#[derive(Debug, Default)]
pub(in crate::stream) struct State {
    /// The buffers that the driver has, by index. Empty once the stream has stopped.
    pub queued: Vec<Option<Buffer>>,
    pub free: Vec<Buffer>,
    pub failed: u64,
    pub last_finished: Option<(u32, Duration)>,
    /// Whether the latest request asked the decoder to hold its capture buffer.
    pub holds_picture: bool,
    relay: Option<Relay>,
}

impl PoolState for State {
    fn is_stopped(&self) -> bool {
        self.queued.is_empty()
    }

    fn all_held(&self) -> bool {
        !self.is_stopped() && self.free.is_empty() && self.is_idle()
    }
}

impl State {
    pub fn new(queue: &Queue) -> Result<Self> {
        let relay = Relay::new(queue)?;
        let mut free = Vec::new();
        for index in (0..queue.count).rev() {
            let mappings = match &relay {
                Some(relay) => relay.new_buffer(queue)?,
                None => queue.map(index, Mapping::new)?,
            };
            free.push(Buffer { index, mappings });
        }
        Ok(Self { queued: free.iter().map(|_| None).collect(), free, relay, ..Self::default() })
    }

    pub fn is_idle(&self) -> bool {
        self.queued.iter().all(Option::is_none)
    }

    /// Queues a buffer. It is taken out of `held` only if the driver then has it.
    pub fn send(
        &mut self,
        queue: &Queue,
        info: &BufferInfo,
        held: &mut Option<Buffer>,
    ) -> Result<()> {
        let (Some(slot), Some(buffer)) = (self.queued.get_mut(info.index as usize), held.as_ref())
        else {
            let action = Action::new("queue the output buffer");
            return Err(error!(action, InvalidInput, "its stream has stopped"));
        };
        if let Some(relay) = &mut self.relay {
            return relay.send(queue, info, &buffer.mappings);
        }
        queue.enqueue(info)?;
        *slot = held.take();
        Ok(())
    }

    /// Copies a payload into a free buffer, and queues that.
    pub fn send_payload(&mut self, queue: &Queue, payload: &[u8], time: Duration) -> Result<()> {
        let mut held = self.free.pop();
        let Some(Buffer { index, mappings }) = &mut held else { return Err(queue.stopped()) };
        let mut info = queue.describe(*index);
        let length = mappings[0].len();
        check_payload_length(0, payload.len(), length as usize)?;
        mappings[0].bytes_mut()[..payload.len()].copy_from_slice(payload);
        (info.planes[0].bytes_used, info.planes[0].length) = (payload.len() as u32, length);
        info.field = queue.format.field().into();
        info.set_timestamp(time);
        self.send(queue, &info, &mut held)
    }

    /// Moves one buffer that the driver has finished with to the free list, if there is one.
    pub fn reclaim(&mut self, queue: &Queue) -> Result<bool> {
        let Some((buffer, info)) = queue.reclaim(&mut self.queued)? else { return Ok(false) };
        self.failed += u64::from(info.flags & FrameFlags::ERROR.bits() != 0);
        self.last_finished = Some((info.sequence, info.time()));
        self.free.push(buffer);
        Ok(true)
    }

    /// Moves every queued buffer to the free list, after `VIDIOC_STREAMOFF`.
    pub fn reclaim_all(&mut self) {
        self.holds_picture = false;
        self.free.extend(self.queued.iter_mut().filter_map(Option::take));
    }
}
