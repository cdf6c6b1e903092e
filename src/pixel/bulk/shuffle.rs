//! Putting the bytes of each group in another order, as from RGB24 to BGR24 or NV21 to NV12.

use super::kernels::word;
use crate::pixel::catalog::packing::PlaneSpec;
use crate::pixel::{Component, Plane, PlaneMut};

/// The component at each place of a group.
type Places = [Option<Component>; 4];

/// Takes a source row, a target row, and the bytes of a group that are to be 255.
type Kernel = fn(&[u8], &mut [u8], [u8; 4]);

/// Groups of `FROM` bytes become groups of `TO`. Each hexadecimal digit of `ORDER`, from the left,
/// is the source of one byte. In groups of more than four it names a word, whose upper byte is taken.
fn shuffle<const FROM: usize, const TO: usize, const ORDER: usize>(
    row: &[u8],
    target: &mut [u8],
    fill: [u8; 4],
) {
    let order: [usize; TO] = const { digits(ORDER) };
    let done = blocks::<FROM, TO>(row, target, order, fill);
    for (to, from) in
        target[done * TO..].chunks_exact_mut(TO).zip(row[done * FROM..].chunks_exact(FROM))
    {
        let byte = |at: usize| if FROM > 4 { (word(&from[2 * at..]) >> 8) as u8 } else { from[at] };
        let bytes: [u8; TO] = std::array::from_fn(|at| match order[at] {
            3 if FROM % 3 == 0 => 255,
            source if FROM % 4 == 0 && TO == 4 => byte(source) | fill[at],
            source => byte(source),
        });
        (0..TO).for_each(|at| to[at] = bytes[at]);
    }
}

const fn digits<const N: usize>(order: usize) -> [usize; N] {
    let (mut digits, mut at) = ([0; N], 0);
    while at < N {
        digits[at] = order >> (4 * (N - 1 - at)) & 3;
        at += 1;
    }
    digits
}

/// Does the groups for which the processor has a quicker way, and gives their number.
#[inline(always)]
#[allow(unused_variables)] // Each processor needs other ones.
fn blocks<const FROM: usize, const TO: usize>(
    row: &[u8],
    target: &mut [u8],
    order: [usize; TO],
    fill: [u8; 4],
) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = super::vector::avx2::Avx2::detect() {
        return cpu.run(
            #[inline(always)]
            || super::wide::shuffle::<FROM, TO>(cpu, (row, target), order, fill),
        );
    }
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    if let (4, &[a, b, c]) = (FROM, &order[..]) {
        return super::vector::neon::three_of_four(row, target, [a, b, c]);
    }
    0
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
    /// `None` unless each plane is whole bytes of the same samples. Padding becomes 255.
    pub fn between(from: &PlaneSpec, to: &PlaneSpec) -> Option<Self> {
        Self::find((from, from.byte_order()?), (to, to.byte_order()?))
    }

    /// The same for the upper eight bits of red, green and blue. Alpha counts as padding.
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
