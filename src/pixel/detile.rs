//! Converting tiled images to linear ones.

use super::arch::generic::packing::{self, unpack};
use super::arch::{prefetch, vectorize, Cache, CACHE_LINE};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Format, FourCc};
use crate::pixel::layout::tiling::{Coding, Order, TiledPlane, Tiling};
use crate::pixel::{ImageMut, Layout, PlaneMut};

const ACTION: Action = Action::new("de-tile the image");
/// The bytes of a row that are gathered before they are unpacked: whole tiles and whole groups.
const GATHERED: usize = 2560;

impl ImageMut<'_> {
    /// Fills this image from a tiled one, given as its format and a slice for each memory plane.
    /// It allocates nothing.
    ///
    /// This image must have the format that [`FourCc::linear_twin`] returns, in one memory plane or
    /// two. It may have P010 in place of NV15. If it is smaller than the source, it gets the top left
    /// part, which drops a decoder's padding.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] for another pixel format on either side, or a larger size.
    /// [`ErrorKind::BadLayout`] for too few planes, or a stride that is not whole tiles.
    /// [`ErrorKind::BufferTooSmall`] for a short slice. Nothing is then written.
    pub fn detile_from(&mut self, format: &Format, memory_planes: &[&[u8]]) -> Result<()> {
        let (tiling, planes) = check(format, memory_planes, &self.0.layout)?;
        let widens = tiling.twin == FourCc::NV15 && self.0.layout.fourcc() == FourCc::P010;
        for (color, (plane, mut target)) in planes.into_iter().zip(self.planes_mut()).enumerate() {
            target.layout.rows = target.layout.rows.min(plane.rows());
            let data = &memory_planes[plane.memory_plane][plane.offset as usize..]
                [..plane.length as usize];
            let source = Source { data, plane, order: tiling.order };
            match (tiling.coding, tiling.width) {
                _ if tiling.order == Order::Interleaved => source.deinterleave(color, target),
                (Coding::Partitioned { is_raster: true }, _) => source.partitions::<true>(target),
                (Coding::Partitioned { is_raster: false }, _) => source.partitions::<false>(target),
                (Coding::Big10, _) => source.widen::<8>(target, packing::spread_big_10),
                (Coding::Plain, _) if widens => {
                    source.widen::<5>(target, packing::spread_little_10)
                }
                (Coding::Plain, 4) => source.copy::<4>(target),
                (Coding::Plain, 5) => source.copy::<5>(target),
                (Coding::Plain, 8) => source.copy::<8>(target),
                (Coding::Plain, 16) => source.copy::<16>(target),
                (Coding::Plain, 32) => source.copy::<32>(target),
                (Coding::Plain, _) => source.copy::<64>(target),
            }
        }
        self.plane_at(1).repeat_last_row(planes[1].rows());
        Ok(())
    }
}

impl PlaneMut<'_> {
    /// Fills the rows after the first `count` with the last of those.
    fn repeat_last_row(&mut self, count: usize) {
        let mut rows = self.rows_mut().skip(count.saturating_sub(1));
        if let Some(last) = rows.next() {
            rows.for_each(|row| row.copy_from_slice(last));
        }
    }
}

fn check(
    format: &Format,
    memory_planes: &[&[u8]],
    target: &Layout,
) -> Result<(Tiling, [TiledPlane; 2])> {
    let (tiling, planes) = format.tiling(ACTION)?;
    let (fourcc, size) = (target.fourcc(), target.size);
    let suits = [Some(fourcc), fourcc.twin()].contains(&Some(tiling.twin))
        || (tiling.twin, fourcc) == (FourCc::NV15, FourCc::P010);
    if !suits || size.width > format.width() || size.height > format.height() {
        return Err(error!(
            ACTION,
            InvalidInput,
            "{} de-tiles to {} of up to {}, not to {} {size}",
            format.fourcc.for_message(),
            tiling.twin.for_message(),
            format.size,
            fourcc.for_message()
        ));
    }
    for TiledPlane { memory_plane, offset, length, .. } in planes {
        let needed = (offset + length) as usize;
        match memory_planes.get(memory_plane).map(|memory| memory.len()) {
            None => {
                return Err(error!(ACTION, BadLayout, "memory plane {memory_plane} is missing"))
            }
            Some(given) if given < needed => {
                return Err(error!(
                    ACTION,
                    BufferTooSmall,
                    "memory plane {memory_plane} needs {needed} bytes, and has {given}"
                ));
            }
            Some(_) => {}
        }
    }
    Ok((tiling, planes))
}

