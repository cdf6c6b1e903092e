//! Receiving frames. start.rs has the ways to start.

use super::ending::next_frame;
use super::frame::Picture;
use super::newest::IN_HAND;
use super::pool::{Pool, State};
#[cfg(doc)]
use crate::device::Device;
use crate::device::{lock, Interrupt};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Direction, Format, Rect};
use crate::media::label_colors;
use crate::pixel::Layout;
use crate::stream::queue::returns::outwait;
use crate::stream::{pollable, Frame};
use std::sync::Arc;
use std::time::Duration;

/// A running capture queue. Dropping it stops the device and releases the buffers.
///
/// It borrows nothing, so it can live in one struct with its [`Device`]. Its descriptor polls
/// readable when [`try_dequeue`](Self::try_dequeue) has a frame.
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

    /// Has later frames' images and exports go by a layout that [you state](Layout::new), for a
    /// driver whose format cannot show the truth. [`format`](Self::format) stays the driver's.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BadLayout`] if it needs a memory plane or more bytes than the format has.
    pub fn set_layout(&mut self, mut layout: Layout) -> Result<()> {
        let format = self.format();
        for (index, needed) in (0..).map_while(|index| layout.needed(index)).enumerate() {
            let given = format.planes().get(index).map(|plane| plane.size_image() as usize);
            if given.is_none_or(|given| (1..needed).contains(&given)) {
                return Err(error!(
                    Action::new("set the layout"),
                    BadLayout,
                    "memory plane {index} needs {needed} bytes, and the format gives it {}",
                    given.unwrap_or(0)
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

    /// Waits for the next frame; if other threads hold and drop frames, take
    /// [`dequeue_or_wait`](Self::dequeue_or_wait).
    ///
    /// A frame costs three system calls, its return included, and no allocation or copy; only
    /// v4l2loopback's are copied. Empty buffers that the driver marks as failed are skipped, except
    /// from a stateless decoder, where each is a picture that failed.
    ///
    /// # Errors
    ///
    /// The stream goes on after [`ErrorKind::TimedOut`], after [`ErrorKind::AllBuffersHeld`],
    /// which comes at once, and after [`ErrorKind::MalformedReply`]. If the driver refused the
    /// buffer of a dropped frame, that error comes here once, and the buffer is offered again.
    ///
    /// It has ended with [`ErrorKind::EndOfStream`], [`ErrorKind::SourceChanged`],
    /// [`ErrorKind::NoSignal`], [`ErrorKind::StreamFailed`] or [`ErrorKind::Disconnected`].
    #[doc = references!("v4l/vidioc-qbuf")]
    #[doc(alias = "VIDIOC_DQBUF")]
    pub fn dequeue(&self, timeout: Duration) -> Result<Frame> {
        let queue = &self.pool.queue;
        let mut state = lock(&self.pool.state);
        state.recover(queue)?;
        let needs_no_wait =
            state.with_driver() == 0 || state.early.is_some() || queue.is_outdated();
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

    /// Whether the application holds so many frames that the driver may be unable to deliver another.
    pub(crate) fn may_lack_buffers(&self) -> bool {
        // A USB driver copies each frame, and so needs no buffers for its DMA engine to hold.
        let kept = if self.pool.queue.device.capabilities().is_usb() { 1 } else { IN_HAND };
        let state = lock(&self.pool.state);
        state.held() != 0 && state.with_driver() <= kept
    }

    /// The number of frames that have been dequeued, including those that `newest_frame` skipped.
    pub(crate) fn delivered(&self) -> u64 {
        lock(&self.pool.state).delivered
    }

    /// Makes later waits for a frame end at that interrupt.
    pub(crate) fn set_interrupt(&mut self, interrupt: Arc<Interrupt>) {
        self.interrupt = Some(interrupt);
    }

    /// Waits for the next frame, even while other threads hold every buffer; on one thread take
    /// [`dequeue`](Self::dequeue), which reports that at once.
    ///
    /// # Errors
    ///
    /// As for `dequeue`, with `TimedOut` in place of `AllBuffersHeld`.
    pub fn dequeue_or_wait(&self, timeout: Duration) -> Result<Frame> {
        let Pool { state, returns, .. } = &*self.pool;
        outwait(
            timeout,
            |left| self.dequeue(left),
            |left| returns.sleep_while(lock(state), left, State::all_held),
        )
    }

    /// The next frame if one is ready, without waiting.
    ///
    /// # Errors
    ///
    /// As for [`dequeue`](Self::dequeue), but never `TimedOut`.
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
    /// This clears [`ErrorKind::StreamFailed`] and [`ErrorKind::EndOfStream`]. After an input's
    /// [`ErrorKind::SourceChanged`], call [`Device::lock_to_source`] first: if that succeeds
    /// beside the stream, the size is as before.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::SourceChanged`] if the format is no longer the stream's, or if frames are held
    /// of a driver that starts only with every buffer; that takes a new stream. After any other error but [`ErrorKind::Busy`] the stream has stopped.
    #[doc = references!("v4l/vidioc-streamon")]
    pub fn restart(&self) -> Result<()> {
        let Pool { queue, state, returns } = &*self.pool;
        let mut state = lock(state);
        if state.queued.is_empty() {
            return Err(queue.stopped());
        }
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
        let restarted = queue.restart(
            &mut *state,
            |state| state.refill(queue),
            |state| *state = State::default(),
        );
        if restarted.is_ok() {
            *lock(&queue.known_changes) = changes;
        }
        returns.announce();
        restarted
    }

    /// Whether the device's format, and the colours that its pipeline delivers, are still this stream's.
    fn has_current_format(&self) -> Result<bool> {
        let queue = &self.pool.queue;
        let format = queue.device.believed_format(Direction::Capture)?;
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

    /// For a decoder that has forgotten its rectangle.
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
        self.halt()
    }

    fn halt(&self) -> Result<()> {
        // Emptying the table first means that no frame is queued after the stream has stopped.
        let old = std::mem::take(&mut *lock(&self.pool.state));
        if old.queued.is_empty() {
            return Ok(());
        }
        self.pool.queue.stop(|| drop(old))
    }
}

impl Drop for CaptureStream {
    fn drop(&mut self) {
        let _ = self.halt();
    }
}

pollable!(CaptureStream, pool.queue);
