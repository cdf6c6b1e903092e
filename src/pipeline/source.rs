//! Reads a route's source, measures its modes, and sets its frame rate.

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
    /// Reads the entity of a route's first hop, and adds the earlier measurements of its modes.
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

    /// Briefly sets each mode whose rates are unknown, or every mode if `all` is set, in order to
    /// measure it. The sensor is restored afterwards.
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
        let carrier = Carrier::new(nodes, Some(&journal));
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
            return Err(error!(Action::new("measure the sensor"), Refused, "{fault}"));
        }
        let mut measured = lock(&self.measured);
        measured.retain(|(id, _)| !all || *id != hop.entity);
        measured.extend(found);
        drop(measured);
        self.read_source(nodes, hop)
    }
}

/// Sets the frame rate of a sensor whose new mode has been set. `sensor` was read before that
/// change.
pub(super) fn set_rate(sensor: &Sensor, start: &Start, preferences: &Preferences) -> Result<()> {
    let (subdevice, pad) = (sensor.subdevice(), sensor.pad());
    let set = |rate: FrameRate| subdevice.set_frame_rate(pad, rate);
    match (sensor.clock, subdevice.clock(pad)?) {
        (Clock::Blanking(old), Clock::Blanking(new)) => {
            new.set_up(old, start.chosen.or(preferences.wanted_rate())).apply(subdevice)
        }
        // After a change of mode the driver may report a stale rate, so a rate is always set.
        (Clock::Interval(_), _) if preferences.wanted_rate().is_none() => {
            optional(start.rate.map(set).transpose()).map(drop)
        }
        _ => apply_rate(preferences, start.chosen, set),
    }
}
