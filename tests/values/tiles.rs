//! Tiled formats against the kernel's description. tests/oracles compares most of them with GStreamer.

use test_support::pixels::Picture;
use test_support::{fails, format};
use v4l2_mplane::*;

fn detile(source: &Picture, fourcc: FourCc, width: u32, height: u32) -> Result<Picture, Error> {
    let mut target = Picture::random(fourcc, width, height, 7, 9);
    target.image_mut().detile_from(&source.format, &source.planes())?;
    Ok(target)
}

/// Asserts that each byte of each plane's rows is the one that `offset` finds for it.
fn places(source: &Picture, target: &Picture, offset: impl Fn(usize, usize, usize) -> usize) {
    for (index, plane) in target.image().planes().enumerate() {
        let memory = &source.memory[index.min(source.memory.len() - 1)];
        for (y, row) in plane.rows().enumerate() {
            assert!(
                row.iter().enumerate().all(|(x, &byte)| byte == memory[offset(index, x, y)]),
                "{} row {y}",
                source.format.fourcc()
            );
        }
    }
}

#[test]
fn plain_tiles_follow_each_other_in_rows() {
    // The tile in bytes and rows, and the number of memory planes.
    for (fourcc, across, down, planes) in [
        (FourCc::NV12_4L4, 4, 4, 1),
        (FourCc::NV12_16L16, 16, 16, 1),
        (FourCc::NV12MT_16X16, 16, 16, 2),
        (FourCc::NV12_32L32, 32, 32, 1),
        (FourCc::NV12M_8L128, 8, 128, 2),
        (FourCc::NV15_4L4, 5, 4, 1),
        (FourCc::P010_4L4, 8, 4, 1),
    ] {
        let source = Picture::of(format(fourcc, 75, 133, &[(160, 160 * 512); 2][..planes]), 1);
        let chroma = if planes == 1 { 160 * 133usize.next_multiple_of(down) } else { 0 };
        let target = detile(&source, fourcc.linear_twin().unwrap(), 75, 131).unwrap();
        places(&source, &target, |plane, x, y| {
            plane * chroma
                + y / down * down * 160
                + x / across * across * down
                + y % down * across
                + x % across
        });
    }
}

#[test]
fn a_stride_that_counts_chroma_is_corrected() {
    // These are sun6i's replies. At 240 rows its buffer ends after 112 rows of chroma tiles.
    for (width, height, last_chroma_row) in [(640, 480, 239), (320, 240, 111)] {
        let stride = width * 3 / 2;
        let reply = format(FourCc::NV12_16L16, width, height, &[(stride, stride * height)]);
        let source = Picture::of(reply, 1);
        let target = detile(&source, FourCc::NV12, width, height).unwrap();
        let (width, height) = (width as usize, height as usize);
        places(&source, &target, |plane, x, y| {
            let y = if plane == 0 { y } else { y.min(last_chroma_row) };
            plane * width * height + y / 16 * 16 * width + x / 16 * 256 + y % 16 * 16 + x % 16
        });
    }
}

#[test]
fn m420_has_two_rows_of_luma_and_then_one_of_chroma() {
    let source = Picture::of(format(FourCc::M420, 10, 6, &[(12, 108)]), 1);
    let lines = [&[0, 1, 3, 4, 6, 7][..], &[2, 5, 8]];
    places(&source, &detile(&source, FourCc::NV12M, 10, 6).unwrap(), |plane, x, y| {
        lines[plane][y] * 12 + x
    });
}

#[test]
fn mediateks_stride_may_be_in_pixels() {
    let read = |stride| {
        let source =
            Picture::of(format(FourCc::MT2110T, 64, 32, &[(stride, 2560), (stride, 1280)]), 1);
        detile(&source, FourCc::P010, 64, 32).unwrap().memory
    };
    assert_eq!(read(64), read(80));
}

#[test]
fn every_tiled_format_has_a_twin_and_mistakes_are_named() {
    for code in FourCc::ALL {
        assert_eq!(
            code.linear_twin().is_some(),
            code.info().unwrap().storage() == Storage::Tiled,
            "{code}"
        );
    }
    let tiled = |planes: &[_]| Picture::of(format(FourCc::MM21, 32, 32, planes), 1);
    let good = tiled(&[(32, 1024), (32, 512)]);
    let refuse = |source: &Picture, fourcc, width, kind, part| {
        fails(detile(source, fourcc, width, 32).map(drop), kind, &[part])
    };
    refuse(&good, FourCc::NV21, 32, ErrorKind::InvalidInput, "de-tiles to NV12");
    refuse(&good, FourCc::NV12, 34, ErrorKind::InvalidInput, "up to 32x32");
    refuse(&tiled(&[(32, 1024)]), FourCc::NV12, 32, ErrorKind::BadLayout, "2 memory planes");
    refuse(
        &tiled(&[(40, 9999), (40, 9999)]),
        FourCc::NV12,
        32,
        ErrorKind::BadLayout,
        "multiple of 16",
    );
    refuse(
        &tiled(&[(32, 1024), (32, 511)]),
        FourCc::NV12,
        32,
        ErrorKind::BufferTooSmall,
        "needs 512",
    );
    refuse(
        &Picture::random(FourCc::NV12, 32, 32, 1, 1),
        FourCc::NV12,
        32,
        ErrorKind::InvalidInput,
        "not a tiled format",
    );
}

#[test]
fn the_work_is_bounded_by_the_target_and_not_by_a_claimed_height() {
    for &fourcc in FourCc::ALL {
        let Some(twin) = fourcc.linear_twin() else { continue };
        let raw = sys::v4l2_pix_format_mplane {
            height: u32::MAX - 1,
            pixelformat: fourcc.into(),
            num_planes: 2,
            ..Default::default()
        };
        let linear = Format::minimal(twin, 0, 2, 1).unwrap();
        let mut target = ImageMut::new(&linear, [&mut [][..]]).unwrap();
        assert!(target.detile_from(&raw.try_into().unwrap(), &[&[], &[]]).is_ok(), "{fourcc}");
    }
}
