//! Splitting a row of 8-bit samples into one line for each component, and merging such lines.
//!
//! Each kernel does as many whole groups as all its slices hold.

use super::vector::widest;
use crate::pixel::catalog::packing::PlaneSpec;
use crate::pixel::Component;

type Split = fn(&[u8], [&mut [u8]; 4]);
type Merge = fn([&[u8]; 4], &mut [u8]);

/// How the components of a colour plane are interleaved.
#[derive(Clone, Copy)]
pub(in crate::pixel) struct Weave {
    /// What each line holds, with luma first in 4:2:2. Padding is `None`.
    pub lines: [Option<Component>; 4],
    pub count: usize,
    pub split: Split,
    pub merge: Merge,
}

impl Weave {
    /// `None` unless every sample is a byte.
    pub fn of(spec: &PlaneSpec) -> Option<Self> {
        use Component::{Cb, Cr, Y};
        let weave = |lines, count, split, merge| Some(Self { lines, count, split, merge });
        if (spec.pixels, spec.bytes, spec.count(Cb)) == (8, 12, 2) {
            return weave([Some(Y), Some(Cb), Some(Cr), None], 3, split_411, merge_411);
        }
        match (spec.bytes, spec.byte_order()?) {
            (1, lines) => weave(lines, 1, split::<1>, merge::<1>),
            (2, lines) if lines[0] != lines[1] => weave(lines, 2, split::<2>, merge::<2>),
            (3, lines) => weave(lines, 3, split::<3>, merge::<3>),
            (4, [Some(Y), a, Some(Y), b]) => {
                weave([Some(Y), a, b, None], 3, split_422::<0>, merge_422::<0>)
            }
            (4, [a, Some(Y), b, Some(Y)]) => {
                weave([Some(Y), a, b, None], 3, split_422::<1>, merge_422::<1>)
            }
            (4, lines) => weave(lines, 4, split::<4>, merge::<4>),
            _ => None,
        }
    }
}

fn split<const N: usize>(row: &[u8], [a, b, c, d]: [&mut [u8]; 4]) {
    widest(
        #[inline(always)]
        || match N {
            1 => a.iter_mut().zip(row).for_each(|(a, &byte)| *a = byte),
            2 => split_2(row, a, b),
            3 => split_3(row, a, b, c),
            _ => split_4(row, a, b, c, d),
        },
    );
}

// The loops take their slices as arguments, which tells the compiler that they do not overlap.

#[inline(always)]
fn split_2(row: &[u8], a: &mut [u8], b: &mut [u8]) {
    for ((a, b), pair) in a.iter_mut().zip(b).zip(row.chunks_exact(2)) {
        // x86-64 has no interleaved load, and narrows words instead.
        if cfg!(target_arch = "x86_64") {
            let pair = u16::from_le_bytes([pair[0], pair[1]]);
            (*a, *b) = (pair as u8, (pair >> 8) as u8);
        } else {
            (*a, *b) = (pair[0], pair[1]);
        }
    }
}

#[inline(always)]
fn split_3(row: &[u8], a: &mut [u8], b: &mut [u8], c: &mut [u8]) {
    for (((a, b), c), group) in a.iter_mut().zip(b).zip(c).zip(row.chunks_exact(3)) {
        (*a, *b, *c) = (group[0], group[1], group[2]);
    }
}

#[inline(always)]
fn split_4(row: &[u8], a: &mut [u8], b: &mut [u8], c: &mut [u8], d: &mut [u8]) {
    #[cfg(target_arch = "x86_64")]
    let (row, [a, b, c, d]) = {
        let cpu = super::vector::avx2::Avx2::detect();
        let done = cpu.map_or(
            0,
            #[inline(always)]
            |cpu| super::wide::split_4(cpu, row, [a, b, c, d]),
        );
        (&row[4 * done..], [a, b, c, d].map(|line| &mut line[done..]))
    };
    for ((((a, b), c), d), group) in a.iter_mut().zip(b).zip(c).zip(d).zip(row.chunks_exact(4)) {
        (*a, *b, *c, *d) = (group[0], group[1], group[2], group[3]);
    }
}

fn merge<const N: usize>([a, b, c, d]: [&[u8]; 4], row: &mut [u8]) {
    widest(
        #[inline(always)]
        || {
            merge_lines::<N>(
                a,
                if N > 1 { b } else { a },
                if N > 2 { c } else { a },
                if N > 3 { d } else { a },
                row,
            )
        },
    );
}

