//! Unpacking and packing samples that are not single bytes.

/// The first `N` bytes as a little-endian number.
#[inline(always)]
fn little<const N: usize>(bytes: &[u8]) -> u64 {
    let mut word = [0; 8];
    word[..N].copy_from_slice(&bytes[..N]);
    u64::from_le_bytes(word)
}

/// The first two bytes as a little-endian number, in a form that the compiler loads at once.
#[inline(always)]
pub(in crate::pixel) fn word(bytes: &[u8]) -> u16 {
    u16::from_le_bytes(bytes[..2].try_into().unwrap_or_default())
}

/// Reads one sample from each `N` bytes. Narrow arithmetic puts more lanes in a vector.
#[inline(always)]
pub(in crate::pixel) fn read_fields<const N: usize>(
    row: &[u8],
    shift: u32,
    mask: u16,
    values: &mut [u16],
) {
    for (value, bytes) in values.iter_mut().zip(row.chunks_exact(N)) {
        let word = little::<N>(bytes);
        *value = mask
            & match N {
                ..=2 => word as u16 >> (shift & 15),
                3 | 4 => (word as u32 >> (shift & 31)) as u16,
                _ => (word >> (shift & 63)) as u16,
            };
    }
}

/// Writes one sample into each `N` bytes, and preserves the bits in `keep`.
#[inline(always)]
pub(in crate::pixel) fn write_fields<const N: usize>(
    row: &mut [u8],
    shift: u32,
    keep: u64,
    values: &[u16],
) {
    for (&value, bytes) in values.iter().zip(row.chunks_exact_mut(N)) {
        let old = little::<N>(bytes);
        let new = match N {
            ..=2 => u64::from(old as u16 & keep as u16 | value << (shift & 15)),
            3 | 4 => u64::from(old as u32 & keep as u32 | u32::from(value) << (shift & 31)),
            _ => old & keep | u64::from(value) << (shift & 63),
        };
        bytes.copy_from_slice(&new.to_le_bytes()[..N]);
    }
}

#[inline(always)]
pub(in crate::pixel) fn read_big_words(row: &[u8], shift: u32, mask: u16, values: &mut [u16]) {
    for (value, bytes) in values.iter_mut().zip(row.chunks_exact(2)) {
        *value = word(bytes).swap_bytes() >> (shift & 15) & mask;
    }
}

#[inline(always)]
pub(in crate::pixel) fn write_big_words(row: &mut [u8], shift: u32, keep: u16, values: &[u16]) {
    for (&value, bytes) in values.iter().zip(row.chunks_exact_mut(2)) {
        let new = word(bytes).swap_bytes() & keep | value << (shift & 15);
        bytes.copy_from_slice(&new.to_be_bytes());
    }
}

/// Where unpacked samples go.
pub(in crate::pixel) trait Target: Sized {
    /// The elements for each sample.
    const WIDTH: usize;

    /// Stores the 16-bit lanes of `lanes`, the lowest first, as far as `target` goes.
    fn store(target: &mut [Self], lanes: u64);
}

impl Target for u16 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn store(target: &mut [u16], lanes: u64) {
        let bytes = lanes.to_le_bytes();
        for (value, pair) in target.iter_mut().zip(bytes.chunks_exact(2)) {
            *value = u16::from_le_bytes([pair[0], pair[1]]);
        }
    }
}

/// Little-endian words, as in P010.
impl Target for u8 {
    const WIDTH: usize = 2;

    #[inline(always)]
    fn store(target: &mut [u8], lanes: u64) {
        target.copy_from_slice(&lanes.to_le_bytes()[..target.len()]);
    }
}

