//! `ImageMut::convert`, against the formulas in floating point.

use crate::formulas::{exact, has_colors, ENCODINGS};
use test_support::{fails, format, pixels::Picture};
use v4l2_mplane::Component::{Cb, Cr, A, B, G, R, Y};
use v4l2_mplane::*;

/// One of the eight combinations of a matrix and a range.
#[derive(Clone, Copy)]
struct Colors(usize);

impl Colors {
    fn is_full(self) -> bool {
        self.0 % 2 == 0
    }

    fn shares(self) -> (f64, f64) {
        let (_, red, blue) = ENCODINGS[self.0 / 2 % 4];
        (red, blue)
    }

    fn colorimetry(self) -> Colorimetry {
        let range =
            if self.is_full() { Quantization::FULL_RANGE } else { Quantization::LIMITED_RANGE };
        Colorimetry::new(Colorspace::SRGB)
            .with_encoding(ENCODINGS[self.0 / 2 % 4].0)
            .with_quantization(range)
    }

    /// The 8-bit sample for a colour.
    fn encode(self, component: Component, [r, g, b]: [f64; 3]) -> f64 {
        let (red, blue) = self.shares();
        let luma = red * r + (1.0 - red - blue) * g + blue * b;
        let (black, white, swing) =
            if self.is_full() { (0.0, 255.0, 255.0) } else { (16.0, 235.0, 224.0) };
        let level = |share: f64| black + share * (white - black);
        match component {
            R => level(r),
            G => level(g),
            B => level(b),
            Y => level(luma),
            Cb => 128.0 + swing * (b - luma) / (2.0 * (1.0 - blue)),
            Cr => 128.0 + swing * (r - luma) / (2.0 * (1.0 - red)),
            other => panic!("{other:?} is no colour"),
        }
    }
}

fn has(fourcc: FourCc, component: Component) -> bool {
    fourcc.info().unwrap().placement(component).is_some()
}

fn targets() -> Vec<FourCc> {
    let is_of_bytes = |fourcc: FourCc| {
        let info = fourcc.info().unwrap();
        info.components().all(|component| info.placement(component).unwrap().bit_depth() == 8)
    };
    let has_kind =
        |fourcc| fourcc == FourCc::GREY || has(fourcc, R) || has(fourcc, Y) && has(fourcc, Cb);
    FourCc::ALL.iter().copied().filter(|&fourcc| has_kind(fourcc) && is_of_bytes(fourcc)).collect()
}

fn check(source: &Image<'_>, from: Colors, mut target: Picture, to: Colors) {
    let before = target.padding();
    target.image_mut().convert(source, from.colorimetry(), to.colorimetry()).unwrap();
    assert_eq!(target.padding(), before);
    let (result, Size { width, height }) = (target.image(), source.size());
    // YUV and grey reach YUV without RGB, and RGB keeps its range, so nothing is clamped on the way.
    let is_direct = if has(result.fourcc(), Y) {
        has(source.fourcc(), Y)
    } else {
        let place = |component| source.fourcc().info().unwrap().placement(component);
        let is_fine = place(R).or(place(Y)).is_some_and(|place| place.bit_depth() >= 8);
        !from.is_full() && !to.is_full() && !has(source.fourcc(), Cb) && is_fine
    };
    let color = |x, y| {
        let rgb = exact(source, x, y, from.shares(), from.is_full());
        if is_direct {
            rgb
        } else {
            rgb.map(|share| share.clamp(0.0, 1.0))
        }
    };
    let info = result.fourcc().info().unwrap();
    for component in info.components().filter(|&component| component != A) {
        let (across, down) = info.placement(component).unwrap().subsampling();
        let columns =
            (0..width).step_by(across as usize).filter(|x| x % 2400 < 38 || x % 2400 > 2390);
        for (x, y) in columns.flat_map(|x| (0..height).step_by(down as usize).map(move |y| (x, y)))
        {
            let Some(found) = result.sample(component, x, y) else { continue };
            let block: Vec<_> = (x..width.min(x + across))
                .flat_map(|x| {
                    (y..height.min(y + down)).map(move |y| to.encode(component, color(x, y)))
                })
                .collect();
            let mean = (block.iter().sum::<f64>() / block.len() as f64).clamp(0.0, 255.0);
            assert!(
                (f64::from(found) - mean).abs() <= 2.0,
                "{source:?} in {} to {result:?} in {}: {component:?} at {x}, {y} is {found}, not {mean}",
                from.0 % 8,
                to.0 % 8
            );
        }
    }
    if !has(source.fourcc(), A) {
        assert!(result.sample(A, width - 1, height - 1).is_none_or(|alpha| alpha == 255));
    }
}