#[inline(always)]
fn merge_lines<const N: usize>(a: &[u8], b: &[u8], c: &[u8], d: &[u8], row: &mut [u8]) {
    for ((((&a, &b), &c), &d), group) in a.iter().zip(b).zip(c).zip(d).zip(row.chunks_exact_mut(N))
    {
        (0..N).for_each(|at| group[at] = [a, b, c, d][at]);
    }
}

/// Packed 4:2:2 whose luma is at the even bytes, or with `LUMA` 1 at the odd ones.
fn split_422<const LUMA: usize>(row: &[u8], [luma, a, b, _]: [&mut [u8]; 4]) {
    widest(
        #[inline(always)]
        || split_pairs::<LUMA>(row, luma, a, b),
    );
}

#[inline(always)]
fn split_pairs<const LUMA: usize>(row: &[u8], luma: &mut [u8], a: &mut [u8], b: &mut [u8]) {
    // On x86-64 it is quicker to halve twice, in short pieces.
    const STEP: usize = 64;
    // A store that straddles two pages of the stack would make the loop three times slower.
    #[repr(align(128))]
    struct Chroma([u8; 2 * STEP]);
    let whole = (row.len() / 4).min(luma.len() / 2).min(a.len()).min(b.len()) / STEP * STEP;
    let whole = if cfg!(target_arch = "x86_64") { whole } else { 0 };
    for at in (0..whole).step_by(STEP) {
        let (row, luma) = (&row[4 * at..][..4 * STEP], &mut luma[2 * at..][..2 * STEP]);
        let Chroma(chroma) = &mut Chroma([0; 2 * STEP]);
        if LUMA == 0 {
            split_2(row, luma, chroma);
        } else {
            split_2(row, chroma, luma);
        }
        split_2(chroma, &mut a[at..][..STEP], &mut b[at..][..STEP]);
    }
    let lines = luma[2 * whole..].chunks_exact_mut(2).zip(&mut a[whole..]).zip(&mut b[whole..]);
    for (((luma, a), b), group) in lines.zip(row[4 * whole..].chunks_exact(4)) {
        (luma[0], luma[1], *a, *b) =
            (group[LUMA], group[LUMA + 2], group[1 - LUMA], group[3 - LUMA]);
    }
}

fn merge_422<const LUMA: usize>([luma, a, b, _]: [&[u8]; 4], row: &mut [u8]) {
    widest(
        #[inline(always)]
        || merge_pairs::<LUMA>(luma, a, b, row),
    );
}

#[inline(always)]
fn merge_pairs<const LUMA: usize>(luma: &[u8], a: &[u8], b: &[u8], row: &mut [u8]) {
    for (((luma, &a), &b), group) in luma.chunks_exact(2).zip(a).zip(b).zip(row.chunks_exact_mut(4))
    {
        (group[LUMA], group[LUMA + 2], group[1 - LUMA], group[3 - LUMA]) = (luma[0], luma[1], a, b);
    }
}

/// The bytes of Y41P's luma in its groups of 12.
const LUMA_411: [usize; 8] = [1, 3, 5, 7, 8, 9, 10, 11];

fn split_411(row: &[u8], [luma, cb, cr, _]: [&mut [u8]; 4]) {
    let lines = luma.chunks_exact_mut(8).zip(cb.chunks_exact_mut(2)).zip(cr.chunks_exact_mut(2));
    for (((luma, cb), cr), group) in lines.zip(row.chunks_exact(12)) {
        luma.copy_from_slice(&LUMA_411.map(|at| group[at]));
        (cb[0], cr[0], cb[1], cr[1]) = (group[0], group[2], group[4], group[6]);
    }
}

fn merge_411([luma, cb, cr, _]: [&[u8]; 4], row: &mut [u8]) {
    let lines = luma.chunks_exact(8).zip(cb.chunks_exact(2)).zip(cr.chunks_exact(2));
    for (((luma, cb), cr), group) in lines.zip(row.chunks_exact_mut(12)) {
        LUMA_411.iter().zip(luma).for_each(|(&at, &sample)| group[at] = sample);
        (group[0], group[2], group[4], group[6]) = (cb[0], cr[0], cb[1], cr[1]);
    }
}
