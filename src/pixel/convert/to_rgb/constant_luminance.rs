//! From BT.2020's constant luminance to RGB. Its luma is made from linear light, so no matrix gives
//! green. Very few devices use it, so it is computed pixel by pixel.

use super::Sink;
use crate::pixel::arch::generic::PIECE;
use crate::pixel::convert::coding::Coding;
use crate::pixel::rows::lines::{WordBuffers, WordReader};
use crate::pixel::rows::pieces::row_pieces;
use crate::pixel::{Component, Image};

#[inline(never)]
pub(super) fn convert(source: &Image<'_>, coding: Coding, sink: &mut dyn Sink) {
    let mut buffers = WordBuffers::EMPTY;
    let mut reader =
        WordReader::new(source, [Component::Y, Component::Cb, Component::Cr], &mut buffers);
    let scales = coding.scales(reader.accesses.map(|(_, access)| access.bits));
    let each = reader.accesses.map(|(_, access)| access.pixels_each() as usize);
    let mut lines = [[0; PIECE]; 3];
    for (y, pixels) in row_pieces(source.size()) {
        let samples = reader.read(y, &pixels);
        for x in 0..pixels.len() {
            let yuv = [0, 1, 2].map(|at| {
                (f32::from(samples[at][x / each[at]]) - scales[at].zero) * scales[at].step / 255.0
            });
            for (line, share) in lines.iter_mut().zip(colors(yuv)) {
                line[x] = (share * 255.0 + 0.5) as u8;
            }
        }
        sink.merge(y, &pixels, [&lines[0], &lines[1], &lines[2]]);
    }
}

/// Returns red, green and blue, from 0 to 1.
fn colors([luma, cb, cr]: [f32; 3]) -> [f32; 3] {
    let linear = |level: f32| {
        if level < 0.081 {
            level / 4.5
        } else {
            ((level + 0.099) / 1.099).powf(1.0 / 0.45)
        }
    };
    let blue = luma + cb * if cb > 0.0 { 1.5816 } else { 1.9404 };
    let red = luma + cr * if cr > 0.0 { 0.9936 } else { 1.7184 };
    let green = (linear(luma) - 0.2627 * linear(red) - 0.0593 * linear(blue)) / 0.678;
    [red, if green < 0.018 { green * 4.5 } else { 1.099 * green.powf(0.45) - 0.099 }, blue]
}
