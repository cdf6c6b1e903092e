//! Reading a piece of an image's row as one line for each component, with each source byte read once.

use crate::pixel::bulk::access::{read_once, Access, PIECE, PIECE_BYTES};
use crate::pixel::bulk::weave::Weave;
use crate::pixel::{Component, Image};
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

/// Reads luma and chroma of 8 bits. A plane that holds one component is not copied.
pub(super) struct Bytes<'a> {
    image: &'a Image<'a>,
    /// The plane that holds several components.
    woven: Option<(usize, Weave)>,
    /// For Y, Cb and Cr: its own plane, or else its line.
    places: [Result<usize, usize>; 3],
    lines: [[u8; PIECE]; 4],
}

impl<'a> Bytes<'a> {
    /// `None` for another depth, or if a sample is missing.
    pub fn new(image: &'a Image<'a>) -> Option<Self> {
        let layout = &image.0.layout;
        let mut bytes = Self { image, woven: None, places: [Ok(0); 3], lines: [[0; PIECE]; 4] };
        for (place, component) in
            bytes.places.iter_mut().zip([Component::Y, Component::Cb, Component::Cr])
        {
            let index = layout.info.plane_of(component)?;
            let weave = Weave::of(&layout.info.planes[index])?;
            *place = Ok(index);
            if weave.count > 1 {
                *place = Err(weave.lines.iter().position(|line| *line == Some(component))?);
                bytes.woven = Some((index, weave));
            }
        }
        layout.is_complete().then_some(bytes)
    }

    /// Splits the woven plane's row for image row `y`.
    pub fn read(&mut self, y: usize, pixels: &Range<usize>) {
        if let Some((index, weave)) = self.woven {
            let row = self.piece(index, y, pixels);
            (weave.split)(row, self.lines.each_mut().map(|line| &mut line[..]));
        }
    }

    /// Y, Cb or Cr by its number, from the start of the piece. It may go on beyond its end.
    pub fn line(&self, component: usize, y: usize, pixels: &Range<usize>) -> &[u8] {
        self.places[component]
            .map_or_else(|line| &self.lines[line][..], |index| self.piece(index, y, pixels))
    }

    fn piece(&self, index: usize, y: usize, pixels: &Range<usize>) -> &'a [u8] {
        let spec = &self.image.0.layout.info.planes[index];
        spec.piece(self.image.plane_at(index).nearest_row(y / usize::from(spec.rows)), pixels)
    }
}
