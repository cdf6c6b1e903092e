//! The `Encoder` on vicodec, checked by decoding its packets.

use crate::common::fails;
use crate::rig::*;
use crate::scenarios::encoding::{Abilities, Bitrate, Coded, Subject};
use crate::scenarios::pictures::Picture;
use crate::video::{is_key_frame, repetitions};
use v4l2_mplane::*;

impl Subject for Rig {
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
        let device = self.encoder();
        device.play("fwht_i_frame_qp_value", 1);
        device.play("fwht_p_frame_qp_value", 1);
        device.into()
    }

    /// vicodec does no DMA, so the kind of memory makes no difference.
    fn camera(&self, _: bool) -> Device {
        self.camera().into()
    }

    fn verify(&self, packets: &[Packet], pictures: &[&Picture]) -> Vec<Coded> {
        let fourccs = [FourCc::YUV420];
        let decoder = Decoder::start(&self.decoder(), FourCc::FWHT, &fourccs, 1).unwrap();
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

crate::encoder_scenarios!([ignore = "needs vivid: run scripts/test"] Rig::new(WEBCAM));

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
    let rig = Rig::new(WEBCAM);
    let wanted = Preferences::new([FourCc::NV12]).size(650, 370);
    let encoder = Encoder::start(&rig.open(), &wanted).unwrap();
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
    assert_eq!(rig.verify(&packets, &Vec::from_iter(&pictures)).len(), pictures.len());
}
