//! Faster routes between common YUV formats, for images that keep their matrix and range.

use super::pairs::PairWriter;
use crate::format::FourCc;
use crate::pixel::arch::generic::chroma::{average_rows, repeat_pairs};
use crate::pixel::arch::generic::PIECE;
use crate::pixel::arch::{
    average_blocks, copy_row, every_second, packed_to_pairs, quads_to_pairs, vectorize,
    vectorize_into,
};
use crate::pixel::copy::copy_plane;
use crate::pixel::repack::each_row;
use crate::pixel::rows::interleaving::{merge, Interleaving};
use crate::pixel::rows::pieces::row_pieces;
use crate::pixel::{Component, Image, ImageMut, Layout};

/// Returns false, and writes nothing, if there is no shortcut for the pair of formats.
pub(super) fn convert(source: &Image<'_>, target: &mut ImageMut<'_>) -> bool {
    let (from, to) = (source.0.layout, target.0.layout);
    if !from.is_complete() || !to.is_complete() {
        return false;
    }
    let is_to_grey = to.fourcc() == FourCc::GREY;
    let has_same_luma_plane =
        from.info.planes[0] == to.info.planes[0] && to.info.planes[0].bytes == 1;
    // This is the subsampling of a planar source.
    let planar = (from.planes().len() == 3).then(|| from.chroma_subsampling());
    let to_420 = PairWriter::new(&to).filter(|pairs| pairs.down == 2);

    if has_same_luma_plane && (is_to_grey || from.fourcc() == FourCc::GREY) {
        copy_plane(source.plane_at(0), target.plane_at(0), 1);
        for mut plane in target.planes_mut().skip(1) {
            plane.rows_mut().for_each(|row| row.fill(128));
        }
    } else if from.is_like_p010()
        && [FourCc::GREY, FourCc::NV12, FourCc::NV12M].contains(&to.fourcc())
    {
        (0..to.planes().len()).for_each(|plane| take_bytes::<1>(source, target, plane));
    } else if let Some((luma, is_cr_first)) = from.info.planes[0].packed_422() {
        match (to_420.filter(|pairs| pairs.is_cr_first == is_cr_first), luma) {
            (Some(pairs), 0) => by_row_pairs(source, target, pairs, packed_to_pairs::<0>),
            (Some(pairs), _) => by_row_pairs(source, target, pairs, packed_to_pairs::<1>),
            (None, 0) if is_to_grey => take_bytes::<0>(source, target, 0),
            (None, _) if is_to_grey => take_bytes::<1>(source, target, 0),
            (None, _) => return false,
        }
    } else if let (Some(pairs), FourCc::VUYA32 | FourCc::VUYX32) = (to_420, from.fourcc()) {
        let kernel =
            if pairs.is_cr_first { quads_to_pairs::<0x201> } else { quads_to_pairs::<0x210> };
        by_row_pairs(source, target, pairs, kernel);
    } else if let (Some(pairs), Some((1 | 2, 1))) = (to_420, planar) {
        copy_plane(source.plane_at(0), target.plane_at(0), 1);
        reduce_planes(source, target, pairs.is_cr_first);
    } else if planar == Some((2, 2)) && to.planes().len() == 1 && PairWriter::new(&to).is_some() {
        pack_420(source, target);
    } else if has_same_luma_plane && enlarges_planes(&from, &to) {
        copy_plane(source.plane_at(0), target.plane_at(0), 1);
        enlarge_planes(source, target);
    } else {
        return false;
    }
    true
}

/// Fills a plane with the even bytes of the source's plane if `AT` is 0, and otherwise the odd ones.
fn take_bytes<const AT: usize>(source: &Image<'_>, target: &mut ImageMut<'_>, plane: usize) {
    each_row(source.plane_at(plane), target.plane_at(plane), every_second::<AT>);
}

/// Turns two packed rows into two lines of luma and a line of chroma pairs.
type PairKernel = fn([&[u8]; 2], [&mut [u8]; 2], &mut [u8]);

