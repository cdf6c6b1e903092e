//! A V4L2 node: opening it, and what it offers and agrees to.

mod capabilities;
mod formats;
mod lists;
mod nodes;
mod rates;
mod settings;
mod sizes;
mod snapshot;

pub use capabilities::{Capabilities, CapabilityFlags};
pub(crate) use formats::FormatCall;
pub use lists::{FormatDescription, FormatDescriptionFlags};
pub use nodes::Node;
pub use rates::{FrameRates, RateRange};
pub use settings::Selection;
pub use sizes::{FrameSizes, SizeRange};
pub(crate) use snapshot::Snapshot;

use crate::error::Action;
use crate::sys::ioctl::{self, BufferType};
use crate::sys::v4l2_capability;
use crate::{Direction, Error, ErrorKind};
use nix::errno::Errno;
use std::fs::{File, OpenOptions};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd, RawFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

/// An open V4L2 node, such as `/dev/video0`.
///
/// Calls name a [`Direction`]; the device uses the multi-planar API, or the single-planar one
/// where that is all the node has. An ioctl that a signal interrupts is made again. Other crates
/// reach controls and the rest of V4L2 through [`AsFd`].
///
/// # Errors of every call
///
/// Besides the errors that it lists, a call to the driver can fail with
/// [`ErrorKind::WrongDirection`], [`ErrorKind::Disconnected`], [`ErrorKind::Unsupported`],
/// [`ErrorKind::Refused`], [`ErrorKind::MalformedReply`] or [`ErrorKind::Os`].
#[derive(Debug)]
pub struct Device {
    fd: OwnedFd,
    capabilities: Capabilities,
    /// Indexed by `Direction`.
    buffer_types: [Option<BufferType>; 2],
}

impl Device {
    /// Opens a node for reading and writing, non-blocking and close-on-exec.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`], [`ErrorKind::PermissionDenied`], [`ErrorKind::NotV4l2`],
    /// [`ErrorKind::Busy`] or [`ErrorKind::Disconnected`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_path(path.as_ref()).map_err(|error| error.about(path.as_ref().display()))
    }

    fn open_path(path: &Path) -> Result<Self, Error> {
        const ACTION: Action = Action("open %", None);
        let flags: i32 = libc::O_NONBLOCK | libc::O_NOCTTY;
        let file: File = OpenOptions::new()
            .read(true)
            .write(true)
            .custom_flags(flags)
            .open(path)
            .map_err(|error| {
            let error: Error = ACTION.failed_io("open", &error);
            match error.errno().map(Errno::from_raw) {
                Some(Errno::ENOENT | Errno::ENOTDIR) => error.with_kind(ErrorKind::NotFound),
                Some(Errno::EACCES | Errno::EPERM) => error.with_kind(ErrorKind::PermissionDenied),
                Some(Errno::EISDIR) => error.with_kind(ErrorKind::NotV4l2),
                Some(Errno::EBUSY) => error.because("the device is in use".into()),
                _ => error,
            }
        })?;
        Self::adopt(file.into(), ACTION)
    }

    /// Adopts an open descriptor, such as one passed into a sandbox. Its flags stay as they are
    /// until a stream starts, which makes it non-blocking.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotV4l2`] or [`ErrorKind::Disconnected`]. The descriptor is then closed.
    pub fn from_fd(fd: OwnedFd) -> Result<Self, Error> {
        Self::adopt(fd, Action("adopt the descriptor", None))
    }

    fn adopt(fd: OwnedFd, action: Action) -> Result<Self, Error> {
        let mut raw: v4l2_capability = v4l2_capability::default();
        ioctl::QUERYCAP.call(fd.as_fd(), &mut raw).map_err(|failure| {
            let error: Error = action.failed(failure);
            match error.kind() {
                ErrorKind::Unsupported | ErrorKind::Refused => error.with_kind(ErrorKind::NotV4l2),
                _ => error,
            }
        })?;
        let capabilities: Capabilities = Capabilities::new(&raw);
        let buffer_types: [Option<BufferType>; 2] = [Direction::Capture, Direction::Output]
            .map(|direction| capabilities.buffer_type(direction));
        Ok(Self { fd, capabilities, buffer_types })
    }

    /// The names and abilities of this node, as read when it was opened.
    #[doc(alias = "VIDIOC_QUERYCAP")]
    pub fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    /// The buffer type for `direction`, and the action for errors in doing `what` with it.
    #[inline]
    pub(crate) fn queue(
        &self,
        direction: Direction,
        what: &'static str,
    ) -> Result<(BufferType, Action), Error> {
        let action: Action = Action(what, Some(direction));
        match self.buffer_types[direction as usize] {
            Some(buffer_type) => Ok((buffer_type, action)),
            None => Err(action.bare(ErrorKind::WrongDirection)),
        }
    }
}

impl AsFd for Device {
    #[inline]
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.fd.as_fd()
    }
}

impl AsRawFd for Device {
    fn as_raw_fd(&self) -> RawFd {
        self.fd.as_raw_fd()
    }
}

impl From<Device> for OwnedFd {
    fn from(device: Device) -> Self {
        device.fd
    }
}

/// Turns a failure of something optional into `None`. Only a lost device remains an error.
pub(crate) fn optional<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(error) if error.kind() == ErrorKind::Disconnected => Err(error),
        other => Ok(other.ok()),
    }
}

/// A driver's text: up to the first NUL if there is one, with bad UTF-8 replaced.
fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}
