//! Changing the depth and the range of samples.

use super::order::{Order, OPAQUE};

/// A linear map from samples of any depth to bytes.
#[derive(Clone, Copy)]
pub(in crate::pixel) struct Levels {
    shift: u32,
    /// Both are in 64ths of a level, for a sample at the top of a 16-bit word.
    pub gain: u16,
    pub offset: i16,
}

impl Levels {
    #[cfg(target_arch = "x86_64")]
    pub const IDENTITY: Self = Self { shift: 8, gain: 64 << 8, offset: 32 };

    /// Maps a sample of `bits` bits to `sample * gain + offset`.
    pub fn new(bits: u32, gain: f32, offset: f32) -> Self {
        Self {
            shift: 16 - bits,
            gain: (gain * 64.0 * (1u32 << bits) as f32).round() as u16,
            offset: ((offset + 0.5) * 64.0).round() as i16,
        }
    }

    #[inline(always)]
    pub fn apply<S: Copy + Into<u16>>(self, samples: &[S], line: &mut [u8]) {
        for (level, &sample) in line.iter_mut().zip(samples) {
            let scaled =
                (u32::from(sample.into() << (self.shift & 15)) * u32::from(self.gain)) >> 16;
            *level = ((scaled as i16).wrapping_add(self.offset) >> 6).clamp(0, 255) as u8;
        }
    }
}

/// Compresses full-range RGB pixels to the limited range of 16 to 235.
#[inline(always)]
pub(in crate::pixel) fn limit_range(row: &mut [u8], order: Order) {
    for byte in row.iter_mut() {
        let scaled = u16::from(*byte) * 219 + 128;
        *byte = 16 + ((scaled + (scaled >> 8)) >> 8) as u8;
    }
    if let Some(alpha) = order.colors[..order.size].iter().position(|&color| color == OPAQUE) {
        row.chunks_exact_mut(4).for_each(|pixel| pixel[alpha] = 255);
    }
}