#[inline(never)]
fn by_row_pairs(
    source: &Image<'_>,
    target: &mut ImageMut<'_>,
    pairs: PairWriter,
    kernel: PairKernel,
) {
    let (mut buffers, mut spare) = ([[0; PIECE]; 2], [0; PIECE]);
    for (y, pixels) in row_pieces(source.size()).filter(|(y, _)| y % 2 == 0) {
        // Below the last row, this gives the last row again.
        let rows = [source.piece(0, y, &pixels), source.piece(0, y + 1, &pixels)];
        if y + 1 < source.size().height as usize {
            pairs.write(target, (y, &pixels), &mut buffers, |luma, line| kernel(rows, luma, line));
        } else {
            pairs.write(target, (y, &pixels), &mut buffers, |[upper], line| {
                kernel(rows, [upper, &mut spare], line)
            });
        }
    }
}

/// Reduces the chroma planes of 4:4:4 or 4:2:2 to planar or semi-planar 4:2:0.
#[inline(never)]
fn reduce_planes(source: &Image<'_>, target: &mut ImageMut<'_>, is_cr_first: bool) {
    let layout = &source.0.layout;
    let planes = if (layout.info.plane_of(Component::Cr) == Some(1)) == is_cr_first {
        [1, 2]
    } else {
        [2, 1]
    };
    let (is_444, is_to_planar) =
        (layout.chroma_subsampling().0 == 1, target.0.layout.planes().len() == 3);
    let [mut first, mut second] = [[0; PIECE / 2]; 2];
    for (y, pixels) in row_pieces(source.size()).filter(|(y, _)| y % 2 == 0) {
        let reduce = |plane: usize, line: &mut [u8]| {
            let (top, bottom) =
                (source.piece(plane, y, &pixels), source.piece(plane, y + 1, &pixels));
            vectorize(
                #[inline(always)]
                || {
                    if is_444 {
                        average_blocks(top, bottom, line)
                    } else {
                        average_rows(top, bottom, line)
                    }
                },
            );
        };
        if is_to_planar {
            reduce(planes[0], target.piece_mut(1, y / 2, &pixels));
            reduce(planes[1], target.piece_mut(2, y / 2, &pixels));
        } else {
            reduce(planes[0], &mut first);
            reduce(planes[1], &mut second);
            merge::<2>([&first, &second, &[], &[]], target.piece_mut(1, y / 2, &pixels));
        }
    }
}

/// Interleaves planar 4:2:0 as packed 4:2:2. This reads each row of chroma twice.
fn pack_420(source: &Image<'_>, target: &mut ImageMut<'_>) {
    let Some(packing) = Interleaving::of(&target.0.layout.info.planes[0]) else { return };
    let [luma, first, second] = [0, 1, 2].map(|line| {
        source.plane_at(
            packing.lines[line].and_then(|own| source.0.layout.info.plane_of(own)).unwrap_or(0),
        )
    });
    for (y, (luma, row)) in luma.rows().zip(target.plane_at(0).rows_mut()).enumerate() {
        (packing.merge)([luma, first.nearest_row(y / 2), second.nearest_row(y / 2), &[]], row);
    }
}

/// Whether both have the same chroma planes, which are 4:2:0 or 4:2:2 in `from` and no smaller in `to`.
fn enlarges_planes(from: &Layout, to: &Layout) -> bool {
    let ((each, down), (new_each, new_down)) = (from.chroma_subsampling(), to.chroma_subsampling());
    let [old, new] =
        [from, to].map(|layout| layout.info.planes.iter().map(|spec| spec.byte_order()));
    each == 2 && new_each <= 2 && new_down <= down && old.eq(new)
}

/// Repeats the samples of the chroma planes. This may read each of their rows twice.
fn enlarge_planes(source: &Image<'_>, target: &mut ImageMut<'_>) {
    let (from, to) = (source.0.layout, target.0.layout);
    let shift = (from.chroma_subsampling().1 / to.chroma_subsampling().1).ilog2();
    let (widens, has_pairs) = (to.chroma_subsampling().0 == 1, to.planes().len() == 2);
    for (plane, mut target) in source.planes().zip(target.planes_mut()).skip(1) {
        for (y, line) in target.rows_mut().enumerate() {
            let row = plane.nearest_row(y >> shift);
            if widens && !has_pairs {
                merge::<2>([row, row, &[], &[]], line);
                // At an odd width, the last sample covers only one pixel.
                line[line.len() - 1] = row[row.len() - 1];
            } else {
                vectorize_into(
                    line,
                    #[inline(always)]
                    |line| if widens { repeat_pairs(row, line) } else { copy_row(line, row) },
                );
            }
        }
    }
}
