//! The settings of a device other than its format, such as the exposure or a bitrate.
//!
//! [`Device::controls`](crate::Device::controls) lists the controls, each with its type, range and
//! menu. [`Device::set_control`](crate::Device::set_control) accepts a [`ControlId`] and any
//! [`ControlValue`], and returns the value that the driver applied. A value that is out of range is
//! an error, although the kernel would clamp it. A [`Subdevice`](crate::Subdevice) has the same
//! methods. [`Settings`] stores values by name, for a configuration file.
//!
//! ```no_run
//! use v4l2_mplane::{ControlId, Device};
//!
//! let device = Device::open("/dev/video0")?;
//! let before = device.save_settings()?;
//! println!("{}", device.set_control(ControlId::BRIGHTNESS, 40)?);
//! device.apply_settings(&before)?;
//! # Ok::<(), v4l2_mplane::Error>(())
//! ```

// The reference lists the methods of `Device` in the order of these modules.
mod list;
mod access;
mod restore;
mod extension;

mod assign;
mod event;
mod id;
mod names;
mod relations;
mod settings;
mod spec;
mod text;
mod value;
mod walk;

pub use access::ControlChange;
pub use assign::Skipped;
pub(crate) use assign::{Applied, Assignments};
pub use extension::{ExtensionControl, ExtensionFlags};
pub use id::{ControlId, MenuValue};
pub use list::{Control, Controls, MenuItem};
pub(crate) use restore::{SavedValues, APPLY};
pub use settings::Settings;
#[cfg(feature = "serde")]
pub(crate) use settings::{Entry, Spelling};
pub use spec::{ControlClass, ControlFlags, ControlKind};
pub use value::ControlValue;
