//! Plays a moving bar to a v4l2loopback device, which other programs then open as a webcam.
//! Usage: `virtual_webcam [DEVICE] [FRAMES]`
#![forbid(unsafe_code)]

mod common;

use common::Result;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use v4l2_mplane::{Direction, FourCc, OutputStream, Preferences};

const RATE: u32 = 30;

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> Result<()> {
    let device = common::open_or_find(std::env::args().nth(1), "is a v4l2loopback", |device| {
        device.capabilities().driver() == "v4l2 loopback"
    })?;
    let frames = std::env::args().nth(2).map_or(Ok(3 * RATE), |text| text.parse())?;
    device.negotiate(
        Direction::Output,
        &Preferences::new([FourCc::YUYV]).size(640, 360).frame_rate(RATE),
    )?;
    let (stream, start) = (OutputStream::start(&device, 2)?, Instant::now());
    for number in 0..frames {
        let mut frame = stream.acquire(Duration::from_secs(2))?;
        for mut plane in frame.image_mut()?.planes_mut() {
            for (x, pixel) in plane.rows_mut().flat_map(|row| (0..).zip(row.chunks_exact_mut(2))) {
                pixel.copy_from_slice(&[if x / 40 == number % 16 { 235 } else { 16 }, 128]);
            }
        }
        // The driver takes each frame at once, so the writer sets the pace.
        std::thread::sleep(
            (Duration::from_secs(1) * number / RATE).saturating_sub(start.elapsed()),
        );
        frame.queue()?;
    }
    println!("Played {frames} frames");
    Ok(())
}
