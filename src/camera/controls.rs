//! A camera's controls, which are divided between its video node and its sensor.

use super::parts::Parts;
use super::Camera;
use crate::control::{
    Applied, Assignments, ControlChange, ControlId, ControlValue, SavedValues, Settings, Skipped,
    APPLY,
};
use crate::device::Device;
use crate::error::{ErrorKind, Result};

/// The values that were set through a [`Camera`], in order.
#[derive(Clone, Debug, Default)]
pub(super) struct Remembered(SavedValues);

impl Remembered {
    fn note(&mut self, id: ControlId, change: &ControlChange) {
        if !change.is_action {
            self.0.retain(|&(earlier, _)| earlier != id);
            self.0.push((id, change.value().clone()));
        } else if id.moves_with(change.value()) {
            // Setting the old position again would undo this move.
            self.0.retain(|&(earlier, _)| Some(earlier) != id.moved_position());
        }
    }

    /// A sensor's blanking belongs to one mode, and determines its frame rate. A link frequency
    /// that the application has chosen is kept.
    pub fn without_blanking(mut self) -> Self {
        self.0.retain(|(id, _)| ![ControlId::HBLANK, ControlId::VBLANK].contains(id));
        self
    }

    /// Sets the values again. One that the camera no longer accepts must not prevent the others or
    /// the stream, so there is no error.
    pub fn restore(&self, parts: &Parts) -> Applied {
        let mut applied = Applied::default();
        let mut remaining = self.0.clone();
        for node in parts.nodes() {
            remaining = node.restore_values(remaining, &mut applied);
        }
        applied
    }
}

impl Parts {
    /// The nodes that have controls. If both have the same control, the first one's is used.
    fn nodes(&self) -> impl DoubleEndedIterator<Item = &Device> {
        [&self.device].into_iter().chain(self.sensor().map(|sensor| &sensor.node))
    }

    /// Fails for an unknown name or an unreadable value, before anything is set.
    fn apply(&self, settings: &Settings) -> Result<Applied> {
        settings.check_length(APPLY)?;
        let controls = self.device.controls()?;
        let sensor = self.sensor().map(|sensor| &sensor.node);
        let is_on_node = |name| sensor.is_none() || controls.find(name).is_some();
        let (own, others): (Vec<_>, Vec<_>) =
            settings.entries().partition(|entry| is_on_node(&entry.name));
        let on_node = Assignments::new(&controls, own)?;
        let mut applied = Applied::default();
        if let Some(sensor) = sensor {
            Assignments::new(&sensor.controls()?, others)?.apply(sensor, &mut applied);
        }
        on_node.apply(&self.device, &mut applied);
        Ok(applied)
    }
}

/// # Controls
///
/// The camera remembers each value that is set through these methods. It sets the value again after
/// a replug, a pause, a change of mode and a stall, as soon as its stream is running. Buttons and
/// relative moves are not repeated.
impl Camera {
    /// Sets a control of the video node, or else of the sensor.
    ///
    /// # Errors
    ///
    /// The errors of [`Device::set_control`].
    pub fn set_control(
        &mut self,
        id: ControlId,
        value: impl Into<ControlValue>,
    ) -> Result<ControlChange> {
        self.finish_background_attempt();
        let value = value.into();
        let change = match (self.device().set_control(id, value.clone()), self.sensor()) {
            (Err(error), Some(sensor)) if error.kind() == ErrorKind::Unsupported => {
                sensor.set_control(id, value)?
            }
            (result, _) => result?,
        };
        self.controls.note(id, &change);
        Ok(change)
    }

    /// Like [`Device::save_settings`], and includes the sensor's controls.
    ///
    /// # Errors
    ///
    /// The errors of [`Device::save_settings`].
    pub fn save_settings(&self) -> Result<Settings> {
        let mut all = Settings::default();
        for node in self.parts.nodes().rev() {
            node.save_settings()?.iter().for_each(|(name, value)| all.set(name, value.clone()));
        }
        Ok(all)
    }

    /// Like [`Device::apply_settings`], for the controls of both the video node and the sensor.
    ///
    /// # Errors
    ///
    /// The errors of [`Device::apply_settings`]. The entries that were set are remembered even then.
    pub fn apply_settings(&mut self, settings: &Settings) -> Result<Vec<Skipped>> {
        self.finish_background_attempt();
        let applied = self.parts.apply(settings)?;
        for (id, change) in &applied.changes {
            self.controls.note(*id, change);
        }
        applied.into_result()
    }
}
