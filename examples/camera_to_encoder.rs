//! Encodes a camera's frames without copying them. Usage: `camera_to_encoder [CAMERA] [ENCODER]`

mod common;

use common::Result;
use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::{
    CaptureStream, Direction, DmaBufOutputStream, ErrorKind, FourCc, Frame, Preferences,
};

const TIMEOUT: Duration = Duration::from_secs(10);

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> Result<()> {
    let fourccs = [FourCc::NV12, FourCc::NV12M, FourCc::YUV420, FourCc::YUV420M];
    let camera = common::camera(std::env::args().nth(1), &fourccs)?;
    let encoder = common::open_or_find(std::env::args().nth(2), "is an encoder", |device| {
        !common::coded_formats(device, Direction::Capture).is_empty()
    })?;
    let wanted = Preferences::new(fourccs).or_any_linear().size(640, 360);
    let (shared, _) = camera.negotiate_with(&encoder, &wanted)?;
    println!("Sharing {} {}", shared.format().fourcc(), shared.format().size());

    let frames = CaptureStream::start(&camera, 6)?;
    let mut input = DmaBufOutputStream::start(&encoder, 6)?;
    let packets = CaptureStream::start(&encoder, 6)?;
    for _ in 0..10 {
        // Leave the camera buffers to capture into. Dropping a frame gives it back.
        if input.queued() >= 3 || input.is_full() {
            drop(input.reclaim(TIMEOUT)?);
        }
        input.queue(frames.dequeue(TIMEOUT)?)?;
        while let Some(packet) = packets.try_dequeue()? {
            show(&packet);
        }
    }

    encoder.drain()?;
    loop {
        match packets.dequeue(TIMEOUT) {
            Ok(packet) => show(&packet),
            Err(error) if error.kind() == ErrorKind::EndOfStream => return Ok(()),
            Err(error) => return Err(error.into()),
        }
    }
}

fn show(packet: &Frame) {
    let bytes = packet.payload(0).map_or(0, <[u8]>::len);
    println!(
        "{} packet of {bytes} bytes, captured at {:?}",
        packet.format().fourcc(),
        packet.timestamp()
    );
}
