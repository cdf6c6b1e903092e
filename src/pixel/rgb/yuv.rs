//! YUV to RGB: which loop suits a source, and what it is fed.

use super::fixed::{self, Fixed};
use super::lines::{bands, Bytes, Words};
use super::matrix::Matrix;
use super::target::{by_blocks, Colors, Order, Target, BLOCK};
use crate::format::FourCc;
use crate::pixel::bulk::access::{read_once, PIECE, PIECE_BYTES};
use crate::pixel::Component::{Cb, Cr, Y};
use crate::pixel::Image;

/// The arrangements of samples that a loop takes as they are.
#[derive(Clone, Copy)]
pub(super) enum Form {
    /// Three lines of bytes, with chroma for each so many pixels.
    Planar(usize),
    /// 4:2:2 in one line, with the first luma at that byte.
    Packed(usize),
    /// As in P010.
    Deep,
}

impl Form {
    /// The bytes of a block in each line.
    #[inline(always)]
    pub fn steps(self) -> [usize; 3] {
        match self {
            Self::Planar(each) => [BLOCK, BLOCK / each, BLOCK / each],
            Self::Packed(_) => [2 * BLOCK, 0, 0],
            Self::Deep => [2 * BLOCK, 2 * BLOCK, 0],
        }
    }

    fn plain(self) -> fn([&[u8]; 3], &Fixed, &mut Colors) {
        match self {
            Self::Planar(1) => fixed::planar::<1>,
            Self::Planar(2) => fixed::planar::<2>,
            Self::Planar(_) => fixed::planar::<4>,
            Self::Packed(0) => fixed::packed::<0>,
            Self::Packed(_) => fixed::packed::<1>,
            Self::Deep => fixed::deep,
        }
    }
}

/// Gives what turns a piece of a row in that form into pixels.
fn painter(form: Form, fixed: Fixed, order: Order) -> impl FnMut([&[u8]; 3], &mut [u8]) {
    let (plain, steps, mut colors) = (form.plain(), form.steps(), [[0; PIECE]; 3]);
    #[cfg(target_arch = "x86_64")]
    let wide = super::wide::Painter::new(order);
    move |lines, row| {
        by_blocks(lines, steps, (row, order.size()), |lines, row| {
            #[cfg(target_arch = "x86_64")]
            if let Some(wide) = &wide {
                return wide.yuv(form, &fixed, lines, row);
            }
            plain(lines, &fixed, &mut colors);
            order.merge([&colors[0], &colors[1], &colors[2]], row);
        });
    }
}

pub(super) fn convert(source: &Image<'_>, target: &mut Target<'_, '_>, matrix: &Matrix) {
    let layout = &source.0.layout;
    let places = [Y, Cr, Cb].map(|component| layout.info.placement(component));
    let bits = places.map(|place| place.map_or(8, |place| place.bit_depth));
    let (each, down) = places[1].map_or((1, 1), |place| place.subsampling);
    let (each, bands) = (each as usize, bands(source.size(), down));
    let whole = Some(layout.info.planes[0]).filter(|_| layout.is_complete());
    let is_deep = [FourCc::P010, FourCc::P012, FourCc::P012M].contains(&layout.fourcc());

    if let Some([first, second, ..]) =
        whole.filter(|spec| spec.pixels == 2).and_then(|spec| spec.byte_order())
    {
        let is_cb_first = [first, second].contains(&Some(Cb));
        let order = if is_cb_first { target.order.reversed() } else { target.order };
        let form = Form::Packed(usize::from(first != Some(Y)));
        let mut paint = painter(form, Fixed::new::<u8>(matrix, bits, is_cb_first), order);
        for (rows, pixels) in bands {
            paint(
                [source.piece(0, rows.start, &pixels), &[], &[]],
                target.piece(rows.start, &pixels),
            );
        }
    } else if whole.is_some() && is_deep {
        let fixed = Fixed::new::<u16>(matrix, bits, true);
        let (mut paint, mut copy) =
            (painter(Form::Deep, fixed, target.order.reversed()), [0; PIECE_BYTES]);
        for (rows, pixels) in bands {
            let pairs = read_once(source.piece(1, rows.start / 2, &pixels), &mut copy);
            rows.for_each(|y| {
                paint([source.piece(0, y, &pixels), pairs, &[]], target.piece(y, &pixels))
            });
        }
    } else if let Some(bytes) = &mut Bytes::new(source, [Y, Cr, Cb]) {
        let mut paint =
            painter(Form::Planar(each), Fixed::new::<u8>(matrix, bits, false), target.order);
        for (rows, pixels) in bands {
            bytes.read(rows.start, &pixels);
            rows.for_each(|y| paint(bytes.lines(y, &pixels), target.piece(y, &pixels)));
        }
    } else {
        let unpacked = match each {
            1 => fixed::unpacked::<1>,
            2 => fixed::unpacked::<2>,
            _ => fixed::unpacked::<4>,
        };
        let (fixed, shifts) = (Fixed::new::<u16>(matrix, bits, false), bits.map(|bits| 16 - bits));
        let (mut words, mut colors) = (Words::new(source, [Y, Cr, Cb]), [[0; PIECE]; 3]);
        for (rows, pixels) in bands {
            for y in rows {
                words.read(y, &pixels);
                let [luma, cr, cb] = &words.lines;
                unpacked(
                    [&luma[..pixels.len().next_multiple_of(each)], cr, cb],
                    shifts,
                    &fixed,
                    &mut colors,
                );
                target.write(y, &pixels, [&colors[0], &colors[1], &colors[2]]);
            }
        }
    }
}
