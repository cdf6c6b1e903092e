//! Files that a release wrote, in tests/released. They are never written again: a later release
//! adds a folder of its own.

use serde::de::DeserializeOwned;
use std::fmt::Debug;
use v4l2_mplane::*;

#[track_caller]
fn holds<T: DeserializeOwned + PartialEq + Debug>(key: &str, expected: &[T]) {
    let json: serde_json::Value =
        serde_json::from_str(include_str!("../released/9595fd2/all.json")).unwrap();
    assert_eq!(serde_json::from_value::<Vec<T>>(json[key].clone()).unwrap(), expected);
    let toml: toml::Table = include_str!("../released/9595fd2/all.toml").parse().unwrap();
    assert_eq!(toml[key].clone().try_into::<Vec<T>>().unwrap(), expected);
}

/// Every named value of an enumeration, and some without a name.
fn all<T: From<u32>>() -> Vec<T> {
    meant([601, 709, 2020])
}

fn meant<T: From<u32>>([a, b, c]: [u32; 3]) -> Vec<T> {
    (0..15).chain([128, 129, a, b, c, u32::MAX]).map(T::from).collect()
}

fn colors() -> Colorimetry {
    Colorimetry::new(Colorspace::BT2020)
        .with_encoding(YcbcrEncoding::BT2020)
        .with_quantization(Quantization::FULL_RANGE)
        .with_transfer_function(TransferFunction::SMPTE2084)
}

fn formats() -> [Format; 3] {
    let mut rich =
        test_support::raw(FourCc::NV12M, 1920, 1088, &[(2048, 2228224), (2048, 1114112)]);
    (rich.field, rich.colorspace, rich.flags) = (4, 3, 0x81);
    (rich.encoding.ycbcr_enc, rich.quantization, rich.xfer_func) = (2, 2, 1);
    let mut hsv = test_support::raw(FourCc::HSV24, 2, 2, &[(6, 12)]);
    hsv.encoding.ycbcr_enc = 129;
    [rich, hsv, test_support::raw(FourCc::H264, 0, 0, &[])].map(|raw| raw.try_into().unwrap())
}

#[test]
fn the_words_of_9595fd2_keep_their_meaning() {
    // The release stored a standard's number as a raw value that no kernel has. It must be read as
    // that standard.
    holds("colorspace", &meant::<Colorspace>([1, 3, 10]));
    holds("field", &all::<Field>());
    holds("hsv_encoding", &all::<HsvEncoding>());
    holds("quantization", &all::<Quantization>());
    holds("transfer_function", &meant::<TransferFunction>([601, 1, 2020]));
    holds("ycbcr_encoding", &meant::<YcbcrEncoding>([1, 2, 6]));
    let ycbcr = meant::<YcbcrEncoding>([1, 2, 6]).into_iter().map(Encoding::from);
    let hsv = all::<HsvEncoding>().into_iter().map(Encoding::from);
    holds("encoding", &ycbcr.chain(hsv).collect::<Vec<_>>());
    holds("direction", &[Direction::Capture, Direction::Output]);
    holds("format_flags", &[0, 1, 2, 0x83].map(FormatFlags::from_bits_retain));
    holds("size", &[Size::new(1920, 1080), Size::new(0, 0), Size::new(u32::MAX, 1)]);
    let rates = [(30, 1), (30000, 1001), (2997, 100), (0, 1), (1, 0)];
    holds("frame_rate", &rates.map(|(frames, seconds)| FrameRate::new(frames, seconds)));
    let known = [FourCc::YUV444M, FourCc::YUV444, FourCc::Y16_BE, FourCc::MJPEG, FourCc::SRGGB10P];
    holds("fourcc", &[&known[..], &[FourCc::new(*b"NC12"), 0.into()]].concat());
}

#[test]
fn the_tables_of_9595fd2_open_whole() {
    holds("rect", &[Rect::new(-1, 2, 3, 4)]);
    holds("colorimetry", &[Colorimetry::default(), colors()]);
    holds("plane_format", formats()[0].planes());
    holds("format", &formats());
    let plain = FormatRequest::new(FourCc::NV12M, 640, 480);
    let rich = plain.field(Field::NONE).flags(FormatFlags::PREMUL_ALPHA).colorimetry(colors());
    let planes = [plain.strides([768, 768]), plain.strides([0, 768]).size_images([1 << 20])];
    holds(
        "format_request",
        &[&[plain, rich][..], &planes, &formats().map(FormatRequest::from)].concat(),
    );
    let wanted = || Preferences::new([FourCc::YUV444M, FourCc::NV12]);
    holds(
        "preferences",
        &[
            wanted(),
            Preferences::new([]).or_any_linear().largest_size(),
            wanted().exact_size(1280, 720).field(Field::INTERLACED).colorimetry(colors()),
            wanted()
                .or_twins()
                .size_first()
                .size(1920, 1080)
                .min_size(640, 480)
                .stride_alignment(256),
            wanted().frame_rate(FrameRate::new(30000, 1001)).min_frame_rate(25),
            wanted().coded_formats([FourCc::HEVC, FourCc::H264]).coded_buffer_size(1 << 21),
        ],
    );
}

/// The files of 3f7ded4 are read straight into these types, because the order of settings matters
/// and `serde_json::Value` does not keep it.
#[derive(serde::Deserialize, Debug, PartialEq)]
struct Stored {
    preferences: Vec<Preferences>,
    settings: Vec<Settings>,
}

fn settings() -> Settings {
    let mut settings = Settings::default();
    settings.set("brightness", 140);
    settings.set("hue", -12);
    settings.set("white_balance_automatic", false);
    settings.set("auto_exposure", "Manual Mode");
    settings.set("0x00980901", 32);
    settings.set("Power Line Frequency", "50 Hz");
    settings.set("integer_64_bits", i64::MIN);
    settings.set("string", "a \"b\", c\\d # e; f=g\nhé");
    settings.set("empty_string", "");
    settings.set("digits", "120");
    settings.set("u16_matrix", ControlValue::Array(vec![1, -2, 65535]));
    settings.set("empty_array", ControlValue::Array(vec![]));
    settings.set("compound", ControlValue::Bytes(vec![0, 127, 255]));
    settings
}

#[test]
fn the_settings_text_of_3f7ded4_keeps_its_meaning() {
    let text = include_str!("../released/3f7ded4/settings.txt");
    assert_eq!(text.parse::<Settings>().unwrap(), settings());
}

#[test]
fn the_settings_and_preferences_of_3f7ded4_keep_their_meaning() {
    let expected = Stored {
        preferences: vec![
            Preferences::any(),
            Preferences::any().picture_first().size(1280, 720).frame_rate(30),
            Preferences::any().or_any_linear().largest_size().min_frame_rate(15),
            Preferences::new([FourCc::YUYV, FourCc::MJPEG]).picture_first().size_first(),
        ],
        settings: vec![settings(), Settings::default()],
    };
    let json = include_str!("../released/3f7ded4/all.json");
    assert_eq!(serde_json::from_str::<Stored>(json).unwrap(), expected);
    let toml = include_str!("../released/3f7ded4/all.toml");
    assert_eq!(toml::from_str::<Stored>(toml).unwrap(), expected);
}
