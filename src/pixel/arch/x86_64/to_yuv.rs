//! The AVX2 kernels from RGB to YUV. A block is 32 pixels, in four vectors of four bytes a pixel.

use super::memory::prefetch_ahead;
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
fn load_block<const SIZE: usize>(cpu: Avx2, bytes: &[u8]) -> [Vector; 4] {
    // The upper half is loaded four bytes early, so that it does not go beyond its pixels.
    const LOW: [u8; 16] = [0, 1, 2, ZERO, 3, 4, 5, ZERO, 6, 7, 8, ZERO, 9, 10, 11, ZERO];
    const HIGH: [u8; 16] = [4, 5, 6, ZERO, 7, 8, 9, ZERO, 10, 11, 12, ZERO, 13, 14, 15, ZERO];
    prefetch_ahead(bytes);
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
    let of_luma = VectorWeights::new::<FIRST>(cpu, weights[0]);
    let blocks = row.chunks_exact(BLOCK * SIZE);
    if let ([luma, cb, cr], [_, of_cb, of_cr]) = (&mut lines[..], &weights[..]) {
        let (of_cb, of_cr) =
            (VectorWeights::new::<FIRST>(cpu, *of_cb), VectorWeights::new::<FIRST>(cpu, *of_cr));
        let chroma = cb.chunks_exact_mut(BLOCK).zip(cr.chunks_exact_mut(BLOCK));
        for ((pixels, luma), (cb, cr)) in blocks.zip(luma.chunks_exact_mut(BLOCK)).zip(chroma) {
            let pixels = load_block::<SIZE>(cpu, pixels);
            of_luma.samples(cpu, pixels).storeu_si256(luma);
            of_cb.samples(cpu, pixels).storeu_si256(cb);
            of_cr.samples(cpu, pixels).storeu_si256(cr);
        }
    } else {
        for (pixels, luma) in blocks.zip(lines[0].chunks_exact_mut(BLOCK)) {
            of_luma.samples(cpu, load_block::<SIZE>(cpu, pixels)).storeu_si256(luma);
        }
    }
    row.len() / (BLOCK * SIZE) * BLOCK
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
    let row = {
        #[inline(always)]
        |bytes: &[u8], luma: &mut [u8]| {
            let pixels = load_block::<SIZE>(cpu, bytes);
            of_luma.samples(cpu, pixels).storeu_si256(luma);
            pixels
        }
    };
    let chroma = {
        #[inline(always)]
        |[a, b, c, d]: [Vector; 4]| {
            let (left, right) = (halve(a, b), halve(c, d));
            let first = of_first.sums(left, right).srli_epi16::<8>();
            let second = of_second.sums(left, right).and_si256(upper_bytes);
            in_order(cpu, first.or_si256(second))
        }
    };
    let (upper, lower) = luma.split_at_mut(1);
    let blocks = rows[0]
        .chunks_exact(SIZE * BLOCK)
        .zip(upper[0].chunks_exact_mut(BLOCK))
        .zip(pairs.chunks_exact_mut(BLOCK));
    if let [lower] = lower {
        let below = rows[ROWS - 1].chunks_exact(SIZE * BLOCK).zip(lower.chunks_exact_mut(BLOCK));
        for (((top, upper), pairs), (bottom, lower)) in blocks.zip(below) {
            let ([a, b, c, d], [e, f, g, h]) = (row(top, upper), row(bottom, lower));
            chroma([a.avg_epu8(e), b.avg_epu8(f), c.avg_epu8(g), d.avg_epu8(h)])
                .storeu_si256(pairs);
        }
    } else {
        for ((pixels, luma), pairs) in blocks {
            chroma(row(pixels, luma)).storeu_si256(pairs);
        }
    }
    rows[0].len() / (SIZE * BLOCK) * BLOCK
}
