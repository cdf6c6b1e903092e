//! Putting the bytes of each group in another order, as from RGB24 to BGR24 or NV21 to NV12.

#[cfg(target_arch = "x86_64")]
use super::vector::avx2::Avx2;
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
    let done = blocks::<FROM, TO, ORDER>(row, target, fill);
    for (to, from) in
        target[done * TO..].chunks_exact_mut(TO).zip(row[done * FROM..].chunks_exact(FROM))
    {
        let bytes: [u8; TO] = std::array::from_fn(|at| match source(ORDER, TO, at) {
            source if source >= FROM => 255,
            source if (FROM, TO) == (4, 4) => from[source] | fill[at],
            source => from[source],
        });
        (0..TO).for_each(|at| to[at] = bytes[at]);
    }
}

const fn source(order: usize, length: usize, at: usize) -> usize {
    order >> (4 * (length - 1 - at)) & 3
}

/// Does the groups for which the processor has a quicker way, and gives their number.
#[inline(always)]
#[allow(unused_variables)] // On other processors.
fn blocks<const FROM: usize, const TO: usize, const ORDER: usize>(
    row: &[u8],
    target: &mut [u8],
    fill: [u8; 4],
) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = Avx2::detect() {
        return cpu.run(
            #[inline(always)]
            || picked::<FROM, TO, ORDER>(cpu, row, target, fill),
        );
    }
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    if (FROM, TO) == (4, 3) {
        return super::vector::neon::three_of_four(
            row,
            target,
            [0, 1, 2].map(|at| source(ORDER, 3, at)),
        );
    }
    0
}

/// Each half of a register takes as many groups as fit. The bytes that it stores beyond them are
/// overwritten by the next.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn picked<const FROM: usize, const TO: usize, const ORDER: usize>(
    cpu: Avx2,
    row: &[u8],
    target: &mut [u8],
    fill: [u8; 4],
) -> usize {
    const HALVES: usize = 4;
    let (mut indices, mut fills) = ([0; 16], [0; 16]);
    for at in 0..16 {
        (indices[at], fills[at]) =
            ((at / TO * FROM + source(ORDER, TO, at % TO)) as u8, fill[at % TO]);
    }
    let (indices, fills) = (cpu.halves(&indices, &indices), cpu.halves(&fills, &fills));
    let (groups, mut done) = (16 / FROM.max(TO), 0);
    let (a, b) = (groups * FROM, groups * TO);
    let (mut row, mut target) = (row, target);
    while row.len() >= (HALVES - 1) * a + 16 && target.len() >= (HALVES - 1) * b + 16 {
        for half in (0..HALVES).step_by(2) {
            let bytes = match a {
                16 => cpu.load(&row[half * a..]),
                _ => cpu.halves(&row[half * a..], &row[(half + 1) * a..]),
            };
            let (bytes, to) = (bytes.pick(indices).or(fills), &mut target[half * b..]);
            if b == 16 {
                to[..32].copy_from_slice(&bytes.bytes());
            } else {
                let [low, high] = bytes.split();
                to[..16].copy_from_slice(&low);
                to[b..][..16].copy_from_slice(&high);
            }
        }
        (row, target, done) =
            (&row[HALVES * a..], &mut target[HALVES * b..], done + HALVES * groups);
    }
    done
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

    pub fn row(&self, row: &[u8], target: &mut [u8]) {
        (self.kernel)(row, target, self.fill);
    }

    pub fn plane(&self, from: Plane<'_>, mut to: PlaneMut<'_>) {
        if let (Some(all), Some(target)) = (from.layout.unbroken(), to.layout.unbroken()) {
            return self.row(&from.data[..all], &mut to.data[..target]);
        }
        from.rows().zip(to.rows_mut()).for_each(|(row, target)| self.row(row, target));
    }
}
