//! Gets, tries and sets controls.

use super::names::identifier;
use super::spec::{Spec, BUSY};
use super::{Control, ControlFlags, ControlId, ControlKind, ControlValue};
use crate::device::{text, Device};
use crate::error::{excerpt, join, Action, Error, ErrorKind, Result};
use crate::sys::ioctl::{self, Failure, Slot, Stored};
use crate::sys::v4l2_ext_controls;
use nix::errno::Errno;
use std::fmt;
use std::os::fd::{AsFd, BorrowedFd};

const INACTIVE: &str = "it is inactive; another control, such as an automatic mode, overrides it";

/// The result of setting a control. It prints as `asked 203, got 200`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ControlChange {
    asked: ControlValue,
    value: ControlValue,
    changes_layout: bool,
    /// The control is a button or a relative move, which must not be repeated.
    pub(crate) is_action: bool,
    /// In an integer menu, the number of the entry that was selected.
    entry: Option<i64>,
}

impl ControlChange {
    /// The value that the driver accepted. A USB camera may round it again, which only
    /// [`Device::control`] then shows.
    pub fn value(&self) -> &ControlValue {
        &self.value
    }

    /// Whether the accepted value differs from the requested one, as it does after rounding to a step.
    pub fn is_adjusted(&self) -> bool {
        self.asked != self.value
    }

    /// Whether this control can change the format, as rotation does. If so, read the format again.
    pub fn changes_layout(&self) -> bool {
        self.changes_layout
    }
}

impl fmt::Display for ControlChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "asked {}, got {}", self.asked, self.value)?;
        self.entry.map_or(Ok(()), |entry| write!(f, " ({entry})"))
    }
}

/// A control, and a valid value for it. The control may still be inactive.
struct Setting {
    spec: Spec,
    slot: Slot,
}

impl Setting {
    fn new(device: &Device, id: ControlId, value: &ControlValue) -> Result<Self> {
        let spec = Spec::of(device, id, "set")?;
        if spec.flags.contains(ControlFlags::READ_ONLY) {
            return Err(spec.error("set", ErrorKind::Refused, "it is read-only"));
        }
        if spec.flags.contains(ControlFlags::GRABBED) {
            return Err(spec.error("set", ErrorKind::Busy, BUSY));
        }
        let slot = match value {
            ControlValue::Text(name) if spec.is_menu() => {
                spec.encode(&entry_named(device, spec, name)?.into())?
            }
            &ControlValue::Integer(index) if spec.is_menu() && !spec.has_payload() => {
                check_entry(device, spec, index)?;
                spec.encode(value)?
            }
            _ => spec.encode(value)?,
        };
        Ok(Self { spec, slot })
    }

    fn is_inactive(&self) -> bool {
        self.spec.flags.contains(ControlFlags::INACTIVE)
    }

    fn inactive(&self) -> Error {
        self.spec.error("set", ErrorKind::Refused, INACTIVE)
    }

    fn change(self, device: &Device, reply: Slot) -> ControlChange {
        let Self { spec, slot } = self;
        let asked = spec.decode(slot.value);
        let value =
            if spec.kind == ControlKind::BUTTON { asked.clone() } else { spec.decode(reply.value) };
        let entry = match value {
            ControlValue::Integer(index) if spec.kind == ControlKind::INTEGER_MENU => {
                spec.entry(device, index as u32).ok().flatten()
            }
            _ => None,
        };
        ControlChange {
            asked,
            value,
            entry: entry.and_then(|bytes| spec.number_in(&bytes)),
            changes_layout: spec.flags.contains(ControlFlags::MODIFY_LAYOUT),
            is_action: spec.is_action(),
        }
    }
}

fn check_entry(device: &Device, spec: Spec, index: i64) -> Result<()> {
    let Spec { minimum, maximum, .. } = spec;
    let fault = if !(minimum..=maximum).contains(&index) {
        format!("it accepts {minimum} to {maximum}")
    } else if spec.entry(device, index as u32)?.is_none() {
        "its menu has no entry with that index".into()
    } else {
        return Ok(());
    };
    let entries = Control::new(device, spec)?.list_entries();
    Err(spec.invalid(format_args!("{index} is out of range: {fault}; the entries are {entries}")))
}

fn entry_named(device: &Device, spec: Spec, name: &str) -> Result<u32> {
    let control = Control::new(device, spec)?;
    let exact = control.menu().iter().find(|item| item.name() == name);
    let loose = identifier(name);
    let similar = || control.menu().iter().find(|item| identifier(item.name()) == loose);
    exact.or_else(similar).map(|item| item.index()).ok_or_else(|| {
        let names: Vec<_> = control.menu().iter().map(|item| item.name()).collect();
        spec.invalid(format_args!("its menu has no {}, but {}", excerpt(name), join(&names, ", ")))
    })
}

