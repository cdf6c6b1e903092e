//! Bilinear demosaicing of one row of Bayer data.

use super::order::Colors;
use super::PIECE;

/// Each row has one more pixel at both ends. Green is at the pixels whose lowest bit is `parity`. The
/// first colour of the result is the one that shares this row with green.
#[inline(always)]
pub(in crate::pixel) fn interpolate(
    [above, row, below]: [&[u8]; 3],
    parity: u8,
    [own, green, other]: &mut Colors,
) {
    let length = (row.len() - 2).min(PIECE);
    let (above, row, below) =
        (shifted(above, length), shifted(row, length), shifted(below, length));
    for x in 0..length {
        let sum = |a: &[u8], b: &[u8]| u16::from(a[x]) + u16::from(b[x]);
        let (across, down) = (sum(row[0], row[2]), sum(above[1], below[1]));
        let corners = sum(above[0], above[2]) + sum(below[0], below[2]);
        let here = u16::from(row[1][x]) * 4;
        let sums = if x as u8 & 1 == parity {
            [across * 2, here, down * 2]
        } else {
            [here, across + down, corners]
        };
        let mean = |sum: u16| ((sum + 2) >> 2) as u8;
        (own[x], green[x], other[x]) = (mean(sums[0]), mean(sums[1]), mean(sums[2]));
    }
}

/// The left neighbours of `length` pixels, the pixels themselves, and their right neighbours.
#[inline(always)]
fn shifted(row: &[u8], length: usize) -> [&[u8]; 3] {
    [&row[..length], &row[1..][..length], &row[2..][..length]]
}
