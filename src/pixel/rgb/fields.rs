//! RGB as three fields of 4 to 6 bits in a little-endian word. A field's top bits fill the bottom of
//! its byte.

use super::target::{Target, OPAQUE};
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
    let widen = match (order.size(), order.colors) {
        (3, [0, ..]) => widen::<3, 0, 2>,
        (3, _) => widen::<3, 2, 0>,
        (_, [0, ..]) => widen::<4, 0, 2>,
        (_, [OPAQUE, 0, ..]) => widen::<4, 1, 3>,
        (_, [OPAQUE, ..]) => widen::<4, 3, 1>,
        _ => widen::<4, 2, 0>,
    };
    rows.for_each(|(words, row)| widen(words, fields, row));
}

/// In pixels of `N` bytes, the lowest field goes to byte `LOW` and the highest to `HIGH`. Those two
/// lie within one byte of the word each, so all is done on bytes, of which a vector holds the most.
fn widen<const N: usize, const LOW: usize, const HIGH: usize>(
    words: &[u8],
    fields: [Field; 3],
    row: &mut [u8],
) {
    let [a, b, c] = fields.map(|field| field.offset + field.bits);
    let (a, (up, down), c) = ((8 - a) & 7, ((1u32 << (16 - b)) as u8, (b - 8) & 7), (16 - c) & 7);
    let [first, second, third] = fields.map(|field| (field.bits & 7, !(255u8 >> field.bits)));
    let level = |top: u8, (bits, mask): (u32, u8)| top & mask | top >> bits & !mask;
    for (pixel, word) in row.chunks_exact_mut(N).zip(words.chunks_exact(2)) {
        let (low, high) = (word[0], word[1]);
        pixel[LOW] = level(low << a, first);
        pixel[(LOW + HIGH) / 2] = level(high.wrapping_mul(up).wrapping_add(low >> down), second);
        pixel[HIGH] = level(high << c, third);
        if N == 4 {
            pixel[3 - 3 * (LOW % 2)] = 255;
        }
    }
}
