//! The two encodings that no matrix undoes. Hardly a device has them, so they go pixel by pixel.

use super::lines::Words;
use super::matrix::{chroma_scale, luma_scale};
use super::Target;
use crate::format::{Encoding, HsvEncoding};
use crate::pixel::bulk::access::{pieces, PIECE};
use crate::pixel::{Component, Image};

/// `color` gives red, green and blue from 0 to 1.
fn each_pixel(
    mut words: Words<'_, 3>,
    target: &mut Target<'_, '_>,
    color: impl Fn([f32; 3]) -> [f32; 3],
) {
    let (size, mut lines) = (target.image.size(), [[0; PIECE]; 3]);
    for pixels in pieces(size.width) {
        for y in 0..size.height as usize {
            words.read(y, &pixels);
            for x in 0..pixels.len() {
                for (line, share) in lines.iter_mut().zip(color(words.pixel(x).map(f32::from))) {
                    line[x] = (share * 255.0 + 0.5) as u8;
                }
            }
            target.write(y, pixels.start, lines.each_ref().map(|line| &line[..pixels.len()]));
        }
    }
}

pub(super) fn hsv(source: &Image<'_>, target: &mut Target<'_, '_>, encoding: Encoding) {
    let turn = if encoding == HsvEncoding::HUE_256.into() { 256.0 } else { 180.0 };
    each_pixel(
        Words::new(source, [Component::H, Component::S, Component::V]),
        target,
        |[hue, saturation, value]| {
            // Each colour's place on a wheel of six.
            [5.0, 3.0, 1.0].map(|start: f32| {
                let place = (start + hue * 6.0 / turn) % 6.0;
                value / 255.0 * (1.0 - saturation / 255.0 * place.min(4.0 - place).clamp(0.0, 1.0))
            })
        },
    );
}

/// In BT.2020's constant luminance, luma is made of linear light, so green must be found there.
pub(super) fn constant_luminance(source: &Image<'_>, target: &mut Target<'_, '_>, is_full: bool) {
    let words = Words::new(source, [Component::Y, Component::Cb, Component::Cr]);
    let [luma, cb, cr] = words.accesses.map(|(_, access)| access.bits);
    let scales = [luma_scale(luma, is_full), chroma_scale(cb, is_full), chroma_scale(cr, is_full)];
    let linear = |level: f32| {
        if level < 0.081 {
            level / 4.5
        } else {
            ((level + 0.099) / 1.099).powf(1.0 / 0.45)
        }
    };
    each_pixel(words, target, |samples| {
        let [luma, cb, cr] =
            [0, 1, 2].map(|at| (samples[at] - scales[at].0) * scales[at].1 / 255.0);
        let blue = luma + cb * if cb > 0.0 { 1.5816 } else { 1.9404 };
        let red = luma + cr * if cr > 0.0 { 0.9936 } else { 1.7184 };
        let green = (linear(luma) - 0.2627 * linear(red) - 0.0593 * linear(blue)) / 0.678;
        [red, if green < 0.018 { green * 4.5 } else { 1.099 * green.powf(0.45) - 0.099 }, blue]
    });
}
