//! Capture and output streams over the driver's own buffers.

use nix::poll::{poll, PollFd, PollFlags};
use std::os::fd::AsFd;
use std::time::Duration;
use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn the_colour_bars_read_the_same_in_every_arrangement() {
    let multi = [
        FourCc::YUV444M,
        FourCc::YVU444M,
        FourCc::YUYV,
        FourCc::NV16M,
        FourCc::NV61M,
        FourCc::NV12M,
    ];
    for (parameters, fourccs) in [(WEBCAM, &multi[..]), (SINGLE, &[FourCc::YUYV, FourCc::NV12])] {
        let rig = Rig::new(parameters);
        let camera = rig.camera();
        for &fourcc in fourccs {
            let format = camera.set(fourcc, 640, 360);
            let stream = CaptureStream::start(&camera, 2).unwrap();
            let frame = stream.dequeue(PATIENCE).unwrap();
            let image = frame.image().unwrap();
            assert_eq!(bars(&image), BARS, "{fourcc}");
            // Either side of an edge between bars, which an offset of 128 would move.
            assert_eq!(
                [79, 80].map(|x| image.sample(Component::Cb, x, 0)),
                [Some(128), Some(44)],
                "{fourcc}"
            );
            assert_eq!(
                (0..3).filter_map(|plane| frame.payload(plane)).map(<[u8]>::len).sum::<usize>(),
                image.tight_len()
            );
            assert_eq!((frame.format(), frame.field()), (format, Field::NONE));
        }
    }
}

