//! Negotiates 1080p on each queue of each node, and prints the format that each driver chooses.
//! This changes the devices' formats. Usage: `negotiate_all [DEVICE]...`

mod common;

use std::path::PathBuf;
use std::process::ExitCode;
use v4l2_mplane::{Device, Direction, FourCc, Negotiated, Preferences};

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> common::Result<()> {
    let mut paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() {
        paths = Device::list()?.iter().map(|node| node.path().into()).collect();
    }
    for path in paths {
        let device = Device::open(&path)?;
        let about = device.capabilities();
        println!("{} {} ({})", path.display(), about.driver(), about.card());
        for direction in [Direction::Output, Direction::Capture] {
            if !about.supports(direction) {
                continue;
            }
            // Prefer NV12, and fall back to the first format that the driver lists.
            let listed = device.formats(direction).unwrap_or_default();
            let fourccs = [FourCc::NV12, FourCc::NV12M]
                .into_iter()
                .chain(listed.first().map(|entry| entry.fourcc()));
            match device.negotiate(direction, &Preferences::new(fourccs).size(1920, 1080)) {
                Ok(outcome) => {
                    println!("  {direction:7} {}", summary(&outcome));
                    // On an encoder, this has configured the capture queue too.
                    if outcome.coded_format().is_some() {
                        break;
                    }
                }
                Err(error) => println!("  {error}"),
            }
        }
    }
    Ok(())
}

fn summary(outcome: &Negotiated) -> String {
    let format = outcome.format();
    let mut text = format!("{} {}", format.fourcc(), format.size());
    if outcome.visible_rect() != format.size().into() {
        text += &format!(", visible {}", outcome.visible_rect().size());
    }
    if let Some(coded) = outcome.coded_format() {
        text += &format!(
            ", to {} in buffers of {} bytes",
            coded.fourcc(),
            coded.planes()[0].size_image()
        );
    }
    text
}
