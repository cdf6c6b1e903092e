//! A seeded mix of everything that can happen to an unattended camera. `SOAK_SEED` and `SOAK_STEPS`
//! choose another run.

use crate::camera::shows_bars;
use crate::plug::{Webcam, RGB_BARS};
use crate::replug::BRIEFLY;
use crate::streaming::has_bars;
use std::time::Instant;
use test_support::rig::PATIENCE;
use v4l2_mplane::*;

const SIZES: [Size; 3] = [Size::new(320, 180), Size::new(320, 240), Size::new(432, 240)];
const KINDS_OF_STEP: u64 = 8;

fn parameter(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

/// The numbers of open descriptors, of mapped video buffers and of threads.
fn resources() -> [usize; 3] {
    let count = |folder| std::fs::read_dir(folder).unwrap().count();
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    [count("/proc/self/fd"), maps.matches("/dev/video").count(), count("/proc/self/task")]
}

struct Soak {
    rng: fastrand::Rng,
    webcam: Option<Webcam>,
    camera: Camera,
    held: Option<Frame>,
    size: Size,
    /// The brightness and the focus.
    controls: [i64; 2],
    /// The restarts and the reconnections.
    counts: [u64; 2],
}

impl Soak {
    fn webcam(&self) -> &Webcam {
        self.webcam.as_ref().unwrap()
    }

    fn step(&mut self, kind: u64) {
        match kind {
            0 => self.replug(),
            1 => {
                self.webcam().set("hang");
                let start = Instant::now();
                self.counts[0] += 1;
                while self.camera.restarts() < self.counts[0] {
                    self.camera.next_frame(PATIENCE).unwrap();
                    assert!(start.elapsed() < PATIENCE, "it was not restarted");
                }
            }
            2 => self.send_bad_frames(),
            3 => {
                self.camera.pause();
                assert!(!self.webcam().counts().is_lamp_on);
            }
            4 => {
                self.size = SIZES[self.rng.usize(..SIZES.len())];
                let is_jpeg = cfg!(feature = "jpeg") && self.rng.bool();
                let fourcc = if is_jpeg { FourCc::MJPEG } else { FourCc::YUYV };
                let wanted = Preferences::new([fourcc]).with_size(self.size).frame_rate(10);
                self.camera.reconfigure(&wanted).unwrap();
            }
            5 => assert!(self.camera.reconfigure(&Preferences::new([FourCc::NV24])).is_err()),
            6 => self.set_controls(),
            _ => self.held = Some(self.camera.next_frame(PATIENCE).unwrap()),
        }
    }

    fn replug(&mut self) {
        if self.rng.bool() {
            self.camera.pause();
        }
        self.webcam = None;
        if self.rng.bool() {
            let error = self.camera.next_frame(BRIEFLY).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Disconnected, "{error}");
        }
        self.webcam = Some(Webcam::on_port(self.rng.u32(..3), "refocus"));
        self.counts[1] += 1;
    }

    fn send_bad_frames(&mut self) {
        let fault = ["short", "err", "gap", "nosoi"][self.rng.usize(..4)];
        self.webcam().set(&format!("{fault}=2"));
        (0..4).for_each(|_| self.check_picture());
        self.webcam().set(&format!("{fault}=0"));
        // A held frame must not be one of the damaged ones that are still queued.
        (0..5).for_each(|_| self.check_picture());
    }

    fn set_controls(&mut self) {
        self.controls = [self.rng.i64(-64..=64), self.rng.i64(1..=50) * 5];
        let [brightness, focus] = self.controls;
        let text = format!("brightness={brightness}, focus_absolute={focus}, focus_auto=off");
        assert!(self.camera.apply_settings(&text.parse().unwrap()).unwrap().is_empty());
    }

    fn check_picture(&mut self) {
        let mut rgb = Vec::new();
        assert_eq!(self.camera.next_rgb(&mut rgb, PATIENCE).unwrap(), self.size);
        has_bars(&rgb, self.size, RGB_BARS);
    }

    fn check(&mut self) {
        // Half of the time, the set-up starts on another thread.
        if self.rng.bool() {
            drop(self.camera.try_newest_frame());
        }
        self.check_picture();
        self.held.iter().for_each(shows_bars);
        let ids = [ControlId::BRIGHTNESS, ControlId::FOCUS_ABSOLUTE];
        assert_eq!(ids.map(|id| self.webcam().control(id)), self.controls);
        assert_eq!([self.camera.restarts(), self.camera.reconnections()], self.counts);
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn pictures_and_controls_stay_right_and_nothing_leaks() {
    let webcam = Webcam::new("refocus");
    let unused = resources();
    let wanted = Preferences::any().with_size(SIZES[0]).frame_rate(10);
    let mut soak = Soak {
        rng: fastrand::Rng::with_seed(parameter("SOAK_SEED", 1)),
        camera: Camera::open(&webcam.path, &wanted).unwrap(),
        webcam: Some(webcam),
        held: None,
        size: SIZES[0],
        controls: [0; 2],
        counts: [0; 2],
    };
    let streaming = resources();
    assert_eq!(streaming[1], 4);
    soak.set_controls();
    let mut kinds: Vec<_> = (0..parameter("SOAK_STEPS", 40)).map(|n| n % KINDS_OF_STEP).collect();
    soak.rng.shuffle(&mut kinds);
    for (number, kind) in kinds.into_iter().enumerate() {
        println!("step {number} is of kind {kind}");
        soak.step(kind);
        soak.check();
    }
    soak.held = None;
    assert_eq!(resources(), streaming);
    drop(soak.camera);
    assert_eq!(resources(), unused);
}
