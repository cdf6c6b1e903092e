//! The image that a conversion fills.

use crate::pixel::bulk::access::PIECE;
use crate::pixel::bulk::weave::Weave;
use crate::pixel::{Component, ImageMut};
use std::ops::Range;

/// A piece of a row as one line for each colour.
pub(super) type Colors = [[u8; PIECE]; 3];

/// In an [`Order`], padding or alpha.
pub(super) const OPAQUE: usize = 3;

/// How a pixel is made of three colours, which are red, green and blue unless it is reversed.
#[derive(Clone, Copy)]
pub(super) struct Order {
    /// The colour of each byte.
    pub colors: [usize; 4],
    weave: Weave,
}

impl Order {
    pub fn of(weave: Weave) -> Self {
        let colors = weave.lines.map(|line| match line {
            Some(Component::R) => 0,
            Some(Component::G) => 1,
            Some(Component::B) => 2,
            _ => OPAQUE,
        });
        Self { colors, weave }
    }

    /// For blue, green and red.
    pub fn reversed(self) -> Self {
        Self { colors: self.colors.map(|color| [2, 1, 0, OPAQUE][color]), ..self }
    }

    /// The bytes of a pixel.
    pub fn size(&self) -> usize {
        self.weave.count
    }

    pub fn merge(&self, [a, b, c]: [&[u8]; 3], row: &mut [u8]) {
        let lines = [a, b, c, &[255; PIECE]];
        (self.weave.merge)(self.colors.map(|color| lines[color]), row);
    }
}

pub(super) struct Target<'a, 'b> {
    pub image: &'a mut ImageMut<'b>,
    pub order: Order,
}

impl Target<'_, '_> {
    #[inline]
    pub fn piece(&mut self, y: usize, pixels: &Range<usize>) -> &mut [u8] {
        let (size, view) = (self.order.size(), &mut self.image.0);
        let row = view.layout.planes[0].row(y).unwrap_or_default();
        &mut view.data[0][row][pixels.start * size..pixels.end * size]
    }

    pub fn write(&mut self, y: usize, pixels: &Range<usize>, lines: [&[u8]; 3]) {
        let order = self.order;
        order.merge(lines, self.piece(y, pixels));
    }
}

/// Some loops do only whole blocks of so many pixels.
pub(super) const BLOCK: usize = 16;

/// Has such a loop `paint` all of `row`, whose pixels have `size` bytes. A block takes `steps` bytes
/// of each line, and the first line is cut to say how many there are. An unfinished block is done
/// on a padded copy.
#[inline(always)]
pub(super) fn by_blocks<const N: usize>(
    mut lines: [&[u8]; N],
    steps: [usize; N],
    (row, size): (&mut [u8], usize),
    mut paint: impl FnMut([&[u8]; N], &mut [u8]),
) {
    let blocks = if size == 3 { row.len() / (3 * BLOCK) } else { row.len() / (4 * BLOCK) };
    let ((whole, rest), all) = (row.split_at_mut(blocks * BLOCK * size), lines);
    lines[0] = &lines[0][..blocks * steps[0]];
    paint(lines, whole);
    if !rest.is_empty() {
        let (mut padded, mut pixels) = ([[0; 2 * BLOCK]; N], [0; 4 * BLOCK]);
        for ((padded, line), step) in padded.iter_mut().zip(all).zip(steps) {
            padded.iter_mut().zip(&line[blocks * step..]).for_each(|(to, &from)| *to = from);
        }
        paint(std::array::from_fn(|at| &padded[at][..steps[at]]), &mut pixels[..size * BLOCK]);
        rest.copy_from_slice(&pixels[..rest.len()]);
    }
}
