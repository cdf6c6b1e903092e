//! One job of a stateless decoder: its controls and its bitstream.

use crate::control::{ControlId, ControlValue};
use crate::device::{wait, Device};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::media::Controller;
use crate::stream::{check_requests, OutputFrame};
use crate::sys::ioctl::{self, Failure};
use nix::errno::Errno;
use nix::poll::PollFlags;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::time::Duration;

const QUEUE: Action = Action::new("queue the request");
const WAIT: Action = Action::new("wait for the request");

/// A media request: controls and an output buffer that a stateless decoder applies together.
///
/// Fill the request, [queue](Self::queue) it, [wait](Self::wait) for it, and [clear](Self::clear) it
/// to use it again. The decoded frame comes from a [`CaptureStream`](crate::CaptureStream) of the same
/// device.
///
/// The request's descriptor polls `POLLPRI` once it is complete. Dropping a queued request does not
/// cancel it.
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{ControlId, ControlValue, Device, OutputFrame, Request, Result};
///
/// fn decode(
///     device: &Device,
///     controls: &[(ControlId, ControlValue)],
///     bitstream: OutputFrame,
/// ) -> Result<()> {
///     let mut request = Request::new(device)?;
///     request.set_controls(controls)?;
///     request.set_buffer(bitstream)?;
///     request.queue()?;
///     request.wait(Duration::from_secs(1))
/// }
/// ```
#[doc = references!("mediactl/request-api", "v4l/dev-stateless-decoder")]
#[doc(alias = "MEDIA_IOC_REQUEST_ALLOC", alias = "MEDIA_REQUEST_IOC_QUEUE")]
#[derive(Debug)]
pub struct Request {
    fd: OwnedFd,
    device: Device,
    /// A copy of the controls, because recovering a refused buffer empties the kernel's request.
    controls: Vec<(ControlId, ControlValue)>,
    /// The kernel sees the buffer only when the request is queued: see docs/soundness.md.
    buffer: Option<OutputFrame>,
    is_queued: bool,
}

impl Request {
    /// Allocates an empty request on the node's media device.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver has no requests, and
    /// [`ErrorKind::PermissionDenied`] for its media device.
    pub fn new(device: &Device) -> Result<Self> {
        const ACTION: Action = Action::new("allocate a request");
        check_requests(device, ACTION)?;
        let fd = ioctl::allocate_request(Controller::of(device)?.as_fd())
            .map_err(|failure| ACTION.failed(failure))?;
        Ok(Self {
            fd,
            device: device.share(ACTION)?,
            controls: Vec::new(),
            buffer: None,
            is_queued: false,
        })
    }

    /// Adds controls, which take effect when the driver processes the request.
    ///
    /// # Errors
    ///
    /// Those of [`Device::set_controls`], and [`ErrorKind::Busy`] once the request is queued.
    pub fn set_controls(&mut self, values: &[(ControlId, ControlValue)]) -> Result<()> {
        self.check_idle(Action::new("set the request's controls"))?;
        self.device.set_controls_in(self.fd.as_fd(), values)?;
        self.controls.retain(|(old, _)| values.iter().all(|(new, _)| new != old));
        self.controls.extend_from_slice(values);
        Ok(())
    }

    /// Sets the request's buffer, replacing any earlier one. The buffer must be from a stream that was
    /// [started for requests](crate::OutputStream::start_for_requests).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Busy`] once the request is queued, and [`ErrorKind::InvalidInput`] for a buffer of
    /// another [`Device`]. The buffer then goes back to its stream.
    pub fn set_buffer(&mut self, buffer: OutputFrame) -> Result<()> {
        const ACTION: Action = Action::new("set the request's buffer");
        self.check_idle(ACTION)?;
        if !buffer.belongs_to(&self.device) {
            return Err(error!(ACTION, InvalidInput, "it is another device's"));
        }
        self.buffer = Some(buffer);
        Ok(())
    }

    fn check_idle(&self, action: Action) -> Result<()> {
        if self.is_queued {
            return Err(error!(action, Busy, "it has been queued; wait for it and clear it"));
        }
        Ok(())
    }

