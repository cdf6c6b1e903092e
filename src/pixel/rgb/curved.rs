//! BT.2020's constant luminance, which no matrix undoes: luma is made of linear light, so green must
//! be found there. Hardly a device has it, so it goes pixel by pixel.

use super::lines::{bands, Words};
use super::matrix::{chroma_scale, luma_scale};
use super::target::Target;
use crate::pixel::bulk::access::PIECE;
use crate::pixel::{Component, Image};

pub(super) fn convert(source: &Image<'_>, target: &mut Target<'_, '_>, is_full: bool) {
    let mut words = Words::new(source, [Component::Y, Component::Cb, Component::Cr]);
    let [luma, cb, cr] = words.accesses.map(|(_, access)| access.bits);
    let scales = [luma_scale(luma, is_full), chroma_scale(cb, is_full), chroma_scale(cr, is_full)];
    let down = source.0.layout.info.placement(Component::Cb).map_or(1, |place| place.subsampling.1);
    let mut lines = [[0; PIECE]; 3];
    for (rows, pixels) in bands(source.size(), down) {
        for y in rows {
            words.read(y, &pixels);
            for x in 0..pixels.len() {
                let samples = words.pixel(x).map(f32::from);
                let shares =
                    colors([0, 1, 2].map(|at| (samples[at] - scales[at].0) * scales[at].1 / 255.0));
                for (line, share) in lines.iter_mut().zip(shares) {
                    line[x] = (share * 255.0 + 0.5) as u8;
                }
            }
            target.write(y, &pixels, [&lines[0], &lines[1], &lines[2]]);
        }
    }
}

/// Red, green and blue from 0 to 1.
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
