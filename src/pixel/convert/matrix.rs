//! The formulas that relate samples to levels, and YUV to RGB. A level runs from 0 to 255.

use crate::format::{Encoding, YcbcrEncoding};
use crate::pixel::arch::generic::levels::Levels;

/// A sample stands for the level `(sample - zero) * step`.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// The sample for black, or for grey if it is chroma.
    pub zero: f32,
    pub step: f32,
    bits: u32,
}

impl Scale {
    /// This is also the scale of red, green and blue.
    pub fn of_luma(bits: u32, is_full: bool) -> Self {
        let steps = (1u32 << bits) as f32;
        if is_full {
            Self { zero: 0.0, step: 255.0 / (steps - 1.0), bits }
        } else {
            Self { zero: steps / 16.0, step: 255.0 / 219.0 * 256.0 / steps, bits }
        }
    }

    pub fn of_chroma(bits: u32, is_full: bool) -> Self {
        let steps = (1u32 << bits) as f32;
        let step = if is_full { 255.0 / (steps - 1.0) } else { 255.0 / 224.0 * 256.0 / steps };
        Self { zero: steps / 2.0, step, bits }
    }

    /// The 8-bit scale that these samples are brought to. That is `bytes` unless they have fewer bits.
    /// Those are only shifted, because their lowest chroma would otherwise be clipped.
    pub fn in_bytes(self, bytes: Self) -> Self {
        if self.bits >= 8 {
            return bytes;
        }
        let factor = (256 >> self.bits) as f32;
        Self { zero: self.zero * factor, step: self.step / factor, bits: 8 }
    }

    /// The kernel that turns these samples into those of an 8-bit scale.
    pub fn levels_in(self, bytes: Self) -> Levels {
        let gain = self.step / bytes.step;
        Levels::new(self.bits, gain, bytes.zero - self.zero * gain)
    }

    /// The kernel that turns these samples into levels.
    pub fn levels(self) -> Levels {
        self.levels_in(Self::of_luma(8, true))
    }
}

/// The shares of red and of blue in luma.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Matrix {
    red: f32,
    blue: f32,
}

impl Matrix {
    pub fn of(encoding: Encoding) -> Option<Self> {
        let Encoding::Ycbcr(encoding) = encoding else { return None };
        let (red, blue) = match encoding {
            YcbcrEncoding::BT601 | YcbcrEncoding::XV601 | YcbcrEncoding::SYCC => (0.299, 0.114),
            YcbcrEncoding::REC709 | YcbcrEncoding::XV709 => (0.2126, 0.0722),
            YcbcrEncoding::BT2020 => (0.2627, 0.0593),
            YcbcrEncoding::SMPTE240M => (0.2122, 0.0865),
            _ => return None,
        };
        Some(Self { red, blue })
    }

    /// The rows are Y, Cb and Cr, and the columns are red, green and blue.
    pub fn forward(self) -> [[f32; 3]; 3] {
        let Self { red, blue } = self;
        let green = 1.0 - red - blue;
        let cb = [-red, -green, 1.0 - blue].map(|gain| gain / (2.0 * (1.0 - blue)));
        let cr = [1.0 - red, -green, -blue].map(|gain| gain / (2.0 * (1.0 - red)));
        [[red, green, blue], cb, cr]
    }

    /// The rows are red, green and blue, and the columns are Y, Cb and Cr.
    pub fn inverse(self) -> [[f32; 3]; 3] {
        let Self { red, blue } = self;
        let (green, cb, cr) = (1.0 - red - blue, 2.0 * (1.0 - blue), 2.0 * (1.0 - red));
        [[1.0, 0.0, cr], [1.0, -cb * blue / green, -cr * red / green], [1.0, cb, 0.0]]
    }

    /// The matrix from this kind of YUV to that of `target`.
    pub fn to(self, target: Self) -> [[f32; 3]; 3] {
        let inverse = self.inverse();
        target.forward().map(|row| {
            [0, 1, 2].map(|column| (0..3).map(|color| row[color] * inverse[color][column]).sum())
        })
    }
}
