//! Controls: the settings of a device other than its format. docs/controls.md is the guide.

mod access;
mod id;
mod list;
mod spec;
mod value;

pub use access::ControlChange;
pub use id::{ControlId, MenuValue};
pub use list::{Control, Controls, MenuItem};
pub use spec::{ControlFlags, ControlKind};
pub use value::ControlValue;
