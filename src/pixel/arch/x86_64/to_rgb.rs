//! The AVX2 kernels that write RGB pixels.
//!
//! A block is 16 pixels, with one vector of words for each colour. The low half has the pixels 0 to 3
//! and 8 to 11, and the high half has the others. In that order they can be interleaved and stored
//! without moving between the halves.

use super::memory::prefetch_ahead;
use super::vector::{Avx2, Vector, EVEN_DWORDS, ODD_DWORDS, SWAP_MIDDLE, ZERO};
use crate::pixel::arch::generic::levels::Levels;
use crate::pixel::arch::generic::order::Order;
use crate::pixel::arch::generic::rgb_fields::Field;
use crate::pixel::arch::generic::yuv_to_rgb::{Coefficients, Packing, BLOCK};

/// Indices for `shuffle_epi8`. `bytes` returns the two source bytes of the word with that number.
#[inline(always)]
fn indices(cpu: Avx2, bytes: impl Fn(u8) -> [u8; 2]) -> Vector {
    let mut all = [0; 32];
    for word in 0..BLOCK {
        [all[2 * word], all[2 * word + 1]] = bytes(word as u8);
    }
    cpu.loadu_si256(&all)
}

/// Loads up to 16 bytes into both halves.
#[inline(always)]
fn broadcast(cpu: Avx2, bytes: &[u8]) -> Vector {
    if bytes.len() <= 8 {
        cpu.broadcast_sd(bytes)
    } else {
        cpu.loadu2_m128i(bytes, bytes)
    }
}

/// Returns a function from 8-bit YUV to colours. Its first argument has the luma at the top of each
/// word, and its second has both chroma samples in each word.
#[inline(always)]
fn byte_converter(
    cpu: Avx2,
    coefficients: &Coefficients,
) -> impl Fn(Vector, Vector) -> [Vector; 3] {
    let (gain, offset) =
        (cpu.set1_epi16((coefficients.luma << 7) as i16), cpu.set1_epi16(coefficients.offset));
    let (first, second) =
        (cpu.set1_epi16(coefficients.own[0]), cpu.set1_epi16(coefficients.own[1] << 8));
    let (green, grey) = (
        cpu.set1_epi16(coefficients.green[0] | coefficients.green[1] << 8),
        cpu.set1_epi16(0x8080u16 as i16),
    );
    #[inline(always)]
    move |luma, chroma| {
        let (luma, chroma) = (luma.mulhi_epu16(gain).add_epi16(offset), chroma.xor_si256(grey));
        let terms = [
            first.maddubs_epi16(chroma),
            green.maddubs_epi16(chroma).srai_epi16::<1>(),
            second.maddubs_epi16(chroma),
        ];
        colors::<6>(luma, terms)
    }
}

#[inline(always)]
fn colors<const FRACTION: i32>(luma: Vector, [first, green, second]: [Vector; 3]) -> [Vector; 3] {
    [
        luma.adds_epi16(first).srai_epi16::<FRACTION>(),
        luma.subs_epi16(green).srai_epi16::<FRACTION>(),
        luma.adds_epi16(second).srai_epi16::<FRACTION>(),
    ]
}

/// Converts rows to pixels of one order.
pub(in crate::pixel) struct Painter {
    cpu: Avx2,
    size: usize,
    /// The indices that turn four samples of each colour, and four of 255, into four pixels.
    interleave: Vector,
}

impl Painter {
    pub fn new(order: Order) -> Option<Self> {
        let (cpu, size) = (Avx2::detect()?, order.size);
        let half: [u8; 16] =
            std::array::from_fn(|at| (order.colors[at % size] * 4 + at / size) as u8);
        Some(Self { cpu, size, interleave: cpu.loadu2_m128i(&half, &half) })
    }

