//! The table from an arrangement of YUV samples to the loops that make pixels of it.

use super::fixed::{self, Fixed};
use super::target::{by_blocks, Colors, Order, BLOCK};
use crate::pixel::bulk::access::PIECE;

/// The arrangements of samples that a loop takes as they are.
#[derive(Clone, Copy)]
pub(super) enum Form {
    /// Three lines of bytes, with chroma for each so many pixels.
    Planar(usize),
    /// 4:2:2 in one line, with the first luma at that byte.
    Packed(usize),
    /// As in P010.
    Deep,
}

impl Form {
    /// The bytes of a block in each line.
    fn steps(self) -> [usize; 3] {
        match self {
            Self::Planar(each) => [BLOCK, BLOCK / each, BLOCK / each],
            Self::Packed(_) => [2 * BLOCK, 0, 0],
            Self::Deep => [2 * BLOCK, 2 * BLOCK, 0],
        }
    }

    fn plain(self) -> fn([&[u8]; 3], &Fixed, &mut Colors) {
        match self {
            Self::Planar(1) => fixed::planar::<1>,
            Self::Planar(2) => fixed::planar::<2>,
            Self::Planar(_) => fixed::planar::<4>,
            Self::Packed(0) => fixed::packed::<0>,
            Self::Packed(_) => fixed::packed::<1>,
            Self::Deep => fixed::deep,
        }
    }
}

/// Gives what turns a piece of a row in that form into pixels.
pub(super) fn painter(form: Form, fixed: Fixed, order: Order) -> impl FnMut([&[u8]; 3], &mut [u8]) {
    let (plain, steps, mut colors) = (form.plain(), form.steps(), [[0; PIECE]; 3]);
    #[cfg(target_arch = "x86_64")]
    let wide = super::wide::Painter::new(order);
    move |lines, row| {
        by_blocks(lines, steps, (row, order.size()), |lines, row| {
            #[cfg(target_arch = "x86_64")]
            if let Some(wide) = &wide {
                return wide.yuv(form, &fixed, lines, row);
            }
            plain(lines, &fixed, &mut colors);
            order.merge([&colors[0], &colors[1], &colors[2]], row);
        });
    }
}
