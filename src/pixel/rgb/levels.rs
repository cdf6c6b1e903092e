//! Sources whose samples are levels already, and need at most another depth or range: RGB and grey.

use super::fields::{self, Field};
use super::lines::{bands, Bytes, Words};
use super::matrix::luma_scale;
use super::target::Target;
use crate::pixel::bulk::access::PIECE;
use crate::pixel::bulk::copy::copy_plane;
use crate::pixel::bulk::shuffle::Shuffle;
use crate::pixel::bulk::vector::widest;
use crate::pixel::{Component, Image};

/// From the samples of one depth and range to full-range bytes.
#[derive(Clone, Copy)]
pub(super) struct Levels {
    shift: u32,
    /// Both in 64ths of a level, for a sample at the top of a word.
    pub gain: u16,
    pub offset: i16,
}

impl Levels {
    pub fn new(bits: u32, is_full: bool) -> Self {
        let (black, step) = luma_scale(bits, is_full);
        let gain = (step * 64.0 * (1u32 << bits) as f32).round() as u16;
        Self { shift: 16 - bits, gain, offset: (32.0 - black * step * 64.0).round() as i16 }
    }

    pub fn apply<S: Copy + Into<u16>>(self, samples: &[S], line: &mut [u8]) {
        widest(
            #[inline(always)]
            || {
                for (level, &sample) in line.iter_mut().zip(samples) {
                    let scaled = (u32::from(sample.into() << (self.shift & 15))
                        * u32::from(self.gain))
                        >> 16;
                    *level = ((scaled as i16).wrapping_add(self.offset) >> 6).clamp(0, 255) as u8;
                }
            },
        );
    }
}

pub(super) fn rgb(source: &Image<'_>, target: &mut Target<'_, '_>, is_full: bool) {
    const COLORS: [Component; 3] = [Component::R, Component::G, Component::B];
    let (from, to) = (source.0.layout.info, &target.image.0.layout.info.planes[0]);
    if !is_full {
        by_levels(source, target, COLORS, is_full);
    } else if to.bytes == 3 && from.planes[0] == *to {
        copy_plane(source.plane_at(0), target.image.plane_at(0), 3);
    } else if let Some(shuffle) = Shuffle::of_colors(&from.planes[0], to) {
        shuffle.plane(source.plane_at(0), target.image.plane_at(0));
    } else if let Some(fields) = Field::all_of(from) {
        fields::convert(source, target, fields);
    } else {
        by_levels(source, target, COLORS, is_full);
    }
}

pub(super) fn grey(source: &Image<'_>, target: &mut Target<'_, '_>, is_full: bool) {
    #[cfg(target_arch = "x86_64")]
    if let (crate::FourCc::GREY, Some(wide)) =
        (source.fourcc(), super::wide::Painter::new(target.order))
    {
        use super::target::{by_blocks, BLOCK};
        let (levels, size) = (Levels::new(8, is_full), target.order.size());
        for (line, row) in source.plane_at(0).rows().zip(target.image.plane_at(0).rows_mut()) {
            by_blocks([line], [BLOCK], (row, size), |[line], row| wide.grey(levels, line, row));
        }
        return;
    }
    by_levels(source, target, [Component::Y], is_full);
}

fn by_levels<const N: usize>(
    source: &Image<'_>,
    target: &mut Target<'_, '_>,
    components: [Component; N],
    is_full: bool,
) {
    let (bands, mut lines) = (bands(source.size(), 1), [[0; PIECE]; N]);
    if let Some(bytes) = &mut Bytes::new(source, components) {
        let levels = Levels::new(8, is_full);
        for (rows, pixels) in bands {
            bytes.read(rows.start, &pixels);
            for (samples, line) in bytes.lines(rows.start, &pixels).into_iter().zip(&mut lines) {
                let (samples, line) = (&samples[..pixels.len()], &mut line[..pixels.len()]);
                if is_full {
                    line.copy_from_slice(samples)
                } else {
                    levels.apply(samples, line)
                }
            }
            target.write(rows.start, &pixels, [0, 1, 2].map(|at| &lines[at % N][..]));
        }
        return;
    }
    let mut words = Words::new(source, components);
    let levels = words.accesses.map(|(_, access)| Levels::new(access.bits, is_full));
    for (rows, pixels) in bands {
        words.read(rows.start, &pixels);
        for at in 0..N {
            levels[at].apply(&words.lines[at][..pixels.len()], &mut lines[at]);
        }
        target.write(rows.start, &pixels, [0, 1, 2].map(|at| &lines[at % N][..]));
    }
}
