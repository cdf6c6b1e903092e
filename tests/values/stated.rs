//! Layouts that cannot be computed from the numbers in a reply alone.

use test_support::{fails, format, raw};
use v4l2_mplane::*;

#[test]
fn nv15_has_its_chroma_before_the_decoders_own_data() {
    // rkvdec
    let layout = format(FourCc::NV15, 1920, 1088, &[(2400, 4961280)]).layout().unwrap();
    let chroma = layout.plane(Component::Cr).unwrap();
    assert_eq!((chroma.offset(), chroma.stride(), chroma.rows()), (2611200, 2400, 544));
    // Half a group at the end of a row, with the kernel's least stride.
    let format = format(FourCc::NV15, 6, 2, &[(8, 999)]);
    let image = Image::new(&format, &[&[0xff; 24]]).unwrap();
    assert_eq!(
        [Component::Y, Component::Cr].map(|component| image.sample(component, 5, 1)),
        [Some(1023); 2]
    );
    assert_eq!(image.plane(Component::Cb).unwrap().stride(), 8);
}

#[test]
fn each_of_two_sequential_fields_is_cropped() {
    // amphion
    let reply = sys::v4l2_pix_format_mplane {
        field: Field::SEQ_TB.into(),
        ..raw(FourCc::NV12, 2, 1088, &[(2, 3264)])
    };
    let format = Format::try_from(reply).unwrap();
    let mut bytes: Vec<u8> = (0..1088).chain(0..544).flat_map(u16::to_le_bytes).collect();
    let numbers = |image: Image<'_>| -> Vec<Vec<u16>> {
        image
            .planes()
            .map(|plane| plane.rows().map(|row| u16::from_le_bytes([row[0], row[1]])).collect())
            .collect()
    };
    let rows = |ranges: [std::ops::Range<u16>; 2]| ranges.into_iter().flatten().collect::<Vec<_>>();
    let visible = Rect::new(0, 0, 2, 1080);
    let whole = Image::new(&format, &[&bytes]).unwrap();
    let cropped = whole.crop(visible).unwrap();
    let expected = [rows([0..540, 544..1084]), rows([0..270, 272..542])];
    assert_eq!(numbers(cropped), expected);
    assert_eq!(cropped.sample(Component::Y, 0, 540), Some(544 % 256));
    let mut tight = vec![0; cropped.tight_len()];
    cropped.copy_to_tight(&mut tight).unwrap();
    assert_eq!(tight, expected.concat().into_iter().flat_map(u16::to_le_bytes).collect::<Vec<_>>());

    assert_eq!(
        numbers(cropped.crop(Rect::new(0, 8, 2, 1000)).unwrap())[0],
        rows([4..504, 548..1048])
    );
    assert_eq!(numbers(whole.crop(Rect::new(0, 544, 2, 540)).unwrap())[0], rows([544..1084, 0..0]));
    assert_eq!(numbers(cropped.crop(Rect::new(0, 540, 2, 4)).unwrap())[0], rows([544..548, 0..0]));

    ImageMut::new(&format, [&mut bytes[..]])
        .unwrap()
        .crop(visible)
        .unwrap()
        .write_samples(Component::Y, &[255; 2160])
        .unwrap();
    let untouched: Vec<_> = numbers(Image::new(&format, &[&bytes]).unwrap())[0]
        .iter()
        .copied()
        .filter(|&row| row != 0xffff)
        .collect();
    assert_eq!(untouched, rows([540..544, 1084..1088]));
}

#[test]
fn an_offset_that_no_reply_shows_can_be_stated() {
    // rcar-vin
    let size = Size::new(800, 450);
    let mut bytes = vec![0; 540_064];
    bytes[360_064] = 77;
    let layout = Layout::new(FourCc::NV12, size, &[(0, 0, 800), (0, 360_064, 800)]).unwrap();
    assert_eq!(
        Image::with_layout(layout, [&bytes[..]]).unwrap().sample(Component::Cb, 0, 0),
        Some(77)
    );
    fails(Image::with_layout(layout, [&bytes[1..]]), ErrorKind::BufferTooSmall, &["540064"]);

    let refuse = |planes: &[_], part| {
        fails(Layout::new(FourCc::NV12, size, planes), ErrorKind::BadLayout, &[part])
    };
    refuse(&[(0, 0, 800)], "2 colour planes");
    refuse(&[(0, 0, 799), (1, 0, 800)], "stride of 799");
    refuse(&[(0, 0, 800), (0, 359_999, 800)], "overlaps");
    refuse(&[(0, 0, 800), (2, 0, 800)], "out of order");
    refuse(&[(0, 0, 800), (1, u32::MAX, 800)], "overflows");
}

#[test]
fn samples_in_the_wrong_bits_can_be_relabelled() {
    // Jetson
    let layout = format(FourCc::SRGGB10, 1, 1, &[(2, 2)]).layout().unwrap();
    let read = |layout| {
        Image::with_layout(layout, [&(512u16 << 6).to_le_bytes()[..]]).unwrap().sample(
            Component::Raw,
            0,
            0,
        )
    };
    assert_eq!(
        (read(layout), read(layout.relabel(FourCc::SRGGB16).unwrap())),
        (Some(0), Some(512 << 6))
    );
    fails(layout.relabel(FourCc::RGB24), ErrorKind::BadLayout, &["stride of 2"]);
}
