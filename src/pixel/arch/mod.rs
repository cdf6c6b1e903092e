//! The row kernels, and the choice between their versions. All of the `unsafe` in `pixel` is here.
//!
//! `generic` has every kernel in safe Rust, written so that the compiler vectorises it. On aarch64
//! that gives NEON code. On x86-64, [`vectorize`] compiles the same kernel a second time for AVX2,
//! and chooses at run time.
//!
//! Where the compiler does badly, `x86_64` or `aarch64` has a version with intrinsics, which gives
//! the same bytes. It processes the complete blocks at the start of a row and returns how many pixels
//! that was. The functions in this file then let the generic kernel do the rest.
#![allow(unsafe_code)]

#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod aarch64;
pub(super) mod generic;
#[cfg(all(test, target_arch = "x86_64"))]
mod tests;
mod to_rgb;
#[cfg(target_arch = "x86_64")]
mod x86_64;

use generic::rgb_to_yuv::{self, Weights};
use generic::{chroma, interleave, shuffle};
pub(super) use to_rgb::{fields_to_rgb, grey_to_rgb, merge_colors, yuv_to_rgb};
#[cfg(target_arch = "x86_64")]
use x86_64::vector::Avx2;

pub(super) const CACHE_LINE: usize = 64;

/// Runs `work` with the best instructions that the processor has. The closure must be marked
/// `#[inline(always)]`, so that it is compiled into both versions.
#[inline]
pub(super) fn vectorize<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = Avx2::detect() {
        return cpu.run(work);
    }
    work()
}

/// Like [`vectorize`], for a loop with many inputs. The compiler vectorises such a loop only if it
/// knows that no input overlaps `output`, which it does not know of a closure's captures.
#[inline]
pub(super) fn vectorize_into<T: ?Sized>(output: &mut T, work: impl FnOnce(&mut T)) {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = Avx2::detect() {
        return cpu.run_on(output, work);
    }
    work(output);
}

/// Evaluates to the expression for this processor, or to 0 if there is none.
macro_rules! by_processor {
    (x86_64: |$cpu:ident| $x86_64:expr, aarch64: $aarch64:expr $(,)?) => {{
        #[cfg(target_arch = "x86_64")]
        let done = Avx2::detect().map_or(0, |$cpu| {
            $cpu.run(
                #[inline(always)]
                || $x86_64,
            )
        });
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        let done = $aarch64;
        #[cfg(not(any(
            target_arch = "x86_64",
            all(target_arch = "aarch64", target_endian = "little")
        )))]
        let done = 0;
        done
    }};
}

/// See [`shuffle::groups`].
pub(super) fn shuffle<const FROM: usize, const TO: usize, const ORDER: usize>(
    row: &[u8],
    target: &mut [u8],
    fill: [u8; 4],
) {
    let order: [usize; TO] = const { shuffle::digits(ORDER) };
    let done = by_processor!(
        x86_64: |cpu| x86_64::bytes::shuffle::<FROM, TO>(cpu, row, target, order, fill),
        aarch64: match (FROM, &order[..]) {
            (4, &[a, b, c]) => aarch64::drop_fourth_byte(row, target, [a, b, c]),
            _ => 0,
        },
    );
    shuffle::groups::<FROM, TO>(&row[done * FROM..], &mut target[done * TO..], order, fill);
}

/// Splits groups of four bytes into four lines.
pub(super) fn split_4(row: &[u8], [a, b, c, d]: [&mut [u8]; 4]) {
    let done =
        by_processor!(x86_64: |cpu| x86_64::bytes::split_4(cpu, row, [a, b, c, d]), aarch64: 0);
    let (a, b, c, d) = (&mut a[done..], &mut b[done..], &mut c[done..], &mut d[done..]);
    interleave::split_4(&row[4 * done..], a, b, c, d);
}

/// See [`interleave::every_second`].
#[inline(always)]
pub(super) fn every_second<const AT: usize>(row: &[u8], line: &mut [u8]) {
    let done = by_processor!(x86_64: |_cpu| 0, aarch64: aarch64::every_second::<AT>(row, line));
    interleave::every_second::<AT>(&row[2 * done..], &mut line[done..]);
}

/// See [`chroma::average_blocks`].
#[inline(always)]
pub(super) fn average_blocks(top: &[u8], bottom: &[u8], line: &mut [u8]) {
    let done = by_processor!(x86_64: |cpu| x86_64::bytes::average_blocks(cpu, top, bottom, line), aarch64: 0);
    chroma::average_blocks(&top[2 * done..], &bottom[2 * done..], &mut line[done..]);
}

/// See [`chroma::packed_to_pairs`].
pub(super) fn packed_to_pairs<const LUMA: usize>(
    [top, bottom]: [&[u8]; 2],
    [upper, lower]: [&mut [u8]; 2],
    pairs: &mut [u8],
) {
    let done = by_processor!(x86_64: |cpu| x86_64::bytes::packed_to_pairs::<LUMA>(cpu, [top, bottom], [upper, lower], pairs), aarch64: 0);
    let (top, bottom) = (&top[2 * done..], &bottom[2 * done..]);
    chroma::packed_to_pairs::<LUMA>(
        top,
        bottom,
        &mut upper[done..],
        &mut lower[done..],
        &mut pairs[done..],
    );
}

