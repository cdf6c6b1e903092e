//! Finding out what kind of camera a device is, and setting it up.

use crate::control::{Settings, Skipped};
use crate::device::{CapabilityFlags, Device, Snapshot};
use crate::error::{ErrorKind, Result};
use crate::format::Direction;
use crate::media::{Sensor, Subdevice};
use crate::negotiate::{Negotiated, Preferences};
use crate::pipeline::Pipeline;
use crate::source::SavedSignal;
use crate::stream::CaptureStream;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::time::Duration;

const BUFFERS: u32 = 4;

pub(super) fn id_of(device: &Device) -> Result<Option<String>> {
    let is_it = |path: &std::path::Path| {
        fs::metadata(path).is_ok_and(|file| file.rdev() == device.fd.number)
    };
    Ok(Device::list()?.iter().find(|node| is_it(node.path())).map(|node| node.id().into()))
}

#[derive(Debug)]
pub(super) struct Parts {
    pub device: Device,
    pipeline: Option<(Pipeline, Sensor)>,
}

impl Parts {
    pub fn of(device: Device) -> Result<Self> {
        let found = Pipeline::of(&device).and_then(|pipeline| Ok((pipeline.sensor()?, pipeline)));
        let pipeline = match found {
            Ok((sensor, pipeline)) => Some((pipeline, sensor)),
            // Such a node is nothing without its pipeline.
            Err(error) if device.capabilities().flags().contains(CapabilityFlags::IO_MC) => {
                return Err(error)
            }
            Err(_) => None,
        };
        Ok(Self { device, pipeline })
    }

    pub fn sensor(&self) -> Option<&Subdevice> {
        self.pipeline.as_ref().map(|(_, sensor)| sensor.subdevice())
    }

    /// Waits for the signal, if it is an input. Beside a stream, `Busy` says that it has changed.
    pub fn lock(&self, timeout: Duration) -> Result<()> {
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

    pub fn start(
        &self,
        wanted: &Preferences,
        timeout: Duration,
    ) -> Result<(Negotiated, CaptureStream)> {
        self.lock(timeout)?;
        let start = || CaptureStream::start_cached(&self.device, BUFFERS);
        match &self.pipeline {
            Some((pipeline, _)) => pipeline.negotiate_and_start(wanted, start),
            None => Ok((self.device.negotiate(Direction::Capture, wanted)?, start()?)),
        }
    }

    /// As [`start`](Self::start), but a failure leaves the timings and the format as they were.
    pub fn start_or_restore(
        &self,
        wanted: &Preferences,
        timeout: Duration,
    ) -> Result<(Negotiated, CaptureStream)> {
        let format = Snapshot::new(&self.device, Direction::Capture)?;
        let signal = SavedSignal::read(self.sensor().map_or(&self.device, |sensor| &sensor.node))?;
        format.touch();
        self.start(wanted, timeout)
            .map_err(|error| format.restore_after(signal.restore_after(error)))
    }

    /// Gives the sensor what the node does not have.
    pub fn apply(&self, settings: &Settings) -> Result<Vec<Skipped>> {
        let Some(sensor) = self.sensor() else { return self.device.apply_settings(settings) };
        let (controls, mut shares) =
            (self.device.controls()?, [Settings::default(), Settings::default()]);
        for (name, value) in settings.iter() {
            shares[usize::from(controls.find(name).is_some())].set(name, value.clone());
        }
        Ok([sensor.apply_settings(&shares[0])?, self.device.apply_settings(&shares[1])?].concat())
    }
}
