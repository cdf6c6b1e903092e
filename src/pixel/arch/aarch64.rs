//! The kernels that are written with NEON's intrinsics. A block is 16 pixels.
//!
//! Every aarch64 processor that runs Linux has NEON, so an intrinsic that touches no memory is safe.

use super::generic::rgb_to_yuv::Weights;
use std::arch::aarch64::*;
use std::arch::asm;

const BLOCK: usize = 16;

/// Loads 16 groups of four bytes, as a vector for each byte.
///
/// The empty assembly hides which vectors are used. Otherwise LLVM 22 turns `vld4q_u8` into about thirty
/// instructions if one of them is not.
#[inline(always)]
fn ld4(bytes: &[u8]) -> [uint8x16_t; 4] {
    // SAFETY: the load reads the 64 bytes of the slice, and the assembly does nothing.
    unsafe {
        let uint8x16x4_t(a, b, c, d) = vld4q_u8(bytes[..4 * BLOCK].as_ptr());
        asm!(
            "/* {:v} {:v} {:v} {:v} */",
            in(vreg) a, in(vreg) b, in(vreg) c, in(vreg) d,
            options(nomem, nostack, preserves_flags),
        );
        [a, b, c, d]
    }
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

/// Takes the even bytes if `AT` is 0, and the odd bytes if it is 1.
#[inline(always)]
pub(super) fn every_second<const AT: usize>(row: &[u8], line: &mut [u8]) -> usize {
    for (to, from) in line.chunks_exact_mut(2 * BLOCK).zip(row.chunks_exact(4 * BLOCK)) {
        for (to, from) in to.chunks_exact_mut(BLOCK).zip(from.chunks_exact(2 * BLOCK)) {
            // SAFETY: it reads the 32 bytes of `from`.
            let uint8x16x2_t(even, odd) = unsafe { vld2q_u8(from.as_ptr()) };
            st1(to, [even, odd][AT]);
        }
    }
    line.len().min(row.len() / 2) / (2 * BLOCK) * (2 * BLOCK)
}

/// See [`quads_to_pairs`](super::generic::chroma::quads_to_pairs).
#[inline(always)]
pub(super) fn quads_to_pairs(
    [top, bottom]: [&[u8]; 2],
    [upper, lower]: [&mut [u8]; 2],
    pairs: &mut [u8],
    order: [usize; 3],
) -> usize {
    let sources = top.chunks_exact(4 * BLOCK).zip(bottom.chunks_exact(4 * BLOCK));
    let luma = upper.chunks_exact_mut(BLOCK).zip(lower.chunks_exact_mut(BLOCK));
    let blocks = sources.zip(luma).zip(pairs.chunks_exact_mut(BLOCK));
    let done = blocks.len() * BLOCK;
    for (((top, bottom), (upper, lower)), pairs) in blocks {
        let top = ld4(top);
        st1(upper, top[order[0]]);
        // SAFETY: these only use registers.
        let sums = [1, 2].map(|at| unsafe { vpaddlq_u8(top[order[at]]) });
        let bottom = ld4(bottom);
        st1(lower, bottom[order[0]]);
        // SAFETY: the means only use registers, and the store writes the 16 bytes of `pairs`.
        unsafe {
            let [a, b] =
                [1, 2].map(|at| vrshrn_n_u16::<2>(vpadalq_u8(sums[at - 1], bottom[order[at]])));
            vst2_u8(pairs.as_mut_ptr(), uint8x8x2_t(a, b));
        }
    }
    done
}

/// The weights for a sample of each pixel.
#[derive(Clone, Copy)]
struct ByteWeights {
    gains: [uint8x16_t; 3],
    inversions: [uint8x16_t; 3],
    bias: uint16x8_t,
}

impl ByteWeights {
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

    /// Luma has no negative gain, so it needs no inversions.
    ///
    /// This is assembly because LLVM 22 reorders the intrinsics' sums, which takes 13 instructions.
    #[inline(always)]
    fn luma(self, [a, b, c]: [uint8x16_t; 3]) -> uint8x16_t {
        let [x, y, z] = self.gains;
        let samples;
        // SAFETY: it changes only its output registers.
        unsafe {
            asm!(
                "umull {low:v}.8h, {a:v}.8b, {x:v}.8b",
                "umull2 {high:v}.8h, {a:v}.16b, {x:v}.16b",
                "umlal {low:v}.8h, {b:v}.8b, {y:v}.8b",
                "umlal2 {high:v}.8h, {b:v}.16b, {y:v}.16b",
                "umlal {low:v}.8h, {c:v}.8b, {z:v}.8b",
                "umlal2 {high:v}.8h, {c:v}.16b, {z:v}.16b",
                "addhn {low:v}.8b, {low:v}.8h, {bias:v}.8h",
                "addhn2 {low:v}.16b, {high:v}.8h, {bias:v}.8h",
                a = in(vreg) a, b = in(vreg) b, c = in(vreg) c,
                x = in(vreg) x, y = in(vreg) y, z = in(vreg) z, bias = in(vreg) self.bias,
                low = out(vreg) samples, high = out(vreg) _,
                options(pure, nomem, nostack, preserves_flags),
            );
        }
        samples
    }

    #[inline(always)]
    fn chroma(self, colors: [uint8x16_t; 3]) -> uint8x16_t {
        // SAFETY: this only uses registers.
        self.luma([0, 1, 2].map(|at| unsafe { veorq_u8(colors[at], self.inversions[at]) }))
    }
}

/// The weights for colours in 16-bit words. Their products wrap, so negative gains need no inversions.
#[derive(Clone, Copy)]
struct WordWeights {
    gains: [uint16x8_t; 3],
    bias: uint16x8_t,
}

impl WordWeights {
    #[inline(always)]
    fn new(Weights { gains, inversions, mut bias }: Weights) -> Self {
        let gains = [0, 1, 2].map(|at| {
            let gain = u16::from(gains[at]);
            bias = bias.wrapping_add(gain * u16::from(inversions[at]));
            if inversions[at] == 0 {
                gain
            } else {
                gain.wrapping_neg()
            }
        });
        // SAFETY: these only use registers.
        unsafe { Self { gains: gains.map(|gain| vdupq_n_u16(gain)), bias: vdupq_n_u16(bias) } }
    }

    /// Each sample is the upper byte of a word.
    #[inline(always)]
    fn sums(self, [a, b, c]: [uint16x8_t; 3]) -> uint8x16_t {
        let [x, y, z] = self.gains;
        // SAFETY: these only use registers.
        unsafe {
            vreinterpretq_u8_u16(vmlaq_u16(vmlaq_u16(vmlaq_u16(self.bias, a, x), b, y), c, z))
        }
    }
}

/// The first line is luma, and there are either one or three.
#[inline(always)]
pub(super) fn rgb_to_lines<const SIZE: usize, const FIRST: usize, const LINES: usize>(
    row: &[u8],
    weights: &[Weights; LINES],
    lines: &mut [&mut [u8]; LINES],
) -> usize {
    let (weights, blocks) = (weights.map(ByteWeights::new), row.chunks_exact(SIZE * BLOCK));
    match &mut lines[..] {
        [luma, cb, cr] => {
            let chroma = cb.chunks_exact_mut(BLOCK).zip(cr.chunks_exact_mut(BLOCK));
            for ((pixels, luma), (cb, cr)) in blocks.zip(luma.chunks_exact_mut(BLOCK)).zip(chroma) {
                let colors = load_colors::<SIZE, FIRST>(pixels);
                st1(luma, weights[0].luma(colors));
                st1(cb, weights[LINES / 2].chroma(colors));
                st1(cr, weights[LINES - 1].chroma(colors));
            }
        }
        lines => {
            for (pixels, luma) in blocks.zip(lines[0].chunks_exact_mut(BLOCK)) {
                st1(luma, weights[0].luma(load_colors::<SIZE, FIRST>(pixels)));
            }
        }
    }
    row.len() / (SIZE * BLOCK) * BLOCK
}

#[inline(always)]
pub(super) fn rgb_to_pairs<const SIZE: usize, const FIRST: usize, const ROWS: usize>(
    rows: [&[u8]; ROWS],
    weights: &[Weights; 3],
    luma: &mut [&mut [u8]; ROWS],
    pairs: &mut [u8],
) -> usize {
    let of_luma = ByteWeights::new(weights[0]);
    let [of_first, of_second] = [weights[1], weights[2]].map(WordWeights::new);
    let row = |pixels: &[u8], luma: &mut [u8]| {
        let colors = load_colors::<SIZE, FIRST>(pixels);
        st1(luma, of_luma.luma(colors));
        colors
    };
    // SAFETY: these only use registers.
    let chroma = |colors: [uint8x16_t; 3]| unsafe {
        let means = colors.map(|color| vrshrq_n_u16::<1>(vpaddlq_u8(color)));
        vtrn2q_u8(of_first.sums(means), of_second.sums(means))
    };
    let (upper, lower) = luma.split_at_mut(1);
    let blocks = rows[0]
        .chunks_exact(SIZE * BLOCK)
        .zip(upper[0].chunks_exact_mut(BLOCK))
        .zip(pairs.chunks_exact_mut(BLOCK));
    if let [lower] = lower {
        let below = rows[ROWS - 1].chunks_exact(SIZE * BLOCK).zip(lower.chunks_exact_mut(BLOCK));
        for (((top, upper), pairs), (bottom, lower)) in blocks.zip(below) {
            let (top, bottom) = (row(top, upper), row(bottom, lower));
            // SAFETY: this only uses registers.
            st1(pairs, chroma([0, 1, 2].map(|at| unsafe { vrhaddq_u8(top[at], bottom[at]) })));
        }
    } else {
        blocks.for_each(|((pixels, luma), pairs)| st1(pairs, chroma(row(pixels, luma))));
    }
    rows[0].len() / (SIZE * BLOCK) * BLOCK
}
