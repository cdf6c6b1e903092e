//! A sub-device, and what it has in common with a video node.

use crate::control::{
    Control, ControlChange, ControlId, ControlValue, Controls, Settings, Skipped,
};
use crate::device::{open_node, Device, Event, EventKind};
use crate::error::{Action, ErrorKind, Result};
use crate::source::{Standard, StandardDescription, TimingLimits, Timings};
use crate::sys::{self, ioctl, v4l2_capability, v4l2_subdev_capability};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::Duration;

/// The major number of all V4L2 nodes.
const VIDEO_MAJOR: u32 = 81;

/// A sensor, receiver, scaler or other part of a pipeline, such as `/dev/v4l-subdev0`.
///
/// It has formats on its pads, and the same controls, timings and events as a [`Device`].
#[derive(Debug)]
pub struct Subdevice {
    pub(super) node: Device,
    /// Whether the kernel can try a frame rate, rather than setting it.
    pub(super) tries_rates: bool,
}

/// Gives a sub-device methods of a device.
macro_rules! as_on_a_device {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[doc = concat!("As [`Device::", stringify!($name), "`].")]
        ///
        /// # Errors
        ///
        /// As there.
        pub fn $name(&self, $($argument: $type),*) -> Result<$result> {
            self.node.$name($($argument),*)
        }
    )*};
}

impl Subdevice {
    /// Opens a sub-device's node. [`Pipeline::subdevice`](crate::Pipeline::subdevice) finds one by
    /// name.
    ///
    /// # Errors
    ///
    /// As for [`Device::open`].
    #[doc = references!("v4l/dev-subdev")]
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        const ACTION: Action = Action::new("open the sub-device");
        let node = Device::without_queues(open_node(path.as_ref())?);
        // Kernels before 5.10 have no such ioctl, and there any other V4L2 node answers its own.
        let is_subdevice =
            node.ask(&ioctl::SUBDEV_QUERYCAP, v4l2_subdev_capability::default(), ACTION).is_ok()
                || (libc::major(node.fd.number as _) as u32 == VIDEO_MAJOR
                    && node.ask(&ioctl::QUERYCAP, v4l2_capability::default(), ACTION).is_err());
        if !is_subdevice {
            let error =
                ACTION.error(ErrorKind::NotV4l2, format_args!("it is not a V4L2 sub-device"));
            return Err(error.during(format_args!("open {}", path.as_ref().display())));
        }
        let wanted = u64::from(sys::SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH);
        let tries_rates = node
            .ask(&ioctl::SUBDEV_S_CLIENT_CAP, wanted, ACTION)
            .is_ok_and(|granted| granted & wanted != 0);
        Ok(Self { node, tries_rates })
    }

    pub(crate) fn describe_control(&self, id: ControlId) -> Result<Control> {
        self.node.describe_control(id)
    }

    as_on_a_device! {
        fn controls() -> Controls;
        fn save_settings() -> Settings;
        fn apply_settings(settings: &Settings) -> Vec<Skipped>;
        fn control(id: ControlId) -> i64;
        fn control_value(id: ControlId) -> ControlValue;
        fn try_control(id: ControlId, value: impl Into<ControlValue>) -> ControlChange;
        fn set_control(id: ControlId, value: impl Into<ControlValue>) -> ControlChange;
        fn set_controls(values: &[(ControlId, ControlValue)]) -> Vec<ControlChange>;
        fn standards() -> Vec<StandardDescription>;
        fn standard() -> Standard;
        fn query_standard() -> Standard;
        fn set_standard(standard: Standard) -> Standard;
        fn timings() -> Timings;
        fn query_timings() -> Timings;
        fn set_timings(timings: &Timings) -> Timings;
        fn edid(pad: u32) -> Vec<u8>;
        fn set_edid(pad: u32, edid: &[u8]) -> ();
        fn subscribe(kind: EventKind, id: u32) -> ();
        fn unsubscribe(kind: EventKind, id: u32) -> ();
        fn next_event(timeout: Duration) -> Event;
        fn try_next_event() -> Option<Event>;
        fn event_fd() -> BorrowedFd<'_>;
    }

    /// As [`Device::next_event_async`].
    ///
    /// # Errors
    ///
    /// As there.
    #[cfg(feature = "tokio")]
    pub async fn next_event_async(&self) -> Result<Event> {
        self.node.next_event_async().await
    }

    /// As [`Device::list_timings`], for one pad.
    ///
    /// # Errors
    ///
    /// As there.
    #[doc = references!("v4l/vidioc-enum-dv-timings")]
    pub fn list_timings(&self, pad: u32) -> Result<Vec<Timings>> {
        self.node.list_timings_of(pad)
    }

    /// As [`Device::timing_limits`], for one pad.
    ///
    /// # Errors
    ///
    /// As there.
    #[doc = references!("v4l/vidioc-dv-timings-cap")]
    pub fn timing_limits(&self, pad: u32) -> Result<TimingLimits> {
        self.node.timing_limits_of(pad)
    }

    /// Waits for a stable digital signal and adopts its timings. Negotiate the pipeline afterwards.
    ///
    /// # Errors
    ///
    /// As for [`Device::lock_to_source`], and [`ErrorKind::Unsupported`] without timings.
    pub fn lock_to_source(&self, timeout: Duration) -> Result<Timings> {
        self.node.lock_timings(timeout)
    }
}

impl AsFd for Subdevice {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.node.as_fd()
    }
}
