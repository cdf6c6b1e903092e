//! From HSV to RGB.

use super::Sink;
use crate::format::{Encoding, HsvEncoding};
use crate::pixel::arch::generic::{hsv, PIECE};
use crate::pixel::arch::vectorize;
use crate::pixel::rows::lines::ByteReader;
use crate::pixel::rows::pieces::row_pieces;
use crate::pixel::{Component, Image};

#[inline(never)]
pub(super) fn convert(source: &Image<'_>, encoding: Encoding, sink: &mut dyn Sink) {
    let turn = if encoding == HsvEncoding::HUE_256.into() { 256 } else { 180 };
    let mut buffers = [[0; PIECE]; 4];
    let components = [Component::H, Component::S, Component::V];
    let mut reader = ByteReader::new(source, components, &mut buffers);
    let mut colors = [[0; PIECE]; 3];
    for (y, pixels) in row_pieces(source.size()) {
        reader.read(y, &pixels);
        let lines = reader.lines(y, &pixels);
        for (line, start) in colors.iter_mut().zip([5, 3, 1]) {
            vectorize(
                #[inline(always)]
                || hsv::color(lines, turn, start, &mut line[..pixels.len()]),
            );
        }
        sink.merge(y, &pixels, [&colors[0], &colors[1], &colors[2]]);
    }
}
