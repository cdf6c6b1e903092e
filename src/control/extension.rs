//! A USB camera's own controls, which its vendor has put in extension units.

use crate::device::Device;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::sys::{self, ioctl};
use nix::errno::Errno;
use std::os::fd::AsFd;

open_flags! {
    /// What an [`ExtensionControl`] can do.
    ExtensionFlags {
        /// It can be read.
        GET = 0x1, "UVC_CONTROL_CAP_GET";
        /// It can be set.
        SET = 0x2, "UVC_CONTROL_CAP_SET";
        /// An automatic mode has switched it off.
        DISABLED = 0x4, "UVC_CONTROL_CAP_DISABLED";
        /// The camera changes it.
        AUTO_UPDATE = 0x8, "UVC_CONTROL_CAP_AUTOUPDATE";
        /// Setting it completes later.
        ASYNCHRONOUS = 0x10, "UVC_CONTROL_CAP_ASYNCHRONOUS";
    }
}

/// One control of a UVC extension unit. Its values are bytes, whose meaning the vendor defines. Numbers
/// are little-endian. Every method except [`length`](Self::length) sends a request to the camera.
#[doc(alias = "UVCIOC_CTRL_QUERY", alias = "uvc_xu_control_query", alias = "XU")]
#[derive(Clone, Copy, Debug)]
pub struct ExtensionControl<'a> {
    device: &'a Device,
    unit: u8,
    selector: u8,
    length: u16,
}

/// # UVC extension units
impl Device {
    /// Returns the control `selector` of an extension unit. `lsusb -v` lists the ids of the units.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the device is not a UVC camera, or has no such control.
    #[doc = references!("drivers/uvcvideo")]
    pub fn extension_control(&self, unit: u8, selector: u8) -> Result<ExtensionControl<'_>> {
        let (control, mut length) =
            (ExtensionControl { device: self, unit, selector, length: 0 }, [0; 2]);
        control.query(sys::UVC_GET_LEN, &mut length, "find")?;
        Ok(ExtensionControl { length: u16::from_le_bytes(length), ..control })
    }
}

macro_rules! readers {
    ($($name:ident $query:ident $what:literal;)*) => {$(
        #[doc = concat!($what, ".\n\n# Errors\n\n[`ErrorKind::Refused`] if the camera rejects the request.")]
        pub fn $name(&self) -> Result<Vec<u8>> {
            let mut bytes = vec![0; self.length()];
            self.query(sys::$query, &mut bytes, "get").map(|()| bytes)
        }
    )*};
}

impl ExtensionControl<'_> {
    /// The length of a value in bytes.
    pub fn length(&self) -> usize {
        self.length.into()
    }

    /// The requests that the control supports, and its state.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if the camera rejects the request.
    pub fn flags(&self) -> Result<ExtensionFlags> {
        let mut flags = [0];
        self.query(sys::UVC_GET_INFO, &mut flags, "describe")?;
        Ok(ExtensionFlags::from_bits_retain(flags[0].into()))
    }

    readers! {
        value UVC_GET_CUR "The current value";
        minimum UVC_GET_MIN "The minimum value";
        maximum UVC_GET_MAX "The maximum value";
        step UVC_GET_RES "The step between values";
        default_value UVC_GET_DEF "The default value";
    }

    /// Sets the value.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] for the wrong length, and [`ErrorKind::Refused`] if the control is
    /// read-only or the camera rejects the value.
    pub fn set(&self, value: &[u8]) -> Result<()> {
        if value.len() != self.length() {
            let error = error!(
                Action::new("set"),
                InvalidInput,
                "it accepts {} bytes, not {}",
                self.length,
                value.len()
            );
            return Err(self.named("set", error));
        }
        self.query(sys::UVC_SET_CUR, &mut value.to_vec(), "set")
    }

    fn query(&self, query: u32, data: &mut [u8], verb: &'static str) -> Result<()> {
        ioctl::query_extension(self.device.as_fd(), [self.unit, self.selector, query as u8], data)
            .map_err(|failure| {
                let error = Action::new(verb).failed(failure);
                let (kind, cause) = match failure.errno {
                    Errno::ENOTTY => (ErrorKind::Unsupported, "the device is not a UVC camera"),
                    Errno::ENOENT => {
                        (ErrorKind::Unsupported, "the camera has no such unit or control")
                    }
                    Errno::EBADRQC => {
                        (ErrorKind::Refused, "the control does not support that request")
                    }
                    Errno::ERANGE => {
                        (ErrorKind::Refused, "the camera reports that the value is out of range")
                    }
                    Errno::EPIPE | Errno::EIO => {
                        (ErrorKind::Refused, "the camera has refused the request")
                    }
                    _ => return self.named(verb, error),
                };
                self.named(verb, error.with_kind(kind).because(cause.into()))
            })
    }

    fn named(&self, verb: &str, error: Error) -> Error {
        error.during(format_args!(
            "{verb} control {} of extension unit {}",
            self.selector, self.unit
        ))
    }
}
