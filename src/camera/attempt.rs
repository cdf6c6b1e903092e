//! One attempt to find a camera and to start it. An attempt owns what it needs, so that it can run
//! on a thread of its own.

use super::controls::Remembered;
use super::parts::{Goal, Parts, Running};
use super::state::Reason;
use crate::control::Applied;
use crate::device::Tracker;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::stream::CaptureStream;
use std::sync::Arc;
use std::time::Duration;

pub(super) const REACH: Action = Action::new("reach the camera");

pub(super) struct Attempt {
    /// `None` if the camera has to be found first.
    pub parts: Option<Arc<Parts>>,
    pub tracker: Tracker,
    pub goal: Goal,
    pub controls: Remembered,
    pub reason: Reason,
    /// A stream that has ended. Stopping it can take seconds if the camera does not answer.
    pub old_stream: Option<CaptureStream>,
}

#[derive(Debug)]
pub(super) struct Report {
    /// The camera, if it was missing and has been opened again.
    pub found: Option<(Tracker, Arc<Parts>)>,
    pub started: Result<Running>,
}

pub(super) fn missing(tracker: &Tracker) -> Error {
    error!(REACH, Disconnected, "the camera {} is missing", tracker.name())
}

/// Opens a camera that was unplugged.
pub(super) fn find(mut tracker: Tracker) -> Result<(Tracker, Arc<Parts>)> {
    let device = tracker.reopen()?.ok_or_else(|| missing(&tracker))?;
    Ok((tracker, Arc::new(Parts::of(device)?)))
}

/// Starts the stream, and then sets the controls. In that order the controls never go to a camera
/// that another program is using, and they survive on a camera that resets them when it starts.
pub(super) fn start(
    parts: &Parts,
    goal: &Goal,
    controls: &Remembered,
    reason: Reason,
) -> Result<Running> {
    let mut running = parts.start(goal, Duration::ZERO)?;
    // A change of signal does not disturb the controls.
    if reason == Reason::Signal {
        return Ok(running);
    }
    let mut applied = controls.restore(parts);
    if reason == Reason::Replug && needs_stopped_stream(&applied) {
        drop(running);
        controls.restore(parts);
        running = parts.start(goal, Duration::ZERO)?;
        applied = controls.restore(parts);
    }
    if !applied.changes.is_empty() {
        // These frames were taken with the wrong settings. An error will occur again later.
        for _ in 0..running.stream.buffer_count() {
            if !matches!(running.stream.try_dequeue(), Ok(Some(_))) {
                break;
            }
        }
    }
    Ok(running)
}

/// Whether a control cannot be set while the camera is streaming, or affects the format.
fn needs_stopped_stream(applied: &Applied) -> bool {
    applied.failures.iter().any(|entry| entry.error().kind() == ErrorKind::Busy)
        || applied.changes.iter().any(|(_, change)| change.changes_layout())
}

impl Attempt {
    pub fn run(self) -> Report {
        drop(self.old_stream);
        let start = |parts: &Parts| start(parts, &self.goal, &self.controls, self.reason);
        match &self.parts {
            Some(parts) => Report { started: start(parts), found: None },
            None => match find(self.tracker) {
                Ok(found) => Report { started: start(&found.1), found: Some(found) },
                Err(error) => Report { started: Err(error), found: None },
            },
        }
    }
}
