//! Saves and restores a sensor's controls, because setting a mode resets or clamps them.

use crate::control::{Control, ControlFlags, ControlId, ControlValue};
use crate::device::optional;
use crate::error::Result;
use crate::media::Subdevice;
use crate::sys;

/// These controls depend on the mode and the frame rate, and determine the range of the exposure.
const TIMING: [ControlId; 3] =
    [ControlId(sys::CID_LINK_FREQ), ControlId::HBLANK, ControlId::VBLANK];

/// The values of the writable controls, with the timing controls first.
#[derive(Default)]
pub(super) struct SavedControls(Vec<(ControlId, i64)>);

impl SavedControls {
    pub fn read(subdevice: &Subdevice) -> Result<Self> {
        let controls = optional(subdevice.controls())?;
        // A mode changes only plain numbers.
        let is_plain = |control: &&Control| !control.flags().contains(ControlFlags::HAS_PAYLOAD);
        let mut saved = Vec::new();
        for (control, value) in
            subdevice.node.restorable_values(controls.iter().flatten().filter(is_plain))?
        {
            if let ControlValue::Integer(number) = value {
                saved.push((control.id(), number));
            }
        }
        saved.sort_by_key(|(id, _)| !TIMING.contains(id));
        Ok(Self(saved))
    }

    /// Whether each control has its saved value.
    pub fn are_current(&self, subdevice: &Subdevice) -> bool {
        self.0.iter().all(|&(id, value)| subdevice.control(id).ok() == Some(value))
    }

    /// Restores each value, or the nearest one that is now in range. The timing controls are
    /// included only `with_timing`.
    pub fn restore(&self, subdevice: &Subdevice, with_timing: bool) -> Result<()> {
        for &(id, value) in self.0.iter().filter(|(id, _)| with_timing || !TIMING.contains(id)) {
            if optional(subdevice.control(id))? != Some(value) {
                let range = optional(subdevice.describe_control(id))?;
                let nearest =
                    range.map_or(value, |range| value.max(range.minimum()).min(range.maximum()));
                optional(subdevice.set_control(id, nearest))?;
            }
        }
        Ok(())
    }
}
