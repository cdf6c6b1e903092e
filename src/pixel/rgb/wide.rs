//! The loops that end in pixels, for AVX2. Each gives the same bytes as its plain twin.
//!
//! A block is one register of words for each colour, with eight pixels in each half.

use super::fields::Field;
use super::fixed::Fixed;
use super::levels::Levels;
use super::target::{Order, BLOCK};
use super::yuv::Form;
use crate::pixel::bulk::vector::avx2::{Avx2, Lanes, ZERO};

/// Indices for `pick` that give each word of a block two bytes. `bytes` takes its pixel's number.
#[inline(always)]
fn indices(cpu: Avx2, bytes: impl Fn(u8) -> [u8; 2]) -> Lanes {
    let mut all = [0; 32];
    for pixel in 0..BLOCK {
        [all[2 * pixel], all[2 * pixel + 1]] = bytes(pixel as u8);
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
    /// For the first 16 bytes of eight pixels and for the rest, the indices that take them from the
    /// first two colours, and from the third and 255.
    picks: [[Lanes; 2]; 2],
}

impl Painter {
    pub fn new(order: Order) -> Option<Self> {
        let (cpu, size) = (Avx2::detect()?, order.size());
        let pick = |part: usize, pair: usize| {
            let half: [u8; 16] = std::array::from_fn(|at| {
                let (pixel, color) =
                    ((16 * part + at) / size, order.colors[(16 * part + at) % size]);
                if color / 2 == pair {
                    (color % 2 * 8 + pixel) as u8
                } else {
                    ZERO
                }
            });
            cpu.halves(&half, &half)
        };
        Some(Self { cpu, size, picks: [0, 1].map(|part| [0, 1].map(|pair| pick(part, pair))) })
    }

    /// Clamps and stores the colours of each block.
    #[inline(always)]
    fn store<B>(
        &self,
        blocks: impl Iterator<Item = B>,
        row: &mut [u8],
        colors: impl Fn(B) -> [Lanes; 3],
    ) {
        let (picks, opaque) = (self.picks, self.cpu.words(255));
        let parts = {
            #[inline(always)]
            |block| {
                let [a, b, c] = colors(block);
                let (first, second) = (a.narrow(b), c.narrow(opaque));
                let head = first.pick(picks[0][0]).or(second.pick(picks[0][1]));
                (head, first.pick(picks[1][0]).or(second.pick(picks[1][1])))
            }
        };
        if self.size == 3 {
            for (pixels, block) in row.chunks_exact_mut(3 * BLOCK).zip(blocks) {
                let (head, rest) = parts(block);
                let (head, rest) = (head.split(), rest.split());
                for half in 0..2 {
                    pixels[24 * half..][..16].copy_from_slice(&head[half]);
                    pixels[24 * half + 16..][..8].copy_from_slice(&rest[half][..8]);
                }
            }
        } else {
            for (pixels, block) in row.chunks_exact_mut(4 * BLOCK).zip(blocks) {
                let (head, rest) = parts(block);
                pixels[..32].copy_from_slice(&head.low_halves(rest).bytes());
                pixels[32..].copy_from_slice(&head.high_halves(rest).bytes());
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
        let top = indices(cpu, |x| [ZERO, x]);
        let (low, high) =
            (indices(cpu, |x| [x / EACH as u8, ZERO]), indices(cpu, |x| [ZERO, x / EACH as u8]));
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
            |groups| colors(cpu.load(groups).pick(luma), cpu.load(groups).pick(chroma)),
        );
    }

    #[inline(always)]
    fn deep(&self, fixed: &Fixed, [luma, pairs, _]: [&[u8]; 3], row: &mut [u8]) {
        let cpu = self.cpu;
        let (gain, offset, grey) =
            (cpu.words(fixed.luma as i16), cpu.words(fixed.offset), cpu.words(i16::MIN));
        let own = [cpu.words(fixed.own[0]), cpu.words(fixed.own[1])];
        let green = [cpu.words(fixed.green[0]), cpu.words(fixed.green[1])];
        let first = indices(cpu, |x| [x % 8 / 2 * 4, x % 8 / 2 * 4 + 1]);
        let second = indices(cpu, |x| [x % 8 / 2 * 4 + 2, x % 8 / 2 * 4 + 3]);
        self.store(
            luma.chunks_exact(2 * BLOCK).zip(pairs.chunks_exact(2 * BLOCK)),
            row,
            #[inline(always)]
            |(luma, pairs)| {
                let pairs = cpu.load(pairs).xor(grey);
                let (a, b) = (pairs.pick(first), pairs.pick(second));
                let green = a.signed_scaled(green[0]).plus(b.signed_scaled(green[1]));
                let terms = [a.signed_scaled(own[0]), green, b.signed_scaled(own[1])];
                colors::<5>(cpu.load(luma).scaled(gain).plus(offset), terms)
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
                let top = indices(cpu, |x| [ZERO, x]);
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
                    |words| [a(cpu.load(words)), b(cpu.load(words)), c(cpu.load(words))],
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
