//! The newest frame, for a reader that is slower than its camera.

use crate::error::Result;
use crate::format::{Direction, FrameRate};
use crate::stream::{CaptureStream, Frame, FrameFlags};
use nix::time::{clock_gettime, ClockId};
use std::time::{Duration, Instant};

/// A driver may keep this many buffers for its DMA engine, and return them only once it has others.
pub(super) const KEPT_BY_DRIVER: usize = 2;

impl CaptureStream {
    /// Returns a frame that is at most about two intervals old. It skips older frames, and waits
    /// for a new one if all the buffers had been filled. So with a timeout of zero it may never
    /// return a frame; [`Camera::try_newest_frame`](crate::Camera::try_newest_frame) suits that
    /// case.
    ///
    /// In contrast, [`dequeue`](Self::dequeue) returns every frame, so a reader that takes 500 ms
    /// for each of four buffers gets pictures that are 2 s old. [`Frame::dropped_before`] does not
    /// count the frames that are skipped here.
    ///
    /// # Errors
    ///
    /// The errors of [`dequeue`](Self::dequeue).
    pub fn newest_frame(&self, timeout: Duration) -> Result<Frame> {
        let start = Instant::now();
        let (mut limit, mut frame) = self.last_ready()?;
        loop {
            if let Some(frame) = frame.filter(|frame| limit.allows(frame)) {
                return Ok(frame);
            }
            frame = Some(self.dequeue(timeout.saturating_sub(start.elapsed()))?);
        }
    }

    /// The asynchronous form of [`newest_frame`](Self::newest_frame), which also waits while every
    /// buffer is held. It needs [the `tokio` feature](crate#features).
    ///
    /// # Errors
    ///
    /// The errors of [`dequeue_async`](Self::dequeue_async).
    #[cfg(feature = "tokio")]
    pub async fn newest_frame_async(&self) -> Result<Frame> {
        let (mut limit, mut frame) = self.last_ready()?;
        loop {
            if let Some(frame) = frame.filter(|frame| limit.allows(frame)) {
                return Ok(frame);
            }
            frame = Some(self.dequeue_async().await?);
        }
    }

    /// Dequeues every ready frame, and returns the last one unless the driver had run out of
    /// buffers.
    fn last_ready(&self) -> Result<(AgeLimit, Option<Frame>)> {
        let rate = self.pool.queue.device.frame_rate(Direction::Capture).ok().flatten();
        let mut interval = rate.and_then(FrameRate::interval);
        let mut last: Option<Frame> = None;
        let queued = self.buffer_count() - self.held();
        // v4l2loopback writes over its oldest frame, and so never runs out.
        let can_run_out = !self.pool.queue.shares_pages();
        for taken in 1..=queued {
            let Some(frame) = self.try_dequeue()? else { break };
            if let Some(last) = last {
                let between = frame.timestamp().saturating_sub(last.timestamp());
                interval = interval
                    .or(between.checked_div(frame.sequence().wrapping_sub(last.sequence())));
            }
            let ran_out = can_run_out && taken == queued;
            last = if ran_out { None } else { Some(frame) };
        }
        let now = clock_gettime(ClockId::CLOCK_MONOTONIC).ok().map(Duration::from);
        let oldest =
            now.zip(interval).map(|(now, interval)| now.saturating_sub(interval.saturating_mul(2)));
        Ok((AgeLimit { oldest, skipped: 0 }, last))
    }
}

struct AgeLimit {
    /// The earliest timestamp of a fresh frame, if that is known.
    oldest: Option<Duration>,
    skipped: usize,
}

impl AgeLimit {
    /// Whether a frame is recent enough. Only a few frames are skipped, in case the driver's clock
    /// is wrong.
    fn allows(&mut self, frame: &Frame) -> bool {
        let is_old = frame.flags().contains(FrameFlags::TIMESTAMP_MONOTONIC)
            && self.oldest.is_some_and(|oldest| frame.timestamp() < oldest);
        self.skipped += usize::from(is_old);
        !is_old || self.skipped > KEPT_BY_DRIVER + 1
    }
}
