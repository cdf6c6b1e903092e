//! YUV to RGB in two kernels. One turns chroma into what it adds to each colour, and the other adds
//! that to luma, so rows that share their chroma share the first. Both count in 64ths of a level.

use super::lines::{Bytes, Words};
use super::matrix::{chroma_scale, luma_scale, Matrix};
use super::{store, Padding, Target};
use crate::pixel::bulk::access::{pieces, PIECE};
use crate::pixel::bulk::vector::widest;
use crate::pixel::{Component, Image};

/// For each pixel, what is added to its first, second and third colour.
type Terms = [[i16; PIECE]; 3];

/// The matrix in fixed point, with chroma in the order of the target's outer colours.
#[derive(Clone, Copy)]
struct Fixed {
    luma: u16,
    /// Black, and half a level for rounding.
    offset: i16,
    own: [i16; 2],
    green: [i16; 2],
    /// What brings luma and the two chroma samples to the top of 16 bits.
    shifts: [u32; 3],
}

/// A sample, and arithmetic that is as narrow as its depth allows.
trait Sample: Copy {
    /// What the gains of luma, of an outer colour and of green are multiplied by, at this depth.
    fn units(bits: u32) -> [f32; 3];
    fn luma(self, fixed: &Fixed) -> i16;
    fn terms(first: Self, second: Self, fixed: &Fixed) -> [i16; 3];
}

impl Sample for u8 {
    fn units(_: u32) -> [f32; 3] {
        [128.0, 64.0, 128.0]
    }

    #[inline(always)]
    fn luma(self, fixed: &Fixed) -> i16 {
        ((u16::from(self) * u16::from(fixed.luma as u8)) >> 1) as i16
    }

    #[inline(always)]
    fn terms(first: u8, second: u8, fixed: &Fixed) -> [i16; 3] {
        let (first, second) = (i16::from(first) - 128, i16::from(second) - 128);
        let green = (first * fixed.green[0] + second * fixed.green[1]) >> 1;
        [
            first * fixed.own[0] + fixed.offset,
            green + fixed.offset,
            second * fixed.own[1] + fixed.offset,
        ]
    }
}

impl Sample for u16 {
    fn units(bits: u32) -> [f32; 3] {
        [64.0, 32.0, 32.0].map(|unit| unit * (1u32 << bits) as f32)
    }

    #[inline(always)]
    fn luma(self, fixed: &Fixed) -> i16 {
        ((u32::from(self << (fixed.shifts[0] & 15)) * u32::from(fixed.luma)) >> 16) as i16
    }

    #[inline(always)]
    fn terms(first: u16, second: u16, fixed: &Fixed) -> [i16; 3] {
        let centered = |sample: u16, shift: u32| (sample << (shift & 15) ^ 0x8000) as i16;
        let (first, second) = (centered(first, fixed.shifts[1]), centered(second, fixed.shifts[2]));
        let times = |sample: i16, gain: i16| ((i32::from(sample) * i32::from(gain)) >> 16) as i16;
        let green = times(first, fixed.green[0]) + times(second, fixed.green[1]);
        [
            times(first, fixed.own[0]) * 2 + fixed.offset,
            green * 2 + fixed.offset,
            times(second, fixed.own[1]) * 2 + fixed.offset,
        ]
    }
}

impl Fixed {
    /// `bits` are those of luma and of the two chroma samples.
    fn new<S: Sample>(matrix: &Matrix, bits: [u32; 3], is_blue_first: bool) -> Self {
        let (black, step) = luma_scale(bits[0], matrix.is_full);
        let gain = |side: usize, kind: usize| {
            let (bits, gains) = (bits[1 + side], matrix.gains(is_blue_first == (side == 0)));
            (gains[kind] * chroma_scale(bits, matrix.is_full).1 * S::units(bits)[1 + kind]).round()
                as i16
        };
        Self {
            luma: (step * S::units(bits[0])[0]).round() as u16,
            offset: (32.0 - black * step * 64.0).round() as i16,
            own: [gain(0, 0), gain(1, 0)],
            green: [gain(0, 1), gain(1, 1)],
            shifts: bits.map(|bits| 16 - bits),
        }
    }
}

/// Each pair of chroma samples covers `EACH` pixels.
fn spread<S: Sample, const EACH: usize>(
    first: &[S],
    second: &[S],
    fixed: &Fixed,
    terms: &mut Terms,
) {
    let (fixed, [a, b, c]) = (*fixed, terms);
    widest(
        #[inline(always)]
        || spread_lines::<S, EACH>(first, second, fixed, a, b, c),
    );
}

#[inline(always)]
fn spread_lines<S: Sample, const EACH: usize>(
    first: &[S],
    second: &[S],
    fixed: Fixed,
    a: &mut [i16],
    b: &mut [i16],
    c: &mut [i16],
) {
    let lines =
        a.chunks_exact_mut(EACH).zip(b.chunks_exact_mut(EACH)).zip(c.chunks_exact_mut(EACH));
    for (((a, b), c), (&first, &second)) in lines.zip(first.iter().zip(second)) {
        let terms = S::terms(first, second, &fixed);
        for (line, term) in [a, b, c].into_iter().zip(terms) {
            line.fill(term);
        }
    }
}