/// See [`chroma::quads_to_pairs`].
pub(super) fn quads_to_pairs<const ORDER: usize>(
    [top, bottom]: [&[u8]; 2],
    [upper, lower]: [&mut [u8]; 2],
    pairs: &mut [u8],
) {
    let order: [usize; 3] = const { shuffle::digits(ORDER) };
    let done = by_processor!(x86_64: |_cpu| 0, aarch64: aarch64::quads_to_pairs([top, bottom], [upper, lower], pairs, order));
    let (top, bottom) = (&top[4 * done..], &bottom[4 * done..]);
    vectorize(
        #[inline(always)]
        || {
            chroma::quads_to_pairs(
                top,
                bottom,
                &mut upper[done..],
                &mut lower[done..],
                &mut pairs[done..],
                order,
            )
        },
    );
}

/// Converts a row of RGB to one line of luma, or to three lines of luma and chroma.
pub(super) fn rgb_to_lines<const SIZE: usize, const FIRST: usize, const LINES: usize>(
    row: &[u8],
    weights: &[Weights; LINES],
    mut lines: [&mut [u8]; LINES],
) {
    let done = by_processor!(
        x86_64: |cpu| x86_64::to_yuv::lines::<SIZE, FIRST, LINES>(cpu, row, weights, &mut lines),
        aarch64: aarch64::rgb_to_lines::<SIZE, FIRST, LINES>(row, weights, &mut lines),
    );
    if done * SIZE < row.len() {
        for (line, weights) in lines.iter_mut().zip(weights) {
            rgb_to_yuv::line::<SIZE, FIRST>(&row[done * SIZE..], *weights, &mut line[done..]);
        }
    }
}

/// Converts one or two rows of an even number of RGB pixels to their luma, and to one line of chroma
/// pairs at half the width. `weights` are for luma and for the first and second sample of a pair.
#[allow(unused_mut)] // Only the versions with intrinsics borrow `luma`.
pub(super) fn rgb_to_pairs<const SIZE: usize, const FIRST: usize, const ROWS: usize>(
    rows: [&[u8]; ROWS],
    weights: &[Weights; 3],
    mut luma: [&mut [u8]; ROWS],
    pairs: &mut [u8],
) {
    let done = by_processor!(
        x86_64: |cpu| x86_64::to_yuv::pairs::<SIZE, FIRST, ROWS>(cpu, rows, weights, &mut luma, pairs),
        aarch64: aarch64::rgb_to_pairs::<SIZE, FIRST, ROWS>(rows, weights, &mut luma, pairs),
    );
    if done * SIZE < rows[0].len() {
        let rest = rows.map(|row| &row[done * SIZE..]);
        for (row, luma) in rest.iter().zip(luma) {
            rgb_to_yuv::line::<SIZE, FIRST>(row, weights[0], &mut luma[done..]);
        }
        let chroma = [weights[1], weights[2]];
        rgb_to_yuv::pairs::<SIZE, FIRST>(rest[0], rest[ROWS - 1], chroma, &mut pairs[done..]);
    }
}

#[derive(Clone, Copy)]
pub(super) enum Cache {
    /// For data that is needed within the next few kilobytes.
    First,
    /// For data that would evict other data from the first-level cache too early.
    Second,
}

/// Prefetches the line that is `offset` bytes after `start`, which need not be part of any buffer.
/// This does nothing on targets where it has not been measured.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(super) fn prefetch(start: *const u8, offset: usize, cache: Cache) {
    #[cfg(target_arch = "x86_64")]
    match cache {
        Cache::First => x86_64::memory::prefetch_t0(start.wrapping_add(offset)),
        Cache::Second => x86_64::memory::prefetch_t1(start.wrapping_add(offset)),
    }
}

/// Copies a whole plane.
pub(super) fn copy_long(target: &mut [u8], source: &[u8]) {
    #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
    if x86_64::memory::rep_movsb(target, source) {
        return;
    }
    target.copy_from_slice(source);
}

/// Copies a row. A call of `memcpy` for each row costs up to a third of the speed on x86-64, and a tenth more
/// instructions on aarch64. Inline blocks avoid that. Other targets, where it has not been measured,
/// keep `memcpy`. It does not prefetch, because that is a fifth faster on an Intel Xeon but a fifth
/// slower on an AMD EPYC.
#[inline(always)]
pub(super) fn copy_row(target: &mut [u8], source: &[u8]) {
    const BLOCK: usize = 128;
    let blocked = if cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) {
        source.len() / BLOCK * BLOCK
    } else {
        0
    };
    for (to, from) in target[..blocked].chunks_exact_mut(BLOCK).zip(source.chunks_exact(BLOCK)) {
        to.copy_from_slice(from);
        // Without this, the compiler turns the loop back into one call.
        std::hint::black_box(());
    }
    if blocked != source.len() {
        target[blocked..].copy_from_slice(&source[blocked..]);
    }
}
