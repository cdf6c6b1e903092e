//! Controls of every type, on vivid and vicodec.
#![forbid(unsafe_code)]

use crate::vicodec::video::{encode, is_key_frame};
use test_support::fails;
use test_support::rig::*;
use test_support::v4l2_ctl::compare_controls;
use v4l2_mplane::*;

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn every_control_agrees_with_v4l2_ctl() {
    let rig = Rig::new(ALL_INPUTS);
    let nodes = [
        rig.camera(),
        rig.display(),
        rig.encoder(),
        rig.decoder(),
        rig.node("vicodec", "stateless-decoder"),
    ];
    // Arrays start with one value throughout, which would hide a wrong order.
    nodes[0].play("u16_8x16_matrix", (0x10..0x10 + 8 * 16).collect::<Vec<i64>>());
    let counts = nodes.map(|node| {
        compare_controls(&node.path, &node.controls().unwrap(), |id| node.control_value(id))
    });
    assert!(counts[0] > 60 && counts[2] >= 3, "{counts:?}");
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn each_type_is_set_and_read_back() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    let controls = camera.controls().unwrap();
    let area = [3u32.to_ne_bytes(), 4u32.to_ne_bytes()].concat();
    let cases: [(&str, ControlValue, &str); 11] = [
        ("integer_32_bits", i32::MIN.into(), "-2147483648"),
        ("integer_64_bits", (-1i64 << 40).into(), "-1099511627776"),
        ("boolean", false.into(), ": 0"),
        ("menu", 4.into(), ": 4"),
        ("integer_menu", 6.into(), ": 6"),
        ("bitmask", 0x8000_0010u32.into(), ""),
        ("string", "abcd".into(), "'abcd'"),
        ("u8_2x3x4x5_array", ControlValue::Array((0..120).map(|at| 16 + at % 16).collect()), "23"),
        ("u16_8x16_matrix", ControlValue::Array((0x100..0x180).collect()), "383"),
        ("u32_dynamic_array", vec![11i64, 12, 13].into(), "13"),
        ("area", area.into(), "3x4"),
    ];
    for (name, value, printed) in cases {
        let id = controls.find(name).expect(name).id();
        let before = camera.control_value(id).unwrap();
        assert_eq!(camera.try_control(id, value.clone()).unwrap().value(), &value);
        assert_eq!(camera.control_value(id).unwrap(), before);
        let change = camera.set_control(id, value.clone()).unwrap();
        assert!(!change.is_adjusted() && !change.changes_layout(), "{name}: {change}");
        assert_eq!(camera.control_value(id).unwrap(), value);
        let theirs = camera.v4l2_ctl(&format!("-C {name}"));
        assert!(theirs.contains(printed), "{theirs}");
    }
    let id = |name| controls.find(name).unwrap().id();
    camera.set_control(id("menu"), "menu item 3").unwrap();
    assert_eq!(camera.control(id("menu")).unwrap(), 3);
    assert!(!camera.set_control(id("button"), 1).unwrap().is_adjusted());
    assert_eq!(controls.find("Integer Menu").unwrap().menu().last().unwrap().number(), Some(42));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_failure_names_the_control_and_the_cause() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    let controls = camera.controls().unwrap();
    let id = |name| controls.find(name).expect(name).id();
    let invalid = |name, value: ControlValue, parts: &[&str]| {
        fails(camera.set_control(id(name), value), ErrorKind::InvalidInput, parts)
    };
    invalid("brightness", 256.into(), &["\"Brightness\"", "256 is out of range", "0 to 255"]);
    invalid("brightness", "bright".into(), &["its type is Integer"]);
    invalid("menu", 2.into(), &["no entry with that index"]);
    invalid("menu", "lunch".into(), &["no \"lunch\"", "Menu Item 1"]);
    invalid("bitmask", 1.into(), &["the bits 0x80402010"]);
    invalid("string", "too long".into(), &["8 bytes", "2 to 4"]);
    invalid("u16_8x16_matrix", vec![16i64].into(), &["128 numbers, not 1"]);
    invalid("area", vec![0u8; 7].into(), &["8 bytes, not 7"]);
    fails(camera.control(id("string")), ErrorKind::InvalidInput, &["control_value"]);
    fails(camera.control(id("button")), ErrorKind::Refused, &["\"Button\"", "write-only"]);
    fails(
        camera.set_control(id("read_only_integer_32_bits"), 1),
        ErrorKind::Refused,
        &["read-only"],
    );
    fails(
        camera.control(ControlId::ZOOM_ABSOLUTE),
        ErrorKind::Unsupported,
        &["Zoom", "no such control"],
    );
    fails(camera.control(0x8000_0000.into()), ErrorKind::Unsupported, &["0x80000000"]);
    fails(camera.set_control(ControlId::GAIN, 5), ErrorKind::Refused, &["\"Gain\"", "inactive"]);

    let _stream = CaptureStream::start(&camera, 2).unwrap();
    fails(
        camera.set_control(id("enable_capture_cropping"), false),
        ErrorKind::Busy,
        &["Enable Capture Cropping", "busy"],
    );
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn several_are_set_together_or_not_at_all() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    let area = camera.controls().unwrap().find("area").unwrap().id();
    let brighter = (ControlId::BRIGHTNESS, 200.into());
    // Only the driver knows that an area may not be empty.
    fails(
        camera.set_controls(&[brighter.clone(), (area, vec![0u8; 8].into())]),
        ErrorKind::Refused,
        &["\"Area\""],
    );
    fails(
        camera.set_controls(&[brighter.clone(), (ControlId::GAIN, 7.into())]),
        ErrorKind::Refused,
        &["\"Gain\"", "inactive"],
    );
    assert_eq!(camera.control(ControlId::BRIGHTNESS).unwrap(), 128);
    let changes = camera
        .set_controls(&[(ControlId::GAIN, 7.into()), (ControlId::AUTOGAIN, false.into()), brighter])
        .unwrap();
    assert_eq!(
        changes.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["asked 7, got 7", "asked 0, got 0", "asked 200, got 200"]
    );
    assert_eq!(
        [ControlId::GAIN, ControlId::BRIGHTNESS].map(|id| camera.control(id).unwrap()),
        [7, 200]
    );
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn brightness_changes_while_streaming() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    camera
        .negotiate(
            Direction::Capture,
            &Preferences::new([FourCc::YUV444M]).size(320, 180).frame_rate(60),
        )
        .unwrap();
    let stream = CaptureStream::start(&camera, 2).unwrap();
    let black = || bars(&stream.dequeue(PATIENCE).unwrap().image().unwrap())[7][0];
    assert_eq!(black(), 16);
    camera.set_control(ControlId::BRIGHTNESS, 200).unwrap();
    assert_eq!(camera.control(ControlId::BRIGHTNESS).unwrap(), 200);
    assert!((0..5).any(|_| black() > 70));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn the_gop_size_shows_in_the_encoders_output() {
    let packets = encode(&Rig::new(WEBCAM), (640, 360), 0..11, 5);
    assert_eq!((0..11).filter(|&at| is_key_frame(&packets[at].0)).collect::<Vec<_>>(), [0, 5, 10]);
}
