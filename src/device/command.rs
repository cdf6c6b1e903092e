//! Sends a codec the commands that its [state machine](crate::drain) asks for.

use super::{lock, Device};
use crate::drain::{Event, Machine, Reply};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::sys::ioctl::{self, Failure};
use crate::sys::{self, v4l2_decoder_cmd, v4l2_encoder_cmd};
use nix::errno::Errno;
use std::os::fd::AsFd;
use std::sync::MutexGuard;
use std::time::Instant;

const DRAIN: Action = Action::new("drain the codec");
const IN_PROGRESS: &str = "a drain is still in progress";

/// # Draining a codec
impl Device {
    /// Tells a codec that no more input follows. The codec finishes what is queued, and then the
    /// capture stream returns [`ErrorKind::EndOfStream`].
    ///
    /// Both streams must be running. Stopping either may cancel the drain, so call this again after
    /// a source change. If the first drain has survived, that call succeeds and does not start a
    /// second one. To continue after a drain, call
    /// [`CaptureStream::resume`](crate::CaptureStream::resume).
    ///
    /// This sends `V4L2_ENC_CMD_STOP` or `V4L2_DEC_CMD_STOP` immediately. Some drivers need the
    /// command later or not at all, which [`Decoder`](crate::Decoder) and
    /// [`Encoder`](crate::Encoder) handle.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the device is not a codec, and [`ErrorKind::Busy`] if it is
    /// already draining.
    #[doc = references!("v4l/vidioc-encoder-cmd", "v4l/vidioc-decoder-cmd")]
    #[doc(
        alias = "VIDIOC_ENCODER_CMD",
        alias = "VIDIOC_DECODER_CMD",
        alias = "V4L2_ENC_CMD_STOP",
        alias = "V4L2_DEC_CMD_STOP"
    )]
    pub fn drain(&self) -> Result<()> {
        self.advance_drain(Event::Stop)
    }

    /// The state of this open file's drain. No other lock may be taken while it is held.
    pub(crate) fn drain_state(&self) -> MutexGuard<'_, Machine> {
        lock(&self.file.drain)
    }

    /// Tells the state machine what happened, and returns its reply.
    pub(crate) fn report(&self, event: Event) -> Reply {
        self.drain_state().step(event, Instant::now)
    }

    /// Reports an event after which the stop command may be due, and sends the command if it is.
    pub(crate) fn advance_drain(&self, event: Event) -> Result<()> {
        // The lock is held throughout, so that two threads cannot both send the command.
        let mut machine = self.drain_state();
        match machine.step(event, Instant::now) {
            Reply::SendStop => {}
            Reply::Busy => return Err(DRAIN.bare(ErrorKind::Busy).because(IN_PROGRESS.into())),
            Reply::NoHeader => {
                return Err(error!(
                    Action::new("finish the drain"),
                    InvalidInput, "the decoder has found no header in any packet"
                ))
            }
            _ => return Ok(()),
        }
        let sent = self.command(sys::ENC_CMD_STOP, sys::DEC_CMD_STOP);
        let outcome = match sent {
            Ok(()) => Event::StopAccepted,
            Err(failure) if failure.errno == Errno::EBUSY => Event::StopBusy,
            Err(failure) => return Err(DRAIN.failed(failure)),
        };
        match machine.step(outcome, Instant::now) {
            Reply::Busy => sent.map_err(|failure| explain(DRAIN, failure)),
            _ => Ok(()),
        }
    }

    /// Sends `V4L2_ENC_CMD_START` or `V4L2_DEC_CMD_START`.
    pub(crate) fn send_start(&self) -> Result<()> {
        self.command(sys::ENC_CMD_START, sys::DEC_CMD_START)
            .map_err(|failure| explain(Action::new("resume the codec"), failure))
    }

    fn command(&self, encoder: u32, decoder: u32) -> Result<(), Failure> {
        let mut encoder = v4l2_encoder_cmd { cmd: encoder, ..Default::default() };
        let mut decoder = v4l2_decoder_cmd { cmd: decoder, ..Default::default() };
        // Some drivers implement both ioctls on both of their nodes.
        match ioctl::ENCODER_CMD.call(self.as_fd(), &mut encoder) {
            Err(Failure { errno: Errno::ENOTTY | Errno::EINVAL, .. }) => {
                ioctl::DECODER_CMD.call(self.as_fd(), &mut decoder)
            }
            other => other,
        }
    }
}

fn explain(action: Action, failure: Failure) -> Error {
    match failure.errno {
        Errno::EBUSY => action.failed(failure).because(IN_PROGRESS.into()),
        _ => action.failed(failure),
    }
}
