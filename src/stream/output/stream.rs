//! Sending frames from buffers that the driver allocates.

use super::pool::{Pool, State};
use crate::device::{lock, Device};
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::{Action, Result};
use crate::format::{Direction, Format};
use crate::stream::pool::PoolState;
use crate::stream::queue::Queue;
use crate::stream::{check_requests, pollable, OutputFrame};
use crate::sys::ioctl::Memory;
use std::sync::Arc;
use std::time::Duration;

/// A running output queue. Dropping it stops the device at once and releases the buffers.
///
/// The stream borrows nothing. After [`try_acquire`](Self::try_acquire) has returned `None`, the
/// descriptor polls writable as soon as a buffer is available.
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
    pub(in crate::stream) pool: Arc<Pool>,
}

impl OutputStream {
    /// Allocates and maps `buffers` buffers for the current format, and starts the device.
    ///
    /// # Errors
    ///
    /// The errors of [`CaptureStream::start`](crate::stream::CaptureStream::start), and
    /// [`ErrorKind::Unsupported`] for a stateless decoder.
    #[doc = references!("v4l/vidioc-reqbufs", "v4l/vidioc-streamon")]
    pub fn start(device: &Device, buffers: u32) -> Result<Self> {
        Self::start_with(Queue::open(device, Direction::Output, Memory::Mmap, buffers)?, State::new)
    }

    /// Like [`start`](Self::start), but for buffers that are sent in a [`Request`](crate::Request).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver does not support requests, and the errors of
    /// [`CaptureStream::start`](crate::stream::CaptureStream::start).
    pub fn start_for_requests(device: &Device, buffers: u32) -> Result<Self> {
        check_requests(device, Action::on("start", Direction::Output, "stream"))?;
        let mut queue = Queue::open(device, Direction::Output, Memory::Mmap, buffers)?;
        queue.uses_requests = true;
        Self::start_with(queue, State::new)
    }

    /// Like [`start`](Self::start), and queues a first packet before `VIDIOC_STREAMON`.
    pub(crate) fn start_with_packet(
        device: &Device,
        buffers: u32,
        packet: &[u8],
        timestamp: Duration,
    ) -> Result<Self> {
        Self::start_with(Queue::open(device, Direction::Output, Memory::Mmap, buffers)?, |queue| {
            let mut state = State::new(queue)?;
            state.send_payload(queue, packet, timestamp)?;
            Ok(state)
        })
    }

    fn start_with(mut queue: Queue, prepare: impl FnOnce(&Queue) -> Result<State>) -> Result<Self> {
        let state = queue.start(&[], prepare)?;
        Ok(Self { pool: Pool::new(queue, state) })
    }

    /// The format of the frames.
    pub fn format(&self) -> Format {
        self.pool.queue.format
    }

    /// How many buffers the stream has.
    pub fn buffer_count(&self) -> usize {
        self.pool.queue.count
    }

    /// The number of frames that the driver has so far returned with `V4L2_BUF_FLAG_ERROR`.
    pub fn failed_frames(&self) -> u64 {
        lock(&self.pool.state).failed
    }

    /// Waits for a buffer to fill. If other threads hold frames, use
    /// [`acquire_or_wait`](Self::acquire_or_wait).
    ///
    /// The buffer still holds whatever was last written to it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`], [`ErrorKind::AllBuffersHeld`], [`ErrorKind::StreamFailed`],
    /// [`ErrorKind::Disconnected`] or [`ErrorKind::MalformedReply`].
    #[doc = references!("v4l/vidioc-qbuf")]
    pub fn acquire(&self, timeout: Duration) -> Result<OutputFrame> {
        match self.take_free()? {
            Some(frame) => Ok(frame),
            None => self.pool.queue.wait(timeout, || self.try_acquire()),
        }
    }

    /// Waits for a buffer to fill, even while other threads hold every buffer. On a single thread,
    /// use [`acquire`](Self::acquire), which reports that condition at once.
    ///
    /// # Errors
    ///
    /// The errors of [`acquire`](Self::acquire), with `TimedOut` in place of `AllBuffersHeld`.
    pub fn acquire_or_wait(&self, timeout: Duration) -> Result<OutputFrame> {
        self.pool.retry_while_held(timeout, |left| self.acquire(left))
    }

