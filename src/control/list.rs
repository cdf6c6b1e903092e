//! The list of a device's controls.

use super::names::identifier;
use super::spec::Spec;
use super::walk::{walk, LIMIT};
use super::{ControlClass, ControlFlags, ControlId, ControlKind};
use crate::device::{text, Device};
use crate::error::{ErrorKind, Result};
use crate::sys;
use std::fmt;

/// One entry of a menu.
#[doc(alias = "v4l2_querymenu")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MenuItem {
    index: u32,
    name: String,
    number: Option<i64>,
}

impl MenuItem {
    /// The control's value for this entry. A menu can have gaps.
    pub fn index(&self) -> u32 {
        self.index
    }

    /// The entry's text. In an integer menu, this is its number as text.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The entry's number, if this is an integer menu.
    pub fn number(&self) -> Option<i64> {
        self.number
    }
}

/// The description of a control, as it was when it was listed. It prints as one line.
#[doc(alias = "v4l2_query_ext_ctrl")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Control {
    pub(super) spec: Spec,
    name: String,
    menu: Vec<MenuItem>,
}

impl Control {
    pub(super) fn new(device: &Device, spec: Spec) -> Result<Self> {
        let mut menu = Vec::new();
        if spec.is_menu() {
            let [first, last] =
                [spec.minimum, spec.maximum].map(|end| end.clamp(0, u32::MAX.into()) as u32);
            if last.saturating_sub(first) as usize >= LIMIT {
                return Err(spec.error(
                    "list the menu of",
                    ErrorKind::MalformedReply,
                    format_args!("it has more than {LIMIT} entries"),
                ));
            }
            for index in first..=last {
                let Some(bytes) = spec.entry(device, index)? else { continue };
                let number = spec.number_in(&bytes);
                let name = number.map_or_else(|| text(&bytes), |number| number.to_string());
                menu.push(MenuItem { index, name, number });
            }
        }
        Ok(Self { spec, name: text(&spec.name), menu })
    }

    /// The id.
    pub fn id(&self) -> ControlId {
        self.spec.id
    }

    /// The driver's name for it, such as `White Balance, Automatic`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The class that the control belongs to. A driver may define a class of its own.
    pub fn class(&self) -> ControlClass {
        ControlClass(self.spec.id.0 & 0x0fff_0000)
    }

    /// The type.
    pub fn kind(&self) -> ControlKind {
        self.spec.kind
    }

    /// The minimum value.
    pub fn minimum(&self) -> i64 {
        self.spec.minimum
    }

    /// The maximum value.
    pub fn maximum(&self) -> i64 {
        self.spec.maximum
    }

    /// The step between values, counted from the minimum.
    pub fn step(&self) -> u64 {
        self.spec.step
    }

    /// The default value, which in an array is that of each element. It has no meaning for a string or
    /// a compound control.
    pub fn default_value(&self) -> i64 {
        self.spec.default
    }

    /// The flags.
    pub fn flags(&self) -> ControlFlags {
        self.spec.flags
    }

    /// The lengths of an array's dimensions. The slice is empty if the control is not an array.
    pub fn dimensions(&self) -> &[u32] {
        &self.spec.dimensions[..self.spec.rank]
    }

    /// The entries of a menu. The slice is empty if the control is not a menu.
    pub fn menu(&self) -> &[MenuItem] {
        &self.menu
    }
}

impl fmt::Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Spec { id, kind, minimum, maximum, step, default, flags, .. } = self.spec;
        write!(f, "{} {:#010x}: {kind}", identifier(&self.name), id.0)?;
        for length in self.dimensions() {
            write!(f, "[{length}]")?;
        }
        write!(f, ", {minimum} to {maximum} in steps of {step}, default {default}")?;
        if let Some(number) = self
            .menu
            .iter()
            .find(|item| i64::from(item.index) == default)
            .and_then(MenuItem::number)
        {
            write!(f, " ({number})")?;
        }
        write!(f, ", flags: {flags}")
    }
}

/// A device's controls, from [`Device::controls`].
///
/// ```no_run
/// let device = v4l2_mplane::Device::open("/dev/video0")?;
/// for control in &device.controls()? {
///     println!("{}: {} to {}", control.name(), control.minimum(), control.maximum());
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Controls {
    list: Vec<Control>,
    is_complete: bool,
}

impl Controls {
    /// The controls, in the order of their ids.
    pub fn iter(&self) -> std::slice::Iter<'_, Control> {
        self.list.iter()
    }

    /// Returns false if a control was left out because the driver disabled it or failed to describe it.
    /// A failure of the very last control can look like the end of the list.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The control with that id.
    pub fn get(&self, id: ControlId) -> Option<&Control> {
        self.iter().find(|control| control.id() == id)
    }
}

impl<'a> IntoIterator for &'a Controls {
    type Item = &'a Control;
    type IntoIter = std::slice::Iter<'a, Control>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// # Listing controls
impl Device {
    /// One entry of [`controls`](Self::controls).
    pub(crate) fn describe_control(&self, id: ControlId) -> Result<Control> {
        Control::new(self, Spec::of(self, id, "describe")?)
    }

    /// Lists the controls with their menus, without the entries that only name a class. A control
    /// that the driver disables or fails to describe is [left out](Controls::is_complete).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] for more than 1024 controls or menu indices, and
    /// [`ErrorKind::Unsupported`] on a kernel before Linux 3.17.
    #[doc = references!("v4l/vidioc-queryctrl")]
    #[doc(alias = "VIDIOC_QUERY_EXT_CTRL", alias = "VIDIOC_QUERYMENU")]
    pub fn controls(&self) -> Result<Controls> {
        let (mut list, mut has_all) = (Vec::new(), true);
        let saw_all = walk(self, |spec| {
            if spec.flags.contains(ControlFlags::DISABLED) {
                has_all = false;
            } else if spec.kind.0 != sys::CTRL_TYPE_CTRL_CLASS {
                match Control::new(self, spec) {
                    Ok(control) => list.push(control),
                    Err(error)
                        if matches!(
                            error.kind(),
                            ErrorKind::Disconnected | ErrorKind::MalformedReply
                        ) =>
                    {
                        return Err(error)
                    }
                    Err(_) => has_all = false,
                }
            }
            Ok(())
        })?;
        Ok(Controls { list, is_complete: saw_all && has_all })
    }
}
