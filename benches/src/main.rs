//! The measurements behind docs/performance.md. `scripts/bench` runs them all.

mod calls;
mod pixels;
mod repacking;
mod samples;
mod streaming;
mod timing;

use v4l2_mplane::{Device, Direction, FourCc, Preferences};

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<&str>>()[..] {
        ["stubbed", route, call, count] => {
            calls::repeat(&stubbed(), route, call, count.parse().unwrap())
        }
        ["negotiate", height] => {
            let wanted = Preferences::new([FourCc::YUV444M]).size(1280, height.parse().unwrap());
            stubbed().negotiate(Direction::Capture, &wanted).unwrap();
        }
        ["vivid"] => {
            let (path, device) = vivid();
            calls::compare(&device);
            streaming::compare(&path, &device);
        }
        ["pixels"] => pixels::compare(),
        ["samples"] => samples::compare(),
        ["repacking"] => repacking::compare(),
        _ => panic!("run scripts/bench"),
    }
}

/// With c/stub.c preloaded, any file is a camera.
fn stubbed() -> Device {
    Device::open("/dev/null").unwrap()
}

fn vivid() -> (String, Device) {
    let nodes = Device::list().unwrap();
    let node = nodes.iter().find(|node| node.name() == Some("vivid-000-vid-cap")).unwrap();
    (node.path().display().to_string(), Device::open(node.path()).unwrap())
}
