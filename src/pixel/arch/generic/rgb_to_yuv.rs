//! From 8-bit RGB to luma and chroma.
//!
//! A pixel has `SIZE` bytes, and its three colours start at byte `FIRST`. The kernels do not know
//! which colour is which, because the weights are in the order of the bytes.

use super::chroma::mean;

/// One sample as a weighted sum of a pixel's three colours, in 256ths.
///
/// The vector instructions multiply unsigned bytes. So in place of a negative gain, the colour is
/// inverted, and the bias allows for that.
#[derive(Clone, Copy)]
pub(in crate::pixel) struct Weights {
    pub gains: [u8; 3],
    /// 255 for a colour that is inverted, and otherwise 0.
    pub inversions: [u8; 3],
    pub bias: u16,
}

impl Weights {
    /// The sample is `offset` plus the sum of the products. The magnitudes of the gains must add up
    /// to at most 1, and each must be less than 1.
    pub fn new(gains: [f32; 3], offset: f32) -> Self {
        let mut rounded = gains.map(|gain| (gain * 256.0).round() as i32);
        // The total decides what becomes of white and grey, so it must be rounded only once.
        let excess =
            rounded.iter().sum::<i32>() - (gains.iter().sum::<f32>() * 256.0).round() as i32;
        let error = |at: usize| (rounded[at] as f32 - gains[at] * 256.0) * excess as f32;
        let worst = (0..3).max_by(|&a, &b| error(a).total_cmp(&error(b))).unwrap_or(0);
        rounded[worst] -= excess;

        let inverted: i32 = rounded.iter().map(|gain| (-gain).max(0)).sum();
        Self {
            gains: rounded.map(|gain| gain.unsigned_abs() as u8),
            inversions: rounded.map(|gain| if gain < 0 { 255 } else { 0 }),
            // Rounding with 128 would take full-range chroma up to 256.
            bias: ((offset * 256.0) as i32 + 127 - 255 * inverted) as u16,
        }
    }

    #[inline(always)]
    fn apply(self, colors: [u8; 3]) -> u8 {
        let term =
            |at: usize| u16::from(colors[at] ^ self.inversions[at]) * u16::from(self.gains[at]);
        (self.bias.wrapping_add(term(0)).wrapping_add(term(1)).wrapping_add(term(2)) >> 8) as u8
    }
}

/// Makes one sample of each pixel.
#[inline(always)]
pub(in crate::pixel) fn line<const SIZE: usize, const FIRST: usize>(
    row: &[u8],
    weights: Weights,
    line: &mut [u8],
) {
    for (sample, pixel) in line.iter_mut().zip(row.chunks_exact(SIZE)) {
        *sample = weights.apply([pixel[FIRST], pixel[FIRST + 1], pixel[FIRST + 2]]);
    }
}

/// Makes a pair of samples from the mean of each block of 2x2 pixels.
#[inline(always)]
pub(in crate::pixel) fn pairs<const SIZE: usize, const FIRST: usize>(
    top: &[u8],
    bottom: &[u8],
    weights: [Weights; 2],
    pairs: &mut [u8],
) {
    let blocks = top.chunks_exact(2 * SIZE).zip(bottom.chunks_exact(2 * SIZE));
    for (pair, (top, bottom)) in pairs.chunks_exact_mut(2).zip(blocks) {
        let column = |at: usize| mean(top[at], bottom[at]);
        let colors = [FIRST, FIRST + 1, FIRST + 2].map(|at| mean(column(at), column(at + SIZE)));
        (pair[0], pair[1]) = (weights[0].apply(colors), weights[1].apply(colors));
    }
}
