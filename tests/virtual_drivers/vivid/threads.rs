//! Streams that several threads or processes use.

use std::io::{Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::process::{Command, Stdio};
use std::time::Duration;
use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::*;

/// Hands each item to a worker that is slower than any device.
fn with_slow_worker<T: Send>(next: impl Fn() -> T) {
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            receiver.into_iter().for_each(|_item| std::thread::sleep(Duration::from_millis(60)))
        });
        (0..10).for_each(|_| sender.send(next()).unwrap());
        drop(sender);
    });
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_thread_waits_for_a_slow_worker_to_return_a_frame() {
    let rig = Rig::new(WEBCAM);
    let (camera, display) = (rig.camera(), rig.display());
    camera
        .negotiate_with(&display, &Preferences::new([FourCc::GREY]).size(320, 180).frame_rate(60))
        .unwrap();
    let (capture, output) =
        (CaptureStream::start(&camera, 2).unwrap(), OutputStream::start(&display, 2).unwrap());
    with_slow_worker(|| capture.dequeue_or_wait(Duration::MAX).unwrap());
    with_slow_worker(|| output.acquire_or_wait(Duration::MAX).unwrap());

    let _held =
        [(); 2].map(|()| (capture.dequeue(PATIENCE).unwrap(), output.acquire(PATIENCE).unwrap()));
    let short = Duration::from_millis(20);
    fails(capture.dequeue_or_wait(short), ErrorKind::TimedOut, &["holds all 2 buffers", "20ms"]);
    fails(output.acquire_or_wait(short), ErrorKind::TimedOut, &["holds all 2 buffers"]);
}

/// Starts a stream in step with the other process, and counts the rounds in which not exactly one ran.
fn race(device: &Device, mut other: UnixStream) -> usize {
    let mut meet = |byte| {
        let mut theirs = [0];
        other.write_all(&[byte]).and_then(|()| other.read_exact(&mut theirs)).unwrap();
        theirs[0]
    };
    let round = |_: &u32| {
        meet(0);
        let stream = OutputStream::start(device, 2);
        let running = u8::from(stream.is_ok());
        let together = running + meet(running);
        drop(stream);
        together != 1
    };
    (0..100).filter(round).count()
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn of_two_processes_on_one_open_file_only_one_starts() {
    let adopt = |fd: std::os::fd::BorrowedFd<'_>| fd.try_clone_to_owned().unwrap();
    if std::env::var_os("RIVAL").is_some() {
        race(
            &Device::from_fd(adopt(std::io::stdin().as_fd())).unwrap(),
            adopt(std::io::stderr().as_fd()).into(),
        );
        return;
    }
    let rig = Rig::new(WEBCAM);
    let display = rig.display();
    display.set(FourCc::GREY, 320, 180);
    let (ours, theirs) = UnixStream::pair().unwrap();
    let mut rival = Command::new(std::env::current_exe().unwrap())
        .args(["--ignored", "of_two_processes_on_one_open_file"])
        .env("RIVAL", "")
        .stdin(adopt(display.as_fd()))
        .stdout(Stdio::null())
        .stderr(OwnedFd::from(theirs))
        .spawn()
        .unwrap();
    let faulty = race(&display, ours);
    assert!(rival.wait().unwrap().success());
    assert_eq!(faulty, 0);
}
