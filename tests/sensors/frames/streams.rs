//! How streams behave on each receiver. The model stamps each frame with the sensor's own count.

use super::check::shows_the_scene;
use super::scene::{parameter, Enabled};
use super::{on_every_node, PATIENCE};
use crate::rig::Rig;
use std::time::Duration;
use v4l2_mplane::*;

fn small() -> Preferences {
    Preferences::any().size(320, 240)
}

fn period() -> Duration {
    Duration::from_micros(parameter("period").parse().unwrap())
}

/// The sensor's number for a frame.
fn stamp(frame: &Frame) -> u32 {
    u32::from_le_bytes(frame.payload(0).unwrap()[..4].try_into().unwrap())
}

fn start(rig: &Rig, buffers: u32) -> CaptureStream {
    rig.pipeline.negotiate(&small()).unwrap();
    CaptureStream::start(&rig.device, buffers).unwrap()
}

/// Takes `count` frames, and returns the stamp, the sequence number and the drops of each.
fn take(stream: &CaptureStream, count: usize) -> Vec<[u32; 3]> {
    let numbers = |frame: Frame| [stamp(&frame), frame.sequence(), frame.dropped_before()];
    (0..count).map(|_| numbers(stream.dequeue(PATIENCE).unwrap())).collect()
}

#[track_caller]
fn are_consecutive(frames: &[[u32; 3]]) {
    let follows = |pair: &[[u32; 3]]| pair[1] == [pair[0][0] + 1, pair[0][1] + 1, 0];
    assert!(frames.windows(2).all(follows), "{frames:?}");
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn frames_are_numbered_in_order_also_after_a_restart() {
    let _stamp = Enabled::new("stamp");
    on_every_node(|rig| {
        let stream = start(rig, 4);
        let before = take(&stream, 10);
        stream.restart().unwrap();
        let after = take(&stream, 10);
        are_consecutive(&before);
        are_consecutive(&after);
        assert!(after[0][0] > before[9][0] && after[0][2] == 0, "{before:?} {after:?}");
    });
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn drops_are_counted_where_the_driver_numbers_them() {
    let _stamp = Enabled::new("stamp");
    on_every_node(|rig| {
        let stream = start(rig, 4);
        let first = stream.dequeue(PATIENCE).unwrap();
        let (first_stamp, first_time) = (stamp(&first), first.timestamp());
        drop(first);
        std::thread::sleep(period() * 12);
        let reported: u32 = take(&stream, 8).iter().map(|[.., dropped]| dropped).sum();
        let last = stream.dequeue(PATIENCE).unwrap();

        let lost = stamp(&last) - first_stamp - 9;
        assert!(lost >= 5, "{lost}");
        // `Frame::dropped_before` documents that rkcif shows a loss only in its timestamps.
        assert_eq!(reported, if rig.pair.starts_with("rkcif") { 0 } else { lost });
        assert!(last.timestamp() - first_time > period() * (8 + lost));
    });
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn one_or_two_buffers_are_enough() {
    let _stamp = Enabled::new("stamp");
    on_every_node(|rig| {
        for buffers in [1, 2] {
            let frames = take(&start(rig, buffers), 6);
            assert!(frames.windows(2).all(|pair| pair[0][0] < pair[1][0]), "{buffers}: {frames:?}");
        }
    });
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn held_frames_do_not_change() {
    let _stamp = Enabled::new("stamp");
    on_every_node(|rig| {
        let stream = start(rig, 6);
        let held = [(); 2].map(|()| stream.dequeue(PATIENCE).unwrap());
        let copies = held.each_ref().map(|frame| frame.payload(0).unwrap().to_vec());
        are_consecutive(&take(&stream, 12)[4..]);
        stream.restart().unwrap();
        are_consecutive(&take(&stream, 6));
        drop(stream);
        std::thread::sleep(period() * 3);
        assert!(held.iter().map(|frame| frame.payload(0).unwrap()).eq(&copies));
    });
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn open_first_takes_each_camera_when_those_before_it_are_busy() {
    let pairs = super::streaming_pairs();
    let mut missing: Vec<_> = pairs.iter().map(|pair| Rig::new(pair).path).collect();
    let mut cameras = Vec::new();
    while !missing.is_empty() {
        let mut camera = Camera::open_first(&small()).unwrap();
        let path = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(camera.device()));
        let path = std::fs::read_link(path).unwrap();
        assert_ne!(
            camera.device().capabilities().driver(),
            "vivid",
            "{missing:?} were passed over"
        );
        let frame = camera.next_frame(PATIENCE).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        shows_the_scene(&frame);
        missing.retain(|own| path.as_os_str() != &**own);
        cameras.push(camera);
    }
}
