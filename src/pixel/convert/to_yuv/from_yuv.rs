//! From YUV or grey to YUV or GREY, without going through RGB.

use super::resample::{Buffers, Resampler};
use super::shortcuts;
use crate::pixel::arch::generic::levels::Levels;
use crate::pixel::arch::generic::recolor::Mix;
use crate::pixel::arch::generic::PIECE;
use crate::pixel::arch::vectorize;
use crate::pixel::convert::coding::{Coding, Model};
use crate::pixel::rows::lines::{ByteReader, WordBuffers, WordReader};
use crate::pixel::rows::pieces::row_pieces;
use crate::pixel::rows::writer::{ByteWriter, YUV};
use crate::pixel::{Component, Image, ImageMut};

/// The chroma of a grey source.
const NEUTRAL: &[u8] = &[128; PIECE];
const IDENTITY: [[f32; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// `matrix` leads from the source's kind of YUV to the target's, if they differ.
pub(super) fn convert(
    source: &Image<'_>,
    from: Coding,
    target: &mut ImageMut<'_>,
    to: Coding,
    matrix: Option<[[f32; 3]; 3]>,
) {
    // Full-range samples of fewer than 8 bits are only shifted at first, so they need mixing too.
    let is_coarse = from.is_full && source.0.layout.info.is_coarse();
    let is_unchanged = matrix.is_none() && from.is_full == to.is_full && !is_coarse;
    if source.size().is_empty() || is_unchanged && shortcuts::convert(source, target) {
        return;
    }
    let (own, bytes, new) =
        (from.scales(source.0.layout.yuv_depths()), from.scales([8; 3]), to.scales([8; 3]));
    let old = [0, 1, 2].map(|at| own[at].in_bytes(bytes[at]));
    let levels = [0, 1, 2].map(|at| own[at].levels_in(old[at]));
    let mix = |line: usize| {
        let gains = [0, 1, 2]
            .map(|at| matrix.unwrap_or(IDENTITY)[line][at] * old[at].step / new[line].step);
        Mix::new(gains, new[line].zero - (0..3).map(|at| gains[at] * old[at].zero).sum::<f32>())
    };
    let (mut lines, mut buffers) = ([[0; PIECE]; 3], Buffers::EMPTY);
    let writer = ByteWriter::new(target, &mut lines);
    let each = if from.model == Model::Grey {
        writer.each
    } else {
        source.0.layout.chroma_subsampling().0
    };
    let mixes = (!is_unchanged).then(|| [0, 1, 2].map(mix));
    let resampler = &mut Resampler { writer, each, mixes, buffers: &mut buffers };
    match (from.model, source.0.layout.info.has_8_bit_samples() && source.0.layout.is_complete()) {
        (Model::Grey, true) => from_bytes(source, [Component::Y], resampler),
        (Model::Grey, false) => from_words(source, [Component::Y], levels, resampler),
        (_, true) => from_bytes(source, YUV, resampler),
        (_, false) => from_words(source, YUV, levels, resampler),
    }
}

/// Makes two rows of three lines each. Grey gets neutral chroma, and if the source has one row of
/// chroma for both, the lower row borrows that of the upper.
fn complete<const N: usize>(
    [upper, lower]: [[&[u8]; N]; 2],
    shares_chroma: bool,
) -> [[&[u8]; 3]; 2] {
    let chroma = if shares_chroma { upper } else { lower };
    if N == 1 {
        [[upper[0], NEUTRAL, NEUTRAL], [lower[0], NEUTRAL, NEUTRAL]]
    } else {
        [[upper[0], upper[1], upper[2]], [lower[0], chroma[1], chroma[2]]]
    }
}

#[inline(never)]
fn from_bytes<const N: usize>(
    source: &Image<'_>,
    components: [Component; N],
    resampler: &mut Resampler<'_, '_>,
) {
    let (height, shares_chroma) =
        (source.size().height as usize, source.0.layout.chroma_subsampling().1 > 1);
    let mut buffers = [[[0; PIECE]; 4]; 2];
    let [mut upper, mut lower] =
        buffers.each_mut().map(|buffers| ByteReader::new(source, components, buffers));
    for (y, pixels) in row_pieces(source.size()).filter(|(y, _)| y % 2 == 0) {
        upper.read(y, &pixels);
        lower.read(y + 1, &pixels);
        let rows = complete([upper.lines(y, &pixels), lower.lines(y + 1, &pixels)], shares_chroma);
        resampler.write(y, &pixels, &rows[..2.min(height - y)]);
    }
}

/// For any other depth or packing. `levels` first bring each component to 8 bits.
#[inline(never)]
fn from_words<const N: usize>(
    source: &Image<'_>,
    components: [Component; N],
    levels: [Levels; 3],
    resampler: &mut Resampler<'_, '_>,
) {
    let (height, shares_chroma) =
        (source.size().height as usize, source.0.layout.chroma_subsampling().1 > 1);
    let (mut buffers, mut lines) = (WordBuffers::EMPTY, [[[0; PIECE]; N]; 2]);
    let mut reader = WordReader::new(source, components, &mut buffers);
    let each = reader.accesses.map(|(_, access)| access.pixels_each() as usize);
    for (y, pixels) in row_pieces(source.size()) {
        for ((samples, line), (levels, each)) in
            reader.read(y, &pixels).iter().zip(&mut lines[y % 2]).zip(levels.into_iter().zip(each))
        {
            vectorize(
                #[inline(always)]
                || levels.apply(&samples[..pixels.len().div_ceil(each)], line),
            );
        }
        if y % 2 == 1 || y + 1 == height {
            let rows = lines.each_ref().map(|lines| lines.each_ref().map(|line| &line[..]));
            resampler.write(y - y % 2, &pixels, &complete(rows, shares_chroma)[..=y % 2]);
        }
    }
}
