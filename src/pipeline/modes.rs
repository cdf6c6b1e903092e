//! The modes to ask of a route's source, in order of merit.

use super::fit::{distorts, widening};
use crate::error::Result;
use crate::format::{Field, FrameRate, Size};
use crate::media::{PadFormat, Sensor};
use crate::negotiate::Preferences;

#[derive(Clone, Copy)]
pub(super) struct Start {
    pub mode: PadFormat,
    /// The rate to set, if one is wanted and the mode's are known.
    pub chosen: Option<FrameRate>,
    /// The rate that it will then have, if that is known.
    pub rate: Option<FrameRate>,
}

/// A mode, or why it is too slow.
pub(super) type Judged = Result<Start, (PadFormat, String)>;

/// Each of the sensor's modes at the size nearest to `wanted`, best first.
pub(super) fn starts(
    sensor: &Sensor,
    preferences: &Preferences,
    wanted: Size,
) -> Result<Vec<Judged>> {
    let field =
        if preferences.field == Field::ANY { sensor.format.field } else { preferences.field };
    let mut starts = Vec::new();
    for listed in sensor.modes() {
        let guess = (!sensor.lists_sizes).then_some(wanted);
        for size in guess.into_iter().chain([listed.sizes().nearest(wanted)]) {
            let mode = PadFormat { code: listed.code(), size, field, ..sensor.format };
            let rates = if size == listed.sizes().max() {
                listed.frame_rates().cloned()
            } else {
                sensor.rates(mode.code, size)?
            };
            let start = |chosen| {
                let is_open = rates.is_none() && preferences.wanted_rate().is_some();
                Start {
                    mode,
                    chosen,
                    rate: sensor.predict(&mode, rates.as_ref(), chosen).filter(|_| !is_open),
                }
            };
            starts.push(
                preferences.choose_rate(rates.clone()).map(start).map_err(|reason| (mode, reason)),
            );
        }
    }
    starts.sort_by_key(|start| start.as_ref().ok().map(|start| merit(start, preferences, wanted)));
    Ok(starts)
}

/// A good mode need not be enlarged, is fast enough, has the wanted shape and is not far off.
fn merit(start: &Start, preferences: &Preferences, wanted: Size) -> (bool, bool, bool, u64) {
    let size = start.mode.size;
    let is_small = size.width < wanted.width || size.height < wanted.height;
    let is_slow =
        start.rate.zip(preferences.wanted_rate()).is_some_and(|(rate, wish)| !rate.reaches(wish));
    (is_small, is_slow, distorts(widening(size, wanted)), size.nearness(wanted).0)
}