fn monotonic() -> Duration {
    // SAFETY: zeros are a valid `timespec`, which the call then fills.
    let now = unsafe {
        let mut now: libc::timespec = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut now);
        now
    };
    Duration::new(now.tv_sec as u64, now.tv_nsec as u32)
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn timestamps_are_on_the_monotonic_clock() {
    for parameters in [WEBCAM, SINGLE] {
        let rig = Rig::new(parameters);
        let camera = rig.camera();
        let start = monotonic();
        let stream = CaptureStream::start(&camera, 4).unwrap();
        let [first, second] = [(); 2].map(|()| stream.dequeue(PATIENCE).unwrap());
        assert!(first.flags().contains(FrameFlags::TIMESTAMP_MONOTONIC));
        // vivid stamps a frame with its nominal end, which may be one interval ahead.
        let interval =
            Duration::from_secs_f64(1.0 / camera.frame_rate(Capture).unwrap().unwrap().as_f64());
        assert!(
            start < first.timestamp() && second.timestamp() < monotonic() + interval,
            "{start:?} {first:?} {second:?}"
        );
        assert!(first.timestamp() < second.timestamp());
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn frames_can_be_held_sent_forgotten_and_outlive_their_stream() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    camera.set(FourCc::YUV444M, 320, 180);
    fails(CaptureStream::start(&camera, 0), ErrorKind::InvalidInput, &["0 buffers"]);
    let stream = CaptureStream::start(&camera, 4).unwrap();
    let twin = Device::from_fd(camera.as_fd().try_clone_to_owned().unwrap()).unwrap();
    fails(CaptureStream::start(&twin, 4), ErrorKind::Busy, &[]);

    let mut held: Vec<_> =
        (0..stream.buffer_count()).map(|_| stream.dequeue(PATIENCE).unwrap()).collect();
    fails(stream.dequeue(Duration::MAX), ErrorKind::AllBuffersHeld, &["all 4 buffers"]);
    fails(stream.try_dequeue(), ErrorKind::AllBuffersHeld, &[]);
    let sent = held.pop().unwrap();
    let index = sent.index();
    std::thread::spawn(move || assert_eq!(bars(&sent.image().unwrap()), BARS)).join().unwrap();
    assert_eq!(stream.dequeue(PATIENCE).unwrap().index(), index);

    stream.stop().unwrap();
    camera.inject(TEST_PATTERN, BLACK_PATTERN);
    camera.set(FourCc::NV12, 640, 360);
    let black = CaptureStream::start(&camera, 4).unwrap();
    fails(held[0].export(), ErrorKind::InvalidInput, &["stopped"]);
    for old in held {
        assert_eq!(
            black.dequeue(PATIENCE).unwrap().image().unwrap().sample(Component::Y, 0, 0),
            Some(16)
        );
        assert_eq!(bars(&old.image().unwrap()), BARS);
    }

    // A frame is forgotten in the codec, because its mapping would keep vivid loaded.
    let encoder = rig.encoder();
    let input = OutputStream::start(&encoder, 1).unwrap();
    (0..input.buffer_count()).for_each(|_| std::mem::forget(input.acquire(PATIENCE).unwrap()));
    fails(input.acquire(Duration::MAX), ErrorKind::AllBuffersHeld, &[]);
    input.stop().unwrap();
    OutputStream::start(&encoder, 1).unwrap().acquire(PATIENCE).unwrap().queue().unwrap();
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn of_two_streams_started_at_once_only_one_runs() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    camera.set(FourCc::GREY, 320, 180);
    let twin = Device::from_fd(camera.as_fd().try_clone_to_owned().unwrap()).unwrap();
    for _ in 0..20 {
        let results = std::thread::scope(|scope| {
            [&*camera, &twin]
                .map(|device| scope.spawn(move || CaptureStream::start(device, 2)))
                .map(|thread| thread.join().unwrap())
        });
        let running: Vec<_> = results.iter().flatten().collect();
        assert_eq!(running.len(), 1);
        running[0].dequeue(PATIENCE).unwrap();
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn waiting_has_a_timeout_even_on_an_adopted_blocking_descriptor() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    let blocking = Device::from_fd(
        std::fs::File::options().read(true).write(true).open(&camera.path).unwrap().into(),
    )
    .unwrap();
    camera.inject(DROP_PERCENTAGE, 100);
    let stream = CaptureStream::start(&blocking, 2).unwrap();
    assert!(stream.try_dequeue().unwrap().is_none());
    for timeout in [Duration::ZERO, Duration::from_millis(700)] {
        let start = monotonic();
        fails(stream.dequeue(timeout), ErrorKind::TimedOut, &[]);
        assert!(monotonic() - start >= timeout);
    }
    camera.inject(DROP_PERCENTAGE, 0);
    assert_eq!(poll(&mut [PollFd::new(stream.as_fd(), PollFlags::POLLIN)], 30_000u16), Ok(1));
    assert!(stream.try_dequeue().unwrap().is_some());
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_random_frame_comes_back_through_hdmi() {
    for (parameters, fourcc) in
        [(HDMI, FourCc::YUV444M), ("multiplanar=1 input_types=3", FourCc::NV24)]
    {
        let rig = Rig::new(parameters);
        let (camera, display) = (rig.camera(), rig.display());
        camera.connect_to_display();
        camera.negotiate_with(&display, &Preferences::new([fourcc]).exact_size(1280, 720)).unwrap();
        let mut picture = vec![0; 3 * 1280 * 720];
        fastrand::Rng::with_seed(7).fill(&mut picture);

        let output = OutputStream::start(&display, 3).unwrap();
        let input = CaptureStream::start(&camera, 2).unwrap();
        let mut returned = vec![0; picture.len()];
        let arrived = (0..30).any(|_| {
            let mut frame = output.acquire(PATIENCE).unwrap();
            frame.image_mut().unwrap().copy_from_tight(&picture).unwrap();
            frame.queue().unwrap();
            input.dequeue(PATIENCE).unwrap().image().unwrap().copy_to_tight(&mut returned).unwrap();
            returned == picture
        });
        assert!(arrived, "{fourcc}");
        assert_eq!(output.failed_frames(), 0);
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test --slow"]
fn nothing_leaks_in_500_cycles() {
    let rig = Rig::new(WEBCAM);
    let (camera, display) = (rig.camera(), rig.display());
    camera.set(FourCc::YUV420M, 320, 180);
    display.set(FourCc::YUV420M, 320, 180);
    let held = || {
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
        (
            std::fs::read_dir("/proc/self/fd").unwrap().count(),
            maps.matches(&camera.path).count() + maps.matches(&display.path).count(),
        )
    };
    let before = held();
    for cycle in 0..500 {
        let (capture, output) =
            (CaptureStream::start(&camera, 2).unwrap(), OutputStream::start(&display, 2).unwrap());
        if cycle % 10 == 0 {
            let frames = (capture.dequeue(PATIENCE).unwrap(), output.acquire(PATIENCE).unwrap());
            frames.0.export().unwrap();
            drop((capture, output));
            assert_eq!(held(), (before.0 + 5, 6));
            fails(frames.1.queue(), ErrorKind::InvalidInput, &["stopped"]);
        }
    }
    assert_eq!(held(), before);
}
