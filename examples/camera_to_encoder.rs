//! Encodes a camera's frames without copying them. Usage: `camera_to_encoder [CAMERA] [ENCODER]`

mod common;

use common::Result;
use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::{Direction, FourCc, Preferences};

const TIMEOUT: Duration = Duration::from_secs(10);

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> Result<()> {
    let fourccs = [FourCc::NV12, FourCc::NV12M, FourCc::YUV420, FourCc::YUV420M];
    let wanted = Preferences::new(fourccs).or_any_linear().size(640, 360);
    let mut camera = common::any_camera(std::env::args().nth(1), &wanted)?;
    let device = common::encoder(std::env::args().nth(2))?;
    let encoder = camera.start_encoder(&device, &wanted)?;
    let (shared, coded) =
        (encoder.negotiated().format(), device.format(Direction::Capture)?.fourcc());
    println!("Sharing {} {}", shared.fourcc(), shared.size());

    for _ in 0..10 {
        encoder.send_frame(camera.next_frame(TIMEOUT)?, TIMEOUT)?;
        while let Some(packet) = encoder.try_receive()? {
            println!("{coded} packet: {packet:?}");
        }
    }
    encoder.drain()?;
    while let Some(packet) = encoder.receive(TIMEOUT)? {
        println!("{coded} packet: {packet:?}");
    }
    Ok(())
}
