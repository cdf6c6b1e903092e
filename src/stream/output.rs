//! Sending frames from buffers that the driver allocates.

use super::mapping::Mapping;
use super::queue::Queue;
use super::{lock, pollable, OutputFrame};
use crate::sys::ioctl::Memory;
#[cfg(doc)]
use crate::ErrorKind;
use crate::{Device, Direction, Error, Format};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

/// A running output queue. Dropping it stops the device at once and releases the buffers.
///
/// It borrows nothing. When [`try_acquire`](Self::try_acquire) has no buffer, the descriptor
/// polls writable as soon as it has.
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{Component, Device, OutputStream};
///
/// let device = Device::open("/dev/video1")?;
/// let stream = OutputStream::start(&device, 4)?;
/// let mut frame = stream.acquire(Duration::from_secs(2))?;
/// frame.image_mut()?.set_sample(Component::Y, 0, 0, 235)?;
/// frame.queue()?;
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Debug)]
pub struct OutputStream {
    shared: Arc<Shared>,
}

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
    failed: u64,
}

impl State {
    fn is_idle(&self) -> bool {
        self.queued.iter().all(Option::is_none)
    }

    /// Moves one buffer that the driver has finished with to the free list, if there is one.
    fn reclaim(&mut self, queue: &Queue) -> Result<bool, Error> {
        let Some((buffer, failed)) = queue.reclaim(&mut self.queued)? else { return Ok(false) };
        self.failed += u64::from(failed);
        self.free.push(buffer);
        Ok(true)
    }
}

impl OutputStream {
    /// Allocates and maps `buffers` buffers for the current format, and starts the device.
    ///
    /// # Errors
    ///
    /// As for [`CaptureStream::start`](super::CaptureStream::start).
    pub fn start(device: &Device, buffers: u32) -> Result<Self, Error> {
        let (queue, free) =
            Queue::start(device, Direction::Output, Memory::Mmap, buffers, |queue, action| {
                let buffer = |index: usize| -> Result<Buffer, Error> {
                    Ok(Buffer { index, mappings: queue.map(index, action)? })
                };
                (0..queue.count).rev().map(buffer).collect::<Result<Vec<Buffer>, Error>>()
            })?;
        let state: State = State { queued: free.iter().map(|_| None).collect(), free, failed: 0 };
        Ok(Self { shared: Arc::new(Shared { queue, state: Mutex::new(state) }) })
    }

    /// The format of the frames.
    pub fn format(&self) -> Format {
        self.shared.queue.format
    }

    /// How many buffers the stream has.
    pub fn buffer_count(&self) -> usize {
        self.shared.queue.count
    }

    /// How many frames the driver has so far given back marked as failed.
    pub fn failed_frames(&self) -> u64 {
        lock(&self.shared.state).failed
    }

    /// Waits for a buffer to fill. It still holds whatever was last written to it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`], [`ErrorKind::AllBuffersHeld`], [`ErrorKind::StreamFailed`],
    /// [`ErrorKind::Disconnected`] or [`ErrorKind::MalformedReply`].
    pub fn acquire(&self, timeout: Duration) -> Result<OutputFrame, Error> {
        match self.take(false)? {
            Some(frame) => Ok(frame),
            None => self.shared.queue.wait(timeout, || self.try_acquire()),
        }
    }

    /// A buffer to fill if one is free, without waiting.
    ///
    /// # Errors
    ///
    /// As for [`acquire`](Self::acquire), but never `TimedOut`.
    pub fn try_acquire(&self) -> Result<Option<OutputFrame>, Error> {
        self.take(true)
    }

    /// Waits until the driver has finished with every queued frame. A display may keep its last
    /// frame until it has another, and then this times out.
    ///
    /// # Errors
    ///
    /// As for [`acquire`](Self::acquire), but never `AllBuffersHeld`.
    pub fn flush(&self, timeout: Duration) -> Result<(), Error> {
        let attempt = || -> Result<Option<()>, Error> {
            let mut state: MutexGuard<'_, State> = lock(&self.shared.state);
            while !state.is_idle() && state.reclaim(&self.shared.queue)? {}
            Ok(state.is_idle().then_some(()))
        };
        attempt()?.map_or_else(|| self.shared.queue.wait(timeout, attempt), Ok)
    }

    /// Stops the device and releases the buffers. Frames not yet shown are discarded.
    ///
    /// # Errors
    ///
    /// As for [`CaptureStream::stop`](super::CaptureStream::stop).
    pub fn stop(self) -> Result<(), Error> {
        self.halt()
    }

    fn halt(&self) -> Result<(), Error> {
        let old: State = std::mem::take(&mut lock(&self.shared.state));
        if old.queued.is_empty() {
            return Ok(());
        }
        self.shared.queue.stop(|| drop(old))
    }

    fn take(&self, ask_driver: bool) -> Result<Option<OutputFrame>, Error> {
        let Shared { queue, state } = &*self.shared;
        let mut state: MutexGuard<'_, State> = lock(state);
        if state.free.is_empty() && state.is_idle() {
            return Err(queue.all_held(queue.count));
        }
        if state.free.is_empty() && ask_driver {
            state.reclaim(queue)?;
        }
        let Some(buffer) = state.free.pop() else { return Ok(None) };
        Ok(Some(OutputFrame::new(Arc::clone(&self.shared), buffer)))
    }
}

impl Drop for OutputStream {
    fn drop(&mut self) {
        let _ = self.halt();
    }
}

pollable!(OutputStream, shared.queue);
