//! Reading a piece of an image's row as one line for each component, with each source byte read once.

use crate::format::Size;
use crate::pixel::bulk::access::{pieces, read_once, Access, PIECE, PIECE_BYTES};
use crate::pixel::bulk::weave::Weave;
use crate::pixel::{Component, Image, MAX_COLOR_PLANES};
use std::ops::Range;

/// Reads up to three components of any depth, as 16-bit numbers.
pub(super) struct Words<'a, const N: usize> {
    image: &'a Image<'a>,
    /// Each component's colour plane, and the way to it.
    pub accesses: [(usize, Access); N],
    pub lines: [[u16; PIECE]; N],
    copy: [u8; PIECE_BYTES],
}

impl<'a, const N: usize> Words<'a, N> {
    /// The image must have the components.
    pub fn new(image: &'a Image<'a>, components: [Component; N]) -> Self {
        let info = image.0.layout.info;
        let accesses = components.map(|component| {
            let index = info.plane_of(component).unwrap_or(0);
            (index, Access::new(&info.planes[index], component))
        });
        Self { image, accesses, lines: [[0; PIECE]; N], copy: [0; PIECE_BYTES] }
    }

    /// Reads the planes that start a row at image row `y`. What the image lacks, such as chroma
    /// that its driver rounded away, repeats the nearest sample.
    pub fn read(&mut self, y: usize, pixels: &Range<usize>) {
        for (index, spec) in self.image.0.layout.info.planes.iter().enumerate() {
            let own = self.accesses.iter().filter(|(plane, _)| *plane == index).count();
            if own == 0 || y % usize::from(spec.rows) != 0 {
                continue;
            }
            let row = self.image.plane_at(index).nearest_row(y / usize::from(spec.rows));
            let bytes = spec.piece(row, pixels);
            let bytes = if own > 1 { read_once(bytes, &mut self.copy) } else { bytes };
            for ((_, access), line) in
                self.accesses.iter().zip(&mut self.lines).filter(|((plane, _), _)| *plane == index)
            {
                let each = access.pixels_each() as usize;
                let mut before = [1 << (access.bits - 1)];
                if bytes.len() < spec.bytes.into() && pixels.start != 0 {
                    before[0] = access.at(row, pixels.start - 1).unwrap_or(before[0]);
                }
                access.read(bytes, &mut line[..pixels.len().div_ceil(each)], before[0]);
            }
        }
    }

    /// The samples that cover pixel `x` of the piece.
    pub fn pixel(&self, x: usize) -> [u16; N] {
        std::array::from_fn(|at| self.lines[at][x / self.accesses[at].1.pixels_each() as usize])
    }
}

/// Reads up to three components of 8 bits. A row that holds one and serves one row is not copied.
pub(super) struct Bytes<'a, const N: usize> {
    image: &'a Image<'a>,
    /// The planes that are split into lines, each with the first of those.
    split: [Option<(usize, Weave)>; MAX_COLOR_PLANES],
    /// For each component: its own plane, or else its line.
    places: [Result<usize, usize>; N],
    lines: [[u8; PIECE]; 4],
}

impl<'a, const N: usize> Bytes<'a, N> {
    /// `None` for another depth, or if a sample is missing.
    pub fn new(image: &'a Image<'a>, components: [Component; N]) -> Option<Self> {
        let layout = &image.0.layout;
        let (mut split, mut places, mut used) = ([None; MAX_COLOR_PLANES], [Ok(0); N], 0);
        for (place, component) in places.iter_mut().zip(components) {
            let index = layout.info.plane_of(component)?;
            let spec = &layout.info.planes[index];
            let weave = Weave::of(spec)?;
            *place = Ok(index);
            if weave.count > 1 || spec.rows > 1 {
                let (first, _) = *split[index].get_or_insert((used, weave));
                *place = Err(first + weave.lines.iter().position(|line| *line == Some(component))?);
                used = used.max(first + weave.count);
            }
        }
        layout.is_complete().then_some(Self { image, split, places, lines: [[0; PIECE]; 4] })
    }

    /// Reads what the band that starts at image row `y` has in lines.
    #[inline]
    pub fn read(&mut self, y: usize, pixels: &Range<usize>) {
        for (index, spec) in self.image.0.layout.info.planes.iter().enumerate() {
            if let Some((first, weave)) = &self.split[index] {
                let mut lines = self.lines[*first..].iter_mut();
                let lines = [(); 4].map(|()| lines.next().map_or(&mut [][..], |line| line));
                (weave.split)(self.image.piece(index, y / usize::from(spec.rows), pixels), lines);
            }
        }
    }

    /// Each component from the start of the piece. It may go on beyond its end.
    #[inline]
    pub fn lines(&self, y: usize, pixels: &Range<usize>) -> [&[u8]; N] {
        let mut lines: [&[u8]; N] = [&[]; N];
        for (line, place) in lines.iter_mut().zip(&self.places) {
            *line = match *place {
                Ok(index) => self.image.piece(index, y, pixels),
                Err(own) => &self.lines[own],
            };
        }
        lines
    }
}

/// The pieces of each `down` rows, which share one row of chroma.
pub(super) fn bands(size: Size, down: u32) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    (0..size.height).step_by(down as usize).flat_map(move |top| {
        let rows = top as usize..size.height.min(top.saturating_add(down)) as usize;
        pieces(size.width).map(move |pixels| (rows.clone(), pixels))
    })
}
