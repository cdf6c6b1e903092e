//! From any image that has colours to rows of 8-bit RGB. Each kind of source has a file.

mod bayer;
mod constant_luminance;
mod hsv;
mod levels;
mod sink;
mod yuv;

use super::coding::{Coding, Model};
use crate::error::Result;
use crate::pixel::arch::generic::levels::limit_range;
use crate::pixel::arch::vectorize;
use crate::pixel::copy::copy_plane;
use crate::pixel::rows::shuffle::Shuffle;
use crate::pixel::{Image, ImageMut};
pub(super) use sink::{order_of, Sink};

/// `target` must be 8-bit RGB, and `is_full` is its range.
pub(super) fn convert(
    source: &Image<'_>,
    mut coding: Coding,
    target: &mut ImageMut<'_>,
    mut is_full: bool,
) -> Result<()> {
    // Expanding the range and limiting it again would only lose precision. But samples of fewer than 8
    // bits are scaled differently in the two ranges.
    let is_levels = !matches!(coding.model, Model::Yuv | Model::Hsv);
    if !coding.is_full && !is_full && is_levels && !source.0.layout.info.is_coarse() {
        (coding.is_full, is_full) = (true, true);
    }
    let (from, to) = (&source.0.layout.info.planes[0], &target.0.layout.info.planes[0]);
    let is_plain = coding.model == Model::Rgb && coding.is_full;
    if is_plain && to.bytes == 3 && from == to {
        copy_plane(source.plane_at(0), target.plane_at(0), 3);
    } else if let (true, Some(shuffle)) = (is_plain, Shuffle::of_colors(from, to)) {
        shuffle.plane(source.plane_at(0), target.plane_at(0));
    } else {
        fill(source, coding, target)?;
    }
    if !is_full {
        let order = target.order();
        for row in target.plane_at(0).rows_mut() {
            vectorize(
                #[inline(always)]
                || limit_range(row, order),
            );
        }
    }
    Ok(())
}

/// Hands the source to `sink` as full-range RGB.
pub(super) fn fill(source: &Image<'_>, coding: Coding, sink: &mut dyn Sink) -> Result<()> {
    match coding.model {
        _ if source.size().is_empty() => {}
        Model::Rgb => levels::rgb(source, coding.is_full, sink),
        Model::Grey => levels::grey(source, coding.is_full, sink),
        Model::Bayer => bayer::convert(source, coding.is_full, sink),
        Model::Hsv => hsv::convert(source, coding.encoding, sink),
        Model::Yuv if coding.is_constant_luminance() => {
            constant_luminance::convert(source, coding, sink)
        }
        Model::Yuv => yuv::convert(source, coding, coding.matrix()?, sink),
    }
    Ok(())
}
