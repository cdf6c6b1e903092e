//! Putting the bytes of each group in another order, as from RGB24 to BGR24 or NV21 to NV12.

use super::vector::widest;
use crate::pixel::catalog::packing::PlaneSpec;
use crate::pixel::{Component, Plane, PlaneMut};

/// Takes a source row, a target row, and the bytes of a group that are to be 255.
type Kernel = fn(&[u8], &mut [u8], [u8; 4]);

/// Groups of `FROM` bytes become groups of `TO`. Each hexadecimal digit of `ORDER`, from the left,
/// is the source of one byte.
fn shuffle<const FROM: usize, const TO: usize, const ORDER: usize>(
    row: &[u8],
    target: &mut [u8],
    fill: [u8; 4],
) {
    widest(
        #[inline(always)]
        || {
            for (to, from) in target.chunks_exact_mut(TO).zip(row.chunks_exact(FROM)) {
                if (FROM, TO) == (4, 4) && cfg!(target_arch = "x86_64") {
                    let word = u32::from_le_bytes([from[0], from[1], from[2], from[3]]);
                    to.copy_from_slice(
                        &(reorder::<ORDER>(word) | u32::from_le_bytes(fill)).to_le_bytes(),
                    );
                    continue;
                }
                let bytes: [u8; TO] =
                    std::array::from_fn(|at| match ORDER >> (4 * (TO - 1 - at)) & 3 {
                        source if source >= FROM => 255,
                        source if (FROM, TO) == (4, 4) => from[source] | fill[at],
                        // The compiler makes vector code for NEON only if no byte is unused. This `fill` is 0.
                        source if FROM == 4 && at == 1 && cfg!(target_arch = "aarch64") => {
                            from[source] | from[if ORDER >> 4 & 3 == 1 { 3 } else { 0 }] & fill[0]
                        }
                        source => from[source],
                    });
                (0..TO).for_each(|at| to[at] = bytes[at]);
            }
        },
    );
}

/// x86-64 has no interleaved load, but these operations on a word are one instruction.
#[inline(always)]
fn reorder<const ORDER: usize>(word: u32) -> u32 {
    match ORDER {
        0x3210 => word.swap_bytes(),
        0x1230 => word.rotate_right(8),
        0x3012 => word.rotate_left(8),
        0x2103 => word.swap_bytes().rotate_right(8),
        0x0321 => word.swap_bytes().rotate_left(8),
        0x1032 => word.swap_bytes().rotate_left(16),
        _ => word,
    }
}

macro_rules! table {
    ($($from:literal to $to:literal: $($order:literal)+;)+) => {
        &[$($(($from, $to, $order, shuffle::<$from, $to, $order>),)+)+]
    };
}

/// Every order that two formats need. The digit 3 of a group of three is padding.
const TABLE: &[(u8, u8, usize, Kernel)] = table! {
    2 to 2: 0x10;
    3 to 3: 0x210;
    3 to 4: 0x0123 0x2103 0x3012 0x3210;
    4 to 3: 0x012 0x210 0x123 0x321;
    4 to 4: 0x0123 0x3210 0x1230 0x3012 0x2103 0x0321 0x1032;
};

#[derive(Clone, Copy)]
pub(in crate::pixel) struct Shuffle {
    kernel: Kernel,
    fill: [u8; 4],
}

impl Shuffle {
    /// `None` unless each plane is whole bytes of the same samples. Padding becomes 255, and with
    /// `is_opaque` alpha counts as padding.
    pub fn between(from: &PlaneSpec, to: &PlaneSpec, is_opaque: bool) -> Option<Self> {
        let [sources, targets] = [from, to].map(|spec| {
            Some(
                spec.byte_order()?
                    .map(|byte| byte.filter(|&byte| !(is_opaque && byte == Component::A))),
            )
        });
        let (sources, targets) = (sources?, targets?);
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
