//! Which mode is chosen on a webcam, and how many USB requests that needs.

use crate::plug::Webcam;
use std::process::Command;
use test_support::rig::{Rig, WEBCAM};
use test_support::{fails, strings};
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

fn either() -> Preferences {
    Preferences::new([FourCc::YUYV, FourCc::MJPEG])
}

fn summary(outcome: &Negotiated) -> String {
    let format = outcome.format();
    format!("{} {} {}", format.fourcc(), format.size(), outcome.frame_rate().unwrap())
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn the_right_mode_wins_within_15_requests() {
    for transport in ["", "iso=1 rich=1"] {
        let webcam = Webcam::new(transport);
        let device = webcam.open();
        let full_hd = || either().size(1920, 1080);
        let absent = [FourCc::YUV444M, FourCc::NV12M, FourCc::RGB24, FourCc::YUYV];
        for (wanted, expected) in [
            (full_hd().frame_rate(30).picture_first(), "MJPG 1920x1080 30 fps"),
            (full_hd().frame_rate(60).picture_first(), "MJPG 1920x1080 30 fps"),
            (full_hd().frame_rate(5).picture_first(), "YUYV 1920x1080 5 fps"),
            (full_hd().min_frame_rate(30).picture_first(), "MJPG 1920x1080 30 fps"),
            (either().size(640, 480).frame_rate(30).picture_first(), "YUYV 640x480 30 fps"),
            (either().largest_size().frame_rate(30).picture_first(), "YUYV 2304x1536 2 fps"),
            (full_hd().frame_rate(30), "YUYV 1920x1080 5 fps"),
            (full_hd().min_frame_rate(30), "YUYV 800x448 30 fps"),
            (either().size(1280, 720).min_frame_rate(60), "MJPG 1280x720 60 fps"),
            (either().size(1000, 700).frame_rate(10), "YUYV 960x720 10 fps"),
            (either().size(800, 600).stride_alignment(256).frame_rate(15), "YUYV 1024x576 15 fps"),
            (
                Preferences::new(absent).size(1280, 720).min_frame_rate(24).field(Field::NONE),
                "YUYV 800x600 24 fps",
            ),
        ] {
            let (predicted, dry) =
                webcam.probes(|| device.try_negotiate(Capture, &wanted).unwrap());
            let (outcome, probes) = webcam.probes(|| device.negotiate(Capture, &wanted).unwrap());
            assert_eq!([summary(&predicted), summary(&outcome)], [expected; 2], "{wanted:?}");
            assert_eq!(outcome.format(), device.format(Capture).unwrap());
            assert_eq!((dry, probes), (5, 15), "{wanted:?}");
        }
        assert_eq!(webcam.probes(|| device.negotiate(Capture, &full_hd()).unwrap()).1, 10);

        drop(device);
        let arguments =
            ["-d", &webcam.path, "-v", "width=1920,height=1080,pixelformat=MJPG", "-p", "30"];
        let (output, probes) =
            webcam.probes(|| Command::new("v4l2-ctl").args(arguments).output().unwrap());
        assert_eq!((output.status.success(), probes), (true, 10));
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_refusal_asks_once_for_each_format_and_says_what_there_is() {
    let webcam = Webcam::new("");
    let device = webcam.open();
    let planar = Preferences::new([FourCc::YUV444M, FourCc::NV12M]).size(1920, 1080);
    for (wanted, parts) in [
        (planar, &["YUV444M (YM24) 1920x1080: the driver substitutes YUYV", "NV12M (NM12)"][..]),
        (either().min_frame_rate(120), &["it reaches 60 fps, below the minimum of 120 fps"]),
        (either().exact_size(1000, 700), &["the driver offers 960x720"]),
        (either().min_size(4000, 3000), &["below the minimum size"]),
        (either().field(Field::INTERLACED), &["field order None"]),
        (
            Preferences::new([FourCc::YUYV, FourCc::GREY]).stride_alignment(4099),
            &["multiples of 4099"],
        ),
    ] {
        let (result, probes) = webcam.probes(|| device.negotiate(Capture, &wanted));
        let error = fails(result, ErrorKind::NoMatch, parts);
        assert!(error.to_string().ends_with("; the device has YUYV, MJPEG, H264"), "{error}");
        assert_eq!(probes, 10, "{error}");
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_released_ranking_points_to_a_better_picture() {
    let webcam = Webcam::new("");
    let notes =
        |wanted: Preferences| webcam.open().negotiate(Capture, &wanted).unwrap().notes().concat();
    let advice = "; with picture_first that outranks the order of pixel formats";
    let full_hd = || either().size(1920, 1080);
    assert_eq!(
        notes(full_hd().frame_rate(30)),
        format!("MJPEG (MJPG) has 1920x1080 at 30 fps{advice}")
    );
    assert_eq!(notes(full_hd().min_frame_rate(30)), format!("MJPEG (MJPG) has 1920x1080{advice}"));
    for content in [
        full_hd(),
        full_hd().frame_rate(60),
        full_hd().frame_rate(30).picture_first(),
        Preferences::new([FourCc::YUYV]).size(1920, 1080).frame_rate(30),
    ] {
        assert_eq!(notes(content), "");
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn an_interval_in_units_of_100_ns_meets_the_ntsc_rate() {
    let webcam = Webcam::new("ntsc=333667");
    let ntsc = FrameRate::new(30000, 1001);
    let mjpeg = || Preferences::new([FourCc::MJPEG]).size(1920, 1080);
    for wanted in [mjpeg().min_frame_rate(ntsc), mjpeg().frame_rate(ntsc)] {
        let (outcome, probes) =
            webcam.probes(|| webcam.open().negotiate(Capture, &wanted).unwrap());
        assert_eq!((summary(&outcome), probes), ("MJPG 1920x1080 2997/100 fps".into(), 15));
        assert_eq!(outcome.adjustments(), []);
    }
    let exact = webcam.open().negotiate(Capture, &mjpeg().min_frame_rate(30)).unwrap();
    assert_eq!(summary(&exact), "MJPG 1280x720 60 fps");
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn the_cameras_answer_outranks_its_lists() {
    let webcam = Webcam::new("");
    let device = webcam.open();
    webcam.set("noprobe=1");
    let outcome = device.negotiate(Capture, &either().size(640, 360)).unwrap();
    assert_eq!(strings(outcome.adjustments()), ["pixel format: asked YUYV, got MJPEG (MJPG)"]);
    assert_eq!(outcome.notes(), [""; 0]);

    webcam.set("noprobe=0 cap=666666");
    let wanted = either().exact_size(1280, 720).min_frame_rate(60);
    fails(device.negotiate(Capture, &wanted), ErrorKind::NoMatch, &["it reaches 15 fps"]);
    assert_eq!(device.format(Capture).unwrap(), outcome.format());
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn sharing_with_an_encoder_asks_as_little() {
    let (rig, webcam) = (Rig::new(WEBCAM), Webcam::new(""));
    let wanted = Preferences::new([FourCc::MJPEG, FourCc::YUYV]).size(1280, 720).frame_rate(10);
    let ((own, _), probes) =
        webcam.probes(|| webcam.open().negotiate_with(&rig.encoder(), &wanted).unwrap());
    assert_eq!((summary(&own), probes), ("YUYV 1280x720 10 fps".into(), 15));
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_graph_without_subdevices_negotiates_on_the_node() {
    let webcam = Webcam::new("");
    let pipeline = Pipeline::of(&webcam.open()).unwrap();
    let outcome =
        pipeline.negotiate(&either().size(1280, 720).frame_rate(60).picture_first()).unwrap();
    assert_eq!(summary(&outcome), "MJPG 1280x720 60 fps");
    pipeline.check().unwrap();
    let printed = pipeline.graph().unwrap().to_string();
    assert!(
        printed.contains("\n-> Processing 2\n") && printed.ends_with("MJPG 1280x720"),
        "{printed}"
    );
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn another_handle_can_make_it_busy() {
    let webcam = Webcam::new("");
    let (first, second) = (webcam.open(), webcam.open());
    first.negotiate(Capture, &either()).unwrap();
    // On 6.12, setting a format claims the camera.
    let _stream = (first.capabilities().version() > (6, 13, 0))
        .then(|| CaptureStream::start(&first, 2).unwrap());
    fails(second.negotiate(Capture, &either()), ErrorKind::Busy, &["another open handle"]);
}
