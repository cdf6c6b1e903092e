//! The nodes that make up a camera, and the calls that set its format and start it.

use crate::control::ControlId;
use crate::device::{CapabilityFlags, Device, Snapshot};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, Format, FormatRequest};
use crate::media::{Sensor, Subdevice};
use crate::negotiate::{Negotiated, Preferences};
use crate::pipeline::Pipeline;
use crate::source::SavedSignal;
use crate::stream::CaptureStream;
use std::sync::Arc;
use std::time::Duration;

const BUFFERS: u32 = 4;
/// An encoder holds some of the frames.
const SHARED_BUFFERS: u32 = 6;
/// The unit of `V4L2_CID_EXPOSURE_ABSOLUTE`.
const EXPOSURE_UNIT: Duration = Duration::from_micros(100);

/// What the camera is set to whenever it starts.
#[derive(Clone, Debug)]
pub(super) struct Goal {
    pub preferences: Preferences,
    pub shared: Option<Shared>,
}

/// A format that was negotiated together with an encoder, which reads the camera's buffers.
#[derive(Clone, Debug)]
pub(super) struct Shared {
    pub camera: Negotiated,
    pub encoder: Format,
}

impl Goal {
    pub fn new(preferences: &Preferences) -> Self {
        Self { preferences: preferences.clone().picture_first(), shared: None }
    }
}

#[derive(Debug)]
pub(super) struct Running {
    pub outcome: Negotiated,
    pub stream: CaptureStream,
}

#[derive(Debug)]
pub(super) struct Parts {
    pub device: Device,
    pub pipeline: Option<Pipeline>,
    sensor: Option<Arc<Sensor>>,
}

impl Parts {
    pub fn of(device: Device) -> Result<Self> {
        match Pipeline::of(&device).and_then(|pipeline| Ok((pipeline.sensor()?, pipeline))) {
            Ok((sensor, pipeline)) => {
                Ok(Self { device, pipeline: Some(pipeline), sensor: Some(Arc::new(sensor)) })
            }
            // Such a node cannot stream without its pipeline.
            Err(error) if device.capabilities().flags().contains(CapabilityFlags::IO_MC) => {
                Err(error)
            }
            Err(_) => Ok(Self { device, pipeline: None, sensor: None }),
        }
    }

    /// What stands in for an unplugged camera. It does not keep the video node open.
    pub fn closed(&self) -> Result<Self> {
        Ok(Self { device: self.device.closed()?, pipeline: None, sensor: self.sensor.clone() })
    }

    pub fn sensor(&self) -> Option<&Subdevice> {
        self.sensor.as_deref().map(Sensor::subdevice)
    }

    /// Waits for an input's signal, and sets its timings or standard.
    pub fn lock_to_source(&self, timeout: Duration) -> Result<()> {
        let locked = match self.sensor() {
            Some(bridge) => bridge.lock_to_source(timeout).map(drop),
            None => self.device.lock_to_source(timeout).map(drop),
        };
        match locked {
            // A sensor has no signal, and the negotiation chooses the size.
            Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Adjusted) => {
                Ok(())
            }
            other => other,
        }
    }

    /// Fails if an input's signal is lost or has changed. It sets nothing.
    pub fn check_signal(&self) -> Result<()> {
        match self.sensor() {
            Some(bridge) => bridge.node.check_timings(),
            None => self.device.check_signal(),
        }
    }

    /// The time that one frame takes, judging by the frame rate and the exposure time.
    pub fn frame_time(&self) -> Duration {
        let (rate, exposure) = match &self.sensor {
            Some(sensor) => (
                sensor.subdevice().frame_rate(sensor.pad()),
                sensor.subdevice().control(ControlId::EXPOSURE_ABSOLUTE),
            ),
            None => (
                self.device.frame_rate(Direction::Capture),
                self.device.control(ControlId::EXPOSURE_ABSOLUTE),
            ),
        };
        let interval = rate.ok().flatten().and_then(|rate| rate.interval());
        let exposure =
            exposure.ok().and_then(|units| EXPOSURE_UNIT.checked_mul(units.try_into().ok()?));
        interval.max(exposure).unwrap_or_default()
    }

    /// Sets the format without starting a stream.
    pub fn negotiate(&self, goal: &Goal) -> Result<Negotiated> {
        Ok(self.negotiate_and(goal, Duration::ZERO, || Ok(()))?.0)
    }

    /// Sets the format, and starts the stream. `timeout` is for an input's signal.
    pub fn start(&self, goal: &Goal, timeout: Duration) -> Result<Running> {
        let start = || match goal.shared {
            // An encoder without an IOMMU cannot read the scattered pages of the system heap.
            Some(_) => CaptureStream::start(&self.device, SHARED_BUFFERS),
            None => CaptureStream::start_cached(&self.device, BUFFERS),
        };
        let (outcome, stream) = self.negotiate_and(goal, timeout, start)?;
        Ok(Running { outcome, stream })
    }

    fn negotiate_and<T>(
        &self,
        goal: &Goal,
        timeout: Duration,
        then: impl Fn() -> Result<T>,
    ) -> Result<(Negotiated, T)> {
        self.lock_to_source(timeout)?;
        let finish = || {
            if let Some(shared) = &goal.shared {
                self.set_shared_layout(shared)?;
            }
            then()
        };
        let (outcome, result) = match &self.pipeline {
            Some(pipeline) => pipeline.negotiate_and_start(&goal.preferences, finish)?,
            None => (self.device.negotiate(Direction::Capture, &goal.preferences)?, finish()?),
        };
        let Some(shared) = &goal.shared else { return Ok((outcome, result)) };
        Ok((Negotiated { frame_rate: outcome.frame_rate, ..shared.camera.clone() }, result))
    }

    /// Restores the strides and buffer sizes that the encoder needs.
    fn set_shared_layout(&self, shared: &Shared) -> Result<()> {
        let format = shared.camera.format();
        if self.device.format(Direction::Capture)?.planes() != format.planes() {
            let request = FormatRequest::from(format).without_conversion();
            if self.device.set_format(Direction::Capture, &request)?.planes() != format.planes() {
                return Err(error!(
                    Action::new("start the camera"),
                    NoMatch, "the driver no longer grants the layout that the encoder needs"
                ));
            }
        }
        self.device.file.remember_sink(format, shared.encoder);
        Ok(())
    }

    /// Calls `change`, and restores the timings and the format if that fails.
    pub fn undo_on_failure<T>(&self, change: impl FnOnce() -> Result<T>) -> Result<T> {
        let format = Snapshot::new(&self.device, Direction::Capture)?;
        let signal = SavedSignal::read(self.sensor().map_or(&self.device, |sensor| &sensor.node))?;
        format.touch();
        change().map_err(|error| format.restore_after(signal.restore_after(error)))
    }
}
