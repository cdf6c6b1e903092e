//! Frames by `read()` and `write()`, for devices that cannot stream.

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
    /// Waits for a frame, copies it to the start of `buffer`, and gives its length. The first call
    /// starts the device, and on most drivers only closing it stops it again.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BufferTooSmall`] if `buffer` is less than the format's `size_image`, since the
    /// driver would split the frame. [`ErrorKind::Unsupported`] without
    /// [`CapabilityFlags::READWRITE`] or for several memory planes, [`ErrorKind::Busy`] beside a
    /// stream, and [`ErrorKind::TimedOut`].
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

    /// Waits for room, and sends one frame.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] unless `frame` has the format's `size_image`, or if it is
    /// compressed at most that. Otherwise as for [`read_frame`](Self::read_frame).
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

    /// The bytes of a frame, and whether it is compressed and so may have fewer.
    fn frame_size(&self, direction: Direction, action: Action) -> Result<(usize, bool)> {
        let format = self.believed_format(direction)?;
        let lack = match format.planes() {
            _ if !self.capabilities.flags().contains(CapabilityFlags::READWRITE) => {
                "the driver only streams"
            }
            [plane] => {
                return Ok((plane.size_image() as usize, self.is_coded(direction, format.fourcc)?))
            }
            _ => "a format with several memory planes needs a stream",
        };
        Err(error!(action, Unsupported, "{lack}"))
    }

    fn transfer(
        &self,
        call: &'static str,
        events: PollFlags,
        timeout: Duration,
        action: Action,
        mut transfer: impl FnMut() -> nix::Result<usize>,
    ) -> Result<usize> {
        // A blocking call has no timeout.
        ioctl::NONBLOCK.call(self.as_fd(), &mut 1).map_err(|failure| action.failed(failure))?;
        let mut attempt = || match transfer() {
            Ok(0) | Err(Errno::EAGAIN | Errno::EINTR) => Ok(None),
            Ok(length) => Ok(Some(length)),
            Err(errno) => Err(self.failed(action, Failure { call, errno })),
        };
        attempt()?.map_or_else(|| wait(self.as_fd(), events, timeout, action, |_| attempt()), Ok)
    }
}
