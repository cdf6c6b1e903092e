//! The buffers that an output stream shares with its frames.

use super::mapping::Mapping;
use super::queue::Queue;
use crate::error::Result;
use std::sync::Mutex;

#[derive(Debug)]
pub(super) struct Shared {
    pub queue: Queue,
    pub state: Mutex<State>,
}

/// Whoever has this value has the buffer: see mapping.rs.
#[derive(Debug, Default)]
pub(super) struct Buffer {
    pub index: usize,
    pub mappings: Vec<Mapping<true>>,
}

#[derive(Debug, Default)]
pub(super) struct State {
    /// The buffers that the driver has, by index. Empty once the stream has stopped.
    pub queued: Vec<Option<Buffer>>,
    pub free: Vec<Buffer>,
    pub failed: u64,
}

impl State {
    pub fn is_idle(&self) -> bool {
        self.queued.iter().all(Option::is_none)
    }

    /// Moves one buffer that the driver has finished with to the free list, if there is one.
    pub fn reclaim(&mut self, queue: &Queue) -> Result<bool> {
        let Some((buffer, failed)) = queue.reclaim(&mut self.queued)? else { return Ok(false) };
        self.failed += u64::from(failed);
        self.free.push(buffer);
        Ok(true)
    }
}
