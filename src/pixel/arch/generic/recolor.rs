//! From one YUV matrix and range to another, in 8 bits.

/// The bits of a gain that are below 1.
const FRACTION: u32 = 14;

/// One target sample as a weighted sum of Y, Cb and Cr.
#[derive(Clone, Copy)]
pub(in crate::pixel) struct Mix {
    gains: [i16; 3],
    offset: i32,
}

impl Mix {
    /// Each gain must be less than 2 in magnitude.
    pub fn new(gains: [f32; 3], offset: f32) -> Self {
        let unit = (1 << FRACTION) as f32;
        Self {
            gains: gains.map(|gain| (gain * unit).round() as i16),
            offset: ((offset + 0.5) * unit).round() as i32,
        }
    }

    #[inline(always)]
    fn term(self, component: usize, sample: u8) -> i32 {
        i32::from(self.gains[component]) * i32::from(sample)
    }

    #[inline(always)]
    fn of_chroma(self, cb: u8, cr: u8) -> i32 {
        self.offset + self.term(1, cb) + self.term(2, cr)
    }
}

#[inline(always)]
fn level(sum: i32) -> u8 {
    ((sum >> FRACTION) as i16).clamp(0, 255) as u8
}

/// Converts luma. Each chroma sample covers `EACH` pixels, and the last may cover fewer.
#[inline(always)]
pub(in crate::pixel) fn luma<const EACH: usize>(
    [luma, cb, cr]: [&[u8]; 3],
    mix: Mix,
    line: &mut [u8],
) {
    let groups = line.chunks_exact_mut(EACH).zip(luma.chunks_exact(EACH));
    for (((line, luma), &cb), &cr) in groups.zip(cb).zip(cr) {
        let chroma = mix.of_chroma(cb, cr);
        (0..EACH).for_each(|at| line[at] = level(chroma + mix.term(0, luma[at])));
    }
    for x in luma.len() / EACH * EACH..luma.len() {
        line[x] = level(mix.of_chroma(cb[x / EACH], cr[x / EACH]) + mix.term(0, luma[x]));
    }
}

/// Converts one chroma component, which does not depend on luma.
#[inline(always)]
pub(in crate::pixel) fn chroma(cb: &[u8], cr: &[u8], mix: Mix, line: &mut [u8]) {
    for ((sample, &cb), &cr) in line.iter_mut().zip(cb).zip(cr) {
        *sample = level(mix.of_chroma(cb, cr));
    }
}
