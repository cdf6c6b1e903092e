//! Frames by `read()` and `write()`.

use crate::common::fails;
use crate::rig::*;
use std::time::Duration;
use v4l2_mplane::*;

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn only_whole_frames_are_read_or_written() {
    let rig = Rig::new(SINGLE);
    let (camera, display) = (rig.camera(), rig.display());
    let (format, mut buffer) = (camera.set(FourCc::YUYV, 320, 180), vec![0; 200_000]);
    fails(
        camera.read_frame(&mut buffer[..115_199], PATIENCE),
        ErrorKind::BufferTooSmall,
        &["115200"],
    );
    for _ in 0..3 {
        assert_eq!(camera.read_frame(&mut buffer, PATIENCE).unwrap(), 115_200);
        assert_eq!(bars(&Image::new(&format, &[&buffer]).unwrap()), BARS);
    }
    let frame =
        vec![0; display.format(Direction::Output).unwrap().planes()[0].size_image() as usize];
    fails(display.write_frame(&frame[1..], PATIENCE), ErrorKind::InvalidInput, &["bytes"]);
    // vivid offers write() and then refuses every frame, also from dd.
    fails(display.write_frame(&frame, PATIENCE), ErrorKind::Refused, &["write: EINVAL"]);
    fails(
        rig.decoder().read_frame(&mut buffer, PATIENCE),
        ErrorKind::Unsupported,
        &["only streams"],
    );
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn loopback_passes_them_on() {
    let rig = Rig::new(WEBCAM);
    reload("v4l2loopback", "");
    let (writer, reader, mut buffer) = (rig.loopback(), rig.loopback(), [0; 64 * 48]);
    writer
        .negotiate(Direction::Output, &Preferences::new([FourCc::GREY]).exact_size(64, 48))
        .unwrap();
    for level in [3, 200] {
        writer.write_frame(&[level; 64 * 48], PATIENCE).unwrap();
        assert_eq!(
            (reader.read_frame(&mut buffer, PATIENCE).unwrap(), buffer),
            (64 * 48, [level; 64 * 48])
        );
    }
    fails(reader.read_frame(&mut buffer, Duration::from_millis(50)), ErrorKind::TimedOut, &[]);
}
