//! From YUV to a line of each colour, in fixed point.
//!
//! The kernels accept the two chroma samples in either order. The first colour is the one that belongs
//! to the first sample, which is red for Cr and blue for Cb. The second colour is green, and the third
//! belongs to the other sample.

use super::order::Colors;
use super::packing::word;
use super::PIECE;

/// The kernels that [`Packing`] names are given complete blocks of this many pixels.
pub(in crate::pixel) const BLOCK: usize = 16;

/// The arrangements of samples that a kernel reads directly.
#[derive(Clone, Copy)]
pub(in crate::pixel) enum Packing {
    /// Three lines of bytes, where each chroma sample covers this many pixels.
    Planar(usize),
    /// One line of 4:2:2, with the first luma sample at this byte.
    Packed(usize),
    /// A line of luma and a line of chroma pairs in 16-bit words, as in P010.
    Deep,
}

impl Packing {
    /// The bytes of a block in each line.
    pub fn block_bytes(self) -> [usize; 3] {
        match self {
            Self::Planar(each) => [BLOCK, BLOCK / each, BLOCK / each],
            Self::Packed(_) => [2 * BLOCK, 0, 0],
            Self::Deep => [2 * BLOCK, 2 * BLOCK, 0],
        }
    }

    pub fn kernel(self) -> fn([&[u8]; 3], &Coefficients, &mut Colors) {
        match self {
            Self::Planar(1) => planar::<1>,
            Self::Planar(2) => planar::<2>,
            Self::Planar(_) => planar::<4>,
            Self::Packed(0) => packed::<0>,
            Self::Packed(_) => packed::<1>,
            Self::Deep => deep,
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::pixel) struct Coefficients {
    pub luma: u16,
    /// This subtracts black, and adds half a level for rounding.
    pub offset: i16,
    /// What each chroma sample adds to its own colour.
    pub own: [i16; 2],
    /// What each chroma sample takes from green.
    pub green: [i16; 2],
}

/// A type of sample, with arithmetic that is as narrow as its depth allows.
pub(in crate::pixel) trait Sample: Copy {
    /// The bits of a sum that are less than a level.
    const FRACTION: u32;

    /// What the gains of luma, of an own colour and of green are multiplied by, at this depth.
    fn units(bits: u32) -> [f32; 3];
    fn luma(self, coefficients: &Coefficients) -> i16;
    fn terms(chroma: [Self; 2], coefficients: &Coefficients) -> [i16; 3];
}

impl Sample for u8 {
    const FRACTION: u32 = 6;

    fn units(_: u32) -> [f32; 3] {
        [128.0, 64.0, 128.0]
    }

    #[inline(always)]
    fn luma(self, coefficients: &Coefficients) -> i16 {
        ((u16::from(self) * u16::from(coefficients.luma as u8)) >> 1) as i16
    }

    #[inline(always)]
    fn terms([first, second]: [u8; 2], coefficients: &Coefficients) -> [i16; 3] {
        let (first, second) = (i16::from(first) - 128, i16::from(second) - 128);
        let green = (first * coefficients.green[0] + second * coefficients.green[1]) >> 1;
        [first * coefficients.own[0], green, second * coefficients.own[1]]
    }
}

/// A sample of any depth at the top of a word. The bits below the top ten change a colour by less than
/// one level, so they need not be cleared.
impl Sample for u16 {
    const FRACTION: u32 = 5;

    fn units(bits: u32) -> [f32; 3] {
        [32.0 * (1u32 << bits) as f32; 3]
    }

    #[inline(always)]
    fn luma(self, coefficients: &Coefficients) -> i16 {
        ((u32::from(self) * u32::from(coefficients.luma)) >> 16) as i16
    }

    #[inline(always)]
    fn terms([first, second]: [u16; 2], coefficients: &Coefficients) -> [i16; 3] {
        let times = |sample: u16, gain: i16| i32::from((sample ^ 0x8000) as i16) * i32::from(gain);
        let green = times(first, coefficients.green[0]) + times(second, coefficients.green[1]);
        let upper = |product: i32| (product >> 16) as i16;
        [
            upper(times(first, coefficients.own[0])),
            upper(green),
            upper(times(second, coefficients.own[1])),
        ]
    }
}

impl Coefficients {
    /// `luma` is the sample for black and the levels that one step adds. `chroma` has, for each of the
    /// two samples, the levels that one step adds to its own colour and takes from green. `bits` are
    /// the depths of all three.
    pub fn new<S: Sample>(luma: (f32, f32), chroma: [[f32; 2]; 2], bits: [u32; 3]) -> Self {
        let (black, step) = luma;
        let gain = |sample: usize, kind: usize| {
            (chroma[sample][kind] * S::units(bits[1 + sample])[1 + kind]).round() as i16
        };
        Self {
            luma: (step * S::units(bits[0])[0]).round() as u16,
            offset: ((0.5 - black * step) * (1 << S::FRACTION) as f32).round() as i16,
            own: [gain(0, 0), gain(1, 0)],
            green: [gain(0, 1), gain(1, 1)],
        }
    }
}

/// Each of `groups` is the luma of `EACH` pixels, and the chroma that they share.
#[inline(always)]
fn fill<S: Sample, const EACH: usize>(
    groups: impl Iterator<Item = ([S; EACH], [S; 2])>,
    coefficients: Coefficients,
    [a, b, c]: &mut Colors,
) {
    let level = |sum: i16| (sum >> S::FRACTION).clamp(0, 255) as u8;
    let lines =
        a.chunks_exact_mut(EACH).zip(b.chunks_exact_mut(EACH)).zip(c.chunks_exact_mut(EACH));
    for (((a, b), c), (luma, chroma)) in lines.zip(groups) {
        let terms = S::terms(chroma, &coefficients);
        for at in 0..EACH {
            let luma = luma[at].luma(&coefficients) + coefficients.offset;
            a[at] = level(luma.saturating_add(terms[0]));
            b[at] = level(luma.saturating_sub(terms[1]));
            c[at] = level(luma.saturating_add(terms[2]));
        }
    }
}

fn planar<const EACH: usize>(
    [luma, first, second]: [&[u8]; 3],
    coefficients: &Coefficients,
    colors: &mut Colors,
) {
    let groups = luma.chunks_exact(EACH).zip(first).zip(second);
    let groups = groups.map(|((luma, &a), &b)| (std::array::from_fn(|at| luma[at]), [a, b]));
    fill::<u8, EACH>(groups, *coefficients, colors);
}

fn packed<const LUMA: usize>(
    [row, ..]: [&[u8]; 3],
    coefficients: &Coefficients,
    colors: &mut Colors,
) {
    let groups = row
        .chunks_exact(4)
        .map(|group| ([group[LUMA], group[LUMA + 2]], [group[1 - LUMA], group[3 - LUMA]]));
    fill(groups, *coefficients, colors);
}

fn deep([luma, pairs, _]: [&[u8]; 3], coefficients: &Coefficients, colors: &mut Colors) {
    let words = |bytes: &[u8]| [word(bytes), word(&bytes[2..])];
    let groups = luma.chunks_exact(4).zip(pairs.chunks_exact(4));
    fill(groups.map(|(luma, pair)| (words(luma), words(pair))), *coefficients, colors);
}

/// Converts three lines of unpacked samples. `shifts` move them to the top of their words.
#[inline(always)]
pub(in crate::pixel) fn unpacked<const EACH: usize>(
    [luma, first, second]: [&[u16]; 3],
    shifts: [u32; 3],
    coefficients: &Coefficients,
    colors: &mut Colors,
) {
    let ([y, a, b], coefficients) = (shifts.map(|shift| shift & 15), *coefficients);
    let groups = luma.chunks_exact(EACH).zip(first).zip(second).map(|((luma, first), second)| {
        (std::array::from_fn(|at| luma[at] << y), [first << a, second << b])
    });
    fill::<u16, EACH>(groups, coefficients, colors);
}

/// Interleaves one or two lines of samples with the given depths, as [`Packing::Deep`] has them.
#[inline(always)]
pub(in crate::pixel) fn pack_deep<const N: usize>(
    lines: [&[u16]; N],
    bits: [u32; N],
    row: &mut [u8; 2 * PIECE],
) {
    let samples = lines[0].iter().zip(lines[N - 1]);
    for (group, (first, last)) in row.chunks_exact_mut(2 * N).zip(samples) {
        group[..2].copy_from_slice(&(first << ((16 - bits[0]) & 15)).to_le_bytes());
        group[2 * N - 2..].copy_from_slice(&(last << ((16 - bits[N - 1]) & 15)).to_le_bytes());
    }
}
