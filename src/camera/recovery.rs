//! Reports what happens to the state machine, and carries out its decisions.

use super::attempt::{missing, Attempt, Report, REACH};
use super::background::Background;
use super::parts::{Parts, Running};
use super::state::{Event, State};
use super::Camera;
use crate::device::{Monitor, Tracker};
use crate::error::{Error, ErrorKind, Result};
use crate::stream::{CaptureStream, Frame};
use std::sync::Arc;
use std::time::{Duration, Instant};

impl Camera {
    pub(super) fn report(&mut self, event: Event) {
        self.machine.handle(event, Instant::now());
    }

    /// The stream, unless it has ended.
    pub(super) fn running_stream(&self) -> Option<&CaptureStream> {
        match self.machine.state() {
            State::Streaming => self.stream.as_ref(),
            _ => None,
        }
    }

    /// Examines the result of a wait for a frame that began at `start`. An error that the camera
    /// recovers from becomes `None`.
    pub(super) fn observe(
        &mut self,
        taken: Result<Option<Frame>>,
        start: Instant,
    ) -> Result<Option<Frame>> {
        use ErrorKind::*;
        let delivered = self.stream.as_ref().map_or(0, CaptureStream::delivered);
        if std::mem::replace(&mut self.delivered, delivered) != delivered {
            self.note_frame();
        }
        match taken {
            Ok(Some(frame)) => return Ok(Some(frame)),
            Ok(None) => self.observe_silence(start),
            Err(error) => match error.kind() {
                TimedOut => self.observe_silence(start),
                SourceChanged | NoSignal | StreamFailed | EndOfStream | Disconnected => {
                    self.fail(error)
                }
                Interrupted => return Err(error),
                _ => {
                    self.observe_silence(start);
                    return Err(error);
                }
            },
        }
        Ok(None)
    }

    fn note_frame(&mut self) {
        self.last_seen = Instant::now();
        self.watchdog.note_frame(self.last_seen);
        self.report(Event::Frame);
        // Discard the result of a query that was made during the silence.
        self.frame_time_query.try_finish();
    }

    fn observe_silence(&mut self, start: Instant) {
        let now = Instant::now();
        // Not every driver announces a change of signal.
        if self.watchdog.note_silence(start, now) {
            if let Err(error) = self.parts.check_signal() {
                return self.fail(error);
            }
        }
        // A loopback device is silent whenever its writer is.
        let is_starved = self.stream.as_ref().is_some_and(CaptureStream::may_lack_buffers);
        if is_starved || self.device().quirks().is_loopback {
            self.watchdog.excuse();
            return;
        }
        let frame_time = || ask_frame_time(&mut self.frame_time_query, &self.parts);
        if self.watchdog.has_stalled(now, frame_time) {
            self.fail(REACH.bare(ErrorKind::StreamFailed));
        }
    }

    /// Reports a failure. If the camera has gone, this closes its node.
    pub(super) fn fail(&mut self, mut error: Error) {
        if error.kind() == ErrorKind::Disconnected {
            if !self.machine.is_unplugged() {
                self.close();
            }
            error = missing(&self.tracker);
        }
        self.report(Event::Failed(error));
    }

    /// While a dead node is open, the kernel cannot reuse its number. The camera would come back
    /// under another one, which a container may not have.
    fn close(&mut self) {
        self.tracker.note_unplug(&self.parts.device, self.last_seen);
        self.stream = None;
        self.frame_time_query.finish();
        if let Ok(closed) = self.parts.closed() {
            self.parts = Arc::new(closed);
        }
        // Without a monitor, the camera is still looked for at intervals.
        self.monitor = Monitor::new().ok();
    }

    pub(super) fn adopt_parts(&mut self, (tracker, parts): (Tracker, Arc<Parts>)) {
        (self.tracker, self.parts, self.monitor) = (tracker, parts, None);
        self.last_seen = Instant::now();
        self.report(Event::Found);
    }

    pub(super) fn adopt_stream(&mut self, Running { outcome, mut stream }: Running) {
        stream.set_interrupt(Arc::clone(&self.interrupt));
        self.delivered = stream.delivered();
        // Discard the result of a query that was made for the previous stream.
        self.frame_time_query.try_finish();
        (self.outcome, self.stream) = (outcome, Some(stream));
        self.last_seen = Instant::now();
        self.watchdog.reset();
        self.report(Event::Started);
    }

    /// The time until the next attempt to set the camera up.
    pub(super) fn time_to_attempt(&self) -> Duration {
        self.machine.time_to_attempt(Instant::now()).unwrap_or_default()
    }

    fn due_attempt(&mut self) -> Option<Attempt> {
        if self.monitor.as_ref().is_some_and(Monitor::take_events) {
            self.report(Event::NodesChanged);
        }
        if !self.machine.time_to_attempt(Instant::now())?.is_zero() {
            return None;
        }
        Some(Attempt {
            parts: (!self.machine.is_unplugged()).then(|| Arc::clone(&self.parts)),
            tracker: self.tracker.clone(),
            goal: self.goal.clone(),
            controls: self.controls.clone(),
            reason: self.machine.reason(),
            old_stream: self.stream.take(),
        })
    }

    fn conclude(&mut self, report: Report) {
        if let Some(found) = report.found {
            self.adopt_parts(found);
        }
        match report.started {
            Ok(running) => self.adopt_stream(running),
            Err(error) => self.fail(error),
        }
    }

    /// Sets the camera up on this thread, if that is due.
    pub(super) fn attempt_here(&mut self) {
        if let Some(attempt) = self.due_attempt() {
            self.conclude(attempt.run());
        }
    }

    /// Collects the result of an attempt on another thread, and starts the next one if that is due.
    /// It does not wait.
    pub(super) fn attempt_in_background(&mut self) {
        if let Some(report) = self.background.try_finish() {
            self.conclude(report);
        }
        if self.background.is_pending() {
            return;
        }
        match self.due_attempt().map(|attempt| Background::spawn(|| attempt.run())) {
            Some(Ok(background)) => self.background = background,
            Some(Err(error)) => self.fail(error),
            None => {}
        }
    }

    /// Waits for an attempt on another thread, if there is one.
    pub(super) fn finish_background_attempt(&mut self) {
        if let Some(report) = self.background.finish() {
            self.conclude(report);
        }
    }
}

/// Returns the time per frame once it is known. It is read on another thread, because a camera that
/// has hung may take five seconds to fail that request.
fn ask_frame_time(query: &mut Background<Duration>, parts: &Arc<Parts>) -> Option<Duration> {
    if query.is_pending() {
        return query.try_finish();
    }
    let parts = Arc::clone(parts);
    // Without a thread, the next call tries again.
    *query = Background::spawn(move || parts.frame_time()).ok()?;
    None
}
