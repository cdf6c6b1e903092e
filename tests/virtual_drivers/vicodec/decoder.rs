//! The `Decoder` on vicodec.

use crate::vicodec::video::*;
use std::time::Duration;
use test_support::fails;
use test_support::rig::*;
use test_support::scenarios::decoding::{numbered, Packet, Seen, Subject};
use test_support::scenarios::SMALL;
use v4l2_mplane::*;

impl Subject for Vicodec {
    fn open(&self) -> (Device, FourCc) {
        (Decoder::find(FourCc::FWHT).unwrap(), FourCc::FWHT)
    }

    fn stream(&self, size: (u32, u32), numbers: std::ops::Range<u64>) -> Vec<Packet> {
        encode(&self.0, size, numbers, 5)
    }

    fn identify(&self, frame: &Frame) -> Seen {
        identify(frame)
    }

    fn resumed(&self) -> Option<Resumed> {
        Some(Resumed::NeedsKeyFrame)
    }

    fn repeat(&self, scenario: impl Fn()) {
        (0..repetitions()).for_each(|_| scenario());
    }
}

test_support::decoder_scenarios!([ignore = "needs vivid: run scripts/test"] Vicodec(Rig::new(WEBCAM)));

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
    // In either case, the pixels show that the result of `resume` is correct.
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
        &["not a codec"],
    );
    fails(
        Decoder::start(&rig.encoder(), FourCc::FWHT, &[], 1),
        ErrorKind::Unsupported,
        &["not a decoder"],
    );
    fails(
        Decoder::find(FourCc::RV40),
        ErrorKind::NotFound,
        &["RV40", "the supported formats are", "FWHT"],
    );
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
