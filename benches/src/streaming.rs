//! The frame rate, compared with `v4l2-ctl`'s. Both come from the driver's timestamps.

use std::process::Command;
use std::time::Duration;
use v4l2_mplane::{CaptureStream, Device, Direction, FourCc, Preferences};

const FRAMES: usize = 200;

fn rate(timestamps: &[f64]) -> f64 {
    assert_eq!(timestamps.len(), FRAMES);
    (FRAMES - 1) as f64 / (timestamps[FRAMES - 1] - timestamps[0])
}

fn ours(device: &Device) -> f64 {
    let stream = CaptureStream::start(device, 4).unwrap();
    let next = |_| stream.dequeue(Duration::from_secs(10)).unwrap().timestamp().as_secs_f64();
    rate(&(0..FRAMES).map(next).collect::<Vec<f64>>())
}

fn theirs(path: &str) -> f64 {
    let output = Command::new("v4l2-ctl")
        .args(["-d", path, "--verbose", "--stream-mmap=4", &format!("--stream-count={FRAMES}")])
        .output()
        .unwrap();
    let log = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let timestamp = |line: &str| line.split_once(" ts: ")?.1.split(' ').next()?.parse().ok();
    rate(&log.lines().filter_map(timestamp).collect::<Vec<f64>>())
}

pub fn compare(path: &str, device: &Device) {
    for (width, height, fps) in [(640, 360, 120), (1280, 720, 60)] {
        let wanted =
            Preferences::new([FourCc::YUV444M]).exact_size(width, height).min_frame_rate(fps);
        device.negotiate(Direction::Capture, &wanted).unwrap();
        let mut ratios = [(); 3].map(|()| ours(device) / theirs(path));
        ratios.sort_by(f64::total_cmp);
        println!(
            "streaming {width}x{height} at {fps} fps: {:.3} times the frame rate of v4l2-ctl",
            ratios[1]
        );
    }
}
