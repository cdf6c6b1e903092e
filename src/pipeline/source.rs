//! A route's source: reading it, measuring its modes, and setting its rate.

use super::carry::Carrier;
use super::journal::Journal;
use super::modes::Start;
use super::route::Hop;
use super::Pipeline;
use crate::device::{lock, optional};
use crate::error::{Action, ErrorKind, Result};
use crate::format::FrameRate;
use crate::media::{Clock, Measurement, Nodes, PadFormat, Sensor, Subdevice};
use crate::negotiate::{apply_rate, Preferences, Stop};

impl Pipeline {
    /// Reads the entity of a first hop, with all that has been measured of it.
    pub(super) fn read_source(&self, nodes: &Nodes<'_>, hop: &Hop) -> Result<Sensor> {
        let entity = nodes.graph.at(hop.entity);
        let measured = lock(&self.measured);
        let own: Vec<_> = measured
            .iter()
            .filter(|(id, _)| *id == hop.entity)
            .map(|&(_, measurement)| measurement)
            .collect();
        Sensor::read(&entity.name, entity.open(Subdevice::open)?, hop.entry().pad, &own)
    }

    /// Sets each mode whose rates are unknown, or else `all`, to see what it then shows. The sensor is
    /// put back afterwards.
    pub(super) fn measure(&self, nodes: &Nodes<'_>, hop: &Hop, all: bool) -> Result<Sensor> {
        let sensor = self.read_source(nodes, hop)?;
        let is_open = |rates: Option<_>| {
            all || (rates.is_none() && matches!(sensor.clock, Clock::Blanking(_)))
        };
        let open: Vec<_> =
            sensor.modes().iter().filter(|mode| is_open(mode.frame_rates())).collect();
        if open.is_empty() {
            return Ok(sensor);
        }
        let journal = Journal::new(&self.controller, nodes);
        let carrier = Carrier { nodes, journal: Some(&journal) };
        let mut found = Vec::new();
        for mode in open {
            let format = PadFormat { code: mode.code(), size: mode.sizes().max(), ..sensor.format };
            let measured = carrier
                .begin(hop, &format)
                .and_then(|_| Ok(Measurement::read(sensor.subdevice(), sensor.pad())?));
            match measured {
                Ok(measurement) => found.push((hop.entity, measurement)),
                Err(Stop::Rejected(_)) => {}
                Err(Stop::Fatal(error)) => return Err(journal.restore_after(error)),
            }
        }
        if let Some(fault) = journal.restore_entities().first() {
            return Err(Action::new("measure the sensor")
                .error(ErrorKind::Refused, format_args!("{fault}")));
        }
        let mut measured = lock(&self.measured);
        measured.retain(|(id, _)| !all || *id != hop.entity);
        measured.extend(found);
        drop(measured);
        self.read_source(nodes, hop)
    }
}

/// Gives a sensor that has its new mode the rate that goes with it. `sensor` was read before.
pub(super) fn set_rate(sensor: &Sensor, start: &Start, preferences: &Preferences) -> Result<()> {
    let (subdevice, pad) = (sensor.subdevice(), sensor.pad());
    let set = |rate: FrameRate| subdevice.set_frame_rate(pad, rate);
    match (sensor.clock, subdevice.clock(pad)?) {
        (Clock::Blanking(old), Clock::Blanking(new)) => {
            new.set_up(old, start.chosen.or(preferences.wanted_rate())).apply(subdevice)
        }
        // A new mode can have another rate than its driver states, so one is always set.
        (Clock::Interval(_), _) if preferences.wanted_rate().is_none() => {
            optional(start.rate.map(set).transpose()).map(drop)
        }
        _ => apply_rate(preferences, start.chosen, set),
    }
}
