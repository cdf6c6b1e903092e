//! Controls that live in the camera.

use crate::plug::Webcam;
use test_support::fails;
use test_support::v4l2_ctl::compare_controls;
use v4l2_mplane::*;

fn ids(controls: &Controls) -> Vec<ControlId> {
    controls.iter().map(Control::id).collect()
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn one_bad_control_costs_only_itself() {
    let all = {
        let webcam = Webcam::new("");
        let device = webcam.open();
        let controls = device.controls().unwrap();
        assert_eq!(compare_controls(&webcam.path, &controls, |id| device.control_value(id)), 17);
        assert!(controls.is_complete());
        ids(&controls)
    };
    for (stall, lost) in [
        ("2:4:0x82:6", ControlId::GAIN),
        ("2:4:0x82:8", ControlId::GAIN),
        // This is the first control of its class, so its id is far from the previous one.
        ("2:2:0x82:8", ControlId::BRIGHTNESS),
        // To describe the focus, the driver reads whether it is automatic.
        ("1:8:0x81:255", ControlId::FOCUS_ABSOLUTE),
    ] {
        let controls = Webcam::new(&format!("stall={stall}")).open().controls().unwrap();
        let others: Vec<_> = all.iter().copied().filter(|&id| id != lost).collect();
        assert_eq!((ids(&controls), controls.is_complete()), (others, false), "{stall}");
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn refusals_name_the_control_and_the_entries() {
    let webcam = Webcam::new("coarse=39");
    let device = webcam.open();
    let (mode, time) = (ControlId::EXPOSURE_AUTO, ControlId::EXPOSURE_ABSOLUTE);
    let entries = "1 (Manual Mode), 3 (Aperture Priority Mode)";
    fails(
        device.set_control(mode, 2),
        ErrorKind::InvalidInput,
        &["no entry with that index", entries],
    );
    fails(device.set_control(mode, 9), ErrorKind::InvalidInput, &["out of range", entries]);

    let changes = device.set_controls(&[(mode, 1.into()), (time, 100.into())]).unwrap();
    assert_eq!((changes[1].value(), device.control(time).unwrap()), (&100.into(), 78));
    let both =
        device.set_controls(&[(ControlId::GAIN, 1.into()), (mode, 3.into()), (time, 200.into())]);
    fails(both, ErrorKind::Refused, &["\"Exposure Time, Absolute\"", "automatic mode"]);
    assert_eq!([mode, ControlId::GAIN].map(|id| device.control(id).unwrap()), [1, 0]);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn every_type_and_flag_has_a_name() {
    let webcam = Webcam::new("rich=1");
    let device = webcam.open();
    let controls = device.controls().unwrap();
    for control in &controls {
        assert!(!format!("{} {}", control.kind(), control.flags()).contains("0x"), "{control}");
    }
    let has_rect = controls.iter().any(|control| control.kind() == ControlKind::RECT);
    assert_eq!(has_rect, device.capabilities().version() >= (6, 15, 0));
}
