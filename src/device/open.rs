//! Opens a node, and makes further handles for an open one.

use super::open_file::OpenFile;
use super::{Capabilities, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::format::Direction;
use crate::sys::node::NodeFd;
use crate::sys::{ioctl, v4l2_capability};
use nix::errno::Errno;
use std::fs::OpenOptions;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::sync::Arc;

/// # Opening
impl Device {
    /// Opens a device node for reading and writing, with `O_NONBLOCK` and `O_CLOEXEC`, and reads
    /// its capabilities.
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

    /// Takes ownership of an open file descriptor, such as one passed into a sandbox. Its flags are
    /// unchanged until a stream starts or [`read_frame`](Self::read_frame) or
    /// [`write_frame`](Self::write_frame) is called, which sets `O_NONBLOCK`.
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

    /// Returns the node's names and capabilities, as `VIDIOC_QUERYCAP` reported them when it was
    /// opened.
    #[doc = references!("v4l/vidioc-querycap")]
    #[doc(alias = "VIDIOC_QUERYCAP")]
    pub fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    /// Wraps a node that is not a video node, such as a sub-device, for the ioctls that both
    /// support.
    pub(crate) fn without_queues(fd: OwnedFd) -> Self {
        let capabilities = Capabilities::new(&v4l2_capability::default());
        Self { fd: NodeFd::new(fd), capabilities, buffer_types: [None; 2], file: Arc::default() }
    }

    /// Returns another `Device` for the same open file. The two share their state.
    pub(crate) fn share(&self, action: Action) -> Result<Self> {
        Ok(Self {
            fd: self.fd.try_clone().map_err(|error| action.failed_io("dup", &error))?,
            capabilities: self.capabilities.clone(),
            buffer_types: self.buffer_types,
            file: Arc::clone(&self.file),
        })
    }

    /// Returns a placeholder for this device after it has been unplugged. The placeholder does not
    /// keep the node open, and each ioctl on it fails as it would on the unplugged node.
    pub(crate) fn closed(&self) -> Result<Self> {
        let inert = OpenOptions::new().read(true).custom_flags(libc::O_PATH).open("/");
        Ok(Self {
            fd: NodeFd::new(inert.map_err(|error| OPEN.failed_io("open", &error))?.into()),
            capabilities: self.capabilities.clone(),
            buffer_types: self.buffer_types,
            file: Arc::default(),
        })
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
