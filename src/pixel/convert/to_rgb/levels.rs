//! From RGB and grey, whose samples need only another depth, range or order.

use super::Sink;
use crate::format::FourCc;
use crate::pixel::arch::generic::rgb_fields::{truncate_dwords, Field};
use crate::pixel::arch::generic::PIECE;
use crate::pixel::arch::{fields_to_rgb, grey_to_rgb, vectorize};
use crate::pixel::convert::matrix::Scale;
use crate::pixel::rows::lines::{WordBuffers, WordReader};
use crate::pixel::rows::pieces::row_pieces;
use crate::pixel::{Component, Image, Packing, PixelFormat};

const COLORS: [Component; 3] = [Component::R, Component::G, Component::B];

pub(super) fn rgb(source: &Image<'_>, is_full: bool, sink: &mut dyn Sink) {
    let (info, order) = (source.0.layout.info, sink.order());
    match (fields_of(info), info.planes[0].bytes) {
        (Some(fields), 2) if is_full => paint_rows(source, sink, fields_to_rgb(fields, order)),
        (Some(fields), 4) if is_full && order.size == 4 => {
            paint_rows(source, sink, |words, row| {
                vectorize(
                    #[inline(always)]
                    || truncate_dwords(words, fields, order, row),
                );
            })
        }
        _ => scale(source, COLORS, is_full, sink),
    }
}

pub(super) fn grey(source: &Image<'_>, is_full: bool, sink: &mut dyn Sink) {
    if source.fourcc() == FourCc::GREY {
        let levels = (!is_full).then(|| Scale::of_luma(8, false).levels());
        let order = sink.order();
        paint_rows(source, sink, grey_to_rgb(levels, order, &mut [0; PIECE]));
    } else {
        scale(source, [Component::Y], is_full, sink);
    }
}

/// Where red, green and blue are, if a pixel is one little-endian number.
fn fields_of(info: &PixelFormat) -> Option<[Field; 3]> {
    let [red, green, blue] = COLORS.map(|color| {
        let place = info.placement(color).filter(|place| place.packing == Packing::LittleEndian)?;
        let fits = info.planes[0].bytes == 2 || place.bit_depth >= 8;
        fits.then_some(Field { offset: place.bit_offset, bits: place.bit_depth })
    });
    Some([red?, green?, blue?])
}

fn paint_rows(source: &Image<'_>, sink: &mut dyn Sink, mut kernel: impl FnMut(&[u8], &mut [u8])) {
    for (y, pixels) in row_pieces(source.size()) {
        sink.paint(y, &pixels, &mut |row| kernel(source.piece(0, y, &pixels), row));
    }
}

/// Converts any packing. A single component is used for all three colours.
#[inline(never)]
fn scale<const N: usize>(
    source: &Image<'_>,
    components: [Component; N],
    is_full: bool,
    sink: &mut dyn Sink,
) {
    let mut buffers = WordBuffers::EMPTY;
    let mut reader = WordReader::new(source, components, &mut buffers);
    let levels = reader.accesses.map(|(_, access)| Scale::of_luma(access.bits, is_full).levels());
    let mut lines = [[0; PIECE]; N];
    for (y, pixels) in row_pieces(source.size()) {
        for ((samples, line), levels) in reader.read(y, &pixels).iter().zip(&mut lines).zip(levels)
        {
            vectorize(
                #[inline(always)]
                || levels.apply(&samples[..pixels.len()], line),
            );
        }
        sink.merge(y, &pixels, [0, 1, 2].map(|at| &lines[at % N][..]));
    }
}
