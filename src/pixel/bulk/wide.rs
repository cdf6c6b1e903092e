//! The loops that move bytes, for AVX2. Each does whole blocks and gives the number of their groups,
//! and its plain twin does the rest.

use super::vector::avx2::Avx2;

/// Groups of `FROM` bytes become groups of `TO`, whose bytes come from the places that `order` names
/// and gain the bits of `fill`. In groups of more than four, a place is the upper byte of a word.
///
/// Each half of a register takes as many groups as fit. The bytes that it stores beyond them are
/// overwritten by the next.
#[inline(always)]
pub(super) fn shuffle<const FROM: usize, const TO: usize>(
    cpu: Avx2,
    (mut row, mut target): (&[u8], &mut [u8]),
    order: [usize; TO],
    fill: [u8; 4],
) -> usize {
    const HALVES: usize = 8;
    const UPPER: [u8; 16] = [1, 3, 5, 7, 0, 0, 0, 0, 9, 11, 13, 15, 0, 0, 0, 0];
    // Groups of eight are halved as they are loaded.
    let (held, upper) = (if FROM == 8 { 4 } else { FROM }, cpu.halves(&UPPER, &UPPER));
    let mut indices = [0; 16];
    for (at, index) in indices.iter_mut().enumerate() {
        let place = if FROM == 6 { 2 * order[at % TO] + 1 } else { order[at % TO] };
        *index = (at / TO * held + place) as u8;
    }
    let [a, b, c, d] = fill;
    let (indices, fill) = (cpu.halves(&indices, &indices), cpu.quarters(&[a, b, c, d, a, b, c, d]));
    let (groups, mut done) = (16 / held.max(TO), 0);
    let (read, written) = (groups * FROM, groups * TO);
    while row.len() >= (HALVES - 1) * read + read.max(16)
        && target.len() >= (HALVES - 1) * written + 16
    {
        for half in (0..HALVES).step_by(2) {
            let (from, to) = (&row[half * read..], &mut target[half * written..]);
            let bytes = match read {
                32 => cpu.load(from).pick(upper).evens(cpu.load(&from[32..]).pick(upper)).crossed(),
                16 => cpu.load(from),
                _ => cpu.halves(from, &from[read..]),
            };
            let bytes = if TO == 4 { bytes.pick(indices).or(fill) } else { bytes.pick(indices) };
            if written == 16 {
                to[..32].copy_from_slice(&bytes.bytes());
            } else {
                let [low, high] = bytes.split();
                to[..16].copy_from_slice(&low);
                to[written..][..16].copy_from_slice(&high);
            }
        }
        (row, target) = (&row[HALVES * read..], &mut target[HALVES * written..]);
        done += HALVES * groups;
    }
    done
}

/// Gives each byte of groups of four a line.
#[inline(always)]
pub(super) fn split_4(cpu: Avx2, row: &[u8], [a, b, c, d]: [&mut [u8]; 4]) -> usize {
    const SORT: [u8; 16] = [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];
    let lines = a.chunks_exact_mut(32).zip(b.chunks_exact_mut(32));
    let blocks =
        lines.zip(c.chunks_exact_mut(32)).zip(d.chunks_exact_mut(32)).zip(row.chunks_exact(128));
    let (sort, done) = (cpu.halves(&SORT, &SORT), blocks.len() * 32);
    for ((((a, b), c), d), groups) in blocks {
        let sorted = {
            #[inline(always)]
            |at: usize| cpu.halves(&groups[at..], &groups[at + 64..]).pick(sort)
        };
        let (first, second, third, fourth) = (sorted(0), sorted(16), sorted(32), sorted(48));
        let (even, odd) =
            ([first.evens(second), third.evens(fourth)], [first.odds(second), third.odds(fourth)]);
        a.copy_from_slice(&even[0].evens(even[1]).bytes());
        b.copy_from_slice(&odd[0].evens(odd[1]).bytes());
        c.copy_from_slice(&even[0].odds(even[1]).bytes());
        d.copy_from_slice(&odd[0].odds(odd[1]).bytes());
    }
    done
}
