//! From Bayer samples to RGB. Each colour that a pixel lacks is the mean of its nearest neighbours that
//! have it. The image is mirrored at its edges.

use super::Sink;
use crate::pixel::arch::generic::demosaic::interpolate;
use crate::pixel::arch::generic::PIECE;
use crate::pixel::arch::{vectorize, vectorize_into};
use crate::pixel::convert::matrix::Scale;
use crate::pixel::rows::lines::{WordBuffers, WordReader};
use crate::pixel::rows::pieces::pieces;
use crate::pixel::{Component, Image};

/// The levels of a piece, with one more pixel at each end.
type Line = [u8; PIECE + 2];

/// This goes down the whole image for each piece, so that it reads each row once.
#[inline(never)]
pub(super) fn convert(source: &Image<'_>, is_full: bool, sink: &mut dyn Sink) {
    let pattern = source.0.layout.info.bayer_pattern().unwrap_or([Component::G; 4]);
    let (width, height) = (source.size().width as usize, source.size().height as usize);
    let mut buffers = WordBuffers::EMPTY;
    let mut reader = WordReader::new(source, [Component::Raw], &mut buffers);
    let access = reader.accesses[0].1;
    let levels = Scale::of_luma(access.bits, is_full).levels();
    let mut ring: [Line; 3] = [[0; PIECE + 2]; 3];
    let mut colors = [[0; PIECE]; 3];

    for pixels in pieces(source.size().width) {
        let length = pixels.len();
        let mut read = |y: usize, line: &mut Line| {
            let [samples] = reader.read(y, &pixels);
            vectorize(
                #[inline(always)]
                || levels.apply(&samples[..length], &mut line[1..]),
            );
            // Each end has its place in the line, its pixel in the image, and the place that it
            // mirrors if the image has no such pixel.
            let left = (0, pixels.start.checked_sub(1), length.min(2));
            let right = (length + 1, Some(pixels.end), (length - 1).max(usize::from(width == 1)));
            for (at, x, mirror) in [left, right] {
                let row = source.plane_at(0).nearest_row(y);
                match x.filter(|&x| x < width).and_then(|x| access.at(row, x)) {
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
            let above = y.checked_sub(1).unwrap_or(below);
            let rows = [above, y, below].map(|y| &ring[y % 3][..length + 2]);
            let sites = &pattern[y % 2 * 2..][..2];
            let parity = u8::from(sites[1] == Component::G);
            vectorize_into(
                &mut colors,
                #[inline(always)]
                |colors| interpolate(rows, parity, colors),
            );
            let order = if sites.contains(&Component::R) { [0, 1, 2] } else { [2, 1, 0] };
            sink.merge(y, &pixels, order.map(|at| &colors[at][..]));
        }
    }
}
