//! Operations on complete components and images, compared with reading single samples.

use test_support::fails;
use test_support::pixels::Picture;
use v4l2_mplane::*;

fn linear() -> impl Iterator<Item = FourCc> {
    FourCc::ALL.iter().copied().filter(|code| code.info().unwrap().storage() == Storage::Linear)
}

/// Long enough for every loop's blocks and its tail, and for two pieces of a row.
const SIZES: [(u32, u32); 5] = [(1, 1), (6, 3), (131, 5), (264, 2), (2603, 2)];

#[test]
fn whole_components_equal_their_samples_and_can_be_written_back() {
    for (fourcc, (width, height)) in linear().flat_map(|fourcc| SIZES.map(|size| (fourcc, size))) {
        let source = Picture::random(fourcc, width, height, 1 + width % 2 * 6, 1);
        let mut target = Picture::random(fourcc, width, height, 16, 2);
        let padding = target.padding();
        for component in fourcc.info().unwrap().components() {
            let expected = source.samples(component);
            let mut values = vec![0xdead; expected.len() + 1];
            source.image().read_samples(component, &mut values).unwrap();
            assert_eq!(
                (values.pop(), &values),
                (Some(0xdead), &expected),
                "{fourcc} {component:?} {width}"
            );
            target.image_mut().write_samples(component, &values).unwrap();
        }
        assert!(target.all_samples() == source.all_samples(), "{fourcc} {width}");
        assert!(target.padding() == padding, "{fourcc} {width}");
    }
}

#[test]
fn formats_with_the_same_samples_repack_both_ways() {
    let mut pairs = Vec::new();
    for (from, to) in linear().flat_map(|from| linear().map(move |to| (from, to))) {
        if Picture::random(to, 2, 2, 1, 0)
            .image_mut()
            .repack_from(&Picture::random(from, 2, 2, 1, 0).image())
            .is_err()
        {
            continue;
        }
        pairs.push((from, to));
        // The widest row is processed in more than one piece, which matters where planes are
        // interleaved differently.
        let planes = |fourcc| Picture::random(fourcc, 2, 2, 1, 0).image().planes().count();
        let goes_wide = planes(from) != planes(to) || pairs.len() % 16 == 0;
        for &(width, height) in &SIZES[2..4 + usize::from(goes_wide)] {
            let source = Picture::random(from, width, height, 3, 1);
            let mut target = Picture::random(to, width, height, 1 + width % 2 * 63, 2);
            let padding = target.padding();
            target.image_mut().repack_from(&source.image()).unwrap();
            for component in from.info().unwrap().components() {
                assert!(
                    target.samples(component) == source.samples(component),
                    "{from} to {to} at {width}"
                );
            }
            assert!(target.padding() == padding, "{from} to {to} at {width}");
        }
    }
    use FourCc as F;
    for (a, b) in [
        (F::NV12, F::YUV420),
        (F::YUYV, F::YUV422P),
        (F::NV24, F::YUV444M),
        (F::NV15, F::P010),
        (F::SRGGB10P, F::SRGGB10),
        (F::RGB24, F::XBGR32),
    ] {
        assert!(pairs.contains(&(a, b)) && pairs.contains(&(b, a)), "{a} {b}");
    }
    for pair in [
        (F::NV12, F::NV16),
        (F::NV12, F::P010),
        (F::SRGGB8, F::SBGGR8),
        (F::SRGGB8, F::SRGGB10ALAW8),
        (F::RGB24, F::YUV24),
        (F::NV12, F::GREY),
    ] {
        assert!(!pairs.contains(&pair), "{pair:?}");
    }
}

#[test]
fn planes_without_padding_are_rewoven_as_one_long_row() {
    use FourCc as F;
    for (a, b) in
        [(F::YUYV, F::NV61), (F::VUYX32, F::YUV444M), (F::XYUV32, F::NV24), (F::Y41P, F::YUV411P)]
    {
        for (from, to) in [(a, b), (b, a)] {
            let [source, mut target] =
                [(from, 1), (to, 2)].map(|(own, seed)| Picture::random(own, 328, 17, 1, seed));
            target.image_mut().repack_from(&source.image()).unwrap();
            for component in [Component::Y, Component::Cb, Component::Cr] {
                assert!(target.samples(component) == source.samples(component), "{from} to {to}");
            }
        }
    }
}

