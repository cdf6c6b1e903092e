//! Writing a piece of a row of 8-bit YUV or grey from one line for each component.

use super::interleaving::Interleaving;
use crate::pixel::arch::generic::order::Colors;
use crate::pixel::arch::generic::PIECE;
use crate::pixel::arch::{copy_row, vectorize};
use crate::pixel::{Component, ImageMut, Layout, MAX_COLOR_PLANES};
use std::ops::Range;

/// The order of the lines.
pub(in crate::pixel) const YUV: [Component; 3] = [Component::Y, Component::Cb, Component::Cr];

/// For each component, a line that already has its samples, or `None` if they have been computed.
pub(in crate::pixel) type Ready<'a> = [Option<&'a [u8]>; 3];

impl Layout {
    /// The pixels across and down that share their chroma. Both are 1 for a format without chroma.
    pub(in crate::pixel) fn chroma_subsampling(&self) -> (usize, usize) {
        let (across, down) =
            self.info.placement(Component::Cb).map_or((1, 1), |place| place.subsampling);
        (across as usize, down as usize)
    }
}

/// How a colour plane is made from the lines.
#[derive(Clone, Copy)]
enum Assembly {
    /// The plane holds only this line, which is computed in place.
    Direct(usize),
    /// The plane interleaves these lines. `None` is padding or alpha.
    Merged(Interleaving, [Option<usize>; 4]),
}

pub(in crate::pixel) struct ByteWriter<'a, 'b> {
    pub image: &'a mut ImageMut<'b>,
    /// The pixels across and down that share their chroma.
    pub each: usize,
    pub down: usize,
    pub has_chroma: bool,
    planes: [Option<Assembly>; MAX_COLOR_PLANES],
    buffers: &'a mut Colors,
}

impl<'a, 'b> ByteWriter<'a, 'b> {
    /// The image must be 8-bit YUV or GREY.
    pub fn new(image: &'a mut ImageMut<'b>, buffers: &'a mut Colors) -> Self {
        let layout = &image.0.layout;
        let planes = std::array::from_fn(|index| {
            let interleaving = Interleaving::of(layout.info.planes.get(index)?)?;
            let lines =
                interleaving.lines.map(|line| YUV.iter().position(|&own| Some(own) == line));
            // If the driver has rounded samples away, a row may be too short for its line.
            Some(match lines[0] {
                Some(line) if interleaving.count == 1 && layout.is_complete() => {
                    Assembly::Direct(line)
                }
                _ => Assembly::Merged(interleaving, lines),
            })
        });
        let (each, down) = layout.chroma_subsampling();
        let has_chroma = layout.info.plane_of(Component::Cb).is_some();
        Self { image, each, down, has_chroma, planes, buffers }
    }

    /// Writes the `pixels` of row `y`. `fill` gets a line of the right length for each component, and
    /// either computes it or names one that is ready.
    ///
    /// `with_chroma` can be false for a row that shares its chroma with another row.
    #[inline(always)]
    pub fn write<'r>(
        &mut self,
        y: usize,
        pixels: &Range<usize>,
        with_chroma: bool,
        fill: impl FnOnce([&mut [u8]; 3]) -> Ready<'r>,
    ) {
        let (layout, data) = (&self.image.0.layout, &mut self.image.0.data);
        let count = if with_chroma { pixels.len().div_ceil(self.each) } else { 0 };
        // Luma is always in the first plane.
        let used = if with_chroma { layout.info.planes.len() } else { 1 };
        let mut rows: [&mut [u8]; MAX_COLOR_PLANES] = Default::default();
        for (index, (row, data)) in rows.iter_mut().zip(data).enumerate().take(used) {
            let y = if index == 0 { y } else { y >> self.down.ilog2() };
            *row = &mut data[layout.piece(index, y, pixels)];
        }

        let [luma, cb, cr] = &mut *self.buffers;
        let mut lines = [&mut luma[..pixels.len()], &mut cb[..count], &mut cr[..count]];
        for (row, assembly) in rows.iter_mut().zip(&self.planes) {
            if let Some(Assembly::Direct(line)) = assembly {
                lines[*line] = std::mem::take(row);
            }
        }
        let ready = fill(lines.each_mut().map(|line| &mut **line));

        for (index, row) in rows.into_iter().enumerate().take(used) {
            match &self.planes[index] {
                Some(Assembly::Direct(line)) => {
                    let Some(samples) = ready[*line] else { continue };
                    let line = &mut *lines[*line];
                    vectorize(
                        #[inline(always)]
                        || copy_row(line, &samples[..line.len()]),
                    );
                }
                Some(Assembly::Merged(interleaving, order)) => {
                    let line =
                        |at: usize| ready[at].map_or(&*lines[at], |line| &line[..lines[at].len()]);
                    (interleaving.merge)(order.map(|at| at.map_or(&[255; PIECE][..], line)), row);
                    // In a packed format, the last group may have fewer pixels than the kernel needs.
                    let spec = &layout.info.planes[index];
                    let rest = if index == 0 { pixels.len() % usize::from(spec.pixels) } else { 0 };
                    for x in pixels.len() - rest..pixels.len() {
                        for (at, component) in YUV.into_iter().enumerate() {
                            let value = line(at)[if at == 0 { x } else { x / self.each }];
                            spec.locate(component, x as u32)
                                .and_then(|sample| sample.write(row, value.into()));
                        }
                    }
                }
                None => {}
            }
        }
    }
}
