//! The calls that return a camera's frames without `async`.

use super::state::Event;
use super::Camera;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::Size;
use crate::stream::{CaptureStream, Frame};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

pub(super) const NEXT: Action = Action::new("get the camera's next frame");
/// How often a long wait for a frame checks the signal, and whether the stream has stalled.
pub(super) const SLICE: Duration = Duration::from_millis(500);

/// # Frames
///
/// Each of these calls starts a [paused](Self::pause) camera, and recovers from a change of signal, a
/// stall or a replug. Setting the camera up takes up to a few seconds. In the calls that have a
/// timeout, neither that timeout nor an [interrupt](Self::interrupter) can cut the set-up short.
impl Camera {
    /// Waits for the next complete frame. Corrupt and short frames are
    /// [counted](Self::skipped_frames) and skipped.
    ///
    /// The format can change with an input's signal, so each frame has its own
    /// [format](Frame::format). You can hold up to three frames. On a driver that keeps buffers to
    /// itself, holding fewer can already stop the frames until you drop one.
    ///
    /// # Errors
    ///
    /// The camera remains usable after every error, and a later call tries again.
    ///
    /// - When the time is up: [`ErrorKind::Disconnected`] if the camera is missing,
    ///   [`ErrorKind::NoSignal`] if its signal is, the error of the last attempt to set it up, such as
    ///   [`ErrorKind::Busy`], or else [`ErrorKind::TimedOut`].
    /// - At once: [`ErrorKind::Interrupted`] and [`ErrorKind::AllBuffersHeld`]. Also
    ///   [`ErrorKind::MalformedReply`], [`ErrorKind::Refused`] or [`ErrorKind::Os`] if the driver fails
    ///   to deliver a frame. If it keeps failing, that counts as a stall.
    pub fn next_frame(&mut self, timeout: Duration) -> Result<Frame> {
        self.wait_for(timeout, CaptureStream::dequeue, complete)
    }

    /// Like [`next_frame`](Self::next_frame), but skips old frames as [`CaptureStream::newest_frame`]
    /// does.
    ///
    /// If all the frames are old, it waits for a new one. So with a timeout of zero it may never return
    /// a frame. In a render loop, use [`try_newest_frame`](Self::try_newest_frame).
    ///
    /// # Errors
    ///
    /// The errors of [`next_frame`](Self::next_frame).
    pub fn newest_frame(&mut self, timeout: Duration) -> Result<Frame> {
        self.wait_for(timeout, CaptureStream::newest_frame, complete)
    }

    /// Waits for the next frame that decodes, converts it like [`Frame::to_rgb_into`], and returns the
    /// size of the picture. Other frames are [counted](Self::skipped_frames) and skipped.
    ///
    /// It also accepts a complete JPEG that has no end marker, or whose width and height differ from the
    /// format's by a factor of up to two. So always use the size that is returned.
    ///
    /// ```no_run
    /// use std::time::Duration;
    /// use v4l2_mplane::{Camera, Preferences};
    ///
    /// let mut camera = Camera::open_first(&Preferences::any())?;
    /// let mut rgb = Vec::new();
    /// let size = camera.next_rgb(&mut rgb, Duration::from_secs(5))?;
    /// assert_eq!(rgb.len() as u32, size.width * size.height * 3);
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The errors of [`next_frame`](Self::next_frame), where [`ErrorKind::TimedOut`] says why the last
    /// frame did not decode. [`ErrorKind::Unsupported`] or [`ErrorKind::NotLinear`] if the format cannot
    /// be converted. For JPEG without [the `jpeg` feature](crate#features), that error comes without
    /// waiting for a frame. After an error, `rgb` may contain anything.
    pub fn next_rgb(&mut self, rgb: &mut Vec<u8>, timeout: Duration) -> Result<Size> {
        self.outcome.format().fourcc().check_jpeg_feature()?;
        self.wait_for(timeout, CaptureStream::dequeue, |frame| frame.to_rgb_leniently(rgb))
    }