/// Turns each group of `BYTES` bytes into `COUNT` samples. `spread` gets the group in the low bytes
/// of a word whose other bytes may be anything, and returns the samples in 16-bit lanes.
///
/// No vector load has a stride of 5 or 7. So a block of groups is first loaded as overlapping
/// words, and then those are spread side by side.
#[inline(always)]
pub(in crate::pixel) fn unpack<const BYTES: usize, const COUNT: usize, T: Target>(
    row: &[u8],
    target: &mut [T],
    spread: impl Fn(u64) -> u64,
) {
    const BLOCK: usize = 16;
    let (groups, step) =
        ((row.len() / BYTES).min(target.len() / T::WIDTH / COUNT), COUNT * T::WIDTH);
    let blocks = (groups / BLOCK).min(row.len().saturating_sub(8 - BYTES) / (BLOCK * BYTES));
    let (blocked, rest) = target.split_at_mut(blocks * BLOCK * step);
    for (index, target) in blocked.chunks_exact_mut(BLOCK * step).enumerate() {
        let bytes = &row[index * BLOCK * BYTES..][..BLOCK * BYTES + 8 - BYTES];
        let mut words = [0; BLOCK];
        for (at, word) in words.iter_mut().enumerate() {
            *word = little::<8>(&bytes[at * BYTES..]);
        }
        for (target, word) in target.chunks_exact_mut(step).zip(words) {
            T::store(target, spread(word));
        }
    }
    for (target, bytes) in
        rest.chunks_exact_mut(step).zip(row[blocks * BLOCK * BYTES..].chunks_exact(BYTES))
    {
        T::store(target, spread(little::<BYTES>(bytes)));
    }
}

/// Four 10-bit samples from the lowest bit on, as in NV15.
#[inline(always)]
pub(in crate::pixel) fn spread_little_10(word: u64) -> u64 {
    let pairs = word & 0xf_ffff | word << 12 & 0xf_ffff << 32;
    pairs & 0x3ff_0000_03ff | pairs << 6 & 0x3ff_0000_03ff << 16
}

/// The first and third of four such samples, which are one chroma component.
#[inline(always)]
pub(in crate::pixel) fn spread_alternate_10(word: u64) -> u64 {
    word & 0x3ff | word >> 4 & 0x3ff << 16
}

/// Four 10-bit samples from the highest bit of the first byte on.
#[inline(always)]
pub(in crate::pixel) fn spread_big_10(word: u64) -> u64 {
    let word = word.swap_bytes();
    let pairs = word >> 44 | word << 8 & 0xf_ffff << 32;
    pairs >> 10 & 0x3ff_0000_03ff | (pairs & 0x3ff_0000_03ff) << 16
}

/// Four bytes of high bits, and then four times `LOW` low bits.
#[inline(always)]
pub(in crate::pixel) fn spread_mipi<const LOW: u32>(word: u64) -> u64 {
    let pairs = word & 0xffff | word << 16 & 0xffff << 32;
    let high = (pairs | pairs << 8) & 0x00ff_00ff_00ff_00ff;
    let (one, two) = ((1 << LOW) - 1, (1 << (2 * LOW)) - 1);
    let pairs = word >> 32 & two | word >> (2 * LOW) & two << 32;
    let low = (pairs | pairs << (16 - LOW)) & (one * 0x0001_0001_0001_0001);
    high << LOW | low
}

/// This first splits the high and the low bits into two lines. With NEON, that takes a third of the
/// instructions of [`unpack`].
#[inline(always)]
pub(in crate::pixel) fn read_mipi_10(row: &[u8], values: &mut [u16]) {
    const GROUPS: usize = 256;
    let (mut high, mut low) = ([0; 4 * GROUPS], [0; GROUPS]);
    for (values, bytes) in values.chunks_mut(4 * GROUPS).zip(row.chunks(5 * GROUPS)) {
        for ((high, low), group) in
            high.chunks_exact_mut(4).zip(&mut low).zip(bytes.chunks_exact(5))
        {
            high.copy_from_slice(&group[..4]);
            *low = group[4];
        }
        for ((values, high), low) in values.chunks_exact_mut(4).zip(high.chunks_exact(4)).zip(&low)
        {
            for at in 0..4 {
                values[at] = u16::from(high[at]) << 2 | u16::from(low >> (2 * at) & 3);
            }
        }
    }
}

