//! Expanding RGB whose colours are bit fields of a little-endian word to bytes.

use super::order::{Order, OPAQUE};

#[derive(Clone, Copy)]
pub(in crate::pixel) struct Field {
    pub offset: u32,
    pub bits: u32,
}

type Kernel = fn(&[u8], [Field; 3], &mut [u8]);

/// Takes the upper eight bits of three fields of a 32-bit word, for pixels of four bytes.
#[inline(always)]
pub(in crate::pixel) fn truncate_dwords(
    row: &[u8],
    fields: [Field; 3],
    order: Order,
    pixels: &mut [u8],
) {
    let place = |color| 8 * order.colors.iter().position(|&own| own == color).unwrap_or(0) as u32;
    // A rotation moves a colour either way.
    let [red, green, blue] = [0, 1, 2].map(|color| {
        let Field { offset, bits } = fields[color];
        ((offset + bits - 8).wrapping_sub(place(color)) & 31, 255u32 << place(color))
    });
    let opaque = 255 << place(OPAQUE);
    for (pixel, bytes) in pixels.chunks_exact_mut(4).zip(row.chunks_exact(4)) {
        let word = u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
        let take = |(rotation, mask): (u32, u32)| word.rotate_right(rotation) & mask;
        pixel.copy_from_slice(&(take(red) | take(green) | take(blue) | opaque).to_le_bytes());
    }
}

/// The kernel for 16-bit words, whose fields have 4 to 6 bits and start with the lowest.
pub(in crate::pixel) fn kernel(fields: [Field; 3], order: Order) -> Kernel {
    match fields[1].bits {
        4 => for_order::<4, 4>(order),
        5 => for_order::<5, 5>(order),
        _ => for_order::<5, 6>(order),
    }
}

fn for_order<const OUTER: u32, const MIDDLE: u32>(order: Order) -> Kernel {
    match (order.size, order.colors) {
        (3, [0, ..]) => expand::<OUTER, MIDDLE, 3, 0, 2>,
        (3, _) => expand::<OUTER, MIDDLE, 3, 2, 0>,
        (_, [0, ..]) => expand::<OUTER, MIDDLE, 4, 0, 2>,
        (_, [OPAQUE, 0, ..]) => expand::<OUTER, MIDDLE, 4, 1, 3>,
        (_, [OPAQUE, ..]) => expand::<OUTER, MIDDLE, 4, 3, 1>,
        _ => expand::<OUTER, MIDDLE, 4, 2, 0>,
    }
}

/// The fields have `OUTER`, `MIDDLE` and `OUTER` bits, and the top bits of each fill the bottom of its
/// byte. In a pixel of `N` bytes, the lowest field goes to byte `LOW` and the highest to byte `HIGH`.
///
/// The outer fields each lie within one byte of the word, so the arithmetic can use bytes, of which a
/// vector holds the most.
fn expand<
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
    // These are the ends of the fields, and the shifts that move them to the top of a byte. The upper
    // part of the middle field is multiplied instead, because it may have to be shifted by 8.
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
