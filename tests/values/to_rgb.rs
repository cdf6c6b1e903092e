//! Conversion to RGB, against the formulas in floating point, sample by sample.

use crate::formulas::{exact, has_colors, ENCODINGS};
use test_support::{fails, pixels::Picture};
use v4l2_mplane::Component::{Cb, B, G, R};
use v4l2_mplane::*;

const TARGETS: [FourCc; 6] =
    [FourCc::RGB24, FourCc::BGR24, FourCc::RGBA32, FourCc::ABGR32, FourCc::ARGB32, FourCc::BGRX32];

fn check(image: &Image<'_>, turn: usize) {
    let ((encoding, red, blue), is_full) = (ENCODINGS[turn / 2 % 4], turn % 2 == 0);
    let range = if is_full { Quantization::FULL_RANGE } else { Quantization::LIMITED_RANGE };
    let Size { width, height } = image.size();
    let mut target = Picture::random(TARGETS[turn % 7 % 6], width, height, 16, 2);
    let before = target.padding();
    let colors =
        Colorimetry::new(Colorspace::SRGB).with_encoding(encoding).with_quantization(range);
    target.image_mut().convert_from(image, colors).unwrap();
    assert_eq!(target.padding(), before);
    let result = target.image();
    for (x, y) in (0..height)
        .flat_map(|y| (0..width).map(move |x| (x, y)))
        .filter(|(x, _)| x % 2400 < 40 || x % 2400 > 2390)
    {
        for (color, exact) in [R, G, B].into_iter().zip(exact(image, x, y, (red, blue), is_full)) {
            let (found, exact) =
                (f64::from(result.sample(color, x, y).unwrap()), (exact * 255.0).clamp(0.0, 255.0));
            assert!((found - exact).abs() <= 2.0, "{image:?} to {result:?} in {colors:?}: {color:?} at {x}, {y} is {found}, not {exact}");
        }
        assert!(result.sample(Component::A, x, y).is_none_or(|alpha| alpha == 255));
    }
}

#[test]
fn every_format_with_colours_is_within_two_of_the_formula() {
    for (number, &fourcc) in
        FourCc::ALL.iter().enumerate().filter(|(_, fourcc)| has_colors(**fourcc))
    {
        for (turn, (width, height)) in (number..).zip([
            (37, 7),
            (40, 4),
            (3, 2),
            (34, 5),
            (2, 3),
            (33, 2),
            (2403, 5),
            (9603, 2),
        ]) {
            check(
                &Picture::random(fourcc, width, height, [1, 64][turn / 3 % 2], turn as u64).image(),
                turn,
            );
        }
        if let Ok(part) = Picture::random(fourcc, 80, 12, 1, 3).image().crop(Rect::new(8, 4, 31, 5))
        {
            check(&part, number);
        }
    }
}

#[test]
fn the_corners_of_the_cube_hold_in_every_encoding_and_range() {
    let edges = [0, 1, 16, 127, 128, 235, 240, 255];
    let bytes: Vec<u8> =
        (0..512).flat_map(|at| [edges[at % 8], edges[at / 8 % 8], edges[at / 64]]).collect();
    let image = Image::new(&Format::minimal(FourCc::YUV24, 32, 16, 1).unwrap(), &[&bytes]).unwrap();
    (0..8).for_each(|turn| check(&image, turn));
}

#[test]
fn so_do_those_of_p010_whatever_its_padding_holds() {
    let edges: [u16; 8] = [0, 1, 64, 511, 512, 940, 960, 1023];
    for padding in [0, 63] {
        let luma = (0..64 * 16).map(|at| edges[at % 2 + at / 64 % 2 * 2 + at / 512 * 4]);
        let chroma = (0..32 * 8).flat_map(|at| [edges[at % 8], edges[at / 8 % 8]]);
        let bytes: Vec<u8> =
            luma.chain(chroma).flat_map(|sample| (sample << 6 | padding).to_le_bytes()).collect();
        let image =
            Image::new(&Format::minimal(FourCc::P010, 64, 16, 1).unwrap(), &[&bytes]).unwrap();
        (0..8).for_each(|turn| check(&image, turn));
    }
}

#[test]
fn chroma_that_was_rounded_down_colours_the_last_pixels_too() {
    // The driver's size has room for whole groups of chroma only.
    for (fourcc, stride, size) in [(FourCc::YUV420, 35, 243), (FourCc::YUV411P, 35, 255)] {
        let short = Picture::of(test_support::format(fourcc, 35, 5, &[(stride, size)]), 1);
        assert_eq!(short.image().sample(Cb, 34, 4), None);
        let mut whole = Picture::random(fourcc, 35, 5, 1, 2);
        whole.image_mut().copy_from(&short.image()).unwrap();
        let [found, expected] = [short, whole].map(|source| {
            let mut target = Picture::random(FourCc::RGB24, 35, 5, 1, 3);
            target.image_mut().convert_from(&source.image(), Colorimetry::default()).unwrap();
            target.memory.remove(0)
        });
        assert!(found.iter().zip(&expected).all(|(a, b)| a.abs_diff(*b) <= 2), "{fourcc}");
    }
}

#[test]
fn what_has_no_colours_is_refused_and_nothing_is_written() {
    let mut target = Picture::random(FourCc::RGB24, 8, 2, 1, 1);
    let before = target.memory.clone();
    let mut convert = |fourcc, width, colors| {
        target.image_mut().convert_from(&Picture::random(fourcc, width, 2, 1, 2).image(), colors)
    };
    for &fourcc in FourCc::ALL.iter().filter(|fourcc| {
        !has_colors(**fourcc) && fourcc.info().unwrap().storage() == Storage::Linear
    }) {
        fails(
            convert(fourcc, 8, Colorimetry::default()),
            ErrorKind::Unsupported,
            &["has no colours"],
        );
    }
    fails(
        convert(FourCc::NV12, 6, Colorimetry::default()),
        ErrorKind::InvalidInput,
        &["6x2", "8x2"],
    );
    fails(
        convert(FourCc::NV12, 8, Colorimetry::default().with_encoding(YcbcrEncoding::from(99))),
        ErrorKind::Unsupported,
        &["0x63"],
    );
    assert_eq!(target.memory, before);
    let into_565 = Picture::random(FourCc::RGB565, 8, 2, 1, 2)
        .image_mut()
        .convert_from(&target.image(), Colorimetry::default());
    fails(into_565, ErrorKind::InvalidInput, &["RGB565", "8-bit RGB"]);
}
