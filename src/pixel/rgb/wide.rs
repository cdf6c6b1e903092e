//! The loops that end in pixels, for AVX2. Each gives the same bytes as its plain twin.
//!
//! A block is one register of words for each colour. Its pixels are `crossed`: 0 to 3 and 8 to 11 in
//! the first half, and the others in the second. So they leave in order without changing halves.

use super::fields::Field;
use super::fixed::Fixed;
use super::forms::Form;
use super::levels::Levels;
use super::target::{Order, BLOCK};
use crate::pixel::bulk::vector::avx2::{Avx2, Lanes, ZERO};

/// Indices for `pick` that give each word two bytes. `bytes` takes the word's number.
#[inline(always)]
fn indices(cpu: Avx2, bytes: impl Fn(u8) -> [u8; 2]) -> Lanes {
    let mut all = [0; 32];
    for word in 0..BLOCK {
        [all[2 * word], all[2 * word + 1]] = bytes(word as u8);
    }
    cpu.load(&all)
}

/// Up to 16 bytes, in both halves.
#[inline(always)]
fn twice(cpu: Avx2, bytes: &[u8]) -> Lanes {
    if bytes.len() <= 8 {
        cpu.quarters(bytes)
    } else {
        cpu.halves(bytes, bytes)
    }
}

/// What makes the colours of 8-bit luma at the top of its word, and a word of both chroma samples.
#[inline(always)]
fn of_bytes(cpu: Avx2, fixed: &Fixed) -> impl Fn(Lanes, Lanes) -> [Lanes; 3] {
    let (gain, offset) = (cpu.words((fixed.luma << 7) as i16), cpu.words(fixed.offset));
    let (first, second) = (cpu.words(fixed.own[0]), cpu.words(fixed.own[1] << 8));
    let (green, grey) =
        (cpu.words(fixed.green[0] | fixed.green[1] << 8), cpu.words(0x8080u16 as i16));
    #[inline(always)]
    move |luma, chroma| {
        let (luma, chroma) = (luma.scaled(gain).plus(offset), chroma.xor(grey));
        let terms = [first.dot(chroma), green.dot(chroma).shift_right::<1>(), second.dot(chroma)];
        colors::<6>(luma, terms)
    }
}

#[inline(always)]
fn colors<const FRACTION: i32>(luma: Lanes, [first, green, second]: [Lanes; 3]) -> [Lanes; 3] {
    [
        luma.saturating_plus(first).shift_right::<FRACTION>(),
        luma.saturating_minus(green).shift_right::<FRACTION>(),
        luma.saturating_plus(second).shift_right::<FRACTION>(),
    ]
}

pub(super) struct Painter {
    cpu: Avx2,
    size: usize,
    /// The indices that make four pixels of four bytes of each colour and four of 255.
    weave: Lanes,
}

impl Painter {
    pub fn new(order: Order) -> Option<Self> {
        let (cpu, size) = (Avx2::detect()?, order.size());
        let half: [u8; 16] =
            std::array::from_fn(|at| (order.colors[at % size] * 4 + at / size) as u8);
        Some(Self { cpu, size, weave: cpu.halves(&half, &half) })
    }

    /// Clamps and stores the colours of each block.
    #[inline(always)]
    fn store<B>(
        &self,
        blocks: impl Iterator<Item = B>,
        row: &mut [u8],
        colors: impl Fn(B) -> [Lanes; 3],
    ) {
        let (weave, opaque) = (self.weave, self.cpu.words(255));
        let eights = {
            #[inline(always)]
            |block| {
                let [a, b, c] = colors(block);
                let (first, second) = (a.narrow(b), c.narrow(opaque));
                (first.evens(second).pick(weave), first.odds(second).pick(weave))
            }
        };
        if self.size == 3 {
            for (pixels, block) in row.chunks_exact_mut(3 * BLOCK).zip(blocks) {
                let (first, second) = eights(block);
                let ([a, b], [c, d]) = (first.split(), second.split());
                // Each overwrites the four spare bytes of the one before.
                pixels[..16].copy_from_slice(&a);
                pixels[12..28].copy_from_slice(&b);
                pixels[24..40].copy_from_slice(&c);
                pixels[36..].copy_from_slice(&d[..12]);
            }
        } else {
            for (pixels, block) in row.chunks_exact_mut(4 * BLOCK).zip(blocks) {
                let (first, second) = eights(block);
                pixels[..32].copy_from_slice(&first.bytes());
                pixels[32..].copy_from_slice(&second.bytes());
            }
        }
    }

    pub fn yuv(&self, form: Form, fixed: &Fixed, lines: [&[u8]; 3], row: &mut [u8]) {
        self.cpu.run(
            #[inline(always)]
            || match form {
                Form::Planar(1) => self.planar::<1>(fixed, lines, row),
                Form::Planar(2) => self.planar::<2>(fixed, lines, row),
                Form::Planar(_) => self.planar::<4>(fixed, lines, row),
                Form::Packed(0) => self.packed::<0>(fixed, lines[0], row),
                Form::Packed(_) => self.packed::<1>(fixed, lines[0], row),
                Form::Deep => self.deep(fixed, lines, row),
            },
        );
    }

