//! `Camera` on an HDMI input and on a pipeline, and the newest frame.

use super::sources::send;
use std::time::Duration;
use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::*;

/// vivid's 75% bars.
pub fn shows_bars(frame: &Frame, tolerance: u8) {
    let (rgb, Size { width, height }) = (frame.to_rgb().unwrap(), frame.visible_rect().size());
    assert_eq!(rgb.len() as u32, width * height * 3);
    for (bar, bits) in (0..).zip([7, 6, 3, 2, 5, 4, 1, 0]) {
        let pixel = &rgb[((height - 3) * width + (2 * bar + 1) * width / 16) as usize * 3..][..3];
        let expected = [4, 2, 1].map(|bit| if bits & bit == 0 { 0 } else { 191 });
        assert!(
            pixel
                .iter()
                .zip(expected)
                .all(|(found, expected)| found.abs_diff(expected) <= tolerance),
            "bar {bar} is {pixel:?} in {}",
            frame.format()
        );
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn it_follows_an_hdmi_source_through_modes_and_a_lost_signal() {
    let rig = Rig::new(HDMI);
    let source = rig.camera();
    send(&source, "1280x720p60");
    let mut camera = Camera::open(&source.path, &Preferences::any()).unwrap();
    for (mode, size) in
        [("1280x720p60", (1280, 720)), ("720x576p50", (720, 576)), ("1920x1080p60", (1920, 1080))]
    {
        send(&source, mode);
        let frame = camera.next_frame(PATIENCE).unwrap();
        assert_eq!(
            [frame.visible_rect().size(), camera.negotiated().format().size()],
            [Size::new(size.0, size.1); 2]
        );
        shows_bars(&frame, 4);
        source.play("dv_timings_signal_mode", 1);
        fails(camera.next_frame(Duration::from_millis(300)), ErrorKind::NoSignal, &["no signal"]);
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_failed_start_leaves_the_format_and_the_timings() {
    let rig = Rig::new(HDMI);
    let source = rig.camera();
    send(&source, "720x576p50");
    let state = || (source.format(Direction::Capture).unwrap(), source.timings().unwrap().size());
    let before = state();
    assert_ne!(before.1, Size::new(720, 576));
    // Each fault happens once, and the camera tries several kinds of memory.
    for fault in [INJECT_REQBUFS, INJECT_QBUF, INJECT_STREAMON] {
        source.inject(fault, 0);
    }
    let opened = Camera::open(&source.path, &Preferences::new([FourCc::NV12]));
    fails(opened, ErrorKind::Refused, &["EINVAL"]);
    assert_eq!(state(), before);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn it_sets_up_a_pipeline() {
    let rig = Rig::new(WEBCAM);
    reload("vimc", "");
    for name in ["RGB/YUV Capture", "Raw Capture 0"] {
        let mut camera =
            Camera::open(&rig.node("vimc", name).path, &Preferences::any().size(320, 240)).unwrap();
        assert!(camera.sensor().is_some());
        shows_bars(&camera.next_frame(PATIENCE).unwrap(), 4);
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn corrupt_frames_are_counted_and_old_ones_passed_over() {
    let rig = Rig::new(WEBCAM);
    let node = rig.camera();
    let mut camera =
        Camera::open(&node.path, &Preferences::any().size(320, 180).frame_rate(10)).unwrap();
    node.inject(INJECT_ERROR_FLAG, 1);
    assert!((0..6).all(|_| !camera.next_frame(PATIENCE).unwrap().is_corrupt()));
    assert_eq!(camera.skipped_frames(), 1);

    let now =
        || Duration::from(nix::time::clock_gettime(nix::time::ClockId::CLOCK_MONOTONIC).unwrap());
    for pause in [250, 1500] {
        std::thread::sleep(Duration::from_millis(pause));
        let asked = now();
        let frame = camera.newest_frame(PATIENCE).unwrap();
        assert!(frame.timestamp() + Duration::from_millis(250) > asked, "{frame:?} at {asked:?}");
    }
    std::thread::sleep(Duration::from_millis(1500));
    assert!(camera.next_frame(PATIENCE).unwrap().timestamp() + Duration::from_secs(1) < now());
    #[cfg(feature = "tokio")]
    {
        let (runtime, asked) =
            (tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap(), now());
        assert!(
            runtime.block_on(camera.newest_frame_async()).unwrap().timestamp()
                + Duration::from_millis(250)
                > asked
        );
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn short_timeouts_do_not_restart_a_scaled_input() {
    let rig = Rig::new(HDMI);
    let source = rig.camera();
    send(&source, "640x480p59");
    let mut camera = Camera::open(&source.path, &Preferences::any().size(320, 240)).unwrap();
    // The driver now drops every frame, so that the signal is checked many times.
    source.inject(DROP_PERCENTAGE, 100);
    (0..50).for_each(|_| drop(camera.next_frame(Duration::from_millis(10))));
    source.inject(DROP_PERCENTAGE, 0);
    let frame = camera.next_frame(PATIENCE).unwrap();
    assert_eq!((frame.format().size(), camera.restarts()), (Size::new(320, 240), 0));
    assert!(frame.sequence() > 10, "{frame:?}");

    source.play("dv_timings_signal_mode", 1);
    let interrupter = camera.interrupter();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(500));
        interrupter.interrupt();
    });
    fails(camera.next_frame(PATIENCE), ErrorKind::Interrupted, &[]);
    fails(camera.try_newest_frame(), ErrorKind::NoSignal, &[]);
    send(&source, "720x576p50");
    camera.next_frame(PATIENCE).unwrap();
    assert_eq!(camera.restarts(), 1);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_failed_stream_is_restarted_and_no_button_is_pressed_again() {
    let rig = Rig::new(WEBCAM);
    let mut camera = Camera::open(&rig.camera().path, &Preferences::any().size(320, 180)).unwrap();
    camera.set_control(INJECT_FATAL.into(), 0).unwrap();
    (0..5).for_each(|_| shows_bars(&camera.next_frame(PATIENCE).unwrap(), 4));
    assert_eq!(camera.restarts(), 1);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_pipeline_changes_its_mode_and_feeds_an_encoder() {
    let rig = Rig::new(WEBCAM);
    reload("vimc", "");
    let path = rig.node("vimc", "RGB/YUV Capture").path;
    let mut camera = Camera::open(path, &Preferences::any().size(320, 240)).unwrap();
    camera.reconfigure(&Preferences::any().size(160, 120)).unwrap();
    assert_eq!(camera.next_frame(PATIENCE).unwrap().format().size(), Size::new(160, 120));

    let wanted = Preferences::new([FourCc::RGB24]).size(640, 360);
    let encoder = camera.start_encoder(&rig.encoder(), &wanted).unwrap();
    let frame = camera.next_frame(PATIENCE).unwrap();
    shows_bars(&frame, 4);
    assert_eq!(frame.format().size(), Size::new(640, 360));
    encoder.send_frame(frame, PATIENCE).unwrap();
    assert!(encoder.receive(PATIENCE).unwrap().unwrap().is_key_frame());
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn the_layout_that_an_encoder_needs_is_set_at_every_start() {
    let rig = Rig::new(HDMI);
    send(&rig.camera(), "720x576p50");
    // vicodec pads the width to whole chroma blocks, which makes 656, and vivid's stride has to follow.
    let wanted = Preferences::new([FourCc::YUYV]).exact_size(642, 362);
    let mut camera = Camera::open(&rig.camera().path, &wanted).unwrap();
    let encoder = camera.start_encoder(&rig.encoder(), &wanted).unwrap();
    let shared = camera.negotiated().format();
    assert_eq!(shared.planes()[0].bytes_per_line(), 2 * 656);
    camera.pause();
    camera
        .device()
        .set_format(Direction::Capture, &FormatRequest::new(FourCc::GREY, 320, 180))
        .unwrap();
    let frame = camera.next_frame(PATIENCE).unwrap();
    assert_eq!(frame.format(), shared);
    encoder.send_frame(frame, PATIENCE).unwrap();
    assert_eq!(encoder.negotiated().notes(), [""; 0]);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_remembered_value_that_is_out_of_range_becomes_the_nearest_limit() {
    let rig = Rig::new("multiplanar=2 num_inputs=2 input_types=0");
    let preferences = Preferences::any().size(320, 180);
    let mut camera = Camera::open(&rig.camera().path, &preferences).unwrap();
    camera.set_control(ControlId::BRIGHTNESS, 10).unwrap();
    camera.pause();
    // The brightness of vivid's second input ranges from 128 to 383, and starts at 256.
    camera.device().set_input(1).unwrap();
    assert_eq!(camera.device().control(ControlId::BRIGHTNESS).unwrap(), 256);
    camera.next_frame(PATIENCE).unwrap();
    assert_eq!(camera.device().control(ControlId::BRIGHTNESS).unwrap(), 128);
}
