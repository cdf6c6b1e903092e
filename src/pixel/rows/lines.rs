//! Reading a piece of a row as one line for each component. Each byte of the source is read once,
//! because its memory may be uncached.
//!
//! The readers borrow their buffers. If they owned them, a debug build would keep several copies on
//! the stack.

use super::access::{read_once, Access};
use super::interleaving::Interleaving;
use super::pieces::PIECE_BYTES;
use crate::pixel::arch::generic::PIECE;
use crate::pixel::{Component, Image, MAX_COLOR_PLANES};
use std::ops::Range;

pub(in crate::pixel) struct WordBuffers<const N: usize> {
    lines: [[u16; PIECE]; N],
    copy: [u8; PIECE_BYTES],
}

impl<const N: usize> WordBuffers<N> {
    pub const EMPTY: Self = Self { lines: [[0; PIECE]; N], copy: [0; PIECE_BYTES] };
}

/// Reads `N` components of any depth, as 16-bit numbers.
pub(in crate::pixel) struct WordReader<'a, const N: usize> {
    image: &'a Image<'a>,
    /// The colour plane of each component, and the way to its samples.
    pub accesses: [(usize, Access); N],
    buffers: &'a mut WordBuffers<N>,
}

impl<'a, const N: usize> WordReader<'a, N> {
    /// The image must have the components.
    pub fn new(
        image: &'a Image<'a>,
        components: [Component; N],
        buffers: &'a mut WordBuffers<N>,
    ) -> Self {
        let info = image.0.layout.info;
        let accesses = components.map(|component| {
            let index = info.plane_of(component).unwrap_or(0);
            (index, Access::new(&info.planes[index], component))
        });
        Self { image, accesses, buffers }
    }

    /// Reads the planes that start a row at image row `y`, and returns all lines. A sample that the
    /// image lacks, such as chroma that its driver rounded away, repeats the nearest one.
    pub fn read(&mut self, y: usize, pixels: &Range<usize>) -> &[[u16; PIECE]; N] {
        let WordBuffers { lines, copy } = &mut *self.buffers;
        for (index, spec) in self.image.0.layout.info.planes.iter().enumerate() {
            let wanted = self.accesses.iter().filter(|(plane, _)| *plane == index).count();
            if wanted == 0 || y % usize::from(spec.rows) != 0 {
                continue;
            }
            let row = self.image.plane_at(index).nearest_row(y / usize::from(spec.rows));
            let bytes = &row[spec.piece(row.len(), pixels)];
            let bytes = if wanted > 1 { read_once(bytes, copy) } else { bytes };
            for ((_, access), line) in
                self.accesses.iter().zip(&mut *lines).filter(|((plane, _), _)| *plane == index)
            {
                let mut before = 1 << (access.bits - 1);
                if bytes.len() < spec.bytes.into() && pixels.start != 0 {
                    before = access.at(row, pixels.start - 1).unwrap_or(before);
                }
                let count = pixels.len().div_ceil(access.pixels_each() as usize);
                access.read(bytes, &mut line[..count], before);
            }
        }
        lines
    }
}

pub(in crate::pixel) type ByteBuffers = [[u8; PIECE]; 4];

/// Where a `ByteReader` finds a component.
#[derive(Clone, Copy)]
enum Place {
    /// In a colour plane that has nothing else, and whose rows are each used once.
    Plane(usize),
    /// In a buffer, into which its plane has been split.
    Buffer(usize),
}

/// Reads `N` components of 8 bits, without a copy where that is possible.
pub(in crate::pixel) struct ByteReader<'a, const N: usize> {
    image: &'a Image<'a>,
    /// For each plane that is split: its first buffer, and the shift from image rows to its own.
    split: [Option<(usize, u32, Interleaving)>; MAX_COLOR_PLANES],
    places: [Place; N],
    buffers: &'a mut ByteBuffers,
}

impl<'a, const N: usize> ByteReader<'a, N> {
    /// The image must have the components in 8 bits, and the driver must not have rounded any away.
    pub fn new(
        image: &'a Image<'a>,
        components: [Component; N],
        buffers: &'a mut ByteBuffers,
    ) -> Self {
        let layout = &image.0.layout;
        let (mut split, mut places, mut used) = ([None; MAX_COLOR_PLANES], [Place::Plane(0); N], 0);
        for (place, component) in places.iter_mut().zip(components) {
            let index = layout.info.plane_of(component).unwrap_or(0);
            let spec = &layout.info.planes[index];
            *place = Place::Plane(index);
            if let Some(interleaving) =
                Interleaving::of(spec).filter(|own| own.count > 1 || spec.rows > 1)
            {
                let (first, ..) =
                    *split[index].get_or_insert((used, spec.rows.ilog2(), interleaving));
                let line = interleaving
                    .lines
                    .iter()
                    .position(|line| *line == Some(component))
                    .unwrap_or(0);
                *place = Place::Buffer(first + line);
                used = used.max(first + interleaving.count);
            }
        }
        Self { image, split, places, buffers }
    }

    /// Splits the planes that start a row at image row `y`.
    #[inline]
    pub fn read(&mut self, y: usize, pixels: &Range<usize>) {
        for (index, split) in self.split.iter().enumerate() {
            let Some((first, shift, interleaving)) = split else { continue };
            if y >> shift << shift == y {
                let mut buffers = self.buffers[*first..].iter_mut();
                let lines = [(); 4].map(|()| buffers.next().map_or(&mut [][..], |line| line));
                (interleaving.split)(self.image.piece(index, y >> shift, pixels), lines);
            }
        }
    }

    /// The samples of each component, from the start of the piece. A line may be longer than the piece.
    #[inline]
    pub fn lines(&self, y: usize, pixels: &Range<usize>) -> [&[u8]; N] {
        let mut lines: [&[u8]; N] = [&[]; N];
        for (line, place) in lines.iter_mut().zip(&self.places) {
            *line = match *place {
                Place::Plane(index) => self.image.piece(index, y, pixels),
                Place::Buffer(index) => &self.buffers[index],
            };
        }
        lines
    }
}