    /// Returns the newest complete frame that has arrived since the last call, [however
    /// old](Frame::age) it is, or `None` if there is none. It never waits.
    ///
    /// If the camera has to be set up, that happens on another thread, and a later call returns the
    /// first frame.
    ///
    /// # Errors
    ///
    /// The errors of [`next_frame`](Self::next_frame), except for [`ErrorKind::TimedOut`] and
    /// [`ErrorKind::Interrupted`]. Continue to call it after [`ErrorKind::Disconnected`] or
    /// [`ErrorKind::NoSignal`], and the frames come back when the camera does.
    pub fn try_newest_frame(&mut self) -> Result<Option<Frame>> {
        self.report(Event::Resume);
        self.attempt_in_background();
        let mut newest = None;
        for _ in 0..self.running_stream().map_or(0, CaptureStream::buffer_count) {
            let Some(stream) = self.running_stream() else { break };
            let frame = match self.observe(stream.try_dequeue(), Instant::now()) {
                Ok(Some(frame)) => frame,
                Err(error) if newest.is_none() => return Err(error),
                Ok(None) | Err(_) => break,
            };
            newest = self.keep_if_complete(frame).or(newest);
        }
        match (newest, self.machine.obstacle()) {
            (None, Some(error)) => Err(error.clone()),
            (newest, _) => Ok(newest),
        }
    }

    pub(super) fn keep_if_complete(&mut self, frame: Frame) -> Option<Frame> {
        complete(frame).inspect_err(|_| self.skipped += 1).ok()
    }

    /// Takes frames until `accept` does not reject one as corrupt or short.
    fn wait_for<T>(
        &mut self,
        timeout: Duration,
        take: fn(&CaptureStream, Duration) -> Result<Frame>,
        mut accept: impl FnMut(Frame) -> Result<T>,
    ) -> Result<T> {
        let (start, skipped_before) = (Instant::now(), self.skipped);
        let left = || timeout.saturating_sub(start.elapsed());
        let mut rejection = None;
        self.interrupt.check(NEXT)?;
        self.finish_background_attempt();
        self.report(Event::Resume);
        loop {
            match self.wait_once(left(), take)?.map(&mut accept) {
                Some(Err(error)) if is_damage(&error) => {
                    self.skipped += 1;
                    rejection = Some(error);
                }
                Some(result) => return result,
                None => {}
            }
            self.interrupt.check(NEXT)?;
            // This comes before the time is checked, because only an attempt shows what has become of
            // a stream that has just ended.
            self.attempt_here();
            self.interrupt.check(NEXT)?;
            if left().is_zero() {
                return Err(self.explain_timeout(
                    timeout,
                    self.skipped - skipped_before,
                    rejection,
                ));
            }
        }
    }

    /// Waits for a frame, or else for the next attempt to set the camera up.
    fn wait_once(
        &mut self,
        timeout: Duration,
        take: fn(&CaptureStream, Duration) -> Result<Frame>,
    ) -> Result<Option<Frame>> {
        let Some(stream) = self.running_stream() else {
            let monitor = self.monitor.as_ref().map(AsFd::as_fd);
            self.interrupt.sleep(monitor, timeout.min(self.time_to_attempt()));
            return Ok(None);
        };
        let start = Instant::now();
        self.observe(take(stream, timeout.min(SLICE)).map(Some), start)
    }

    fn explain_timeout(&mut self, timeout: Duration, skipped: u64, last: Option<Error>) -> Error {
        // An asynchronous call must not report this failure a second time.
        self.machine.take_new_obstacle();
        if let Some(error) = self.machine.obstacle() {
            return error.clone();
        }
        let error = match last {
            Some(last) => error!(NEXT, TimedOut, "no usable frame arrived within {timeout:?}, and {skipped} corrupt or short ones did; the last error was: {last}"),
            None => crate::device::timed_out(NEXT, timeout),
        };
        match &self.stream {
            Some(stream) => stream.mention_held_frames(error),
            None => error,
        }
    }
}

fn is_damage(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::CorruptFrame | ErrorKind::ShortFrame)
}

/// Fails if the frame is corrupt or short.
fn complete(frame: Frame) -> Result<Frame> {
    frame.check_complete(Action::new("use the frame"))?;
    // The driver does not know how long a JPEG should be.
    match frame.payload(0) {
        Some(bytes)
            if frame.format().fourcc().is_jpeg() && !crate::pixel::has_jpeg_markers(bytes) =>
        {
            Err(error!(
                Action::new("use the frame"),
                CorruptFrame, "the JPEG lacks its start or end marker"
            ))
        }
        _ => Ok(frame),
    }
}
