//! The numbers that lead from samples to 8-bit levels.

use crate::format::{Encoding, YcbcrEncoding};

/// Where black lies in the samples of a depth, and the levels of 255 that each step adds.
pub(super) fn luma_scale(bits: u32, is_full: bool) -> (f32, f32) {
    let steps = (1u32 << bits) as f32;
    if is_full {
        (0.0, 255.0 / (steps - 1.0))
    } else {
        (steps / 16.0, 255.0 / 219.0 * 256.0 / steps)
    }
}

/// The same for chroma, where the first number is grey.
pub(super) fn chroma_scale(bits: u32, is_full: bool) -> (f32, f32) {
    let steps = (1u32 << bits) as f32;
    (steps / 2.0, if is_full { 255.0 / (steps - 1.0) } else { 255.0 / 224.0 * 256.0 / steps })
}

pub(super) struct Matrix {
    /// The shares of red and of blue in luma.
    shares: [f32; 2],
    pub is_full: bool,
}

impl Matrix {
    pub fn of(encoding: Encoding, is_full: bool) -> Option<Self> {
        let Encoding::Ycbcr(encoding) = encoding else { return None };
        let shares = match encoding {
            YcbcrEncoding::BT601 | YcbcrEncoding::XV601 | YcbcrEncoding::SYCC => [0.299, 0.114],
            YcbcrEncoding::REC709 | YcbcrEncoding::XV709 => [0.2126, 0.0722],
            YcbcrEncoding::BT2020 => [0.2627, 0.0593],
            YcbcrEncoding::SMPTE240M => [0.2122, 0.0865],
            _ => return None,
        };
        // xvYCC uses the codes beyond the limited range for more colours, and has no other range.
        let is_extended = matches!(encoding, YcbcrEncoding::XV601 | YcbcrEncoding::XV709);
        Some(Self { shares, is_full: is_full && !is_extended })
    }

    /// What Cr, or with `is_blue` Cb, adds to its own colour and takes from green.
    pub fn gains(&self, is_blue: bool) -> [f32; 2] {
        let share = self.shares[usize::from(is_blue)];
        let own = 2.0 * (1.0 - share);
        [own, own * share / (1.0 - self.shares[0] - self.shares[1])]
    }
}
