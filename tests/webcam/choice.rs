//! Which camera and which mode are chosen.

use crate::plug::Webcam;
use test_support::rig::{Rig, PATIENCE};
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

fn mode(outcome: &Negotiated) -> String {
    let format = outcome.format();
    format!("{} {} {}", format.fourcc(), format.size(), outcome.frame_rate().unwrap())
}

fn opened(webcam: &Webcam, wanted: Preferences) -> String {
    mode(Camera::open(&webcam.path, &wanted).unwrap().negotiated())
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn the_first_camera_is_a_colour_one() {
    // This leaves vivid without a camera.
    let _rig = Rig::new("node_types=0x100");
    let (infrared, color) = (Webcam::new("infrared serial=IR"), Webcam::on_port(1, ""));
    let paths: Vec<_> = Device::list().unwrap().iter().map(|node| node.path().to_owned()).collect();
    let position = |path: &str| paths.iter().position(|own| own.to_str() == Some(path));
    assert!(position(&infrared.path) < position(&color.path));
    let first = |wanted: Preferences| {
        mode(Camera::open_first(&wanted.size(640, 360)).unwrap().negotiated())
    };
    assert_eq!(first(Preferences::any()), "YUYV 640x360 30 fps");
    assert_eq!(first(Preferences::new([FourCc::GREY, FourCc::YUYV])), "GREY 640x360 30 fps");
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_thermal_camera_delivers_colour_unless_its_raw_data_is_asked_for() {
    let webcam = Webcam::new("thermal");
    let (color, raw) = ("UYVY 80x60 10 fps", "Y16 80x63 10 fps");
    assert_eq!(opened(&webcam, Preferences::any().size(1280, 720)), color);
    assert_eq!(opened(&webcam, Preferences::new([FourCc::Y16, FourCc::UYVY]).size(1280, 720)), raw);
    assert_eq!(opened(&webcam, Preferences::any().size(80, 63)), raw);
    // The size that was left on the device must not affect the choice.
    let mut camera = Camera::open(&webcam.path, &Preferences::any()).unwrap();
    assert_eq!(mode(camera.negotiated()), color);
    crate::camera::shows_bars(&camera.next_frame(PATIENCE).unwrap());
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_named_rate_beats_a_leftover_size() {
    let webcam = Webcam::new("");
    let largest = || Preferences::any().largest_size();
    assert_eq!(opened(&webcam, largest().frame_rate(30)), "YUYV 2304x1536 2 fps");
    assert_eq!(opened(&webcam, Preferences::any().frame_rate(1000)), "YUYV 2304x1536 2 fps");
    assert_eq!(opened(&webcam, Preferences::any().frame_rate(30)), "MJPG 1920x1080 30 fps");
    assert_eq!(
        opened(&webcam, Preferences::new([FourCc::YUYV]).frame_rate(30)),
        "YUYV 800x448 30 fps"
    );
    let named = Preferences::any().size(2304, 1536).frame_rate(30);
    assert_eq!(opened(&webcam, named), "YUYV 2304x1536 2 fps");
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn without_a_rate_a_slow_mode_stays_and_has_a_note() {
    let webcam = Webcam::new("");
    let device = webcam.open();
    let full_hd = Preferences::any().size(1920, 1080);
    for wanted in [full_hd.clone(), full_hd.picture_first()] {
        let (outcome, probes) = webcam.probes(|| device.negotiate(Capture, &wanted).unwrap());
        assert_eq!((mode(&outcome), probes), ("YUYV 1920x1080 5 fps".into(), 10));
        assert!(outcome.notes()[0].contains("MJPEG (MJPG) reaches 30 fps"), "{outcome}");
    }
    let fast = device.negotiate(Capture, &Preferences::any().size(640, 480)).unwrap();
    assert_eq!(fast.notes(), [""; 0]);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn the_modes_are_those_that_v4l2_ctl_lists_and_each_can_be_set() {
    let webcam = Webcam::new("");
    let arguments = ["-d", &webcam.path, "--list-formats-ext"];
    let listing = std::process::Command::new("v4l2-ctl").args(arguments).output().unwrap().stdout;
    let (mut fourcc, mut size, mut expected) = (String::new(), String::new(), Vec::new());
    for line in String::from_utf8(listing).unwrap().lines().map(str::trim) {
        if line.starts_with('[') {
            fourcc = line.split('\'').nth(1).unwrap().into();
        } else if let Some(text) = line.strip_prefix("Size: Discrete ") {
            size = text.into();
        } else if line.starts_with("Interval") {
            expected.push(format!("{fourcc} {size} ({}", line.split_once('(').unwrap().1));
        }
    }
    let device = webcam.open();
    let (modes, probes) = webcam.probes(|| device.modes(Capture).unwrap());
    let describe = |mode: &VideoMode| {
        format!(
            "{} {} ({:.3} fps)",
            mode.fourcc(),
            mode.size(),
            mode.frame_rate().unwrap().as_f64()
        )
    };
    assert_eq!((modes.iter().map(describe).collect::<Vec<_>>(), probes), (expected, 0));
    assert_eq!(modes[0].to_string(), "YUYV 640x480 at 30 fps");
    for &mode in modes.iter().step_by(23) {
        let outcome = device.negotiate(Capture, &mode.into()).unwrap();
        assert_eq!(
            (outcome.format().fourcc(), outcome.format().size(), outcome.frame_rate()),
            (mode.fourcc(), mode.size(), mode.frame_rate())
        );
    }
}
