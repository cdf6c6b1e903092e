//! From YUV to RGB. A source is read directly if a kernel knows its packing, and is unpacked otherwise.

use super::Sink;
use crate::pixel::arch::generic::yuv_to_rgb::{pack_deep, unpacked, Coefficients, Packing, Sample};
use crate::pixel::arch::generic::PIECE;
use crate::pixel::arch::{vectorize_into, yuv_to_rgb};
use crate::pixel::convert::coding::Coding;
use crate::pixel::convert::matrix::Matrix;
use crate::pixel::rows::lines::{ByteReader, WordBuffers, WordReader};
use crate::pixel::rows::pieces::row_pieces;
use crate::pixel::Component::{self, Cb, Cr, Y};
use crate::pixel::Image;

/// With the lines in this order, the kernels give red, green and blue.
const LINES: [Component; 3] = [Y, Cr, Cb];

pub(super) fn convert(image: &Image<'_>, coding: Coding, matrix: Matrix, sink: &mut dyn Sink) {
    let layout = &image.0.layout;
    let (bits, (each, down)) = (layout.yuv_depths(), layout.chroma_subsampling());
    let source = Source { image, coding, matrix, bits, each, down };
    match layout.info.planes[0].packed_422() {
        Some((luma, is_cr_first)) if layout.is_complete() => source.packed(luma, is_cr_first, sink),
        _ if layout.is_complete() && layout.is_like_p010() => source.deep(sink),
        _ if layout.is_complete() && layout.info.has_8_bit_samples() => source.planar(sink),
        _ if each == 2 => source.repacked_as_deep(sink),
        _ => source.unpacked(sink),
    }
}

struct Source<'a> {
    image: &'a Image<'a>,
    coding: Coding,
    matrix: Matrix,
    /// The depths of Y, Cb and Cr.
    bits: [u32; 3],
    /// The pixels across and down that share their chroma.
    each: usize,
    down: usize,
}

impl Source<'_> {
    fn coefficients<S: Sample>(&self, is_cr_first: bool) -> Coefficients {
        let ([luma, cb, cr], [red, green, blue]) =
            (self.coding.scales(self.bits), self.matrix.inverse());
        let mut gains =
            [[blue[1] * cb.step, -green[1] * cb.step], [red[2] * cr.step, -green[2] * cr.step]];
        let mut bits = self.bits;
        if is_cr_first {
            gains.reverse();
            bits.swap(1, 2);
        }
        Coefficients::new::<S>((luma.zero, luma.step), gains, bits)
    }

    #[inline(never)]
    fn packed(&self, luma: usize, is_cr_first: bool, sink: &mut dyn Sink) {
        let order = if is_cr_first { sink.order() } else { sink.order().reversed() };
        let (coefficients, mut colors) = (self.coefficients::<u8>(is_cr_first), [[0; PIECE]; 3]);
        let mut kernel = yuv_to_rgb(Packing::Packed(luma), coefficients, order, &mut colors);
        for (y, pixels) in row_pieces(self.image.size()) {
            sink.paint(y, &pixels, &mut |row| {
                kernel([self.image.piece(0, y, &pixels), &[], &[]], row)
            });
        }
    }

    #[inline(never)]
    fn deep(&self, sink: &mut dyn Sink) {
        let (coefficients, mut colors) = (self.coefficients::<u16>(false), [[0; PIECE]; 3]);
        let mut kernel =
            yuv_to_rgb(Packing::Deep, coefficients, sink.order().reversed(), &mut colors);
        for (y, pixels) in row_pieces(self.image.size()) {
            let lines = [self.image.piece(0, y, &pixels), self.image.piece(1, y / 2, &pixels), &[]];
            sink.paint(y, &pixels, &mut |row| kernel(lines, row));
        }
    }

    #[inline(never)]
    fn planar(&self, sink: &mut dyn Sink) {
        let (mut buffers, mut colors) = ([[0; PIECE]; 4], [[0; PIECE]; 3]);
        let mut reader = ByteReader::new(self.image, LINES, &mut buffers);
        let coefficients = self.coefficients::<u8>(true);
        let mut kernel =
            yuv_to_rgb(Packing::Planar(self.each), coefficients, sink.order(), &mut colors);
        for (y, pixels) in row_pieces(self.image.size()) {
            reader.read(y, &pixels);
            sink.paint(y, &pixels, &mut |row| kernel(reader.lines(y, &pixels), row));
        }
    }

    /// For any other packing whose chroma covers two pixels across, such as NV15.
    #[inline(never)]
    fn repacked_as_deep(&self, sink: &mut dyn Sink) {
        let (mut buffers, mut colors) = (WordBuffers::EMPTY, [[0; PIECE]; 3]);
        let mut reader = WordReader::new(self.image, LINES, &mut buffers);
        let mut kernel =
            yuv_to_rgb(Packing::Deep, self.coefficients::<u16>(true), sink.order(), &mut colors);
        let (mut luma, mut pairs) = ([0; 2 * PIECE], [0; 2 * PIECE]);
        let [luma_bits, cb_bits, cr_bits] = self.bits;
        for (y, pixels) in row_pieces(self.image.size()) {
            let [samples, cr, cb] = reader.read(y, &pixels);
            vectorize_into(
                &mut luma,
                #[inline(always)]
                |luma| pack_deep([&samples[..pixels.len()]], [luma_bits], luma),
            );
            if y % self.down == 0 {
                vectorize_into(
                    &mut pairs,
                    #[inline(always)]
                    |pairs| {
                        pack_deep([&cr[..pixels.len().div_ceil(2)], cb], [cr_bits, cb_bits], pairs)
                    },
                );
            }
            sink.paint(y, &pixels, &mut |row| kernel([&luma, &pairs, &[]], row));
        }
    }

    /// For all remaining packings, such as YUV565.
    #[inline(never)]
    fn unpacked(&self, sink: &mut dyn Sink) {
        let (mut buffers, mut colors) = (WordBuffers::EMPTY, [[0; PIECE]; 3]);
        let mut reader = WordReader::new(self.image, LINES, &mut buffers);
        let coefficients = self.coefficients::<u16>(true);
        let shifts = reader.accesses.map(|(_, access)| 16 - access.bits);
        for (y, pixels) in row_pieces(self.image.size()) {
            let [luma, cr, cb] = reader.read(y, &pixels);
            let lines = [&luma[..pixels.len().next_multiple_of(self.each)], cr, cb];
            vectorize_into(
                &mut colors,
                #[inline(always)]
                |colors| match self.each {
                    1 => unpacked::<1>(lines, shifts, &coefficients, colors),
                    _ => unpacked::<4>(lines, shifts, &coefficients, colors),
                },
            );
            sink.merge(y, &pixels, [&colors[0], &colors[1], &colors[2]]);
        }
    }
}
