//! Settings as people write them, on a webcam's controls.

use crate::plug::{until, Webcam};
use test_support::fails;
use v4l2_mplane::*;

fn apply(device: &Device, text: &str) -> Result<()> {
    // Printing the settings must not change what they do.
    let settings: Settings = text.parse()?;
    let skipped = device.apply_settings(&settings.to_string().parse()?)?;
    assert!(skipped.is_empty(), "{skipped:?}");
    Ok(())
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_comment_is_never_applied() {
    let webcam = Webcam::new("");
    let device = webcam.open();
    for (zoom, text) in (101..).zip([
        ";contrast=9\nzoom_absolute=@",
        "\u{feff}#contrast=9\r\nzoom_absolute=@\r\n",
        "// contrast=9\nzoom_absolute=@",
        "zoom_absolute=@ # door",
        "zoom_absolute=@\t; door, window",
        "zoom_absolute=@ # it was brightness=1, contrast=9",
        "zoom_absolute=\"@\" ;contrast=9",
        "auto_exposure=Manual Mode // for the door, at night\nzoom_absolute=@",
    ]) {
        apply(&device, &text.replace('@', &zoom.to_string())).unwrap();
        let values = [ControlId::ZOOM_ABSOLUTE, ControlId::CONTRAST].map(|id| webcam.control(id));
        assert_eq!(values, [zoom, 128], "{text}");
    }
    for unclear in [
        "auto_exposure=Manual Mode # old, contrast=9",
        "auto_exposure=Manual Mode #, contrast=9",
        "zoom_absolute=120; contrast=9",
    ] {
        fails(apply(&device, unclear), ErrorKind::InvalidInput, &[]);
        assert_eq!(webcam.control(ControlId::CONTRAST), 128);
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_boolean_selects_the_menu_entry_that_it_means() {
    let webcam = Webcam::new("");
    let device = webcam.open();
    // These are V4L2_EXPOSURE_MANUAL and V4L2_EXPOSURE_APERTURE_PRIORITY.
    for (word, index) in [("off", 1), ("on", 3), ("false", 1), ("Yes", 3), ("1", 1)] {
        apply(&device, &format!("auto_exposure={word}")).unwrap();
        assert_eq!(webcam.control(ControlId::EXPOSURE_AUTO), index, "{word}");
    }
    apply(&device, "power_line_frequency=off").unwrap();
    fails(apply(&device, "power_line_frequency=on"), ErrorKind::InvalidInput, &["1 (50 Hz)"]);
    assert_eq!(webcam.control(ControlId::POWER_LINE_FREQUENCY), 0);
    #[cfg(feature = "serde")]
    {
        let table = |text| device.apply_settings(&toml::from_str(text).unwrap());
        fails(table("auto_exposure = true"), ErrorKind::InvalidInput, &["3 (Aperture Priority"]);
        table("power_line_frequency = false\nwhite_balance_automatic = false").unwrap();
    }
    apply(&device, "\"White Balance, Automatic\"=0").unwrap();
    assert_eq!(webcam.control(ControlId::AUTO_WHITE_BALANCE), 0);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn pan_and_tilt_both_arrive() {
    let webcam = Webcam::new("motor");
    let device = webcam.open();
    let position =
        || [ControlId::PAN_ABSOLUTE, ControlId::TILT_ABSOLUTE].map(|id| webcam.control(id));
    let arrival = |tilt| until("the tilt", || (position()[1] == tilt).then(position));
    apply(&device, "pan_absolute=3600, contrast=9, tilt_absolute=7200").unwrap();
    assert_eq!(arrival(7200), [3600, 7200]);
    let result = apply(&device, "pan_absolute=999999, tilt_absolute=0");
    fails(result, ErrorKind::InvalidInput, &["Pan, Absolute", "out of range"]);
    assert_eq!(arrival(0), [3600, 0]);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn saved_settings_apply_although_a_value_is_outside_its_range() {
    let webcam = Webcam::new("rich=1");
    let device = webcam.open();
    let saved = device.save_settings().unwrap();
    apply(&device, "brightness=5, auto_exposure=off, exposure_absolute=77").unwrap();
    apply(&device, &saved.to_string()).unwrap();
    assert_eq!(device.save_settings().unwrap(), saved);
    // Earlier releases saved this line.
    apply(&device, "zoom_continuous=0").unwrap();
    fails(apply(&device, "zoom_continuous=99"), ErrorKind::InvalidInput, &["out of range"]);
}
