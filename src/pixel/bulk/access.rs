//! Reading and writing one component along a row, by the fastest loop that suits its packing.

use super::copy::copy_row;
use super::kernels::{self, unpack};
use super::vector::widest;
use super::windows::{Windows, WINDOW};
use crate::pixel::catalog::packing::PlaneSpec;
use crate::pixel::{Component, Image, Packing};
use std::ops::Range;

/// A row is worked on in pieces of so many pixels, which are whole groups in every format.
pub(in crate::pixel) const PIECE: usize = 2400;
/// No pixel has more than 8 bytes.
pub(in crate::pixel) const PIECE_BYTES: usize = 8 * PIECE;

pub(in crate::pixel) fn pieces(width: u32) -> impl Iterator<Item = Range<usize>> {
    let width = width as usize;
    (0..width).step_by(PIECE).map(move |first| first..width.min(first.saturating_add(PIECE)))
}

/// A copy of bytes that are to be read several times, since their own memory may be uncached.
pub(in crate::pixel) fn read_once<'a>(bytes: &[u8], copy: &'a mut [u8; PIECE_BYTES]) -> &'a [u8] {
    copy_row(&mut copy[..bytes.len()], bytes);
    &copy[..bytes.len()]
}

#[derive(Clone, Copy)]
enum Way {
    /// One sample in every so many bytes, with the bits around it that are not its own.
    Fields {
        bytes: usize,
        shift: u32,
        keep: u64,
    },
    Little10,
    Alternate10 {
        shift: u32,
    },
    Big10,
    Mipi10,
    Mipi12,
    Mipi14,
    /// One sample in each big-endian word.
    BigWords {
        shift: u32,
        keep: u16,
    },
    /// Any other whose samples each lie within four bytes.
    Windows,
}

/// One component of one colour plane.
#[derive(Clone, Copy)]
pub(in crate::pixel) struct Access {
    spec: &'static PlaneSpec,
    component: Component,
    pub bits: u32,
    /// Its samples in a group.
    count: usize,
    way: Way,
}

impl Access {
    /// The plane must have the component.
    pub fn new(spec: &'static PlaneSpec, component: Component) -> Self {
        let count = spec.count(component);
        let (shift, bits) = spec.nth(component, 0).unwrap_or_default();
        let step = u32::from(spec.bytes) * 8 / count;
        let is_even =
            (0..count).all(|nth| spec.nth(component, nth) == Some((shift + nth * step, bits)));
        let way = match (spec.packing, spec.bytes, count, bits) {
            (Packing::Mipi, _, _, 10) => Way::Mipi10,
            (Packing::Mipi, _, _, 12) => Way::Mipi12,
            (Packing::Mipi, _, _, 14) => Way::Mipi14,
            (Packing::BigEndian, 5, 4, 10) => Way::Big10,
            (Packing::LittleEndian, 5, 4, 10) => Way::Little10,
            (Packing::LittleEndian, 5, 2, 10) => Way::Alternate10 { shift },
            (Packing::LittleEndian, ..)
                if is_even && shift + bits <= step && [8, 16, 24, 32, 48, 64].contains(&step) =>
            {
                Way::Fields { bytes: step as usize / 8, shift, keep: !spec.own_bits(shift, bits) }
            }
            (Packing::BigEndian, 2, 1, _) => {
                let shift = 16 - shift - bits;
                Way::BigWords { shift, keep: !(u16::MAX >> (16 - bits) << shift) }
            }
            _ => Way::Windows,
        };
        Self { spec, component, bits, count: count as usize, way }
    }

    /// The pixels in a row that share one sample.
    pub fn pixels_each(&self) -> u32 {
        u32::from(self.spec.pixels) / self.count as u32
    }

    /// The sample that covers pixel `x`, if the row has it.
    pub fn at(&self, row: &[u8], x: usize) -> Option<u16> {
        self.spec.locate(self.component, x as u32)?.read(row)
    }

    /// The samples of the whole groups that both a row and `wanted` samples have.
    fn whole(&self, row: &[u8], wanted: usize, by_windows: bool) -> usize {
        let overhang = if by_windows { WINDOW - 1 } else { 0 };
        (row.len().saturating_sub(overhang) / usize::from(self.spec.bytes)).min(wanted / self.count)
            * self.count
    }

    /// Fills `values` from the start of a row. A sample that the row lacks repeats the one before,
    /// which for the first is `before`.
    pub fn read(&self, row: &[u8], values: &mut [u16], before: u16) {
        let whole = self.whole(row, values.len(), matches!(self.way, Way::Windows));
        self.read_groups(row, &mut values[..whole]);
        for at in whole..values.len() {
            let last = at.checked_sub(1).map_or(before, |at| values[at]);
            values[at] = self.at(row, at * self.pixels_each() as usize).unwrap_or(last);
        }
    }

