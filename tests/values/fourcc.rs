use test_support::fails;
use v4l2_mplane::{ErrorKind, FourCc};

fn parse(text: &str) -> u32 {
    text.parse::<FourCc>().unwrap().into()
}

#[test]
fn parses_as_people_write() {
    for text in [
        "YM24",
        "ym24",
        "YUV444M",
        "yuv444m",
        "V4L2_PIX_FMT_YUV444M",
        " YM24\n",
        "0x34324d59",
        "0X34324D59",
    ] {
        assert_eq!(parse(text), 0x3432_4d59, "{text:?}");
    }
    for text in ["Y16", "Y16 ", "y16"] {
        assert_eq!(parse(text), 0x2036_3159, "{text:?}");
    }
    for text in ["Y16-BE", "Y16 -BE", "y16-be", "Y16_BE"] {
        assert_eq!(parse(text), 0xa036_3159, "{text:?}");
    }
    assert_eq!(parse("AR15-BE"), 0xb531_5241);
    assert_eq!(parse("V4L2_PIX_FMT_HM12"), parse("HM12"));
    assert_eq!(parse("V4L2_PIX_FMT_SUNXI_TILED_NV12"), parse("ST12"));
}

#[test]
fn an_exact_code_wins_and_an_ambiguous_one_is_refused() {
    assert_eq!(parse("pGAA"), u32::from_le_bytes(*b"pGAA"));
    assert_eq!(parse("pgAA"), u32::from_le_bytes(*b"pgAA"));
    fails("PGAA".parse::<FourCc>(), ErrorKind::InvalidInput, &["pGAA and pgAA"]);
}

#[test]
fn an_unknown_code_is_a_vendor_format() {
    let code: FourCc = "NC12".parse().unwrap();
    assert_eq!((u32::from(code), code.name(), code.info()), (0x3231_434e, None, None));
}

#[test]
fn errors_name_the_cause() {
    for (text, cause) in [
        ("  ", "empty"),
        ("YUV445M", "neither a known name nor"),
        ("abc", "neither a known name nor"),
        ("V4L2_PIX_FMT_YM24", "no format of that name"),
        ("0x123456789", "hexadecimal"),
        ("0x+1", "hexadecimal"),
        ("YÜ12", "ASCII"),
    ] {
        fails(text.parse::<FourCc>(), ErrorKind::InvalidInput, &[text, cause]);
    }
}

#[test]
fn prints_text_unless_that_would_mislead() {
    assert_eq!(
        format!("{} {} [{:6}]", FourCc::Y16, FourCc::Y16_BE, FourCc::NV12M),
        "Y16 Y16-BE [NM12  ]"
    );
    assert_eq!(FourCc::from(0).to_string(), "0x00000000");
    assert_eq!(FourCc::new(*b"ym24").to_string(), "0x34326d79");
    assert_eq!(FourCc::new(*b"0x12").to_string(), "0x32317830");
}

#[test]
fn every_known_format_parses_by_code_and_by_name() {
    assert_eq!(FourCc::ALL.len(), 250);
    for &code in FourCc::ALL {
        let name = code.name().unwrap();
        assert!(!code.to_string().starts_with("0x"), "{name}");
        for text in [code.to_string(), name.into(), format!("V4L2_PIX_FMT_{name}")] {
            assert_eq!(parse(&text), u32::from(code), "{text}");
        }
    }
}
