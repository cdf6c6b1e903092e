//! Memory-to-memory devices: draining, and changes of source.

use super::queue::Queue;
use super::wait::wait;
use crate::device::{Device, FormatCall};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, Format};
use crate::sys::ioctl::{self, Failure};
use crate::sys::{self, v4l2_decoder_cmd, v4l2_encoder_cmd, v4l2_event, v4l2_event_subscription};
use nix::errno::Errno;
use nix::poll::{poll, PollFd, PollFlags};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

/// The most events read at once, against a driver that never runs out.
const EVENT_LIMIT: usize = 256;

fn subscribe(fd: BorrowedFd<'_>) -> Result<(), Failure> {
    ioctl::SUBSCRIBE_EVENT.call(
        fd,
        &mut v4l2_event_subscription { type_: sys::EVENT_SOURCE_CHANGE, ..Default::default() },
    )
}

/// Reads the pending events, and says whether a source change was among them.
fn take_source_change(fd: BorrowedFd<'_>) -> Result<bool, Failure> {
    let mut changed = false;
    for _ in 0..EVENT_LIMIT {
        // The descriptor may be a blocking one.
        if poll(&mut [PollFd::new(fd, PollFlags::POLLPRI)], 0u8) == Ok(0) {
            break;
        }
        let mut event = v4l2_event::default();
        match ioctl::DQEVENT.call(fd, &mut event) {
            Ok(()) => changed |= event.type_ == sys::EVENT_SOURCE_CHANGE,
            Err(Failure { errno: Errno::ENOENT, .. }) => break,
            Err(failure) => return Err(failure),
        }
    }
    Ok(changed)
}

impl Queue {
    /// Subscribes before a decoder can see any data. An encoder or scaler refuses, harmlessly.
    pub(super) fn watch_source(&self) {
        if self.is_codec && subscribe(self.fd()).is_ok() && self.direction == Direction::Capture {
            // Changes so far are already in the format that this stream is about to read.
            let _ = take_source_change(self.fd());
        }
    }

    /// Whether a source change is pending. Asking consumes the event.
    pub(super) fn source_has_changed(&self) -> bool {
        self.is_codec && take_source_change(self.fd()).unwrap_or(false)
    }
}

impl Device {
    /// Waits until a decoder has found the format of its stream, and returns the capture format.
    ///
    /// Call it after queueing the first data on an [`OutputStream`](crate::OutputStream), and
    /// then start the [`CaptureStream`](crate::CaptureStream). Later changes end that stream with
    /// [`ErrorKind::SourceChanged`]. Both consume any other events subscribed to on this device.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`], which a zero timeout gives at once; [`ErrorKind::Unsupported`] if
    /// the driver has no such event.
    #[doc = references!("v4l/vidioc-dqevent")]
    #[doc(
        alias = "V4L2_EVENT_SOURCE_CHANGE",
        alias = "VIDIOC_SUBSCRIBE_EVENT",
        alias = "VIDIOC_DQEVENT"
    )]
    pub fn wait_for_source_change(&self, timeout: Duration) -> Result<Format> {
        const ACTION: Action = Action::new("wait for a source change");
        subscribe(self.as_fd()).map_err(|failure| match failure.errno {
            Errno::EINVAL => ACTION.failed(failure).with_kind(ErrorKind::Unsupported),
            _ => ACTION.failed(failure),
        })?;
        wait(self.as_fd(), PollFlags::POLLPRI, timeout, ACTION, || {
            Ok(take_source_change(self.as_fd())
                .map_err(|failure| ACTION.failed(failure))?
                .then_some(()))
        })?;
        self.format_call(Direction::Capture, FormatCall::Get)
    }

    /// Tells a codec that no more input follows. It finishes what is queued, and then the capture
    /// stream gives [`ErrorKind::EndOfStream`].
    ///
    /// Both streams must be running. Stopping either cancels the drain, so after a source change
    /// call this again. To go on after a drain, start a new capture stream.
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
        let mut encoder = v4l2_encoder_cmd { cmd: sys::ENC_CMD_STOP, ..Default::default() };
        let mut decoder = v4l2_decoder_cmd { cmd: sys::DEC_CMD_STOP, ..Default::default() };
        // Nothing says which of the two a node is, and some drivers give both nodes both ioctls.
        match ioctl::ENCODER_CMD.call(self.as_fd(), &mut encoder) {
            Err(Failure { errno: Errno::ENOTTY | Errno::EINVAL, .. }) => {
                ioctl::DECODER_CMD.call(self.as_fd(), &mut decoder)
            }
            other => other,
        }
        .map_err(|failure| match failure.errno {
            Errno::EBUSY => ACTION.failed(failure).because("a drain is still in progress".into()),
            _ => ACTION.failed(failure),
        })
    }
}
