//! Layouts of the replies that real drivers have been reported to send.

use test_support::{fails, format, planes};
use v4l2_mplane::{ErrorKind, Format, FourCc};

/// Each colour plane as `[memory plane, offset, stride, bytes per row, rows]`.
fn layout(format: Format) -> Vec<[usize; 5]> {
    let layout = format.layout().unwrap();
    layout
        .planes()
        .iter()
        .map(|p| [p.memory_plane(), p.offset(), p.stride(), p.bytes_per_row(), p.rows()])
        .collect()
}

#[test]
fn a_wide_stride_is_halved_for_chroma() {
    assert_eq!(
        layout(format(FourCc::YUV420, 720, 576, &[(768, 663552)])),
        [[0, 0, 768, 720, 576], [0, 442368, 384, 360, 288], [0, 552960, 384, 360, 288]]
    );
}

#[test]
fn chroma_starts_after_padded_rows() {
    assert_eq!(
        layout(format(FourCc::YUV420, 1920, 1088, &[(1920, 3133440)]))[1],
        [0, 1920 * 1088, 960, 960, 544]
    );
}

#[test]
fn padding_in_the_size_moves_nothing() {
    assert_eq!(layout(format(FourCc::GREY, 640, 200, &[(640, 133120)])), [[0, 0, 640, 640, 200]]);
    assert_eq!(
        layout(format(FourCc::NV12, 640, 200, &[(640, 999_999)]))[1],
        [0, 128000, 640, 640, 100]
    );
}

#[test]
fn a_stride_counted_over_all_planes_is_corrected_if_that_explains_the_size() {
    assert_eq!(
        layout(format(FourCc::NV12, 1920, 1080, &[(2880, 3110400)])),
        [[0, 0, 1920, 1920, 1080], [0, 2073600, 1920, 1920, 540]]
    );
    assert_eq!(
        layout(format(FourCc::YUV420, 640, 480, &[(960, 460800)]))[2],
        [0, 384000, 320, 320, 240]
    );
    assert_eq!(
        layout(format(FourCc::NV12M, 1920, 1080, &[(1920, 2073600), (960, 1036800)]))[1],
        [1, 0, 1920, 1920, 540]
    );
    let unexplained = format(FourCc::YUV420, 640, 480, &[(960, 464400)]);
    fails(unexplained.layout(), ErrorKind::BadLayout, &["memory plane 0", "691040", "464400"]);
}

#[test]
fn the_stride_of_luma_on_a_chroma_plane_is_corrected_if_that_explains_the_size() {
    let pisp =
        |size| format(FourCc::YUV420M, 1920, 1080, &[(1920, 2073600), (1920, size), (1920, size)]);
    assert_eq!(layout(pisp(518400))[1..], [[1, 0, 960, 960, 540], [2, 0, 960, 960, 540]]);
    assert_eq!(layout(pisp(1036800))[1], [1, 0, 1920, 960, 540]);
    fails(pisp(552960).layout(), ErrorKind::BadLayout, &["memory plane 1"]);
}

#[test]
fn formats_without_rows_are_refused_by_name() {
    for (fourcc, stride, message) in [
        (FourCc::new(*b"NC12"), 1632, "NC12 is an unknown format"),
        (FourCc::QC08C, 1280, "QC08C (Q08C) is vendor-specific"),
        (FourCc::NV12_4L4, 1280, "NV12_4L4 (VT12) is tiled"),
        (FourCc::H264, 0, "H264 is compressed"),
    ] {
        let format = format(fourcc, 1280, 736, &[(stride, 708608)]);
        assert_eq!(planes(&format), [(stride, 708608)]);
        fails(format.layout(), ErrorKind::NotLinear, &[message]);
    }
}

