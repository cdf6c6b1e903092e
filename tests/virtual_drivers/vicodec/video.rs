//! Pictures that identify their frame, and helpers that pass them through vicodec.

use std::time::Duration;
use test_support::rig::*;
use test_support::scenarios::decoding::Packet;
use test_support::scenarios::pictures::luma;
use v4l2_mplane::*;

/// How often a scenario that depends on timing runs. scripts/test-codecs raises it.
pub fn repetitions() -> u32 {
    std::env::var("GUEST_REPETITIONS").map_or(1, |count| count.parse().unwrap())
}

/// Encodes the numbered frames as NV12, with a key frame every `gop`. A frame's number is its
/// timestamp in seconds.
pub fn encode(rig: &Rig, size: (u32, u32), numbers: std::ops::Range<u64>, gop: u32) -> Vec<Packet> {
    let encoder = fine_encoder(rig);
    let wanted = Preferences::new([FourCc::NV12]).size(size.0, size.1);
    encoder.negotiate(Direction::Output, &wanted).unwrap();
    encoder.set_control(ControlId::GOP_SIZE, gop).unwrap();
    let (input, output) =
        (OutputStream::start(&encoder, 2).unwrap(), CaptureStream::start(&encoder, 2).unwrap());
    let one = |number| {
        let mut frame = input.acquire(PATIENCE).unwrap();
        let mut image = frame.image_mut().unwrap();
        image.plane_mut(Component::Cb).unwrap().data_mut().fill(128);
        let mut line = Vec::new();
        for (y, row) in (0..).zip(image.plane_mut(Component::Y).unwrap().rows_mut()) {
            if y % 64 == 0 {
                line = (0..row.len() as u32).map(|x| luma(number, x, y)).collect();
            }
            row.copy_from_slice(&line);
        }
        frame.set_timestamp(Duration::from_secs(number));
        frame.queue().unwrap();
        let packet = output.dequeue(PATIENCE).unwrap();
        (packet.payload(0).unwrap().to_vec(), packet.timestamp())
    };
    numbers.map(one).collect()
}

/// Compares a decoded frame with the picture that its timestamp names, and returns that number and
/// the visible size.
pub fn identify(frame: impl std::borrow::Borrow<Frame>) -> (u64, (u32, u32)) {
    let frame = frame.borrow();
    let image = frame.image().unwrap().crop(frame.visible_rect()).unwrap();
    let (number, Size { width, height }) = (frame.timestamp().as_secs(), image.size());
    for y in (0..height).rev().step_by(29) {
        for x in (0..width).rev().step_by(31) {
            let found = image.sample(Component::Y, x, y).unwrap();
            assert!(
                found.abs_diff(luma(number, x, y).into()) <= 2,
                "frame {number} has {found} at ({x}, {y})"
            );
        }
    }
    (number, (width, height))
}

/// Whether a packet's header has `V4L2_FWHT_FL_I_FRAME`, in its big-endian flags.
pub fn is_key_frame(packet: &[u8]) -> bool {
    u32::from_be_bytes(packet[20..24].try_into().unwrap()) & 1 << 10 != 0
}

pub fn decoder(rig: &Rig) -> Decoder {
    Decoder::start(&rig.decoder(), FourCc::FWHT, &[FourCc::RGB24, FourCc::NV12], 2).unwrap()
}

/// Feeds packets from this thread, and identifies the frames that come meanwhile.
pub fn feed(decoder: &Decoder, packets: &[Packet]) -> Vec<(u64, (u32, u32))> {
    let mut seen = Vec::new();
    for (packet, timestamp) in packets {
        while let Some(frame) = decoder.feed(packet, *timestamp, PATIENCE).unwrap() {
            seen.push(identify(frame));
        }
    }
    seen
}

pub fn receive_all(decoder: &Decoder) -> Vec<(u64, (u32, u32))> {
    std::iter::from_fn(|| decoder.receive(PATIENCE).unwrap()).map(identify).collect()
}

pub fn decode(decoder: &Decoder, packets: &[Packet]) -> Vec<(u64, (u32, u32))> {
    let fed = feed(decoder, packets);
    decoder.drain().unwrap();
    [fed, receive_all(decoder)].concat()
}

/// vicodec, as the subject of the scenarios that every codec must pass.
pub struct Vicodec(pub Rig);

/// Opens the encoder at its best quality.
pub fn fine_encoder(rig: &Rig) -> Virtual {
    let encoder = rig.encoder();
    encoder.play("fwht_i_frame_qp_value", 1);
    encoder.play("fwht_p_frame_qp_value", 1);
    encoder
}
