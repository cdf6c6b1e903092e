//! From any image that has colours to 8-bit YUV or GREY.

mod from_rgb;
mod from_yuv;
mod pairs;
mod resample;
mod shortcuts;

use super::coding::{Coding, Model};
use crate::error::Result;
use crate::pixel::{Image, ImageMut};

/// `target` must be 8-bit YUV or GREY.
pub(super) fn convert(
    source: &Image<'_>,
    from: Coding,
    target: &mut ImageMut<'_>,
    to: Coding,
) -> Result<()> {
    if matches!(from.model, Model::Yuv | Model::Grey) && from.has_encoding_of(to) {
        from_yuv::convert(source, from, target, to, None);
    } else if from.model == Model::Yuv && !from.is_constant_luminance() {
        let matrix = from.matrix()?.to(to.matrix()?);
        from_yuv::convert(source, from, target, to, Some(matrix));
    } else {
        from_rgb::convert(source, from, target, to)?;
    }
    Ok(())
}
