//! Decodes FWHT, with inter frames, on a stateless decoder, and compares each picture with the
//! stateful decoder's. vicodec has all three nodes. Usage: `stateless_decode`
#![forbid(unsafe_code)]

mod common;

use common::Result;
use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::stateless::{v4l2_ctrl_fwht_params, StatelessControl};
use v4l2_mplane::{
    CaptureStream, Decoder, Encoder, FourCc, Frame, OutputStream, Packet, Preferences, Request,
    Size,
};

const TIMEOUT: Duration = Duration::from_secs(10);
const SIZE: Size = Size::new(640, 368);
/// The size of a packet's header, which has two magic numbers, eight fields and the length.
const HEADER: usize = 44;

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> Result<()> {
    let stateful = Decoder::start(&Decoder::find(FourCc::FWHT)?, FourCc::FWHT, &[FourCc::NV12], 1)?;

    let device = Decoder::find(FourCc::FWHT_STATELESS)?;
    device.negotiate_stateless(FourCc::FWHT_STATELESS, SIZE, &[], &[FourCc::NV12])?;
    let (input, frames) =
        (OutputStream::start_for_requests(&device, 2)?, CaptureStream::start(&device, 3)?);
    let mut request = Request::new(&device)?;
    // Holding a frame prevents the decoder from overwriting it.
    let mut reference: Option<Frame> = None;
    for packet in encode()? {
        let (header, bitstream) = packet.data().split_at(HEADER);
        let mut buffer = input.acquire(TIMEOUT)?;
        buffer.write_payload(0, bitstream)?;
        buffer.set_timestamp(packet.timestamp());
        request.set_buffer(buffer)?;
        request.set_controls(&[parse(header, reference.as_ref()).to_control()])?;
        request.queue()?;
        request.wait(TIMEOUT)?;
        request.clear()?;
        let frame = reference.insert(frames.dequeue(TIMEOUT)?);

        stateful.send(packet.data(), packet.timestamp(), TIMEOUT)?;
        let other = stateful.receive(TIMEOUT)?.ok_or("the stateful decoder has ended")?;
        if frame.is_corrupt() || frame.payload(0) != other.payload(0) {
            return Err(format!("the decoders differ on {packet:?}").into());
        }
        println!("{} frame: the same bytes", if packet.is_key_frame() { "key" } else { "inter" });
    }
    Ok(())
}

/// Parses an FWHT header into the control's structure. For a real codec, use a parser crate.
fn parse(header: &[u8], reference: Option<&Frame>) -> v4l2_ctrl_fwht_params {
    let field =
        |index: usize| u32::from_be_bytes(std::array::from_fn(|at| header[8 + 4 * index + at]));
    v4l2_ctrl_fwht_params {
        backward_ref_ts: reference.map_or(0, Frame::reference),
        version: field(0),
        width: field(1),
        height: field(2),
        flags: field(3),
        colorspace: field(4),
        xfer_func: field(5),
        ycbcr_enc: field(6),
        quantization: field(7),
    }
}

/// Encodes six pictures of stripes that grow brighter.
fn encode() -> Result<Vec<Packet>> {
    let encoder = Encoder::start(
        &Encoder::find(FourCc::FWHT)?,
        &Preferences::new([FourCc::NV12]).with_size(SIZE),
    )?;
    for number in 1..=6 {
        encoder.draw(Duration::from_millis(40) * number.into(), TIMEOUT, |image| {
            for mut plane in image.planes_mut() {
                plane
                    .rows_mut()
                    .flat_map(|row| row.iter_mut().enumerate())
                    .for_each(|(x, sample)| *sample = (x / 4 % 2 * 60) as u8 + 60 + 6 * number);
            }
            Ok(())
        })?;
    }
    encoder.drain()?;
    Ok(std::iter::from_fn(|| encoder.receive(TIMEOUT).transpose())
        .collect::<v4l2_mplane::Result<_>>()?)
}
