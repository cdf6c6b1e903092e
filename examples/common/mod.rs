//! Code that the examples share, for finding a device and reporting an error.
#![allow(dead_code)] // No example uses all of it.

use std::process::ExitCode;
use v4l2_mplane::{Camera, Device, Direction, Encoder, FourCc, Preferences};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Prints an error as a sentence. Returning it from `main` would print its `Debug` form.
pub fn report(result: Result<()>) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Opens `path`. Without a path, opens the first camera that lists one of the pixel formats, or any
/// camera if none does.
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

/// Starts the named camera, or the first camera if there is no name.
pub fn any_camera(name: Option<String>, wanted: &Preferences) -> Result<Camera> {
    Ok(name.map_or_else(|| Camera::open_first(wanted), |name| Camera::open(name, wanted))?)
}

/// Opens the named encoder, or the first H.264 or FWHT encoder if there is no name.
pub fn encoder(name: Option<String>) -> Result<Device> {
    let any =
        || Encoder::find(FourCc::H264).or_else(|error| Encoder::find(FourCc::FWHT).or(Err(error)));
    Ok(name.map_or_else(any, Device::find)?)
}

/// Opens the device with that path, id or name. Without one, opens the first device for which
/// `suits` returns true.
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
