//! Scales a camera's frames to 320x180 YUYV with a memory-to-memory converter.
//! Usage: `scale [CONVERTER] [CAMERA]`
//!
//! `scripts/vivid --codecs` has a virtual converter.
#![forbid(unsafe_code)]

mod common;

use common::Result;
use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::{CaptureStream, Device, Direction, FourCc, OutputStream, Preferences};

const TIMEOUT: Duration = Duration::from_secs(5);

fn main() -> ExitCode {
    common::report(run())
}

/// A converter is a memory-to-memory device that has raw formats on both queues, unlike a codec.
fn is_converter(device: &Device) -> bool {
    let has_raw_formats = |direction| {
        let formats = device.formats(direction).unwrap_or_default();
        formats
            .iter()
            .any(|entry| entry.fourcc().info().is_some_and(|info| info.color_planes() != 0))
    };
    device.capabilities().is_memory_to_memory()
        && has_raw_formats(Direction::Output)
        && has_raw_formats(Direction::Capture)
}

fn run() -> Result<()> {
    let converter = common::open_or_find(std::env::args().nth(1), "is a converter", is_converter)?;
    let mut camera =
        common::any_camera(std::env::args().nth(2), &Preferences::any().size(640, 360))?;
    let size = camera.next_frame(TIMEOUT)?.visible_rect().size();

    // The output queue receives the source pictures, and its format must be set first.
    let source = Preferences::new([FourCc::NV12, FourCc::YUYV, FourCc::RGB24]).or_twins();
    let source =
        converter.negotiate(Direction::Output, &source.exact_size(size.width, size.height))?;
    converter
        .negotiate(Direction::Capture, &Preferences::new([FourCc::YUYV]).exact_size(320, 180))?;
    let (pictures, results) =
        (OutputStream::start(&converter, 2)?, CaptureStream::start(&converter, 2)?);

    for _ in 0..5 {
        let frame = camera.next_frame(TIMEOUT)?;
        let mut picture = pictures.acquire(TIMEOUT)?;
        let mut image = picture.image_mut()?;
        frame
            .convert_into(&mut image.crop(source.visible_rect())?, source.format().colorimetry())?;
        picture.set_timestamp(frame.timestamp());
        picture.queue()?;

        let scaled = results.dequeue(TIMEOUT)?;
        println!(
            "{} {} at {:?}",
            scaled.format().fourcc(),
            scaled.format().size(),
            scaled.timestamp()
        );
    }
    Ok(())
}
