#![allow(clippy::unusual_byte_groupings)] // Bits are grouped by sample.

use test_support::{fails, format};
use v4l2_mplane::Component::*;
use v4l2_mplane::{Component, ErrorKind, Format, FourCc, Image, ImageMut, Rect};

/// A 4x4 plane whose sample at x, y is `base + 4y + x`. The last row has no padding.
fn plane(base: u8, stride: usize) -> Vec<u8> {
    let mut bytes = vec![0xee; 3 * stride + 4];
    for at in 0..16 {
        bytes[at / 4 * stride + at % 4] = base + at as u8;
    }
    bytes
}

#[test]
fn the_same_code_reads_both_444_orders_with_and_without_padding() {
    for stride in [4, 7] {
        let [y, cb, cr] = [0, 100, 200].map(|base| plane(base, stride));
        for (fourcc, memory) in
            [(FourCc::YUV444M, [&y[..], &cb, &cr]), (FourCc::YVU444M, [&y[..], &cr, &cb])]
        {
            let format = format(fourcc, 4, 4, &[(stride as u32, 4 * stride as u32); 3]);
            let image = Image::new(&format, &memory).unwrap();
            for (component, base, bytes) in [(Y, 0, &y), (Cb, 100, &cb), (Cr, 200, &cr)] {
                for at in 0..16 {
                    assert_eq!(image.sample(component, at % 4, at / 4), Some(base + at as u16));
                }
                let view = image.plane(component).unwrap();
                assert_eq!(view.rows().collect::<Vec<_>>().concat(), plane(base as u8, 4));
                assert_eq!((view.data().as_ptr(), view.stride()), (bytes.as_ptr(), stride));
                assert_eq!(view.row(4), None);
            }
            assert_eq!(
                [image.sample(Y, 4, 0), image.sample(Y, 0, 4), image.sample(R, 0, 0)],
                [None; 3]
            );
        }
    }
}

