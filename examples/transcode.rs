//! Decodes a stream and encodes it again, following its resolution changes. The same encoder
//! first produces the input stream. Usage: `transcode [DECODER] [ENCODER]`
#![forbid(unsafe_code)]

mod common;

use common::Result;
use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::{Decoder, Device, Encoder, FourCc, Frame, Packet, Preferences, Size};

const TIMEOUT: Duration = Duration::from_secs(10);

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> Result<()> {
    let (mut original, mut coded) = (Vec::new(), None);
    for size in [Size::new(640, 360), Size::new(800, 450)] {
        let encoder = start(size)?;
        for number in 0..5 {
            let timestamp = Duration::from_millis(40) * (original.len() as u32 + number);
            encoder.draw(timestamp, TIMEOUT, |image| {
                for (mut plane, value) in image.planes_mut().zip([40 * number as u8, 128]) {
                    plane.rows_mut().for_each(|row| row.fill(value));
                }
                Ok(())
            })?;
        }
        coded = encoder.negotiated().coded_format();
        original.extend(finish(encoder)?);
    }

    let coded = coded.ok_or("the encoder has no coded format")?.fourcc();
    let decoder = std::env::args().nth(1).map_or_else(|| Decoder::find(coded), Device::find)?;
    let decoder = Decoder::start(&decoder, coded, &[FourCc::NV12, FourCc::NV12M], 1)?;
    let mut transcoder = Transcoder { running: None };
    for packet in &original {
        let mut result = Ok(());
        decoder.decode(packet.data(), packet.timestamp(), TIMEOUT, |frame| {
            if result.is_ok() {
                result = transcoder.take(frame);
            }
        })?;
        result?;
    }
    decoder.drain()?;
    while let Some(frame) = decoder.receive(TIMEOUT)? {
        transcoder.take(frame)?;
    }
    transcoder.finish()
}

/// Some drivers encode only one stream per open file, so this opens the device each time.
fn start(size: Size) -> Result<Encoder> {
    let device = common::encoder(std::env::args().nth(2))?;
    Ok(Encoder::start(&device, &Preferences::new([FourCc::NV12]).or_twins().with_size(size))?)
}

fn finish(encoder: Encoder) -> Result<Vec<Packet>> {
    encoder.drain()?;
    let packets = std::iter::from_fn(|| encoder.receive(TIMEOUT).transpose());
    Ok(packets.collect::<v4l2_mplane::Result<_>>()?)
}

/// Starts a new encoder at each resolution change, because an encoder's size is fixed.
struct Transcoder {
    running: Option<(Size, Encoder)>,
}

impl Transcoder {
    fn take(&mut self, frame: Frame) -> Result<()> {
        let size = frame.visible_rect().size();
        if self.running.as_ref().is_some_and(|(old, _)| *old != size) {
            self.finish()?;
        }
        let (_, encoder) = match &mut self.running {
            Some(running) => running,
            None => self.running.insert((size, start(size)?)),
        };
        Ok(encoder.send_frame(frame, TIMEOUT)?)
    }

    fn finish(&mut self) -> Result<()> {
        if let Some((size, encoder)) = self.running.take() {
            println!("Transcoded {} frames of {size}", finish(encoder)?.len());
        }
        Ok(())
    }
}
