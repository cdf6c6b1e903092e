//! The `Encoder` on vicodec, checked by decoding its packets.

use crate::vicodec::video::{fine_encoder, is_key_frame, repetitions, Vicodec};
use test_support::fails;
use test_support::rig::*;
use test_support::scenarios::encoding::{Abilities, Bitrate, Coded, Subject};
use test_support::scenarios::pictures::Picture;
use v4l2_mplane::*;

impl Subject for Vicodec {
    fn abilities(&self) -> Abilities {
        Abilities {
            coded: FourCc::FWHT,
            bitrate: Bitrate::Absent,
            forces_key_frames: true,
            default_rate: 0,
            imports_dma_bufs: true,
            imports_scattered_memory: true,
            reuses_device: true,
            b_frames: 0,
        }
    }

    fn open(&self) -> Device {
        fine_encoder(&self.0).into()
    }

    /// vicodec does no DMA, so the kind of memory makes no difference.
    fn camera(&self, _: bool) -> Device {
        self.0.camera().into()
    }

    fn verify(&self, packets: &[Packet], pictures: &[&Picture]) -> Vec<Coded> {
        let fourccs = [FourCc::YUV420];
        let decoder = Decoder::start(&self.0.decoder(), FourCc::FWHT, &fourccs, 1).unwrap();
        for (packet, picture) in packets.iter().zip(pictures) {
            assert_eq!(packet.is_key_frame(), is_key_frame(packet.data()));
            decoder.send(packet.data(), packet.timestamp(), PATIENCE).unwrap();
            let decoded = Picture::of(&decoder.receive(PATIENCE).unwrap().unwrap());
            assert_eq!(decoded.size, picture.size);
            // The codec is lossy. The luma of consecutive pictures differs by 3.
            for (found, sent) in decoded.planes().into_iter().zip(picture.planes()) {
                let samples = (0..sent.len()).step_by(101);
                let error: usize =
                    samples.clone().map(|at| found[at].abs_diff(sent[at]) as usize).sum();
                assert!(error < 2 * samples.len(), "{packet:?} is off by {error}");
            }
        }
        vec![Coded::default(); packets.len()]
    }

    fn repeat(&self, scenario: impl Fn()) {
        (0..repetitions()).for_each(|_| scenario());
    }
}

test_support::encoder_scenarios!([ignore = "needs vivid: run scripts/test"] Vicodec(Rig::new(WEBCAM)));

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_decoder_is_refused() {
    let rig = Rig::new(WEBCAM);
    let encoder = Encoder::start(&rig.decoder(), &Preferences::new([FourCc::NV12]));
    fails(encoder, ErrorKind::Unsupported, &["not an encoder"]);
}

#[cfg(feature = "tokio")]
#[tokio::test]
#[ignore = "needs vivid: run scripts/test"]
async fn it_encodes_under_tokio() {
    let vicodec = Vicodec(Rig::new(WEBCAM));
    let wanted = Preferences::new([FourCc::NV12]).size(650, 370);
    let encoder = Encoder::start(&vicodec.open(), &wanted).unwrap();
    let pictures: Vec<_> = (0..7).map(|number| Picture::numbered(number, (650, 370))).collect();
    let mut packets = Vec::new();
    let send = async {
        for picture in &pictures {
            encoder.send_async(&picture.image(), picture.timestamp).await.unwrap();
        }
        encoder.drain().unwrap();
    };
    let receive = async {
        while let Some(packet) = encoder.receive_async().await.unwrap() {
            packets.push(packet);
        }
    };
    tokio::join!(send, receive);
    assert_eq!(vicodec.verify(&packets, &Vec::from_iter(&pictures)).len(), pictures.len());
}
