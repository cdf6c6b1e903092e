//! Containers, whose `/dev` has fixed copies of a few nodes under any names.

use crate::camera::shows_bars;
use crate::identity::{found, id_of};
use crate::plug::{small, Webcam};
use crate::replug::BRIEFLY;
use nix::mount::{mount, MsFlags};
use nix::sys::stat::{mknod, stat, Mode, SFlag};
use test_support::fails;
use test_support::rig::PATIENCE;
use v4l2_mplane::*;

fn number(path: &str) -> libc::dev_t {
    stat(path).unwrap().st_rdev
}

/// Runs `work` on a thread whose `/dev` has only that node.
fn inside<T: Send>(path: &str, number: libc::dev_t, work: impl FnOnce() -> T + Send) -> T {
    let thread = || {
        nix::sched::unshare(nix::sched::CloneFlags::CLONE_NEWNS).unwrap();
        mount(Some("dev"), "/dev", Some("tmpfs"), MsFlags::empty(), None::<&str>).unwrap();
        mknod(path, SFlag::S_IFCHR, Mode::S_IRWXU, number).unwrap();
        work()
    };
    std::thread::scope(|scope| scope.spawn(thread).join().unwrap())
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_camera_returns_under_its_old_number() {
    for path in ["/dev/video0", "/dev/door"] {
        let webcam = Webcam::new("serial=ONE");
        let node = number(&webcam.path);
        let mut camera = inside(path, node, || Camera::open(path, &small()).unwrap());
        drop(webcam);
        fails(inside(path, node, || camera.next_frame(BRIEFLY)), ErrorKind::Disconnected, &["ONE"]);

        let stranger = Webcam::new("serial=TWO");
        assert_eq!(number(&stranger.path), node);
        fails(inside(path, node, || camera.next_frame(3 * BRIEFLY)), ErrorKind::Disconnected, &[]);
        drop(stranger);

        let _back = Webcam::new("serial=ONE");
        shows_bars(&inside(path, node, || camera.next_frame(PATIENCE)).unwrap());
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_renamed_node_keeps_its_identity() {
    let (first, second) = (Webcam::new("serial=ONE"), Webcam::on_port(1, "serial=TWO"));
    let ids = [id_of(&first.path), id_of(&second.path)];
    inside(&first.path, number(&second.path), || {
        assert_eq!((id_of(&first.path), found(&ids[1])), (ids[1].clone(), first.path.clone()));
        fails(Device::find(&ids[0]), ErrorKind::NotFound, &[]);
    });
}
