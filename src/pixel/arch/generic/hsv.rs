//! From HSV to one colour.

/// Hue goes round a wheel of six sectors. A colour fades in the first of its sectors, is at its minimum
/// in the next two, and returns in the fourth. Hue 0 is at its sector `start`, and a full turn has `turn`
/// steps of hue.
#[inline(always)]
pub(in crate::pixel) fn color(
    [hue, saturation, value]: [&[u8]; 3],
    turn: i16,
    start: i16,
    line: &mut [u8],
) {
    let per_step = (1 << 15) / turn as u16;
    for (((level, &hue), &saturation), &value) in
        line.iter_mut().zip(hue).zip(saturation).zip(value)
    {
        let wrap = |place: i16| if place >= 6 * turn { place - 6 * turn } else { place };
        let place = wrap(wrap(start * turn + 6 * i16::from(hue)));
        // This is in 256ths.
        let faded = (place.min(4 * turn - place).max(0).min(turn) as u16 * per_step + 64) >> 7;
        let span = u16::from(value) * u16::from(saturation) + 128;
        let span = (span + (span >> 8)) >> 8;
        *level = value - ((span * faded + 128) >> 8) as u8;
    }
}
