//! Decodes a stream and encodes it again, following its changes of size. The stream is made first,
//! by the same encoder. Usage: `transcode [DECODER] [ENCODER]`
#![forbid(unsafe_code)]

mod common;

use common::Result;
use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::{
    CaptureStream, Component, Decoder, Device, Direction, ErrorKind, FourCc, Frame, ImageMut,
    OutputStream, Preferences, Size,
};

const TIMEOUT: Duration = Duration::from_secs(10);

type Packet = (Vec<u8>, Duration);

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> Result<()> {
    let encoder = common::open_or_find(std::env::args().nth(2), "is an encoder", |device| {
        !common::coded_formats(device, Direction::Capture).is_empty()
    })?;
    let mut original = Vec::new();
    for size in [Size::new(640, 360), Size::new(800, 450)] {
        let mut encoding = Encoding::start(&encoder, size)?;
        for number in 0..5 {
            let timestamp = Duration::from_millis(40) * (original.len() as u32 + number);
            encoding.encode(timestamp, |image| {
                for (component, value) in [(Component::Y, 40 * number as u8), (Component::Cb, 128)]
                {
                    image
                        .plane_mut(component)
                        .ok_or("no such plane")?
                        .rows_mut()
                        .for_each(|row| row.fill(value));
                }
                Ok(())
            })?;
        }
        original.extend(encoding.finish()?);
    }

    let coded = encoder.format(Direction::Capture)?.fourcc();
    let device =
        common::open_or_find(std::env::args().nth(1), &format!("decodes {coded}"), |device| {
            common::coded_formats(device, Direction::Output).contains(&coded)
        })?;
    let decoder = Decoder::start(&device, coded, &[FourCc::NV12, FourCc::NV12M], 1)?;
    let mut transcoder = Transcoder { encoder: &encoder, encoding: None };
    for (packet, timestamp) in &original {
        while let Some(frame) = decoder.feed(packet, *timestamp, TIMEOUT)? {
            transcoder.take(&frame)?;
        }
    }
    decoder.drain()?;
    while let Some(frame) = decoder.receive(TIMEOUT)? {
        transcoder.take(&frame)?;
    }
    transcoder.finish()
}

struct Transcoder<'a> {
    encoder: &'a Device,
    encoding: Option<Encoding<'a>>,
}

impl Transcoder<'_> {
    fn take(&mut self, frame: &Frame) -> Result<()> {
        let picture = frame.image()?.crop(frame.visible_rect())?;
        if self.encoding.as_ref().is_some_and(|encoding| encoding.size != picture.size()) {
            self.finish()?;
        }
        let encoding = match &mut self.encoding {
            Some(encoding) => encoding,
            None => self.encoding.insert(Encoding::start(self.encoder, picture.size())?),
        };
        encoding.encode(frame.timestamp(), |image| Ok(image.repack_from(&picture)?))
    }

    fn finish(&mut self) -> Result<()> {
        if let Some(encoding) = self.encoding.take() {
            let size = encoding.size;
            println!("Transcoded {} frames of {size}", encoding.finish()?.len());
        }
        Ok(())
    }
}

/// An encoder that runs at one size.
struct Encoding<'a> {
    device: &'a Device,
    size: Size,
    input: OutputStream,
    output: CaptureStream,
    packets: Vec<Packet>,
}

impl<'a> Encoding<'a> {
    fn start(device: &'a Device, size: Size) -> Result<Self> {
        device.negotiate(
            Direction::Output,
            &Preferences::new([FourCc::NV12]).or_twins().with_size(size),
        )?;
        let (input, output) = (OutputStream::start(device, 4)?, CaptureStream::start(device, 8)?);
        Ok(Self { device, size, input, output, packets: Vec::new() })
    }

    fn encode(
        &mut self,
        timestamp: Duration,
        draw: impl FnOnce(&mut ImageMut<'_>) -> Result<()>,
    ) -> Result<()> {
        while let Some(packet) = self.output.try_dequeue()? {
            self.keep(&packet);
        }
        let mut frame = self.input.acquire(TIMEOUT)?;
        // The encoder may have padded the size.
        draw(&mut frame.image_mut()?.crop(self.size.into())?)?;
        frame.set_timestamp(timestamp);
        Ok(frame.queue()?)
    }

    fn keep(&mut self, packet: &Frame) {
        self.packets.push((packet.payload(0).unwrap_or_default().to_vec(), packet.timestamp()));
    }

    fn finish(mut self) -> Result<Vec<Packet>> {
        self.device.drain()?;
        loop {
            match self.output.dequeue(TIMEOUT) {
                Ok(packet) => self.keep(&packet),
                Err(error) if error.kind() == ErrorKind::EndOfStream => return Ok(self.packets),
                Err(error) => return Err(error.into()),
            }
        }
    }
}
