//! The buffers that a capture stream shares with its frames, and how they are queued and dequeued.

use super::buffer::Buffer;
use crate::device::lock;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::stream::memory::dmabuf::explain_refusal;
use crate::stream::pool::PoolState;
use crate::stream::queue::relay::Relay;
use crate::stream::queue::Queue;
use crate::stream::DmaBuf;
use crate::sys::ioctl::{BufferInfo, Memory};

pub(in crate::stream) type Pool = crate::stream::pool::Pool<State>;

/// A buffer that the driver has filled.
#[derive(Debug)]
pub(in crate::stream) struct Filled {
    pub buffer: Buffer,
    pub info: BufferInfo,
    pub dropped: u32,
}

#[derive(Debug, Default)]
pub(in crate::stream) struct State {
    /// The buffers that the driver has, by index, or with a relay, the buffers that are free. This
    /// is empty once the stream has stopped.
    pub queued: Vec<Option<Buffer>>,
    /// Buffers for which `VIDIOC_QBUF` failed. They will be queued again.
    refused: Vec<Buffer>,
    /// The first such failure that has not yet been reported.
    refusal: Option<Error>,
    /// A frame that was dequeued to find out whether the driver has resumed after a drain.
    pub early: Option<BufferInfo>,
    relay: Option<Relay>,
    sequence: Option<u32>,
    /// The number of frames that have been delivered.
    pub delivered: u64,
}

impl Pool {
    /// Returns a frame's buffer to the driver, or unmaps it if the stream has stopped.
    pub fn requeue(&self, buffer: Buffer) {
        lock(&self.state).enqueue(&self.queue, buffer);
        self.wake_waiters();
    }

    pub fn export(&self, index: usize, action: Action) -> Result<Vec<DmaBuf>> {
        // Once the stream has stopped, the index may name another stream's buffer.
        let state = lock(&self.state);
        if state.is_stopped() {
            return Err(error!(action, InvalidInput, "its stream has stopped"));
        }
        if state.relay.is_some() || self.queue.memory == Memory::User {
            return Err(error!(action, Unsupported, "it is in this process's own memory"));
        }
        self.queue.export(index, action)
    }
}

impl PoolState for State {
    fn is_stopped(&self) -> bool {
        self.queued.is_empty()
    }

    fn all_held(&self) -> bool {
        !self.is_stopped() && self.queued_count() == 0 && self.refused.is_empty()
    }
}

impl State {
    /// Queues all the buffers.
    pub fn new(queue: &Queue, buffers: Vec<Buffer>, relay: Option<Relay>) -> Result<Self> {
        let queued = buffers.into_iter().map(Some).collect();
        let mut state = Self { queued, relay, ..Self::default() };
        state.refill(queue)?;
        Ok(state)
    }

    /// Queues every buffer that no frame holds, on a queue that is not streaming.
    pub fn refill(&mut self, queue: &Queue) -> Result<()> {
        let mut idle: Vec<_> = self.queued.iter_mut().filter_map(Option::take).collect();
        idle.append(&mut self.refused);
        self.refusal = None;
        self.early = None;
        self.sequence = None;
        for buffer in idle {
            self.enqueue(queue, buffer);
        }
        match (self.refusal.take(), &self.relay) {
            (Some(error), _) => Err(error),
            (None, Some(relay)) => relay.prime(queue),
            (None, None) => Ok(()),
        }
    }

    pub fn enqueue(&mut self, queue: &Queue, mut buffer: Buffer) {
        let Some(slot) = self.queued.get_mut(buffer.index) else { return };
        let queued =
            if self.relay.is_some() { Ok(()) } else { queue.enqueue(&buffer.describe(queue)) };
        match queued {
            Ok(()) => *slot = Some(buffer),
            Err(error) => {
                self.refusal.get_or_insert(explain_refusal(error, buffer.imports()));
                self.refused.push(buffer);
            }
        }
    }

    pub fn queued_count(&self) -> usize {
        self.queued.iter().flatten().count()
    }

    pub fn held(&self) -> usize {
        self.queued.len() - self.queued_count()
    }

    /// Returns an unreported `VIDIOC_QBUF` failure, or else queues the refused buffers again.
    pub fn recover(&mut self, queue: &Queue) -> Result<()> {
        if let Some(error) = self.refusal.take() {
            return Err(error);
        }
        for buffer in std::mem::take(&mut self.refused) {
            self.enqueue(queue, buffer);
        }
        match self.refusal.take() {
            // One buffer that is always refused must not hold up the others.
            Some(error) if self.queued_count() == 0 => Err(error),
            _ => Ok(()),
        }
    }

    /// Fails if the stream has stopped, or if the driver has refused a buffer.
    pub fn check_running(&mut self, queue: &Queue) -> Result<()> {
        if self.is_stopped() {
            return Err(queue.stopped());
        }
        self.recover(queue)
    }

    /// Dequeues a buffer, which the caller must then [deliver](Self::deliver) or
    /// [enqueue](Self::enqueue).
    pub fn take(&mut self, queue: &Queue) -> Result<Option<(Buffer, BufferInfo)>> {
        if let Some(relay) = &self.relay {
            let Some(slot) = self.queued.iter_mut().find(|slot| slot.is_some()) else {
                return Ok(None);
            };
            let (Some(info), Some(buffer)) = (queue.dequeue()?, slot.as_mut()) else {
                return Ok(None);
            };
            relay.receive(queue, &info, &mut buffer.mappings)?;
            return Ok(slot.take().map(|buffer| (buffer, info)));
        }
        let dequeued = match self.early.take() {
            Some(info) => Ok(Some(info)),
            None => queue.dequeue(),
        };
        let Some(info) = dequeued.map_err(|error| queue.explain_signal_loss(error))? else {
            return Ok(None);
        };
        Ok(Some((queue.claim(&mut self.queued, info.index)?, info)))
    }

    /// Prepares a buffer for the application, unless its payload lies outside its memory.
    pub fn deliver(&mut self, queue: &Queue, buffer: Buffer, info: BufferInfo) -> Result<Filled> {
        if let Err(error) = buffer.check_payload(&info, queue.dequeue_action()) {
            self.enqueue(queue, buffer);
            return Err(error);
        }
        self.delivered += 1;
        Ok(Filled { buffer, info, dropped: self.count_dropped(info.sequence) })
    }

    /// Whether the queue can still deliver frames. Finding out may dequeue a frame, which is kept
    /// for `take`.
    pub fn is_open(&mut self, queue: &Queue) -> Result<bool> {
        if self.is_stopped() {
            return Err(queue.stopped());
        }
        if self.early.is_none() {
            match queue.dequeue() {
                Err(error) if error.kind() == ErrorKind::EndOfStream => return Ok(false),
                other => self.early = other?,
            }
        }
        Ok(true)
    }

    /// How many buffers the driver has finished with that are not yet dequeued.
    pub fn finished(&self, queue: &Queue) -> usize {
        self.queued.iter().flatten().filter(|buffer| queue.is_done(buffer.index)).count()
    }

    fn count_dropped(&mut self, sequence: u32) -> u32 {
        let last = self.sequence.unwrap_or(sequence);
        // A driver may complete frames on several processors, so one can overtake another.
        if last.wrapping_sub(sequence) as usize >= self.queued.len() || last == sequence {
            self.sequence = Some(sequence);
        }
        // Both fields of a frame have the same number, and a long step backwards means a restart.
        match sequence.wrapping_sub(last) {
            gap if gap > i32::MAX as u32 => 0,
            gap => gap.saturating_sub(1),
        }
    }
}
