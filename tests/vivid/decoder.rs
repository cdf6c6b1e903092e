//! The `Decoder` on vicodec.

use crate::common::fails;
use crate::rig::*;
use crate::scenarios::{numbered, Seen, Subject};
use crate::video::*;
use std::time::Duration;
use v4l2_mplane::*;

const SMALL: (u32, u32) = (640, 360);
const ODD: (u32, u32) = (650, 370);

impl Subject for Rig {
    fn open(&self) -> (Device, FourCc) {
        (Decoder::find(FourCc::FWHT).unwrap(), FourCc::FWHT)
    }

    fn stream(
        &self,
        size: (u32, u32),
        numbers: std::ops::Range<u64>,
    ) -> Vec<crate::scenarios::Packet> {
        encode(self, size, numbers, 5)
    }

    fn identify(&self, frame: &Frame) -> Seen {
        identify(frame)
    }
}

crate::scenarios!([ignore = "needs vivid: run scripts/test"]
    Rig::new(WEBCAM)
);

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_long_stream_that_changes_size_decodes_in_one_thread_and_in_two() {
    let rig = Rig::new(WEBCAM);
    let parts = [(0..20, SMALL), (20..32, ODD), (32..33, SMALL)];
    let packets = parts.clone().map(|(numbers, size)| encode(&rig, size, numbers, 5)).concat();
    let expected = parts.map(|(numbers, size)| numbered(numbers, size)).concat();
    assert_eq!(decode(&decoder(&rig), &packets), expected);

    let decoder = decoder(&rig);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            packets
                .iter()
                .for_each(|(packet, time)| decoder.send(packet, *time, PATIENCE).unwrap());
            decoder.drain().unwrap();
        });
        // This frame outlives two changes of size.
        let first = decoder.receive(PATIENCE).unwrap().unwrap();
        assert_eq!(receive_all(&decoder), expected[1..]);
        assert_eq!(identify(first), expected[0]);
    });
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_seek_discards_what_is_under_way() {
    let rig = Rig::new(WEBCAM);
    let (small, odd) = (encode(&rig, SMALL, 0..15, 5), encode(&rig, ODD, 20..23, 5));
    let decoder = decoder(&rig);
    feed(&decoder, &small[..8]);
    decoder.seek().unwrap();
    assert_eq!(decode(&decoder, &small[10..]), numbered(10..15, SMALL));
    // After a drain, in the middle of one, and with a change of size pending.
    decoder.seek().unwrap();
    feed(&decoder, &[&small[..2], &odd[..]].concat());
    decoder.drain().unwrap();
    decoder.seek().unwrap();
    assert_eq!(decode(&decoder, &small[5..8]), numbered(5..8, SMALL));
    decoder.seek().unwrap();
    assert_eq!(decode(&decoder, &odd), numbered(20..23, ODD));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn input_goes_on_after_a_drain() {
    let rig = Rig::new(WEBCAM);
    let packets = encode(&rig, SMALL, 0..8, 5);
    let decoder = decoder(&rig);
    assert_eq!(decode(&decoder, &[]), []);
    let _ = decoder.resume(PATIENCE).unwrap();
    assert_eq!(decode(&decoder, &packets[..3]), numbered(0..3, SMALL));
    assert!(decoder.receive(Duration::ZERO).unwrap().is_none());
    fails(
        decoder.send(&packets[3].0, Duration::ZERO, PATIENCE),
        ErrorKind::EndOfStream,
        &["resume"],
    );
    // Whichever the driver manages, the pixels show that the answer is true.
    let next = match decoder.resume(PATIENCE).unwrap() {
        Resumed::Seamlessly => 3,
        Resumed::NeedsKeyFrame => 5,
    };
    assert_eq!(decode(&decoder, &packets[next..]), numbered(next as u64..8, SMALL));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn what_cannot_be_decoded_is_named() {
    let rig = Rig::new(WEBCAM);
    let stateless = rig.node("vicodec", "stateless-decoder");
    let named = ["vicodec is a stateless decoder", "FWHT_STATELESS"];
    fails(Decoder::start(&stateless, FourCc::FWHT, &[], 1), ErrorKind::Unsupported, &named);
    fails(OutputStream::start(&stateless, 2), ErrorKind::Unsupported, &named);
    fails(
        Decoder::start(&rig.decoder(), FourCc::H264, &[], 1),
        ErrorKind::NoMatch,
        &["substitutes FWHT"],
    );
    fails(
        Decoder::start(&rig.camera(), FourCc::H264, &[], 1),
        ErrorKind::Unsupported,
        &["no codec"],
    );
    fails(
        Decoder::start(&rig.encoder(), FourCc::FWHT, &[], 1),
        ErrorKind::Unsupported,
        &["no decoder"],
    );
    fails(Decoder::find(FourCc::RV40), ErrorKind::NotFound, &["RV40", "some for", "FWHT"]);
    let decoder = decoder(&rig);
    fails(
        decoder.send(&vec![0; 20 << 20], Duration::ZERO, PATIENCE),
        ErrorKind::BufferTooSmall,
        &["20971520"],
    );
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_borrowed_bitstream_reaches_a_decoder_only_as_a_copy() {
    let rig = Rig::new(WEBCAM);
    let (encoder, decoder) = (rig.encoder(), rig.decoder());
    encoder.negotiate(Direction::Output, &Preferences::new([FourCc::NV12]).size(640, 368)).unwrap();
    decoder.negotiate(Direction::Output, &Preferences::new([FourCc::FWHT]).size(640, 360)).unwrap();
    let (raw, packets) =
        (OutputStream::start(&encoder, 1).unwrap(), CaptureStream::start(&encoder, 2).unwrap());
    raw.acquire(PATIENCE).unwrap().queue().unwrap();
    let packet = packets.dequeue(PATIENCE).unwrap();

    // Each importer holds a reference to the DMABUF, which procfs counts.
    let references = |frame: &Frame| {
        let fd = std::os::fd::AsRawFd::as_raw_fd(&std::os::fd::AsFd::as_fd(
            &frame.dma_bufs().unwrap()[0],
        ));
        let info = std::fs::read_to_string(format!("/proc/self/fdinfo/{fd}")).unwrap();
        info.lines().find(|line| line.starts_with("count:")).unwrap().to_string()
    };
    let alone = references(&packet);
    let mut borrowing = DmaBufOutputStream::start(&decoder, 2).unwrap();
    borrowing.queue(&packet).unwrap();
    assert_eq!(decoder.wait_for_source_change(PATIENCE).unwrap().size(), Size::new(640, 368));
    assert_eq!(references(&packet), alone);
    drop(borrowing);

    let mut owning = DmaBufOutputStream::start(&decoder, 2).unwrap();
    owning.queue(packet).unwrap();
    let _frames = CaptureStream::start(&decoder, 2).unwrap();
    assert_ne!(references(&owning.reclaim(PATIENCE).unwrap()), alone);
}
