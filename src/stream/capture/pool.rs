//! The buffers that a capture stream shares with its frames, and their way to the driver and back.

use super::buffer::Buffer;
use crate::device::lock;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::stream::memory::dmabuf::explain_refusal;
use crate::stream::queue::relay::Relay;
use crate::stream::queue::returns::Returns;
use crate::stream::queue::Queue;
use crate::stream::DmaBuf;
use crate::sys::ioctl::{BufferInfo, Memory};
use std::sync::Mutex;

#[derive(Debug)]
pub(in crate::stream) struct Pool {
    pub queue: Queue,
    pub state: Mutex<State>,
    pub returns: Returns,
}

/// A buffer that the driver has filled.
#[derive(Debug)]
pub(in crate::stream) struct Filled {
    pub buffer: Buffer,
    pub info: BufferInfo,
    pub dropped: u32,
}

#[derive(Debug, Default)]
pub(in crate::stream) struct State {
    /// The buffers that the driver has, by index; with a relay, those that are free. Empty once
    /// the stream has stopped.
    pub queued: Vec<Option<Buffer>>,
    /// Buffers that the driver would not take back, to be offered again.
    refused: Vec<Buffer>,
    /// The first such refusal not yet reported.
    refusal: Option<Error>,
    /// A frame that was dequeued to see whether the driver delivers again.
    pub early: Option<BufferInfo>,
    relay: Option<Relay>,
    sequence: Option<u32>,
    /// The number of frames that have been delivered.
    pub delivered: u64,
}

impl Pool {
    /// Returns a frame's buffer to the driver, or unmaps it if the stream has stopped.
    pub fn give_back(&self, buffer: Buffer) {
        lock(&self.state).enqueue(&self.queue, buffer);
        self.returns.announce();
    }

    pub fn export(&self, index: usize, action: Action) -> Result<Vec<DmaBuf>> {
        // Once the stream has stopped, the index may name another stream's buffer.
        let state = lock(&self.state);
        if state.queued.is_empty() {
            return Err(error!(action, InvalidInput, "its stream has stopped"));
        }
        if state.relay.is_some() || self.queue.memory == Memory::User {
            return Err(error!(action, Unsupported, "it is in this process's own memory"));
        }
        self.queue.export(index, action)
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

    pub fn with_driver(&self) -> usize {
        self.queued.iter().flatten().count()
    }

    pub fn held(&self) -> usize {
        self.queued.len() - self.with_driver()
    }

    pub fn all_held(&self) -> bool {
        !self.queued.is_empty() && self.with_driver() == 0 && self.refused.is_empty()
    }

    /// Reports a refused buffer, or else offers such buffers again.
    pub fn recover(&mut self, queue: &Queue) -> Result<()> {
        if let Some(error) = self.refusal.take() {
            return Err(error);
        }
        for buffer in std::mem::take(&mut self.refused) {
            self.enqueue(queue, buffer);
        }
        match self.refusal.take() {
            // One buffer that is always refused must not hold up the others.
            Some(error) if self.with_driver() == 0 => Err(error),
            _ => Ok(()),
        }
    }

    /// Fails if the stream has stopped, or if the driver has refused a buffer.
    pub fn check_running(&mut self, queue: &Queue) -> Result<()> {
        if self.queued.is_empty() {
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
        let dequeued = if self.early.is_some() { Ok(self.early.take()) } else { queue.dequeue() };
        let Some(info) = dequeued.map_err(|error| queue.blame_signal(error))? else {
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

    /// Whether the queue has not ended. Finding out may dequeue a frame, which is kept for `take`.
    pub fn is_open(&mut self, queue: &Queue) -> Result<bool> {
        if self.queued.is_empty() {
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
        // Both fields of a frame have one number, and a long step backwards is a restart.
        match sequence.wrapping_sub(last) {
            gap if gap > i32::MAX as u32 => 0,
            gap => gap.saturating_sub(1),
        }
    }
}
