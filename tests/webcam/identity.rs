//! Finding a camera again.

use crate::plug::Webcam;
use std::os::fd::AsRawFd;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::time::Duration;
use test_support::fails;
use test_support::rig::{Rig, PATIENCE, WEBCAM};
use v4l2_mplane::*;

pub fn id_of(path: &str) -> String {
    Device::list().unwrap().iter().find(|node| node.path() == Path::new(path)).unwrap().id().into()
}

pub fn found(text: &str) -> String {
    let device = Device::find(text).unwrap();
    std::fs::read_link(format!("/proc/self/fd/{}", device.as_raw_fd()))
        .unwrap()
        .display()
        .to_string()
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn an_id_follows_a_camera_to_another_port_and_node() {
    // The errors list vivid's camera too, which an earlier test may have removed.
    let _rig = Rig::new(WEBCAM);
    let first = Webcam::new("");
    let (id, old_path) = (id_of(&first.path), first.path.clone());
    assert_eq!(
        [&id, &id_of(&first.metadata)],
        ["usb-1209:0001-A1B2C3D4-if00-index0", "usb-1209:0001-A1B2C3D4-if00-index1"]
    );
    for name in [&id, "desk WEBCAM", &first.path, "a1b2c3d4"] {
        assert_eq!(found(name), first.path);
    }
    std::os::unix::fs::symlink(&first.path, "/dev/shm/by-id").unwrap();
    assert_eq!(found("/dev/shm/by-id"), first.path);
    assert_eq!(found(&id_of(&first.metadata)), first.metadata);
    drop(first);

    let other = Webcam::new("serial=OTHER");
    assert_eq!(other.path, old_path);
    let listed = [&*other.path, "usb-1209:0001-OTHER-if00-index0", "vivid-000-vid-cap"];
    for name in [&*id, "/dev/video99", ""] {
        let error = fails(Device::find(name), ErrorKind::NotFound, &listed);
        assert!(!error.to_string().contains("OTHER-if00-index1"), "{error}");
    }
    let again = Webcam::on_port(3, "");
    assert_eq!((id_of(&again.path), found(&id)), (id, again.path.clone()));
    fails(Device::find("Desk"), ErrorKind::InvalidInput, &["several", "OTHER", "A1B2C3D4"]);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn like_cameras_differ_by_their_ports() {
    for (serial, stem) in [("serial=", "usb-1209:0001"), ("serial=0001", "usb-1209:0001-0001")] {
        let (left, right) = (Webcam::new(serial), Webcam::on_port(1, serial));
        let ids = [1, 2].map(|port| format!("{stem}-at-vhci_hcd.0-{port}-if00-index0"));
        assert_eq!([id_of(&left.path), id_of(&right.path)], ids);
        assert_eq!([found(&ids[0]), found(&ids[1])], [&*left.path, &right.path]);
        drop(left);
        assert_eq!(found(&ids[1]), right.path);
        fails(Device::find(&ids[0]), ErrorKind::NotFound, &[]);
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn every_node_has_an_id_of_its_own() {
    let rig = Rig::new(&format!("{WEBCAM} n_devs=2"));
    assert_eq!(id_of(&rig.node("vivid", "000-vid-cap").path), "platform-vivid.0-vivid-000-vid-cap");
    for node in Device::list().unwrap() {
        assert_eq!(Path::new(&found(node.id())), node.path());
    }
}

fn describe(change: NodeChange) -> String {
    match change {
        NodeChange::Added(node) => format!("+{}", node.id()),
        NodeChange::Removed(node) => format!("-{}", node.id()),
    }
}

fn caught_up() -> Monitor {
    let mut monitor = Monitor::new().unwrap();
    let there = std::iter::from_fn(|| monitor.try_next_change().unwrap()).count();
    assert_eq!(there, Device::list().unwrap().len());
    monitor
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_monitor_sees_a_replug_between_two_looks() {
    let webcam = Webcam::new("serial=S");
    let mut monitor = caught_up();
    fails(monitor.next_change(Duration::from_millis(10)), ErrorKind::TimedOut, &[]);
    drop(webcam);
    let _again = Webcam::new("serial=S");
    let changes = [(); 4].map(|()| describe(monitor.next_change(PATIENCE).unwrap()));
    let expected = [("-", 0), ("-", 1), ("+", 0), ("+", 1)];
    assert_eq!(
        changes,
        expected.map(|(sign, index)| format!("{sign}usb-1209:0001-S-if00-index{index}"))
    );
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_node_is_added_once_its_permissions_are_set() {
    let webcam = Webcam::new("serial=S");
    let allow =
        || std::fs::set_permissions(&webcam.path, PermissionsExt::from_mode(0o666)).unwrap();
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            // This thread alone becomes nobody, to whom every node is closed.
            nix::unistd::setfsuid(65534.into());
            fails(Device::find("Desk"), ErrorKind::PermissionDenied, &["video"]);
            let mut monitor = Monitor::new().unwrap();
            fails(
                monitor.next_change(Duration::from_millis(10)),
                ErrorKind::TimedOut,
                &["permission denied"],
            );
            sender.send(()).unwrap();
            assert_eq!(
                describe(monitor.next_change(PATIENCE).unwrap()),
                "+usb-1209:0001-S-if00-index0"
            );
        });
        receiver.recv().map(|()| allow())
    })
    .unwrap();
}

#[cfg(feature = "tokio")]
#[tokio::test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
async fn a_task_awaits_a_camera() {
    drop(Webcam::new(""));
    let mut monitor = caught_up();
    let plugging = std::thread::spawn(|| Webcam::new("serial=S"));
    let change = tokio::time::timeout(PATIENCE, monitor.next_change_async()).await.unwrap();
    assert_eq!(describe(change.unwrap()), "+usb-1209:0001-S-if00-index0");
    drop(plugging.join().unwrap());
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_number_means_that_node_unless_one_name_has_it() {
    // All of vivid's names contain a 0, only one contains a 1, and none contains a 3.
    let rig = Rig::new("n_devs=3 node_types=1,1,1");
    let webcam = Webcam::new("serial=77");
    assert_eq!([found("0"), found("3")], ["/dev/video0", "/dev/video3"]);
    assert_eq!(found("1"), rig.node("vivid", "001-vid-cap").path);
    assert_eq!(found("77"), webcam.path);
    fails(Device::find("99"), ErrorKind::NotFound, &["no id or name matches"]);
    assert!(Device::find("x".repeat(99_999)).unwrap_err().to_string().len() < 5000);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_wakeup_does_not_lengthen_a_timeout() {
    let mut monitor = caught_up();
    let timeout = Duration::from_millis(500);
    // A busy machine can only make a wait longer, so the shortest of several counts.
    let waits = [(); 3].map(|()| {
        let waker = std::thread::spawn(|| {
            std::thread::sleep(Duration::from_millis(400));
            std::fs::write("/dev/unrelated", "").unwrap();
        });
        let start = std::time::Instant::now();
        fails(monitor.next_change(timeout), ErrorKind::TimedOut, &[]);
        let elapsed = start.elapsed();
        waker.join().unwrap();
        std::fs::remove_file("/dev/unrelated").unwrap();
        elapsed
    });
    assert!((timeout..timeout * 3 / 2).contains(waits.iter().min().unwrap()), "{waits:?}");
}
