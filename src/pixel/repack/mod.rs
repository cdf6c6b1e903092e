//! Moving samples between formats that pack them differently.

mod regroup;

use super::arch::generic::packing::{self, unpack};
use super::arch::generic::PIECE;
use super::arch::vectorize;
use super::copy::copy_plane;
use super::rows::access::read_once;
use super::rows::pieces::{pieces, PIECE_BYTES};
use super::rows::shuffle::Shuffle;
use crate::error::{Action, ErrorKind, Result};
use crate::format::{FourCc, Rect, Size};
use crate::pixel::{Image, ImageMut, Layout, Plane, PlaneMut, MAX_COLOR_PLANES};
use regroup::Regroup;

/// Whether each colour plane belongs to the set.
type PlaneSet = [bool; MAX_COLOR_PLANES];

/// The colour planes of each side that have no counterpart on the other side.
#[derive(Clone, Copy)]
struct Remaining {
    source: PlaneSet,
    target: PlaneSet,
}

impl ImageMut<'_> {
    /// Fills this image from one that has the same size and the same samples in another packing.
    ///
    /// Examples are NV12 and YUV420, YUYV and YUV422P, NV24 and YUV444M, NV15 and P010, and SRGGB10P
    /// and SRGGB10. This is lossless and allocates nothing. A byte of padding within a pixel may
    /// become 255. To change the subsampling or the colours as well, use [`convert`](Self::convert).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the images differ in their size, components, depth or
    /// subsampling. Nothing is then written.
    pub fn repack_from(&mut self, source: &Image<'_>) -> Result<()> {
        let (from, to) = (source.0.layout, self.0.layout);
        check_alike(&from, &to)?;
        if from.size.is_empty() {
            return Ok(());
        }
        let is_complete = from.is_complete() && to.is_complete();
        let all = |layout: &Layout| std::array::from_fn(|index| index < layout.planes().len());
        let mut remaining = Remaining { source: all(&from), target: all(&to) };
        for (index, spec) in to.info.planes.iter().enumerate() {
            for (own, other) in from.info.planes.iter().enumerate() {
                let (plane, target) = (source.plane_at(own), self.plane_at(index));
                let shuffle = || if is_complete { Shuffle::between(other, spec) } else { None };
                if other == spec {
                    copy_plane(plane, target, spec.bytes.into());
                } else if let Some(shuffle) = shuffle() {
                    shuffle.plane(plane, target);
                } else if own == index && is_complete && widens(&from, &to) {
                    each_row(
                        plane,
                        target,
                        #[inline(always)]
                        |row, target| {
                            unpack::<5, 4, _>(row, target, |word| {
                                packing::spread_little_10(word) << 6
                            });
                        },
                    );
                } else if let Some(is_up) = realigns(&from, &to) {
                    each_row(
                        plane,
                        target,
                        #[inline(always)]
                        |row, target| packing::realign(row, target, 4, is_up),
                    );
                } else {
                    continue;
                }
                remaining.source[own] = false;
                remaining.target[index] = false;
            }
        }
        if !remaining.source.contains(&true) {
            return Ok(());
        }
        match Regroup::new(&from, &to, remaining) {
            Some(regroup) if is_complete => {
                let Size { width, height } = from.size;
                let done = regroup.run(source, self);
                if done != width {
                    let rest = Rect::new(done as i32, 0, width - done, height);
                    self.crop(rest)?.repack_samples(&source.crop(rest)?, remaining.source);
                }
            }
            _ => self.repack_samples(source, remaining.source),
        }
        Ok(())
    }

    /// Repacks any two packings, by unpacking each piece to the stack.
    #[inline(never)]
    fn repack_samples(&mut self, source: &Image<'_>, planes: PlaneSet) {
        let (from, to) = (source.0.layout, self.0.layout);
        let (mut copy, mut values) = ([0; PIECE_BYTES], [0; PIECE]);
        for (index, spec) in from.info.planes.iter().enumerate().filter(|(index, _)| planes[*index])
        {
            let mut own = from.info.components().filter(|&component| spec.count(component) != 0);
            let moves: [_; 4] = std::array::from_fn(|_| {
                own.next().and_then(|own| from.access(own).zip(to.access(own)))
            });
            for y in 0..from.size.height.div_ceil(spec.rows.into()) as usize {
                let mut before = [0; 4];
                for pixels in pieces(from.size.width) {
                    let bytes = source.piece(index, y, &pixels);
                    let bytes =
                        if moves[1].is_some() { read_once(bytes, &mut copy) } else { bytes };
                    for (((_, reader, _), (plane, writer, _)), before) in
                        moves.iter().flatten().zip(&mut before)
                    {
                        let values =
                            &mut values[..pixels.len().div_ceil(reader.pixels_each() as usize)];
                        reader.read(bytes, values, *before);
                        *before = values[values.len() - 1];
                        let offset = to.info.planes[*plane].row_bytes(pixels.start as u32) as usize;
                        let mut target = self.plane_at(*plane);
                        writer.write(
                            target
                                .row_mut(y)
                                .and_then(|row| row.get_mut(offset..))
                                .unwrap_or_default(),
                            values,
                        );
                    }
                }
            }
        }
    }
}

fn widens(from: &Layout, to: &Layout) -> bool {
    (from.fourcc(), to.fourcc()) == (FourCc::NV15, FourCc::P010) && from.size.width % 4 == 0
}

/// If the samples only move within their words, returns whether they move up.
fn realigns(from: &Layout, to: &Layout) -> Option<bool> {
    match (from.fourcc(), to.fourcc()) {
        (FourCc::Y12, FourCc::Y012) => Some(true),
        (FourCc::Y012, FourCc::Y12) => Some(false),
        _ => None,
    }
}

pub(super) fn each_row(from: Plane<'_>, mut to: PlaneMut<'_>, kernel: impl Fn(&[u8], &mut [u8])) {
    vectorize(
        #[inline(always)]
        || {
            for (row, target) in from.rows().zip(to.rows_mut()) {
                kernel(row, target);
            }
        },
    );
}

fn check_alike(from: &Layout, to: &Layout) -> Result<()> {
    let differ = if from.size != to.size {
        "size"
    } else if !from.info.has_samples_of(to.info) || from.info.companding() != to.info.companding() {
        "their components, depth or subsampling"
    } else {
        return Ok(());
    };
    Err(error!(
        Action::new("repack the image"),
        InvalidInput,
        "{} {} and {} {} differ in {differ}",
        from.fourcc().for_message(),
        from.size,
        to.fourcc().for_message(),
        to.size
    ))
}

impl Layout {
    /// Whether the layout has every group and row, so that the driver has rounded none away.
    pub(in crate::pixel) fn is_complete(&self) -> bool {
        self.planes().iter().zip(self.info.planes).all(|(plane, spec)| {
            plane.bytes_per_row as u64 == spec.row_bytes(self.size.width)
                && plane.rows as u32 == self.size.height.div_ceil(spec.rows.into())
        })
    }
}