/// Formats that vivid lacks, with one row of bytes worked out from the kernel's tables.
#[test]
fn packings_follow_the_specification() {
    type Case = (FourCc, &'static [u8], Component, &'static [u16]);
    let cases: &[Case] = &[
        (FourCc::Y10P, &[0x12, 0x34, 0x56, 0x78, 0b11_10_01_00], Y, &[0x048, 0x0d1, 0x15a, 0x1e3]),
        (
            FourCc::SRGGB10P,
            &[0x12, 0x34, 0x56, 0x78, 0b11_10_01_00],
            Raw,
            &[0x048, 0x0d1, 0x15a, 0x1e3],
        ),
        (FourCc::SBGGR12P, &[0x12, 0x45, 0x63], Raw, &[0x123, 0x456]),
        (FourCc::Y12P, &[0x12, 0x45, 0x63], Y, &[0x123, 0x456]),
        (
            FourCc::SGRBG14P,
            &[0x80, 0x40, 0x20, 0x10, 0b10_000001, 0b0011_1000, 0b100100_10],
            Raw,
            &[0x2001, 0x1022, 0x0823, 0x0424],
        ),
        (
            FourCc::Y10BPACK,
            &[0x80, 0b01_010000, 0b0010_0010, 0b000011_01, 0x04],
            Y,
            &[0x201, 0x102, 0x083, 0x104],
        ),
        (FourCc::Y4, &[0xa0], Y, &[0xa]),
        (FourCc::Y6, &[0x84], Y, &[0x21]),
        (FourCc::Y012, &[0x30, 0x12], Y, &[0x123]),
        (FourCc::Y14, &[0x34, 0xd2], Y, &[0x1234]),
        (FourCc::Y12I, &[0x23, 0x61, 0x45], RightY, &[0x456]),
        (FourCc::Y8I, &[1, 2, 3, 4], RightY, &[2, 4]),
        (FourCc::CNF4, &[0x21], Confidence, &[1, 2]),
        (FourCc::INZI, &[1, 0, 0x34, 0x12], Depth, &[0x1234]),
        (FourCc::UV8, &[1, 2, 3, 4], Cr, &[2, 2, 4, 4]),
        (FourCc::Y41P, &[90, 0, 91, 1, 92, 2, 93, 3, 4, 5, 6, 7], Y, &[0, 1, 2, 3, 4, 5, 6, 7]),
        (
            FourCc::Y41P,
            &[90, 0, 91, 1, 92, 2, 93, 3, 4, 5, 6, 7],
            Cr,
            &[91, 91, 91, 91, 93, 93, 93, 93],
        ),
        (FourCc::Y210, &[0x40, 0, 0x80, 0, 0xc0, 0xff, 0, 1], Y, &[1, 0x3ff]),
        (FourCc::Y212, &[0x40, 0, 0x80, 0, 0xc0, 0xff, 0, 1], Cr, &[0x10, 0x10]),
        (FourCc::P010, &[0x40, 0, 0x80, 0, 0xc0, 0, 0, 1], Cb, &[3, 3]),
        (FourCc::P012, &[0x40, 0, 0x80, 0, 0xc0, 0, 0, 1], Y, &[4, 8]),
        (FourCc::YUV48_12, &[0x10, 0, 0x20, 0, 0x30, 0], Cr, &[3]),
        (FourCc::YVU410, &[1, 2, 3, 4, 5, 6], Cb, &[6, 6, 6, 6]),
        (FourCc::YUV411P, &[1, 2, 3, 4, 5, 6], Cb, &[5, 5, 5, 5]),
        (FourCc::RGBA1010102, &[0b000001_10, 0b0010_0000, 0b11_000000, 0x80], R, &[0x203]),
        (FourCc::ARGB2101010, &[1, 0b000010_00, 0b0011_0000, 0b10_000000], A, &[2]),
        (FourCc::ABGR64_12, &[0x10, 0, 0x20, 0, 0x30, 0, 0x40, 0], R, &[3]),
        (FourCc::RGB48, &[1, 2, 3, 4, 5, 6], B, &[0x0605]),
        (FourCc::BGR48, &[1, 2, 3, 4, 5, 6], B, &[0x0201]),
    ];
    for &(fourcc, bytes, component, expected) in cases {
        let format = Format::minimal(fourcc, expected.len() as u32, 1, 1).unwrap();
        assert_eq!(format.planes()[0].size_image() as usize, bytes.len(), "{fourcc}");
        let image = Image::new(&format, &[bytes]).unwrap();
        let found: Vec<_> = (0..).map_while(|x| image.sample(component, x, 0)).collect();
        assert_eq!(found, expected, "{fourcc}");
    }
}

#[test]
fn ipu3_packs_25_samples_in_32_bytes() {
    let mut bytes = [0; 64];
    (bytes[1], bytes[2], bytes[30], bytes[31], bytes[32]) =
        (0b000101_00, 0b0000_1000, 0x34, 0x02, 0x07);
    let image =
        Image::new(&Format::minimal(FourCc::IPU3_SBGGR10, 26, 1, 1).unwrap(), &[&bytes]).unwrap();
    assert_eq!([1, 24, 25].map(|x| image.sample(Raw, x, 0).unwrap()), [0x205, 0x234, 7]);
}

#[test]
fn bayer_colours_exist_only_at_their_sites() {
    let image =
        Image::new(&Format::minimal(FourCc::SGRBG8, 2, 2, 1).unwrap(), &[&[1, 2, 3, 4]]).unwrap();
    assert_eq!(
        [(G, 0, 0), (R, 1, 0), (B, 0, 1), (G, 1, 1), (R, 0, 0)]
            .map(|(c, x, y)| image.sample(c, x, y)),
        [Some(1), Some(2), Some(3), Some(4), None]
    );
    fails(image.crop(Rect::new(1, 0, 1, 1)), ErrorKind::InvalidInput, &["multiple of 2"]);
}

