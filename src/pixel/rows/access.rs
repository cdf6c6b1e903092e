//! Reading and writing one component along a row, with the fastest kernel that suits its packing.

use super::pieces::PIECE_BYTES;
use super::windows::{Windows, WINDOW};
use crate::pixel::arch::generic::packing::{self, unpack};
use crate::pixel::arch::{copy_row, vectorize};
use crate::pixel::catalog::packing::PlaneSpec;
use crate::pixel::{Component, Packing};

/// Copies bytes that will be read several times, because their own memory may be uncached.
pub(in crate::pixel) fn read_once<'a>(bytes: &[u8], copy: &'a mut [u8; PIECE_BYTES]) -> &'a [u8] {
    copy_row(&mut copy[..bytes.len()], bytes);
    &copy[..bytes.len()]
}

#[derive(Clone, Copy)]
enum Method {
    /// One sample in each group of `bytes` bytes. `keep` has the bits that are not its own.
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
    /// Any other packing. Each of its samples lies within four bytes.
    Windows,
}

/// One component of one colour plane.
#[derive(Clone, Copy)]
pub(in crate::pixel) struct Access {
    spec: &'static PlaneSpec,
    component: Component,
    pub bits: u32,
    /// The number of its samples in a group.
    count: usize,
    method: Method,
}

impl Access {
    /// The plane must have the component.
    pub fn new(spec: &'static PlaneSpec, component: Component) -> Self {
        let count = spec.count(component);
        let (shift, bits) = spec.nth(component, 0).unwrap_or_default();
        let step = u32::from(spec.bytes) * 8 / count;
        let is_even =
            (0..count).all(|nth| spec.nth(component, nth) == Some((shift + nth * step, bits)));
        let method = match (spec.packing, spec.bytes, count, bits) {
            (Packing::Mipi, _, _, 10) => Method::Mipi10,
            (Packing::Mipi, _, _, 12) => Method::Mipi12,
            (Packing::Mipi, _, _, 14) => Method::Mipi14,
            (Packing::BigEndian, 5, 4, 10) => Method::Big10,
            (Packing::LittleEndian, 5, 4, 10) => Method::Little10,
            (Packing::LittleEndian, 5, 2, 10) => Method::Alternate10 { shift },
            (Packing::LittleEndian, ..)
                if is_even && shift + bits <= step && [8, 16, 24, 32, 48, 64].contains(&step) =>
            {
                Method::Fields {
                    bytes: step as usize / 8,
                    shift,
                    keep: !spec.own_bits(shift, bits),
                }
            }
            (Packing::BigEndian, 2, 1, _) => {
                let shift = 16 - shift - bits;
                Method::BigWords { shift, keep: !(u16::MAX >> (16 - bits) << shift) }
            }
            _ => Method::Windows,
        };
        Self { spec, component, bits, count: count as usize, method }
    }

    /// The pixels in a row that share one sample.
    pub fn pixels_each(&self) -> u32 {
        u32::from(self.spec.pixels) / self.count as u32
    }

    /// The sample that covers pixel `x`, if the row has it.
    pub fn at(&self, row: &[u8], x: usize) -> Option<u16> {
        self.spec.locate(self.component, x as u32)?.read(row)
    }

    /// How many of the `wanted` samples are in complete groups of the row.
    fn whole(&self, row: &[u8], wanted: usize, by_windows: bool) -> usize {
        let overhang = if by_windows { WINDOW - 1 } else { 0 };
        (row.len().saturating_sub(overhang) / usize::from(self.spec.bytes)).min(wanted / self.count)
            * self.count
    }

    /// Fills `values` from the start of a row. A sample that the row lacks repeats the one before,
    /// which for the first is `before`.
    pub fn read(&self, row: &[u8], values: &mut [u16], before: u16) {
        let whole = self.whole(row, values.len(), matches!(self.method, Method::Windows));
        self.read_groups(row, &mut values[..whole]);
        for at in whole..values.len() {
            let last = at.checked_sub(1).map_or(before, |at| values[at]);
            values[at] = self.at(row, at * self.pixels_each() as usize).unwrap_or(last);
        }
    }

