//! Reducing and enlarging lines of chroma.

/// The mean of two samples, rounded up as the vector instructions do.
#[inline(always)]
pub(super) fn mean(a: u8, b: u8) -> u8 {
    ((u16::from(a) + u16::from(b) + 1) >> 1) as u8
}

#[inline(always)]
pub(in crate::pixel) fn average_rows(top: &[u8], bottom: &[u8], line: &mut [u8]) {
    for ((sample, &top), &bottom) in line.iter_mut().zip(top).zip(bottom) {
        *sample = mean(top, bottom);
    }
}

/// Averages blocks of 2x2 samples. The last block may have only one column.
#[inline(always)]
pub(in crate::pixel) fn average_blocks(top: &[u8], bottom: &[u8], line: &mut [u8]) {
    let sum = |pair: &[u8]| u16::from(pair[0]) + u16::from(pair[1]);
    for ((sample, top), bottom) in
        line.iter_mut().zip(top.chunks_exact(2)).zip(bottom.chunks_exact(2))
    {
        *sample = ((sum(top) + sum(bottom) + 2) >> 2) as u8;
    }
    if top.len() % 2 == 1 {
        line[top.len() / 2] = mean(top[top.len() - 1], bottom[top.len() - 1]);
    }
}

/// Writes each sample `TIMES` times, or the last one less often if the line ends.
#[inline(always)]
pub(in crate::pixel) fn repeat<const TIMES: usize>(samples: &[u8], line: &mut [u8]) {
    for (group, &sample) in line.chunks_exact_mut(TIMES).zip(samples) {
        (0..TIMES).for_each(|at| group[at] = sample);
    }
    for x in line.len() / TIMES * TIMES..line.len() {
        line[x] = samples[x / TIMES];
    }
}

/// Splits two rows of packed 4:2:2 into their luma and the mean of their chroma pairs. The luma is in
/// the even bytes if `LUMA` is 0, and in the odd bytes if it is 1.
#[inline(always)]
pub(in crate::pixel) fn packed_to_pairs<const LUMA: usize>(
    top: &[u8],
    bottom: &[u8],
    top_luma: &mut [u8],
    bottom_luma: &mut [u8],
    pairs: &mut [u8],
) {
    let sources = top.chunks_exact(2).zip(bottom.chunks_exact(2));
    for (((top_luma, bottom_luma), chroma), (top, bottom)) in
        top_luma.iter_mut().zip(bottom_luma).zip(pairs).zip(sources)
    {
        let (top, bottom) = (super::interleave::pair(top), super::interleave::pair(bottom));
        (*top_luma, *bottom_luma) = (top[LUMA], bottom[LUMA]);
        *chroma = mean(top[1 - LUMA], bottom[1 - LUMA]);
    }
}

/// Splits two rows of 4:4:4 with four bytes for a pixel into their luma and the mean of each block of
/// 2x2 chroma pairs. `order` has the bytes of luma and of the first and second sample of a pair.
#[inline(always)]
pub(in crate::pixel) fn quads_to_pairs(
    top: &[u8],
    bottom: &[u8],
    top_luma: &mut [u8],
    bottom_luma: &mut [u8],
    pairs: &mut [u8],
    order: [usize; 3],
) {
    let dword = |bytes: &[u8]| u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
    for (row, luma) in [(top, top_luma), (bottom, bottom_luma)] {
        for (sample, pixel) in luma.iter_mut().zip(row.chunks_exact(4)) {
            *sample = (dword(pixel) >> (8 * order[0])) as u8;
        }
    }
    // Each sample of a pair gets half of a 32-bit number, so that both are added at once.
    let halves = |pixel: &[u8]| {
        dword(pixel) >> (8 * order[1]) & 255 | (dword(pixel) >> (8 * order[2]) & 255) << 16
    };
    let blocks = top.chunks_exact(8).zip(bottom.chunks_exact(8));
    for (pair, (top, bottom)) in pairs.chunks_exact_mut(2).zip(blocks) {
        let means =
            (halves(top) + halves(&top[4..]) + halves(bottom) + halves(&bottom[4..]) + 0x2_0002)
                >> 2;
        pair.copy_from_slice(&((means & 255 | means >> 8 & 0xff00) as u16).to_le_bytes());
    }
}

/// Writes each pair of samples twice, or the last one once if the line ends. On aarch64, LLVM 22
/// vectorises this only as a function of its own.
#[cfg_attr(target_arch = "x86_64", inline(always))]
#[cfg_attr(not(target_arch = "x86_64"), inline(never))]
pub(in crate::pixel) fn repeat_pairs(pairs: &[u8], line: &mut [u8]) {
    for (group, pair) in line.chunks_exact_mut(4).zip(pairs.chunks_exact(2)) {
        // x86-64 has no interleaved store, so there it is faster to build a word.
        if cfg!(target_arch = "x86_64") {
            let pair = u32::from(u16::from_le_bytes([pair[0], pair[1]]));
            group.copy_from_slice(&(pair << 16 | pair).to_le_bytes());
        } else {
            (0..4).for_each(|at| group[at] = pair[at % 2]);
        }
    }
    if let [_, _] = line.chunks_exact(4).remainder() {
        let end = line.len();
        line[end - 2..].copy_from_slice(&pairs[pairs.len() - 2..]);
    }
}
