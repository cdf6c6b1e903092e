//! A `Camera` that is unplugged, and what it remembers.

use crate::camera::shows_bars;
use crate::plug::Webcam;
use crate::streaming::start;
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use std::time::Duration;
use test_support::fails;
use test_support::rig::PATIENCE;
use v4l2_mplane::*;

pub const BRIEFLY: Duration = Duration::from_millis(300);

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_camera_with_the_same_serial_number_does_not_take_over() {
    for twin_comes_first in [true, false] {
        let own = Webcam::new("serial=SAME");
        let early = twin_comes_first.then(|| Webcam::on_port(1, "serial=SAME"));
        let mut camera = own.camera();
        // No call is made between the twin's arrival and the unplug.
        let twin = early.unwrap_or_else(|| Webcam::on_port(1, "serial=SAME"));
        drop(own);
        fails(camera.next_frame(Duration::from_secs(1)), ErrorKind::Disconnected, &["is missing"]);
        let back = Webcam::new("serial=SAME");
        shows_bars(&camera.next_frame(PATIENCE).unwrap());
        assert_eq!((back.counts().starts, twin.counts().starts), (1, 0));
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_camera_that_moves_to_another_port_between_two_calls_is_found() {
    let webcam = Webcam::new("serial=ONE");
    let mut camera = webcam.camera();
    drop(webcam);
    let _moved = Webcam::on_port(2, "serial=ONE");
    shows_bars(&camera.next_frame(PATIENCE).unwrap());
    assert_eq!((camera.reconnections(), camera.restarts()), (1, 0));
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_camera_whose_driver_is_bound_again_is_found() {
    let webcam = Webcam::new("");
    let mut camera = webcam.camera();
    let node = webcam.path.replace("/dev", "/sys/class/video4linux");
    let usb_device = std::fs::canonicalize(format!("{node}/device/..")).unwrap();
    for is_authorized in ["0", "1"] {
        std::fs::write(usb_device.join("authorized"), is_authorized).unwrap();
    }
    shows_bars(&camera.next_frame(PATIENCE).unwrap());
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn waiting_for_a_camera_opens_no_other_node() {
    let (webcam, other) = (Webcam::new("serial=ONE"), Webcam::on_port(1, "serial=TWO"));
    let mut camera = webcam.camera();
    drop(webcam);
    let opens = Inotify::init(InitFlags::IN_NONBLOCK).unwrap();
    opens.add_watch(&*other.path, AddWatchFlags::IN_OPEN).unwrap();
    fails(camera.next_frame(Duration::from_secs(1)), ErrorKind::Disconnected, &[]);
    assert!(opens.read_events().is_err());
    drop(other.open());
    assert!(opens.read_events().is_ok());

    // The node is closed, and calls on it fail as they would if it were open.
    fails(camera.device().format(Direction::Capture), ErrorKind::Disconnected, &[]);
    fails(camera.set_control(ControlId::BRIGHTNESS, 1), ErrorKind::Disconnected, &[]);
    fails(camera.save_settings(), ErrorKind::Disconnected, &[]);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn what_was_set_returns_once_the_stream_runs_and_moves_do_not() {
    let webcam = Webcam::new("rich=1 refocus");
    let mut camera = webcam.camera();
    let text = "focus_absolute=45, focus_auto=off, brightness=40, contrast=99999, pan_speed=1";
    camera.set_control(ControlId::ZOOM_ABSOLUTE, 200).unwrap();
    fails(camera.apply_settings(&text.parse().unwrap()), ErrorKind::InvalidInput, &["Contrast"]);
    let zoom = camera.device().controls().unwrap().named("zoom_continuous").unwrap().id();
    camera.set_control(zoom, 3).unwrap();
    assert_eq!(webcam.counts().moves, 2);
    drop(webcam);

    let back = Webcam::new("rich=1 refocus");
    camera.next_frame(PATIENCE).unwrap();
    let values = [ControlId::FOCUS_ABSOLUTE, ControlId::BRIGHTNESS, ControlId::CONTRAST];
    assert_eq!((values.map(|id| back.control(id)), back.counts().moves), ([45, 40, 128], 0));
    // The zoom has moved since its position was set.
    assert_eq!(back.control(ControlId::ZOOM_ABSOLUTE), 100);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_camera_that_another_program_streams_from_is_left_alone() {
    let webcam = Webcam::new("");
    let mut camera = webcam.camera();
    camera.set_control(ControlId::BRIGHTNESS, 40).unwrap();
    drop(webcam);

    let back = Webcam::new("");
    let other = back.open();
    let stream = start(&other, FourCc::YUYV);
    other.set_control(ControlId::BRIGHTNESS, -20).unwrap();
    fails(camera.next_frame(Duration::from_secs(2)), ErrorKind::Busy, &[]);
    assert_eq!(back.control(ControlId::BRIGHTNESS), -20);
    drop((stream, other));
    camera.next_frame(PATIENCE).unwrap();
    assert_eq!(back.control(ControlId::BRIGHTNESS), 40);
}

#[cfg(feature = "tokio")]
#[tokio::test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
async fn other_tasks_run_while_a_camera_is_set_up() {
    let webcam = Webcam::new("");
    let mut camera = webcam.camera();
    drop(webcam);
    let back = Webcam::new("");
    back.set("delay=50");
    // Each round cancels the call, and sees how many of the negotiation's requests have been made.
    let mut progress = Vec::new();
    while tokio::time::timeout(Duration::from_millis(20), camera.next_frame_async()).await.is_err()
    {
        progress.push(back.counts().probes);
        assert!(progress.len() < 1500, "no frame arrived");
    }
    progress.dedup();
    assert!(progress.len() > 5, "{progress:?}");
    assert_eq!((back.counts().starts, camera.reconnections()), (1, 1));
}
