//! Sets three-plane YUV 4:4:4 on a capture device and shows what the driver granted.

mod common;

use common::Result;
use std::process::ExitCode;
use v4l2_mplane::{Component, Direction, Format, FormatRequest, FourCc, Size};

const USAGE: &str = "usage: negotiate_yuv444m [DEVICE] [WIDTHxHEIGHT] [YUV444M | YVU444M]";

fn main() -> ExitCode {
    common::report(run())
}

fn parse_size(text: &str) -> Option<Size> {
    let (width, height) = text.split_once(['x', 'X'])?;
    Some(Size::new(width.parse().ok()?, height.parse().ok()?))
}

fn run() -> Result<()> {
    let mut path = None;
    let mut size = Size::new(1000, 700);
    let mut fourcc = FourCc::YUV444M;
    for argument in std::env::args().skip(1) {
        match (parse_size(&argument), argument.parse::<FourCc>()) {
            _ if argument == "-h" || argument == "--help" => {
                println!("{USAGE}");
                return Ok(());
            }
            _ if argument.contains('/') => path = Some(argument),
            (Some(given), _) => size = given,
            (_, Ok(given @ (FourCc::YUV444M | FourCc::YVU444M))) => fourcc = given,
            _ => {
                return Err(format!(
                    "{argument:?} is not a path, a size, YUV444M or YVU444M\n{USAGE}"
                )
                .into())
            }
        }
    }

    let device = common::camera(path, &[fourcc])?;
    let request = FormatRequest::new(fourcc, size.width, size.height);
    println!("Asked for {fourcc} at {size}");
    // Trying first leaves alone a device that would substitute another pixel format.
    if let Ok(offered) = device.try_format(Direction::Capture, &request) {
        check(fourcc, &offered)?;
    }
    let format = device.set_format(Direction::Capture, &request)?;
    check(fourcc, &format)?;
    println!("\nGranted:\n{format}\n\nAdjustments:");
    let adjustments = request.adjustments(&format);
    if adjustments.is_empty() {
        println!("none");
    }
    for change in adjustments {
        println!("{change}");
    }

    println!("\nPlanes:");
    let layout = format.layout()?;
    for component in [Component::Y, Component::Cb, Component::Cr] {
        let plane = layout.plane(component).ok_or("a component is missing")?;
        println!(
            "{:2} in memory plane {}: {} rows of {} bytes, stride {}",
            format!("{component:?}"),
            plane.memory_plane(),
            plane.rows(),
            plane.bytes_per_row(),
            plane.stride(),
        );
    }
    Ok(())
}

fn check(asked: FourCc, reply: &Format) -> Result<()> {
    if reply.fourcc() != asked {
        return Err(
            format!("the device cannot capture {asked}; it offers {}", reply.fourcc()).into()
        );
    }
    Ok(())
}
