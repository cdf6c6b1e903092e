//! Receiving frames. The constructors are in start.rs.

use super::ending::next_frame;
use super::frame::Picture;
use super::newest::KEPT_BY_DRIVER;
use super::pool::Pool;
#[cfg(doc)]
use crate::device::Device;
use crate::device::{lock, Interrupt};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Direction, Format, Rect};
use crate::media::label_colors;
use crate::pixel::Layout;
use crate::stream::{pollable, Frame};
use std::sync::Arc;
use std::time::Duration;

/// A running capture queue. Dropping it stops the device and releases the buffers.
///
/// The stream borrows nothing, so it can be stored in the same struct as its [`Device`]. Its
/// descriptor polls readable when [`try_dequeue`](Self::try_dequeue) has a frame.
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{CaptureStream, Component, Device};
///
/// let device = Device::open("/dev/video0")?;
/// let stream = CaptureStream::start(&device, 4)?;
/// let frame = stream.dequeue(Duration::from_secs(2))?;
/// println!("{:?}", frame.image()?.sample(Component::Y, 0, 0));
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Debug)]
pub struct CaptureStream {
    pub(in crate::stream) pool: Arc<Pool>,
    pub(in crate::stream) picture: Arc<Picture>,
    pub(super) interrupt: Option<Arc<Interrupt>>,
}

impl CaptureStream {
    /// The [format of the frames](Frame::format).
    pub fn format(&self) -> Format {
        self.picture.format
    }

    /// Overrides the [layout](Layout::new) of later frames' images and exports, for a driver that
    /// reports its plane layout wrongly. [`format`](Self::format) still returns the driver's
    /// format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BadLayout`] if the layout needs more memory planes or more bytes than the
    /// format has.
    pub fn set_layout(&mut self, mut layout: Layout) -> Result<()> {
        const ACTION: Action = Action::new("set the layout");
        let format = self.format();
        for (index, needed) in (0..).map_while(|index| layout.needed(index)).enumerate() {
            let Some(plane) = format.planes().get(index) else {
                return Err(error!(ACTION, BadLayout, "the format has no memory plane {index}"));
            };
            let size = plane.size_image() as usize;
            if (1..needed).contains(&size) {
                return Err(error!(
                    ACTION,
                    BadLayout,
                    "memory plane {index} needs {needed} bytes, but its size_image is {size}"
                ));
            }
        }
        layout.is_sequential = format.field().is_sequential();
        let visible = Rect::visible(Some(self.picture.visible), layout.size());
        self.picture =
            Arc::new(Picture { format, layout: Ok(layout), visible, caching: self.caching() });
        Ok(())
    }

    /// How many buffers the stream has.
    pub fn buffer_count(&self) -> usize {
        lock(&self.pool.state).queued.len()
    }

    /// Waits for the next frame. If other threads hold and drop frames, use
    /// [`dequeue_or_wait`](Self::dequeue_or_wait).
    ///
    /// A frame costs three system calls (a poll, `VIDIOC_DQBUF` and `VIDIOC_QBUF`) and no
    /// allocation. Frames are not copied, except on v4l2loopback. Empty buffers that have
    /// `V4L2_BUF_FLAG_ERROR` are skipped, except on a stateless decoder, where each stands for a
    /// picture that failed to decode.
    ///
    /// # Errors
    ///
    /// The stream continues after [`ErrorKind::TimedOut`], after [`ErrorKind::AllBuffersHeld`],
    /// which is returned without waiting, and after [`ErrorKind::MalformedReply`]. If the driver
    /// refused the buffer of a dropped frame, that error is returned here once, and the buffer is
    /// queued again later.
    ///
    /// The stream has ended after [`ErrorKind::EndOfStream`], [`ErrorKind::SourceChanged`],
    /// [`ErrorKind::NoSignal`], [`ErrorKind::StreamFailed`] or [`ErrorKind::Disconnected`].
    #[doc = references!("v4l/vidioc-qbuf")]
    #[doc(alias = "VIDIOC_DQBUF")]
    pub fn dequeue(&self, timeout: Duration) -> Result<Frame> {
        let queue = &self.pool.queue;
        let mut state = lock(&self.pool.state);
        state.recover(queue)?;
        let needs_no_wait =
            state.queued_count() == 0 || state.early.is_some() || queue.is_outdated();
        drop(state);
        if needs_no_wait {
            if let Some(frame) = self.try_dequeue()? {
                return Ok(frame);
            }
        }
        queue.wait_unless(self.interrupt.as_deref(), timeout, || self.take()).map_err(|error| {
            match error.kind() {
                ErrorKind::TimedOut => self.mention_held_frames(error),
                _ => error,
            }
        })
    }

    /// Adds a likely cause to a timeout. Many drivers deliver a frame only when they have another
    /// buffer to continue with.
    pub(crate) fn mention_held_frames(&self, error: Error) -> Error {
        match (self.held(), self.buffer_count()) {
            (0, _) => error,
            (held, count) => {
                error.and(format_args!("the application holds {held} of {count} buffers"))
            }
        }
    }

