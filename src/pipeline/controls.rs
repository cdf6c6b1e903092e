//! Saves and restores a sensor's controls, because setting a mode resets or clamps them.

use crate::control::{Applied, Control, ControlFlags, SavedValues};
use crate::device::optional;
use crate::error::Result;
use crate::media::Subdevice;

#[derive(Default)]
pub(super) struct SavedControls(SavedValues);

impl SavedControls {
    pub fn read(subdevice: &Subdevice) -> Result<Self> {
        let controls = optional(subdevice.controls())?;
        // A mode changes only plain numbers.
        let is_plain = |control: &&Control| !control.flags().contains(ControlFlags::HAS_PAYLOAD);
        let values =
            subdevice.node.restorable_values(controls.iter().flatten().filter(is_plain))?;
        Ok(Self(values.into_iter().map(|(control, value)| (control.id(), value)).collect()))
    }

    /// Leaves out the controls that a new mode and frame rate have determined.
    pub fn without_timing(&self) -> Self {
        Self(self.0.iter().filter(|(id, _)| !id.is_sensor_timing()).cloned().collect())
    }

    /// Whether each control has its saved value.
    pub fn are_current(&self, subdevice: &Subdevice) -> bool {
        self.changed(subdevice).is_empty()
    }

    /// Restores the values that have changed, as far as the sensor allows.
    pub fn restore(&self, subdevice: &Subdevice) {
        // Restoring the blanking can change the exposure, which the second round corrects.
        for _ in 0..2 {
            let changed = self.changed(subdevice);
            if changed.is_empty() {
                break;
            }
            subdevice.node.restore_values(changed, &mut Applied::default());
        }
    }

    fn changed(&self, subdevice: &Subdevice) -> SavedValues {
        let mut values = self.0.clone();
        values.retain(|(id, saved)| subdevice.node.control_value(*id).ok().as_ref() != Some(saved));
        values
    }
}
