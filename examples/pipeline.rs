//! Sets up a media pipeline from its sensor to a video node, prints it, and captures a frame.
//! Usage: `pipeline [DEVICE] [SIZE] [FORMAT]`
#![forbid(unsafe_code)]

mod common;

use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::{CapabilityFlags, CaptureStream, FourCc, Pipeline, Preferences};

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> common::Result<()> {
    let argument = |index| std::env::args().nth(index);
    let device = common::open_or_find(argument(1), "is part of a media pipeline", |device| {
        device.capabilities().flags().contains(CapabilityFlags::IO_MC)
    })?;
    let size = argument(2).as_deref().unwrap_or("1280x720").parse()?;
    let wanted = match argument(3) {
        Some(name) => Preferences::new([FourCc::from_name(&name)?]).or_twins(),
        None => Preferences::new([FourCc::NV12, FourCc::RGB24]).or_twins().or_any_linear(),
    };

    let pipeline = Pipeline::of(&device)?;
    println!("{}\n", pipeline.negotiate(&wanted.with_size(size))?);
    println!("{}\n", pipeline.graph()?);

    let frame = CaptureStream::start(&device, 4)?.dequeue(Duration::from_secs(10))?;
    println!("Captured {} {}", frame.format().fourcc(), frame.image()?.size());
    Ok(())
}
