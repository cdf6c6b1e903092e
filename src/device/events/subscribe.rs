//! The public calls that subscribe to events and read them.

use crate::device::{wait, Device, Event, EventKind};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::sys::ioctl::Failure;
use nix::errno::Errno;
use nix::poll::PollFlags;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

const NEXT: Action = Action::new("get the next event");

impl Action {
    /// A driver returns `EINVAL` for an event that it does not support.
    pub(crate) fn failed_to_subscribe(self, failure: Failure) -> Error {
        match failure.errno {
            Errno::EINVAL => self.failed(failure).with_kind(ErrorKind::Unsupported),
            _ => self.failed(failure),
        }
    }
}

/// # Events
impl Device {
    /// Subscribes to the events of one kind and [id](EventKind). A control's events include the
    /// changes made through this `Device`.
    ///
    /// ```no_run
    /// use std::time::Duration;
    /// use v4l2_mplane::{ControlId, Device, EventKind};
    ///
    /// let device = Device::open("/dev/video0")?;
    /// device.subscribe(EventKind::CONTROL, ControlId::BRIGHTNESS.into())?;
    /// println!("{:?}", device.next_event(Duration::from_secs(10))?.control_value());
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver does not support the event.
    #[doc = references!("v4l/vidioc-subscribe-event")]
    #[doc(alias = "VIDIOC_SUBSCRIBE_EVENT")]
    pub fn subscribe(&self, kind: EventKind, id: u32) -> Result<()> {
        self.file.events.subscribe(self.as_fd(), kind, id).map_err(|failure| {
            let error = Action::new("subscribe").failed_to_subscribe(failure);
            error.during(format_args!("subscribe to the event \"{kind}\" with id {id:#x}"))
        })
    }

    /// Ends a subscription.
    ///
    /// # Errors
    ///
    /// [The errors of every call](Self#errors-of-every-call).
    #[doc = references!("v4l/vidioc-subscribe-event")]
    #[doc(alias = "VIDIOC_UNSUBSCRIBE_EVENT")]
    pub fn unsubscribe(&self, kind: EventKind, id: u32) -> Result<()> {
        let result = self.file.events.unsubscribe(self.as_fd(), kind, id);
        result.map_err(|failure| Action::new("unsubscribe").failed(failure))
    }

    /// Waits for the next event. Events that this device's streams read from the kernel are kept
    /// for this call, on any thread. Once 4096 events are unread, a new event replaces the oldest
    /// one with the same kind and id, or else the oldest of all.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`], and [the errors of every call](Self#errors-of-every-call).
    #[doc = references!("v4l/vidioc-dqevent")]
    #[doc(alias = "VIDIOC_DQEVENT")]
    pub fn next_event(&self, timeout: Duration) -> Result<Event> {
        wait(self.event_fd()?, PollFlags::POLLIN, timeout, NEXT, |_| self.try_next_event())
    }

    /// Waits asynchronously for the next event. This is cancel-safe, and needs [the `tokio`
    /// feature](crate#features).
    ///
    /// # Errors
    ///
    /// [The errors of every call](Self#errors-of-every-call).
    #[cfg(feature = "tokio")]
    pub async fn next_event_async(&self) -> Result<Event> {
        let (fd, never) = (self.event_fd()?, Default::default());
        crate::device::wait_async(fd, PollFlags::POLLIN, &never, NEXT, || self.try_next_event())
            .await
    }

    /// Returns the next event if there is one, without waiting.
    ///
    /// # Errors
    ///
    /// [The errors of every call](Self#errors-of-every-call).
    #[doc = references!("v4l/vidioc-dqevent")]
    pub fn try_next_event(&self) -> Result<Option<Event>> {
        let events = &self.file.events;
        if let Some(event) = events.pop() {
            return Ok(Some(event));
        }
        events.collect(self.as_fd()).map_err(|failure| NEXT.failed(failure))?;
        Ok(events.pop())
    }

    /// Returns a descriptor for an event loop. It is readable when
    /// [`try_next_event`](Self::try_next_event) may have an event. Polling the device's own
    /// descriptor would miss the events that a stream has already read from the kernel.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Os`] if the process is out of descriptors.
    pub fn event_fd(&self) -> Result<BorrowedFd<'_>> {
        self.file.events.descriptor(self.as_fd()).map_err(|failure| NEXT.failed(failure))
    }
}
