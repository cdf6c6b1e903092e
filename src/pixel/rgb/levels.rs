//! Sources whose samples are levels already, and need at most another depth or range: RGB and grey.

use super::lines::Words;
use super::matrix::luma_scale;
use super::{store, Padding, Target};
use crate::pixel::bulk::access::{pieces, PIECE};
use crate::pixel::bulk::copy::copy_plane;
use crate::pixel::bulk::shuffle::Shuffle;
use crate::pixel::bulk::vector::widest;
use crate::pixel::{Component, Image, Packing, Placement};

/// From the samples of one depth and range to full-range bytes.
#[derive(Clone, Copy)]
pub(super) struct Levels {
    shift: u32,
    /// Both in 64ths of a level.
    gain: u16,
    offset: i16,
}

impl Levels {
    pub fn new(bits: u32, is_full: bool) -> Self {
        let (black, step) = luma_scale(bits, is_full);
        let gain = (step * 64.0 * (1u32 << bits) as f32).round() as u16;
        Self { shift: 16 - bits, gain, offset: (32.0 - black * step * 64.0).round() as i16 }
    }

    pub fn apply(self, samples: &[u16], line: &mut [u8]) {
        widest(
            #[inline(always)]
            || {
                for (level, &sample) in line.iter_mut().zip(samples) {
                    let scaled =
                        (u32::from(sample << (self.shift & 15)) * u32::from(self.gain)) >> 16;
                    *level = ((scaled as i16).wrapping_add(self.offset) >> 6).clamp(0, 255) as u8;
                }
            },
        );
    }
}

pub(super) fn rgb(source: &Image<'_>, target: &mut Target<'_, '_>, is_full: bool) {
    let (from, to) = (source.0.layout.info, target.image.0.layout.info);
    let (spec, plane) = (&from.planes[0], source.plane_at(0));
    let (is_blue_first, padding) = target.order();
    let mut places = [Component::R, Component::G, Component::B].map(|color| from.placement(color));
    if is_blue_first {
        places.reverse();
    }
    let is_word = (spec.bytes, spec.packing) == (2, Packing::LittleEndian);
    match (Shuffle::between(spec, &to.planes[0], true), places) {
        _ if is_full && spec.bytes == 3 && *spec == to.planes[0] => {
            copy_plane(plane, target.image.plane_at(0), 3)
        }
        (Some(shuffle), _) if is_full => shuffle.plane(plane, target.image.plane_at(0)),
        (_, [Some(a), Some(b), Some(c)]) if is_full && is_word => {
            let widen = match padding {
                Padding::None => widen::<3, 0>,
                Padding::Last => widen::<4, 0>,
                Padding::First => widen::<4, 1>,
            };
            plane.rows().enumerate().for_each(|(y, row)| widen(row, [a, b, c], target.row(y, 0)));
        }
        _ => by_levels(source, target, [Component::R, Component::G, Component::B], is_full),
    }
}

/// Three fields of 4 to 6 bits in each 16-bit word. A field's top bits fill the bottom of its byte.
fn widen<const N: usize, const AT: usize>(row: &[u8], places: [Placement; 3], target: &mut [u8]) {
    let [a, b, c] = places.map(|Placement { bit_offset: offset, bit_depth: bits, .. }| {
        let factors: [u16; 3] =
            [1 << (16 - offset - bits), !(u16::MAX >> bits), 256 + (256 >> bits)];
        (offset & 15, bits & 7, factors)
    });
    widest(
        #[inline(always)]
        || {
            for (pixel, word) in target.chunks_exact_mut(N).zip(row.chunks_exact(2)) {
                let word = u16::from_le_bytes([word[0], word[1]]);
                let level = |(offset, bits, [to_top, mask, repeat]): (u32, u32, [u16; 3])| {
                    // x86-64 has no shifts of bytes, and multiplies instead.
                    if cfg!(target_arch = "x86_64") {
                        let top = word.wrapping_mul(to_top) & mask;
                        return ((u32::from(top) * u32::from(repeat)) >> 16) as u16;
                    }
                    let top = ((word >> offset) as u8) << ((8 - bits) & 7);
                    u16::from(top | top >> bits)
                };
                store::<N, AT>(pixel, [level(a), level(b), level(c)]);
            }
        },
    );
}

pub(super) fn grey(source: &Image<'_>, target: &mut Target<'_, '_>, is_full: bool) {
    let spec = &source.0.layout.info.planes[0];
    if !is_full || spec.byte_order().is_none() || spec.bytes != 1 {
        return by_levels(source, target, [Component::Y], is_full);
    }
    let triple = match target.order().1 {
        Padding::None => triple::<3, 0>,
        Padding::Last => triple::<4, 0>,
        Padding::First => triple::<4, 1>,
    };
    source.plane_at(0).rows().enumerate().for_each(|(y, row)| triple(row, target.row(y, 0)));
}

fn triple<const N: usize, const AT: usize>(row: &[u8], target: &mut [u8]) {
    widest(
        #[inline(always)]
        || {
            target.chunks_exact_mut(N).zip(row).for_each(|(pixel, &level)| match N {
                4 if cfg!(target_arch = "x86_64") => pixel.copy_from_slice(
                    &((u32::from(level) * 0x0101_0101) | 0xff << (24 - 24 * AT)).to_le_bytes(),
                ),
                _ => store::<N, AT>(pixel, [level.into(); 3]),
            })
        },
    );
}

fn by_levels<const N: usize>(
    source: &Image<'_>,
    target: &mut Target<'_, '_>,
    components: [Component; N],
    is_full: bool,
) {
    let (mut words, mut lines) = (Words::new(source, components), [[0; PIECE]; N]);
    let levels = words.accesses.map(|(_, access)| Levels::new(access.bits, is_full));
    for y in 0..source.size().height as usize {
        for pixels in pieces(source.size().width) {
            words.read(y, &pixels);
            for at in 0..N {
                levels[at].apply(&words.lines[at][..pixels.len()], &mut lines[at]);
            }
            target.write(y, pixels.start, [0, 1, 2].map(|at| &lines[at % N][..pixels.len()]));
        }
    }
}
