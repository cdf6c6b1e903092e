//! Pausing, changing the mode, interrupting, polling and encoding.

use crate::camera::shows_bars;
use crate::plug::{small, until, Webcam};
use crate::replug::BRIEFLY;
use std::cell::RefCell;
use std::time::{Duration, Instant};
use test_support::fails;
use test_support::rig::{Rig, PATIENCE, WEBCAM};
use v4l2_mplane::*;

#[cfg(feature = "tokio")]
pub fn block_on<T>(future: impl std::future::Future<Output = T> + Send) -> T {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    runtime.block_on(async { tokio::time::timeout(PATIENCE, future).await.unwrap() })
}

fn next_size(camera: &mut Camera) -> Size {
    let frame = camera.next_frame(PATIENCE).unwrap();
    shows_bars(&frame);
    assert_eq!(frame.format(), camera.negotiated().format());
    frame.format().size()
}

fn poll(camera: &mut Camera) -> Frame {
    let camera = RefCell::new(camera);
    until("a frame", || camera.borrow_mut().try_newest_frame().ok().flatten())
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_pause_and_a_new_mode_keep_the_controls_and_the_held_frames() {
    let webcam = Webcam::new("refocus");
    let mut camera = webcam.camera();
    camera.apply_settings(&"focus_auto=off, focus_absolute=45".parse().unwrap()).unwrap();
    let held = camera.next_frame(PATIENCE).unwrap();
    let state = || (webcam.counts().is_lamp_on, webcam.counts().starts);

    camera.pause();
    assert_eq!(state(), (false, 1));
    camera.set_control(ControlId::BRIGHTNESS, 7).unwrap();
    assert_eq!((next_size(&mut camera), state()), (Size::new(160, 90), (true, 2)));

    camera.reconfigure(&small().size(320, 240)).unwrap();
    assert_eq!((state(), next_size(&mut camera)), ((true, 3), Size::new(320, 240)));

    camera.pause();
    camera.reconfigure(&small().size(176, 144)).unwrap();
    assert_eq!((state(), camera.negotiated().format().size()), ((false, 3), Size::new(176, 144)));
    assert_eq!(next_size(&mut camera), Size::new(176, 144));

    shows_bars(&held);
    let values = [ControlId::FOCUS_ABSOLUTE, ControlId::BRIGHTNESS].map(|id| webcam.control(id));
    assert_eq!((values, camera.restarts(), camera.reconnections()), ([45, 7], 0, 0));
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn after_a_failed_change_the_old_mode_continues() {
    let webcam = Webcam::new("");
    let mut camera = webcam.camera();
    let before = camera.negotiated().clone();
    fails(camera.reconfigure(&Preferences::new([])), ErrorKind::InvalidInput, &[]);
    assert_eq!(webcam.counts().starts, 1);
    fails(camera.reconfigure(&small().exact_size(1000, 700)), ErrorKind::NoMatch, &[]);
    assert!(webcam.counts().is_lamp_on);
    assert_eq!((next_size(&mut camera), camera.negotiated()), (Size::new(160, 90), &before));

    drop(webcam);
    fails(camera.reconfigure(&small().size(320, 240)), ErrorKind::Disconnected, &["is missing"]);
    let webcam = Webcam::new("");
    assert_eq!(next_size(&mut camera), Size::new(160, 90));
    // This time the replug has not been noticed.
    drop(webcam);
    let _back = Webcam::new("");
    camera.reconfigure(&small().size(320, 240)).unwrap();
    assert_eq!((next_size(&mut camera), camera.reconnections()), (Size::new(320, 240), 2));
}

/// Asserts that an interrupt ends the wait, which would otherwise last for half a second or more.
pub fn is_interruptible(camera: &mut Camera, wait: impl Fn(&mut Camera) -> Result<Frame>) {
    // A busy machine can only add delay, so the shortest of several counts.
    let delays = [(); 3].map(|()| {
        let interrupter = camera.interrupter();
        let thread = std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(150));
            let sent = Instant::now();
            interrupter.interrupt();
            sent
        });
        let error = std::iter::repeat_with(|| wait(camera)).find_map(Result::err).unwrap();
        let ended = Instant::now();
        assert_eq!(error.kind(), ErrorKind::Interrupted, "{error}");
        ended - thread.join().unwrap()
    });
    println!("interrupted after {delays:?}");
    assert!(delays.iter().any(|&delay| delay < Duration::from_millis(50)), "{delays:?}");
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn an_interrupt_ends_the_current_or_the_next_wait() {
    let webcam = Webcam::new("");
    let mut camera = webcam.camera();
    camera.pause();
    camera.interrupter().interrupt();
    camera.interrupter().interrupt();
    fails(camera.next_frame(PATIENCE), ErrorKind::Interrupted, &["was interrupted"]);
    assert!(!webcam.counts().is_lamp_on);
    camera.next_frame(PATIENCE).unwrap();

    let every_wait = |camera: &mut Camera| {
        is_interruptible(camera, |camera| camera.next_frame(PATIENCE));
        is_interruptible(camera, |camera| camera.newest_frame(PATIENCE));
        #[cfg(feature = "tokio")]
        is_interruptible(camera, |camera| block_on(camera.newest_frame_async()));
    };
    webcam.set("mute");
    every_wait(&mut camera);
    drop(webcam);
    fails(camera.next_frame(BRIEFLY), ErrorKind::Disconnected, &[]);
    every_wait(&mut camera);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_render_loop_gets_the_newest_frame_however_old() {
    let webcam = Webcam::new("");
    let mut camera = webcam.camera();
    let first = poll(&mut camera).sequence();
    std::thread::sleep(Duration::from_secs(1));
    webcam.set("mute");
    std::thread::sleep(Duration::from_millis(500));
    let frame = camera.try_newest_frame().unwrap().unwrap();
    assert!(frame.sequence() >= first + 3, "{first}, and then {frame:?}");
    assert!((Duration::from_millis(400)..PATIENCE).contains(&frame.age().unwrap()));
    assert!(camera.try_newest_frame().unwrap().is_none());
    drop(frame);

    // With slow requests, the call has to return before the camera has started.
    camera.pause();
    webcam.set("mute=0 delay=100");
    assert!(camera.try_newest_frame().unwrap().is_none() && !webcam.counts().is_lamp_on);
    shows_bars(&poll(&mut camera));

    drop(webcam);
    fails(camera.try_newest_frame(), ErrorKind::Disconnected, &["is missing"]);
    let _back = Webcam::new("");
    shows_bars(&poll(&mut camera));
}

#[cfg(feature = "tokio")]
#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_task_waits_while_every_buffer_is_held() {
    let webcam = Webcam::new("");
    let mut camera = webcam.camera();
    let mut held: Vec<_> = (0..4).map(|_| camera.next_frame(PATIENCE).unwrap()).collect();
    block_on(async {
        assert!(tokio::time::timeout(BRIEFLY, camera.next_frame_async()).await.is_err());
        let release = async {
            tokio::time::sleep(BRIEFLY).await;
            held.clear();
        };
        shows_bars(&tokio::join!(camera.newest_frame_async(), release).0.unwrap());
    });
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn an_encoder_reads_the_cameras_buffers_across_a_pause_and_a_replug() {
    let (rig, webcam) = (Rig::new(WEBCAM), Webcam::new(""));
    let (device, mut camera) = (rig.encoder(), webcam.camera());
    let wanted = small().size(640, 360).frame_rate(5);
    let busy = Encoder::start_for(camera.device(), &device, &wanted);
    fails(busy, ErrorKind::Busy, &["Camera::start_encoder"]);
    fails(camera.start_encoder(&rig.decoder(), &wanted), ErrorKind::Unsupported, &[]);
    assert_eq!(next_size(&mut camera), Size::new(160, 90));

    let encoder = camera.start_encoder(&device, &wanted).unwrap();
    let encode = |camera: &mut Camera| {
        let frame = camera.next_frame(PATIENCE)?;
        let timestamp = frame.timestamp();
        encoder.send_frame(frame, PATIENCE)?;
        let packet = encoder.receive(PATIENCE)?.unwrap();
        assert_eq!(packet.timestamp(), timestamp);
        Ok::<_, Error>(())
    };
    encode(&mut camera).unwrap();
    camera.pause();
    encode(&mut camera).unwrap();
    drop(webcam);
    let _back = Webcam::new("");
    encode(&mut camera).unwrap();
    // There would be a note if the frames were copied.
    assert_eq!(encoder.negotiated().notes(), [""; 0]);

    camera.reconfigure(&small().size(800, 448)).unwrap();
    fails(encode(&mut camera), ErrorKind::InvalidInput, &["800x448", "start another encoder"]);
}
