//! The kernels that split a row of 8-bit samples into a line for each component, and merge such lines.

use crate::pixel::arch::generic::interleave;
use crate::pixel::arch::{split_4, vectorize};
use crate::pixel::catalog::packing::PlaneSpec;
use crate::pixel::Component;

type Split = fn(&[u8], [&mut [u8]; 4]);
type Merge = fn([&[u8]; 4], &mut [u8]);

/// How the components of a colour plane are interleaved.
#[derive(Clone, Copy)]
pub(in crate::pixel) struct Interleaving {
    /// The component of each line, or `None` for padding. In 4:2:2 and 4:1:1, luma is first.
    pub lines: [Option<Component>; 4],
    pub count: usize,
    pub split: Split,
    pub merge: Merge,
}

impl Interleaving {
    /// Returns `None` unless every sample is a byte.
    pub fn of(spec: &PlaneSpec) -> Option<Self> {
        use Component::{Cb, Cr, Y};
        let new = |lines, count, split, merge| Some(Self { lines, count, split, merge });
        if (spec.pixels, spec.bytes, spec.count(Cb)) == (8, 12, 2) {
            return new(
                [Some(Y), Some(Cb), Some(Cr), None],
                3,
                interleave::split_411,
                interleave::merge_411,
            );
        }
        match (spec.bytes, spec.byte_order()?) {
            (1, lines) => new(lines, 1, split::<1>, merge::<1>),
            (2, lines) if lines[0] != lines[1] => new(lines, 2, split::<2>, merge::<2>),
            (3, lines) => new(lines, 3, split::<3>, merge::<3>),
            (4, [Some(Y), a, Some(Y), b]) => {
                new([Some(Y), a, b, None], 3, split_422::<0>, merge_422::<0>)
            }
            (4, [a, Some(Y), b, Some(Y)]) => {
                new([Some(Y), a, b, None], 3, split_422::<1>, merge_422::<1>)
            }
            (4, lines) => new(lines, 4, split_4, merge::<4>),
            _ => None,
        }
    }
}

impl PlaneSpec {
    /// The component of each byte of a group, if the group is up to four samples of 8 bits.
    pub fn byte_order(&self) -> Option<[Option<Component>; 4]> {
        let is_plain =
            self.runs.len() <= 4 && self.runs.iter().all(|run| (run.bits, run.count) == (8, 1));
        is_plain.then(|| std::array::from_fn(|at| self.runs.get(at).and_then(|run| run.component)))
    }

    /// For 8-bit packed 4:2:2, the byte of the first luma sample, and whether Cr comes before Cb.
    pub fn packed_422(&self) -> Option<(usize, bool)> {
        if (self.pixels, self.bytes) != (2, 4) {
            return None;
        }
        let [first, second, ..] = self.byte_order()?;
        Some((
            usize::from(first != Some(Component::Y)),
            [first, second].contains(&Some(Component::Cr)),
        ))
    }
}

pub(in crate::pixel) fn split<const N: usize>(row: &[u8], [a, b, c, _]: [&mut [u8]; 4]) {
    vectorize(
        #[inline(always)]
        || match N {
            1 => a.iter_mut().zip(row).for_each(|(a, &byte)| *a = byte),
            2 => interleave::split_2(row, a, b),
            _ => interleave::split_3(row, a, b, c),
        },
    );
}

pub(in crate::pixel) fn merge<const N: usize>(lines: [&[u8]; 4], row: &mut [u8]) {
    // A line that is not used must not end the loop, so the first one takes its place.
    let [a, b, c, d] = std::array::from_fn(|at| lines[if at < N { at } else { 0 }]);
    vectorize(
        #[inline(always)]
        || interleave::merge::<N>(a, b, c, d, row),
    );
}

fn split_422<const LUMA: usize>(row: &[u8], [luma, a, b, _]: [&mut [u8]; 4]) {
    vectorize(
        #[inline(always)]
        || interleave::split_422::<LUMA>(row, luma, a, b),
    );
}

fn merge_422<const LUMA: usize>([luma, a, b, _]: [&[u8]; 4], row: &mut [u8]) {
    vectorize(
        #[inline(always)]
        || interleave::merge_422::<LUMA>(luma, a, b, row),
    );
}
