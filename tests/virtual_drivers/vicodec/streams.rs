//! Memory-to-memory streaming on vicodec.

use std::time::Duration;
use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::*;

type Packet = (Vec<u8>, Duration);

/// Three frames from the camera, shared with the encoder by DMABUF.
fn encode(rig: &Rig, height: u32) -> Vec<Packet> {
    let (camera, encoder) = (rig.camera(), rig.encoder());
    camera
        .negotiate_with(&encoder, &Preferences::new([FourCc::NV24]).exact_size(640, height))
        .unwrap();
    let frames = CaptureStream::start(&camera, 4).unwrap();
    let mut input = DmaBufOutputStream::start(&encoder, 3).unwrap();
    let output = CaptureStream::start(&encoder, 4).unwrap();
    let mut timestamps = Vec::new();
    for _ in 0..3 {
        let frame = frames.dequeue(PATIENCE).unwrap();
        timestamps.push(frame.timestamp());
        input.queue(frame).unwrap();
    }
    encoder.drain().unwrap();
    let packets: Vec<Packet> = (0..3)
        .map(|_| output.dequeue(PATIENCE).unwrap())
        .map(|frame| (frame.payload(0).unwrap().to_vec(), frame.timestamp()))
        .collect();
    for _ in 0..2 {
        fails(output.dequeue(PATIENCE), ErrorKind::EndOfStream, &[]);
    }
    assert_eq!(packets.iter().map(|packet| packet.1).collect::<Vec<_>>(), timestamps);
    assert!(packets.iter().all(|packet| packet.0.len() < 100_000));
    packets
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn frames_are_encoded_without_a_copy_and_decoded_through_a_source_change() {
    let rig = Rig::new(WEBCAM);
    let packets = [encode(&rig, 360), encode(&rig, 480)].concat();
    let decoder = rig.decoder();
    let input = OutputStream::start(&decoder, 6).unwrap();
    fails(
        decoder.wait_for_source_change(Duration::from_millis(20)),
        ErrorKind::TimedOut,
        &["source change"],
    );
    for (bytes, timestamp) in &packets {
        let mut frame = input.acquire(PATIENCE).unwrap();
        frame.write_payload(0, bytes).unwrap();
        frame.set_timestamp(*timestamp);
        frame.queue().unwrap();
    }
    assert_eq!(decoder.wait_for_source_change(PATIENCE).unwrap().size(), Size::new(640, 360));

    for (height, end, packets) in [
        (360, ErrorKind::SourceChanged, &packets[..3]),
        (480, ErrorKind::EndOfStream, &packets[3..]),
    ] {
        let output = CaptureStream::start(&decoder, 2).unwrap();
        decoder.drain().unwrap();
        for (_, timestamp) in packets {
            let frame = output.dequeue(PATIENCE).unwrap();
            let image = frame.image().unwrap();
            assert_eq!((image.size(), frame.timestamp()), (Size::new(640, height), *timestamp));
            // The codec is lossy.
            let found = bars(&image);
            assert!(
                found
                    .as_flattened()
                    .iter()
                    .zip(BARS.as_flattened())
                    .all(|(a, b)| a.abs_diff(*b) <= 4),
                "{found:?}"
            );
        }
        for _ in 0..2 {
            fails(output.dequeue(PATIENCE), end, &[]);
        }
    }
    input.flush(PATIENCE).unwrap();
    assert_eq!(input.failed_frames(), 0);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_drained_encoder_goes_on_and_copies_64_bit_timestamps() {
    let rig = Rig::new(WEBCAM);
    fails(rig.camera().drain(), ErrorKind::Unsupported, &["drain"]);
    let encoder = rig.encoder();
    encoder.set_format(Direction::Output, &FormatRequest::new(FourCc::GREY, 640, 360)).unwrap();
    let input = OutputStream::start(&encoder, 2).unwrap();
    for timestamp in [Duration::from_micros(1_999_999), Duration::new(5_000_000_000, 123_456_000)] {
        let output = CaptureStream::start(&encoder, 2).unwrap();
        let mut frame = input.acquire(PATIENCE).unwrap();
        fails(frame.set_payload_len(0, 1 << 30), ErrorKind::BufferTooSmall, &["230400"]);
        frame.set_timestamp(timestamp);
        frame.queue().unwrap();
        encoder.drain().unwrap();
        let packet = output.dequeue(PATIENCE).unwrap();
        assert_eq!(
            (packet.timestamp(), packet.flags().contains(FrameFlags::TIMESTAMP_COPY)),
            (timestamp, true)
        );
        fails(packet.image(), ErrorKind::NotLinear, &["FWHT is compressed"]);
        fails(output.dequeue(PATIENCE), ErrorKind::EndOfStream, &[]);
    }
}