    /// Clamps and stores the colours of each block.
    #[inline(always)]
    fn store<B>(
        &self,
        blocks: impl Iterator<Item = B>,
        row: &mut [u8],
        colors: impl Fn(B) -> [Vector; 3],
    ) {
        let (interleave, opaque) = (self.interleave, self.cpu.set1_epi16(255));
        let eights = {
            #[inline(always)]
            |block| {
                let [a, b, c] = colors(block);
                let (first, second) = (a.packus_epi16(b), c.packus_epi16(opaque));
                (
                    first.shuffle_ps::<EVEN_DWORDS>(second).shuffle_epi8(interleave),
                    first.shuffle_ps::<ODD_DWORDS>(second).shuffle_epi8(interleave),
                )
            }
        };
        if self.size == 3 {
            for (pixels, block) in row.chunks_exact_mut(3 * BLOCK).zip(blocks) {
                let (first, second) = eights(block);
                let ([a, b], [c, d]) = (first.extracti128_si256(), second.extracti128_si256());
                // Each store overwrites the four spare bytes of the one before it.
                pixels[..16].copy_from_slice(&a);
                pixels[12..28].copy_from_slice(&b);
                pixels[24..40].copy_from_slice(&c);
                pixels[36..].copy_from_slice(&d[..12]);
            }
        } else {
            for (pixels, block) in row.chunks_exact_mut(4 * BLOCK).zip(blocks) {
                let (first, second) = eights(block);
                prefetch_ahead(pixels);
                first.storeu_si256(&mut pixels[..32]);
                second.storeu_si256(&mut pixels[32..]);
            }
        }
    }

    pub fn yuv(
        &self,
        packing: Packing,
        coefficients: &Coefficients,
        lines: [&[u8]; 3],
        row: &mut [u8],
    ) {
        self.cpu.run(
            #[inline(always)]
            || match packing {
                Packing::Planar(1) => self.planar::<1>(coefficients, lines, row),
                Packing::Planar(2) => self.planar::<2>(coefficients, lines, row),
                Packing::Planar(_) => self.planar::<4>(coefficients, lines, row),
                Packing::Packed(0) => self.packed::<0>(coefficients, lines[0], row),
                Packing::Packed(_) => self.packed::<1>(coefficients, lines[0], row),
                Packing::Deep => self.deep(coefficients, lines, row),
            },
        );
    }

    #[inline(always)]
    fn planar<const EACH: usize>(
        &self,
        coefficients: &Coefficients,
        [luma, a, b]: [&[u8]; 3],
        row: &mut [u8],
    ) {
        let (cpu, colors) = (self.cpu, byte_converter(self.cpu, coefficients));
        let top = indices(cpu, |x| [ZERO, x]).permute4x64_epi64::<SWAP_MIDDLE>();
        let low = indices(cpu, |x| [x / EACH as u8, ZERO]).permute4x64_epi64::<SWAP_MIDDLE>();
        let high = indices(cpu, |x| [ZERO, x / EACH as u8]).permute4x64_epi64::<SWAP_MIDDLE>();
        let chroma = a.chunks_exact(BLOCK / EACH).zip(b.chunks_exact(BLOCK / EACH));
        self.store(
            luma.chunks_exact(BLOCK).zip(chroma),
            row,
            #[inline(always)]
            |(luma, (a, b))| {
                colors(
                    broadcast(cpu, luma).shuffle_epi8(top),
                    broadcast(cpu, a)
                        .shuffle_epi8(low)
                        .or_si256(broadcast(cpu, b).shuffle_epi8(high)),
                )
            },
        );
    }

    #[inline(always)]
    fn packed<const LUMA: u8>(&self, coefficients: &Coefficients, groups: &[u8], row: &mut [u8]) {
        let (cpu, colors) = (self.cpu, byte_converter(self.cpu, coefficients));
        let luma = indices(cpu, |x| [ZERO, x % 8 * 2 + LUMA]);
        let chroma = indices(cpu, |x| [x % 8 / 2 * 4 + 1 - LUMA, x % 8 / 2 * 4 + 3 - LUMA]);
        self.store(
            groups.chunks_exact(2 * BLOCK),
            row,
            #[inline(always)]
            |groups| {
                let groups = cpu.loadu_si256(groups).permute4x64_epi64::<SWAP_MIDDLE>();
                colors(groups.shuffle_epi8(luma), groups.shuffle_epi8(chroma))
            },
        );
    }