/// # Getting and setting controls
impl Device {
    /// Returns the value of a control that is [one number](ControlValue::Integer). For a string, an
    /// array or a compound type, use [`control_value`](Self::control_value).
    ///
    /// # Errors
    ///
    /// The errors of [`control_value`](Self::control_value), and [`ErrorKind::InvalidInput`] for a
    /// string, an array or a compound value.
    #[doc = references!("v4l/vidioc-g-ext-ctrls")]
    #[doc(alias = "VIDIOC_G_CTRL")]
    pub fn control(&self, id: ControlId) -> Result<i64> {
        let spec = Spec::of(self, id, "get")?;
        match spec.decode(self.read(&spec)?.value) {
            ControlValue::Integer(value) => Ok(value),
            _ => Err(spec.error(
                "get",
                ErrorKind::InvalidInput,
                "it is not one number; use control_value",
            )),
        }
    }

    /// Returns the value of a control of any type. For a number, [`control`](Self::control) is
    /// simpler.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if there is no such control, [`ErrorKind::Refused`] if it is
    /// write-only, and [`ErrorKind::MalformedReply`] if the driver claims more than 16 MiB.
    #[doc = references!("v4l/vidioc-g-ext-ctrls")]
    #[doc(alias = "VIDIOC_G_EXT_CTRLS")]
    pub fn control_value(&self, id: ControlId) -> Result<ControlValue> {
        let spec = Spec::of(self, id, "get")?;
        Ok(spec.decode(self.read(&spec)?.value))
    }

    #[inline]
    fn read(&self, spec: &Spec) -> Result<Slot> {
        self.read_in(None, spec)
    }

    pub(crate) fn control_value_in(
        &self,
        request: BorrowedFd<'_>,
        id: ControlId,
    ) -> Result<ControlValue> {
        let spec = Spec::of(self, id, "get")?;
        Ok(spec.decode(self.read_in(Some(request), &spec)?.value))
    }

    pub(crate) fn set_controls_in(
        &self,
        request: BorrowedFd<'_>,
        values: &[(ControlId, ControlValue)],
    ) -> Result<()> {
        let settings = values.iter().map(|(id, value)| Setting::new(self, *id, value));
        let settings = settings.collect::<Result<Vec<_>>>()?;
        if !settings.is_empty() {
            self.send_controls(
                Some(request),
                &ioctl::S_EXT_CTRLS,
                &settings.iter().collect::<Vec<_>>(),
            )?;
        }
        Ok(())
    }

    #[inline]
    fn read_in(&self, request: Option<BorrowedFd<'_>>, spec: &Spec) -> Result<Slot> {
        if spec.flags.contains(ControlFlags::WRITE_ONLY) {
            return Err(spec.error("get", ErrorKind::Refused, "it is write-only"));
        }
        let mut slots = [spec.empty_slot()?];
        ioctl::G_EXT_CTRLS
            .exchange_in(self.as_fd(), request, &mut slots)
            .map_err(|(failure, _)| spec.failed("get", failure))?;
        let [slot] = slots;
        Ok(slot)
    }

    /// Sets a control or presses a button, and returns the value that the driver accepted.
    ///
    /// # Errors
    ///
    /// Each message names the control.
    ///
    /// - [`ErrorKind::Unsupported`] if the device has no such control.
    /// - [`ErrorKind::Refused`] if the control is read-only or inactive.
    /// - [`ErrorKind::Busy`] if it cannot be changed while the device is streaming.
    /// - [`ErrorKind::InvalidInput`] if the value is out of range or of another type.
    #[doc = references!("v4l/vidioc-g-ext-ctrls")]
    #[doc(alias = "VIDIOC_S_CTRL")]
    pub fn set_control(
        &self,
        id: ControlId,
        value: impl Into<ControlValue>,
    ) -> Result<ControlChange> {
        self.send_control(&ioctl::S_EXT_CTRLS, id, &value.into())
    }

    /// Returns what [`set_control`](Self::set_control) would return, without changing anything.
    ///
    /// # Errors
    ///
    /// The errors of [`set_control`](Self::set_control).
    #[doc = references!("v4l/vidioc-g-ext-ctrls")]
    #[doc(alias = "VIDIOC_TRY_EXT_CTRLS")]
    pub fn try_control(
        &self,
        id: ControlId,
        value: impl Into<ControlValue>,
    ) -> Result<ControlChange> {
        self.send_control(&ioctl::TRY_EXT_CTRLS, id, &value.into())
    }