    /// Whether the application holds so many frames that the driver may be unable to deliver
    /// another.
    pub(crate) fn may_lack_buffers(&self) -> bool {
        // A USB driver copies each frame, and so needs no buffers for its DMA engine to hold.
        let kept = if self.pool.queue.device.capabilities().is_usb() { 1 } else { KEPT_BY_DRIVER };
        let state = lock(&self.pool.state);
        state.held() != 0 && state.queued_count() <= kept
    }

    /// The number of frames that have been dequeued, including those that `newest_frame` skipped.
    pub(crate) fn delivered(&self) -> u64 {
        lock(&self.pool.state).delivered
    }

    /// Lets `interrupt` end later waits for a frame.
    pub(crate) fn set_interrupt(&mut self, interrupt: Arc<Interrupt>) {
        self.interrupt = Some(interrupt);
    }

    /// Waits for the next frame, even while other threads hold every buffer. On a single thread,
    /// use [`dequeue`](Self::dequeue), which reports that condition at once.
    ///
    /// # Errors
    ///
    /// The errors of [`dequeue`](Self::dequeue), with `TimedOut` in place of `AllBuffersHeld`.
    pub fn dequeue_or_wait(&self, timeout: Duration) -> Result<Frame> {
        self.pool.retry_while_held(timeout, |left| self.dequeue(left))
    }

    /// Returns the next frame if one is ready, without waiting.
    ///
    /// # Errors
    ///
    /// The errors of [`dequeue`](Self::dequeue), except `TimedOut`.
    #[doc = references!("v4l/vidioc-qbuf")]
    pub fn try_dequeue(&self) -> Result<Option<Frame>> {
        self.pool.queue.collect_events();
        self.take()
    }

    fn take(&self) -> Result<Option<Frame>> {
        let filled = next_frame(&mut lock(&self.pool.state), &self.pool.queue)?;
        Ok(filled
            .map(|filled| Frame::new(Arc::clone(&self.pool), Arc::clone(&self.picture), filled)))
    }

    /// Stops the device and starts it again with the same buffers. Frames not yet dequeued are
    /// discarded, and those that are held stay valid.
    ///
    /// This clears [`ErrorKind::StreamFailed`] and [`ErrorKind::EndOfStream`]. After
    /// [`ErrorKind::SourceChanged`] on a video input, call [`Device::lock_to_source`] first. If
    /// that succeeds while the stream exists, the size has not changed.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::SourceChanged`] if the device's format is no longer the stream's, or if frames
    /// are held and the driver starts only with every buffer queued. A new stream is then needed.
    /// [`ErrorKind::Busy`] if another process keeps the node locked, in which case the stream
    /// continues.
    ///
    /// [`ErrorKind::StreamFailed`] if an earlier restart has failed, and [the errors of every
    /// call](Device#errors-of-every-call). If stopping, queueing or starting fails, the stream has
    /// stopped.
    #[doc = references!("v4l/vidioc-streamon")]
    pub fn restart(&self) -> Result<()> {
        let queue = &self.pool.queue;
        let mut state = self.pool.lock_running()?;
        queue.collect_events();
        let changes = queue.source_changes();
        let is_stale = queue.is_codec() && queue.is_outdated();
        let refusal = |cause| {
            let action = Action::on("restart", Direction::Capture, "stream");
            Err(error!(action, SourceChanged, "{cause}; start a new stream"))
        };
        if is_stale || !self.has_current_format()? {
            return refusal("the format has changed");
        }
        if queue.device.drain_state().needs_every_buffer() && state.held() != 0 {
            return refusal("this driver starts only with every buffer, and frames are held");
        }
        self.pool.restart(&mut state, |state| state.refill(queue))?;
        *lock(&queue.known_changes) = changes;
        Ok(())
    }

    /// Whether the device's format, and the colours that its pipeline delivers, are still this
    /// stream's.
    fn has_current_format(&self) -> Result<bool> {
        let queue = &self.pool.queue;
        let format = queue.device.known_format(Direction::Capture)?;
        Ok(format == queue.format && label_colors(&queue.device, format) == self.picture.format)
    }

    /// How many frames the application has.
    pub(crate) fn held(&self) -> usize {
        lock(&self.pool.state).held()
    }

    /// Whether a decoder has announced a format that this stream does not have.
    pub(crate) fn is_outdated(&self) -> bool {
        self.pool.queue.is_outdated()
    }

    /// Overrides the visible rectangle, for a decoder that no longer reports it.
    pub(crate) fn set_visible(&mut self, visible: Rect) {
        Arc::make_mut(&mut self.picture).visible = visible;
    }

    /// Stops the device and releases the buffers, so that the format can be set again. Frames
    /// still held stay readable. Dropping the stream does the same, and ignores errors.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Disconnected`]; or [`ErrorKind::Busy`] from a driver that cannot release
    /// buffers while frames are held, in which case dropping the last frame releases them.
    #[doc = references!("v4l/vidioc-streamon")]
    #[doc(alias = "VIDIOC_STREAMOFF")]
    pub fn stop(self) -> Result<()> {
        self.pool.stop()
    }
}

impl Drop for CaptureStream {
    fn drop(&mut self) {
        let _ = self.pool.stop();
    }
}

pollable!(CaptureStream, pool.queue);