    /// Returns a buffer to fill if one is free, without waiting.
    ///
    /// # Errors
    ///
    /// The errors of [`acquire`](Self::acquire), except `TimedOut`.
    #[doc = references!("v4l/vidioc-qbuf")]
    pub fn try_acquire(&self) -> Result<Option<OutputFrame>> {
        self.take(true)
    }

    /// Waits until the driver has finished with every queued frame. A display may keep its last
    /// frame until it has another, and then this times out.
    ///
    /// # Errors
    ///
    /// The errors of [`acquire`](Self::acquire), except `AllBuffersHeld`.
    #[doc = references!("v4l/vidioc-qbuf")]
    pub fn flush(&self, timeout: Duration) -> Result<()> {
        let attempt = || Ok(self.is_idle()?.then_some(()));
        match attempt()? {
            Some(()) => Ok(()),
            None => self.pool.queue.wait(timeout, attempt),
        }
    }

    /// The sequence number and timestamp of the most recently dequeued buffer.
    pub(crate) fn last_finished(&self) -> Option<(u32, Duration)> {
        lock(&self.pool.state).last_finished
    }

    /// Dequeues one buffer that the driver has finished with, and returns its timestamp.
    pub(crate) fn reclaim(&self) -> Result<Option<Duration>> {
        let mut state = lock(&self.pool.state);
        if state.is_idle() || !state.reclaim(&self.pool.queue)? {
            return Ok(None);
        }
        Ok(state.last_finished.map(|(_, timestamp)| timestamp))
    }

    /// Dequeues every finished buffer, and returns whether the driver then has none.
    pub(crate) fn is_idle(&self) -> Result<bool> {
        while self.reclaim()?.is_some() {}
        Ok(self.queued() == 0)
    }

    /// How many buffers the driver has.
    pub(crate) fn queued(&self) -> usize {
        lock(&self.pool.state).queued.iter().flatten().count()
    }

    /// How many buffers the application is filling.
    pub(crate) fn held(&self) -> usize {
        let state = lock(&self.pool.state);
        state.queued.iter().filter(|slot| slot.is_none()).count() - state.free.len()
    }

    /// Returns a buffer that is already free, without asking the driver for one.
    pub(crate) fn take_free(&self) -> Result<Option<OutputFrame>> {
        self.take(false)
    }

    /// Discards the queued frames and starts again with the same buffers, for example to seek.
    /// Frames that are being filled stay valid.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::StreamFailed`] if an earlier restart has failed, and [the errors of every
    /// call](Device#errors-of-every-call), after which the stream has stopped. [`ErrorKind::Busy`]
    /// if another process keeps the node locked, in which case the stream continues.
    #[doc = references!("v4l/vidioc-streamon")]
    pub fn restart(&self) -> Result<()> {
        let mut state = self.pool.lock_running()?;
        self.pool.restart(&mut state, |state| {
            state.reclaim_all();
            Ok(())
        })
    }

    /// Stops the device and releases the buffers. Frames not yet shown are discarded.
    ///
    /// # Errors
    ///
    /// The errors of [`CaptureStream::stop`](crate::stream::CaptureStream::stop).
    #[doc = references!("v4l/vidioc-streamon")]
    pub fn stop(self) -> Result<()> {
        self.pool.stop()
    }

    fn take(&self, ask_driver: bool) -> Result<Option<OutputFrame>> {
        let queue = &self.pool.queue;
        let mut state = self.pool.lock_running()?;
        if state.all_held() {
            return Err(queue.all_held(queue.count));
        }
        if state.free.is_empty() && ask_driver {
            state.reclaim(queue)?;
        }
        let Some(buffer) = state.free.pop() else { return Ok(None) };
        Ok(Some(OutputFrame::new(Arc::clone(&self.pool), buffer)))
    }
}

impl Drop for OutputStream {
    fn drop(&mut self) {
        let _ = self.pool.stop();
    }
}

pollable!(OutputStream, pool.queue);
