//! Sizes that an encoder pads.

use crate::vicodec::video::*;
use test_support::rig::*;
use test_support::{fails, planes};
use v4l2_mplane::*;

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn padded_sizes_decode_with_their_visible_size() {
    let rig = Rig::new(WEBCAM);
    for size in [(1920, 1080), (1366, 770)] {
        assert_eq!(decode(&decoder(&rig), &encode(&rig, size, 0..1, 1)), [(0, size)]);
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_camera_streams_into_an_encoder_that_pads_its_frames() {
    // The multi-planar vivid gives YUYV a `data_offset`, which vicodec ignores.
    let rig = Rig::new("multiplanar=1 input_types=3");
    let (camera, encoder) = (rig.camera(), rig.encoder());
    let (source, sink) =
        camera.negotiate_with(&encoder, &Preferences::new([FourCc::YUYV]).size(1280, 716)).unwrap();
    assert_eq!(
        (source.format().height(), sink.format().height(), sink.visible_rect().height),
        (716, 720, 716)
    );

    let frames = CaptureStream::start(&camera, 2).unwrap();
    let mut input = DmaBufOutputStream::start(&encoder, 2).unwrap();
    let packets = CaptureStream::start(&encoder, 2).unwrap();
    let frame = frames.dequeue(PATIENCE).unwrap();
    let expected = bars(&frame.image().unwrap());
    input.queue(frame).unwrap();
    let packet = packets.dequeue(PATIENCE).unwrap();

    let decoder = Decoder::start(&rig.decoder(), FourCc::FWHT, &[FourCc::YUYV], 1).unwrap();
    decoder.send(packet.payload(0).unwrap(), packet.timestamp(), PATIENCE).unwrap();
    let decoded = decoder.receive(PATIENCE).unwrap().unwrap();
    assert_eq!(decoded.visible_rect(), Rect::new(0, 0, 1280, 716));
    let found = bars(&decoded.image().unwrap().crop(decoded.visible_rect()).unwrap());
    assert!(
        found.as_flattened().iter().zip(expected.as_flattened()).all(|(a, b)| a.abs_diff(*b) <= 4),
        "{found:?}"
    );

    let contiguous = Preferences::new([FourCc::NV12]).exact_size(1280, 716);
    drop((input, packets, frames));
    fails(camera.negotiate_with(&encoder, &contiguous), ErrorKind::NoMatch, &["a copy is needed"]);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn capture_buffers_can_be_larger_than_the_format() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    let format = camera.set(FourCc::NV12M, 320, 180);
    let stream = CaptureStream::start_sized(&camera, 2, &[500_000]).unwrap();
    fails(CaptureStream::start_sized(&camera, 2, &[500_000]), ErrorKind::Busy, &[]);
    let frame = stream.dequeue(PATIENCE).unwrap();
    let sizes: Vec<_> = frame.dma_bufs().unwrap().iter().map(DmaBuf::size).collect();
    assert!(
        sizes[0] >= 500_000 && (planes(&format)[1].1..100_000).contains(&sizes[1]),
        "{sizes:?}"
    );
    assert_eq!(bars(&frame.image().unwrap()), BARS);
}
