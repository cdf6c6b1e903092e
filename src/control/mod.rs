//! The settings of a device other than its format, such as exposure or a bitrate.
//!
//! [`Device::controls`](crate::Device::controls) lists them, each with its type, range and menu.
//! [`Device::set_control`](crate::Device::set_control) takes a [`ControlId`] and any
//! [`ControlValue`], and gives what the driver made of it. A value out of range is an error, where
//! the kernel would clamp it. A [`Subdevice`](crate::Subdevice) has the same methods. [`Settings`] hold
//! values by name, for a file.

mod access;
mod event;
mod extension;
mod governors;
mod id;
mod list;
mod names;
mod restore;
mod settings;
mod spec;
mod value;
mod walk;

pub use access::ControlChange;
pub use extension::{ExtensionControl, ExtensionFlags};
pub use id::{ControlId, MenuValue};
pub use list::{Control, Controls, MenuItem};
pub use restore::Skipped;
pub use settings::Settings;
pub use spec::{ControlClass, ControlFlags, ControlKind};
pub use value::ControlValue;