    fn send_control(
        &self,
        ioctl: &ioctl::Ioctl<v4l2_ext_controls>,
        id: ControlId,
        value: &ControlValue,
    ) -> Result<ControlChange> {
        let setting = Setting::new(self, id, value)?;
        if setting.is_inactive() {
            return Err(setting.inactive());
        }
        let mut slots = [setting.slot.clone()];
        ioctl
            .exchange(self.as_fd(), &mut slots)
            .map_err(|(failure, _)| setting.spec.failed("set", failure))?;
        let [reply] = slots;
        Ok(setting.change(self, reply))
    }

    /// Sets several controls in one call, and returns their changes in the same order.
    ///
    /// All the values are checked before any is set. An inactive control can be included if the other
    /// values activate it, as a manual mode activates the exposure time.
    ///
    /// # Errors
    ///
    /// The errors of [`set_control`](Self::set_control), for the control that failed. If the hardware
    /// fails part of the way through, some controls may have been set.
    #[doc = references!("v4l/vidioc-g-ext-ctrls")]
    #[doc(alias = "VIDIOC_S_EXT_CTRLS")]
    pub fn set_controls(&self, values: &[(ControlId, ControlValue)]) -> Result<Vec<ControlChange>> {
        let settings = values.iter().map(|(id, value)| Setting::new(self, *id, value));
        let settings = settings.collect::<Result<Vec<_>>>()?;
        let all: Vec<_> = settings.iter().collect();
        // `VIDIOC_TRY_EXT_CTRLS` validates compound values before anything is set. Unlike
        // `VIDIOC_S_EXT_CTRLS`, it also says which control failed.
        self.send_together(&ioctl::TRY_EXT_CTRLS, &all)?;
        if settings.iter().any(Setting::is_inactive) {
            self.activate(&settings)?;
        }
        let replies = self.send_together(&ioctl::S_EXT_CTRLS, &all)?;
        Ok(settings
            .into_iter()
            .zip(replies)
            .map(|(setting, reply)| setting.change(self, reply))
            .collect())
    }

    /// Sets the active controls that can be read, and restores them if the others remain inactive.
    fn activate(&self, settings: &[Setting]) -> Result<()> {
        let can_undo = |setting: &&Setting| {
            !setting.is_inactive() && !setting.spec.flags.contains(ControlFlags::WRITE_ONLY)
        };
        let active: Vec<_> = settings.iter().filter(can_undo).collect();
        let mut old =
            active.iter().map(|setting| self.read(&setting.spec)).collect::<Result<Vec<_>>>()?;
        self.send_together(&ioctl::S_EXT_CTRLS, &active)?;
        for setting in settings.iter().filter(|setting| setting.is_inactive()) {
            if Spec::of(self, setting.spec.id, "set")?.flags.contains(ControlFlags::INACTIVE) {
                return Err(match ioctl::S_EXT_CTRLS.exchange(self.as_fd(), &mut old) {
                    Ok(()) => setting.inactive(),
                    Err(_) => setting.inactive().and("the other controls could not be restored"),
                });
            }
        }
        Ok(())
    }

    fn send_together(
        &self,
        ioctl: &ioctl::Ioctl<v4l2_ext_controls>,
        settings: &[&Setting],
    ) -> Result<Vec<Slot>> {
        self.send_controls(None, ioctl, settings)
    }

    fn send_controls(
        &self,
        request: Option<BorrowedFd<'_>>,
        ioctl: &ioctl::Ioctl<v4l2_ext_controls>,
        settings: &[&Setting],
    ) -> Result<Vec<Slot>> {
        let mut replies: Vec<_> = settings.iter().map(|setting| setting.slot.clone()).collect();
        ioctl.exchange_in(self.as_fd(), request, &mut replies).map_err(|(failure, index)| {
            match settings.get(index) {
                Some(setting) => setting.spec.failed("set", failure),
                None => error_without_index(settings, failure),
            }
        })?;
        Ok(replies)
    }
}

/// The error for a call in which the kernel does not name the control that failed.
fn error_without_index(settings: &[&Setting], failure: Failure) -> Error {
    // uvcvideo refuses a value that the same call makes inactive, and does not say which.
    let overrides = |automatic: &Setting, setting: &Setting| match automatic.slot.value {
        Stored::Narrow(mode) => automatic.spec.id.overrides(mode.into(), setting.spec.id),
        _ => false,
    };
    let overridden =
        settings.iter().find(|setting| settings.iter().any(|other| overrides(other, setting)));
    if let (Errno::EACCES, Some(setting)) = (failure.errno, overridden) {
        return setting.spec.failed("set", failure).because(INACTIVE.into());
    }
    let names: Vec<_> = settings.iter().map(|setting| text(&setting.spec.name)).collect();
    Action::new("set the controls")
        .failed(failure)
        .during(format_args!("set the controls {names:?}"))
}
