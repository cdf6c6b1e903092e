//! Captures under tokio, without blocking a thread. Usage: `capture_tokio [CAMERA]`
#![forbid(unsafe_code)]

mod common;

use common::Result;
use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::Preferences;

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    common::report(run().await)
}

async fn run() -> Result<()> {
    let mut camera = common::any_camera(std::env::args().nth(1), &Preferences::any())?;
    for _ in 0..10 {
        let frame =
            tokio::time::timeout(Duration::from_secs(5), camera.next_frame_async()).await??;
        println!("frame {} at {:?}", frame.sequence(), frame.timestamp());
    }
    Ok(())
}
