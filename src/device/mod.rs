//! A V4L2 node: opening it, and what it offers and agrees to.
//!
//! [`Device::list`] gives the nodes, [`Device::find`] opens one by a name that outlasts a replug,
//! and a [`Monitor`] tells when they come and go. A [`Device`] lists its
//! [formats](Device::formats), [sizes](Device::frame_sizes) and [rates](Device::frame_rates), and
//! gets, tries and sets each of them in one ioctl. Its [`Event`]s tell of changes.
//!
//! The other layers add their methods to `Device`, so its page has them all.

mod capabilities;
mod command;
mod events;
mod interrupt;
mod lists;
mod nodes;
mod open_file;
mod read_write;
mod role;
mod settings;
mod wait;
#[cfg(feature = "tokio")]
mod wait_async;

pub use capabilities::{Capabilities, CapabilityFlags};
pub use events::event::{Event, EventKind};
pub(crate) use interrupt::Interrupt;
pub use lists::formats::{FormatDescription, FormatDescriptionFlags};
pub use lists::modes::VideoMode;
pub(crate) use lists::rates::rate_of;
pub use lists::rates::{FrameRates, RateRange};
pub use lists::sizes::{FrameSizes, SizeRange};
pub(crate) use lists::{distinct, not_said, read_list};
pub use nodes::monitor::{Monitor, NodeChange};
pub(crate) use nodes::tracker::Tracker;
pub use nodes::Node;
pub(crate) use nodes::{device_number, numbered_nodes, sysfs_folder};
pub(crate) use role::Role;
pub(crate) use settings::exact::convertible;
pub(crate) use settings::frame_rate::interval_of;
pub use settings::selection::Selection;
pub(crate) use settings::snapshot::Snapshot;
pub(crate) use wait::{timed_out, wait, Wait};
#[cfg(feature = "tokio")]
pub(crate) use wait_async::{wait_async, wait_async_in_slices};

use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::Direction;
use crate::quirks::Quirks;
use crate::sys::ioctl::{self, BufferType, Failure, Flat, Ioctl};
use crate::sys::node::NodeFd;
use crate::sys::v4l2_capability;
use nix::errno::Errno;
use open_file::OpenFile;
use std::fs::OpenOptions;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd, RawFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// An open V4L2 node, such as `/dev/video0`.
///
/// Calls name a [`Direction`]; the device uses the multi-planar API, or the single-planar one
/// where that is all the node has. An ioctl that a signal interrupts is made again. The rest
/// of V4L2 can be reached through [`AsFd`].
///
/// # Errors of every call
///
/// Besides the errors that it lists, a call to the driver can fail with
/// [`ErrorKind::WrongDirection`], [`ErrorKind::Disconnected`], [`ErrorKind::Unsupported`],
/// [`ErrorKind::Refused`], [`ErrorKind::MalformedReply`] or [`ErrorKind::Os`].
#[derive(Debug)]
pub struct Device {
    pub(crate) fd: NodeFd,
    capabilities: Capabilities,
    /// Indexed by `Direction`.
    buffer_types: [Option<BufferType>; 2],
    /// Shared with the device's streams.
    pub(crate) file: Arc<OpenFile>,
}

