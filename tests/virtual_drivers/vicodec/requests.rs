//! Requests, on vicodec's stateless node. examples/stateless_decode.rs checks the decoded pixels.

use std::time::Duration;
use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::stateless::*;
use v4l2_mplane::*;

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_request_says_what_it_lacks_and_keeps_its_buffer_from_safe_code() {
    let rig = Rig::new(WEBCAM);
    fails(Request::new(&rig.decoder()), ErrorKind::Unsupported, &["no requests"]);
    fails(
        OutputStream::start_for_requests(&rig.encoder(), 2),
        ErrorKind::Unsupported,
        &["no requests"],
    );
    let (packet, _) = crate::vicodec::video::encode(&rig, (640, 368), 0..1, 5).remove(0);
    let flags = u32::from_be_bytes(packet[20..24].try_into().unwrap());
    let parameters = v4l2_ctrl_fwht_params {
        version: FWHT_VERSION,
        width: 640,
        height: 368,
        flags,
        ..Default::default()
    };

    let device = rig.node("vicodec", "stateless-decoder");
    device
        .negotiate_stateless(FourCc::FWHT_STATELESS, Size::new(640, 368), &[], &[FourCc::NV12])
        .unwrap();
    let (input, mut request) =
        (OutputStream::start_for_requests(&device, 1).unwrap(), Request::new(&device).unwrap());
    let filled = || {
        let mut buffer = input.acquire(PATIENCE).unwrap();
        buffer.write_payload(0, &packet[44..]).unwrap();
        buffer.set_timestamp(Duration::from_nanos(1_234_567));
        fails(buffer.hold_capture_buffer(), ErrorKind::Unsupported, &["whole pictures"]);
        buffer
    };
    fails(filled().queue(), ErrorKind::Unsupported, &["Request"]);
    fails(request.queue(), ErrorKind::InvalidInput, &["no buffer"]);
    request.set_buffer(filled()).unwrap();
    fails(request.queue(), ErrorKind::InvalidInput, &["control", "missing"]);
    fails(request.wait(PATIENCE), ErrorKind::InvalidInput, &["not queued"]);
    request.set_controls(&[parameters.to_control()]).unwrap();
    request.queue().unwrap();

    // Without a capture buffer the request cannot complete.
    fails(request.wait(Duration::from_millis(50)), ErrorKind::TimedOut, &[]);
    fails(request.clear(), ErrorKind::Busy, &["not complete"]);
    fails(request.control_value(v4l2_ctrl_fwht_params::ID), ErrorKind::Busy, &[]);
    assert!(input.try_acquire().unwrap().is_none());
    let frames = CaptureStream::start(&device, 2).unwrap();
    #[cfg(feature = "tokio")]
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap()
        .block_on(request.wait_async())
        .unwrap();
    request.wait(PATIENCE).unwrap();
    let value = request.control_value(v4l2_ctrl_fwht_params::ID).unwrap();
    assert_eq!(v4l2_ctrl_fwht_params::from_value(&value).unwrap(), parameters);
    let frame = frames.dequeue(PATIENCE).unwrap();
    assert_eq!(
        (frame.reference(), crate::vicodec::video::identify(&frame)),
        (1_234_000, (0, (640, 368)))
    );

    // Dropping a request frees its buffer only if the request has not been queued.
    request.clear().unwrap();
    request.set_buffer(filled()).unwrap();
    drop((request, frame, frames));
    let mut request = Request::new(&device).unwrap();
    request.set_buffer(filled()).unwrap();
    request.set_controls(&[parameters.to_control()]).unwrap();
    request.queue().unwrap();
    drop(request);
    assert!(input.try_acquire().unwrap().is_none());
    input.restart().unwrap();
    assert!(input.try_acquire().unwrap().is_some());
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_picture_with_a_missing_reference_comes_as_a_corrupt_frame() {
    let rig = Rig::new(WEBCAM);
    let (packet, timestamp) = crate::vicodec::video::encode(&rig, (640, 368), 0..2, 5).remove(1);
    assert!(!crate::vicodec::video::is_key_frame(&packet));
    let parameters = v4l2_ctrl_fwht_params {
        backward_ref_ts: 12_345_000,
        version: FWHT_VERSION,
        width: 640,
        height: 368,
        flags: u32::from_be_bytes(packet[20..24].try_into().unwrap()),
        ..Default::default()
    };
    let device = rig.node("vicodec", "stateless-decoder");
    device
        .negotiate_stateless(FourCc::FWHT_STATELESS, Size::new(640, 368), &[], &[FourCc::NV12])
        .unwrap();
    let input = OutputStream::start_for_requests(&device, 1).unwrap();
    let frames = CaptureStream::start(&device, 2).unwrap();
    let (mut buffer, mut request) =
        (input.acquire(PATIENCE).unwrap(), Request::new(&device).unwrap());
    buffer.write_payload(0, &packet[44..]).unwrap();
    buffer.set_timestamp(timestamp);
    request.set_buffer(buffer).unwrap();
    request.set_controls(&[parameters.to_control()]).unwrap();
    request.queue().unwrap();
    request.wait(PATIENCE).unwrap();

    let frame = frames.dequeue(PATIENCE).unwrap();
    assert_eq!((frame.is_corrupt(), frame.timestamp()), (true, timestamp));
    fails(frame.image(), ErrorKind::CorruptFrame, &[]);
    fails(input.release_capture_buffer(), ErrorKind::Unsupported, &["whole pictures"]);
}
