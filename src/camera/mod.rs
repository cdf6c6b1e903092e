//! Any camera, in one call.
//!
//! A webcam needs a negotiation, an HDMI input must first lock to its signal, and a sensor has a
//! pipeline. A [`Camera`] does whichever its device needs, and does it again after a change of
//! signal or a replug. The other modules have each of those steps, for a program that needs its own.
//!
//! ```no_run
//! use std::time::Duration;
//! use v4l2_mplane::{Camera, Preferences};
//!
//! let mut camera = Camera::open_first(&Preferences::any().size(1280, 720).frame_rate(30))?;
//! let rgb = camera.next_frame(Duration::from_secs(5))?.to_rgb()?;
//! # Ok::<(), v4l2_mplane::Error>(())
//! ```

mod frames;
mod setup;

use crate::control::{ControlChange, ControlId, ControlValue, Settings, Skipped};
use crate::device::Device;
use crate::error::{Action, ErrorKind, Result};
use crate::format::Direction;
use crate::media::Subdevice;
use crate::negotiate::{Negotiated, Preferences};
use crate::stream::CaptureStream;
use setup::Parts;
use std::time::Duration;

const OPEN: Action = Action::new("open the camera");
/// How long opening waits for an input's signal.
const SIGNAL_TIMEOUT: Duration = Duration::from_secs(3);

/// A camera that streams: a webcam, an HDMI or analogue input, or a sensor in a media pipeline.
#[derive(Debug)]
pub struct Camera {
    /// What finds it again; `None` if its node is not among the machine's.
    id: Option<String>,
    wanted: Preferences,
    /// The controls that were set through this value.
    settings: Settings,
    parts: Parts,
    outcome: Negotiated,
    /// `None` while it is to be set up again.
    stream: Option<CaptureStream>,
    is_unplugged: bool,
    skipped: u64,
}

impl Camera {
    /// Opens the device with that [path, id or name](Device::find), sets it up, and starts it in
    /// [cached buffers](CaptureStream::start_cached). The preferences rank as with
    /// [`picture_first`](Preferences::picture_first).
    ///
    /// # Errors
    ///
    /// Those of `Device::find`, [`Device::negotiate`] and `start_cached`, and
    /// [`ErrorKind::NoSignal`] if an input has none for three seconds. After an error, the format,
    /// the timings and any media pipeline are as they were.
    pub fn open(name: impl AsRef<str>, preferences: &Preferences) -> Result<Self> {
        Self::start(Device::find(name)?, preferences)
    }

    /// As [`open`](Self::open), with the first camera of the machine that can meet the preferences.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] if there is no camera, and else the error of the first.
    pub fn open_first(preferences: &Preferences) -> Result<Self> {
        let mut failure = None;
        for node in Device::list()? {
            let is_other = |about: &crate::device::Capabilities| {
                !about.supports(Direction::Capture) || about.is_memory_to_memory()
            };
            if node.capabilities().is_ok_and(is_other) {
                continue;
            }
            match Device::open(node.path()).and_then(|device| Self::start(device, preferences)) {
                Ok(camera) => return Ok(camera),
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        Err(failure.unwrap_or_else(|| {
            OPEN.error(ErrorKind::NotFound, format_args!("the machine has none"))
        }))
    }

    fn start(device: Device, preferences: &Preferences) -> Result<Self> {
        let (id, wanted) = (setup::id_of(&device)?, preferences.clone().picture_first());
        let parts = Parts::of(device)?;
        let (outcome, stream) = parts.start_or_restore(&wanted, SIGNAL_TIMEOUT)?;
        let settings = Settings::default();
        Ok(Self {
            id,
            wanted,
            settings,
            parts,
            outcome,
            stream: Some(stream),
            is_unplugged: false,
            skipped: 0,
        })
    }

    /// The format of the frames, and how it differs from the wish. It follows a change of source.
    pub fn negotiated(&self) -> &Negotiated {
        &self.outcome
    }

    /// The video node. After a replug it is another.
    pub fn device(&self) -> &Device {
        &self.parts.device
    }

    /// The sensor or bridge at the start of its pipeline, if it has one.
    pub fn sensor(&self) -> Option<&Subdevice> {
        self.parts.sensor()
    }

    /// How many corrupt or short frames have been passed over.
    pub fn skipped_frames(&self) -> u64 {
        self.skipped
    }

    /// Sets a control of the node, or else of the sensor. It is set again after a replug.
    ///
    /// # Errors
    ///
    /// Those of [`Device::set_control`].
    pub fn set_control(
        &mut self,
        id: ControlId,
        value: impl Into<ControlValue>,
    ) -> Result<ControlChange> {
        let value = value.into();
        let change = match (self.device().set_control(id, value.clone()), self.sensor()) {
            (Err(error), Some(sensor)) if error.kind() == ErrorKind::Unsupported => {
                sensor.set_control(id, value)?
            }
            (result, _) => result?,
        };
        self.settings.set(&format!("{:#010x}", u32::from(id)), change.value().clone());
        Ok(change)
    }

    /// As [`Device::save_settings`], with the sensor's controls too.
    ///
    /// # Errors
    ///
    /// Those of that call.
    pub fn save_settings(&self) -> Result<Settings> {
        let mut all = self.sensor().map(Subdevice::save_settings).transpose()?.unwrap_or_default();
        self.device()
            .save_settings()?
            .iter()
            .for_each(|(name, value)| all.set(name, value.clone()));
        Ok(all)
    }

    /// As [`Device::apply_settings`], on the node and the sensor. They are applied again after a
    /// replug.
    ///
    /// # Errors
    ///
    /// Those of that call.
    pub fn apply_settings(&mut self, settings: &Settings) -> Result<Vec<Skipped>> {
        let skipped = self.parts.apply(settings)?;
        settings.iter().for_each(|(name, value)| self.settings.set(name, value.clone()));
        Ok(skipped)
    }
}
