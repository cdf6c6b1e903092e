//! Splitting a row of 8-bit samples into one line for each component, and merging such lines.

/// The first two bytes. x86-64 has no interleaved load, so there it is faster to split a word.
#[inline(always)]
pub(super) fn pair(bytes: &[u8]) -> [u8; 2] {
    if cfg!(target_arch = "x86_64") {
        let word = u16::from_le_bytes([bytes[0], bytes[1]]);
        [word as u8, (word >> 8) as u8]
    } else {
        [bytes[0], bytes[1]]
    }
}

/// Takes the even bytes if `AT` is 0, and the odd bytes if it is 1.
#[inline(always)]
pub(in crate::pixel) fn every_second<const AT: usize>(row: &[u8], line: &mut [u8]) {
    for (sample, bytes) in line.iter_mut().zip(row.chunks_exact(2)) {
        *sample = u16::from_le_bytes([bytes[0], bytes[1]]).to_le_bytes()[AT];
    }
}

#[inline(always)]
pub(in crate::pixel) fn split_2(row: &[u8], a: &mut [u8], b: &mut [u8]) {
    for ((a, b), bytes) in a.iter_mut().zip(b).zip(row.chunks_exact(2)) {
        [*a, *b] = pair(bytes);
    }
}

#[inline(always)]
pub(in crate::pixel) fn split_3(row: &[u8], a: &mut [u8], b: &mut [u8], c: &mut [u8]) {
    for (((a, b), c), group) in a.iter_mut().zip(b).zip(c).zip(row.chunks_exact(3)) {
        (*a, *b, *c) = (group[0], group[1], group[2]);
    }
}

#[inline(always)]
pub(in crate::pixel) fn split_4(
    row: &[u8],
    a: &mut [u8],
    b: &mut [u8],
    c: &mut [u8],
    d: &mut [u8],
) {
    for ((((a, b), c), d), group) in a.iter_mut().zip(b).zip(c).zip(d).zip(row.chunks_exact(4)) {
        (*a, *b, *c, *d) = (group[0], group[1], group[2], group[3]);
    }
}

/// Interleaves the first `N` lines. The others must be at least as long.
#[inline(always)]
pub(in crate::pixel) fn merge<const N: usize>(
    a: &[u8],
    b: &[u8],
    c: &[u8],
    d: &[u8],
    row: &mut [u8],
) {
    for ((((&a, &b), &c), &d), group) in a.iter().zip(b).zip(c).zip(d).zip(row.chunks_exact_mut(N))
    {
        (0..N).for_each(|at| group[at] = [a, b, c, d][at]);
    }
}

/// Splits packed 4:2:2. Its luma is in the even bytes if `LUMA` is 0, and in the odd bytes if it is 1.
#[inline(always)]
pub(in crate::pixel) fn split_422<const LUMA: usize>(
    row: &[u8],
    luma: &mut [u8],
    a: &mut [u8],
    b: &mut [u8],
) {
    // On x86-64 it is faster to split in two twice, in short pieces.
    const STEP: usize = 64;
    // A store that straddles two pages of the stack would make the loop three times slower.
    #[repr(align(128))]
    struct Chroma([u8; 2 * STEP]);
    let whole = (row.len() / 4).min(luma.len() / 2).min(a.len()).min(b.len()) / STEP * STEP;
    let whole = if cfg!(target_arch = "x86_64") { whole } else { 0 };
    for at in (0..whole).step_by(STEP) {
        let (row, luma) = (&row[4 * at..][..4 * STEP], &mut luma[2 * at..][..2 * STEP]);
        let Chroma(chroma) = &mut Chroma([0; 2 * STEP]);
        if LUMA == 0 {
            split_2(row, luma, chroma);
        } else {
            split_2(row, chroma, luma);
        }
        split_2(chroma, &mut a[at..][..STEP], &mut b[at..][..STEP]);
    }
    let lines = luma[2 * whole..].chunks_exact_mut(2).zip(&mut a[whole..]).zip(&mut b[whole..]);
    for (((luma, a), b), group) in lines.zip(row[4 * whole..].chunks_exact(4)) {
        (luma[0], luma[1], *a, *b) =
            (group[LUMA], group[LUMA + 2], group[1 - LUMA], group[3 - LUMA]);
    }
}

#[inline(always)]
pub(in crate::pixel) fn merge_422<const LUMA: usize>(
    luma: &[u8],
    a: &[u8],
    b: &[u8],
    row: &mut [u8],
) {
    for (((luma, &a), &b), group) in luma.chunks_exact(2).zip(a).zip(b).zip(row.chunks_exact_mut(4))
    {
        (group[LUMA], group[LUMA + 2], group[1 - LUMA], group[3 - LUMA]) = (luma[0], luma[1], a, b);
    }
}

/// The bytes of Y41P's luma in its groups of 12.
const LUMA_411: [usize; 8] = [1, 3, 5, 7, 8, 9, 10, 11];

pub(in crate::pixel) fn split_411(row: &[u8], [luma, cb, cr, _]: [&mut [u8]; 4]) {
    let lines = luma.chunks_exact_mut(8).zip(cb.chunks_exact_mut(2)).zip(cr.chunks_exact_mut(2));
    for (((luma, cb), cr), group) in lines.zip(row.chunks_exact(12)) {
        luma.copy_from_slice(&LUMA_411.map(|at| group[at]));
        (cb[0], cr[0], cb[1], cr[1]) = (group[0], group[2], group[4], group[6]);
    }
}

pub(in crate::pixel) fn merge_411([luma, cb, cr, _]: [&[u8]; 4], row: &mut [u8]) {
    let lines = luma.chunks_exact(8).zip(cb.chunks_exact(2)).zip(cr.chunks_exact(2));
    for (((luma, cb), cr), group) in lines.zip(row.chunks_exact_mut(12)) {
        LUMA_411.iter().zip(luma).for_each(|(&at, &sample)| group[at] = sample);
        (group[0], group[2], group[4], group[6]) = (cb[0], cr[0], cb[1], cr[1]);
    }
}
