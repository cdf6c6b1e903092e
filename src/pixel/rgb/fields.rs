//! RGB as three fields of 4 to 6 bits in a little-endian word. A field's top bits fill the bottom of
//! its byte.

use super::target::{Order, Target, OPAQUE};
use crate::pixel::{Component, Image, Packing, PixelFormat};

#[derive(Clone, Copy)]
pub(super) struct Field {
    pub offset: u32,
    pub bits: u32,
}

impl Field {
    /// Those of red, green and blue, if the format is of this kind.
    pub fn all_of(info: &PixelFormat) -> Option<[Self; 3]> {
        let field = |color| {
            info.placement(color)
                .map(|place| Self { offset: place.bit_offset, bits: place.bit_depth })
        };
        let is_word = (info.planes[0].bytes, info.planes[0].packing) == (2, Packing::LittleEndian);
        is_word.then_some([field(Component::R)?, field(Component::G)?, field(Component::B)?])
    }
}

pub(super) fn convert(source: &Image<'_>, target: &mut Target<'_, '_>, mut fields: [Field; 3]) {
    let mut order = target.order;
    if fields[0].offset > fields[2].offset {
        fields.reverse();
        order = order.reversed();
    }
    let mut plane = target.image.plane_at(0);
    let rows = source.plane_at(0).rows().zip(plane.rows_mut());
    #[cfg(target_arch = "x86_64")]
    if let Some(wide) = super::wide::Painter::new(order) {
        use super::target::{by_blocks, BLOCK};
        return rows.for_each(|(words, row)| {
            by_blocks([words], [2 * BLOCK], (row, order.size()), |[words], row| {
                wide.fields(fields, words, row)
            });
        });
    }
    let widen = match fields[1].bits {
        4 => kernel::<4, 4>(order),
        5 => kernel::<5, 5>(order),
        _ => kernel::<5, 6>(order),
    };
    rows.for_each(|(words, row)| widen(words, fields, row));
}

fn kernel<const OUTER: u32, const MIDDLE: u32>(order: Order) -> fn(&[u8], [Field; 3], &mut [u8]) {
    match (order.size(), order.colors) {
        (3, [0, ..]) => widen::<OUTER, MIDDLE, 3, 0, 2>,
        (3, _) => widen::<OUTER, MIDDLE, 3, 2, 0>,
        (_, [0, ..]) => widen::<OUTER, MIDDLE, 4, 0, 2>,
        (_, [OPAQUE, 0, ..]) => widen::<OUTER, MIDDLE, 4, 1, 3>,
        (_, [OPAQUE, ..]) => widen::<OUTER, MIDDLE, 4, 3, 1>,
        _ => widen::<OUTER, MIDDLE, 4, 2, 0>,
    }
}

/// The fields have `OUTER`, `MIDDLE` and `OUTER` bits. In pixels of `N` bytes, the lowest goes to
/// byte `LOW` and the highest to `HIGH`. Those two lie within one byte of the word each, so all is
/// done on bytes, of which a vector holds the most.
fn widen<
    const OUTER: u32,
    const MIDDLE: u32,
    const N: usize,
    const LOW: usize,
    const HIGH: usize,
>(
    words: &[u8],
    fields: [Field; 3],
    row: &mut [u8],
) {
    // Where each field ends, and the shifts that bring that to the top of a byte. The middle one's
    // upper part is multiplied instead, since it may have to go out altogether.
    let [a, b, c] = fields.map(|field| field.offset + field.bits);
    let (a, (up, down), c) = ((8 - a) & 7, ((1u32 << (16 - b)) as u8, (b - 8) & 7), (16 - c) & 7);
    let level = |top: u8, bits: u32| top & !(255 >> bits) | top >> bits;
    for (pixel, word) in row.chunks_exact_mut(N).zip(words.chunks_exact(2)) {
        let (low, high) = (word[0], word[1]);
        pixel[LOW] = level(low << a, OUTER);
        pixel[(LOW + HIGH) / 2] = level(high.wrapping_mul(up).wrapping_add(low >> down), MIDDLE);
        pixel[HIGH] = level(high << c, OUTER);
        if N == 4 {
            pixel[3 - 3 * (LOW % 2)] = 255;
        }
    }
}
