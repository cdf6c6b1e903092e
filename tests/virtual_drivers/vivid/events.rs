//! Events, and which handles receive them.

use crate::vicodec::video::encode;
use nix::poll::{poll, PollFd, PollFlags};
use std::time::Duration;
use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::*;

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_stream_leaves_the_callers_events_to_the_caller() {
    let rig = Rig::new(HDMI);
    let camera = rig.camera();
    camera.set(FourCc::GREY, 320, 180);
    fails(camera.subscribe(EventKind::MOTION, 0), ErrorKind::Unsupported, &["Motion"]);
    camera.subscribe(EventKind::CONTROL, ControlId::CONTRAST.into()).unwrap();
    camera.subscribe(EventKind::SOURCE_CHANGE, 0).unwrap();
    fails(camera.next_event(Duration::from_millis(20)), ErrorKind::TimedOut, &["next event"]);
    let is_ready =
        || poll(&mut [PollFd::new(camera.event_fd().unwrap(), PollFlags::POLLIN)], 0u8) == Ok(1);

    let stream = CaptureStream::start(&camera, 2).unwrap();
    for value in 1..=3 {
        camera.set_control(ControlId::CONTRAST, value).unwrap();
        assert!(is_ready());
        stream.dequeue(PATIENCE).unwrap();
    }
    camera.play("colorspace", "opRGB");
    fails(stream.dequeue(PATIENCE), ErrorKind::SourceChanged, &[]);
    for value in 1..=3 {
        assert!(is_ready());
        let event = camera.try_next_event().unwrap().unwrap();
        assert_eq!(
            (event.kind(), event.id(), event.control_value()),
            (EventKind::CONTROL, ControlId::CONTRAST.into(), Some(value))
        );
        assert!(event.sequence() == value as u32 - 1 && !event.timestamp().is_zero(), "{event:?}");
    }
    assert_eq!(camera.next_event(PATIENCE).unwrap().kind(), EventKind::SOURCE_CHANGE);
    assert!(!is_ready() && camera.try_next_event().unwrap().is_none());

    camera.unsubscribe(EventKind::CONTROL, ControlId::CONTRAST.into()).unwrap();
    camera.set_control(ControlId::CONTRAST, 9).unwrap();
    let wide = camera.controls().unwrap().find("integer_64_bits").unwrap().id();
    camera.subscribe(EventKind::CONTROL, wide.into()).unwrap();
    std::thread::scope(|scope| {
        let waiter = scope.spawn(|| camera.next_event(PATIENCE).unwrap().control_value());
        rig.camera().set_control(wide, -5_000_000_000i64).unwrap();
        assert_eq!(waiter.join().unwrap(), Some(-5_000_000_000));
    });
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_decoders_stream_hears_of_a_change_that_another_call_saw_first() {
    let rig = Rig::new(WEBCAM);
    let packets = [encode(&rig, (640, 368), 0..1, 1), encode(&rig, (640, 480), 1..2, 1)].concat();
    let decoder = rig.decoder();
    let input = OutputStream::start(&decoder, 2).unwrap();
    for (packet, _) in &packets {
        let mut frame = input.acquire(PATIENCE).unwrap();
        frame.write_payload(0, packet).unwrap();
        frame.queue().unwrap();
    }
    assert_eq!(decoder.wait_for_source_change(PATIENCE).unwrap().height(), 368);
    let frames = CaptureStream::start(&decoder, 2).unwrap();
    assert_eq!(decoder.wait_for_source_change(PATIENCE).unwrap().height(), 480);
    assert_eq!(frames.dequeue(PATIENCE).unwrap().format().height(), 368);
    fails(frames.dequeue(PATIENCE), ErrorKind::SourceChanged, &[]);
    fails(frames.restart(), ErrorKind::SourceChanged, &["new stream"]);
}
