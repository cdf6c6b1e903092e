//! A device's inputs and outputs.

use super::Standard;
use crate::device::{read_list, text, Device};
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::{Action, Result};
use crate::sys::ioctl::{self, Failure};
use crate::sys::{self, v4l2_input, v4l2_output};
use std::fmt;
use std::os::fd::AsFd;

open_flags! {
    /// The status of an input's signal: the `V4L2_IN_ST_*` flags.
    SignalStatus {
        /// The attached device is off.
        NO_POWER = 0x1, "V4L2_IN_ST_NO_POWER";
        /// There is no signal.
        NO_SIGNAL = 0x2, "V4L2_IN_ST_NO_SIGNAL";
        /// The signal has no colour.
        NO_COLOR = 0x4, "V4L2_IN_ST_NO_COLOR";
        /// The sensor is mounted so that its picture is mirrored.
        HFLIP = 0x10, "V4L2_IN_ST_HFLIP";
        /// The sensor is mounted so that its picture is flipped top to bottom.
        VFLIP = 0x20, "V4L2_IN_ST_VFLIP";
        /// There is no horizontal sync lock.
        NO_H_LOCK = 0x100, "V4L2_IN_ST_NO_H_LOCK";
        /// There is no vertical sync lock.
        NO_V_LOCK = 0x400, "V4L2_IN_ST_NO_V_LOCK";
        /// There is no lock to an analogue standard.
        NO_STD_LOCK = 0x800, "V4L2_IN_ST_NO_STD_LOCK";
        /// There is no sync lock to a digital signal.
        NO_SYNC = 0x1_0000, "V4L2_IN_ST_NO_SYNC";
    }
}

/// What determines the frame size and rate of a [`Connector`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ConnectorKind {
    /// The format alone, as on a webcam.
    Plain,
    /// A [`Standard`], as on a tuner, composite video or S-Video.
    Analogue,
    /// [`Timings`](super::Timings), as on HDMI, DVI or SDI.
    Digital,
}

/// One input or output of a device. It prints as one line.
#[doc(alias = "v4l2_input", alias = "v4l2_output")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Connector {
    index: u32,
    name: String,
    kind: ConnectorKind,
    standards: Standard,
    status: SignalStatus,
}

impl Connector {
    /// An output's capabilities have the same bits as an input's.
    fn new(index: u32, name: &[u8], capabilities: u32, standards: u64, status: u32) -> Self {
        let kind = if capabilities & sys::IN_CAP_DV_TIMINGS != 0 {
            ConnectorKind::Digital
        } else if capabilities & sys::IN_CAP_STD != 0 && standards != 0 {
            ConnectorKind::Analogue
        } else {
            ConnectorKind::Plain
        };
        let (standards, status) =
            (Standard::from_bits_retain(standards), SignalStatus::from_bits_retain(status));
        Self { index, name: text(name), kind, standards, status }
    }

    /// The index to pass to [`Device::set_input`] or [`Device::set_output`].
    pub fn index(&self) -> u32 {
        self.index
    }

    /// The human-readable name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What determines the connector's frame size and rate.
    pub fn kind(&self) -> ConnectorKind {
        self.kind
    }

    /// The analogue standards that the connector supports.
    pub fn standards(&self) -> Standard {
        self.standards
    }

    /// The status of the signal when the connector was listed. Most drivers report it only for the
    /// current input. It is empty for an output.
    pub fn status(&self) -> SignalStatus {
        self.status
    }
}

impl fmt::Display for Connector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} ({:?}), status: {}", self.index, self.name, self.kind, self.status)
    }
}

/// # Inputs and outputs
impl Device {
    /// Lists the inputs. The list is empty if the driver does not implement `VIDIOC_ENUMINPUT`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] if the list has more than 1024 entries.
    #[doc = references!("v4l/vidioc-enuminput")]
    #[doc(alias = "VIDIOC_ENUMINPUT")]
    pub fn inputs(&self) -> Result<Vec<Connector>> {
        read_list(Action::new("list the inputs"), |index| self.describe_input(index))
    }

    pub(super) fn describe_input(&self, index: u32) -> Result<Connector, Failure> {
        let mut raw = v4l2_input { index, ..Default::default() };
        ioctl::ENUMINPUT.call(self.as_fd(), &mut raw)?;
        Ok(Connector::new(index, &raw.name, raw.capabilities, raw.std, raw.status))
    }

    /// Returns the index of the current input.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the device has no inputs.
    #[doc = references!("v4l/vidioc-g-input")]
    #[doc(alias = "VIDIOC_G_INPUT")]
    pub fn input(&self) -> Result<u32> {
        self.ioctl(&ioctl::G_INPUT, 0, Action::new("get the input"))
    }

    /// Returns the id of the `V4L2_EVENT_SOURCE_CHANGE` events for the current source.
    pub(crate) fn source_id(&self) -> u32 {
        if self.capabilities().is_memory_to_memory() {
            return 0;
        }
        self.input().unwrap_or(0)
    }

    /// Selects an input. This can change the format, so call it before setting the format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if there is no such input, and [`ErrorKind::Busy`] if the driver
    /// cannot switch now.
    #[doc = references!("v4l/vidioc-g-input")]
    #[doc(alias = "VIDIOC_S_INPUT")]
    pub fn set_input(&self, index: u32) -> Result<()> {
        let result = self.ioctl(&ioctl::S_INPUT, index, Action::new("set the input"));
        result.map(drop).map_err(|error| error.during(format_args!("switch to input {index}")))
    }

    /// Lists the outputs. The list is empty if the driver does not implement `VIDIOC_ENUMOUTPUT`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] if the list has more than 1024 entries.
    #[doc = references!("v4l/vidioc-enumoutput")]
    #[doc(alias = "VIDIOC_ENUMOUTPUT")]
    pub fn outputs(&self) -> Result<Vec<Connector>> {
        read_list(Action::new("list the outputs"), |index| {
            let mut raw = v4l2_output { index, ..Default::default() };
            ioctl::ENUMOUTPUT.call(self.as_fd(), &mut raw)?;
            Ok(Connector::new(index, &raw.name, raw.capabilities, raw.std, 0))
        })
    }

    /// Returns the index of the current output.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the device has no outputs.
    #[doc = references!("v4l/vidioc-g-output")]
    #[doc(alias = "VIDIOC_G_OUTPUT")]
    pub fn output(&self) -> Result<u32> {
        self.ioctl(&ioctl::G_OUTPUT, 0, Action::new("get the output"))
    }

    /// Selects an output. This can change the format, so call it before setting the format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if there is no such output, and [`ErrorKind::Busy`] if the driver
    /// cannot switch now.
    #[doc = references!("v4l/vidioc-g-output")]
    #[doc(alias = "VIDIOC_S_OUTPUT")]
    pub fn set_output(&self, index: u32) -> Result<()> {
        let result = self.ioctl(&ioctl::S_OUTPUT, index, Action::new("set the output"));
        result.map(drop).map_err(|error| error.during(format_args!("switch to output {index}")))
    }
}
