use test_support::{fails, format, raw, strings};
use v4l2_mplane::*;

#[test]
fn the_public_types_have_the_expected_traits() {
    fn value<T: Copy + Eq + std::hash::Hash + Send + Sync>() {}
    fn shareable<T: Send + Sync + 'static>() {}
    fn unwind_safe<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    value::<v4l2_mplane::VideoMode>();
    shareable::<(v4l2_mplane::Camera, v4l2_mplane::Interrupter)>();
    unwind_safe::<(v4l2_mplane::Camera, v4l2_mplane::Settings)>();
    value::<(Format, FormatRequest, FourCc, Adjustment, Layout, FrameRate)>();
    shareable::<(
        Device,
        Error,
        CaptureStream,
        Frame,
        OutputStream,
        OutputFrame,
        DmaBufOutputStream<Frame>,
    )>();
    let error = std::io::Error::from(Device::open("/no/such/node").unwrap_err());
    assert_eq!(error.kind(), std::io::ErrorKind::NotFound);
    assert_eq!(
        error.get_ref().unwrap().downcast_ref::<Error>().unwrap().errno(),
        Some(libc::ENOENT)
    );
}

#[test]
fn flags_debug_as_bitflags_prints_them() {
    bitflags::bitflags! {
        #[derive(Debug)]
        struct FormatFlags: u32 {
            const PREMUL_ALPHA = 1;
            const SET_CSC = 2;
        }
    }
    for bits in [0, 1, 3, 0x80, 0x81] {
        let ours = v4l2_mplane::FormatFlags::from_bits_retain(bits);
        let theirs = FormatFlags::from_bits_retain(bits);
        assert_eq!(format!("{ours:?} {ours:#?}"), format!("{theirs:?} {theirs:#?}"));
    }
}

#[test]
fn values_that_no_header_defines_are_kept_and_printed_as_numbers() {
    let mut rockchip = raw(FourCc::NV24, 1920, 1080, &[(1920, 6220800)]);
    (rockchip.colorspace, rockchip.encoding.ycbcr_enc, rockchip.flags) = (0x9600_0047, 0xff, 0x81);
    let format = Format::try_from(rockchip).unwrap();
    assert_eq!(sys::v4l2_pix_format_mplane::from(format), rockchip);
    assert_eq!(
        format.to_string(),
        "Pixel format      : NV24 (NV24)
Size              : 1920x1080
Field             : None
Flags             : PREMUL_ALPHA | 0x80
Colorspace        : 0x96000047
Transfer function : Default (maps to Rec. 709)
Y'CbCr encoding   : 0xff
Quantization      : Default (maps to Limited Range)
Memory planes     : 1
Plane 0           : 1920 bytes per line, 6220800 bytes"
    );
    assert_eq!(format.layout().unwrap().planes()[1].stride(), 3840);
}

#[test]
fn more_than_eight_planes_is_malformed() {
    let reply = sys::v4l2_pix_format_mplane { num_planes: 9, ..Default::default() };
    fails(Format::try_from(reply), ErrorKind::MalformedReply, &["9 planes"]);
}

#[test]
fn single_planar_colour_fields_need_the_magic_and_do_not_wrap() {
    let mut reply = sys::v4l2_pix_format { quantization: 0x101, ..Default::default() };
    assert_eq!(Format::from(reply).colorimetry().quantization(), Quantization::DEFAULT);
    reply.priv_ = 0xfeed_cafe;
    assert_eq!(sys::v4l2_pix_format_mplane::from(Format::from(reply)).quantization, 0xff);
    let two = format(FourCc::NV12M, 2, 2, &[(2, 4), (2, 2)]);
    fails(sys::v4l2_pix_format::try_from(two), ErrorKind::InvalidInput, &["2 memory planes"]);
}

