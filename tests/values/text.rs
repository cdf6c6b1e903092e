//! Sizes, rates and format names as people type them.

use test_support::fails;
use v4l2_mplane::*;

#[test]
fn sizes_parse_as_typed() {
    for text in ["1920x1080", "1920 X 1080", "1920×1080", "1920*1080", " 1920 x1080\n"] {
        assert_eq!(text.parse::<Size>().unwrap(), Size::new(1920, 1080), "{text}");
    }
    for text in [
        "",
        "1920",
        "1920x",
        "x1080",
        "1x2x3",
        "-1x2",
        "+1x2",
        "1.5x2",
        "4294967296x1",
        "1 920x1080",
    ] {
        fails(text.parse::<Size>(), ErrorKind::InvalidInput, &[&format!("{text:?}"), "1920x1080"]);
    }
}

#[test]
fn rates_parse_as_typed() {
    for (texts, frames, seconds) in [
        (&["30", "30.0", "30 fps", "30FPS", "60/2", " 30 / 1 ", "30.000"][..], 30, 1),
        (&["7.5 fps", "7,5", "15/2"], 15, 2),
        (&["30000/1001", "29.97", "29,97", "29.970", "29.97003"], 30000, 1001),
        (&["23.976", "23,976", "23.98", "23.97"], 24000, 1001),
        (&["14.985", "14.99"], 15000, 1001),
        (&["47.95", "47.952"], 48000, 1001),
        (&["59.94"], 60000, 1001),
        (&["119.88"], 120000, 1001),
        (&["29.9"], 299, 10),
        (&["29.95"], 599, 20),
        (&["24.98"], 1249, 50),
        (&["0.5", ".5"], 1, 2),
    ] {
        for text in texts {
            assert_eq!(
                text.parse::<FrameRate>().unwrap(),
                FrameRate::new(frames, seconds),
                "{text}"
            );
        }
    }
    let long = "9".repeat(60);
    for text in [
        "",
        "fps",
        ".",
        "0",
        "0.0",
        "30/0",
        "0/1",
        "-30",
        "1e3",
        "nan",
        "1,000",
        "1.2.3",
        "4294967296",
        &long,
    ] {
        fails(
            text.parse::<FrameRate>(),
            ErrorKind::InvalidInput,
            &[&format!("{text:?}"), "30000/1001"],
        );
    }
}

#[test]
fn what_is_printed_parses_back() {
    let numbers = [0, 1, 2, 100, 1001, 2997, 30000, u32::MAX];
    for (a, b) in numbers.into_iter().flat_map(|a| numbers.map(|b| (a, b))) {
        assert_eq!(Size::new(a, b).to_string().parse::<Size>().unwrap(), Size::new(a, b));
        assert_eq!(
            FrameRate::new(a, b).to_string().parse::<FrameRate>().unwrap(),
            FrameRate::new(a, b)
        );
    }
    for &code in FourCc::ALL {
        assert_eq!(FourCc::from_name(&code.to_string()).unwrap(), code);
        assert_eq!(FourCc::from_name(code.name().unwrap()).unwrap(), code);
    }
}

#[test]
fn other_programs_names_are_known() {
    for (name, fourcc) in [
        ("i420", FourCc::YUV420),
        ("I420", FourCc::YUV420),
        ("yuv420p", FourCc::YUV420),
        ("yuv444p", FourCc::YUV444M),
        (" yuy2 ", FourCc::YUYV),
        ("h265", FourCc::HEVC),
        ("gray", FourCc::GREY),
        ("GRAY16_BE", FourCc::Y16_BE),
        ("nv12", FourCc::NV12),
        ("0x3231434e", FourCc::new(*b"NC12")),
    ] {
        assert_eq!(FourCc::from_name(name).unwrap(), fourcc, "{name}");
    }
    assert_eq!("i420".parse::<FourCc>().unwrap(), FourCc::new(*b"i420"));
}

/// Both programs spell out the bytes of these in order.
#[test]
fn their_rgb_names_give_the_bytes_in_memory() {
    for name in "rgb bgr rgba bgra argb abgr rgb0 bgr0 0rgb 0bgr rgbx bgrx xrgb xbgr".split(' ') {
        let info = FourCc::from_name(name).unwrap().info().unwrap();
        for (letter, component) in
            [('r', Component::R), ('g', Component::G), ('b', Component::B), ('a', Component::A)]
        {
            let byte = info.placement(component).map(|place| place.bit_offset() as usize / 8);
            assert_eq!(byte, name.find(letter), "{name}");
        }
    }
}

#[test]
fn an_unknown_name_is_refused_with_the_nearest() {
    for (name, words) in [
        ("NV13", &["NV12", "0x3331564e"][..]),
        ("yuv42op", &["yuv420p"]),
        ("mjpg2000", &["MJPEG"]),
        ("", &["empty"]),
        ("0xzz", &["hexadecimal"]),
        ("größe", &["nearest"]),
    ] {
        fails(FourCc::from_name(name), ErrorKind::InvalidInput, words);
    }
}

#[test]
fn builders_take_a_size() {
    let (size, wanted) = (Size::new(6, 4), || Preferences::new([FourCc::NV12]));
    assert_eq!(wanted().with_size(size), wanted().size(6, 4));
    assert_eq!(wanted().with_exact_size(size), wanted().exact_size(6, 4));
    assert_eq!(wanted().with_min_size(size), wanted().min_size(6, 4));
    let request = FormatRequest::new(FourCc::NV12, 6, 4);
    assert_eq!(FormatRequest::sized(FourCc::NV12, size), request);
    assert_eq!(FormatRequest::new(FourCc::NV12, 1, 1).with_size(size), request);
}

#[test]
fn an_application_can_make_an_error() {
    let error = Error::new(ErrorKind::Busy, "the pool is empty");
    assert_eq!(
        (error.kind(), error.errno(), &*error.to_string()),
        (ErrorKind::Busy, None, "the pool is empty")
    );
}