fn add<S: Sample, const N: usize, const AT: usize>(
    luma: &[S],
    terms: &Terms,
    fixed: &Fixed,
    row: &mut [u8],
) {
    let fixed = *fixed;
    widest(
        #[inline(always)]
        || add_lines::<S, N, AT>(luma, terms, fixed, row),
    );
}

#[inline(always)]
fn add_lines<S: Sample, const N: usize, const AT: usize>(
    luma: &[S],
    [a, b, c]: &Terms,
    fixed: Fixed,
    row: &mut [u8],
) {
    for ((((pixel, luma), &a), &b), &c) in row.chunks_exact_mut(N).zip(luma).zip(a).zip(b).zip(c) {
        let luma = luma.luma(&fixed);
        store::<N, AT>(pixel, [level(luma, a), level(luma, b), level(luma, c)]);
    }
}

/// Both kernels in one, where every pixel has chroma of its own.
fn blend<const N: usize, const AT: usize>(
    [luma, first, second]: [&[u8]; 3],
    fixed: &Fixed,
    row: &mut [u8],
) {
    let fixed = *fixed;
    widest(
        #[inline(always)]
        || {
            for (((pixel, luma), &first), &second) in
                row.chunks_exact_mut(N).zip(luma).zip(first).zip(second)
            {
                let (luma, [a, b, c]) = (luma.luma(&fixed), Sample::terms(first, second, &fixed));
                store::<N, AT>(pixel, [level(luma, a), level(luma, b), level(luma, c)]);
            }
        },
    );
}

#[inline(always)]
fn level(luma: i16, term: i16) -> u16 {
    (luma.saturating_add(term) >> 6).clamp(0, 255) as u16
}

struct Kernels<S> {
    fixed: Fixed,
    each: usize,
    spread: fn(&[S], &[S], &Fixed, &mut Terms),
    add: fn(&[S], &Terms, &Fixed, &mut [u8]),
}

impl<S: Sample> Kernels<S> {
    fn new(fixed: Fixed, each: usize, padding: Padding) -> Self {
        let spread = match each {
            1 => spread::<S, 1>,
            2 => spread::<S, 2>,
            _ => spread::<S, 4>,
        };
        let add = match padding {
            Padding::None => add::<S, 3, 0>,
            Padding::Last => add::<S, 4, 0>,
            Padding::First => add::<S, 4, 1>,
        };
        Self { fixed, each, spread, add }
    }

    fn chroma(&self, first: &[S], second: &[S], pixels: usize, terms: &mut Terms) {
        (self.spread)(&first[..pixels.div_ceil(self.each)], second, &self.fixed, terms);
    }
}

pub(super) fn convert(source: &Image<'_>, target: &mut Target<'_, '_>, matrix: &Matrix) {
    let (is_blue_first, padding) = target.order();
    let [first, second] = if is_blue_first { [1, 2] } else { [2, 1] };
    let components = [0, first, second].map(|at| [Component::Y, Component::Cb, Component::Cr][at]);
    let places = components.map(|component| source.0.layout.info.placement(component));
    let bits = places.map(|place| place.map_or(8, |place| place.bit_depth));
    let (each, down) = places[1].map_or((1, 1), |place| place.subsampling);
    let (size, terms) = (source.size(), &mut [[0; PIECE]; 3]);
    // Each band of rows shares one row of chroma.
    let bands = (0..size.height).step_by(down as usize).flat_map(|top| {
        let rows = top as usize..size.height.min(top.saturating_add(down)) as usize;
        pieces(size.width).map(move |pixels| (rows.clone(), pixels))
    });

    if let Some(bytes) = &mut Bytes::new(source) {
        let kernels = Kernels::<u8>::new(
            Fixed::new::<u8>(matrix, bits, is_blue_first),
            each as usize,
            padding,
        );
        let blend = match padding {
            Padding::None => blend::<3, 0>,
            Padding::Last => blend::<4, 0>,
            Padding::First => blend::<4, 1>,
        };
        for (rows, pixels) in bands {
            bytes.read(rows.start, &pixels);
            let [first, second] = [first, second].map(|at| bytes.line(at, rows.start, &pixels));
            if (each, down) == (1, 1) {
                let luma = &bytes.line(0, rows.start, &pixels)[..pixels.len()];
                blend([luma, first, second], &kernels.fixed, target.row(rows.start, pixels.start));
                continue;
            }
            kernels.chroma(first, second, pixels.len(), terms);
            for y in rows {
                (kernels.add)(
                    &bytes.line(0, y, &pixels)[..pixels.len()],
                    terms,
                    &kernels.fixed,
                    target.row(y, pixels.start),
                );
            }
        }
        return;
    }
    let kernels =
        Kernels::<u16>::new(Fixed::new::<u16>(matrix, bits, is_blue_first), each as usize, padding);
    let mut words = Words::new(source, components);
    for (rows, pixels) in bands {
        for y in rows.clone() {
            words.read(y, &pixels);
            let [luma, first, second] = &words.lines;
            if y == rows.start {
                kernels.chroma(first, second, pixels.len(), terms);
            }
            (kernels.add)(
                &luma[..pixels.len()],
                terms,
                &kernels.fixed,
                target.row(y, pixels.start),
            );
        }
    }
}