#[test]
fn defaults_resolve_by_the_headers_rules() {
    // By colorspace: V4L2_MAP_XFER_FUNC_DEFAULT, V4L2_MAP_YCBCR_ENC_DEFAULT, and the range of YUV.
    let expected = [
        (1, 1, 2),
        (1, 1, 2),
        (4, 8, 2),
        (1, 2, 2),
        (1, 1, 2),
        (1, 1, 2),
        (1, 1, 2),
        (2, 1, 1),
        (2, 1, 2),
        (3, 1, 2),
        (1, 6, 2),
        (5, 1, 2),
        (6, 2, 2),
    ];
    for (colorspace, expected) in (0u32..).zip(expected) {
        let colors = Colorimetry::new(colorspace.into()).resolve(FourCc::NV12);
        let found: (u32, u32, u32) = (
            colors.transfer_function().into(),
            colors.encoding().into(),
            colors.quantization().into(),
        );
        assert_eq!(found, expected, "colorspace {colorspace}");
    }
    let srgb = Colorimetry::new(Colorspace::SRGB);
    for fourcc in [FourCc::RGB24, FourCc::HSV24, FourCc::SRGGB10P, FourCc::GREY] {
        assert_eq!(srgb.resolve(fourcc).quantization(), Quantization::FULL_RANGE);
    }
    assert_eq!(srgb.resolve(FourCc::HSV32).encoding(), HsvEncoding::HUE_180.into());
    let explicit = srgb
        .with_encoding(YcbcrEncoding::XV709)
        .with_quantization(Quantization::LIMITED_RANGE)
        .with_transfer_function(TransferFunction::NONE);
    assert_eq!(explicit.resolve(FourCc::RGB24), explicit);
}

#[test]
fn adjustments_list_everything_not_granted() {
    let colors = Colorimetry::new(Colorspace::BT2020)
        .with_encoding(YcbcrEncoding::BT2020)
        .with_quantization(Quantization::FULL_RANGE)
        .with_transfer_function(TransferFunction::SMPTE2084);
    let request = FormatRequest::new(FourCc::NV12M, 1920, 1080)
        .field(Field::INTERLACED)
        .strides([2048, 2048])
        .size_images([99])
        .flags(FormatFlags::PREMUL_ALPHA)
        .colorimetry(colors);
    let list = request.adjustments(&format(FourCc::YUV420, 1920, 1088, &[(1920, 3133440)]));
    assert_eq!(
        list[1],
        Adjustment::Size { asked: Size::new(1920, 1080), got: Size::new(1920, 1088) }
    );
    assert_eq!(
        strings(&list),
        [
            "pixel format: asked NV12M (NM12), got YUV420 (YU12)",
            "size: asked 1920x1080, got 1920x1088",
            "field: asked Interlaced, got None",
            "plane 0 stride: asked 2048, got 1920",
            "plane 0 buffer size: asked 99, got 3133440",
            "plane 1 stride: asked 2048, got 0",
            "flags: asked PREMUL_ALPHA, got none",
            "colorspace: asked BT.2020, got Default",
            "encoding: asked BT.2020, got Default",
            "quantization: asked Full Range, got Default",
            "transfer function: asked SMPTE 2084, got Default",
        ]
    );
}

#[test]
fn what_was_left_open_or_is_meant_by_default_is_no_adjustment() {
    let mut reply = raw(FourCc::NV12, 64, 64, &[(128, 12288)]);
    reply.colorspace = 3;
    let colors =
        Colorimetry::new(Colorspace::REC709).with_quantization(Quantization::LIMITED_RANGE);
    let request = FormatRequest::new(FourCc::NV12, 64, 64).colorimetry(colors);
    assert_eq!(request.adjustments(&reply.try_into().unwrap()), []);
}

#[test]
fn frame_rates_are_exact() {
    assert_eq!(FrameRate::new(60, 2), FrameRate::from(30));
    assert!(FrameRate::new(u32::MAX, u32::MAX - 1) < FrameRate::new(u32::MAX - 1, u32::MAX - 2));
    assert!(FrameRate::new(0, 0) < FrameRate::new(1, u32::MAX));
    assert!(FrameRate::new(5, 0) > FrameRate::from(u32::MAX));
}
