//! Each fault that vivid can inject.

use std::time::Duration;
use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::*;

fn fast_camera(rig: &Rig) -> Virtual {
    let camera = rig.camera();
    camera
        .negotiate(
            Direction::Capture,
            &Preferences::new([FourCc::YUV444M]).size(320, 180).min_frame_rate(60),
        )
        .unwrap();
    camera
}

#[track_caller]
fn delivers(stream: &CaptureStream) {
    for _ in 0..2 * stream.buffer_count() {
        assert_eq!(bars(&stream.dequeue(PATIENCE).unwrap().image().unwrap()), BARS);
    }
}

fn first_error(stream: &CaptureStream) -> Result<(), Error> {
    (0..100).try_for_each(|_| stream.dequeue(PATIENCE).map(drop))
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_failed_start_leaves_nothing_behind() {
    let rig = Rig::new(WEBCAM);
    let camera = fast_camera(&rig);
    for (fault, call) in [
        (INJECT_REQBUFS, "VIDIOC_REQBUFS"),
        (INJECT_QBUF, "VIDIOC_QBUF"),
        (INJECT_STREAMON, "VIDIOC_STREAMON"),
    ] {
        camera.inject(fault, 0);
        fails(CaptureStream::start(&camera, 3), ErrorKind::Refused, &[call]);
        camera.set(FourCc::YUV444M, 320, 180);
        delivers(&CaptureStream::start(&camera, 3).unwrap());
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_refused_buffer_is_reported_and_not_lost() {
    let rig = Rig::new(WEBCAM);
    let camera = fast_camera(&rig);
    let stream = CaptureStream::start(&camera, 3).unwrap();
    camera.inject(INJECT_QBUF, 0);
    fails(first_error(&stream), ErrorKind::Refused, &["queue the capture buffer"]);
    let all = [(); 3].map(|()| stream.dequeue(PATIENCE).unwrap());
    assert_eq!(all.iter().map(Frame::index).sum::<usize>(), 3);

    let output = OutputStream::start(&rig.display(), 2).unwrap();
    let mut frame = output.acquire(PATIENCE).unwrap();
    frame.plane_mut(0).unwrap()[0] = 42;
    camera.inject(INJECT_QBUF, 0);
    drop(stream);
    fails(frame.queue(), ErrorKind::Refused, &["queue the output buffer"]);
    assert_eq!(output.acquire(PATIENCE).unwrap().plane_mut(0).unwrap()[0], 42);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn corrupt_and_dropped_frames_are_visible() {
    let rig = Rig::new(WEBCAM);
    let camera = fast_camera(&rig);
    let stream = CaptureStream::start(&camera, 3).unwrap();
    camera.inject(INJECT_ERROR_FLAG, 0);
    let corrupt =
        (0..20).map(|_| stream.dequeue(PATIENCE).unwrap()).find(Frame::is_corrupt).unwrap();
    fails(corrupt.image(), ErrorKind::CorruptFrame, &["corrupt"]);
    drop(corrupt);
    delivers(&stream);

    camera.inject(DROP_PERCENTAGE, 75);
    let frames: Vec<_> = (0..20)
        .map(|_| stream.dequeue(PATIENCE).unwrap())
        .map(|frame| (frame.sequence(), frame.dropped_before()))
        .collect();
    // vivid numbers frames by the clock and wakes early after a slow one, so a number can repeat.
    for pair in frames.windows(2) {
        let missing = pair[0].0 + 1..pair[1].0;
        assert_eq!(pair[1].1 as usize, missing.count(), "{frames:?}");
    }
    assert!(frames.iter().any(|frame| frame.1 > 0), "{frames:?}");
}

#[test]
#[ignore = "needs vivid: run scripts/test --slow"]
fn counters_may_wrap() {
    let rig = Rig::new(WEBCAM);
    let camera = fast_camera(&rig);
    camera.set_frame_rate(Direction::Capture, 15).unwrap();
    // vivid starts 128 frames short of 2^32, and 16 seconds short of 2^31, which a 32-bit time could
    // not pass.
    camera.inject(WRAP_SEQUENCE, 1);
    camera.inject(WRAP_TIMESTAMP, 2);
    let stream = CaptureStream::start(&camera, 2).unwrap();
    let held = [(); 2].map(|()| stream.dequeue(PATIENCE).unwrap());
    let (sequence, time) = (held[1].sequence(), held[1].timestamp().as_secs());
    assert!(sequence >= 0xffff_ff80 && ((1 << 31) - 17..1 << 31).contains(&time), "{held:?}");

    // Both wrap while the driver has no buffer.
    std::thread::sleep(Duration::from_secs((1 << 31) + 1 - time));
    drop(held);
    let wrapped = stream.dequeue(PATIENCE).unwrap();
    assert!(wrapped.sequence() < 0xffff, "{wrapped:?}");
    assert!((1 << 31..(1 << 31) + 60).contains(&wrapped.timestamp().as_secs()), "{wrapped:?}");
    assert_eq!(wrapped.dropped_before(), (u32::MAX - sequence) + wrapped.sequence());
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_fatal_error_needs_a_restart() {
    let rig = Rig::new(WEBCAM);
    let camera = fast_camera(&rig);
    let stream = CaptureStream::start(&camera, 3).unwrap();
    camera.inject(INJECT_FATAL, 0);
    fails(first_error(&stream), ErrorKind::StreamFailed, &["restart", "EIO"]);
    stream.stop().unwrap();
    delivers(&CaptureStream::start(&camera, 3).unwrap());
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_disconnect_ends_an_endless_wait() {
    let rig = Rig::new(WEBCAM);
    let camera = fast_camera(&rig);
    let stream = CaptureStream::start(&camera, 3).unwrap();
    let held = stream.dequeue(PATIENCE).unwrap();
    camera.inject(DROP_PERCENTAGE, 100);
    std::thread::scope(|scope| {
        let waiter =
            scope.spawn(|| (0..3).try_for_each(|_| stream.dequeue(Duration::MAX).map(drop)));
        std::thread::sleep(Duration::from_millis(200));
        camera.inject(DISCONNECT, 0);
        fails(waiter.join().unwrap(), ErrorKind::Disconnected, &["disconnected"]);
    });
    assert_eq!(bars(&held.image().unwrap()), BARS);
    fails(camera.format(Direction::Capture), ErrorKind::Disconnected, &[]);
    fails(stream.stop(), ErrorKind::Disconnected, &[]);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_restart_keeps_the_buffers_and_the_frames_that_are_held() {
    let rig = Rig::new(WEBCAM);
    let camera = fast_camera(&rig);
    let stream = CaptureStream::start(&camera, 3).unwrap();
    let held = stream.dequeue(PATIENCE).unwrap();
    let (index, address) = (held.index(), held.payload(0).unwrap().as_ptr());
    camera.inject(INJECT_FATAL, 0);
    fails(first_error(&stream), ErrorKind::StreamFailed, &[]);
    camera.inject(TEST_PATTERN, BLACK_PATTERN);
    stream.restart().unwrap();
    turns_black(&stream);
    assert_eq!(bars(&held.image().unwrap()), BARS);
    camera.inject(TEST_PATTERN, 0);
    drop(held);
    let again =
        (0..9).map(|_| stream.dequeue(PATIENCE).unwrap()).find(|frame| frame.index() == index);
    assert_eq!(again.unwrap().payload(0).unwrap().as_ptr(), address);

    camera.inject(INJECT_STREAMON, 0);
    fails(stream.restart(), ErrorKind::Refused, &["VIDIOC_STREAMON"]);
    fails(stream.dequeue(PATIENCE), ErrorKind::StreamFailed, &[]);
    let next = CaptureStream::start(&camera, 3).unwrap();
    drop(stream);
    delivers(&next);

    let display = rig.display();
    display.set(FourCc::YUV444M, 320, 180);
    let mut sink = DmaBufOutputStream::start(&display, 2).unwrap();
    for _ in 0..3 {
        (0..2).for_each(|_| sink.queue(next.dequeue(PATIENCE).unwrap()).unwrap());
        sink.restart().unwrap();
        assert_eq!(sink.queued(), 0);
    }

    display.inject(INJECT_STREAMON, 0);
    fails(sink.restart(), ErrorKind::Refused, &["VIDIOC_STREAMON"]);
    fails(sink.queue(next.dequeue(PATIENCE).unwrap()), ErrorKind::StreamFailed, &[]);
    fails(sink.reclaim(PATIENCE), ErrorKind::StreamFailed, &[]);
}
