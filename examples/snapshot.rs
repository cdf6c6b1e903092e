use std::time::Duration;
use v4l2_mplane::{Camera, Preferences, Result};

fn main() -> Result<()> {
    let mut camera = Camera::open_first(&Preferences::any().size(1280, 720).frame_rate(30))?;
    let mut rgb = Vec::new();
    for _ in 0..30 {
        camera.next_rgb(&mut rgb, Duration::from_secs(9))?;
        println!("{:?}", &rgb[30..33]);
    }
    Ok(())
}
