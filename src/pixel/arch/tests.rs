//! The AVX2 kernels must give the same bytes as the generic ones.

use super::x86_64::vector::{Avx2, IS_DISABLED};
use crate::{
    Colorimetry, Colorspace, ErrorKind, Format, FourCc, Image, ImageMut, Quantization, Storage,
};

/// Less than a block, blocks with and without a rest, an odd width, and more than a piece.
const WIDTHS: [u32; 6] = [2, 30, 64, 97, 330, 2438];
const HEIGHT: u32 = 3;
const TARGETS: [FourCc; 14] = [
    FourCc::RGB24,
    FourCc::BGR24,
    FourCc::ABGR32,
    FourCc::RGBA32,
    FourCc::ARGB32,
    FourCc::BGRA32,
    FourCc::GREY,
    FourCc::NV12,
    FourCc::NV61,
    FourCc::YUV420,
    FourCc::YUYV,
    FourCc::VYUY,
    FourCc::YUV444M,
    FourCc::VUYA32,
];

fn noise(format: &Format) -> Vec<Vec<u8>> {
    let mut planes: Vec<_> =
        format.planes().iter().map(|plane| vec![0; plane.size_image() as usize]).collect();
    let mut random = fastrand::Rng::with_seed(1);
    planes.iter_mut().for_each(|plane| random.fill(plane));
    planes
}

/// Returns the result of `work` with AVX2, and asserts that it is the same without AVX2.
fn compare<T: PartialEq>(work: impl Fn() -> T, case: impl std::fmt::Display) -> T {
    let [generic, avx2] = [true, false].map(|is_disabled| {
        IS_DISABLED.set(is_disabled);
        work()
    });
    assert!(generic == avx2, "{case}");
    avx2
}

#[test]
fn avx2_equals_the_generic_kernels() {
    assert!(Avx2::detect().is_some(), "this test needs a processor with AVX2");
    let is_linear = |fourcc: &&FourCc| fourcc.info().unwrap().storage() == Storage::Linear;
    for (turn, (&fourcc, width)) in FourCc::ALL
        .iter()
        .filter(is_linear)
        .flat_map(|fourcc| WIDTHS.map(|width| (fourcc, width)))
        .enumerate()
    {
        let (info, format) =
            (fourcc.info().unwrap(), Format::minimal(fourcc, width, HEIGHT, 1).unwrap());
        let memory = noise(&format);
        let source =
            Image::with_layout(format.layout().unwrap(), memory.iter().map(Vec::as_slice)).unwrap();
        for component in info.components() {
            let read = || {
                let mut values = vec![0; (width * HEIGHT) as usize];
                source.read_samples(component, &mut values).unwrap();
                values
            };
            compare(read, format_args!("{component:?} of {fourcc} at {width}"));
        }

        let fill = |target: FourCc, from: Colorimetry, to: Colorimetry| {
            let format = Format::minimal(target, width, HEIGHT, 1).unwrap();
            let convert = || {
                let mut memory = noise(&format);
                let mut image =
                    ImageMut::new(&format, memory.iter_mut().map(Vec::as_mut_slice)).unwrap();
                image.convert(&source, from, to).map_err(|error| error.kind()).map(|()| memory)
            };
            compare(convert, format_args!("{fourcc} to {target} at {width}")).map(drop)
        };
        let full = Colorimetry::new(Colorspace::REC709).with_quantization(Quantization::FULL_RANGE);
        let limited =
            Colorimetry::new(Colorspace::SRGB).with_quantization(Quantization::LIMITED_RANGE);
        let other = if turn % 5 < 3 { full } else { limited };
        let expected =
            if fourcc.rgb_rank().is_some() { Ok(()) } else { Err(ErrorKind::Unsupported) };
        for target in TARGETS {
            assert_eq!(fill(target, full, other), expected, "{fourcc} to {target}");
            assert_eq!(fill(target, limited, other), expected, "{fourcc} to {target}");
        }
        for &target in FourCc::ALL {
            let other = target.info().unwrap();
            if other.has_samples_of(info) && other.companding() == info.companding() {
                assert_eq!(fill(target, full, full), Ok(()), "{fourcc} to {target}");
            }
        }
    }
}
