//! Draws colour bars and a moving stripe in RGB, and plays them to a v4l2loopback device, which
//! other programs then open as a webcam.
//! Usage: `virtual_webcam [DEVICE] [FRAMES] [PIXEL FORMAT]`
#![forbid(unsafe_code)]

mod common;

use common::Result;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use v4l2_mplane::{Colorimetry, Direction, Format, FourCc, Image, OutputStream, Preferences};

const WIDTH: u32 = 640;
const HEIGHT: u32 = 360;
const RATE: u32 = 30;
const BARS: [[u8; 3]; 4] = [[191, 0, 0], [0, 191, 0], [0, 0, 191], [191, 191, 0]];

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> Result<()> {
    let device = common::open_or_find(std::env::args().nth(1), "is a v4l2loopback", |device| {
        device.capabilities().driver() == "v4l2 loopback"
    })?;
    let frames = std::env::args().nth(2).map_or(Ok(3 * RATE), |text| text.parse())?;
    let fourcc = std::env::args().nth(3).map_or(Ok(FourCc::YUYV), |text| text.parse())?;
    let wanted = Preferences::new([fourcc]).exact_size(WIDTH, HEIGHT).frame_rate(RATE);
    let colorimetry = device.negotiate(Direction::Output, &wanted)?.format().colorimetry();
    let rgb = Format::minimal(FourCc::RGB24, WIDTH, HEIGHT, 1)?;
    let (stream, start) = (OutputStream::start(&device, 2)?, Instant::now());
    for number in 0..frames {
        let pixels = draw(number);
        let mut frame = stream.acquire(Duration::from_secs(2))?;
        frame.image_mut()?.convert(
            &Image::new(&rgb, &[&pixels])?,
            Colorimetry::default(),
            colorimetry,
        )?;
        // The driver accepts each frame at once, so the writer sets the pace.
        std::thread::sleep(
            (Duration::from_secs(1) * number / RATE).saturating_sub(start.elapsed()),
        );
        frame.queue()?;
    }
    println!("Played {frames} frames");
    Ok(())
}

/// Returns a picture in RGB24, with the bars above and the stripe below.
fn draw(number: u32) -> Vec<u8> {
    let bars = (0..WIDTH).flat_map(|x| BARS[(4 * x / WIDTH) as usize]);
    let stripe = (0..WIDTH).flat_map(|x| [if x / 40 == number % 16 { 255 } else { 0 }; 3]);
    let rows: [Vec<u8>; 2] = [bars.collect(), stripe.collect()];
    rows.map(|row| row.repeat(HEIGHT as usize / 2)).concat()
}