#[test]
fn missing_memory_is_named() {
    let format = Format::minimal(FourCc::YUV444M, 4, 4, 1).unwrap();
    let bytes = [0; 16];
    fails(Image::new(&format, &[&bytes, &bytes]), ErrorKind::BadLayout, &["plane 2", "needs 3"]);
    fails(
        Image::new(&format, &[&bytes, &bytes[1..], &bytes]),
        ErrorKind::BufferTooSmall,
        &["plane 1", "16", "15"],
    );
}

#[test]
fn rounded_down_chroma_is_none_and_a_copy_repeats_its_edge() {
    let format = format(FourCc::NV12M, 3, 3, &[(3, 9), (3, 3)]);
    let image = Image::new(&format, &[&[1, 2, 3, 4, 5, 6, 7, 8, 9], &[50, 60, 0]]).unwrap();
    assert_eq!(
        [(Y, 2, 2), (Cr, 1, 1), (Cb, 2, 0), (Cb, 0, 2)].map(|(c, x, y)| image.sample(c, x, y)),
        [Some(9), Some(60), None, None]
    );
    let mut tight = vec![0; image.tight_len()];
    image.copy_to_tight(&mut tight).unwrap();
    assert_eq!(tight, [1, 2, 3, 4, 5, 6, 7, 8, 9, 50, 60, 50, 60, 50, 60, 50, 60]);
    fails(image.copy_to_tight(&mut [0; 16]), ErrorKind::BufferTooSmall, &["17", "16"]);
}

#[test]
fn a_padded_picture_crops_to_its_visible_rows() {
    let mut bytes = vec![0; 3133440];
    bytes[1920 * 1088 + 960 * 539 + 959] = 77;
    let padded =
        Image::new(&format(FourCc::YUV420, 1920, 1088, &[(1920, 3133440)]), &[&bytes]).unwrap();
    let visible = padded.crop(Rect::new(0, 0, 1920, 1080)).unwrap();
    assert_eq!((visible.sample(Cb, 1919, 1079), visible.sample(Y, 0, 1080)), (Some(77), None));
    assert_eq!(visible.tight_len(), 3110400);
    assert_eq!(padded.crop(Rect::new(1918, 1078, 2, 2)).unwrap().sample(Cb, 0, 0), Some(77));
    fails(
        padded.crop(Rect::new(0, 10, 1920, 1080)),
        ErrorKind::InvalidInput,
        &["not within 1920x1088"],
    );
    fails(padded.crop(Rect::new(0, 1, 2, 2)), ErrorKind::InvalidInput, &["top of 2"]);
}

#[test]
fn copies_match_planes_by_meaning_and_spare_the_padding() {
    let [y, cb, cr] = [0, 100, 200].map(|base| plane(base, 4));
    let source =
        Image::new(&Format::minimal(FourCc::YUV444M, 4, 4, 1).unwrap(), &[&y, &cb, &cr]).unwrap();
    let mut memory = [[0xee; 25]; 3];
    let padded = format(FourCc::YVU444M, 4, 4, &[(7, 28); 3]);
    let mut target = ImageMut::new(&padded, memory.iter_mut().map(|plane| &mut plane[..])).unwrap();
    target.copy_from(&source).unwrap();
    fails(
        target.copy_from(&source.crop(Rect::new(0, 0, 2, 2)).unwrap()),
        ErrorKind::InvalidInput,
        &["2x2", "4x4"],
    );
    fails(target.set_sample(Y, 0, 0, 256), ErrorKind::InvalidInput, &["8 bits"]);
    assert_eq!(memory.concat(), [plane(0, 7), plane(200, 7), plane(100, 7)].concat());

    let nv12 = Image::new(&Format::minimal(FourCc::NV12, 2, 2, 1).unwrap(), &[&y]).unwrap();
    let mut bytes = [0; 6];
    let mut nv21 =
        ImageMut::new(&Format::minimal(FourCc::NV21, 2, 2, 1).unwrap(), [&mut bytes[..]]).unwrap();
    fails(nv21.copy_from(&nv12), ErrorKind::InvalidInput, &["NV12", "NV21"]);
}
