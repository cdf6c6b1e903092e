//! The matrix in fixed point, and the plain loops that make lines of colours with it.
//!
//! They take two chroma samples in either order. The first colour is the first sample's own, red
//! for Cr and blue for Cb, the second is green, and the third is the other sample's.

use super::matrix::{chroma_scale, luma_scale, Matrix};
use super::target::Colors;
use crate::pixel::bulk::kernels::word;
use crate::pixel::bulk::vector::widest_on;

#[derive(Clone, Copy)]
pub(super) struct Fixed {
    pub luma: u16,
    /// Black, and half a level for rounding.
    pub offset: i16,
    /// What each chroma sample adds to its own colour.
    pub own: [i16; 2],
    /// What it takes from green.
    pub green: [i16; 2],
}

/// A sample, and arithmetic that is as narrow as its depth allows.
pub(super) trait Sample: Copy {
    /// The bits of a sum that are less than a level.
    const FRACTION: u32;

    /// What the gains of luma, of an own colour and of green are multiplied by, at this depth.
    fn units(bits: u32) -> [f32; 3];
    fn luma(self, fixed: &Fixed) -> i16;
    fn terms(chroma: [Self; 2], fixed: &Fixed) -> [i16; 3];
}

impl Sample for u8 {
    const FRACTION: u32 = 6;

    fn units(_: u32) -> [f32; 3] {
        [128.0, 64.0, 128.0]
    }

    #[inline(always)]
    fn luma(self, fixed: &Fixed) -> i16 {
        ((u16::from(self) * u16::from(fixed.luma as u8)) >> 1) as i16
    }

    #[inline(always)]
    fn terms([first, second]: [u8; 2], fixed: &Fixed) -> [i16; 3] {
        let (first, second) = (i16::from(first) - 128, i16::from(second) - 128);
        let green = (first * fixed.green[0] + second * fixed.green[1]) >> 1;
        [first * fixed.own[0], green, second * fixed.own[1]]
    }
}

/// Any depth, at the top of the word. Whatever is below 10 bits moves a colour by less than a level.
impl Sample for u16 {
    const FRACTION: u32 = 5;

    fn units(bits: u32) -> [f32; 3] {
        [32.0 * (1u32 << bits) as f32; 3]
    }

    #[inline(always)]
    fn luma(self, fixed: &Fixed) -> i16 {
        ((u32::from(self) * u32::from(fixed.luma)) >> 16) as i16
    }

    #[inline(always)]
    fn terms([first, second]: [u16; 2], fixed: &Fixed) -> [i16; 3] {
        let times = |sample: u16, gain: i16| i32::from((sample ^ 0x8000) as i16) * i32::from(gain);
        let green = times(first, fixed.green[0]) + times(second, fixed.green[1]);
        let upper = |product: i32| (product >> 16) as i16;
        [upper(times(first, fixed.own[0])), upper(green), upper(times(second, fixed.own[1]))]
    }
}

impl Fixed {
    /// `bits` are those of luma and of the two chroma samples.
    pub fn new<S: Sample>(matrix: &Matrix, bits: [u32; 3], is_cb_first: bool) -> Self {
        let (black, step) = luma_scale(bits[0], matrix.is_full);
        let gain = |side: usize, kind: usize| {
            let (bits, gains) = (bits[1 + side], matrix.gains(is_cb_first == (side == 0)));
            (gains[kind] * chroma_scale(bits, matrix.is_full).1 * S::units(bits)[1 + kind]).round()
                as i16
        };
        Self {
            luma: (step * S::units(bits[0])[0]).round() as u16,
            offset: ((0.5 - black * step) * (1 << S::FRACTION) as f32).round() as i16,
            own: [gain(0, 0), gain(1, 0)],
            green: [gain(0, 1), gain(1, 1)],
        }
    }
}

/// Each of `groups` is the luma of `EACH` pixels, and the chroma that they share.
#[inline(always)]
fn fill<S: Sample, const EACH: usize>(
    groups: impl Iterator<Item = ([S; EACH], [S; 2])>,
    fixed: Fixed,
    [a, b, c]: &mut Colors,
) {
    let level = |sum: i16| (sum >> S::FRACTION).clamp(0, 255) as u8;
    let lines =
        a.chunks_exact_mut(EACH).zip(b.chunks_exact_mut(EACH)).zip(c.chunks_exact_mut(EACH));
    for (((a, b), c), (luma, chroma)) in lines.zip(groups) {
        let terms = S::terms(chroma, &fixed);
        for at in 0..EACH {
            let luma = luma[at].luma(&fixed) + fixed.offset;
            a[at] = level(luma.saturating_add(terms[0]));
            b[at] = level(luma.saturating_sub(terms[1]));
            c[at] = level(luma.saturating_add(terms[2]));
        }
    }
}

/// Three lines of bytes.
pub(super) fn planar<const EACH: usize>(
    [luma, first, second]: [&[u8]; 3],
    fixed: &Fixed,
    colors: &mut Colors,
) {
    let groups = luma.chunks_exact(EACH).zip(first).zip(second);
    let groups = groups.map(|((luma, &a), &b)| (std::array::from_fn(|at| luma[at]), [a, b]));
    fill::<u8, EACH>(groups, *fixed, colors);
}

/// One line of 4:2:2 whose luma is at the even bytes, or with `LUMA` 1 at the odd ones.
pub(super) fn packed<const LUMA: usize>([row, ..]: [&[u8]; 3], fixed: &Fixed, colors: &mut Colors) {
    let groups = row
        .chunks_exact(4)
        .map(|group| ([group[LUMA], group[LUMA + 2]], [group[1 - LUMA], group[3 - LUMA]]));
    fill(groups, *fixed, colors);
}

/// A line of luma and one of chroma pairs, in little-endian words.
pub(super) fn deep([luma, pairs, _]: [&[u8]; 3], fixed: &Fixed, colors: &mut Colors) {
    let words = |bytes: &[u8]| [word(bytes), word(&bytes[2..])];
    let groups = luma.chunks_exact(4).zip(pairs.chunks_exact(4));
    fill(groups.map(|(luma, pair)| (words(luma), words(pair))), *fixed, colors);
}

/// Three lines of numbers, which `shifts` bring to the top.
pub(super) fn unpacked<const EACH: usize>(
    [luma, first, second]: [&[u16]; 3],
    shifts: [u32; 3],
    fixed: &Fixed,
    colors: &mut Colors,
) {
    let ([y, a, b], fixed) = (shifts.map(|shift| shift & 15), *fixed);
    let groups = luma.chunks_exact(EACH).zip(first).zip(second).map(|((luma, first), second)| {
        (std::array::from_fn(|at| luma[at] << y), [first << a, second << b])
    });
    widest_on(
        colors,
        #[inline(always)]
        |colors| fill::<u16, EACH>(groups, fixed, colors),
    );
}
