//! Pictures in several slices, on the kernel's virtual stateless decoder.

use crate::rig;
use std::time::Duration;
use test_support::fails;
use test_support::scenarios::TIMEOUT;
use v4l2_mplane::*;

const TIMESTAMP: Duration = Duration::from_secs(7);

fn start() -> (Device, OutputStream) {
    let device = rig::open("visl");
    device.negotiate_stateless(FourCc::H264_SLICE, Size::new(640, 480), &[], &[]).unwrap();
    let input = OutputStream::start_for_requests(&device, 2).unwrap();
    (device, input)
}

fn queue_slice(device: &Device, input: &OutputStream, holds: bool) -> Request {
    let (mut buffer, mut request) =
        (input.acquire(TIMEOUT).unwrap(), Request::new(device).unwrap());
    buffer.write_payload(0, &[0, 0, 1, 0x65, 0x88]).unwrap();
    buffer.set_timestamp(TIMESTAMP);
    if holds {
        buffer.hold_capture_buffer().unwrap();
    }
    request.set_buffer(buffer).unwrap();
    request.queue().unwrap();
    request
}

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn visl_releases_a_picture_whose_request_is_pending() {
    let (device, input) = start();
    input.release_capture_buffer().unwrap();
    // A request cannot run before there are capture buffers. A restart cancels the first one.
    queue_slice(&device, &input, true);
    input.restart().unwrap();
    input.release_capture_buffer().unwrap();
    let _request = queue_slice(&device, &input, true);
    input.release_capture_buffer().unwrap();
    let frames = CaptureStream::start(&device, 3).unwrap();
    assert_eq!(frames.dequeue(TIMEOUT).unwrap().timestamp(), TIMESTAMP);
}

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn visl_releases_a_decoded_picture_or_says_that_it_has_not() {
    for buffers in [1, 3] {
        let (device, input) = start();
        let frames = CaptureStream::start(&device, buffers).unwrap();
        queue_slice(&device, &input, true).wait(TIMEOUT).unwrap();
        fails(frames.dequeue(Duration::from_millis(100)), ErrorKind::TimedOut, &[]);
        if buffers == 1 {
            input.release_capture_buffer().unwrap();
        } else {
            // The kernel looks for the held buffer at the wrong end of its queue.
            fails(input.release_capture_buffer(), ErrorKind::Unsupported, &["last slice again"]);
            fails(frames.dequeue(Duration::from_millis(100)), ErrorKind::TimedOut, &[]);
            queue_slice(&device, &input, false);
        }
        assert_eq!(frames.dequeue(TIMEOUT).unwrap().timestamp(), TIMESTAMP);
        input.release_capture_buffer().unwrap();
    }
}
