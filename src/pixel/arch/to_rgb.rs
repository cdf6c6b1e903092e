//! The choice between the versions of the kernels that write RGB pixels.
//!
//! The generic kernels make a line for each colour, and then interleave them. The AVX2 kernels do
//! both in registers. Each function here returns a closure for a piece of a row.

use super::generic::interleave::merge;
use super::generic::levels::Levels;
use super::generic::order::{Colors, Order};
use super::generic::rgb_fields::{self, Field};
use super::generic::yuv_to_rgb::{Coefficients, Packing, BLOCK};
use super::generic::PIECE;
use super::vectorize;
#[cfg(target_arch = "x86_64")]
use super::x86_64::to_rgb::Painter;

/// Interleaves a line of each colour into pixels.
pub(in crate::pixel) fn merge_colors(order: Order, [a, b, c]: [&[u8]; 3], row: &mut [u8]) {
    let lines = [a, b, c, &[255; PIECE]];
    let [a, b, c, d] = order.colors.map(|color| lines[color]);
    vectorize(
        #[inline(always)]
        || if order.size == 3 { merge::<3>(a, b, c, a, row) } else { merge::<4>(a, b, c, d, row) },
    );
}

pub(in crate::pixel) fn yuv_to_rgb(
    packing: Packing,
    coefficients: Coefficients,
    order: Order,
    colors: &mut Colors,
) -> impl FnMut([&[u8]; 3], &mut [u8]) + '_ {
    let (generic, steps) = (packing.kernel(), packing.block_bytes());
    #[cfg(target_arch = "x86_64")]
    let painter = Painter::new(order);
    move |lines, row| {
        by_blocks(lines, steps, row, order.size, |lines, row| {
            #[cfg(target_arch = "x86_64")]
            if let Some(painter) = &painter {
                return painter.yuv(packing, &coefficients, lines, row);
            }
            generic(lines, &coefficients, colors);
            merge_colors(order, [&colors[0], &colors[1], &colors[2]], row);
        });
    }
}

/// For 8-bit grey. `levels` is `None` if that has the full range already.
pub(in crate::pixel) fn grey_to_rgb(
    levels: Option<Levels>,
    order: Order,
    line: &mut [u8; PIECE],
) -> impl FnMut(&[u8], &mut [u8]) + '_ {
    #[cfg(target_arch = "x86_64")]
    let painter = Painter::new(order);
    move |samples, row| {
        #[cfg(target_arch = "x86_64")]
        if let Some(painter) = &painter {
            let levels = levels.unwrap_or(Levels::IDENTITY);
            return by_blocks([samples], [BLOCK], row, order.size, |[samples], row| {
                painter.grey(levels, samples, row);
            });
        }
        let line = &mut line[..samples.len()];
        match levels {
            Some(levels) => levels.apply(samples, line),
            None => line.copy_from_slice(samples),
        }
        merge_colors(order, [line; 3], row);
    }
}

/// For RGB in 16-bit words. The fields are red, green and blue.
pub(in crate::pixel) fn fields_to_rgb(
    mut fields: [Field; 3],
    mut order: Order,
) -> impl Fn(&[u8], &mut [u8]) {
    if fields[0].offset > fields[2].offset {
        fields.reverse();
        order = order.reversed();
    }
    let generic = rgb_fields::kernel(fields, order);
    #[cfg(target_arch = "x86_64")]
    let painter = Painter::new(order);
    move |words, row| {
        #[cfg(target_arch = "x86_64")]
        if let Some(painter) = &painter {
            return by_blocks([words], [2 * BLOCK], row, order.size, |[words], row| {
                painter.fields(fields, words, row);
            });
        }
        generic(words, fields, row);
    }
}

/// Fills `row`, whose pixels have `size` bytes, with a kernel that can only `paint` complete blocks.
/// A block takes `steps` bytes from each line, and the length of the first line tells the kernel how
/// many blocks there are. An incomplete last block is painted from a padded copy.
#[inline(always)]
fn by_blocks<const N: usize>(
    mut lines: [&[u8]; N],
    steps: [usize; N],
    row: &mut [u8],
    size: usize,
    mut paint: impl FnMut([&[u8]; N], &mut [u8]),
) {
    let blocks = if size == 3 { row.len() / (3 * BLOCK) } else { row.len() / (4 * BLOCK) };
    let ((whole, rest), all) = (row.split_at_mut(blocks * BLOCK * size), lines);
    lines[0] = &lines[0][..blocks * steps[0]];
    paint(lines, whole);
    if !rest.is_empty() {
        let (mut padded, mut pixels) = ([[0; 2 * BLOCK]; N], [0; 4 * BLOCK]);
        for ((padded, line), step) in padded.iter_mut().zip(all).zip(steps) {
            padded.iter_mut().zip(&line[blocks * step..]).for_each(|(to, &from)| *to = from);
        }
        paint(std::array::from_fn(|at| &padded[at][..steps[at]]), &mut pixels[..size * BLOCK]);
        rest.copy_from_slice(&pixels[..rest.len()]);
    }
}