    /// Hands the request to the driver. If that fails, the request keeps its controls and its buffer.
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::InvalidInput`] if it has no buffer, or lacks a control that the driver needs.
    /// - [`ErrorKind::Busy`] if it has already been queued.
    /// - Those of [`OutputFrame::queue`].
    pub fn queue(&mut self) -> Result<()> {
        self.check_idle(QUEUE)?;
        let Some(buffer) = &mut self.buffer else {
            return Err(error!(QUEUE, InvalidInput, "it has no buffer"));
        };
        let fd = self.fd.as_fd();
        let Some(failure) = buffer.queue_in(fd)? else {
            (self.buffer, self.is_queued) = (None, true);
            return Ok(());
        };
        if !buffer.has_memory() {
            self.buffer = None;
        }
        self.device.set_controls_in(fd, &self.controls)?;
        Err(self.explain(failure))
    }

    fn explain(&self, failure: Failure) -> Error {
        let error = QUEUE.failed(failure);
        if failure.errno != Errno::ENOENT {
            return error;
        }
        let name = |(id, _): &(ControlId, _)| {
            self.device.describe_control(*id).map_or(id.to_string(), |control| control.short_name())
        };
        let names: Vec<_> = self.controls.iter().map(name).collect();
        let has = if names.is_empty() { "none".into() } else { names.join(", ") };
        error
            .with_kind(ErrorKind::InvalidInput)
            .because(format!("a control that the driver needs is missing; it has {has}"))
    }

    /// Waits until the driver has completed the request.
    ///
    /// A request also completes if its picture could not be decoded. The capture stream then returns
    /// a frame with the picture's timestamp that [is corrupt](crate::Frame::is_corrupt).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`], for example if the capture stream has no free buffer, and
    /// [`ErrorKind::InvalidInput`] if the request is not queued.
    pub fn wait(&self, timeout: Duration) -> Result<()> {
        if !self.is_queued {
            return Err(error!(WAIT, InvalidInput, "it is not queued"));
        }
        wait(self.as_fd(), PollFlags::POLLPRI, timeout, WAIT, |ready| {
            Ok(ready.contains(PollFlags::POLLPRI).then_some(()))
        })
    }

    /// The asynchronous form of [`wait`](Self::wait). It needs [the `tokio` feature](crate#features).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the request is not queued.
    #[cfg(feature = "tokio")]
    pub async fn wait_async(&self) -> Result<()> {
        let look = || match self.wait(Duration::ZERO) {
            Err(error) if error.kind() == ErrorKind::TimedOut => Ok(None),
            other => other.map(Some),
        };
        crate::device::wait_async(self.as_fd(), PollFlags::POLLPRI, &Default::default(), WAIT, look)
            .await
    }

    /// Returns the value that a control had when the request completed.
    ///
    /// # Errors
    ///
    /// Those of [`Device::control_value`], and [`ErrorKind::Busy`] until the request is complete.
    pub fn control_value(&self, id: ControlId) -> Result<ControlValue> {
        if self.wait(Duration::ZERO).is_err() {
            return Err(error!(
                Action::new("get the request's control"),
                Busy, "it is not complete"
            ));
        }
        self.device.control_value_in(self.as_fd(), id)
    }

    /// Empties the request, so that it can be used again.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Busy`] while the request is queued and not complete.
    #[doc(alias = "MEDIA_REQUEST_IOC_REINIT")]
    pub fn clear(&mut self) -> Result<()> {
        ioctl::REQUEST_REINIT.call(self.as_fd(), &mut 0).map_err(|failure| {
            let error = Action::new("clear the request").failed(failure);
            if failure.errno == Errno::EBUSY {
                error.because("it is not complete".into())
            } else {
                error
            }
        })?;
        (self.controls, self.buffer, self.is_queued) = (Vec::new(), None, false);
        Ok(())
    }
}

impl AsFd for Request {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.fd.as_fd()
    }
}
