//! The AVX2 kernels from RGB to YUV. A block is 32 pixels, in four vectors of four bytes a pixel.

use super::vector::{Avx2, Vector, EVEN_DWORDS, ODD_DWORDS, ZERO};
use crate::pixel::arch::generic::rgb_to_yuv::Weights;

const BLOCK: usize = 32;

/// `Weights` for `maddubs_epi16`, which multiplies unsigned gains by signed colours.
#[derive(Clone, Copy)]
struct VectorWeights {
    gains: Vector,
    /// This inverts the colours that need it, and makes all of them signed.
    flips: Vector,
    bias: Vector,
}

impl VectorWeights {
    #[inline(always)]
    fn new<const FIRST: usize>(cpu: Avx2, weights: Weights) -> Self {
        let spread = |[a, b, c]: [u8; 3]| i32::from_le_bytes([a, b, c, 0]) << (8 * FIRST);
        let total: u16 = weights.gains.iter().map(|&gain| u16::from(gain)).sum();
        Self {
            gains: cpu.set1_epi32(spread(weights.gains)),
            flips: cpu.set1_epi32(spread(weights.inversions) ^ 0x8080_8080u32 as i32),
            bias: cpu.set1_epi16(weights.bias.wrapping_add(128 * total) as i16),
        }
    }

    /// The sums of 16 pixels, as words. Each half has four of `first` and then four of `second`.
    #[inline(always)]
    fn sums(self, first: Vector, second: Vector) -> Vector {
        let first = self.gains.maddubs_epi16(first.xor_si256(self.flips));
        let second = self.gains.maddubs_epi16(second.xor_si256(self.flips));
        first.hadd_epi16(second).add_epi16(self.bias)
    }

    /// One sample for each pixel of a block.
    #[inline(always)]
    fn samples(self, cpu: Avx2, [a, b, c, d]: [Vector; 4]) -> Vector {
        in_order(
            cpu,
            self.sums(a, b).srli_epi16::<8>().packus_epi16(self.sums(c, d).srli_epi16::<8>()),
        )
    }
}

/// Interleaves the dwords of the two halves, which undoes the effect of working within each half.
#[inline(always)]
fn in_order(cpu: Avx2, vector: Vector) -> Vector {
    vector.permutevar8x32_epi32(cpu.setr_epi32([0, 4, 1, 5, 2, 6, 3, 7]))
}

#[inline(always)]
fn load_block<const SIZE: usize>(cpu: Avx2, row: &[u8], block: usize) -> [Vector; 4] {
    // The upper half is loaded four bytes early, so that it does not go beyond its pixels.
    const LOW: [u8; 16] = [0, 1, 2, ZERO, 3, 4, 5, ZERO, 6, 7, 8, ZERO, 9, 10, 11, ZERO];
    const HIGH: [u8; 16] = [4, 5, 6, ZERO, 7, 8, 9, ZERO, 10, 11, 12, ZERO, 13, 14, 15, ZERO];
    let bytes = &row[block * BLOCK * SIZE..][..BLOCK * SIZE];
    let load = {
        #[inline(always)]
        |index: usize| {
            let pixels = &bytes[index * 8 * SIZE..];
            if SIZE == 4 {
                cpu.loadu_si256(pixels)
            } else {
                cpu.loadu2_m128i(pixels, &pixels[8..]).shuffle_epi8(cpu.loadu2_m128i(&LOW, &HIGH))
            }
        }
    };
    [load(0), load(1), load(2), load(3)]
}

#[inline(always)]
pub(in crate::pixel) fn lines<const SIZE: usize, const FIRST: usize, const LINES: usize>(
    cpu: Avx2,
    row: &[u8],
    weights: &[Weights; LINES],
    lines: &mut [&mut [u8]; LINES],
) -> usize {
    let mut vectors = [VectorWeights::new::<FIRST>(cpu, weights[0]); LINES];
    for index in 1..LINES {
        vectors[index] = VectorWeights::new::<FIRST>(cpu, weights[index]);
    }
    let blocks = row.len() / (BLOCK * SIZE);
    for block in 0..blocks {
        let pixels = load_block::<SIZE>(cpu, row, block);
        for (line, weights) in lines.iter_mut().zip(vectors) {
            weights.samples(cpu, pixels).storeu_si256(&mut line[block * BLOCK..]);
        }
    }
    blocks * BLOCK
}

#[inline(always)]
pub(in crate::pixel) fn pairs<const SIZE: usize, const FIRST: usize, const ROWS: usize>(
    cpu: Avx2,
    rows: [&[u8]; ROWS],
    weights: &[Weights; 3],
    luma: &mut [&mut [u8]; ROWS],
    pairs: &mut [u8],
) -> usize {
    let of_luma = VectorWeights::new::<FIRST>(cpu, weights[0]);
    let of_first = VectorWeights::new::<FIRST>(cpu, weights[1]);
    let of_second = VectorWeights::new::<FIRST>(cpu, weights[2]);
    let upper_bytes = cpu.set1_epi16(0xff00u16 as i16);
    let halve = {
        #[inline(always)]
        |a: Vector, b: Vector| {
            a.shuffle_ps::<EVEN_DWORDS>(b).avg_epu8(a.shuffle_ps::<ODD_DWORDS>(b))
        }
    };
    let blocks = rows[0].len() / (BLOCK * SIZE);
    for block in 0..blocks {
        let mut pixels = load_block::<SIZE>(cpu, rows[0], block);
        of_luma.samples(cpu, pixels).storeu_si256(&mut luma[0][block * BLOCK..]);
        if ROWS == 2 {
            let below = load_block::<SIZE>(cpu, rows[ROWS - 1], block);
            of_luma.samples(cpu, below).storeu_si256(&mut luma[ROWS - 1][block * BLOCK..]);
            for (pixels, below) in pixels.iter_mut().zip(below) {
                *pixels = pixels.avg_epu8(below);
            }
        }
        let (left, right) = (halve(pixels[0], pixels[1]), halve(pixels[2], pixels[3]));
        let first = of_first.sums(left, right).srli_epi16::<8>();
        let second = of_second.sums(left, right).and_si256(upper_bytes);
        in_order(cpu, first.or_si256(second)).storeu_si256(&mut pairs[block * BLOCK..]);
    }
    blocks * BLOCK
}