#[test]
fn every_pair_of_formats_is_within_two_of_the_formula() {
    const SIZES: [(u32, u32); 7] =
        [(66, 4), (37, 7), (2, 2), (3, 3), (34, 5), (2434, 6), (2403, 5)];
    let (targets, mut random) = (targets(), fastrand::Rng::with_seed(1));
    assert!(targets.contains(&FourCc::YVU444M) && targets.contains(&FourCc::Y41P));
    for &from in FourCc::ALL.iter().filter(|&&fourcc| has_colors(fourcc)) {
        for &to in &targets {
            let ((width, height), source_colors) =
                (SIZES[random.usize(..7)], Colors(random.usize(..8)));
            let colors = if random.bool() { source_colors } else { Colors(random.usize(..8)) };
            // The formula clamps Bayer samples before it demosaics them, which this pair does not.
            if has(from, Component::Raw)
                && has(to, R)
                && !source_colors.is_full()
                && !colors.is_full()
            {
                continue;
            }
            let [source, target] = [from, to].map(|fourcc| {
                Picture::random(fourcc, width, height, [1, 64][random.usize(..2)], random.u64(..))
            });
            check(&source.image(), source_colors, target, colors);
        }
    }
}

/// Most of these pairs have a route of their own, which one random size could miss.
#[test]
fn common_pairs_are_right_at_every_size() {
    use FourCc as F;
    let sources = [
        F::RGB24,
        F::XRGB32,
        F::ABGR32,
        F::YUYV,
        F::VYUY,
        F::VUYA32,
        F::P010,
        F::GREY,
        F::YVU420,
        F::YUV422P,
        F::YVU444M,
        F::NV12,
    ];
    for (from, to) in sources.into_iter().flat_map(|from| {
        [
            F::NV12,
            F::NV21M,
            F::YUV420,
            F::YVU420,
            F::YUYV,
            F::VYUY,
            F::GREY,
            F::NV24,
            F::NV16,
            F::YVU444M,
        ]
        .map(|to| (from, to))
    }) {
        for (width, height) in [(66, 4), (70, 5), (37, 3), (2434, 7)] {
            let [source, target] =
                [from, to].map(|fourcc| Picture::random(fourcc, width, height, 64, 1));
            check(&source.image(), Colors(height as usize), target, Colors(height as usize));
        }
    }
}

#[test]
fn the_corners_of_the_rgb_cube_hold_in_every_matrix_and_range() {
    let edges = [0, 1, 16, 127, 128, 235, 254, 255];
    let pixel = |at: usize| [edges[at % 8], edges[at / 8 % 8], edges[at / 64]];
    // Each colour fills a block of 2x2 pixels.
    let bytes: Vec<u8> = (0..2048).flat_map(|at| pixel(at / 128 * 32 + at % 64 / 2)).collect();
    for fourcc in [FourCc::RGB24, FourCc::YUV24] {
        let image = Image::new(&Format::minimal(fourcc, 64, 32, 1).unwrap(), &[&bytes]).unwrap();
        for (to, turn) in [FourCc::NV12, FourCc::YUYV, FourCc::YUV444M]
            .into_iter()
            .flat_map(|to| (0..64).map(move |turn| (to, turn)))
        {
            check(&image, Colors(turn / 8), Picture::random(to, 64, 32, 1, 1), Colors(turn));
        }
    }
}

#[test]
fn a_crop_is_converted_into_a_crop_and_the_rest_is_left_alone() {
    let (rect, colors) = (Rect::new(8, 4, 34, 6), Colorimetry::default());
    for from in [FourCc::RGB24, FourCc::YUYV, FourCc::P010, FourCc::YUV444M, FourCc::SRGGB8] {
        for to in [FourCc::NV12, FourCc::YVU420M, FourCc::UYVY, FourCc::GREY, FourCc::YUV24] {
            let source = Picture::random(from, 64, 16, 1, 1);
            let source = source.image().crop(rect).unwrap();
            let mut alone = Picture::random(to, 34, 6, 1, 2);
            alone.image_mut().convert(&source, colors, colors).unwrap();
            let [mut found, mut expected] = [3, 3].map(|seed| Picture::random(to, 64, 16, 1, seed));
            found.image_mut().crop(rect).unwrap().convert(&source, colors, colors).unwrap();
            expected.image_mut().crop(rect).unwrap().copy_from(&alone.image()).unwrap();
            assert_eq!(found.memory, expected.memory, "{from} to {to}");
        }
    }
}