    fn read_groups(&self, row: &[u8], values: &mut [u16]) {
        let mask = u16::MAX >> (16 - self.bits);
        vectorize(
            #[inline(always)]
            || match self.method {
                Method::Fields { bytes: 1, shift, .. } => {
                    packing::read_fields::<1>(row, shift, mask, values)
                }
                Method::Fields { bytes: 2, shift, .. } => {
                    packing::read_fields::<2>(row, shift, mask, values)
                }
                Method::Fields { bytes: 3, shift, .. } => {
                    packing::read_fields::<3>(row, shift, mask, values)
                }
                Method::Fields { bytes: 4, shift, .. } => {
                    packing::read_fields::<4>(row, shift, mask, values)
                }
                Method::Fields { bytes: 6, shift, .. } => {
                    packing::read_fields::<6>(row, shift, mask, values)
                }
                Method::Fields { shift, .. } => packing::read_fields::<8>(row, shift, mask, values),
                Method::Little10 => unpack::<5, 4, _>(row, values, packing::spread_little_10),
                Method::Alternate10 { shift } => unpack::<5, 2, _>(row, values, |word| {
                    packing::spread_alternate_10(word >> shift)
                }),
                Method::Big10 => unpack::<5, 4, _>(row, values, packing::spread_big_10),
                Method::Mipi10 if cfg!(target_arch = "aarch64") => {
                    packing::read_mipi_10(row, values)
                }
                Method::Mipi10 => unpack::<5, 4, _>(row, values, packing::spread_mipi::<2>),
                Method::Mipi12 => packing::read_mipi_12(row, values),
                Method::Mipi14 => unpack::<7, 4, _>(row, values, packing::spread_mipi::<6>),
                Method::BigWords { shift, .. } => packing::read_big_words(row, shift, mask, values),
                Method::Windows => self.windows().read(row, values),
            },
        );
    }

    /// Writes `values`, which must fit their bits, from the start of a row, as far as it goes.
    pub fn write(&self, row: &mut [u8], values: &[u16]) {
        let whole =
            self.whole(row, values.len(), matches!(self.method, Method::Windows | Method::Big10));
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
        vectorize(
            #[inline(always)]
            || match self.method {
                Method::Fields { bytes: 1, shift, keep } => {
                    packing::write_fields::<1>(row, shift, keep, values)
                }
                Method::Fields { bytes: 2, shift, keep } => {
                    packing::write_fields::<2>(row, shift, keep, values)
                }
                Method::Fields { bytes: 3, shift, keep } => {
                    packing::write_fields::<3>(row, shift, keep, values)
                }
                Method::Fields { bytes: 4, shift, keep } => {
                    packing::write_fields::<4>(row, shift, keep, values)
                }
                Method::Fields { bytes: 6, shift, keep } => {
                    packing::write_fields::<6>(row, shift, keep, values)
                }
                Method::Fields { shift, keep, .. } => {
                    packing::write_fields::<8>(row, shift, keep, values)
                }
                Method::Little10 => packing::write_little_10::<4>(row, 0, values),
                Method::Alternate10 { shift } => packing::write_little_10::<2>(row, shift, values),
                Method::Mipi10 => packing::write_mipi::<5, 4>(row, values),
                Method::Mipi12 => packing::write_mipi::<3, 2>(row, values),
                Method::Mipi14 => packing::write_mipi::<7, 4>(row, values),
                Method::BigWords { shift, keep } => {
                    packing::write_big_words(row, shift, keep, values)
                }
                Method::Big10 | Method::Windows => self.windows().write(row, values),
            },
        )
    }
}

impl PlaneSpec {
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
