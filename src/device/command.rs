//! Commands to a codec.

use super::open_file::Drain;
use super::{lock, Device};
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::{Action, Error, Result};
use crate::sys::ioctl::{self, Failure};
use crate::sys::{self, v4l2_decoder_cmd, v4l2_encoder_cmd};
use nix::errno::Errno;
use std::os::fd::AsFd;

impl Device {
    /// Tells a codec that no more input follows. It finishes what is queued, and then the capture
    /// stream gives [`ErrorKind::EndOfStream`].
    ///
    /// Both streams must be running. Stopping either may cancel the drain, so after a source
    /// change call this again; that succeeds even where the first drain has survived. To go on
    /// after a drain, see [`CaptureStream::resume`](crate::CaptureStream::resume).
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
        let mut drain = lock(&self.file.drain);
        match self.command(sys::ENC_CMD_STOP, sys::DEC_CMD_STOP) {
            Err(failure) if failure.errno != Errno::EBUSY || *drain != Drain::Interrupted => {
                Err(explain(Action::new("drain the codec"), failure))
            }
            _ => {
                *drain = Drain::Asked;
                Ok(())
            }
        }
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

fn explain(action: Action, failure: Failure) -> Error {
    match failure.errno {
        Errno::EBUSY => action.failed(failure).because("a drain is still in progress".into()),
        _ => action.failed(failure),
    }
}
