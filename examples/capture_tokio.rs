//! Captures under tokio, without blocking a thread. Usage: `capture_tokio [DEVICE]`
#![forbid(unsafe_code)]

mod common;

use common::Result;
use futures_util::StreamExt;
use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::{CaptureStream, FourCc};

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    common::report(run().await)
}

async fn run() -> Result<()> {
    let device =
        common::camera(std::env::args().nth(1), &[FourCc::YUV444M, FourCc::NV12, FourCc::YUYV])?;
    let stream = CaptureStream::start(&device, 4)?;
    let mut frames = stream.frames().take(10);
    while let Some(frame) = tokio::time::timeout(Duration::from_secs(5), frames.next()).await? {
        let frame = frame?;
        println!(
            "frame {} at {:?}, {} dropped before it",
            frame.sequence(),
            frame.timestamp(),
            frame.dropped_before()
        );
    }
    Ok(())
}
