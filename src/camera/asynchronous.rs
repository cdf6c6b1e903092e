//! Awaits a camera's frames under tokio.

use super::frames::{NEXT, SLICE};
use super::state::Event;
use super::Camera;
use crate::error::{ErrorKind, Result};
use crate::stream::{CaptureStream, Frame};
use crate::sys::reactor::ready;
use nix::poll::PollFlags;
use std::future::{pending, poll_fn, Future};
use std::os::fd::AsFd;
use std::pin::pin;
use std::task::Poll;
use std::time::{Duration, Instant};
use tokio::time::timeout;

/// How often an attempt on another thread is checked for completion.
const ATTEMPT_POLL: Duration = Duration::from_millis(10);

/// # Awaiting frames
///
/// These need [the `tokio` feature](crate#features). They have no timeout. They wait for a missing
/// camera or signal, and while every buffer is held they wait until a frame is dropped. The camera is
/// set up on another thread, so other tasks keep running. Cancelling one of them loses no frame, and a
/// set-up that has begun continues.
impl Camera {
    /// The asynchronous form of [`next_frame`](Self::next_frame).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Interrupted`] after an [interrupt](Self::interrupter), [`ErrorKind::NoMatch`] if
    /// the camera no longer has an acceptable format, and [`ErrorKind::MalformedReply`]. After any other
    /// failure to set the camera up, it tries again. [`ErrorKind::Refused`] or [`ErrorKind::Os`] if a
    /// running stream fails to deliver a frame. It never returns [`ErrorKind::AllBuffersHeld`].
    pub async fn next_frame_async(&mut self) -> Result<Frame> {
        self.frame_async(async |stream: &CaptureStream| stream.dequeue_async().await).await
    }

    /// The asynchronous form of [`newest_frame`](Self::newest_frame).
    ///
    /// # Errors
    ///
    /// The errors of [`next_frame_async`](Self::next_frame_async).
    pub async fn newest_frame_async(&mut self) -> Result<Frame> {
        self.frame_async(async |stream: &CaptureStream| stream.newest_frame_async().await).await
    }

    async fn frame_async(
        &mut self,
        take: impl AsyncFn(&CaptureStream) -> Result<Frame>,
    ) -> Result<Frame> {
        loop {
            self.interrupt.check(NEXT)?;
            self.report(Event::Resume);
            self.attempt_in_background();
            match self.machine.take_new_obstacle() {
                Some(error) if is_permanent(error.kind()) => return Err(error.clone()),
                _ => {}
            }
            if let Some(stream) = self.running_stream() {
                let start = Instant::now();
                let taken = self.unless_interrupted(SLICE, take(stream)).await;
                let frame = self.observe(taken.transpose(), start)?;
                if let Some(frame) = frame.and_then(|frame| self.keep_if_complete(frame)) {
                    return Ok(frame);
                }
            } else if self.background.is_pending() {
                self.unless_interrupted(ATTEMPT_POLL, pending::<()>()).await;
            } else {
                self.unless_interrupted(self.time_to_attempt(), self.nodes_change()).await;
            }
        }
    }

    /// Returns `None` if the time is up or an interrupt may be pending.
    async fn unless_interrupted<T>(
        &self,
        limit: Duration,
        work: impl Future<Output = T>,
    ) -> Option<T> {
        let mut work = pin!(work);
        let mut wakeup = pin!(readable(Some(&*self.interrupt)));
        let either = poll_fn(|context| match work.as_mut().poll(context) {
            Poll::Ready(value) => Poll::Ready(Some(value)),
            Poll::Pending => wakeup.as_mut().poll(context).map(|()| {
                self.interrupt.clear_wakeup();
                None
            }),
        });
        timeout(limit, either).await.ok().flatten()
    }

    async fn nodes_change(&self) {
        readable(self.monitor.as_ref()).await;
    }
}

/// Never completes if there is no descriptor or it cannot be watched. The caller has a timeout.
async fn readable(source: Option<&impl AsFd>) {
    match source {
        Some(source) if ready(source.as_fd(), PollFlags::POLLIN).await.is_ok() => {}
        _ => pending().await,
    }
}

/// Whether waiting cannot cure a failure to set the camera up.
fn is_permanent(kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::NoMatch | ErrorKind::MalformedReply)
}
