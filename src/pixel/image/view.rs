//! What the shared and the mutable image have in common.

use crate::error::{Action, ErrorKind, Result};
use crate::format::Rect;
use crate::pixel::catalog::packing::Sample;
use crate::pixel::{Component, Layout, MAX_COLOR_PLANES};
use std::mem::take;
use std::ops::Range;

/// `&[u8]` or `&mut [u8]`.
pub(in crate::pixel) trait Bytes: AsRef<[u8]> + Default {
    /// Splits at `at`, or at the end if that comes first.
    fn cut(self, at: usize) -> (Self, Self);
}

impl Bytes for &[u8] {
    fn cut(self, at: usize) -> (Self, Self) {
        self.split_at(at.min(self.len()))
    }
}

impl Bytes for &mut [u8] {
    fn cut(self, at: usize) -> (Self, Self) {
        self.split_at_mut(at.min(self.len()))
    }
}

/// A layout, and for each colour plane a slice that starts at its first row and holds them all.
#[derive(Clone, Copy)]
pub(in crate::pixel) struct View<B> {
    pub layout: Layout,
    pub data: [B; MAX_COLOR_PLANES],
}

impl<B: Bytes> View<B> {
    pub fn new(layout: Layout, memory: impl IntoIterator<Item = B>) -> Result<Self> {
        const ACTION: Action = Action::new("view the image");
        let mut memory = memory.into_iter();
        let mut data: [B; MAX_COLOR_PLANES] = Default::default();
        let mut rest = B::default();
        let mut opened = 0;
        // Where `rest` starts in its memory plane.
        let mut position = 0;
        for (index, (slot, plane)) in data.iter_mut().zip(layout.planes()).enumerate() {
            if plane.memory_plane == opened {
                let needed = layout.needed(opened).unwrap_or(0);
                rest = memory.next().ok_or_else(|| {
                    let count = layout.planes().last().map_or(0, |last| last.memory_plane + 1);
                    error!(ACTION, BadLayout, "memory plane {opened} is missing: {} needs {count}, and {opened} were given", layout.fourcc().for_message())
                })?;
                let given = rest.as_ref().len();
                if given < needed {
                    return Err(error!(
                        ACTION,
                        BufferTooSmall,
                        "memory plane {opened} needs {needed} bytes, and has {given}"
                    ));
                }
                opened += 1;
                position = 0;
            }
            let next = layout
                .planes()
                .get(index + 1)
                .filter(|next| next.memory_plane == plane.memory_plane);
            let length = (plane.stride * plane.rows)
                .min(next.map_or(usize::MAX, |next| next.offset - plane.offset));
            let (own, later) = rest.cut(plane.offset - position).1.cut(length);
            position = plane.offset + length;
            *slot = own;
            rest = later;
        }
        Ok(Self { layout, data })
    }

    /// The colour plane, the row within it and the bits within that.
    pub fn locate(
        &self,
        mut component: Component,
        x: u32,
        y: u32,
    ) -> Option<(usize, Range<usize>, Sample)> {
        let Layout { info, size, planes, .. } = &self.layout;
        if x >= size.width || y >= size.height {
            return None;
        }
        if info
            .bayer_pattern()
            .is_some_and(|sites| sites[(y % 2 * 2 + x % 2) as usize] == component)
        {
            component = Component::Raw;
        }
        let index = info.plane_of(component)?;
        let row = planes[index].row((y / u32::from(info.planes[index].rows)) as usize)?;
        Some((index, row, info.planes[index].locate(component, x)?))
    }

    pub fn sample(&self, component: Component, x: u32, y: u32) -> Option<u16> {
        let (index, row, sample) = self.locate(component, x, y)?;
        sample.read(self.data[index].as_ref().get(row)?)
    }

    pub fn crop(mut self, rect: Rect) -> Result<Self> {
        const ACTION: Action = Action::new("crop the image");
        let Layout { info, size, .. } = self.layout;
        if !rect.lies_within(size) {
            return Err(error!(ACTION, InvalidInput, "{rect} is not within {size}"));
        }
        let (left, top) = (rect.left as u32, rect.top as u32);
        let mut across = u32::from(info.planes.iter().map(|spec| spec.pixels).max().unwrap_or(1));
        let mut down = u32::from(info.planes.iter().map(|spec| spec.rows).max().unwrap_or(1));
        if info.bayer_pattern().is_some() {
            across = across * (1 + across % 2);
            down = 2;
        }
        // A rectangle within one of two sequential fields is a picture of that field. One that takes
        // in both is a part of the frame, and so of each field.
        let half = size.height.div_ceil(2);
        let is_per_field = self.layout.is_sequential && top < half && top + rect.height > half;
        if is_per_field {
            down *= 2;
        }
        self.layout.is_sequential = is_per_field;
        if left % across != 0 || top % down != 0 {
            return Err(error!(ACTION, InvalidInput, "{rect} splits samples of {}: left must be a multiple of {across}, and top of {down}", info.fourcc.for_message()));
        }
        for ((plane, data), spec) in
            self.layout.planes.iter_mut().zip(&mut self.data).zip(info.planes)
        {
            let skipped_bytes = spec.row_bytes(left) as usize;
            let held = plane.bytes_per_row.saturating_sub(skipped_bytes);
            plane.bytes_per_row = spec.row_bytes(rect.width).min(held as u64) as usize;
            let skipped_rows = (top / u32::from(spec.rows)) as usize;
            let wanted_rows = rect.height.div_ceil(spec.rows.into()) as usize;
            let first_row = plane.keep_rows(skipped_rows, wanted_rows, is_per_field);
            let start = (first_row * plane.stride).saturating_add(skipped_bytes);
            plane.offset = plane.offset.saturating_add(start);
            *data = take(data).cut(start).1.cut(plane.stride * (plane.rows + plane.seam.1)).0;
        }
        self.layout.size = rect.size();
        Ok(self)
    }
}
