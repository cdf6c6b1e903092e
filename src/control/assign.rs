//! Sets a list of controls in an order that works, whatever state the device is in.

use super::settings::Entry;
use super::spec::Spec;
use super::{Control, ControlChange, ControlId, ControlKind, ControlValue, Controls};
use crate::device::Device;
use crate::error::{Error, ErrorKind, Result};
use std::collections::VecDeque;
use std::fmt;

/// An entry of [`Settings`](super::Settings) that the device does not accept in its current state.
/// It prints as the reason.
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

impl Assignment {
    /// Clamps an integer to the control's current range. A menu's index is left alone, because the
    /// nearest entry would be an unrelated choice.
    fn clamp(&mut self, device: &Device) {
        let Ok(spec) = Spec::of(device, self.id, "set") else { return };
        if let (ControlKind::INTEGER | ControlKind::INTEGER64, ControlValue::Integer(number)) =
            (spec.kind, &mut self.value)
        {
            *number = (*number).max(spec.minimum).min(spec.maximum);
        }
    }
}

/// The assignments for one device.
#[derive(Default)]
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
        let mut all = Self::default();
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
            affects_others: control.spec.affects_others(),
        });
        Ok(())
    }

    /// Adds a value that the control had before.
    pub(super) fn add_saved(&mut self, spec: &Spec, value: ControlValue) {
        self.0.push_back(Assignment {
            name: spec.id.hex_name(),
            id: spec.id,
            value,
            affects_others: spec.affects_others(),
        });
    }

    /// Sets the controls, and records those that fail.
    pub fn apply(self, device: &Device, applied: &mut Applied) {
        for (Assignment { name, .. }, error) in self.set_all(device, applied) {
            applied.failures.push(Skipped { name, error });
        }
    }

    /// Like `apply`, but clamps an integer that remains out of range.
    pub(super) fn apply_clamped(self, device: &Device, applied: &mut Applied) {
        let mut remaining = Self::default();
        for (mut assignment, _) in self.set_all(device, applied) {
            assignment.clamp(device);
            remaining.0.push_back(assignment);
        }
        remaining.apply(device, applied);
    }

    /// Sets the controls, starting with those that affect others, and returns those that fail. They
    /// are tried again for as long as others succeed.
    fn set_all(mut self, device: &Device, applied: &mut Applied) -> Vec<(Assignment, Error)> {
        self.0.make_contiguous().sort_by_key(|assignment| !assignment.affects_others);
        loop {
            let count = self.0.len();
            let mut failed = Vec::new();
            while let Some(assignment) = self.0.pop_front() {
                if let Err(error) = self.set(device, &assignment, applied) {
                    failed.push((assignment, error));
                }
            }
            if failed.len() == count {
                return failed;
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
