//! Captures one frame from any camera and saves it as a PNG.
//! Usage: `capture_png [FILE] [CAMERA] [FORMAT]`

mod common;

use common::Result;
use std::fs::File;
use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::{FourCc, Preferences, Size};

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> Result<()> {
    let file = std::env::args().nth(1).unwrap_or("frame.png".into());
    let wanted = match std::env::args().nth(3) {
        Some(name) => Preferences::new([FourCc::from_name(&name)?]),
        None => Preferences::any(),
    };
    let mut camera = common::any_camera(std::env::args().nth(2), &wanted.size(640, 360))?;
    println!("{}\n", camera.negotiated());
    let frame = camera.next_frame(Duration::from_secs(5))?;
    let (rgb, Size { width, height }) = (frame.to_rgb()?, frame.visible_rect().size());

    let output = File::create(&file).map_err(|error| format!("cannot create {file}: {error}"))?;
    let mut encoder = png::Encoder::new(output, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&rgb)?;
    writer.finish()?;
    println!("Saved {} {width}x{height} as {file}", frame.format().fourcc());
    Ok(())
}
