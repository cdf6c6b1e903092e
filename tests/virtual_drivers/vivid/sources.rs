//! Inputs, standards, timings and EDID, with vivid's controls simulating the source.
#![forbid(unsafe_code)]

use std::time::Duration;
use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::*;

const SHORT: Duration = Duration::from_millis(100);

pub fn send(source: &Virtual, timings: &str) {
    source.play("dv_timings_signal_mode", 4);
    let controls = source.controls().unwrap();
    let menu = controls.find("dv_timings").unwrap().menu();
    source.play(
        "dv_timings",
        menu.iter().find(|item| item.name() == timings).expect(timings).index(),
    );
}

/// Starts a stream, and asserts that the last bar reaches the bottom right corner.
fn shows_bars(camera: &Virtual, size: Size) -> CaptureStream {
    let stream = CaptureStream::start(camera, 2).unwrap();
    let frame = stream.dequeue(PATIENCE).unwrap();
    let found = bars(&frame.image().unwrap());
    assert_eq!((frame.format().size(), frame.visible_rect()), (size, size.into()));
    assert!(
        found.windows(2).all(|pair| pair[0][0] > pair[1][0]) && found[7] == [16, 128, 128],
        "{found:?}"
    );
    stream
}

fn until_change(stream: &CaptureStream) {
    fails(stream.dequeue(PATIENCE), ErrorKind::SourceChanged, &[]);
    fails(stream.try_dequeue(), ErrorKind::SourceChanged, &[]);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_grabber_follows_its_hdmi_source() {
    let rig = Rig::new(ALL_INPUTS);
    let (camera, source) = (rig.camera(), rig.camera());
    camera.set_input(3).unwrap();
    camera.set(FourCc::NV16, 320, 180);
    assert_eq!(camera.lock_to_source(PATIENCE).unwrap().size(), Size::new(1280, 720));
    shows_bars(&camera, Size::new(1280, 720));

    send(&source, "1920x1080p60");
    let format = camera.lock_to_source(PATIENCE).unwrap();
    assert_eq!(
        (format.fourcc(), camera.timings().unwrap().frame_rate()),
        (FourCc::NV16, Some(60.into()))
    );
    let stream = shows_bars(&camera, Size::new(1920, 1080));

    for (mode, cause) in [(1, "there is no signal"), (2, "no lock"), (3, "out of range")] {
        source.play("dv_timings_signal_mode", mode);
        until_change(&stream);
        fails(camera.lock_to_source(SHORT), ErrorKind::NoSignal, &["lock to the source", cause]);
    }
    send(&source, "1920x1080p60");
    assert_eq!(camera.lock_to_source(PATIENCE).unwrap(), format);
    stream.restart().unwrap();
    stream.dequeue(PATIENCE).unwrap();

    send(&source, "720x576p50");
    until_change(&stream);
    fails(camera.lock_to_source(PATIENCE), ErrorKind::Busy, &["720x576p at 50 fps"]);
    drop(stream);
    assert_eq!(camera.wait_for_source_change(PATIENCE).unwrap().size(), Size::new(720, 576));
    fails(camera.wait_for_source_change(Duration::ZERO), ErrorKind::TimedOut, &[]);
    let stream = shows_bars(&camera, Size::new(720, 576));

    source.play("colorspace", "BT.2020");
    until_change(&stream);
    fails(stream.restart(), ErrorKind::SourceChanged, &[]);
    drop(stream);
    assert_eq!(
        camera.lock_to_source(PATIENCE).unwrap().colorimetry().colorspace(),
        Colorspace::BT2020
    );
    shows_bars(&camera, Size::new(720, 576));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn ntsc_is_found_on_s_video() {
    let rig = Rig::new(ALL_INPUTS);
    let camera = rig.camera();
    let kinds: Vec<_> = camera.inputs().unwrap().iter().map(Connector::kind).collect();
    assert_eq!(
        kinds,
        [
            ConnectorKind::Plain,
            ConnectorKind::Analogue,
            ConnectorKind::Analogue,
            ConnectorKind::Digital
        ]
    );
    let webcam = camera.set(FourCc::YUYV, 320, 180);
    assert_eq!(
        (camera.lock_to_source(Duration::ZERO).unwrap(), camera.standards().unwrap()),
        (webcam, vec![])
    );
    fails(camera.set_input(4), ErrorKind::Refused, &["input 4"]);
    fails(camera.standard(), ErrorKind::Unsupported, &[]);

    camera.set_input(2).unwrap();
    assert_eq!(camera.input().unwrap(), 2);
    assert!(camera.set_standard(Standard::PAL).unwrap().intersects(Standard::PAL));
    let ntsc =
        camera.standards().unwrap().into_iter().find(|entry| entry.name() == "NTSC").unwrap();
    assert_eq!(
        (ntsc.standard(), ntsc.frame_rate(), ntsc.lines()),
        (Standard::NTSC, Some(FrameRate::new(30000, 1001)), 525)
    );

    camera.play("standard_signal_mode", "No Signal");
    assert!(camera.inputs().unwrap()[2].status().contains(SignalStatus::NO_SIGNAL));
    fails(camera.lock_to_source(SHORT), ErrorKind::NoSignal, &["no signal"]);
    camera.play("standard_signal_mode", "No Lock");
    fails(camera.lock_to_source(SHORT), ErrorKind::NoSignal, &["no lock"]);
    camera.play("standard_signal_mode", "Selected Standard");
    camera.play("standard", "NTSC-M");
    assert_eq!(camera.query_standard().unwrap(), Standard::NTSC_M);
    assert_eq!(camera.lock_to_source(PATIENCE).unwrap().size(), Size::new(720, 480));
    assert_eq!(camera.standard().unwrap(), Standard::NTSC_M);
    shows_bars(&camera, Size::new(720, 480));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn timings_agree_with_v4l2_ctl() {
    let rig = Rig::new(HDMI);
    let (camera, display) = (rig.camera(), rig.display());
    let list = camera.list_timings().unwrap();
    let printed = camera.v4l2_ctl("--list-dv-timings");
    let theirs: Vec<_> = printed.lines().filter(|line| line.contains("Pixelclock")).collect();
    assert!(list.len() > 100 && theirs.len() >= list.len(), "{} {}", list.len(), theirs.len());
    for timings in &list {
        let fields = if timings.is_interlaced() { 2.0 } else { 1.0 };
        let line = format!(
            "{} Hz ({:.2} ",
            timings.pixel_clock(),
            timings.frame_rate().unwrap().as_f64() * fields
        );
        assert!(theirs.iter().any(|printed| printed.contains(&line)), "{timings}: {line}");
    }
    let limits = camera.timing_limits().unwrap();
    let printed = camera.v4l2_ctl("--get-dv-timings-cap");
    for line in [
        format!("Maximum Width: {}", limits.max_size.width),
        format!("Maximum PClock: {}", limits.pixel_clock.end()),
    ] {
        assert!(printed.contains(&line), "{printed}");
    }

    let interlaced =
        list.iter().find(|timings| timings.to_string() == "1920x1080i at 25 fps").unwrap();
    assert_eq!(display.set_timings(interlaced).unwrap(), display.timings().unwrap());
    assert_eq!(
        (display.output().unwrap(), display.outputs().unwrap()[0].kind()),
        (0, ConnectorKind::Digital)
    );
    display.set_output(0).unwrap();
    send(&camera, "1920x1080i25");
    let format = camera.lock_to_source(PATIENCE).unwrap();
    assert_eq!((format.size(), format.field()), (Size::new(1920, 540), Field::ALTERNATE));

    send(&camera, "1920x1080p60");
    camera.lock_to_source(PATIENCE).unwrap();
    camera.play("reduced_framerate", true);
    assert_eq!(camera.timings().unwrap().frame_rate(), Some(FrameRate::new(60000, 1001)));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn an_edid_is_read_and_replaced() {
    let rig = Rig::new(HDMI);
    let camera = rig.camera();
    let edid = camera.edid(0).unwrap();
    assert_eq!((edid.len(), &edid[..8]), (256, &[0, 255, 255, 255, 255, 255, 255, 0][..]));
    camera.set_edid(0, &edid[..128]).unwrap();
    assert_eq!(camera.edid(0).unwrap(), edid[..128]);
    fails(camera.set_edid(0, &edid[..100]), ErrorKind::InvalidInput, &["100 bytes"]);
    camera.set_edid(0, &[]).unwrap();
    assert_eq!(camera.edid(0).unwrap(), [0u8; 0]);
    fails(camera.edid(5), ErrorKind::Refused, &["EDID"]);
}
