//! Bayer samples to RGB: each colour that a pixel lacks is the mean of its nearest neighbours that
//! have it. The image is mirrored at its edges.

use super::levels::Levels;
use super::lines::Words;
use super::target::{Colors, Target};
use crate::pixel::bulk::access::{pieces, PIECE};
use crate::pixel::bulk::vector::widest_on;
use crate::pixel::{Component, Image};

/// A wider image is done in strips of so many pixels.
const STRIP: usize = 4 * PIECE;

/// The levels of one row of a strip, with one more pixel at each end.
type Line = [u8; STRIP + 2];

pub(super) fn convert(source: &Image<'_>, target: &mut Target<'_, '_>, is_full: bool) {
    let pattern = source.0.layout.info.bayer_pattern().unwrap_or([Component::G; 4]);
    let (width, height) = (source.size().width as usize, source.size().height as usize);
    let mut words = Words::new(source, [Component::Raw]);
    let access = words.accesses[0].1;
    let levels = Levels::new(access.bits, is_full);
    let (mut ring, mut colors): ([Line; 3], _) = ([[0; STRIP + 2]; 3], [[0; PIECE]; 3]);

    for left in (0..width).step_by(STRIP) {
        let length = STRIP.min(width - left);
        let mut read = |y: usize, line: &mut Line| {
            for piece in pieces(length as u32) {
                words.read(y, &(left + piece.start..left + piece.end));
                levels.apply(&words.lines[0][..piece.len()], &mut line[1 + piece.start..]);
            }
            let ends = [
                (0, left.checked_sub(1), 2.min(length)),
                (length + 1, Some(left + length), (length - 1).max(usize::from(width == 1))),
            ];
            for (at, beyond, mirror) in ends {
                match beyond
                    .filter(|&x| x < width)
                    .and_then(|x| access.at(source.plane_at(0).nearest_row(y), x))
                {
                    Some(sample) => levels.apply(&[sample], &mut line[at..]),
                    None => line[at] = line[mirror],
                }
            }
        };
        read(0, &mut ring[0]);
        for y in 0..height {
            let below = if y + 1 < height { y + 1 } else { y.saturating_sub(1) };
            if below > y {
                read(below, &mut ring[below % 3]);
            }
            let rows = [y.checked_sub(1).unwrap_or(below), y, below].map(|y| &ring[y % 3]);
            let sites = &pattern[y % 2 * 2..][..2];
            for piece in pieces(length as u32) {
                let rows = rows.map(|row| &row[piece.start..piece.end + 2]);
                interpolate(rows, u8::from(sites[1] == Component::G), &mut colors);
                let order = if sites.contains(&Component::R) { [0, 1, 2] } else { [2, 1, 0] };
                target.write(
                    y,
                    &(left + piece.start..left + piece.end),
                    order.map(|at| &colors[at][..]),
                );
            }
        }
    }
}

/// The first colour is the one that shares this row with green, which is at the pixels of that `parity`.
fn interpolate([above, row, below]: [&[u8]; 3], parity: u8, colors: &mut Colors) {
    widest_on(
        colors,
        #[inline(always)]
        |[own, green, other]| {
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
        },
    );
}

/// For each of `length` pixels: the one to its left, itself, and the one to its right.
#[inline(always)]
fn shifted(row: &[u8], length: usize) -> [&[u8]; 3] {
    [&row[..length], &row[1..][..length], &row[2..][..length]]
}