    #[inline(always)]
    fn planar<const EACH: usize>(&self, fixed: &Fixed, [luma, a, b]: [&[u8]; 3], row: &mut [u8]) {
        let (cpu, colors) = (self.cpu, of_bytes(self.cpu, fixed));
        let top = indices(cpu, |x| [ZERO, x]).crossed();
        let low = indices(cpu, |x| [x / EACH as u8, ZERO]).crossed();
        let high = indices(cpu, |x| [ZERO, x / EACH as u8]).crossed();
        let chroma = a.chunks_exact(BLOCK / EACH).zip(b.chunks_exact(BLOCK / EACH));
        self.store(
            luma.chunks_exact(BLOCK).zip(chroma),
            row,
            #[inline(always)]
            |(luma, (a, b))| {
                colors(
                    twice(cpu, luma).pick(top),
                    twice(cpu, a).pick(low).or(twice(cpu, b).pick(high)),
                )
            },
        );
    }

    #[inline(always)]
    fn packed<const LUMA: u8>(&self, fixed: &Fixed, groups: &[u8], row: &mut [u8]) {
        let (cpu, colors) = (self.cpu, of_bytes(self.cpu, fixed));
        let luma = indices(cpu, |x| [ZERO, x % 8 * 2 + LUMA]);
        let chroma = indices(cpu, |x| [x % 8 / 2 * 4 + 1 - LUMA, x % 8 / 2 * 4 + 3 - LUMA]);
        self.store(
            groups.chunks_exact(2 * BLOCK),
            row,
            #[inline(always)]
            |groups| {
                let groups = cpu.load(groups).crossed();
                colors(groups.pick(luma), groups.pick(chroma))
            },
        );
    }

    #[inline(always)]
    fn deep(&self, fixed: &Fixed, [luma, pairs, _]: [&[u8]; 3], row: &mut [u8]) {
        let cpu = self.cpu;
        let (gain, offset, grey) =
            (cpu.words(fixed.luma as i16), cpu.words(fixed.offset), cpu.words(i16::MIN));
        let gains =
            [cpu.pairs([fixed.own[0], 0]), cpu.pairs(fixed.green), cpu.pairs([0, fixed.own[1]])];
        let upper = indices(cpu, |x| [x % 8 / 2 * 4 + 2, x % 8 / 2 * 4 + 3]);
        self.store(
            luma.chunks_exact(2 * BLOCK).zip(pairs.chunks_exact(2 * BLOCK)),
            row,
            #[inline(always)]
            |(luma, pairs)| {
                let pairs = cpu.load(pairs).crossed().xor(grey);
                let [a, b, c] = gains;
                let terms = [
                    pairs.wide_dot(a).pick(upper),
                    pairs.wide_dot(b).pick(upper),
                    pairs.wide_dot(c).pick(upper),
                ];
                colors::<5>(cpu.load(luma).crossed().scaled(gain).plus(offset), terms)
            },
        );
    }

    /// From bytes.
    pub fn grey(&self, levels: Levels, line: &[u8], row: &mut [u8]) {
        let cpu = self.cpu;
        cpu.run(
            #[inline(always)]
            || {
                let (gain, offset) = (cpu.words(levels.gain as i16), cpu.words(levels.offset));
                let top = indices(cpu, |x| [ZERO, x]).crossed();
                self.store(
                    line.chunks_exact(BLOCK),
                    row,
                    #[inline(always)]
                    |luma| {
                        [twice(cpu, luma).pick(top).scaled(gain).plus(offset).shift_right::<6>(); 3]
                    },
                );
            },
        );
    }

    /// From three fields in each word.
    pub fn fields(&self, [a, b, c]: [Field; 3], words: &[u8], row: &mut [u8]) {
        let cpu = self.cpu;
        cpu.run(
            #[inline(always)]
            || {
                let (a, b, c) = (widener(cpu, a), widener(cpu, b), widener(cpu, c));
                self.store(
                    words.chunks_exact(2 * BLOCK),
                    row,
                    #[inline(always)]
                    |words| {
                        let words = cpu.load(words).crossed();
                        [a(words), b(words), c(words)]
                    },
                );
            },
        );
    }
}

/// What brings a field to the top of its word, and then into a byte with its top bits repeated.
#[inline(always)]
fn widener(cpu: Avx2, Field { offset, bits }: Field) -> impl Fn(Lanes) -> Lanes {
    let (to_top, mask) = (cpu.words(1 << (16 - offset - bits)), cpu.words(-1 << (16 - bits)));
    let repeat = cpu.words(256 + (256 >> bits));
    #[inline(always)]
    move |words| words.times(to_top).and(mask).scaled(repeat)
}
