//! How samples are packed into the bytes of a row.

use crate::pixel::Component;
use std::ops::Range;

/// The order of bits in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Packing {
    /// Bits count from the lowest of the first byte. Formats of whole bytes are of this kind.
    LittleEndian,
    /// Bits count from the highest of the first byte.
    BigEndian,
    /// The packing of MIPI CSI-2. The top eight bits of several samples take a byte each, and all of
    /// their low bits follow.
    Mipi,
}

/// Consecutive samples of one component, or padding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::pixel) struct Run {
    pub component: Option<Component>,
    pub bits: u8,
    pub count: u8,
}

/// A colour plane: each row repeats a group of `bytes` bytes that covers `pixels` pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::pixel) struct PlaneSpec {
    pub packing: Packing,
    pub pixels: u8,
    pub bytes: u8,
    /// Image rows for each row of the plane.
    pub rows: u8,
    pub runs: &'static [Run],
}

impl PlaneSpec {
    pub const fn new(packing: Packing, pixels: u8, runs: &'static [Run]) -> Self {
        let (mut bits, mut index) = (0, 0);
        while index < runs.len() {
            bits += runs[index].bits as u32 * runs[index].count as u32;
            index += 1;
        }
        assert!(bits % 8 == 0, "a group must be whole bytes");
        Self { packing, pixels, bytes: (bits / 8) as u8, rows: 1, runs }
    }

    pub const fn rows(self, rows: u8) -> Self {
        Self { rows, ..self }
    }

    /// The bytes of the whole groups that cover `width` pixels.
    pub fn row_bytes(&self, width: u32) -> u64 {
        u64::from(width.div_ceil(self.pixels.into())) * u64::from(self.bytes)
    }

    /// The bytes of the samples that cover `width` pixels, where the last group may be cut short.
    pub fn sample_bytes(&self, width: u32) -> u64 {
        let first = self.runs.iter().find_map(|run| run.component);
        let pixels_each =
            u64::from(self.pixels) / u64::from(first.map_or(1, |first| self.count(first)));
        (u64::from(width).next_multiple_of(pixels_each) * u64::from(self.bytes))
            .div_ceil(self.pixels.into())
    }

    /// This plane's stride over the stride of `first`, as a fraction.
    pub fn ratio_to(&self, first: &Self) -> (u64, u64) {
        (
            u64::from(self.bytes) * u64::from(first.pixels),
            u64::from(self.pixels) * u64::from(first.bytes),
        )
    }

    /// How many samples of the component a group has.
    pub fn count(&self, component: Component) -> u32 {
        let own = self.runs.iter().filter(|run| run.component == Some(component));
        own.map(|run| u32::from(run.count)).sum()
    }

    /// The offset and width in bits of the `nth` sample of the component in a group.
    pub fn nth(&self, component: Component, mut nth: u32) -> Option<(u32, u32)> {
        let mut offset = 0;
        for run in self.runs {
            let (bits, count) = (u32::from(run.bits), u32::from(run.count));
            if run.component == Some(component) {
                if nth < count {
                    return Some((offset + nth * bits, bits));
                }
                nth -= count;
            }
            offset += count * bits;
        }
        None
    }

    /// Finds the sample of the component that covers pixel `x`.
    pub fn locate(&self, component: Component, x: u32) -> Option<Sample> {
        let pixels = u32::from(self.pixels);
        let group = usize::try_from(x / pixels).ok()?.checked_mul(self.bytes.into())?;
        let nth = x % pixels * self.count(component) / pixels;
        let (offset, bits) = self.nth(component, nth)?;
        let span = |offset: u32, bits: u32| {
            let length = (offset % 8 + bits).div_ceil(8);
            let start = group.checked_add(offset as usize / 8)?;
            let big_endian = self.packing == Packing::BigEndian;
            let shift = if big_endian { length * 8 - offset % 8 - bits } else { offset % 8 };
            Some(Span {
                bytes: start..start.checked_add(length as usize)?,
                shift,
                bits,
                big_endian,
            })
        };
        Some(match self.packing {
            Packing::Mipi => Sample {
                high: span(nth * 8, 8)?,
                low: span(pixels * 8 + nth * (bits - 8), bits - 8)?,
            },
            _ => Sample { high: span(offset, bits)?, low: Span::default() },
        })
    }
}

/// Adjacent bits within at most three bytes.
#[derive(Default)]
struct Span {
    bytes: Range<usize>,
    shift: u32,
    bits: u32,
    big_endian: bool,
}

impl Span {
    /// Where the span's `index`th byte lies in the word that its bytes make.
    fn position(&self, index: usize) -> usize {
        8 * if self.big_endian { self.bytes.len() - 1 - index } else { index }
    }

    fn mask(&self) -> u32 {
        ((1 << self.bits) - 1) << self.shift
    }

    fn read(&self, row: &[u8]) -> Option<u32> {
        let bytes = row.get(self.bytes.clone())?.iter().enumerate();
        let word: u32 = bytes.map(|(index, &byte)| u32::from(byte) << self.position(index)).sum();
        Some((word & self.mask()) >> self.shift)
    }

    fn write(&self, row: &mut [u8], value: u32) {
        for (index, byte) in row[self.bytes.clone()].iter_mut().enumerate() {
            let mask = (self.mask() >> self.position(index)) as u8;
            *byte = *byte & !mask | (value << self.shift >> self.position(index)) as u8 & mask;
        }
    }
}

/// The bits of one sample in a row. Only MIPI packing has a `low` part.
pub(in crate::pixel) struct Sample {
    high: Span,
    low: Span,
}

impl Sample {
    pub fn bits(&self) -> u32 {
        self.high.bits + self.low.bits
    }

    pub fn read(&self, row: &[u8]) -> Option<u16> {
        Some((self.high.read(row)? << self.low.bits | self.low.read(row)?) as u16)
    }

    /// Writes nothing unless the row holds the whole sample.
    pub fn write(&self, row: &mut [u8], value: u16) -> Option<()> {
        self.read(row)?;
        self.high.write(row, u32::from(value) >> self.low.bits);
        self.low.write(row, value.into());
        Some(())
    }
}
