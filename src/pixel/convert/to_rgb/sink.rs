//! The receiver of RGB rows.

use crate::pixel::arch::generic::order::{Order, OPAQUE};
use crate::pixel::arch::merge_colors;
use crate::pixel::catalog::packing::PlaneSpec;
use crate::pixel::{Component, ImageMut};
use std::ops::Range;

/// A sink receives each piece of each row once. The four rows that can share chroma follow each other
/// from top to bottom, before another piece starts.
pub(in crate::pixel::convert) trait Sink {
    fn order(&self) -> Order;

    /// Has `paint` fill the `pixels` of row `y`.
    fn paint(&mut self, y: usize, pixels: &Range<usize>, paint: &mut dyn FnMut(&mut [u8]));

    /// Fills the `pixels` of row `y` from lines of red, green and blue.
    fn merge(&mut self, y: usize, pixels: &Range<usize>, lines: [&[u8]; 3]) {
        let order = self.order();
        self.paint(y, pixels, &mut |row| merge_colors(order, lines, row));
    }
}

/// The image must be 8-bit RGB.
impl Sink for ImageMut<'_> {
    fn order(&self) -> Order {
        order_of(&self.0.layout.info.planes[0]).unwrap_or(Order::RGB24)
    }

    fn paint(&mut self, y: usize, pixels: &Range<usize>, paint: &mut dyn FnMut(&mut [u8])) {
        paint(self.piece_mut(0, y, pixels));
    }
}

/// The order of an RGB plane, or `None` unless each colour is a byte.
pub(in crate::pixel::convert) fn order_of(spec: &PlaneSpec) -> Option<Order> {
    let colors = spec.byte_order()?.map(|component| match component {
        Some(Component::R) => 0,
        Some(Component::G) => 1,
        Some(Component::B) => 2,
        _ => OPAQUE,
    });
    Some(Order { colors, size: spec.bytes.into() })
}
