//! Getting a camera's next good frame, through changes of signal and replugs.

use super::setup::Parts;
use super::Camera;
use crate::device::Device;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::stream::{CaptureStream, Frame};
use std::time::{Duration, Instant};

const NEXT: Action = Action::new("get the camera's next frame");
/// How often a missing camera or signal is looked for.
const RETRY: Duration = Duration::from_millis(100);
/// After so long without a frame the signal is looked at, since not every driver announces a change.
const SILENCE: Duration = Duration::from_secs(1);

impl Camera {
    /// Waits for the next whole frame. Up to three can be held; the camera stalls sooner on drivers
    /// that keep a buffer in hand.
    ///
    /// It follows a change of source, so each frame has its own [format](Frame::format). After an
    /// unplug it waits for the camera with the same [id](crate::Node::id), and sets the format and
    /// the controls again. A camera without a serial number is known only by its port.
    ///
    /// # Errors
    ///
    /// Once the time is up: [`ErrorKind::Disconnected`] if the camera is missing,
    /// [`ErrorKind::NoSignal`] if its signal is, the error of setting it up again, or else
    /// [`ErrorKind::TimedOut`]. At once, [`ErrorKind::AllBuffersHeld`]. A later call tries again.
    pub fn next_frame(&mut self, timeout: Duration) -> Result<Frame> {
        self.frame(timeout, CaptureStream::dequeue)
    }

    /// As [`next_frame`](Self::next_frame), but it passes over frames that have grown old: see
    /// [`CaptureStream::newest_frame`].
    ///
    /// # Errors
    ///
    /// As for `next_frame`.
    pub fn newest_frame(&mut self, timeout: Duration) -> Result<Frame> {
        self.frame(timeout, CaptureStream::newest_frame)
    }

    fn frame(
        &mut self,
        timeout: Duration,
        take: fn(&CaptureStream, Duration) -> Result<Frame>,
    ) -> Result<Frame> {
        let (start, skipped) = (Instant::now(), self.skipped);
        let left = || timeout.saturating_sub(start.elapsed());
        loop {
            let was_late = left().is_zero() && self.stream.is_none();
            let lack = match self.running().map(|stream| take(stream, left().min(SILENCE))) {
                Ok(taken) => match self.judge(taken)? {
                    Ok(frame) => return Ok(frame),
                    Err(lack) => lack,
                },
                Err(lack) => {
                    std::thread::sleep(left().min(RETRY));
                    lack
                }
            };
            // Only starting again tells what has become of a stream that has just ended.
            if left().is_zero() && (was_late || self.stream.is_some()) {
                return Err(match (lack.kind(), self.skipped - skipped) {
                    (ErrorKind::TimedOut, 0) if timeout <= SILENCE => lack,
                    (ErrorKind::TimedOut | ErrorKind::CorruptFrame | ErrorKind::SourceChanged, skipped) => NEXT.error(
                        ErrorKind::TimedOut,
                        format_args!("no whole frame arrived within {timeout:?}, and {skipped} corrupt or short ones did"),
                    ),
                    _ => lack,
                });
            }
        }
    }

    /// The stream, started again if need be.
    fn running(&mut self) -> Result<&CaptureStream> {
        let stream = match self.stream.take() {
            Some(stream) => stream,
            None => self.start_again().map_err(|error| self.note_unplug(error))?,
        };
        Ok(self.stream.insert(stream))
    }

    fn start_again(&mut self) -> Result<CaptureStream> {
        if self.is_unplugged {
            self.parts = Parts::of(Device::find(self.id.as_deref().unwrap_or_default())?)?;
            // A value that it no longer takes must not cost the pictures.
            crate::device::optional(self.parts.apply(&self.settings))?;
            self.is_unplugged = false;
        }
        let (outcome, stream) = self.parts.start(&self.wanted, Duration::ZERO)?;
        self.outcome = outcome;
        Ok(stream)
    }

    fn note_unplug(&mut self, error: Error) -> Error {
        // An id that several nodes answer to is not known to be this camera's.
        let is_missing = self.is_unplugged
            && matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidInput);
        if !is_missing && error.kind() != ErrorKind::Disconnected {
            return error;
        }
        self.is_unplugged = true;
        let id = self.id.as_deref().unwrap_or("that was opened");
        NEXT.error(ErrorKind::Disconnected, format_args!("the camera {id} is missing"))
    }

    /// Gives a whole frame, or else what it lacks for now. The outer error is for the caller.
    fn judge(&mut self, taken: Result<Frame>) -> Result<Result<Frame>> {
        let lack = match taken {
            Ok(frame) if is_whole(&frame) => return Ok(Ok(frame)),
            Ok(_) => {
                self.skipped += 1;
                return Ok(Err(NEXT.bare(ErrorKind::CorruptFrame)));
            }
            Err(error) if error.kind() == ErrorKind::TimedOut => {
                match self.parts.lock(Duration::ZERO) {
                    Err(lost) if lost.kind() == ErrorKind::Busy => error,
                    Err(lost) => lost,
                    Ok(()) => return Ok(Err(error)),
                }
            }
            Err(error) => match error.kind() {
                ErrorKind::SourceChanged
                | ErrorKind::NoSignal
                | ErrorKind::StreamFailed
                | ErrorKind::Disconnected => error,
                _ => return Err(error),
            },
        };
        self.stream = None;
        Ok(Err(self.note_unplug(lack)))
    }
}

fn is_whole(frame: &Frame) -> bool {
    // No driver knows how long a JPEG should be.
    let is_cut = frame.format().fourcc().is_jpeg()
        && frame.payload(0).is_some_and(|bytes| crate::pixel::jpeg_end(bytes).is_none());
    !frame.is_corrupt()
        && !is_cut
        && !frame.image().is_err_and(|error| error.kind() == ErrorKind::ShortFrame)
}

/// These need [the `tokio` feature](crate#features). They wait for a missing camera or signal
/// without end, and fail only with `AllBuffersHeld` or a driver's fault. Setting the camera up again
/// blocks the task for as long as a negotiation takes.
#[cfg(feature = "tokio")]
#[allow(clippy::missing_errors_doc)]
impl Camera {
    /// As [`next_frame`](Self::next_frame). Cancelling it loses no frame.
    pub async fn next_frame_async(&mut self) -> Result<Frame> {
        self.frame_async(false).await
    }

    /// As [`newest_frame`](Self::newest_frame).
    pub async fn newest_frame_async(&mut self) -> Result<Frame> {
        self.frame_async(true).await
    }

    async fn frame_async(&mut self, is_newest: bool) -> Result<Frame> {
        loop {
            let stream = match self.running() {
                Ok(stream) => stream,
                Err(lack)
                    if matches!(lack.kind(), ErrorKind::NoMatch | ErrorKind::MalformedReply) =>
                {
                    return Err(lack)
                }
                Err(_) => {
                    tokio::time::sleep(RETRY).await;
                    continue;
                }
            };
            let take = async {
                if is_newest {
                    stream.newest_frame_async().await
                } else {
                    stream.dequeue_async().await
                }
            };
            let taken = tokio::time::timeout(SILENCE, take).await;
            if let Ok(frame) =
                self.judge(taken.unwrap_or_else(|_| Err(NEXT.bare(ErrorKind::TimedOut))))?
            {
                return Ok(frame);
            }
        }
    }
}