    #[inline(always)]
    fn deep(&self, coefficients: &Coefficients, [luma, pairs, _]: [&[u8]; 3], row: &mut [u8]) {
        let cpu = self.cpu;
        let (gain, offset, grey) = (
            cpu.set1_epi16(coefficients.luma as i16),
            cpu.set1_epi16(coefficients.offset),
            cpu.set1_epi16(i16::MIN),
        );
        let pair = {
            #[inline(always)]
            |[low, high]: [i16; 2]| cpu.set1_epi32(i32::from(high) << 16 | i32::from(low as u16))
        };
        let gains = [
            pair([coefficients.own[0], 0]),
            pair(coefficients.green),
            pair([0, coefficients.own[1]]),
        ];
        let upper = indices(cpu, |x| [x % 8 / 2 * 4 + 2, x % 8 / 2 * 4 + 3]);
        self.store(
            luma.chunks_exact(2 * BLOCK).zip(pairs.chunks_exact(2 * BLOCK)),
            row,
            #[inline(always)]
            |(luma, pairs)| {
                let pairs =
                    cpu.loadu_si256(pairs).permute4x64_epi64::<SWAP_MIDDLE>().xor_si256(grey);
                let [a, b, c] = gains;
                let terms = [
                    pairs.madd_epi16(a).shuffle_epi8(upper),
                    pairs.madd_epi16(b).shuffle_epi8(upper),
                    pairs.madd_epi16(c).shuffle_epi8(upper),
                ];
                colors::<5>(
                    cpu.loadu_si256(luma)
                        .permute4x64_epi64::<SWAP_MIDDLE>()
                        .mulhi_epu16(gain)
                        .add_epi16(offset),
                    terms,
                )
            },
        );
    }

    /// Converts 8-bit grey.
    pub fn grey(&self, levels: Levels, line: &[u8], row: &mut [u8]) {
        let cpu = self.cpu;
        cpu.run(
            #[inline(always)]
            || {
                let (gain, offset) =
                    (cpu.set1_epi16(levels.gain as i16), cpu.set1_epi16(levels.offset));
                let top = indices(cpu, |x| [ZERO, x]).permute4x64_epi64::<SWAP_MIDDLE>();
                self.store(
                    line.chunks_exact(BLOCK),
                    row,
                    #[inline(always)]
                    |luma| {
                        [broadcast(cpu, luma)
                            .shuffle_epi8(top)
                            .mulhi_epu16(gain)
                            .add_epi16(offset)
                            .srai_epi16::<6>(); 3]
                    },
                );
            },
        );
    }

    /// Converts words that have three colours.
    pub fn fields(&self, [a, b, c]: [Field; 3], words: &[u8], row: &mut [u8]) {
        let cpu = self.cpu;
        cpu.run(
            #[inline(always)]
            || {
                let (a, b, c) =
                    (field_expander(cpu, a), field_expander(cpu, b), field_expander(cpu, c));
                self.store(
                    words.chunks_exact(2 * BLOCK),
                    row,
                    #[inline(always)]
                    |words| {
                        let words = cpu.loadu_si256(words).permute4x64_epi64::<SWAP_MIDDLE>();
                        [a(words), b(words), c(words)]
                    },
                );
            },
        );
    }
}

/// Returns a function that moves a field to the top of its word, and then expands it to a byte by
/// repeating its top bits.
#[inline(always)]
fn field_expander(cpu: Avx2, Field { offset, bits }: Field) -> impl Fn(Vector) -> Vector {
    let (to_top, mask) =
        (cpu.set1_epi16(1 << (16 - offset - bits)), cpu.set1_epi16(-1 << (16 - bits)));
    let repeat = cpu.set1_epi16(256 + (256 >> bits));
    #[inline(always)]
    move |words| words.mullo_epi16(to_top).and_si256(mask).mulhi_epu16(repeat)
}
