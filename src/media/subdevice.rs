//! Opens a sub-device, and forwards the calls that it shares with a video node.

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
/// A sub-device has formats on its pads. Its controls, DV timings and events work as on a
/// [`Device`].
///
/// ```no_run
/// use v4l2_mplane::{BusCode, ControlId, PadFormat, Subdevice};
///
/// let sensor = Subdevice::open("/dev/v4l-subdev0")?;
/// let granted = sensor.set_format(0, &PadFormat::new(BusCode::SRGGB10_1X10, 1920, 1080))?;
/// println!("the sensor sends {granted}");
/// sensor.set_control(ControlId::EXPOSURE, 1000)?;
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Debug)]
pub struct Subdevice {
    pub(crate) node: Device,
    /// Whether the kernel can try a frame interval. Older kernels would set it instead.
    pub(super) tries_rates: bool,
}

/// Defines methods that forward to those of `Device`.
macro_rules! as_on_a_device {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[doc = concat!("Does the same for this sub-device as [`Device::", stringify!($name), "`].")]
        ///
        /// # Errors
        ///
        #[doc = concat!("The errors are those of [`Device::", stringify!($name), "`].")]
        pub fn $name(&self, $($argument: $type),*) -> Result<$result> {
            self.node.$name($($argument),*)
        }
    )*};
}

impl Subdevice {
    /// Opens a sub-device by its path. [`Pipeline::subdevice`](crate::Pipeline::subdevice) opens
    /// one by the name of its entity.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotV4l2`] if the file is not a sub-device, and [`ErrorKind::NotFound`],
    /// [`ErrorKind::PermissionDenied`], [`ErrorKind::Busy`] or [`ErrorKind::Disconnected`] if it
    /// cannot be opened.
    #[doc = references!("v4l/dev-subdev")]
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        const ACTION: Action = Action::new("open the sub-device");
        let node = Device::without_queues(open_node(path.as_ref())?);
        // Kernels before 5.10 lack `VIDIOC_SUBDEV_QUERYCAP`. On those, a sub-device is a V4L2 node
        // that does not answer `VIDIOC_QUERYCAP`.
        let is_subdevice =
            node.ioctl(&ioctl::SUBDEV_QUERYCAP, v4l2_subdev_capability::default(), ACTION).is_ok()
                || (libc::major(node.fd.number as _) as u32 == VIDEO_MAJOR
                    && node.ioctl(&ioctl::QUERYCAP, v4l2_capability::default(), ACTION).is_err());
        if !is_subdevice {
            let error = error!(ACTION, NotV4l2, "it is not a V4L2 sub-device");
            return Err(error.during(format_args!("open {}", path.as_ref().display())));
        }
        let wanted = u64::from(sys::SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH);
        let tries_rates = node
            .ioctl(&ioctl::SUBDEV_S_CLIENT_CAP, wanted, ACTION)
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

    /// Waits for the sub-device's next event, like [`Device::next_event_async`].
    ///
    /// # Errors
    ///
    /// The errors are those of [`Device::next_event_async`].
    #[cfg(feature = "tokio")]
    pub async fn next_event_async(&self) -> Result<Event> {
        self.node.next_event_async().await
    }

    /// Lists the DV timings that a pad supports, like [`Device::list_timings`].
    ///
    /// # Errors
    ///
    /// The errors are those of [`Device::list_timings`].
    #[doc = references!("v4l/vidioc-enum-dv-timings")]
    pub fn list_timings(&self, pad: u32) -> Result<Vec<Timings>> {
        self.node.list_timings_of(pad)
    }

    /// Returns the limits of a pad's DV timings, like [`Device::timing_limits`].
    ///
    /// # Errors
    ///
    /// The errors are those of [`Device::timing_limits`].
    #[doc = references!("v4l/vidioc-dv-timings-cap")]
    pub fn timing_limits(&self, pad: u32) -> Result<TimingLimits> {
        self.node.timing_limits_of(pad)
    }

    /// Waits for a stable digital signal, and sets its DV timings. The pipeline must be negotiated
    /// again afterwards.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NoSignal`] if no stable signal is found within the timeout, [`ErrorKind::Busy`]
    /// if the timings must change while the sub-device is streaming, and [`ErrorKind::Unsupported`]
    /// if it has no DV timings.
    pub fn lock_to_source(&self, timeout: Duration) -> Result<Timings> {
        self.node.lock_timings(timeout)
    }
}

impl AsFd for Subdevice {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.node.as_fd()
    }
}