#[test]
fn impossible_numbers_are_named() {
    let refuse =
        |format: Format, parts: &[&str]| fails(format.layout(), ErrorKind::BadLayout, parts);
    refuse(format(FourCc::YUV444M, 4, 4, &[(4, 16); 2]), &["needs 3", "has 2"]);
    refuse(
        format(FourCc::YUV444M, 4, 4, &[(4, 16), (4, 16), (3, 16)]),
        &["plane 2", "stride of 3", "needs 4"],
    );
    refuse(format(FourCc::YUYV, 641, 4, &[(1280, 9999)]), &["plane 0", "stride of 1280"]);
    refuse(
        format(FourCc::GREY, 4, u32::MAX, &[(u32::MAX, 0)]),
        &["plane 0 overflows", "4294967295"],
    );
}

#[test]
fn a_contiguous_format_may_come_in_separate_planes() {
    assert_eq!(
        layout(format(FourCc::NV12, 4, 4, &[(4, 16), (8, 16)])),
        [[0, 0, 4, 4, 4], [1, 0, 8, 4, 2]]
    );
}

#[test]
fn odd_sizes_round_up_if_that_fits_and_otherwise_down() {
    let up = format(FourCc::YUV420, 5, 3, &[(5, 27)]);
    assert_eq!(layout(up), [[0, 0, 5, 5, 3], [0, 15, 3, 3, 2], [0, 21, 3, 3, 2]]);
    let down = format(FourCc::YUV420, 5, 3, &[(5, 19)]);
    assert_eq!(layout(down), [[0, 0, 5, 5, 3], [0, 15, 2, 2, 1], [0, 17, 2, 2, 1]]);
    // This is vivid's reply to `VIDIOC_G_FMT`, which is 180 bytes too small for its own picture.
    assert_eq!(
        layout(format(FourCc::NV12, 641, 360, &[(641, 345960)]))[1],
        [0, 230760, 641, 640, 179]
    );
    fails(
        format(FourCc::NV12, 640, 360, &[(640, 345599)]).layout(),
        ErrorKind::BadLayout,
        &["345600"],
    );
}

#[test]
fn chroma_has_the_stride_of_luma_if_the_size_is_not_rounded() {
    // imx8-isi halves the size of the luma plane for chroma.
    let isi = format(FourCc::NV12, 1281, 721, &[(1281, 1281 * 721 + 1281 * 721 / 2)]);
    assert_eq!(layout(isi)[1], [0, 1281 * 721, 1281, 1280, 360]);
}

#[test]
fn planes_may_be_aligned_separately_if_that_explains_the_size() {
    // The RK3588's HDMI receiver aligns the stride of each plane to 64 bytes.
    let hdmi = |size| format(FourCc::NV24, 720, 576, &[(768, size)]);
    assert_eq!(layout(hdmi(1290240)), [[0, 0, 768, 720, 576], [0, 442368, 1472, 1440, 576]]);
    fails(hdmi(1290240 + 4096).layout(), ErrorKind::BadLayout, &["memory plane 0"]);
}

#[test]
fn minimal_formats_keep_alignment_and_ratio() {
    let minimal = |fourcc, width, height, alignment| {
        planes(&Format::minimal(fourcc, width, height, alignment).unwrap())
    };
    assert_eq!(minimal(FourCc::YUV444M, 640, 360, 256), [(768, 276480); 3]);
    assert_eq!(minimal(FourCc::YUV420M, 641, 361, 1), [(641, 231401), (321, 58101), (321, 58101)]);
    assert_eq!(minimal(FourCc::YUV410, 100, 8, 16), [(128, 1024 + 2 * 64)]);
    assert_eq!(minimal(FourCc::NV24, 100, 2, 24), [(120, 720)]);
    assert_eq!(minimal(FourCc::SRGGB10P, 3280, 2, 32), [(4128, 8256)]);
    fails(Format::minimal(FourCc::NV12, 4, 4, 0), ErrorKind::InvalidInput, &["alignment"]);
    fails(Format::minimal(FourCc::NV12, 65536, 49152, 1), ErrorKind::BadLayout, &["overflows"]);
}
