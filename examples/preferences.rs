//! Negotiates the best of several formats in one call. Usage: `preferences [DEVICE]`

mod common;

use std::process::ExitCode;
use v4l2_mplane::{Direction, FourCc, Preferences};

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> common::Result<()> {
    let fourccs = [FourCc::YUV444M, FourCc::NV12M, FourCc::NV12, FourCc::YUYV, FourCc::MJPEG];
    let device = common::camera(std::env::args().nth(1), &fourccs)?;
    let wanted = Preferences::new(fourccs)
        .size(1920, 1080)
        .frame_rate(30)
        .picture_first()
        .stride_alignment(256);
    println!("{}", device.negotiate(Direction::Capture, &wanted)?);
    Ok(())
}