impl Device {
    /// Opens a node for reading and writing, non-blocking and close-on-exec.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`], [`ErrorKind::PermissionDenied`], [`ErrorKind::NotV4l2`],
    /// [`ErrorKind::Busy`] or [`ErrorKind::Disconnected`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let adopted = open_node(path).and_then(|fd| Self::adopt(fd, OPEN));
        adopted.map_err(|error| error.during(format_args!("open {}", path.display())))
    }

    /// Adopts an open descriptor, such as one passed into a sandbox. Its flags stay as they are
    /// until a stream starts, which makes it non-blocking.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotV4l2`] or [`ErrorKind::Disconnected`]. The descriptor is then closed.
    pub fn from_fd(fd: OwnedFd) -> Result<Self> {
        Self::adopt(fd, Action::new("adopt the descriptor"))
    }

    fn adopt(fd: OwnedFd, action: Action) -> Result<Self> {
        let fd = NodeFd::new(fd);
        let mut raw = v4l2_capability::default();
        ioctl::QUERYCAP.call(fd.as_fd(), &mut raw).map_err(|failure| {
            let error = action.failed(failure);
            match error.kind() {
                ErrorKind::Unsupported | ErrorKind::Refused => error.with_kind(ErrorKind::NotV4l2),
                _ => error,
            }
        })?;
        let capabilities = Capabilities::new(&raw);
        let buffer_types = [Direction::Capture, Direction::Output]
            .map(|direction| capabilities.buffer_type(direction));
        let file = Arc::new(OpenFile::new(capabilities.quirks()));
        Ok(Self { fd, capabilities, buffer_types, file })
    }

    /// The names and abilities of this node, as read when it was opened.
    #[doc = references!("v4l/vidioc-querycap")]
    #[doc(alias = "VIDIOC_QUERYCAP")]
    pub fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    /// For the calls that other nodes share with video nodes.
    pub(crate) fn without_queues(fd: OwnedFd) -> Self {
        let capabilities = Capabilities::new(&v4l2_capability::default());
        Self { fd: NodeFd::new(fd), capabilities, buffer_types: [None; 2], file: Arc::default() }
    }

    /// Another `Device` on the same open file, which knows all that this one does.
    pub(crate) fn share(&self, action: Action) -> Result<Self> {
        Ok(Self {
            fd: self.fd.try_clone().map_err(|error| action.failed_io("dup", &error))?,
            capabilities: self.capabilities.clone(),
            buffer_types: self.buffer_types,
            file: Arc::clone(&self.file),
        })
    }

    /// A stand-in for this device once it has been unplugged. It does not keep the node open, and each
    /// ioctl on it fails as it would on the dead node.
    pub(crate) fn closed(&self) -> Result<Self> {
        let inert = OpenOptions::new().read(true).custom_flags(libc::O_PATH).open("/");
        Ok(Self {
            fd: NodeFd::new(inert.map_err(|error| OPEN.failed_io("open", &error))?.into()),
            capabilities: self.capabilities.clone(),
            buffer_types: self.buffer_types,
            file: Arc::default(),
        })
    }

    /// Makes an ioctl and gives its reply.
    pub(crate) fn ask<T: Flat>(
        &self,
        ioctl: &Ioctl<T>,
        mut argument: T,
        action: Action,
    ) -> Result<T> {
        ioctl.call(self.as_fd(), &mut argument).map_err(|failure| self.failed(action, failure))?;
        Ok(argument)
    }

    /// The error for a call that needs the device to itself.
    #[cold]
    pub(crate) fn failed(&self, action: Action, failure: Failure) -> Error {
        let error = action.failed(failure);
        if error.kind() == ErrorKind::Busy && self.quirks().is_claimed_by_set_format {
            return error.and("or another open handle has claimed it");
        }
        error
    }

    pub(crate) fn quirks(&self) -> Quirks {
        self.capabilities.quirks()
    }

    pub(crate) fn buffer_type(&self, direction: Direction, action: Action) -> Result<BufferType> {
        self.buffer_types[direction as usize].ok_or_else(|| self.wrong_direction(direction, action))
    }

    #[cold]
    fn wrong_direction(&self, direction: Direction, action: Action) -> Error {
        let error = action.bare(ErrorKind::WrongDirection);
        // With exclusive_caps=1 it is an output until it has a writer, and then a camera.
        match direction {
            _ if !self.quirks().is_loopback => error,
            Direction::Capture => error.because(
                "this loopback device has no writer yet; open it again once it has".into(),
            ),
            Direction::Output => error
                .because("this loopback device has a writer already, and takes no second".into()),
        }
    }

    /// The same node, with its metadata queue in place of its video queues.
    pub(crate) fn for_metadata(mut self, direction: Direction) -> Option<Self> {
        let (flag, buffer_type) = match direction {
            Direction::Capture => (CapabilityFlags::META_CAPTURE, BufferType::MetaCapture),
            Direction::Output => (CapabilityFlags::META_OUTPUT, BufferType::MetaOutput),
        };
        self.buffer_types = [None; 2];
        self.buffer_types[direction as usize] = Some(buffer_type);
        self.capabilities.flags().contains(flag).then_some(self)
    }
}

const OPEN: Action = Action::new("open the node");

/// Opens any kind of node for reading and writing, non-blocking and close-on-exec.
pub(crate) fn open_node(path: &Path) -> Result<OwnedFd> {
    let mut options = OpenOptions::new();
    options.read(true).write(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY);
    let error = match options.open(path) {
        Ok(file) => return Ok(file.into()),
        Err(error) => OPEN.failed_io("open", &error),
    };
    let error = match error.errno().map(Errno::from_raw) {
        Some(Errno::ENOENT | Errno::ENOTDIR) => error.with_kind(ErrorKind::NotFound),
        Some(Errno::EACCES | Errno::EPERM) => error.with_kind(ErrorKind::PermissionDenied),
        Some(Errno::EISDIR) => error.with_kind(ErrorKind::NotV4l2),
        Some(Errno::EBUSY) => error.because("the device is in use".into()),
        _ => error,
    };
    Err(error.during(format_args!("open {}", path.display())))
}

impl AsFd for Device {
    #[inline]
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.fd.as_fd()
    }
}

impl AsRawFd for Device {
    fn as_raw_fd(&self) -> RawFd {
        self.as_fd().as_raw_fd()
    }
}

impl From<Device> for OwnedFd {
    fn from(device: Device) -> Self {
        device.fd.into_fd()
    }
}

/// No code of the caller's runs under these locks, so their state is whole even if poisoned.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Turns a failure of something optional into `None`. Only a lost device remains an error.
pub(crate) fn optional<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Disconnected => Err(error),
        other => Ok(other.ok()),
    }
}

/// A driver's text: up to the first NUL if there is one, with bad UTF-8 replaced.
pub(crate) fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}
