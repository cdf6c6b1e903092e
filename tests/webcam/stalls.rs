//! Cameras that stop sending, and cameras that only seem to. These tests mostly wait.

use crate::camera::shows_bars;
use crate::plug::Webcam;
use std::time::{Duration, Instant};
use test_support::fails;
use test_support::rig::PATIENCE;
use v4l2_mplane::*;

/// Longer than the four seconds after which a camera counts as stalled.
const LONG: Duration = Duration::from_secs(6);

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_stalled_camera_is_restarted_however_it_is_read() {
    let webcam = Webcam::new("refocus");
    let mut camera = webcam.camera();
    camera.apply_settings(&"focus_auto=off, focus_absolute=45".parse().unwrap()).unwrap();
    let held = camera.next_frame(PATIENCE).unwrap();
    let readers: &[fn(&mut Camera) -> Option<Frame>] = &[
        |camera| camera.next_frame(PATIENCE).ok(),
        |camera| camera.next_frame(Duration::from_millis(20)).ok(),
        |camera| {
            std::thread::sleep(Duration::from_millis(20));
            camera.try_newest_frame().unwrap()
        },
        #[cfg(feature = "tokio")]
        |camera| crate::service::block_on(camera.next_frame_async()).ok(),
    ];
    for (count, read) in (1..).zip(readers) {
        webcam.set("hang");
        let start = Instant::now();
        while read(&mut camera).is_none() || camera.restarts() < count {
            assert!(start.elapsed() < PATIENCE, "reader {count} got no frame");
        }
        assert_eq!((camera.restarts(), u64::from(webcam.counts().starts)), (count, count + 1));
        assert_eq!(webcam.control(ControlId::FOCUS_ABSOLUTE), 45);
    }
    shows_bars(&held);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_long_exposure_is_not_a_stall() {
    let webcam = Webcam::new("night");
    let mut camera = webcam.camera();
    camera.apply_settings(&"auto_exposure=off, exposure_absolute=60000".parse().unwrap()).unwrap();
    // The frames that were taken before the change come first.
    let is_slow = |_| {
        let start = Instant::now();
        camera.next_frame(PATIENCE).unwrap();
        start.elapsed() > LONG * 3 / 4
    };
    assert!((0..9).any(is_slow));
    assert_eq!((camera.restarts(), webcam.counts().starts), (0, 1));
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn frames_that_are_too_old_to_return_show_that_the_camera_works() {
    let webcam = Webcam::new("");
    let mut camera = webcam.camera();
    for _ in 0..12 {
        std::thread::sleep(LONG / 12);
        drop(camera.newest_frame(Duration::ZERO));
    }
    assert_eq!((camera.restarts(), webcam.counts().starts), (0, 1));
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_caller_that_holds_the_buffers_causes_no_restart() {
    let webcam = Webcam::new("");
    let mut camera = webcam.camera();
    let mut held: Vec<_> = (0..4).map(|_| camera.next_frame(PATIENCE).unwrap()).collect();
    fails(camera.next_frame(PATIENCE), ErrorKind::AllBuffersHeld, &[]);
    fails(camera.try_newest_frame(), ErrorKind::AllBuffersHeld, &[]);
    // This is how a driver behaves that needs two buffers to deliver one.
    webcam.set("mute");
    std::thread::sleep(Duration::from_millis(300));
    held.pop();
    fails(camera.next_frame(LONG), ErrorKind::TimedOut, &["holds 3 of 4 buffers"]);
    held.clear();
    fails(camera.next_frame(Duration::from_millis(100)), ErrorKind::TimedOut, &[]);
    assert_eq!((camera.restarts(), webcam.counts().starts), (0, 1));
}
