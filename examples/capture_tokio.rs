//! Captures under tokio, without blocking a thread. Usage: `capture_tokio [DEVICE]`

mod common;

use common::Result;
use std::process::ExitCode;
use std::time::Duration;
use tokio::io::unix::AsyncFd;
use tokio::io::Interest;
use v4l2_mplane::{CaptureStream, FourCc, Frame};

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    common::report(run().await)
}

async fn run() -> Result<()> {
    let device =
        common::camera(std::env::args().nth(1), &[FourCc::YUV444M, FourCc::NV12, FourCc::YUYV])?;
    let stream = CaptureStream::start(&device, 4)?;
    // SAFETY: a stream owns its descriptor, and keeps the same one open until it is dropped.
    let stream = unsafe { AsyncFd::register_with_interest(stream, EVENTS) }?;
    for _ in 0..10 {
        let frame = tokio::time::timeout(Duration::from_secs(5), next_frame(&stream)).await??;
        println!(
            "frame {} at {:?}, {} dropped before it",
            frame.sequence(),
            frame.timestamp(),
            frame.dropped_before()
        );
    }
    Ok(())
}

/// A failed stream signals an error rather than data, and `try_dequeue` then says which.
const EVENTS: Interest = Interest::READABLE.add(Interest::ERROR);

async fn next_frame(stream: &AsyncFd<CaptureStream>) -> Result<Frame> {
    loop {
        let mut ready = stream.ready(EVENTS).await?;
        match stream.get_ref().try_dequeue()? {
            Some(frame) => return Ok(frame),
            None => ready.clear_ready(),
        }
    }
}