#[inline(always)]
pub(in crate::pixel) fn read_mipi_12(row: &[u8], values: &mut [u16]) {
    for (pair, bytes) in values.chunks_exact_mut(2).zip(row.chunks_exact(3)) {
        let [first, second, low] = [bytes[0], bytes[1], bytes[2]].map(u16::from);
        pair[0] = first << 4 | low & 15;
        pair[1] = second << 4 | low >> 4;
    }
}

/// Writes `COUNT` evenly spaced 10-bit samples into each 5 bytes, from bit `shift` on.
#[inline(always)]
pub(in crate::pixel) fn write_little_10<const COUNT: usize>(
    row: &mut [u8],
    shift: u32,
    values: &[u16],
) {
    for (bytes, values) in row.chunks_exact_mut(5).zip(values.chunks_exact(COUNT)) {
        let mut word = little::<5>(bytes);
        for (nth, &value) in values.iter().enumerate() {
            let at = shift + (nth * 40 / COUNT) as u32;
            word = word & !(0x3ff << at) | u64::from(value) << at;
        }
        bytes.copy_from_slice(&word.to_le_bytes()[..5]);
    }
}

#[inline(always)]
pub(in crate::pixel) fn write_mipi<const BYTES: usize, const COUNT: usize>(
    row: &mut [u8],
    values: &[u16],
) {
    let low_bits = (BYTES - COUNT) * 8 / COUNT;
    for (bytes, values) in row.chunks_exact_mut(BYTES).zip(values.chunks_exact(COUNT)) {
        let mut low = 0;
        for (nth, &value) in values.iter().enumerate() {
            bytes[nth] = (value >> low_bits) as u8;
            low |= u32::from(value & ((1 << low_bits) - 1)) << (nth * low_bits);
        }
        bytes[COUNT..].copy_from_slice(&low.to_le_bytes()[..BYTES - COUNT]);
    }
}

/// Shifts each word by its `spare` bits, upwards if `is_up` is set and otherwise downwards.
#[inline(always)]
pub(in crate::pixel) fn realign(row: &[u8], target: &mut [u8], spare: u32, is_up: bool) {
    for (to, from) in target.chunks_exact_mut(2).zip(row.chunks_exact(2)) {
        let moved = if is_up { word(from) << (spare & 15) } else { word(from) >> (spare & 15) };
        to.copy_from_slice(&moved.to_le_bytes());
    }
}

/// Takes the four bytes of row `y` from each 16, and moves each pair of their bits, starting with the
/// lowest, to the top of a byte of its own.
#[inline(always)]
pub(in crate::pixel) fn spread_low_bits(packed: &[u8], y: usize, target: &mut [u8]) {
    for (sixteen, rows) in target.chunks_exact_mut(16).zip(packed.chunks_exact(16)) {
        for (four, &byte) in sixteen.chunks_exact_mut(4).zip(&rows[y % 4 * 4..][..4]) {
            let byte = u32::from(byte);
            four.copy_from_slice(&(byte << 6 | byte << 12 | byte << 18 | byte << 24).to_le_bytes());
        }
    }
}

/// Makes P010 samples from their eight `high` bits, and the two bits of `low` that `shift` moves to the top.
#[inline(always)]
pub(in crate::pixel) fn join_low_bits(high: &[u8], low: &[u8], shift: usize, row: &mut [u8]) {
    for ((pair, &high), &low) in row.chunks_exact_mut(2).zip(high).zip(low) {
        if cfg!(target_arch = "x86_64") {
            // x86-64 cannot shift bytes.
            let word = u16::from(high) << 8 | u16::from(low) << (shift & 7) & 0xc0;
            pair.copy_from_slice(&word.to_le_bytes());
        } else {
            (pair[0], pair[1]) = (low << (shift & 7) & 0xc0, high);
        }
    }
}