#[test]
fn the_newer_packings_follow_the_specification() {
    let read = |fourcc, width, bytes: &[u8], component| {
        let format = Format::minimal(fourcc, width, 1, 1).unwrap();
        let image = Image::new(&format, &[bytes]).unwrap();
        let mut values = vec![0; image.sample_size(component).unwrap().width as usize];
        image.read_samples(component, &mut values).unwrap();
        values
    };
    // Y 1, 2, 3, 1023 and then Cb 4, Cr 5, Cb 6, Cr 7, each from the lowest bit on.
    let nv20 = [0x01, 0x08, 0x30, 0xc0, 0xff, 0x04, 0x14, 0x60, 0xc0, 0x01];
    for fourcc in [FourCc::NV15, FourCc::NV20] {
        let all = [Component::Y, Component::Cb, Component::Cr]
            .map(|component| read(fourcc, 4, &nv20, component));
        assert_eq!(all, [vec![1, 2, 3, 1023], vec![4, 6], vec![5, 7]]);
    }
    let word = 0x0fed_cba9_8765_4321u64.to_le_bytes();
    assert_eq!(
        read(FourCc::RAW_CRU10, 6, &word, Component::Raw),
        [0x321, 0x150, 0x076, 0x2a6, 0x1cb, 0x3fb]
    );
    assert_eq!(
        read(FourCc::RAW_CRU12, 5, &word, Component::Raw),
        [0x321, 0x654, 0x987, 0xcba, 0xfed]
    );
    assert_eq!(read(FourCc::RAW_CRU14, 4, &word, Component::Raw), [0x0321, 0x1d95, 0x3a98, 0x3b72]);
    assert_eq!(read(FourCc::RAW_CRU20, 3, &word, Component::Raw), [0x5432, 0xa987, 0xfedc]);
    assert_eq!(read(FourCc::RAW_CRU20, 3, &word, Component::RawLow), [1, 6, 0xb]);
    assert_eq!(read(FourCc::Y16I, 2, &word, Component::RightY), [0x8765, 0x0fed]);
}

#[test]
fn the_padding_of_p010_is_zero_and_mistakes_are_named() {
    let mut picture = Picture::random(FourCc::P010, 34, 2, 1, 1);
    picture.image_mut().repack_from(&Picture::random(FourCc::NV15, 34, 2, 1, 1).image()).unwrap();
    assert!(picture.memory[0].iter().step_by(2).all(|low| low & 63 == 0));

    let before = picture.memory.clone();
    fails(
        picture.image().read_samples(Component::Cb, &mut [0; 16]),
        ErrorKind::BufferTooSmall,
        &["17 values", "has 16"],
    );
    fails(
        picture.image().read_samples(Component::Raw, &mut [0; 99]),
        ErrorKind::InvalidInput,
        &["no Raw", "[Y, Cb, Cr]"],
    );
    fails(
        picture.image_mut().write_samples(Component::Cb, &[1024; 17]),
        ErrorKind::InvalidInput,
        &["1024", "10 bits"],
    );
    fails(
        picture.image_mut().repack_from(&Picture::random(FourCc::NV15, 32, 2, 1, 1).image()),
        ErrorKind::InvalidInput,
        &["differ in size"],
    );
    assert_eq!(picture.memory, before);
}

#[test]
fn chroma_that_was_rounded_down_is_repeated() {
    let bytes: Vec<u8> = (0..19).collect();
    let format = test_support::format(FourCc::YUV420, 5, 3, &[(5, 19)]);
    let image = Image::new(&format, &[&bytes]).unwrap();
    let mut target = Picture::random(FourCc::NV12, 5, 3, 1, 1);
    target.image_mut().repack_from(&image).unwrap();
    let mut values = [0; 6];
    image.read_samples(Component::Cb, &mut values).unwrap();
    assert_eq!(
        (values, target.samples(Component::Cr)),
        ([15, 16, 16, 15, 16, 16], vec![17, 18, 18, 17, 18, 18])
    );
}
