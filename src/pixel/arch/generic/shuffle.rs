//! Reordering the bytes of each group, as from RGB24 to BGR24 or from NV21 to NV12.

use super::packing::word;

/// Turns groups of `FROM` bytes into groups of `TO` bytes. `order` has the source of each byte, and
/// the bits of `fill` are set in the result. In groups of more than four bytes, a source is a 16-bit
/// word, whose upper byte is taken.
#[inline(always)]
pub(in crate::pixel) fn groups<const FROM: usize, const TO: usize>(
    row: &[u8],
    target: &mut [u8],
    order: [usize; TO],
    fill: [u8; 4],
) {
    for (to, from) in target.chunks_exact_mut(TO).zip(row.chunks_exact(FROM)) {
        let byte = |at: usize| if FROM > 4 { (word(&from[2 * at..]) >> 8) as u8 } else { from[at] };
        let bytes: [u8; TO] = std::array::from_fn(|at| match order[at] {
            3 if FROM % 3 == 0 => 255,
            source if FROM % 4 == 0 && TO == 4 => byte(source) | fill[at],
            source => byte(source),
        });
        (0..TO).for_each(|at| to[at] = bytes[at]);
    }
}

/// Unpacks an order that is written as hexadecimal digits, from the left.
pub(in crate::pixel) const fn digits<const N: usize>(order: usize) -> [usize; N] {
    let (mut digits, mut at) = ([0; N], 0);
    while at < N {
        digits[at] = order >> (4 * (N - 1 - at)) & 3;
        at += 1;
    }
    digits
}
