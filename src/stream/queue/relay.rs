//! Copying frames to and from a driver whose buffers every opener shares.
//!
//! v4l2loopback has one set of pages for its writer and its readers, and can hand out any of them
//! at any time. Streams on that driver therefore have their own buffers, and a [`Relay`] copies
//! between those and the driver's pages.

use super::Queue;
use crate::error::Result;
use crate::stream::memory::mapping::{Mapping, Window};
use crate::sys::ioctl::BufferInfo;

impl Queue {
    /// Whether every opener shares the driver's pages. No reply shows this: old videobuf2 drivers,
    /// which do not share pages, report no buffer capabilities either.
    pub fn shares_pages(&self) -> bool {
        self.device.quirks().is_loopback
    }
}

#[derive(Debug)]
pub(in crate::stream) struct Relay {
    /// The planes of each of the driver's buffers.
    windows: Vec<Vec<Window>>,
    /// The index of the buffer to write next.
    next_index: usize,
}

impl Relay {
    /// Returns `None` for a driver that needs no relay.
    pub fn new(queue: &Queue) -> Result<Option<Self>> {
        if !queue.shares_pages() {
            return Ok(None);
        }
        let windows = (0..queue.count).map(|index| queue.map(index, Window::new));
        Ok(Some(Self { windows: windows.collect::<Result<_>>()?, next_index: 0 }))
    }

    /// Allocates the memory for one of the stream's own buffers.
    pub fn new_buffer(&self, queue: &Queue) -> Result<Vec<Mapping>> {
        queue.anonymous(self.windows[0].iter().map(Window::len))
    }

    /// Queues all of the driver's buffers for capture.
    pub fn prime(&self, queue: &Queue) -> Result<()> {
        (0..self.windows.len()).try_for_each(|index| queue.enqueue(&queue.describe(index)))
    }

    /// Copies a frame that the driver has delivered, and queues its buffer again at once.
    pub fn receive(&self, queue: &Queue, info: &BufferInfo, target: &mut [Mapping]) -> Result<()> {
        let Some(windows) = self.windows.get(info.index as usize) else {
            return Err(queue.never_queued(info.index));
        };
        for ((window, target), plane) in windows.iter().zip(target).zip(&info.planes) {
            let used = plane.bytes_used.min(target.len()) as usize;
            window.read(&mut target.bytes_mut()[..used]);
        }
        queue.enqueue(&queue.describe(info.index as usize))
    }

    /// Copies a frame into the driver's next buffer and queues that. The driver is done with a
    /// buffer as soon as it is queued, so there is nothing to dequeue.
    pub fn send(&mut self, queue: &Queue, info: &BufferInfo, source: &[Mapping]) -> Result<()> {
        for ((window, source), plane) in
            self.windows[self.next_index].iter().zip(source).zip(&info.planes)
        {
            window.write(&source.bytes()[..plane.bytes_used as usize]);
        }
        queue.enqueue(&BufferInfo { index: self.next_index as u32, ..*info })?;
        self.next_index = (self.next_index + 1) % self.windows.len();
        Ok(())
    }
}
