//! Transfers frames with `read()` and `write()`, for devices without streaming I/O.

use super::{wait, CapabilityFlags, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::format::Direction;
use crate::sys::ioctl::{self, Failure};
use nix::errno::Errno;
use nix::poll::PollFlags;
use std::os::fd::AsFd;
use std::time::Duration;

/// # `read()` and `write()`
impl Device {
    /// Waits for a frame, copies it to the start of `buffer`, and returns its length. The first
    /// call starts capturing, and on most drivers only closing the device stops it.
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::BufferTooSmall`] if `buffer` is smaller than the format's `size_image`,
    ///   because the driver would split the frame.
    /// - [`ErrorKind::Unsupported`] if the device lacks [`CapabilityFlags::READWRITE`], or if the
    ///   format has several memory planes.
    /// - [`ErrorKind::Busy`] while a stream exists.
    /// - [`ErrorKind::TimedOut`] if the timeout expires.
    #[doc = references!("v4l/rw")]
    pub fn read_frame(&self, buffer: &mut [u8], timeout: Duration) -> Result<usize> {
        const ACTION: Action = Action::new("read a frame");
        let size = self.frame_size(Direction::Capture, ACTION)?.0;
        if buffer.len() < size.max(1) {
            return Err(error!(
                ACTION,
                BufferTooSmall,
                "it needs {size} bytes, and the buffer has {}",
                buffer.len()
            ));
        }
        self.transfer("read", PollFlags::POLLIN, timeout, ACTION, || {
            nix::unistd::read(self, buffer)
        })
    }

    /// Waits until the driver can accept a frame, and writes one.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the length of `frame` is not the format's `size_image`. A
    /// compressed frame may be shorter, but not empty. [`ErrorKind::ShortFrame`] if the driver
    /// accepts only part of the frame. [`ErrorKind::Unsupported`], [`ErrorKind::Busy`] and
    /// [`ErrorKind::TimedOut`] have the same causes as in [`read_frame`](Self::read_frame).
    #[doc = references!("v4l/rw")]
    pub fn write_frame(&self, frame: &[u8], timeout: Duration) -> Result<()> {
        const ACTION: Action = Action::new("write a frame");
        let (size, is_coded) = self.frame_size(Direction::Output, ACTION)?;
        if frame.is_empty() || frame.len() > size || (frame.len() < size && !is_coded) {
            return Err(error!(
                ACTION,
                InvalidInput,
                "it has {} bytes, and the format {size}",
                frame.len()
            ));
        }
        match self.transfer("write", PollFlags::POLLOUT, timeout, ACTION, || {
            nix::unistd::write(self, frame)
        })? {
            taken if taken == frame.len() => Ok(()),
            taken => {
                Err(error!(ACTION, ShortFrame, "the driver took {taken} of {} bytes", frame.len()))
            }
        }
    }

    /// Returns the size of a frame in bytes, and whether frames are compressed and so may be
    /// smaller.
    fn frame_size(&self, direction: Direction, action: Action) -> Result<(usize, bool)> {
        let format = self.known_format(direction)?;
        if !self.capabilities.flags().contains(CapabilityFlags::READWRITE) {
            return Err(error!(action, Unsupported, "the driver only streams"));
        }
        let [plane] = format.planes() else {
            return Err(error!(
                action,
                Unsupported, "a format with several memory planes needs a stream"
            ));
        };
        Ok((plane.size_image() as usize, self.is_coded(direction, format.fourcc)?))
    }

    fn transfer(
        &self,
        call: &'static str,
        events: PollFlags,
        timeout: Duration,
        action: Action,
        mut transfer: impl FnMut() -> nix::Result<usize>,
    ) -> Result<usize> {
        // A blocking `read` or `write` could not honour the timeout.
        ioctl::NONBLOCK.call(self.as_fd(), &mut 1).map_err(|failure| action.failed(failure))?;
        let mut attempt = || match transfer() {
            Ok(0) | Err(Errno::EAGAIN | Errno::EINTR) => Ok(None),
            Ok(length) => Ok(Some(length)),
            Err(errno) => Err(self.failed(action, Failure { call, errno })),
        };
        match attempt()? {
            Some(length) => Ok(length),
            None => wait(self.as_fd(), events, timeout, action, |_| attempt()),
        }
    }
}
