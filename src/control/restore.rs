//! Saving a device's controls, and putting them back.

use super::{Control, ControlFlags, ControlKind, Settings};
use crate::device::{optional, Device};
use crate::error::{Error, ErrorKind, Result};
use std::fmt;

/// An entry of [`Settings`] that the device would not take just now. It prints as the reason.
#[derive(Clone, Debug)]
pub struct Skipped {
    name: String,
    error: Error,
}

impl Skipped {
    /// The entry's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Why: the control is inactive, read-only or busy.
    pub fn error(&self) -> &Error {
        &self.error
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

fn is_a_setting(control: &Control) -> bool {
    use ControlFlags as Flags;
    let others = Flags::READ_ONLY
        | Flags::WRITE_ONLY
        | Flags::INACTIVE
        | Flags::VOLATILE
        | Flags::EXECUTE_ON_WRITE;
    control.kind() != ControlKind::BUTTON && !control.flags().intersects(others)
}

impl Device {
    /// The values that [`apply_settings`](Self::apply_settings) needs to bring the controls back to
    /// their present state. It leaves out buttons, readings, what an automatic mode governs just now,
    /// and what the driver fails to read.
    ///
    /// # Errors
    ///
    /// Those of [`controls`](Self::controls).
    pub fn save_settings(&self) -> Result<Settings> {
        let (controls, mut settings) = (self.controls()?, Settings::default());
        for control in controls.iter().filter(|control| is_a_setting(control)) {
            let mut name = control.short_name();
            if controls.find(&name).is_none_or(|found| found.id() != control.id()) {
                name = format!("{:#010x}", control.id().0);
            }
            if let Some(value) = optional(self.control_value(control.id()))? {
                settings.set(&name, value);
            }
        }
        Ok(settings)
    }

    /// Sets every entry, whatever state the device is in. Automatic modes go first, and an entry
    /// that fails is tried again once others are set. Gives those that stay inactive, read-only or
    /// busy.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] for an [unknown name](crate::Controls::named) or an
    /// [unreadable value](Control::parse), before anything is set. For a value out of range, or
    /// another error of [`set_control`](Self::set_control), after the other entries are set.
    pub fn apply_settings(&self, settings: &Settings) -> Result<Vec<Skipped>> {
        let controls = self.controls()?;
        let mut waiting = Vec::new();
        for (name, value) in settings.iter() {
            let control = controls.named(name)?;
            let value = control.adopt(value)?;
            // Of two names for one control the later counts.
            waiting.retain(|(_, earlier, _): &(_, &Control, _)| earlier.id() != control.id());
            waiting.push((name, control, value));
        }
        waiting.sort_by_key(|(_, control, _)| {
            !control.id().governs() && !control.flags().contains(ControlFlags::UPDATE)
        });
        loop {
            let (count, mut skipped) = (waiting.len(), Vec::new());
            waiting.retain(|(name, control, value)| {
                let failure = self.set_control(control.id(), value.clone()).err();
                failure
                    .map(|error| skipped.push(Skipped { name: name.to_string(), error }))
                    .is_some()
            });
            if waiting.len() == count || waiting.is_empty() {
                let fault = skipped.iter().find(|entry| {
                    !matches!(entry.error.kind(), ErrorKind::Refused | ErrorKind::Busy)
                });
                return fault.map(|entry| entry.error.clone()).map_or(Ok(skipped), Err);
            }
        }
    }
}
