//! Saves a device's controls as [`Settings`], and applies them again.

use super::settings::Entry;
use super::{
    Control, ControlChange, ControlFlags, ControlId, ControlKind, ControlValue, Controls, Settings,
};
use crate::device::{optional, Device};
use crate::error::{Action, Error, ErrorKind, Result};
use std::collections::VecDeque;
use std::fmt;

pub(crate) const APPLY: Action = Action::new("apply the settings");

/// An entry of [`Settings`] that the device does not accept in its current state. It prints as the
/// reason.
#[derive(Clone, Debug)]
pub struct Skipped {
    name: String,
    error: Error,
}

impl Skipped {
    /// The name of the entry.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The reason, which is that the control is inactive, read-only or busy.
    pub fn error(&self) -> &Error {
        &self.error
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

/// An entry whose control has been found, and whose value has been converted to that control's type.
struct Assignment {
    name: String,
    id: ControlId,
    value: ControlValue,
    affects_others: bool,
}

/// The assignments for one device, in the order in which they are to be made.
pub(crate) struct Assignments(VecDeque<Assignment>);

/// What became of each assignment.
#[derive(Default)]
pub(crate) struct Applied {
    pub changes: Vec<(ControlId, ControlChange)>,
    pub failures: Vec<Skipped>,
}

impl Assignments {
    /// Fails for an unknown name or an unreadable value. Nothing is set yet.
    pub fn new<'a>(
        controls: &Controls,
        entries: impl IntoIterator<Item = &'a Entry>,
    ) -> Result<Self> {
        let mut all = Self(VecDeque::new());
        for entry in entries {
            let control = controls.named(&entry.name)?;
            let Some((string, rest)) = entry.split_for(control) else {
                all.add(control, entry)?;
                continue;
            };
            all.add(control, &string)?;
            for entry in rest.entries() {
                let control = controls.named(&entry.name)?;
                // Splitting again and again would take quadratic time.
                if entry.split_for(control).is_some() {
                    return Err(control.spec.invalid("put its text in double quotes"));
                }
                all.add(control, entry)?;
            }
        }
        all.0.make_contiguous().sort_by_key(|assignment| !assignment.affects_others);
        Ok(all)
    }

    fn add(&mut self, control: &Control, entry: &Entry) -> Result<()> {
        let id = control.id();
        // Of two names for one control, the later one counts.
        self.0.retain(|earlier| earlier.id != id);
        self.0.push_back(Assignment {
            name: entry.name.clone(),
            id,
            value: control.adopt(entry)?,
            affects_others: id.affects_others() || control.flags().contains(ControlFlags::UPDATE),
        });
        Ok(())
    }

    /// Sets the controls. Those that fail are tried again for as long as others succeed.
    pub fn apply(mut self, device: &Device, applied: &mut Applied) {
        loop {
            let count = self.0.len();
            let mut failed = Vec::new();
            while let Some(assignment) = self.0.pop_front() {
                if let Err(error) = self.set(device, &assignment, applied) {
                    failed.push((assignment, error));
                }
            }
            if failed.len() == count {
                let skip = |(Assignment { name, .. }, error)| Skipped { name, error };
                return applied.failures.extend(failed.into_iter().map(skip));
            }
            self.0.extend(failed.into_iter().map(|(assignment, _)| assignment));
        }
    }

    /// Sets one control, together with its partner if that is among the remaining assignments.
    fn set(&mut self, device: &Device, own: &Assignment, applied: &mut Applied) -> Result<()> {
        let partner = own.id.partner();
        if let Some(index) = self.0.iter().position(|other| Some(other.id) == partner) {
            let pair = [own, &self.0[index]].map(|one| (one.id, one.value.clone()));
            // If the pair fails, setting each control alone shows which one is at fault.
            if let Ok(changes) = device.set_controls(&pair) {
                applied.changes.extend(pair.into_iter().map(|(id, _)| id).zip(changes));
                self.0.remove(index);
                return Ok(());
            }
        }
        match device.set_control(own.id, own.value.clone()) {
            Ok(change) => applied.changes.push((own.id, change)),
            // Some controls have a value outside their own range, which a file may have recorded.
            Err(error)
                if error.kind() == ErrorKind::InvalidInput
                    && device.control_value(own.id).is_ok_and(|now| now == own.value) => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

impl Applied {
    /// Returns the entries that were only skipped, or else the first real error.
    pub fn into_result(self) -> Result<Vec<Skipped>> {
        let is_fault =
            |entry: &&Skipped| !matches!(entry.error.kind(), ErrorKind::Refused | ErrorKind::Busy);
        match self.failures.iter().find(is_fault) {
            Some(fault) => Err(fault.error.clone()),
            None => Ok(self.failures),
        }
    }
}

impl Control {
    fn is_a_setting(&self) -> bool {
        use ControlFlags as Flags;
        let others = Flags::READ_ONLY
            | Flags::WRITE_ONLY
            | Flags::INACTIVE
            | Flags::VOLATILE
            | Flags::EXECUTE_ON_WRITE;
        self.kind() != ControlKind::BUTTON && !self.flags().intersects(others)
    }

    /// Whether the value is in the control's range and menu.
    fn accepts(&self, value: &ControlValue) -> bool {
        let is_in_gap = self.spec.is_menu()
            && !self.spec.has_payload()
            && self.menu().iter().all(|item| *value != item.index().into());
        !is_in_gap && self.spec.encode(value).is_ok()
    }
}

/// # Saving and applying settings
impl Device {
    /// Returns the values that [`apply_settings`](Self::apply_settings) needs to bring the controls
    /// back to their current state.
    ///
    /// It leaves out buttons, read-only and volatile controls, those that an automatic mode currently
    /// overrides, and those that the driver fails to read. It also leaves out a value that is outside
    /// its control's own range, because that could not be set again.
    ///
    /// # Errors
    ///
    /// The errors of [`controls`](Self::controls).
    pub fn save_settings(&self) -> Result<Settings> {
        let (controls, mut settings) = (self.controls()?, Settings::default());
        for (control, value) in self.restorable_values(&controls)? {
            let mut name = control.short_name();
            if controls.find(&name).is_none_or(|found| found.id() != control.id()) {
                name = control.id().hex_name();
            }
            settings.set(&name, value);
        }
        Ok(settings)
    }

    /// Reads those of the controls whose values can be set again later.
    pub(crate) fn restorable_values<'a>(
        &self,
        controls: impl IntoIterator<Item = &'a Control>,
    ) -> Result<Vec<(&'a Control, ControlValue)>> {
        let mut values = Vec::new();
        for control in controls.into_iter().filter(|control| control.is_a_setting()) {
            match optional(self.control_value(control.id()))? {
                Some(value) if control.accepts(&value) => values.push((control, value)),
                _ => {}
            }
        }
        Ok(values)
    }

    /// Sets every entry, whatever state the device is in, and returns the entries whose controls
    /// remain inactive, read-only or busy.
    ///
    /// Automatic modes are set first, and an entry that fails is tried again after the others.
    /// Controls that share a register in the camera, such as pan and tilt, are set in one call.
    ///
    /// ```no_run
    /// let device = v4l2_mplane::Device::open("/dev/video0")?;
    /// for skipped in device.apply_settings(&"auto_exposure=off, exposure_absolute=300".parse()?)? {
    ///     eprintln!("{skipped}");
    /// }
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::InvalidInput`] for an [unknown name](crate::Controls::named), an
    ///   [unreadable value](Control::parse) or more than 4096 entries. Nothing has been set then.
    /// - [`ErrorKind::InvalidInput`] for a value that is out of range, or another error of
    ///   [`set_control`](Self::set_control). The other entries have been set then.
    pub fn apply_settings(&self, settings: &Settings) -> Result<Vec<Skipped>> {
        settings.check_length(APPLY)?;
        let mut applied = Applied::default();
        Assignments::new(&self.controls()?, settings.entries())?.apply(self, &mut applied);
        applied.into_result()
    }
}
