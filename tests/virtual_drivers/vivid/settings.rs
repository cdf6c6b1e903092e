//! Controls by name and from text.

use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::*;

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn saved_settings_come_back_from_any_state() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    let apply = |text: &str| camera.apply_settings(&text.parse().unwrap());
    let manual = "gain=77, gain_automatic=false, brightness=0x8c\nstring=007,menu=Menu Item 4,integer_menu=21";
    for _ in 0..2 {
        assert!(apply(manual).unwrap().is_empty());
    }
    let saved = camera.save_settings().unwrap();
    for line in ["gain=77", "brightness=140", "string=\"007\"", "menu=4", "integer_menu=7"] {
        assert!(saved.to_string().lines().any(|own| own == line), "{line} is not in {saved}");
    }
    let skipped = apply("gain=5,gain_automatic=true,brightness=1,string=ab").unwrap();
    assert!(
        skipped.len() == 1
            && skipped[0].name() == "gain"
            && skipped[0].to_string().contains("inactive")
    );

    let read: Settings = saved.to_string().parse().unwrap();
    #[cfg(feature = "serde")]
    let read: Settings = serde_json::from_str(&serde_json::to_string(&read).unwrap()).unwrap();
    assert_eq!(read, saved);
    assert!(camera.apply_settings(&read).unwrap().is_empty());
    assert_eq!(camera.save_settings().unwrap(), saved);

    fails(
        apply("contrast=3,brigthness=1"),
        ErrorKind::InvalidInput,
        &["nearest names are brightness"],
    );
    fails(apply("contrast=3,menu=Item"), ErrorKind::InvalidInput, &["4 (Menu Item 4)"]);
    assert_eq!(camera.save_settings().unwrap(), saved);
    fails(apply("brightness=999,contrast=3"), ErrorKind::InvalidInput, &["0 to 255"]);
    assert_eq!(camera.control(ControlId::CONTRAST).unwrap(), 3);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_panel_gets_classes_entries_and_changes() {
    let rig = Rig::new(ALL_INPUTS);
    let camera = rig.camera();
    let controls = camera.controls().unwrap();
    let (gain, menu) = (controls.named("Gain").unwrap(), controls.named("integer_menu").unwrap());
    assert_eq!((gain.class(), gain.short_name()), (ControlClass::USER, "gain".into()));
    assert_eq!(camera.set_control(menu.id(), 7).unwrap().to_string(), "asked 7, got 7 (21)");
    assert!(menu.to_string().contains("default 4 (5)"), "{menu}");

    for id in [ControlId::GAIN, ControlId::BRIGHTNESS] {
        camera.subscribe(EventKind::CONTROL, id.into()).unwrap();
    }
    camera.play("gain_automatic", false);
    assert!(!camera
        .next_event(PATIENCE)
        .unwrap()
        .control_flags()
        .unwrap()
        .contains(ControlFlags::INACTIVE));
    // Each input has its own range of brightness.
    camera.set_input(2).unwrap();
    let event = std::iter::repeat_with(|| camera.next_event(PATIENCE).unwrap())
        .find(|event| event.control_range().is_some())
        .unwrap();
    assert_eq!((event.control_range(), event.control_step()), (Some(256..=511), Some(1)));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn the_kernels_yuv444_comes_with_a_note() {
    let rig = Rig::new(WEBCAM);
    let wanted = Preferences::new([FourCc::from_name("yuv444").unwrap()]);
    let outcome = rig.camera().negotiate(Direction::Capture, &wanted).unwrap();
    assert!(
        outcome.format().fourcc() == FourCc::YUV444 && outcome.notes()[0].contains("8 in YUV444M"),
        "{outcome}"
    );
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_strings_text_has_no_comment() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    let string = camera.controls().unwrap().named("string").unwrap().id();
    let apply = |text: &str| camera.apply_settings(&text.parse().unwrap());
    for (text, expected) in [("string=1 #2", "1 #2"), ("string=a ;b, contrast=3", "a ;b")] {
        apply(text).unwrap();
        assert_eq!(camera.control_value(string).unwrap(), expected.into());
    }
    assert_eq!(camera.control(ControlId::CONTRAST).unwrap(), 3);
    fails(apply("string=1 #2, string=2 #3, hue=4"), ErrorKind::InvalidInput, &["double quotes"]);
    apply("string=1 #3, contrast=4").unwrap();
    assert_eq!(camera.control_value(string).unwrap(), "1 #3".into());
    assert_eq!(camera.control(ControlId::CONTRAST).unwrap(), 4);
}
