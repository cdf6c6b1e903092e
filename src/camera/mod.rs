//! Any camera, in one call.
//!
//! A webcam needs a negotiation, an HDMI input must first lock to its signal, and a sensor has a
//! media pipeline. A [`Camera`] does whatever its device needs, and does it again after a change of
//! signal, a stall or a replug. The other modules provide each of those steps separately.
//!
//! ```no_run
//! use std::time::Duration;
//! use v4l2_mplane::{Camera, Preferences};
//!
//! let mut camera = Camera::open_first(&Preferences::any().size(1280, 720).frame_rate(30))?;
//! let mut rgb = Vec::new();
//! let size = camera.next_rgb(&mut rgb, Duration::from_secs(5))?;
//! # Ok::<(), v4l2_mplane::Error>(())
//! ```

#[cfg(feature = "tokio")]
mod asynchronous;
mod attempt;
mod background;
mod controls;
mod frames;
mod mode;
mod parts;
mod recovery;
mod state;
#[cfg(test)]
mod tests;
mod watchdog;

use crate::device::{Device, Interrupt, Monitor, Node, Tracker};
use crate::error::{Action, ErrorKind, Result};
use crate::format::Direction;
use crate::media::Subdevice;
use crate::negotiate::{Negotiated, Preferences};
use crate::stream::CaptureStream;
use attempt::Report;
use background::Background;
use controls::Remembered;
use parts::{Goal, Parts, Running};
use state::Machine;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};
use watchdog::Watchdog;

const OPEN: Action = Action::new("open the camera");
/// How long opening waits for an input's signal.
const SIGNAL_TIMEOUT: Duration = Duration::from_secs(3);

/// A streaming camera: a webcam, an HDMI or analogue input, or a sensor in a media pipeline.
///
/// It is meant to run unattended, and recovers during the calls that ask for a frame:
///
/// - After a change of signal, it negotiates again.
/// - After an unplug, it waits for the camera with the same [id](Node::id). A camera without a serial
///   number is recognised only on its old port.
/// - If frames stop for at least four seconds, it restarts the stream. It waits longer for a camera
///   that has a long exposure or frame interval, and does not restart while you hold the buffers.
///
/// This service runs until another thread interrupts it:
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{Camera, ErrorKind, Preferences};
///
/// # fn on_ctrl_c(_: impl Fn() + Send + 'static) {}
/// let mut camera = Camera::open("C920", &Preferences::any().size(1280, 720).frame_rate(30))?;
/// let interrupter = camera.interrupter();
/// on_ctrl_c(move || interrupter.interrupt());
/// let mut rgb = Vec::new();
/// loop {
///     match camera.next_rgb(&mut rgb, Duration::from_secs(10)) {
///         Ok(size) => println!("a picture of {size}"),
///         Err(error) if error.kind() == ErrorKind::Interrupted => break,
///         Err(error) if error.kind() == ErrorKind::Unsupported => return Err(error),
///         Err(error) => eprintln!("{error}"),
///     }
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Debug)]
pub struct Camera {
    machine: Machine,
    watchdog: Watchdog,
    goal: Goal,
    controls: Remembered,
    outcome: Negotiated,
    /// After a failure, the old stream stays here until the next attempt stops it.
    stream: Option<CaptureStream>,
    /// The stream's count of frames when it was last examined.
    delivered: u64,
    /// An attempt to set the camera up.
    background: Background<Report>,
    frame_time_query: Background<Duration>,
    parts: Arc<Parts>,
    tracker: Tracker,
    /// The last time at which the camera was certainly plugged in.
    last_seen: Instant,
    /// This exists only while the camera is unplugged.
    monitor: Option<Monitor>,
    interrupt: Arc<Interrupt>,
    skipped: u64,
}

/// # Opening and inspecting
impl Camera {
    /// Opens the device with that [path, id, name or number](Device::find), sets it up, and starts it
    /// with [cached buffers](CaptureStream::start_cached). The preferences are ranked as with
    /// [`picture_first`](Preferences::picture_first).
    ///
    /// # Errors
    ///
    /// The errors of [`Device::find`], [`Device::negotiate`] and [`CaptureStream::start_cached`], and
    /// [`ErrorKind::NoSignal`] if an input has no signal for three seconds. After an error, the format,
    /// the timings and any media pipeline are as they were.
    pub fn open(name: impl AsRef<str>, preferences: &Preferences) -> Result<Self> {
        let name = name.as_ref().trim();
        let (device, path) = Device::find_with_path(name)?;
        Self::start(device, &path, name, preferences)
    }

