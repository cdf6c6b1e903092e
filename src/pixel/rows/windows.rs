//! Access to packings that have no kernel of their own, such as IPU3's. Each sample is taken from
//! the four bytes that start with its own first byte.

use crate::pixel::catalog::packing::PlaneSpec;
use crate::pixel::{Component, Packing};

pub(super) const WINDOW: usize = 4;
/// No group has more samples.
const MOST: usize = 25;

/// Where the samples of one component lie in a group.
pub(super) struct Windows {
    /// Each sample's first byte, and its lowest bit in the window.
    places: [(usize, u32); MOST],
    count: usize,
    bytes: usize,
    mask: u32,
    is_big_endian: bool,
}

impl Windows {
    pub fn new(spec: &PlaneSpec, component: Component) -> Self {
        let (is_big_endian, count) = (spec.packing == Packing::BigEndian, spec.count(component));
        let (mut places, mut mask) = ([(0, 0); MOST], 0);
        for (place, (offset, bits)) in
            places.iter_mut().zip((0..count).filter_map(|nth| spec.nth(component, nth)))
        {
            let shift = if is_big_endian { 32 - offset % 8 - bits } else { offset % 8 };
            (*place, mask) = ((offset as usize / 8, shift), (1 << bits) - 1);
        }
        Self { places, count: count as usize, bytes: spec.bytes.into(), mask, is_big_endian }
    }

    /// Converts between a window's little-endian number and its value, in either direction.
    #[inline(always)]
    fn ordered(&self, window: u32) -> u32 {
        if self.is_big_endian {
            window.swap_bytes()
        } else {
            window
        }
    }

    #[inline(always)]
    fn window(&self, bytes: &[u8]) -> u32 {
        self.ordered(u32::from_le_bytes(bytes[..WINDOW].try_into().unwrap_or_default()))
    }

    /// `values` must be complete groups, and the row must have all of their windows.
    pub fn read(&self, row: &[u8], values: &mut [u16]) {
        for (group, values) in values.chunks_exact_mut(self.count).enumerate() {
            for (value, &(at, shift)) in values.iter_mut().zip(&self.places) {
                *value = (self.window(&row[group * self.bytes + at..]) >> shift & self.mask) as u16;
            }
        }
    }

    /// This has the same requirements as `read`.
    pub fn write(&self, row: &mut [u8], values: &[u16]) {
        for (group, values) in values.chunks_exact(self.count).enumerate() {
            for (&value, &(at, shift)) in values.iter().zip(&self.places) {
                let bytes = &mut row[group * self.bytes + at..][..WINDOW];
                let new = self.window(bytes) & !(self.mask << shift) | u32::from(value) << shift;
                bytes.copy_from_slice(&self.ordered(new).to_le_bytes());
            }
        }
    }
}
