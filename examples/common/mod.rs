//! What the examples share: finding a device, and reporting an error readably.
#![allow(dead_code)] // No example uses all of it.

use std::process::ExitCode;
use v4l2_mplane::{Device, Direction, FormatDescriptionFlags, FourCc};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Prints an error as a sentence, where returning it from `main` would print its `Debug` form.
pub fn report(result: Result<()>) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Opens `path`, or else the first camera that lists one of the pixel formats, or else any camera.
pub fn camera(path: Option<String>, fourccs: &[FourCc]) -> Result<Device> {
    let lists = |device: &Device, suits: &dyn Fn(FourCc) -> bool| {
        let listed = device.formats(Direction::Capture).unwrap_or_default();
        !device.capabilities().is_memory_to_memory()
            && listed.iter().any(|entry| suits(entry.fourcc()))
    };
    let find = |suits: &dyn Fn(FourCc) -> bool| {
        open_or_find(path.clone(), "is a camera", |device| lists(device, suits))
    };
    find(&|fourcc| fourccs.contains(&fourcc)).or_else(|_| find(&|_| true))
}

/// What a codec takes or gives. A stateless decoder's formats have names of their own.
pub fn coded_formats(device: &Device, direction: Direction) -> Vec<FourCc> {
    let mut listed = device.formats(direction).unwrap_or_default();
    listed.retain(|entry| entry.flags().contains(FormatDescriptionFlags::COMPRESSED));
    let is_codec = device.capabilities().is_memory_to_memory();
    listed.iter().filter(|_| is_codec).map(|entry| entry.fourcc()).collect()
}

/// Opens the device with that path, id or name, or else the first node that suits.
pub fn open_or_find(
    path: Option<String>,
    purpose: &str,
    suits: impl Fn(&Device) -> bool,
) -> Result<Device> {
    if let Some(path) = path {
        return Ok(Device::find(path)?);
    }
    for node in Device::list()? {
        match Device::open(node.path()) {
            Ok(device) if suits(&device) => {
                println!("Using {} ({})", node.path().display(), device.capabilities().card());
                return Ok(device);
            }
            Ok(_) => {}
            Err(error) => eprintln!("skipped: {error}"),
        }
    }
    Err(format!("no device {purpose}; scripts/run supplies virtual ones").into())
}
