//! Commands to a codec.

use super::{lock, Device};
use crate::error::ErrorKind;
use crate::error::{Action, Error, Result};
use crate::format::Direction;
use crate::sys::ioctl::{self, Failure};
use crate::sys::{self, v4l2_decoder_cmd, v4l2_encoder_cmd};
use nix::errno::Errno;
use std::os::fd::AsFd;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Drain {
    #[default]
    None,
    Asked,
    /// A queue has stopped since, which ends a drain on some drivers only.
    Interrupted,
    /// The same, on a driver that is known to go on with it.
    Kept,
}

/// How far a codec has come.
#[derive(Debug, Default)]
pub(super) struct Progress {
    is_streaming: [bool; 2],
    /// The count of source changes when the capture queue started.
    changes: u64,
    drain: Drain,
}

impl Device {
    /// Tells a codec that no more input follows. It finishes what is queued, and then the capture
    /// stream gives [`ErrorKind::EndOfStream`].
    ///
    /// Both streams must be running. Stopping either may cancel the drain, so after a source
    /// change call this again; where the first drain has survived, that succeeds and starts no
    /// second one. To go on after a drain, see [`CaptureStream::resume`](crate::CaptureStream::resume).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the device is no codec; [`ErrorKind::Busy`] if it is draining.
    #[doc = references!("v4l/vidioc-encoder-cmd", "v4l/vidioc-decoder-cmd")]
    #[doc(
        alias = "VIDIOC_ENCODER_CMD",
        alias = "VIDIOC_DECODER_CMD",
        alias = "V4L2_ENC_CMD_STOP",
        alias = "V4L2_DEC_CMD_STOP"
    )]
    pub fn drain(&self) -> Result<()> {
        const ACTION: Action = Action::new("drain the codec");
        let mut progress = lock(&self.file.progress);
        let stops_twice = self.habits().stops_twice;
        match progress.drain {
            Drain::Asked if stops_twice => {
                return Err(ACTION.error(ErrorKind::Busy, format_args!("{IN_PROGRESS}")))
            }
            Drain::Kept => {}
            drain => match self.command(sys::ENC_CMD_STOP, sys::DEC_CMD_STOP) {
                Err(failure) if failure.errno != Errno::EBUSY || drain != Drain::Interrupted => {
                    return Err(explain(ACTION, failure))
                }
                _ => {}
            },
        }
        // Those drivers ignore the command unless both queues run.
        if !stops_twice || progress.is_streaming == [true; 2] {
            progress.drain = Drain::Asked;
        }
        Ok(())
    }

    pub(crate) fn note_started(&self, direction: Direction) {
        let mut progress = lock(&self.file.progress);
        progress.is_streaming[direction as usize] = true;
        if direction == Direction::Capture {
            progress.changes = self.file.events.changes(0);
        }
    }

    pub(crate) fn note_stopped(&self, direction: Direction) {
        let mut progress = lock(&self.file.progress);
        progress.is_streaming[direction as usize] = false;
        let (habits, has_changed) =
            (self.habits(), self.file.events.changes(0) != progress.changes);
        let is_kept = habits.never_drops_drain || (habits.stops_twice && has_changed);
        progress.drain = match progress.drain {
            Drain::None => Drain::None,
            Drain::Asked | Drain::Kept if is_kept && direction == Direction::Capture => Drain::Kept,
            _ => Drain::Interrupted,
        };
    }

    pub(crate) fn note_drained(&self) {
        lock(&self.file.progress).drain = Drain::None;
    }

    /// Tells a drained codec to go on.
    pub(crate) fn undrain(&self) -> Result<()> {
        self.command(sys::ENC_CMD_START, sys::DEC_CMD_START)
            .map_err(|failure| explain(Action::new("resume the codec"), failure))
    }

    fn command(&self, encoder: u32, decoder: u32) -> Result<(), Failure> {
        let mut encoder = v4l2_encoder_cmd { cmd: encoder, ..Default::default() };
        let mut decoder = v4l2_decoder_cmd { cmd: decoder, ..Default::default() };
        // Some drivers give both of their nodes both ioctls.
        match ioctl::ENCODER_CMD.call(self.as_fd(), &mut encoder) {
            Err(Failure { errno: Errno::ENOTTY | Errno::EINVAL, .. }) => {
                ioctl::DECODER_CMD.call(self.as_fd(), &mut decoder)
            }
            other => other,
        }
    }
}

const IN_PROGRESS: &str = "a drain is still in progress";

fn explain(action: Action, failure: Failure) -> Error {
    match failure.errno {
        Errno::EBUSY => action.failed(failure).because(IN_PROGRESS.into()),
        _ => action.failed(failure),
    }
}
