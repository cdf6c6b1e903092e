//! Saves a device's controls and restores them, by name as [`Settings`] or by id.

use super::spec::Spec;
use super::{
    Applied, Assignments, Control, ControlFlags, ControlId, ControlKind, ControlValue, Settings,
    Skipped,
};
use crate::device::{optional, Device};
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::{Action, Result};

pub(crate) const APPLY: Action = Action::new("apply the settings");

/// Values that controls had or were set to, in order.
pub(crate) type SavedValues = Vec<(ControlId, ControlValue)>;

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

    /// Sets controls to their saved values, and clamps integers to their current range. Returns
    /// the values whose controls this device does not have, or fails to describe.
    pub(crate) fn restore_values(&self, values: SavedValues, applied: &mut Applied) -> SavedValues {
        let (mut assignments, mut others) = (Assignments::default(), Vec::new());
        for (id, value) in values {
            match Spec::of(self, id, "set") {
                Ok(spec) => assignments.add_saved(&spec, value),
                Err(_) => others.push((id, value)),
            }
        }
        assignments.apply_clamped(self, applied);
        others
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
