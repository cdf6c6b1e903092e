//! Ranks the modes of a route's source.

use super::fit::{distorts, widening};
use crate::error::Result;
use crate::format::{Colorimetry, Field, FrameRate, Size};
use crate::media::{BusCode, ColorModel, PadFormat, Sensor};
use crate::negotiate::Preferences;

#[derive(Clone, Copy)]
pub(super) struct Start {
    pub mode: PadFormat,
    /// The frame rate to set, if the preferences name one and the mode's rates are known.
    pub chosen: Option<FrameRate>,
    /// The frame rate that the mode will then have, if that is known.
    pub rate: Option<FrameRate>,
}

/// A usable mode, or a mode with the reason why it is too slow.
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
            let colorimetry = colors_to_request(&sensor.format, listed.code());
            let mode = PadFormat { code: listed.code(), size, field, colorimetry };
            let rates = if size == listed.sizes().max() {
                listed.frame_rates().cloned()
            } else {
                sensor.rates(mode.code, size)?
            };
            let start = |chosen| {
                let is_open = rates.is_none() && preferences.wanted_rate().is_some();
                let rate =
                    if is_open { None } else { sensor.predict(&mode, rates.as_ref(), chosen) };
                Start { mode, chosen, rate }
            };
            starts.push(
                preferences.choose_rate(rates.clone()).map(start).map_err(|reason| (mode, reason)),
            );
        }
    }
    let key =
        |start: &Start| (merit(start, preferences, wanted), code_order(sensor, start.mode.code));
    starts.sort_by_key(|start| start.as_ref().ok().map(key));
    Ok(starts)
}

/// Some sensors store the colorimetry that they are sent, and an encoding or a range must not carry
/// over to another colour model.
fn colors_to_request(current: &PadFormat, code: BusCode) -> Colorimetry {
    let colors = current.colorimetry;
    if ColorModel::of_code(code) == ColorModel::of_code(current.code) {
        return colors;
    }
    Colorimetry::new(colors.colorspace()).with_transfer_function(colors.transfer_function())
}

/// Orders the codes of equally good modes, without regard to the code that is set now. A sensor's
/// own processing is better than an ISP without algorithms, and its YUV is usually finer than its RGB.
fn code_order(sensor: &Sensor, code: BusCode) -> (bool, bool, Option<usize>) {
    let model = ColorModel::of_code(code);
    (model.is_raw(), model != ColorModel::Yuv, sensor.codes.iter().position(|&own| own == code))
}

/// The best mode needs no enlarging, is fast enough, has the preferred aspect ratio and is nearest
/// in size, in that order.
fn merit(start: &Start, preferences: &Preferences, wanted: Size) -> (bool, bool, bool, u64) {
    let size = start.mode.size;
    let is_small = size.width < wanted.width || size.height < wanted.height;
    let is_slow = start
        .rate
        .zip(preferences.wanted_rate())
        .is_some_and(|(rate, wanted)| !rate.reaches(wanted));
    (is_small, is_slow, distorts(widening(size, wanted)), size.nearness(wanted).0)
}
