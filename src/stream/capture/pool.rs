//! The buffers that a capture stream shares with its frames, and their way to the driver and back.

use super::buffer::Buffer;
use crate::device::lock;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::stream::memory::dmabuf::explain_refusal;
use crate::stream::queue::relay::Relay;
use crate::stream::queue::returns::Returns;
use crate::stream::queue::{FrameFlags, Queue};
use crate::stream::DmaBuf;
use crate::sys::ioctl::{BufferInfo, Memory};
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// For a decoder that may mark no last frame, so long without a frame counts as that mark.
pub(crate) const LAST_FRAME_GRACE: Duration = Duration::from_millis(250);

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
    /// The count of source changes that the stream's format reflects.
    pub known_changes: u64,
    /// Since when a decoder whose source has changed has had buffers and filled none.
    quiet_since: Option<Instant>,
    pub omits_last: bool,
    /// The last frame has come, so the driver's word that its queue has ended is true.
    has_ended: bool,
    /// How many frames of the old format still wait behind a premature end.
    overdue: Option<usize>,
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
            return Err(
                action.error(ErrorKind::InvalidInput, format_args!("its stream has stopped"))
            );
        }
        if state.relay.is_some() || self.queue.memory == Memory::User {
            return Err(action.error(
                ErrorKind::Unsupported,
                format_args!("it is in this process's own memory"),
            ));
        }
        self.queue.export(index, action)
    }
}

impl State {
    /// Queues all the buffers.
    pub fn new(
        queue: &Queue,
        buffers: Vec<Buffer>,
        relay: Option<Relay>,
        known_changes: u64,
    ) -> Result<Self> {
        let queued = buffers.into_iter().map(Some).collect();
        let omits_last = queue.device.habits().omits_last_of_format;
        let mut state = Self { queued, relay, known_changes, omits_last, ..Self::default() };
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
        self.quiet_since = None;
        (self.has_ended, self.overdue) = (false, None);
        for buffer in idle {
            self.enqueue(queue, buffer);
        }
        match (self.refusal.take(), &self.relay) {
            (Some(error), _) => Err(error),
            (None, Some(relay)) => relay.prime(queue),
            (None, None) => Ok(()),
        }
    }

    fn enqueue(&mut self, queue: &Queue, mut buffer: Buffer) {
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

    pub fn source_has_changed(&self, queue: &Queue) -> bool {
        queue.source_changes() != self.known_changes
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

    /// The next filled buffer, if there is one.
    pub fn take(&mut self, queue: &Queue) -> Result<Option<Filled>> {
        if self.queued.is_empty() {
            return Err(queue.stopped());
        }
        self.recover(queue)?;
        // A decoder still has frames of the old format to give. A camera's would be mislabelled.
        if !queue.is_codec() && self.source_has_changed(queue) {
            return Err(source_changed(queue));
        }
        for _ in 0..=self.queued.len() {
            let Some((buffer, info)) = self.dequeue(queue)? else { return self.nothing(queue) };
            self.quiet_since = None;
            let flags = FrameFlags::from_bits_retain(info.flags);
            self.has_ended = flags.contains(FrameFlags::LAST);
            // An empty buffer only marks the end, or is one that a codec had no use for.
            if info.planes[0].bytes_used == 0
                && flags.intersects(FrameFlags::LAST | FrameFlags::ERROR)
            {
                self.enqueue(queue, buffer);
                if flags.contains(FrameFlags::LAST) {
                    return Err(self.ended(queue));
                }
                continue;
            }
            if let Err(error) = buffer.check_payload(&info, queue.dequeue_action()) {
                self.enqueue(queue, buffer);
                return Err(error);
            }
            return Ok(Some(Filled { buffer, info, dropped: self.count_dropped(info.sequence) }));
        }
        Ok(None)
    }

    fn dequeue(&mut self, queue: &Queue) -> Result<Option<(Buffer, BufferInfo)>> {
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
        if let Some(overdue) = &mut self.overdue {
            *overdue = overdue.checked_sub(1).ok_or_else(|| source_changed(queue))?;
        }
        let dequeued = if self.early.is_some() { Ok(self.early.take()) } else { queue.dequeue() };
        match dequeued {
            Ok(Some(info)) => Ok(Some((queue.claim(&mut self.queued, info.index)?, info))),
            Ok(None) => Ok(None),
            Err(error) if error.kind() != ErrorKind::EndOfStream => Err(queue.blame_signal(error)),
            Err(_) if self.reopen(queue)? => self.dequeue(queue),
            Err(_) => Err(self.ended(queue)),
        }
    }

    /// At a change of format the Raspberry Pi's decoder ends its queue while finished frames are
    /// still in it. The command to go on lets them out. Says whether there are any.
    fn reopen(&mut self, queue: &Queue) -> Result<bool> {
        queue.collect_events();
        if self.has_ended || self.overdue.is_some() || !self.source_has_changed(queue) {
            return Ok(false);
        }
        let waiting =
            self.queued.iter().flatten().filter(|buffer| queue.is_done(buffer.index)).count();
        if waiting != 0 {
            queue.device.undrain()?;
            self.overdue = Some(waiting);
        }
        Ok(waiting != 0)
    }

    /// What it means that the driver has no frame.
    fn nothing(&mut self, queue: &Queue) -> Result<Option<Filled>> {
        if self.with_driver() == 0 {
            self.quiet_since = None;
            return Err(queue.all_held(self.queued.len()));
        }
        if self.omits_last
            && self.source_has_changed(queue)
            && self.quiet_since.get_or_insert_with(Instant::now).elapsed() >= LAST_FRAME_GRACE
        {
            return Err(source_changed(queue));
        }
        Ok(None)
    }

    fn count_dropped(&mut self, sequence: u32) -> u32 {
        let last = self.sequence.unwrap_or(sequence);
        // uvcvideo completes frames on several processors, so one can overtake another.
        if last.wrapping_sub(sequence) as usize >= self.queued.len() || last == sequence {
            self.sequence = Some(sequence);
        }
        // Both fields of a frame have one number, and a long step backwards is a restart.
        match sequence.wrapping_sub(last) {
            gap if gap > i32::MAX as u32 => 0,
            gap => gap.saturating_sub(1),
        }
    }

    fn ended(&self, queue: &Queue) -> Error {
        queue.collect_events();
        if self.source_has_changed(queue) {
            return source_changed(queue);
        }
        queue.device.note_drained();
        queue.dequeue_action().bare(ErrorKind::EndOfStream)
    }
}

fn source_changed(queue: &Queue) -> Error {
    queue.dequeue_action().bare(ErrorKind::SourceChanged)
}
