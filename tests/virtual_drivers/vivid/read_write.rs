//! Frames by `read()` and `write()`.

use test_support::fails;
use test_support::rig::*;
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
