//! YUV to RGB: which form a source has or is brought into, row by row.

use super::fixed::{self, Fixed, Sample};
use super::forms::{painter, Form};
use super::lines::{bands, Bytes, Words};
use super::matrix::Matrix;
use super::target::Target;
use crate::format::FourCc;
use crate::pixel::bulk::access::{read_once, PIECE, PIECE_BYTES};
use crate::pixel::bulk::vector::widest_on;
use crate::pixel::Component::{self, Cb, Cr, Y};
use crate::pixel::Image;
use std::ops::Range;

/// The order that gives red, green and blue.
const LINES: [Component; 3] = [Y, Cr, Cb];

pub(super) fn convert(image: &Image<'_>, target: &mut Target<'_, '_>, matrix: &Matrix) {
    let layout = &image.0.layout;
    let places = LINES.map(|component| layout.info.placement(component));
    let bits = places.map(|place| place.map_or(8, |place| place.bit_depth));
    let (each, down) = places[1].map_or((1, 1), |place| place.subsampling);
    let source = Source { image, matrix, bits, each: each as usize, down };

    let (is_complete, first) = (layout.is_complete(), &layout.info.planes[0]);
    if let Some([a, b, ..]) = first.byte_order().filter(|_| is_complete && first.pixels == 2) {
        source.packed([a, b], target);
    } else if is_complete && [FourCc::P010, FourCc::P012, FourCc::P012M].contains(&layout.fourcc())
    {
        source.deep(target);
    } else if let Some(bytes) = &mut Bytes::new(image, LINES) {
        source.planar(bytes, target);
    } else if each == 2 {
        source.made_deep(target);
    } else {
        source.unpacked(target);
    }
}

struct Source<'a> {
    image: &'a Image<'a>,
    matrix: &'a Matrix,
    bits: [u32; 3],
    /// The pixels across and down that share their chroma.
    each: usize,
    down: u32,
}

impl Source<'_> {
    fn bands(&self) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        bands(self.image.size(), self.down)
    }

    /// Cb comes first only where both have the same depth.
    fn fixed<S: Sample>(&self, is_cb_first: bool) -> Fixed {
        Fixed::new::<S>(self.matrix, self.bits, is_cb_first)
    }

    /// `start` is what the first two bytes hold.
    fn packed(&self, start: [Option<Component>; 2], target: &mut Target<'_, '_>) {
        let (is_cb_first, form) =
            (start.contains(&Some(Cb)), Form::Packed(usize::from(start[0] != Some(Y))));
        let order = if is_cb_first { target.order.reversed() } else { target.order };
        let mut paint = painter(form, self.fixed::<u8>(is_cb_first), order);
        for (Range { start: y, .. }, pixels) in self.bands() {
            paint([self.image.piece(0, y, &pixels), &[], &[]], target.piece(y, &pixels));
        }
    }

    fn deep(&self, target: &mut Target<'_, '_>) {
        let mut paint = painter(Form::Deep, self.fixed::<u16>(true), target.order.reversed());
        let mut copy = [0; PIECE_BYTES];
        for (rows, pixels) in self.bands() {
            let pairs = read_once(self.image.piece(1, rows.start / 2, &pixels), &mut copy);
            for y in rows {
                paint([self.image.piece(0, y, &pixels), pairs, &[]], target.piece(y, &pixels));
            }
        }
    }

    fn planar(&self, bytes: &mut Bytes<'_, 3>, target: &mut Target<'_, '_>) {
        let mut paint = painter(Form::Planar(self.each), self.fixed::<u8>(false), target.order);
        for (rows, pixels) in self.bands() {
            bytes.read(rows.start, &pixels);
            rows.for_each(|y| paint(bytes.lines(y, &pixels), target.piece(y, &pixels)));
        }
    }

    /// Any other packing whose chroma serves two pixels across, such as NV15.
    fn made_deep(&self, target: &mut Target<'_, '_>) {
        let mut paint = painter(Form::Deep, self.fixed::<u16>(false), target.order);
        let (mut words, bits) = (Words::new(self.image, LINES), self.bits);
        let [mut luma, mut pairs] = [[0; 2 * PIECE]; 2];
        for (rows, pixels) in self.bands() {
            for y in rows.clone() {
                words.read(y, &pixels);
                let [own, cr, cb] = &words.lines;
                raise([&own[..pixels.len()]], [bits[0]], &mut luma);
                if y == rows.start {
                    raise([&cr[..pixels.len().div_ceil(2)], cb], [bits[1], bits[2]], &mut pairs);
                }
                paint([&luma, &pairs, &[]], target.piece(y, &pixels));
            }
        }
    }

    /// The rest, such as YUV565.
    fn unpacked(&self, target: &mut Target<'_, '_>) {
        let fill = if self.each == 1 { fixed::unpacked::<1> } else { fixed::unpacked::<4> };
        let (fixed, shifts) = (self.fixed::<u16>(false), self.bits.map(|bits| 16 - bits));
        let (mut words, mut colors) = (Words::new(self.image, LINES), [[0; PIECE]; 3]);
        for (rows, pixels) in self.bands() {
            for y in rows {
                words.read(y, &pixels);
                let ([luma, cr, cb], length) =
                    (&words.lines, pixels.len().next_multiple_of(self.each));
                fill([&luma[..length], cr, cb], shifts, &fixed, &mut colors);
                target.write(y, &pixels, [&colors[0], &colors[1], &colors[2]]);
            }
        }
    }
}

/// Interleaves samples of so many `bits` as [`Form::Deep`] has them.
fn raise<const N: usize>(lines: [&[u16]; N], bits: [u32; N], row: &mut [u8; 2 * PIECE]) {
    widest_on(
        row,
        #[inline(always)]
        |row| {
            let samples = lines[0].iter().zip(lines[N - 1]);
            for (group, (first, last)) in row.chunks_exact_mut(2 * N).zip(samples) {
                group[..2].copy_from_slice(&(first << ((16 - bits[0]) & 15)).to_le_bytes());
                group[2 * N - 2..]
                    .copy_from_slice(&(last << ((16 - bits[N - 1]) & 15)).to_le_bytes());
            }
        },
    );
}
