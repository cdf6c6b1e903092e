//! From RGB to YUV. A source that is not full-range 8-bit RGB first becomes that, a row at a time.

use super::pairs::PairWriter;
use super::resample::{Buffers, Resampler};
use crate::error::Result;
use crate::pixel::arch::generic::order::{Colors, Order};
use crate::pixel::arch::generic::rgb_to_yuv::Weights;
use crate::pixel::arch::generic::PIECE;
use crate::pixel::arch::{rgb_to_lines, rgb_to_pairs};
use crate::pixel::convert::coding::{Coding, Model};
use crate::pixel::convert::to_rgb::{self, order_of, Sink};
use crate::pixel::rows::pieces::row_pieces;
use crate::pixel::rows::writer::ByteWriter;
use crate::pixel::{Image, ImageMut};
use std::ops::Range;

/// The order of the rows in between. The kernels are fastest with four bytes for a pixel.
const BETWEEN: Order = Order { size: 4, ..Order::RGB24 };

#[inline(never)]
pub(super) fn convert(
    source: &Image<'_>,
    from: Coding,
    target: &mut ImageMut<'_>,
    to: Coding,
) -> Result<()> {
    let is_plain = from.model == Model::Rgb && from.is_full;
    let own_order = if is_plain { order_of(&source.0.layout.info.planes[0]) } else { None };
    let order = own_order.unwrap_or(BETWEEN);
    let (matrix, scales) = (to.matrix()?.forward(), to.scales([8; 3]));
    let weights = [0, 1, 2].map(|line| {
        let gains = [0, 1, 2]
            .map(|byte| matrix[line][order.colors[order.first() + byte]] / scales[line].step);
        Weights::new(gains, scales[line].zero)
    });

    let height = source.size().height as usize;
    let pairs = PairWriter::new(&target.0.layout);
    let (mut lines, mut buffers) = ([[0; PIECE]; 3], Buffers::EMPTY);
    let writer = ByteWriter::new(target, &mut lines);
    let resampler = Resampler { writer, each: 1, mixes: None, buffers: &mut buffers };
    let mut encoder =
        RowEncoder { order, weights, pairs, resampler, lines: &mut [[[0; PIECE]; 3]; 2] };
    if own_order.is_none() {
        return through_rgb(source, from, &mut encoder);
    }
    for (y, pixels) in row_pieces(source.size()).filter(|(y, _)| y % 2 == 0) {
        let rows = [source.piece(0, y, &pixels), source.piece(0, y + 1, &pixels)];
        encoder.write(y, &pixels, &rows[..2.min(height - y)]);
    }
    Ok(())
}

#[inline(never)]
fn through_rgb(source: &Image<'_>, coding: Coding, encoder: &mut RowEncoder<'_, '_>) -> Result<()> {
    let height = source.size().height as usize;
    to_rgb::fill(source, coding, &mut RowSink { encoder, height, rows: &mut [[0; 4 * PIECE]; 2] })
}

/// Collects rows of RGB two at a time.
struct RowSink<'s, 'a, 'b> {
    encoder: &'s mut RowEncoder<'a, 'b>,
    height: usize,
    rows: &'s mut [[u8; 4 * PIECE]; 2],
}

impl Sink for RowSink<'_, '_, '_> {
    fn order(&self) -> Order {
        BETWEEN
    }

    fn paint(&mut self, y: usize, pixels: &Range<usize>, paint: &mut dyn FnMut(&mut [u8])) {
        let length = BETWEEN.size * pixels.len();
        paint(&mut self.rows[y % 2][..length]);
        if y % 2 == 1 || y + 1 == self.height {
            let rows = self.rows.each_ref().map(|row| &row[..length]);
            self.encoder.write(y - y % 2, pixels, &rows[..=y % 2]);
        }
    }
}

/// Turns rows of full-range 8-bit RGB into the target's YUV.
struct RowEncoder<'a, 'b> {
    order: Order,
    /// The weights for Y, Cb and Cr.
    weights: [Weights; 3],
    pairs: Option<PairWriter>,
    resampler: Resampler<'a, 'b>,
    /// Two rows of YUV without subsampling.
    lines: &'a mut [Colors; 2],
}

impl RowEncoder<'_, '_> {
    /// Writes two rows, or the last row of an odd height. `top` is the number of the first, and is even.
    fn write(&mut self, top: usize, pixels: &Range<usize>, rows: &[&[u8]]) {
        match (self.order.size, self.order.first()) {
            (3, _) => self.write_as::<3, 0>(top, pixels, rows),
            (_, 0) => self.write_as::<4, 0>(top, pixels, rows),
            _ => self.write_as::<4, 1>(top, pixels, rows),
        }
    }

    fn write_as<const SIZE: usize, const FIRST: usize>(
        &mut self,
        top: usize,
        pixels: &Range<usize>,
        rows: &[&[u8]],
    ) {
        let (writer, weights) = (&mut self.resampler.writer, &self.weights);
        if let Some(pairs) = self.pairs {
            let weights =
                if pairs.is_cr_first { &[weights[0], weights[2], weights[1]] } else { weights };
            let [[buffers @ .., _], _] = &mut *self.lines;
            if let (2, &[upper, lower]) = (pairs.down, rows) {
                return pairs.write(writer.image, (top, pixels), buffers, |luma, line| {
                    rgb_to_pairs::<SIZE, FIRST, 2>([upper, lower], weights, luma, line);
                });
            }
            for (y, &row) in (top..).zip(rows) {
                pairs.write(writer.image, (y, pixels), buffers, |luma, line| {
                    rgb_to_pairs::<SIZE, FIRST, 1>([row], weights, luma, line);
                });
            }
        } else if writer.each == 1 {
            let has_chroma = writer.has_chroma;
            for (y, row) in (top..).zip(rows) {
                writer.write(y, pixels, has_chroma, |[luma, cb, cr]| {
                    if has_chroma {
                        rgb_to_lines::<SIZE, FIRST, 3>(row, weights, [luma, cb, cr]);
                    } else {
                        rgb_to_lines::<SIZE, FIRST, 1>(row, &[weights[0]], [luma]);
                    }
                    [None; 3]
                });
            }
        } else {
            for (row, lines) in rows.iter().zip(&mut *self.lines) {
                rgb_to_lines::<SIZE, FIRST, 3>(
                    row,
                    weights,
                    lines.each_mut().map(|line| &mut line[..]),
                );
            }
            let lines = self.lines.each_ref().map(|lines| lines.each_ref().map(|line| &line[..]));
            self.resampler.write(top, pixels, &lines[..rows.len()]);
        }
    }
}
