//! The AVX2 kernels that only move bytes. Each processes complete blocks, and returns the number of
//! groups in them.

use super::memory::prefetch_ahead;
use super::vector::{Avx2, Vector, EVEN_DWORDS, ODD_DWORDS, SWAP_MIDDLE};

/// The AVX2 version of `generic::shuffle::groups`.
///
/// Each half of a vector takes as many groups as fit. The bytes that it stores beyond them are
/// overwritten by the next store.
#[inline(always)]
pub(in crate::pixel) fn shuffle<const FROM: usize, const TO: usize>(
    cpu: Avx2,
    mut row: &[u8],
    mut target: &mut [u8],
    order: [usize; TO],
    fill: [u8; 4],
) -> usize {
    const HALVES: usize = 8;
    const UPPER: [u8; 16] = [1, 3, 5, 7, 0, 0, 0, 0, 9, 11, 13, 15, 0, 0, 0, 0];
    // Groups of eight are halved as they are loaded.
    let (held, upper) = (if FROM == 8 { 4 } else { FROM }, cpu.loadu2_m128i(&UPPER, &UPPER));
    let mut indices = [0; 16];
    for (at, index) in indices.iter_mut().enumerate() {
        let place = if FROM == 6 { 2 * order[at % TO] + 1 } else { order[at % TO] };
        *index = (at / TO * held + place) as u8;
    }
    let [a, b, c, d] = fill;
    let (indices, fill) =
        (cpu.loadu2_m128i(&indices, &indices), cpu.broadcast_sd(&[a, b, c, d, a, b, c, d]));
    let (groups, mut done) = (16 / held.max(TO), 0);
    let (read, written) = (groups * FROM, groups * TO);
    while row.len() >= (HALVES - 1) * read + read.max(16)
        && target.len() >= (HALVES - 1) * written + 16
    {
        for half in (0..HALVES).step_by(2) {
            let (from, to) = (&row[half * read..], &mut target[half * written..]);
            let bytes = match read {
                32 => cpu
                    .loadu_si256(from)
                    .shuffle_epi8(upper)
                    .shuffle_ps::<EVEN_DWORDS>(cpu.loadu_si256(&from[32..]).shuffle_epi8(upper))
                    .permute4x64_epi64::<SWAP_MIDDLE>(),
                16 => cpu.loadu_si256(from),
                _ => cpu.loadu2_m128i(from, &from[read..]),
            };
            let bytes = if TO == 4 {
                bytes.shuffle_epi8(indices).or_si256(fill)
            } else {
                bytes.shuffle_epi8(indices)
            };
            if written == 16 {
                bytes.storeu_si256(&mut to[..32]);
            } else {
                let [low, high] = bytes.extracti128_si256();
                to[..16].copy_from_slice(&low);
                to[written..][..16].copy_from_slice(&high);
            }
        }
        (row, target) = (&row[HALVES * read..], &mut target[HALVES * written..]);
        done += HALVES * groups;
    }
    done
}

/// Splits groups of four bytes into four lines.
#[inline(always)]
pub(in crate::pixel) fn split_4(cpu: Avx2, row: &[u8], [a, b, c, d]: [&mut [u8]; 4]) -> usize {
    const SORT: [u8; 16] = [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];
    let lines = a.chunks_exact_mut(32).zip(b.chunks_exact_mut(32));
    let blocks =
        lines.zip(c.chunks_exact_mut(32)).zip(d.chunks_exact_mut(32)).zip(row.chunks_exact(128));
    let (sort, done) = (cpu.loadu2_m128i(&SORT, &SORT), blocks.len() * 32);
    for ((((a, b), c), d), groups) in blocks {
        let sorted = {
            #[inline(always)]
            |at: usize| cpu.loadu2_m128i(&groups[at..], &groups[at + 64..]).shuffle_epi8(sort)
        };
        let (first, second, third, fourth) = (sorted(0), sorted(16), sorted(32), sorted(48));
        let (even, odd) = (
            [first.shuffle_ps::<EVEN_DWORDS>(second), third.shuffle_ps::<EVEN_DWORDS>(fourth)],
            [first.shuffle_ps::<ODD_DWORDS>(second), third.shuffle_ps::<ODD_DWORDS>(fourth)],
        );
        even[0].shuffle_ps::<EVEN_DWORDS>(even[1]).storeu_si256(a);
        odd[0].shuffle_ps::<EVEN_DWORDS>(odd[1]).storeu_si256(b);
        even[0].shuffle_ps::<ODD_DWORDS>(even[1]).storeu_si256(c);
        odd[0].shuffle_ps::<ODD_DWORDS>(odd[1]).storeu_si256(d);
    }
    done
}

/// Averages blocks of 2x2 samples, and returns how many results that gave.
#[inline(always)]
pub(in crate::pixel) fn average_blocks(
    cpu: Avx2,
    top: &[u8],
    bottom: &[u8],
    line: &mut [u8],
) -> usize {
    let (ones, two) = (cpu.set1_epi16(0x0101), cpu.set1_epi16(2));
    let means = {
        #[inline(always)]
        |top: &[u8], bottom: &[u8]| {
            let (top, bottom) = (cpu.loadu_si256(top), cpu.loadu_si256(bottom));
            top.maddubs_epi16(ones)
                .add_epi16(bottom.maddubs_epi16(ones))
                .add_epi16(two)
                .srli_epi16::<2>()
        }
    };
    let blocks = line.chunks_exact_mut(32).zip(top.chunks_exact(64).zip(bottom.chunks_exact(64)));
    let done = 32 * blocks.len();
    for (target, (top, bottom)) in blocks {
        prefetch_ahead(top);
        prefetch_ahead(bottom);
        let packed = means(top, bottom).packus_epi16(means(&top[32..], &bottom[32..]));
        packed.permute4x64_epi64::<SWAP_MIDDLE>().storeu_si256(target);
    }
    done
}

/// See [`packed_to_pairs`](crate::pixel::arch::generic::chroma::packed_to_pairs).
#[inline(always)]
pub(in crate::pixel) fn packed_to_pairs<const LUMA: usize>(
    cpu: Avx2,
    [top, bottom]: [&[u8]; 2],
    [upper, lower]: [&mut [u8]; 2],
    pairs: &mut [u8],
) -> usize {
    let low_bytes = cpu.set1_epi16(255);
    let every_second = {
        #[inline(always)]
        |a: Vector, b: Vector, at: usize| {
            let packed = match at {
                0 => a.and_si256(low_bytes).packus_epi16(b.and_si256(low_bytes)),
                _ => a.srli_epi16::<8>().packus_epi16(b.srli_epi16::<8>()),
            };
            packed.permute4x64_epi64::<SWAP_MIDDLE>()
        }
    };
    let luma = upper.chunks_exact_mut(32).zip(lower.chunks_exact_mut(32));
    let blocks =
        top.chunks_exact(64).zip(bottom.chunks_exact(64)).zip(luma).zip(pairs.chunks_exact_mut(32));
    let done = 32 * blocks.len();
    for (((top, bottom), (upper, lower)), pairs) in blocks {
        prefetch_ahead(top);
        prefetch_ahead(bottom);
        let (a, b) = (cpu.loadu_si256(top), cpu.loadu_si256(&top[32..]));
        let (c, d) = (cpu.loadu_si256(bottom), cpu.loadu_si256(&bottom[32..]));
        every_second(a, b, LUMA).storeu_si256(upper);
        every_second(c, d, LUMA).storeu_si256(lower);
        every_second(a.avg_epu8(c), b.avg_epu8(d), 1 - LUMA).storeu_si256(pairs);
    }
    done
}
