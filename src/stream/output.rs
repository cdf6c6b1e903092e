//! Sending frames from buffers that the driver allocates.

use super::output_pool::{Buffer, Shared, State};
use super::queue::Queue;
use super::{lock, pollable, OutputFrame};
use crate::device::Device;
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::Result;
use crate::format::{Direction, Format};
use crate::sys::ioctl::Memory;
use std::sync::{Arc, Mutex};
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

impl OutputStream {
    /// Allocates and maps `buffers` buffers for the current format, and starts the device.
    ///
    /// # Errors
    ///
    /// As for [`CaptureStream::start`](super::CaptureStream::start).
    #[doc = references!("v4l/vidioc-reqbufs", "v4l/vidioc-streamon")]
    pub fn start(device: &Device, buffers: u32) -> Result<Self> {
        let (queue, free) =
            Queue::start(device, Direction::Output, Memory::Mmap, buffers, |queue, action| {
                let buffer = |index: usize| -> Result<Buffer> {
                    Ok(Buffer { index, mappings: queue.map(index, action)? })
                };
                (0..queue.count).rev().map(buffer).collect::<Result<Vec<Buffer>>>()
            })?;
        let state = State { queued: free.iter().map(|_| None).collect(), free, failed: 0 };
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
    #[doc = references!("v4l/vidioc-qbuf")]
    pub fn acquire(&self, timeout: Duration) -> Result<OutputFrame> {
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
    #[doc = references!("v4l/vidioc-qbuf")]
    pub fn try_acquire(&self) -> Result<Option<OutputFrame>> {
        self.take(true)
    }

    /// Waits until the driver has finished with every queued frame. A display may keep its last
    /// frame until it has another, and then this times out.
    ///
    /// # Errors
    ///
    /// As for [`acquire`](Self::acquire), but never `AllBuffersHeld`.
    #[doc = references!("v4l/vidioc-qbuf")]
    pub fn flush(&self, timeout: Duration) -> Result<()> {
        let attempt = || -> Result<Option<()>> {
            let mut state = lock(&self.shared.state);
            while !state.is_idle() && state.reclaim(&self.shared.queue)? {}
            Ok(state.is_idle().then_some(()))
        };
        match attempt()? {
            Some(()) => Ok(()),
            None => self.shared.queue.wait(timeout, attempt),
        }
    }

    /// Stops the device and releases the buffers. Frames not yet shown are discarded.
    ///
    /// # Errors
    ///
    /// As for [`CaptureStream::stop`](super::CaptureStream::stop).
    #[doc = references!("v4l/vidioc-streamon")]
    pub fn stop(self) -> Result<()> {
        self.halt()
    }

    fn halt(&self) -> Result<()> {
        let old = std::mem::take(&mut *lock(&self.shared.state));
        if old.queued.is_empty() {
            return Ok(());
        }
        self.shared.queue.stop(|| drop(old))
    }

    fn take(&self, ask_driver: bool) -> Result<Option<OutputFrame>> {
        let Shared { queue, state } = &*self.shared;
        let mut state = lock(state);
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
