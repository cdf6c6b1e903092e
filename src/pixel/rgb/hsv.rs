//! HSV to RGB.

use super::lines::{bands, Bytes};
use super::target::Target;
use crate::format::{Encoding, HsvEncoding};
use crate::pixel::bulk::access::PIECE;
use crate::pixel::bulk::vector::widest;
use crate::pixel::{Component, Image};

pub(super) fn convert(source: &Image<'_>, target: &mut Target<'_, '_>, encoding: Encoding) {
    let turn = if encoding == HsvEncoding::HUE_256.into() { 256 } else { 180 };
    // Both formats are bytes, and none can be rounded away.
    let Some(bytes) = &mut Bytes::new(source, [Component::H, Component::S, Component::V]) else {
        return;
    };
    let mut colors = [[0; PIECE]; 3];
    for (rows, pixels) in bands(source.size(), 1) {
        bytes.read(rows.start, &pixels);
        for (line, start) in colors.iter_mut().zip([5, 3, 1]) {
            color(bytes.lines(rows.start, &pixels), turn, start, &mut line[..pixels.len()]);
        }
        target.write(rows.start, &pixels, [&colors[0], &colors[1], &colors[2]]);
    }
}

/// On a wheel of six sectors, a colour fades in the first, is at its least in the next two and
/// returns in the fourth. Hue 0 is at sector `start` of it, and a sector has `turn` steps.
fn color([hue, saturation, value]: [&[u8]; 3], turn: i16, start: i16, line: &mut [u8]) {
    let per_step = (1 << 15) / turn as u16;
    widest(
        #[inline(always)]
        || {
            for (((level, &hue), &saturation), &value) in
                line.iter_mut().zip(hue).zip(saturation).zip(value)
            {
                let wrap = |place: i16| if place >= 6 * turn { place - 6 * turn } else { place };
                let place = wrap(wrap(start * turn + 6 * i16::from(hue)));
                // In 256ths.
                let faded =
                    (place.min(4 * turn - place).max(0).min(turn) as u16 * per_step + 64) >> 7;
                let span = u16::from(value) * u16::from(saturation) + 128;
                let span = (span + (span >> 8)) >> 8;
                *level = value - ((span * faded + 128) >> 8) as u8;
            }
        },
    );
}
