//! Moving samples between formats that pack them differently.

use super::access::CHUNK;
use super::copy::copy_plane;
use super::kernels::{self, unpack};
use super::vector::widest;
use crate::error::{Action, ErrorKind, Result};
use crate::format::FourCc;
use crate::pixel::{Component, Image, ImageMut, Layout, Placement, Plane, PlaneMut};

impl ImageMut<'_> {
    /// Fills this image from one of the same size that holds the same samples in another packing:
    /// NV12 and YUV420, YUYV and YUV422P, NV24 and YUV444M, NV15 and P010, SRGGB10P and SRGGB10.
    /// It converts no colours, resamples nothing and allocates nothing.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the sizes differ, or the components, their depth or their
    /// subsampling. Nothing is then written.
    pub fn repack_from(&mut self, source: &Image<'_>) -> Result<()> {
        let (from, to) = (source.0.layout, self.0.layout);
        check_alike(&from, &to)?;
        if from.is_complete() && to.is_complete() && self.repack_directly(source) {
            return Ok(());
        }
        for (index, spec) in to.info.planes.iter().enumerate() {
            if let Some(same) = from.info.planes.iter().position(|other| other == spec) {
                copy_plane(source.plane_at(same), self.plane_at(index), spec.bytes.into());
                continue;
            }
            for component in to.info.components().filter(|&component| spec.count(component) != 0) {
                self.repack_component(source, component);
            }
        }
        Ok(())
    }

    /// The way for any two packings: through a few samples on the stack.
    fn repack_component(&mut self, source: &Image<'_>, component: Component) {
        let both = source.0.layout.access(component).zip(self.0.layout.access(component));
        let Some(((from, reader, size), (to, writer, _))) = both else { return };
        let (plane, width) = (source.plane_at(from), size.width as usize);
        let mut values = [0; CHUNK];
        for (y, row) in self.plane_at(to).rows_mut().enumerate() {
            for first in (0..width).step_by(CHUNK) {
                let before = if first == 0 { 0 } else { values[CHUNK - 1] };
                let values = &mut values[..CHUNK.min(width - first)];
                reader.read(
                    plane.nearest_row(y).get(reader.offset_of(first)..).unwrap_or_default(),
                    values,
                    before,
                );
                writer.write(row.get_mut(writer.offset_of(first)..).unwrap_or_default(), values);
            }
        }
    }

    /// Says whether the two formats are one of the common pairs that have a loop of their own.
    fn repack_directly(&mut self, source: &Image<'_>) -> bool {
        let (from, to) = (source.0.layout, self.0.layout);
        let [from_cb, from_cr, to_cb, to_cr] = [
            (from, Component::Cb),
            (from, Component::Cr),
            (to, Component::Cb),
            (to, Component::Cr),
        ]
        .map(|(layout, component)| layout.info.placement(component));
        let (Some(from_cb), Some(from_cr), Some(to_cb), Some(to_cr)) =
            (from_cb, from_cr, to_cb, to_cr)
        else {
            return false;
        };
        let order = |place: Placement| (place.color_plane, place.bit_offset);
        let swaps = (order(from_cb) < order(from_cr)) != (order(to_cb) < order(to_cr));
        let is_422 = from.info.planes[0].bytes == 4 && from_cb.subsampling == (2, 1);

        let mut planes = self.planes_mut();
        match (from.info.planes.len(), planes.next(), planes.next(), planes.next()) {
            (2, Some(luma), Some(chroma), None)
                if (from.fourcc(), to.fourcc()) == (FourCc::NV15, FourCc::P010)
                    && from.size.width % 4 == 0 =>
            {
                widen_10(source.plane_at(0), luma);
                widen_10(source.plane_at(1), chroma);
            }
            _ if from_cb.bit_depth != 8 => return false,
            (2, Some(luma), Some(first), Some(second)) => {
                copy_plane(source.plane_at(0), luma, 1);
                let (mut first, mut second) = ordered(swaps, first, second);
                let rows = source.plane_at(1).rows().zip(first.rows_mut().zip(second.rows_mut()));
                widest(
                    #[inline(always)]
                    || {
                        for (row, (first, second)) in rows {
                            kernels::split_pairs(row, first, second);
                        }
                    },
                );
            }
            (3, Some(luma), Some(mut chroma), None) => {
                copy_plane(source.plane_at(0), luma, 1);
                let (first, second) = ordered(swaps, source.plane_at(1), source.plane_at(2));
                let rows = chroma.rows_mut().zip(first.rows().zip(second.rows()));
                widest(
                    #[inline(always)]
                    || {
                        for (row, (first, second)) in rows {
                            kernels::merge_pairs(first, second, row);
                        }
                    },
                );
            }
            (1, Some(luma), Some(first), Some(second)) if is_422 => {
                let luma_is_first = from_cb.bit_offset % 16 != 0;
                split_422(source.plane_at(0), luma_is_first, luma, ordered(swaps, first, second));
            }
            _ => return false,
        }
        true
    }
}

fn ordered<T>(swaps: bool, first: T, second: T) -> (T, T) {
    if swaps {
        (second, first)
    } else {
        (first, second)
    }
}

fn widen_10(from: Plane<'_>, mut to: PlaneMut<'_>) {
    widest(
        #[inline(always)]
        || {
            for (row, target) in from.rows().zip(to.rows_mut()) {
                unpack::<5, 4, _>(row, target, |word| kernels::spread_little_10(word) << 6);
            }
        },
    );
}

fn split_422(
    packed: Plane<'_>,
    luma_is_first: bool,
    mut luma: PlaneMut<'_>,
    (mut first, mut second): (PlaneMut<'_>, PlaneMut<'_>),
) {
    let rows = packed.rows().zip(luma.rows_mut()).zip(first.rows_mut().zip(second.rows_mut()));
    widest(
        #[inline(always)]
        || {
            for ((row, luma), (first, second)) in rows {
                if luma_is_first {
                    kernels::split_422::<0>(row, luma, first, second);
                } else {
                    kernels::split_422::<1>(row, luma, first, second);
                }
            }
        },
    );
}

fn check_alike(from: &Layout, to: &Layout) -> Result<()> {
    // A-law and DPCM codes lie in memory as plain 8-bit samples do, and mean something else.
    let coding = |layout: &Layout| {
        ["ALAW", "DPCM"].map(|law| layout.fourcc().name().is_some_and(|name| name.contains(law)))
    };
    let differ = if from.size != to.size {
        "size"
    } else if !from.info.has_samples_of(to.info) || coding(from) != coding(to) {
        "their components, depth or subsampling"
    } else {
        return Ok(());
    };
    Err(Action::new("repack the image").error(
        ErrorKind::InvalidInput,
        format_args!(
            "{} {} and {} {} differ in {differ}",
            from.fourcc().spoken(),
            from.size,
            to.fourcc().spoken(),
            to.size
        ),
    ))
}

impl Layout {
    /// Whether it holds every group and row, with none rounded away.
    fn is_complete(&self) -> bool {
        self.planes().iter().zip(self.info.planes).all(|(plane, spec)| {
            plane.bytes_per_row as u64 == spec.row_bytes(self.size.width)
                && plane.rows as u32 == self.size.height.div_ceil(spec.rows.into())
        })
    }
}