    /// Like [`open`](Self::open), with the first camera that can meet the preferences.
    ///
    /// A camera that has only grey formats, such as a laptop's infrared camera, is tried after all the
    /// others, unless the first of the preferred formats is grey.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] if there is no camera, and otherwise the error of the first one that was
    /// tried.
    pub fn open_first(preferences: &Preferences) -> Result<Self> {
        let mut nodes = Device::list()?;
        nodes.retain(may_be_camera);
        if !preferences.fourccs.first().is_some_and(|first| first.is_grey()) {
            nodes.sort_by_cached_key(has_only_grey);
        }
        let mut failure = None;
        for path in nodes.iter().map(Node::path) {
            match Device::open(path).and_then(|device| Self::start(device, path, "", preferences)) {
                Ok(camera) => return Ok(camera),
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        Err(failure.unwrap_or_else(|| error!(OPEN, NotFound, "no camera was found")))
    }

    fn start(device: Device, path: &Path, name: &str, preferences: &Preferences) -> Result<Self> {
        let tracker = Tracker::new(&device, path, name);
        let interrupt = Arc::new(Interrupt::new(OPEN)?);
        let (parts, goal) = (Parts::of(device)?, Goal::new(preferences));
        let Running { outcome, mut stream } =
            parts.undo_on_failure(|| parts.start(&goal, SIGNAL_TIMEOUT))?;
        stream.set_interrupt(Arc::clone(&interrupt));
        let now = Instant::now();
        Ok(Self {
            machine: Machine::new(now),
            watchdog: Watchdog::default(),
            goal,
            controls: Remembered::default(),
            outcome,
            stream: Some(stream),
            delivered: 0,
            background: Background::NONE,
            frame_time_query: Background::NONE,
            parts: Arc::new(parts),
            tracker,
            last_seen: now,
            monitor: None,
            interrupt,
            skipped: 0,
        })
    }

    /// The format of the frames, and how it differs from the preferences. It is updated whenever the
    /// camera is set up again.
    pub fn negotiated(&self) -> &Negotiated {
        &self.outcome
    }

    /// The video node. While the camera is unplugged, calls on it return
    /// [`ErrorKind::Disconnected`]. After a replug, this returns the new node.
    pub fn device(&self) -> &Device {
        &self.parts.device
    }

    /// The sensor or bridge at the start of the media pipeline, if there is one.
    pub fn sensor(&self) -> Option<&Subdevice> {
        self.parts.sensor()
    }

    /// The number of frames that were skipped because they were corrupt, short or undecodable.
    pub fn skipped_frames(&self) -> u64 {
        self.skipped
    }

    /// How often the stream has been started again after a stall, a failure or a change of signal.
    /// Pauses, changes of mode and replugs are not counted.
    pub fn restarts(&self) -> u64 {
        self.machine.restarts
    }

    /// How often the camera has been started again after an unplug.
    pub fn reconnections(&self) -> u64 {
        self.machine.reconnections
    }

    /// Returns a handle with which another thread can end this camera's waits.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(Arc::clone(&self.interrupt))
    }
}

/// Ends a [`Camera`]'s wait for a frame from another thread, for example on Ctrl-C.
///
/// It does not keep the device open. [`Camera`] has an example.
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<Interrupt>);

impl Interrupter {
    /// Makes the camera's current wait return [`ErrorKind::Interrupted`], or else its next one.
    ///
    /// Several interrupts before a wait count as one, and the camera remains usable. This call only
    /// sets a flag and writes to an `eventfd`, so it neither blocks nor allocates.
    pub fn interrupt(&self) {
        self.0.raise();
    }
}

/// A node that cannot be opened may be a camera too, and its error should be reported.
fn may_be_camera(node: &Node) -> bool {
    node.capabilities()
        .map_or(true, |about| about.supports(Direction::Capture) && !about.is_memory_to_memory())
}

fn has_only_grey(node: &Node) -> bool {
    let formats = Device::open(node.path()).and_then(|device| device.formats(Direction::Capture));
    formats.is_ok_and(|list| !list.is_empty() && list.iter().all(|entry| entry.fourcc().is_grey()))
}
