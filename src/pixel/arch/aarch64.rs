//! The kernels that are written with NEON's intrinsics. A block is 16 pixels.
//!
//! Every aarch64 processor that runs Linux has NEON, so an intrinsic that touches no memory is safe.

use super::generic::rgb_to_yuv::Weights;
use std::arch::aarch64::*;
use std::arch::asm;

const BLOCK: usize = 16;

/// Loads 16 groups of four bytes, as a vector for each byte.
///
/// This is assembly because LLVM 22 turns `vld4q_u8` into about thirty instructions if one of its
/// vectors is not used.
#[inline(always)]
fn ld4(bytes: &[u8]) -> [uint8x16_t; 4] {
    let bytes = &bytes[..4 * BLOCK];
    let (a, b, c, d);
    // SAFETY: it reads the 64 bytes of `bytes`, and changes only the registers that are named.
    unsafe {
        asm!(
            "ld4 {{v0.16b-v3.16b}}, [{}]",
            in(reg) bytes.as_ptr(),
            out("v0") a, out("v1") b, out("v2") c, out("v3") d,
            options(pure, readonly, nostack, preserves_flags),
        );
    }
    [a, b, c, d]
}

/// Loads the colours of a block, whose pixels have `SIZE` bytes and their first colour at `FIRST`.
#[inline(always)]
fn load_colors<const SIZE: usize, const FIRST: usize>(bytes: &[u8]) -> [uint8x16_t; 3] {
    if SIZE == 4 {
        let all = ld4(bytes);
        return [all[FIRST], all[FIRST + 1], all[FIRST + 2]];
    }
    // SAFETY: it reads the 48 bytes of the slice.
    let uint8x16x3_t(a, b, c) = unsafe { vld3q_u8(bytes[..3 * BLOCK].as_ptr()) };
    [a, b, c]
}

#[inline(always)]
fn st1(target: &mut [u8], vector: uint8x16_t) {
    // SAFETY: it writes the 16 bytes of the slice.
    unsafe { vst1q_u8(target[..BLOCK].as_mut_ptr(), vector) }
}

/// Keeps three bytes of each four, in the given order.
#[inline(always)]
pub(super) fn drop_fourth_byte(row: &[u8], target: &mut [u8], order: [usize; 3]) -> usize {
    for (to, from) in target.chunks_exact_mut(3 * BLOCK).zip(row.chunks_exact(4 * BLOCK)) {
        let all = ld4(from);
        let [a, b, c] = order.map(|at| all[at]);
        // SAFETY: it writes the 48 bytes of `to`.
        unsafe { vst3q_u8(to.as_mut_ptr(), uint8x16x3_t(a, b, c)) };
    }
    (target.len() / (3 * BLOCK)).min(row.len() / (4 * BLOCK)) * BLOCK
}

#[derive(Clone, Copy)]
struct VectorWeights {
    gains: [uint8x16_t; 3],
    inversions: [uint8x16_t; 3],
    bias: uint16x8_t,
}

impl VectorWeights {
    #[inline(always)]
    fn new(weights: Weights) -> Self {
        // SAFETY: these only use registers.
        unsafe {
            Self {
                gains: weights.gains.map(|gain| vdupq_n_u8(gain)),
                inversions: weights.inversions.map(|mask| vdupq_n_u8(mask)),
                bias: vdupq_n_u16(weights.bias),
            }
        }
    }

    /// The products of the first eight pixels.
    #[inline(always)]
    fn low_sums(self, [a, b, c]: [uint8x8_t; 3]) -> uint16x8_t {
        let [x, y, z] = self.gains;
        // SAFETY: these only use registers.
        unsafe {
            vmlal_u8(vmlal_u8(vmull_u8(a, vget_low_u8(x)), b, vget_low_u8(y)), c, vget_low_u8(z))
        }
    }

    /// One sample for each pixel of a block. Luma has no negative gain, so it needs no inversions.
    #[inline(always)]
    fn samples(self, mut colors: [uint8x16_t; 3], is_luma: bool) -> uint8x16_t {
        // SAFETY: these only use registers.
        unsafe {
            if !is_luma {
                colors = [0, 1, 2].map(|at| veorq_u8(colors[at], self.inversions[at]));
            }
            let ([a, b, c], [x, y, z]) = (colors, self.gains);
            let low = self.low_sums(colors.map(|color| vget_low_u8(color)));
            let high = vmlal_high_u8(vmlal_high_u8(vmull_high_u8(a, x), b, y), c, z);
            vaddhn_high_u16(vaddhn_u16(low, self.bias), high, self.bias)
        }
    }

    /// One sample for each of eight pixels.
    #[inline(always)]
    fn half_samples(self, colors: [uint8x8_t; 3]) -> uint8x8_t {
        // SAFETY: these only use registers.
        unsafe {
            let colors = [0, 1, 2].map(|at| veor_u8(colors[at], vget_low_u8(self.inversions[at])));
            vaddhn_u16(self.low_sums(colors), self.bias)
        }
    }
}

/// The first line is luma.
#[inline(always)]
pub(super) fn rgb_to_lines<const SIZE: usize, const FIRST: usize, const LINES: usize>(
    row: &[u8],
    weights: &[Weights; LINES],
    lines: &mut [&mut [u8]; LINES],
) -> usize {
    let weights = weights.map(VectorWeights::new);
    let length = row.len() / SIZE;
    let mut lines = lines.each_mut().map(|line| line[..length].chunks_exact_mut(BLOCK));
    for pixels in row.chunks_exact(SIZE * BLOCK) {
        let colors = load_colors::<SIZE, FIRST>(pixels);
        for index in 0..LINES {
            let Some(target) = lines[index].next() else { break };
            st1(target, weights[index].samples(colors, index == 0));
        }
    }
    length / BLOCK * BLOCK
}

#[inline(always)]
pub(super) fn rgb_to_pairs<const SIZE: usize, const FIRST: usize, const ROWS: usize>(
    rows: [&[u8]; ROWS],
    weights: &[Weights; 3],
    luma: &mut [&mut [u8]; ROWS],
    pairs: &mut [u8],
) -> usize {
    let [of_luma, of_first, of_second] = weights.map(VectorWeights::new);
    let blocks = rows[0].len() / (SIZE * BLOCK);
    let rows = rows.map(|row| &row[..blocks * SIZE * BLOCK]);
    let luma = luma.each_mut().map(|line| &mut line[..blocks * BLOCK]);
    for (block, pairs) in pairs[..blocks * BLOCK].chunks_exact_mut(BLOCK).enumerate() {
        let mut colors = load_colors::<SIZE, FIRST>(&rows[0][block * SIZE * BLOCK..]);
        st1(&mut luma[0][block * BLOCK..], of_luma.samples(colors, true));
        if ROWS == 2 {
            let below = load_colors::<SIZE, FIRST>(&rows[ROWS - 1][block * SIZE * BLOCK..]);
            st1(&mut luma[ROWS - 1][block * BLOCK..], of_luma.samples(below, true));
            // SAFETY: this only uses registers.
            colors = [0, 1, 2].map(|at| unsafe { vrhaddq_u8(colors[at], below[at]) });
        }
        // SAFETY: the means only use registers, and the store writes the 16 bytes of `pairs`.
        unsafe {
            let means = colors.map(|color| vrshrn_n_u16::<1>(vpaddlq_u8(color)));
            let pair = uint8x8x2_t(of_first.half_samples(means), of_second.half_samples(means));
            vst2_u8(pairs.as_mut_ptr(), pair);
        }
    }
    blocks * BLOCK
}