    fn read_groups(&self, row: &[u8], values: &mut [u16]) {
        let mask = u16::MAX >> (16 - self.bits);
        widest(
            #[inline(always)]
            || match self.way {
                Way::Fields { bytes: 1, shift, .. } => {
                    kernels::read_fields::<1>(row, shift, mask, values)
                }
                Way::Fields { bytes: 2, shift, .. } => {
                    kernels::read_fields::<2>(row, shift, mask, values)
                }
                Way::Fields { bytes: 3, shift, .. } => {
                    kernels::read_fields::<3>(row, shift, mask, values)
                }
                Way::Fields { bytes: 4, shift, .. } => {
                    kernels::read_fields::<4>(row, shift, mask, values)
                }
                Way::Fields { bytes: 6, shift, .. } => {
                    kernels::read_fields::<6>(row, shift, mask, values)
                }
                Way::Fields { shift, .. } => kernels::read_fields::<8>(row, shift, mask, values),
                Way::Little10 => unpack::<5, 4, _>(row, values, kernels::spread_little_10),
                Way::Alternate10 { shift } => unpack::<5, 2, _>(row, values, |word| {
                    kernels::spread_alternate_10(word >> shift)
                }),
                Way::Big10 => unpack::<5, 4, _>(row, values, kernels::spread_big_10),
                Way::Mipi10 if cfg!(target_arch = "aarch64") => kernels::read_mipi_10(row, values),
                Way::Mipi10 => unpack::<5, 4, _>(row, values, kernels::spread_mipi::<2>),
                Way::Mipi12 => kernels::read_mipi_12(row, values),
                Way::Mipi14 => unpack::<7, 4, _>(row, values, kernels::spread_mipi::<6>),
                Way::BigWords { shift, .. } => kernels::read_big_words(row, shift, mask, values),
                Way::Windows => self.windows().read(row, values),
            },
        );
    }

    /// Writes `values`, which must fit their bits, from the start of a row, as far as it goes.
    pub fn write(&self, row: &mut [u8], values: &[u16]) {
        let whole = self.whole(row, values.len(), matches!(self.way, Way::Windows | Way::Big10));
        self.write_groups(row, &values[..whole]);
        for (at, &value) in values.iter().enumerate().skip(whole) {
            if let Some(sample) = self.spec.locate(self.component, at as u32 * self.pixels_each()) {
                sample.write(row, value);
            }
        }
    }

    fn windows(&self) -> Windows {
        Windows::new(self.spec, self.component)
    }

    fn write_groups(&self, row: &mut [u8], values: &[u16]) {
        widest(
            #[inline(always)]
            || match self.way {
                Way::Fields { bytes: 1, shift, keep } => {
                    kernels::write_fields::<1>(row, shift, keep, values)
                }
                Way::Fields { bytes: 2, shift, keep } => {
                    kernels::write_fields::<2>(row, shift, keep, values)
                }
                Way::Fields { bytes: 3, shift, keep } => {
                    kernels::write_fields::<3>(row, shift, keep, values)
                }
                Way::Fields { bytes: 4, shift, keep } => {
                    kernels::write_fields::<4>(row, shift, keep, values)
                }
                Way::Fields { bytes: 6, shift, keep } => {
                    kernels::write_fields::<6>(row, shift, keep, values)
                }
                Way::Fields { shift, keep, .. } => {
                    kernels::write_fields::<8>(row, shift, keep, values)
                }
                Way::Little10 => kernels::write_little_10::<4>(row, 0, values),
                Way::Alternate10 { shift } => kernels::write_little_10::<2>(row, shift, values),
                Way::Mipi10 => kernels::write_mipi::<5, 4>(row, values),
                Way::Mipi12 => kernels::write_mipi::<3, 2>(row, values),
                Way::Mipi14 => kernels::write_mipi::<7, 4>(row, values),
                Way::BigWords { shift, keep } => kernels::write_big_words(row, shift, keep, values),
                Way::Big10 | Way::Windows => self.windows().write(row, values),
            },
        )
    }
}

impl<'a> Image<'a> {
    /// As much of a piece as row `y` of a colour plane has.
    #[inline(always)]
    pub(in crate::pixel) fn piece(
        &self,
        index: usize,
        y: usize,
        pixels: &Range<usize>,
    ) -> &'a [u8] {
        self.0.layout.info.planes[index].piece(self.plane_at(index).nearest_row(y), pixels)
    }
}

impl PlaneSpec {
    /// As much as a row has of a piece.
    #[inline]
    pub fn piece<'a>(&self, row: &'a [u8], pixels: &Range<usize>) -> &'a [u8] {
        // Most rows are one piece, and are spared the divisions.
        if pixels.end < PIECE {
            return row;
        }
        let offset = |x: usize| self.row_bytes(x as u32).min(row.len() as u64) as usize;
        &row[offset(pixels.start)..offset(pixels.end)]
    }

    /// The component of each byte of a group, if it is up to four samples of 8 bits.
    pub fn byte_order(&self) -> Option<[Option<Component>; 4]> {
        let is_plain =
            self.runs.len() <= 4 && self.runs.iter().all(|run| (run.bits, run.count) == (8, 1));
        is_plain.then(|| std::array::from_fn(|at| self.runs.get(at).and_then(|run| run.component)))
    }
    /// The bits that writing a sample replaces. Where it has a 16-bit word to itself, that includes
    /// the word's padding, which formats such as P010 want zero.
    fn own_bits(&self, shift: u32, bits: u32) -> u64 {
        let word = shift / 16 * 16;
        let mut offset = 0;
        let mut others = 0;
        for run in self.runs {
            let end = offset + u32::from(run.bits) * u32::from(run.count);
            others += u32::from(
                run.component.is_some() && offset != shift && offset < word + 16 && end > word,
            );
            offset = end;
        }
        if bits > 8 && others == 0 && shift + bits <= word + 16 {
            0xffff << word
        } else {
            ((1 << bits) - 1) << shift
        }
    }
}
