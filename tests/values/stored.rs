//! The `serde` forms. Users have files like these, so a text here may be added to and never changed.

use serde::de::DeserializeOwned;
use serde::Serialize;
use std::fmt::Debug;
use v4l2_mplane::*;

#[track_caller]
fn pin<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, json: &str) {
    let expected: serde_json::Value = serde_json::from_str(json).unwrap();
    assert_eq!(serde_json::to_value(&value).unwrap(), expected);
    assert_eq!(serde_json::from_str::<T>(json).unwrap(), value);
}

#[track_caller]
fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    assert_eq!(serde_json::from_str::<T>(&serde_json::to_string(&value).unwrap()).unwrap(), value);
    assert_eq!(toml::from_str::<T>(&toml::to_string(&value).unwrap()).unwrap(), value);
}

#[test]
fn the_parts_are_pinned() {
    pin(
        [FourCc::YUV444M, FourCc::Y16_BE, FourCc::new(*b"NC12")],
        r#"["YUV444M", "Y16_BE", "0x3231434e"]"#,
    );
    pin(Size::new(1920, 1080), r#""1920x1080""#);
    pin([FrameRate::new(30000, 1001), 30.into()], r#"["30000/1001 fps", "30 fps"]"#);
    pin(Rect::new(-1, 2, 3, 4), r#"{"left": -1, "top": 2, "width": 3, "height": 4}"#);
    pin([Direction::Capture, Direction::Output], r#"["capture", "output"]"#);
    pin(FormatFlags::from_bits_retain(0x83), r#"["premul_alpha", "set_csc", "128"]"#);
    fn all<T: From<u32>>(values: std::ops::Range<u32>) -> Vec<T> {
        values.map(T::from).collect()
    }
    pin(
        all::<Field>(0..11),
        r#"["any", "none", "top", "bottom", "interlaced", "seq_tb", "seq_bt", "alternate",
            "interlaced_tb", "interlaced_bt", "10"]"#,
    );
    pin(
        all::<Colorspace>(0..14),
        r#"["default", "smpte170m", "smpte240m", "rec709", "bt878", "system_m", "system_bg", "jpeg",
            "srgb", "oprgb", "bt2020", "raw", "dci_p3", "13"]"#,
    );
    pin(
        all::<TransferFunction>(0..8),
        r#"["default", "rec709", "srgb", "oprgb", "smpte240m", "none", "dci_p3", "smpte2084"]"#,
    );
    pin(
        all::<YcbcrEncoding>(0..9),
        r#"["default", "bt601", "rec709", "xv601", "xv709", "sycc", "bt2020", "bt2020_const_lum", "smpte240m"]"#,
    );
    pin(all::<Quantization>(0..3), r#"["default", "full_range", "limited_range"]"#);
    pin(all::<HsvEncoding>(128..130), r#"["hue_180", "hue_256"]"#);
    pin(
        [
            HsvEncoding::HUE_256.into(),
            HsvEncoding::from(0).into(),
            Encoding::from(YcbcrEncoding::from(128)),
        ],
        r#"["hue_256", "hue 0", "128"]"#,
    );
}

fn colors() -> Colorimetry {
    Colorimetry::new(Colorspace::REC709)
        .with_encoding(YcbcrEncoding::BT601)
        .with_quantization(Quantization::FULL_RANGE)
        .with_transfer_function(TransferFunction::SRGB)
}

const COLORS: &str = r#""colorimetry": {"colorspace": "rec709", "encoding": "bt601",
    "quantization": "full_range", "transfer_function": "srgb"}"#;

#[test]
fn formats_and_requests_are_pinned() {
    let mut raw =
        sys::v4l2_pix_format_mplane::from(Format::minimal(FourCc::NV12M, 64, 2, 1).unwrap());
    (raw.field, raw.colorspace, raw.flags, raw.quantization, raw.xfer_func) = (1, 3, 1, 1, 2);
    raw.encoding.ycbcr_enc = 1;
    let format = Format::try_from(raw).unwrap();
    let start = format!(
        r#""fourcc": "NV12M", "size": "64x2", "field": "none", "flags": ["premul_alpha"], {COLORS}"#
    );
    let planes = r#""planes": [{"bytes_per_line": 64, "size_image": 128}, {"bytes_per_line": 64, "size_image": 64}]"#;
    pin(format, &format!("{{{start}, {planes}}}"));
    pin(FormatRequest::from(format), &format!(r#"{{{start}, {planes}, "restore": true}}"#));

    let request = FormatRequest::new(FourCc::NV12M, 64, 2);
    pin(request, r#"{"fourcc": "NV12M", "size": "64x2"}"#);
    pin(
        request
            .field(Field::NONE)
            .flags(FormatFlags::PREMUL_ALPHA)
            .colorimetry(colors())
            .strides([64, 0])
            .size_images([1, 2]),
        &format!(r#"{{{start}, "strides": [64, 0], "size_images": [1, 2]}}"#),
    );
    let only_hue = Colorimetry::default().with_encoding(HsvEncoding::HUE_256);
    pin(
        FormatRequest::new(FourCc::HSV24, 64, 2).colorimetry(only_hue).fourcc(FourCc::GREY),
        r#"{"fourcc": "GREY", "size": "64x2", "convert": true}"#,
    );
}

#[test]
fn preferences_are_pinned() {
    let wanted = || Preferences::new([FourCc::NV12]);
    pin(wanted().exact_size(6, 4), r#"{"fourccs": ["NV12"], "exact_size": "6x4"}"#);
    pin(
        Preferences::new([]).or_any_linear().largest_size(),
        r#"{"or_any_linear": true, "largest_size": true}"#,
    );
    pin(
        wanted()
            .or_twins()
            .size(6, 4)
            .min_size(2, 2)
            .size_first()
            .frame_rate(30)
            .min_frame_rate(25)
            .coded_formats([FourCc::HEVC])
            .coded_buffer_size(9)
            .stride_alignment(64)
            .field(Field::NONE)
            .colorimetry(colors()),
        &format!(
            r#"{{"fourccs": ["NV12"], "or_twins": true, "size": "6x4", "min_size": "2x2", "size_first": true,
            "frame_rate": "30 fps", "min_frame_rate": "25 fps", "coded_formats": ["HEVC"],
            "coded_buffer_size": 9, "stride_alignment": 64, "field": "none", {COLORS}}}"#
        ),
    );
}

#[test]
fn a_person_can_write_them() {
    let text = r#"
        fourccs = ["i420", "YUYV"]
        size = "1920 X 1080"
        frame_rate = 29.97
        min_frame_rate = 15
        colorimetry = { colorspace = "REC709", quantization = 1 }
    "#;
    let expected = Preferences::new([FourCc::YUV420, FourCc::YUYV])
        .size(1920, 1080)
        .frame_rate(FrameRate::new(30000, 1001))
        .min_frame_rate(15)
        .colorimetry(
            Colorimetry::new(Colorspace::REC709).with_quantization(Quantization::FULL_RANGE),
        );
    assert_eq!(toml::from_str::<Preferences>(text).unwrap(), expected);
}

#[test]
fn a_mistake_is_named() {
    for (json, named) in [
        (r#"{"sise": "6x4"}"#, "sise"),
        (r#"{"colorimetry": {"range": 1}}"#, "range"),
        (r#"{"fourccs": ["NV13"]}"#, "NV13"),
        (r#"{"size": "6by4"}"#, "6by4"),
        (r#"{"frame_rate": -3}"#, "-3"),
        (r#"{"field": "progresive"}"#, "progresive"),
        (r#"{"stride_alignment": -64}"#, "-64"),
        (r#"{"size": "6x4", "largest_size": true}"#, "largest_size"),
    ] {
        let message = serde_json::from_str::<Preferences>(json).unwrap_err().to_string();
        assert!(message.contains(named), "{message}");
    }
    for (rest, named) in [
        ("", "size"),
        (r#", "size": "6x4", "flags": ["csc"]"#, "\"csc\""),
        (r#", "size": "6x4", "strides": [1,2,3,4,5,6,7,8,9]"#, "strides"),
    ] {
        let message =
            serde_json::from_str::<FormatRequest>(&format!(r#"{{"fourcc": "NV12"{rest}}}"#))
                .unwrap_err();
        assert!(message.to_string().contains(named), "{message}");
    }
    assert!(serde_json::to_string(&FormatRequest::new(FourCc::NV12, 6, 4).strides([1; 9])).is_err());
}

#[test]
fn any_format_or_request_comes_back_equal() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut number = || [0, 0, 1, 2, rng.u32(..12), rng.u32(..)][rng.usize(..6)];
        let code = |number: u32| {
            [FourCc::HSV24, FourCc::NV12].get(number as usize).copied().unwrap_or(number.into())
        };
        let mut raw = sys::v4l2_pix_format_mplane::default();
        (raw.width, raw.pixelformat, raw.field, raw.colorspace) =
            (number(), code(number()).into(), number(), number());
        (raw.num_planes, raw.flags, raw.xfer_func) =
            (number() as u8 % 9, number() as u8, number() as u8);
        raw.encoding.ycbcr_enc = number() as u8;
        raw.plane_fmt
            .iter_mut()
            .for_each(|plane| (plane.bytesperline, plane.sizeimage) = (number(), number()));
        let format = Format::try_from(raw).unwrap();
        round_trip(format);
        round_trip(format.colorimetry());
        let mut request = FormatRequest::from(format);
        for _ in 0..4 {
            round_trip(request);
            request = match (number(), number()) {
                (0, 0) => request.fourcc(code(number())),
                (0, _) => request.strides((0..number() % 9).map(|_| number())),
                (1, _) => request.size_images((0..number() % 9).map(|_| number())),
                (2, 0) => request.flags(FormatFlags::from_bits_retain(number())),
                (2, _) => request.colorimetry(Colorimetry::new(number().into())),
                _ => request.size(number(), 0),
            };
        }
    }
    for &fourcc in FourCc::ALL {
        round_trip(Preferences::new([fourcc]));
    }
}

#[test]
fn picture_first_is_stored() {
    pin(Preferences::new([]).picture_first(), r#"{"picture_first": true}"#);
}

#[test]
fn values_are_read_as_people_type_them() {
    let read = |text: &str| toml::from_str::<Preferences>(text).unwrap();
    let wanted = Preferences::new([FourCc::NV12]).size(1920, 1080);
    for size in ["[1920, 1080]", "{ width = 1920, height = 1080 }", "'1080p'"] {
        assert_eq!(read(&format!("fourccs = 'nv12'\nsize = {size}")), wanted);
    }
    for (text, name) in [("709", "rec709"), ("'bt709'", "rec709"), ("'BT.601'", "smpte170m")] {
        assert_eq!(
            read(&format!("colorimetry.colorspace = {text}")),
            read(&format!("colorimetry.colorspace = '{name}'"))
        );
    }
    let colors = Colorimetry::default()
        .with_encoding(YcbcrEncoding::BT601)
        .with_quantization(Quantization::FULL_RANGE);
    let typed = read("any = true\nfield = 'progressive'\ncolorimetry = { encoding = 601, quantization = 'full' }");
    assert_eq!(typed, Preferences::any().field(Field::NONE).colorimetry(colors));
    assert_eq!(read(&toml::to_string(&typed).unwrap()), typed);
    assert_eq!(
        read("frame_rate = 29.970029970029970029970029970"),
        read("frame_rate = '30000/1001'")
    );
    assert!(
        ("33.333333333333336".parse::<FrameRate>().unwrap().as_f64() - 100.0 / 3.0).abs() < 1e-6
    );
    let raw = Colorspace::from(709);
    assert_eq!(
        serde_json::from_str::<Colorspace>(&serde_json::to_string(&raw).unwrap()).unwrap(),
        raw
    );

    let settings: Settings =
        toml::from_str("focus_auto = false\nlabel = 'a, \"b\"'\nweights = [1, 2]").unwrap();
    assert_eq!(
        settings,
        "# mine\nfocus_auto=0,label=\"a, \\\"b\\\"\"\nweights=[1,2]".parse().unwrap()
    );
}
