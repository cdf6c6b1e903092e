//! v4l2loopback, whose openers all share its pages.

use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::*;

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn held_frames_never_change_on_either_side() {
    let rig = Rig::new(WEBCAM);
    reload("v4l2loopback", "");
    let (writer, reader) = (rig.loopback(), rig.loopback());
    // An odd length, so that the last word is copied in part.
    writer
        .negotiate(Direction::Output, &Preferences::new([FourCc::GREY]).exact_size(333, 77))
        .unwrap();
    let output = OutputStream::start(&writer, 2).unwrap();
    let input = CaptureStream::start(&reader, 5).unwrap();
    let picture = |seed| {
        let mut bytes = vec![0; 333 * 77];
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        bytes
    };
    let send = |seed| {
        let mut frame = output.acquire(PATIENCE).unwrap();
        frame.image_mut().unwrap().copy_from_tight(&picture(seed)).unwrap();
        frame.queue().unwrap();
        output.flush(PATIENCE).unwrap();
    };
    let mut unsent = output.acquire(PATIENCE).unwrap();
    unsent.plane_mut(0).unwrap().fill(0xee);

    let mut held = Vec::new();
    for seed in 0..5 {
        send(seed);
        held.push(input.dequeue(PATIENCE).unwrap());
    }
    fails(input.dequeue(PATIENCE), ErrorKind::AllBuffersHeld, &["all 5"]);
    fails(held[0].export(), ErrorKind::Unsupported, &[]);
    (5..20).for_each(send);
    held.pop();
    let latest = input.dequeue(PATIENCE).unwrap();
    assert!(
        latest.payload(0).unwrap() == picture(19) && latest.dropped_before() == 14,
        "{latest:?}"
    );

    input.restart().unwrap();
    output.restart().unwrap();
    input.stop().unwrap();
    for (seed, frame) in held.iter().enumerate() {
        assert!(frame.payload(0).unwrap() == picture(seed as u64), "frame {seed}");
    }
    assert!(unsent.plane_mut(0).unwrap().iter().all(|&byte| byte == 0xee));
    output.stop().unwrap();
    fails(CaptureStream::start(&reader, 2), ErrorKind::Os, &["no program writes"]);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn with_exclusive_caps_a_missing_and_a_second_writer_are_named() {
    let rig = Rig::new(WEBCAM);
    reload("v4l2loopback", "exclusive_caps=1");
    let (writer, wanted) = (rig.loopback(), Preferences::new([FourCc::YUYV]).size(64, 48));
    fails(Camera::open(&writer.path, &wanted), ErrorKind::WrongDirection, &["no writer yet"]);
    writer.negotiate(Direction::Output, &wanted).unwrap();
    let output = OutputStream::start(&writer, 2).unwrap();
    let send = |luma| {
        let mut frame = output.acquire(PATIENCE).unwrap();
        frame.write_payload(0, &[luma, 128].repeat(64 * 48)).unwrap();
        frame.queue().unwrap();
    };
    send(16);
    fails(
        rig.loopback().negotiate(Direction::Output, &wanted),
        ErrorKind::WrongDirection,
        &["a writer already"],
    );
    let mut camera = Camera::open(&writer.path, &Preferences::any()).unwrap();
    send(235);
    assert_eq!(camera.newest_frame(PATIENCE).unwrap().to_rgb().unwrap(), [255; 64 * 48 * 3]);
    drop((camera, output, writer));
    reload("v4l2loopback", "");
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn frames_pass_by_write_and_read() {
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
    fails(
        reader.read_frame(&mut buffer, std::time::Duration::from_millis(50)),
        ErrorKind::TimedOut,
        &[],
    );
}