struct Source<'a> {
    data: &'a [u8],
    plane: TiledPlane,
    order: Order,
}

impl<'a> Source<'a> {
    /// The bytes from row `y` on in tile `x`, of tiles that are `WIDTH` bytes across.
    #[inline(always)]
    fn tile<const WIDTH: usize>(&self, y: usize) -> impl Fn(usize) -> &'a [u8] {
        let (data, TiledPlane { stride, tile_rows, bands, .. }) = (self.data, self.plane);
        let (band, across) = (y / tile_rows, stride as usize / WIDTH);
        // An odd last band has no partner to zigzag with.
        let zigzags = WIDTH == 64 && self.order == Order::Zigzag && band | 1 < bands;
        move |x| {
            let index = if zigzags {
                (band & !1) * across + x / 2 * 4 + (band ^ (x / 2)) % 2 * 2 + x % 2
            } else {
                band * across + x
            };
            &data[(index * tile_rows + y % tile_rows) * WIDTH..]
        }
    }

    /// Copies the bytes of row `y` from tile `first` on.
    #[inline(always)]
    fn gather<const WIDTH: usize>(&self, y: usize, first: usize, target: &mut [u8]) {
        let (tile, whole) = (self.tile::<WIDTH>(y), target.len() / WIDTH);
        let mut chunks = target.chunks_exact_mut(WIDTH);
        for (x, chunk) in chunks.by_ref().enumerate() {
            chunk.copy_from_slice(&tile(first + x)[..WIDTH]);
        }
        let rest = chunks.into_remainder();
        if !rest.is_empty() {
            rest.copy_from_slice(&tile(first + whole)[..rest.len()]);
        }
    }

    /// The hardware prefetcher does not predict the jumps between tiles or between rows. So for every
    /// four rows of a tile, this prefetches as many bytes in memory order. It does so in the source,
    /// two bands further on, and in the target's `next_rows`.
    #[inline(always)]
    fn read_ahead<const WIDTH: usize>(&self, x: usize, y: usize, next_rows: *const u8) {
        let later = (y + 2 * self.plane.tile_rows).wrapping_mul(self.plane.stride as usize);
        for line in 0..4 * WIDTH / CACHE_LINE {
            let at = x * 4 * WIDTH + line * CACHE_LINE;
            prefetch(self.data.as_ptr(), later.wrapping_add(at), Cache::Second);
            prefetch(next_rows, at, Cache::First);
        }
    }

    /// Four rows at a time, so that each cache line of the source is read once. The rows of every
    /// tile are a multiple of that.
    fn copy<const WIDTH: usize>(&self, mut target: PlaneMut<'_>) {
        // The last group of NV15 can reach beyond the tiles.
        let length = target.bytes_per_row().min(self.plane.stride as usize);
        let mut rows = target.rows_mut().map(|row| &mut row[..length]);
        vectorize(
            #[inline(always)]
            || {
                for y in (0..rows.len()).step_by(4) {
                    let (mut four, mut done) = ([(); 4].map(|()| rows.next()), 0);
                    if let [Some(a), Some(b), Some(c), Some(d)] = &mut four {
                        let (tile, next_rows) = (self.tile::<WIDTH>(y), d.as_ptr_range().end);
                        let [a, b, c, d] = [a, b, c, d].map(|row| row.chunks_exact_mut(WIDTH));
                        for (x, (((a, b), c), d)) in a.zip(b).zip(c).zip(d).enumerate() {
                            self.read_ahead::<WIDTH>(x, y, next_rows);
                            let block = tile(x)[..4 * WIDTH].chunks_exact(WIDTH);
                            for (chunk, bytes) in [a, b, c, d].into_iter().zip(block) {
                                chunk.copy_from_slice(bytes);
                            }
                        }
                        done = length / WIDTH;
                    }
                    for (y, row) in (y..).zip(four.into_iter().flatten()) {
                        self.gather::<WIDTH>(y, done, &mut row[done * WIDTH..]);
                    }
                }
            },
        );
    }

    /// Unpacks groups of four 10-bit samples to P010.
    fn widen<const WIDTH: usize>(&self, mut target: PlaneMut<'_>, spread: impl Fn(u64) -> u64) {
        let mut bytes = [0; GATHERED + 8];
        vectorize(
            #[inline(always)]
            || {
                for (y, row) in target.rows_mut().enumerate() {
                    for (index, words) in row.chunks_mut(GATHERED / 5 * 8).enumerate() {
                        let length = (words.len() / 2 * 5).div_ceil(4);
                        self.gather::<WIDTH>(y, index * GATHERED / WIDTH, &mut bytes[..length]);
                        let (whole, rest) = words.split_at_mut(words.len() / 8 * 8);
                        let mut last = [0; 8];
                        unpack::<5, 4, u8>(&bytes[whole.len() / 8 * 5..], &mut last, |word| {
                            spread(word) << 6
                        });
                        rest.copy_from_slice(&last[..rest.len()]);
                        unpack::<5, 4, _>(&bytes, whole, |word| spread(word) << 6);
                    }
                }
            },
        );
    }

    /// A partition of MT2110T or MT2110R is 16 bytes of low bits, and then 4 rows of 16 high bytes.
    /// Those five are gathered into lines, and the four rows are made of them.
    fn partitions<const IS_RASTER: bool>(&self, mut target: PlaneMut<'_>) {
        let TiledPlane { stride, tile_rows, .. } = self.plane;
        let (mut lines, mut spread) = ([[0; GATHERED]; 5], [0; GATHERED]);
        let length = target.bytes_per_row();
        vectorize(
            #[inline(always)]
            || {
                for top in (0..target.layout.rows).step_by(4) {
                    let band = &self.data[top / tile_rows * tile_rows * stride as usize..];
                    let mut tiles = band[top % tile_rows * 20..].chunks(20 * tile_rows);
                    for first in (0..length).step_by(2 * GATHERED) {
                        let bytes = first..length.min(first + 2 * GATHERED);
                        for (at, tile) in
                            (0..bytes.len().div_ceil(32).min(GATHERED / 16)).zip(&mut tiles)
                        {
                            for (line, part) in lines.iter_mut().zip(tile[..80].chunks_exact(16)) {
                                line[16 * at..][..16].copy_from_slice(part);
                            }
                        }
                        let [low, highs @ ..] = &lines;
                        for (y, high) in highs.iter().enumerate() {
                            let Some(row) = target.row_mut(top + y) else { break };
                            let words = &mut row[bytes.clone()];
                            if IS_RASTER {
                                packing::spread_low_bits(
                                    low,
                                    y,
                                    &mut spread[..words.len().div_ceil(32) * 16],
                                );
                                packing::join_low_bits(high, &spread, 0, words);
                            } else {
                                packing::join_low_bits(high, low, 6 - 2 * y, words);
                            }
                        }
                    }
                }
            },
        );
    }

    fn deinterleave(&self, color: usize, mut target: PlaneMut<'_>) {
        for (y, row) in target.rows_mut().enumerate() {
            let line = if color == 0 { y / 2 * 3 + y % 2 } else { y * 3 };
            row.copy_from_slice(&self.data[line * self.plane.stride as usize..][..row.len()]);
        }
    }
}
