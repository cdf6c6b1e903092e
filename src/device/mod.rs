//! Opening a V4L2 device node, listing what it supports, and setting its format.
//!
//! A [`Device`] [gets](Device::format), [tries](Device::try_format) and [sets](Device::set_format)
//! its format with one ioctl each. It also lists its [pixel formats](Device::formats), [frame
//! sizes](Device::frame_sizes) and [frame rates](Device::frame_rates), and reports changes as
//! [`Event`]s.
//!
//! [`Device::list`] returns the machine's video nodes, [`Device::find`] opens one by an id that
//! survives a replug, and a [`Monitor`] reports nodes as they are added and removed.
//!
//! The other modules add methods to `Device` too, and its page lists all of them.

// The reference lists the methods of `Device` in the order of these modules.
mod open;
mod settings;
mod lists;
mod nodes;
mod events;
mod read_write;
mod command;

mod capabilities;
mod interrupt;
mod open_file;
mod role;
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
pub(crate) use lists::{distinct, read_list, unless_absent};
pub use nodes::monitor::{Monitor, NodeChange};
pub(crate) use nodes::tracker::Tracker;
pub use nodes::Node;
pub(crate) use nodes::{device_number, numbered_nodes, sysfs_folder};
pub(crate) use open::open_node;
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
use crate::sys::ioctl::{BufferType, Failure, Flat, Ioctl};
use crate::sys::node::NodeFd;
use open_file::OpenFile;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd, RawFd};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// An open V4L2 node, such as `/dev/video0`.
///
/// A call selects the capture or output queue with a [`Direction`]. The device uses the
/// multi-planar API if the node supports it, and otherwise the single-planar API. An ioctl that
/// fails with `EINTR` is retried. For ioctls that this crate does not wrap, [`AsFd`] provides the
/// file descriptor.
///
/// ```no_run
/// use v4l2_mplane::{Device, Direction, FormatRequest, FourCc};
///
/// let device = Device::open("/dev/video0")?;
/// let request = FormatRequest::new(FourCc::NV12M, 1920, 1080);
///
/// // VIDIOC_TRY_FMT returns what the driver would choose, and changes nothing.
/// if device.try_format(Direction::Capture, &request)?.fourcc() == FourCc::NV12M {
///     // VIDIOC_S_FMT sets it. The driver may have adjusted the size.
///     let format = device.set_format(Direction::Capture, &request)?;
///     for plane in format.planes() {
///         println!("stride {}, {} bytes", plane.bytes_per_line(), plane.size_image());
///     }
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
///
/// # Errors of every call
///
/// In addition to the errors that it lists, any call to the driver can fail with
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
    /// Makes an ioctl and returns the driver's reply.
    pub(crate) fn ioctl<T: Flat>(
        &self,
        ioctl: &Ioctl<T>,
        mut argument: T,
        action: Action,
    ) -> Result<T> {
        ioctl.call(self.as_fd(), &mut argument).map_err(|failure| self.failed(action, failure))?;
        Ok(argument)
    }

    /// Builds the error for a failed call that needs exclusive use of the device.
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
        // With `exclusive_caps=1`, a v4l2loopback node is an output device until it has a writer,
        // and a capture device after that.
        match direction {
            _ if !self.quirks().is_loopback => error,
            Direction::Capture => error.because(
                "this loopback device has no writer yet; open it again once it has".into(),
            ),
            Direction::Output => error
                .because("this loopback device has a writer already, and accepts only one".into()),
        }
    }

    /// Replaces the video queues with the metadata queue. Returns `None` if the node has none.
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

/// Locks a mutex and ignores poisoning. No caller's code runs under these locks, so their state is
/// consistent even after a panic.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Turns the failure of an optional call into `None`. Only `Disconnected` remains an error.
pub(crate) fn optional<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Disconnected => Err(error),
        other => Ok(other.ok()),
    }
}

/// Decodes a driver's string up to the first NUL, if any, and replaces invalid UTF-8.
pub(crate) fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}