#[test]
fn a_target_whose_chroma_was_rounded_down_gets_the_samples_that_it_has() {
    for (to, stride, size) in
        [(FourCc::YUV420, 35, 243), (FourCc::YUV411P, 35, 255), (FourCc::YUYV, 70, 350)]
    {
        for from in [FourCc::RGB24, FourCc::YUV444M, FourCc::NV12] {
            let target = Picture::of(format(to, 35, 5, &[(stride, size)]), 1);
            check(&Picture::random(from, 35, 5, 1, 2).image(), Colors(0), target, Colors(3));
        }
    }
}

#[test]
fn the_same_samples_are_repacked_without_loss_at_any_depth() {
    use FourCc as F;
    for (from, to) in [
        (F::NV15, F::P010),
        (F::SRGGB10P, F::SRGGB10),
        (F::Z16, F::Z16),
        (F::YUYV, F::NV61M),
        (F::ABGR32, F::RGBA32),
    ] {
        let (source, mut target) =
            (Picture::random(from, 36, 6, 1, 1), Picture::random(to, 36, 6, 64, 2));
        // These two colorspaces have the same matrix.
        let colors = [Colorspace::SRGB, Colorspace::SMPTE170M].map(Colorimetry::new);
        target.image_mut().convert(&source.image(), colors[0], colors[1]).unwrap();
        for component in from.info().unwrap().components() {
            assert_eq!(target.samples(component), source.samples(component), "{from} to {to}");
        }
    }
}

#[test]
fn grey_without_a_matrix_of_its_own_takes_the_luma() {
    let (source, mut target) =
        (Picture::random(FourCc::NV12, 36, 6, 1, 1), Picture::random(FourCc::GREY, 36, 6, 1, 2));
    let limited = Colorimetry::default().with_quantization(Quantization::LIMITED_RANGE);
    target
        .image_mut()
        .convert(&source.image(), Colorimetry::new(Colorspace::REC709), limited)
        .unwrap();
    assert_eq!(target.samples(Y), source.samples(Y));
}

#[test]
fn what_cannot_be_converted_is_refused_and_nothing_is_written() {
    use {ErrorKind::*, FourCc as F};
    let plain = Colorimetry::default();
    let unknown = plain.with_encoding(YcbcrEncoding::from(99));
    let constant = plain.with_encoding(YcbcrEncoding::BT2020_CONST_LUM);
    for (from, width, to, colors, kind, words) in [
        (F::RGB24, 6, F::NV12, plain, InvalidInput, ["6x2", "8x2"]),
        (F::Z16, 8, F::NV12, plain, Unsupported, ["Z16", "has no colours"]),
        (F::NV12, 8, F::P010, plain, Unsupported, ["P010", "8-bit"]),
        (F::RGB24, 8, F::RGB565, plain, Unsupported, ["RGB565", "8-bit"]),
        (F::RGB24, 8, F::SRGGB8, plain, Unsupported, ["SRGGB8", "8-bit"]),
        (F::GREY, 8, F::Y8I, plain, Unsupported, ["Y8I", "8-bit"]),
        (
            F::P010,
            8,
            F::P010,
            Colorimetry::new(Colorspace::BT2020),
            Unsupported,
            ["P010", "matrix"],
        ),
        (F::RGB24, 8, F::NV12, unknown, Unsupported, ["0x63", "no known matrix"]),
        (F::YUYV, 8, F::NV12, constant, Unsupported, ["encoding", "no known matrix"]),
    ] {
        let mut target = Picture::random(to, 8, 2, 1, 1);
        let (source, before) = (Picture::random(from, width, 2, 1, 2), target.memory.clone());
        fails(target.image_mut().convert(&source.image(), plain, colors), kind, &words);
        assert_eq!(target.memory, before);
    }
}

#[test]
fn deep_white_stays_white() {
    let source =
        Image::new(&Format::minimal(FourCc::Y16, 2, 1, 1).unwrap(), &[&[255, 255, 0, 0]]).unwrap();
    let mut target = Picture::random(FourCc::GREY, 2, 1, 1, 1);
    target.image_mut().convert(&source, Colorimetry::default(), Colorimetry::default()).unwrap();
    assert_eq!(target.memory[0], [255, 0]);
}
