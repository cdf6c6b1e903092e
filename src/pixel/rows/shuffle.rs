//! The table of kernels that reorder the bytes of each group, as from RGB24 to BGR24.

use crate::pixel::arch::shuffle;
use crate::pixel::catalog::packing::PlaneSpec;
use crate::pixel::{Component, Plane, PlaneMut};

/// The component at each place of a group.
type Places = [Option<Component>; 4];

/// Its arguments are a source row, a target row, and the bits to set in each byte of a group.
type Kernel = fn(&[u8], &mut [u8], [u8; 4]);

macro_rules! table {
    ($($from:literal to $to:literal: $($order:literal)+;)+) => {
        &[$($(($from, $to, $order, shuffle::<$from, $to, $order>),)+)+]
    };
}

/// Every order that a pair of formats needs, as the bytes of a source group and of a target group. Each
/// hexadecimal digit is the source of one byte. In a source of three, the digit 3 gives padding.
const TABLE: &[(u8, u8, usize, Kernel)] = table! {
    2 to 2: 0x10;
    3 to 3: 0x210;
    3 to 4: 0x0123 0x2103 0x3012 0x3210;
    4 to 3: 0x012 0x210 0x123 0x321;
    4 to 4: 0x0123 0x3210 0x1230 0x3012 0x2103 0x0321 0x1032;
    6 to 3: 0x012 0x210;
    6 to 4: 0x0123 0x2103 0x3012 0x3210;
    8 to 3: 0x012 0x210;
    8 to 4: 0x0123 0x2103 0x3012 0x3210;
};

#[derive(Clone, Copy)]
pub(in crate::pixel) struct Shuffle {
    kernel: Kernel,
    fill: [u8; 4],
}

impl Shuffle {
    /// Returns `None` unless both planes have the same 8-bit samples. Padding becomes 255.
    pub fn between(from: &PlaneSpec, to: &PlaneSpec) -> Option<Self> {
        Self::find((from, from.byte_order()?), (to, to.byte_order()?))
    }

    /// Like `between`, for the upper eight bits of red, green and blue. Alpha counts as padding.
    pub fn of_colors(from: &PlaneSpec, to: &PlaneSpec) -> Option<Self> {
        let places = |spec: &PlaneSpec| {
            let (unit, mut places) = (if spec.bytes > 4 { 16 } else { 8 }, [None; 4]);
            for color in [Component::R, Component::G, Component::B] {
                let (offset, _) = spec
                    .nth(color, 0)
                    .filter(|(offset, bits)| offset % unit + bits == unit && *bits >= 8)?;
                places[(offset / unit) as usize] = Some(color);
            }
            Some(places)
        };
        Self::find((from, places(from)?), (to, places(to)?))
    }

    fn find(
        (from, sources): (&PlaneSpec, Places),
        (to, targets): (&PlaneSpec, Places),
    ) -> Option<Self> {
        if from.pixels != to.pixels
            || sources.iter().any(|byte| byte.is_some() && !targets.contains(byte))
        {
            return None;
        }
        let (mut order, mut fill, mut is_used) = (0, [0; 4], [false; 4]);
        for (at, wanted) in targets.iter().enumerate().take(to.bytes.into()) {
            let source = (0..4).find(|&source| sources[source] == *wanted && !is_used[source])?;
            (order, is_used[source]) = (order << 4 | source, true);
            fill[at] = if wanted.is_none() { 255 } else { 0 };
        }
        let entry = TABLE
            .iter()
            .find(|entry| (entry.0, entry.1, entry.2) == (from.bytes, to.bytes, order))?;
        Some(Self { kernel: entry.3, fill })
    }

    pub fn plane(&self, from: Plane<'_>, mut to: PlaneMut<'_>) {
        if let (Some(all), Some(target)) = (from.layout.unbroken(), to.layout.unbroken()) {
            return (self.kernel)(&from.data[..all], &mut to.data[..target], self.fill);
        }
        from.rows()
            .zip(to.rows_mut())
            .for_each(|(row, target)| (self.kernel)(row, target, self.fill));
    }
}
