//! From YUV or grey to YUV or GREY, without going through RGB.

use super::pairs::PairWriter;
use super::resample::{Buffers, Resampler};
use crate::format::FourCc;
use crate::pixel::arch::generic::chroma::packed_to_pairs;
use crate::pixel::arch::generic::interleave::every_second;
use crate::pixel::arch::generic::levels::Levels;
use crate::pixel::arch::generic::recolor::Mix;
use crate::pixel::arch::generic::PIECE;
use crate::pixel::arch::vectorize;
use crate::pixel::convert::coding::{Coding, Model};
use crate::pixel::copy::copy_plane;
use crate::pixel::repack::each_row;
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
    let bits = source.0.layout.yuv_depths();
    // The general route shifts samples to 8 bits. That gives the limited range exactly, but not the
    // full one.
    let is_unchanged =
        matrix.is_none() && from.is_full == to.is_full && (!to.is_full || bits == [8; 3]);
    if source.size().is_empty() || is_unchanged && shortcut(source, target) {
        return;
    }
    let (old, new) = (from.scales(bits).map(|scale| scale.shifted_to_bytes()), to.scales([8; 3]));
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
    match (from.model, source.0.layout.has_8_bit_samples() && source.0.layout.is_complete()) {
        (Model::Grey, true) => from_bytes(source, [Component::Y], resampler),
        (Model::Grey, false) => from_words(source, [Component::Y], resampler),
        (_, true) => from_bytes(source, YUV, resampler),
        (_, false) => from_words(source, YUV, resampler),
    }
}

/// Converts the common pairs that keep their matrix and range, and returns false for any other.
fn shortcut(source: &Image<'_>, target: &mut ImageMut<'_>) -> bool {
    let (from, to) = (source.0.layout, target.0.layout);
    if !from.is_complete() || !to.is_complete() {
        return false;
    }
    let (is_to_grey, packed) = (to.fourcc() == FourCc::GREY, from.info.planes[0].packed_422());
    if is_to_grey && from.info.planes[0] == to.info.planes[0] {
        copy_plane(source.plane_at(0), target.plane_at(0), 1);
    } else if let Some((luma, _)) = packed.filter(|_| is_to_grey) {
        take_bytes(source, target, 0, luma);
    } else if from.is_like_p010()
        && [FourCc::GREY, FourCc::NV12, FourCc::NV12M].contains(&to.fourcc())
    {
        (0..to.planes().len()).for_each(|plane| take_bytes(source, target, plane, 1));
    } else if let Some(((luma, is_cr_first), pairs)) = packed.zip(PairWriter::new(&to)) {
        if pairs.down != 2 || pairs.is_cr_first != is_cr_first {
            return false;
        }
        match luma {
            0 => packed_to_420::<0>(source, target, pairs),
            _ => packed_to_420::<1>(source, target, pairs),
        }
    } else {
        return false;
    }
    true
}

/// Fills a plane with the even bytes of the source's plane if `first` is 0, and otherwise the odd ones.
fn take_bytes(source: &Image<'_>, target: &mut ImageMut<'_>, plane: usize, first: usize) {
    each_row(
        source.plane_at(plane),
        target.plane_at(plane),
        #[inline(always)]
        |row, line| {
            if first == 0 {
                every_second::<0>(row, line)
            } else {
                every_second::<1>(row, line)
            }
        },
    );
}

#[inline(never)]
fn packed_to_420<const LUMA: usize>(
    source: &Image<'_>,
    target: &mut ImageMut<'_>,
    pairs: PairWriter,
) {
    let (mut buffers, mut spare) = ([[0; PIECE]; 2], [0; PIECE]);
    for (y, pixels) in row_pieces(source.size()).filter(|(y, _)| y % 2 == 0) {
        // Below the last row, this gives the last row again.
        let (top, bottom) = (source.piece(0, y, &pixels), source.piece(0, y + 1, &pixels));
        let kernel = |upper: &mut [u8], lower: &mut [u8], line: &mut [u8]| {
            vectorize(
                #[inline(always)]
                || packed_to_pairs::<LUMA>(top, bottom, upper, lower, line),
            );
        };
        if y + 1 < source.size().height as usize {
            pairs.write(target, (y, &pixels), &mut buffers, |[upper, lower], line| {
                kernel(upper, lower, line)
            });
        } else {
            pairs.write(target, (y, &pixels), &mut buffers, |[upper], line| {
                kernel(upper, &mut spare, line)
            });
        }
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
    let readers = buffers.each_mut().map(|buffers| ByteReader::new(source, components, buffers));
    let [Some(mut upper), Some(mut lower)] = readers else { return };
    for (y, pixels) in row_pieces(source.size()).filter(|(y, _)| y % 2 == 0) {
        upper.read(y, &pixels);
        lower.read(y + 1, &pixels);
        let rows = complete([upper.lines(y, &pixels), lower.lines(y + 1, &pixels)], shares_chroma);
        resampler.write(y, &pixels, &rows[..2.min(height - y)]);
    }
}

/// For any other depth or packing. The samples are first shifted to 8 bits, with rounding.
#[inline(never)]
fn from_words<const N: usize>(
    source: &Image<'_>,
    components: [Component; N],
    resampler: &mut Resampler<'_, '_>,
) {
    let (height, shares_chroma) =
        (source.size().height as usize, source.0.layout.chroma_subsampling().1 > 1);
    let (mut buffers, mut lines) = (WordBuffers::EMPTY, [[[0; PIECE]; N]; 2]);
    let mut reader = WordReader::new(source, components, &mut buffers);
    let shifts = reader.accesses.map(|(_, access)| {
        (
            Levels::new(access.bits, 256.0 / (1u32 << access.bits) as f32, 0.0),
            access.pixels_each() as usize,
        )
    });
    for (y, pixels) in row_pieces(source.size()) {
        for ((samples, line), (levels, each)) in
            reader.read(y, &pixels).iter().zip(&mut lines[y % 2]).zip(shifts)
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
