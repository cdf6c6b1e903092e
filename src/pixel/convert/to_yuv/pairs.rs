//! The shortcut to 4:2:0 and 4:2:2. Its kernels read each source pixel once, and produce lines of luma
//! and a line of chroma pairs, as NV12 has them.

use crate::pixel::arch::generic::PIECE;
use crate::pixel::rows::interleaving::{merge, split};
use crate::pixel::{Component, ImageMut, Layout};
use std::ops::Range;

#[derive(Clone, Copy)]
enum Arrangement {
    SemiPlanar,
    Planar,
    /// The first luma sample is at this byte.
    Packed(usize),
}

#[derive(Clone, Copy)]
pub(super) struct PairWriter {
    arrangement: Arrangement,
    /// Whether the target has Cr before Cb.
    pub is_cr_first: bool,
    /// The rows that share their chroma.
    pub down: usize,
}

pub(super) type PairBuffers = [[u8; PIECE]; 2];

impl PairWriter {
    /// Returns `None` unless every two pixels of the 8-bit target have a pair of chroma samples.
    pub fn new(layout: &Layout) -> Option<Self> {
        let (each, down) = layout.chroma_subsampling();
        if each != 2 || layout.size.width % 2 != 0 || !layout.is_complete() {
            return None;
        }
        let (arrangement, is_cr_first) = match layout.info.planes {
            [packed] => packed
                .packed_422()
                .map(|(luma, is_cr_first)| (Arrangement::Packed(luma), is_cr_first))?,
            [_, pairs] => (Arrangement::SemiPlanar, pairs.byte_order()?[0] == Some(Component::Cr)),
            _ => (Arrangement::Planar, layout.info.plane_of(Component::Cr) == Some(1)),
        };
        Some(Self { arrangement, is_cr_first, down })
    }

    /// Writes the `ROWS` rows from `top`, which share their chroma. `fill` gets their lines of luma and
    /// the line of pairs.
    #[inline(always)]
    pub fn write<const ROWS: usize>(
        self,
        image: &mut ImageMut<'_>,
        (top, pixels): (usize, &Range<usize>),
        [luma_buffer, pair_buffer]: &mut PairBuffers,
        fill: impl FnOnce([&mut [u8]; ROWS], &mut [u8]),
    ) {
        let (layout, [first, second, third]) = (&image.0.layout, &mut image.0.data);
        let (length, chroma_row) = (pixels.len(), if self.down == 2 { top / 2 } else { top });
        let pairs = &mut pair_buffer[..length];
        match self.arrangement {
            Arrangement::SemiPlanar => {
                fill(
                    luma_rows(layout, first, top, pixels),
                    &mut second[layout.piece(1, chroma_row, pixels)],
                );
            }
            Arrangement::Planar => {
                fill(luma_rows(layout, first, top, pixels), pairs);
                let a = &mut second[layout.piece(1, chroma_row, pixels)];
                let b = &mut third[layout.piece(2, chroma_row, pixels)];
                split::<2>(pairs, [a, b, &mut [], &mut []]);
            }
            Arrangement::Packed(luma_byte) => {
                // A packed format has chroma in every row, so there is only one line.
                let mut luma = &mut luma_buffer[..length];
                fill([(); ROWS].map(|()| std::mem::take(&mut luma)), pairs);
                let mut lines = [&luma_buffer[..length], pairs, &[], &[]];
                lines.swap(0, luma_byte);
                merge::<2>(lines, &mut first[layout.piece(0, top, pixels)]);
            }
        }
    }
}

/// Borrows a piece of one row, or of two consecutive rows, from the first plane.
#[inline(always)]
fn luma_rows<'a, const ROWS: usize>(
    layout: &Layout,
    plane: &'a mut [u8],
    top: usize,
    pixels: &Range<usize>,
) -> [&'a mut [u8]; ROWS] {
    let (mut rest, mut start) = (plane, 0);
    std::array::from_fn(|row| {
        let bytes = layout.piece(0, top + row, pixels);
        let (own, later) = std::mem::take(&mut rest).split_at_mut(bytes.end - start);
        let own = &mut own[bytes.start - start..];
        (rest, start) = (later, bytes.end);
        own
    })
}
