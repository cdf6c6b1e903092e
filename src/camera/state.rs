//! The states of a camera, and the transitions between them. There is no I/O here.

use crate::error::{Error, ErrorKind};
use std::time::{Duration, Instant};

/// How often a missing signal is checked. It is also the first pause after another failure.
const SHORT_PAUSE: Duration = Duration::from_millis(100);
/// The pause doubles with each failure, up to this.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
/// How often a missing camera is looked for while nothing changes in `/dev`. A container can have a
/// fixed node, which never changes.
const SEARCH_PAUSE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum State {
    Streaming,
    /// The caller has stopped the stream.
    Paused {
        is_unplugged: bool,
    },
    WaitingForSignal,
    /// The node is closed.
    Unplugged,
    /// The node is open, and its stream has to be started.
    SettingUp,
}

/// Why the stream has to be started. If there are several reasons, the last one here counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    /// The input's signal has changed, or was lost.
    Signal,
    /// The caller has paused or reconfigured the camera.
    Request,
    /// The stream has failed or stalled.
    Fault,
    Replug,
}

#[derive(Debug)]
pub(super) enum Event {
    /// The stream has delivered a frame.
    Frame,
    /// The stream has ended, or an attempt to find or start the camera has failed.
    Failed(Error),
    /// A file has appeared or changed in `/dev`.
    NodesChanged,
    /// The missing camera has been opened.
    Found,
    Started,
    Pause,
    /// The caller has asked for a frame.
    Resume,
}

#[derive(Debug)]
pub(super) struct Machine {
    state: State,
    reason: Reason,
    /// When the next attempt to set the camera up is due.
    next_attempt: Instant,
    /// The number of failures since the last frame.
    failures: u32,
    /// What the caller is told if its time runs out.
    obstacle: Option<Error>,
    /// Whether there has been a failure since the last call of `take_new_obstacle`.
    has_failed: bool,
    pub restarts: u64,
    pub reconnections: u64,
}

impl Machine {
    /// The machine of a camera that is streaming.
    pub fn new(now: Instant) -> Self {
        Self {
            state: State::Streaming,
            reason: Reason::Signal,
            next_attempt: now,
            failures: 0,
            obstacle: None,
            has_failed: false,
            restarts: 0,
            reconnections: 0,
        }
    }

    pub fn state(&self) -> State {
        self.state
    }

    pub fn reason(&self) -> Reason {
        self.reason
    }

    pub fn obstacle(&self) -> Option<&Error> {
        self.obstacle.as_ref()
    }

    /// Returns the obstacle once after each failure.
    pub fn take_new_obstacle(&mut self) -> Option<&Error> {
        if std::mem::take(&mut self.has_failed) {
            self.obstacle()
        } else {
            None
        }
    }

    pub fn is_unplugged(&self) -> bool {
        matches!(self.state, State::Unplugged | State::Paused { is_unplugged: true })
    }

    /// The time until the camera should be set up, or `None` while it is streaming or paused.
    pub fn time_to_attempt(&self, now: Instant) -> Option<Duration> {
        match self.state {
            State::Streaming | State::Paused { .. } => None,
            _ => Some(self.next_attempt.saturating_duration_since(now)),
        }
    }

    pub fn handle(&mut self, event: Event, now: Instant) {
        match (event, self.state) {
            (Event::Frame, _) => self.failures = 0,
            (Event::Failed(error), _) => self.fail(error, now),
            (Event::NodesChanged, State::Unplugged) => self.next_attempt = now,
            (Event::Found, State::Paused { .. }) => {
                self.state = State::Paused { is_unplugged: false };
                self.obstacle = None;
            }
            (Event::Found, State::Unplugged) => {
                (self.state, self.next_attempt) = (State::SettingUp, now);
                self.obstacle = None;
            }
            (Event::Started, _) => {
                match self.reason {
                    Reason::Signal | Reason::Fault => self.restarts += 1,
                    Reason::Replug => self.reconnections += 1,
                    Reason::Request => {}
                }
                (self.state, self.reason, self.obstacle) = (State::Streaming, Reason::Signal, None);
            }
            (Event::Pause, _) => {
                self.state = State::Paused { is_unplugged: self.is_unplugged() };
                self.reason = self.reason.max(Reason::Request);
            }
            (Event::Resume, State::Paused { is_unplugged }) => {
                self.state = if is_unplugged { State::Unplugged } else { State::SettingUp };
                self.next_attempt = now;
                if !is_unplugged {
                    self.obstacle = None;
                }
            }
            (Event::NodesChanged | Event::Found | Event::Resume, _) => {}
        }
    }

    fn fail(&mut self, error: Error, now: Instant) {
        let is_unplugged = self.is_unplugged() || error.kind() == ErrorKind::Disconnected;
        let (state, pause) = match self.state {
            State::Paused { .. } => (State::Paused { is_unplugged }, Duration::ZERO),
            // The camera may be back by the time that its absence is noticed.
            _ if is_unplugged && self.reason != Reason::Replug => {
                (State::Unplugged, Duration::ZERO)
            }
            _ if is_unplugged => (State::Unplugged, SEARCH_PAUSE),
            _ if error.kind() == ErrorKind::NoSignal => (State::WaitingForSignal, SHORT_PAUSE),
            _ => (State::SettingUp, self.count_failure()),
        };
        // The caller need not know why a stream ended, unless it cannot be started again.
        let is_restart = (self.state, state) == (State::Streaming, State::SettingUp);
        if is_unplugged {
            self.reason = Reason::Replug;
        } else if is_restart && error.kind() != ErrorKind::SourceChanged {
            self.reason = Reason::Fault;
        }
        self.has_failed = true;
        self.obstacle = (!is_restart).then_some(error);
        (self.state, self.next_attempt) = (state, now + pause);
    }

    /// Returns the pause before the next attempt. There is none after the first failure.
    fn count_failure(&mut self) -> Duration {
        let earlier = self.failures;
        self.failures = earlier.saturating_add(1);
        match earlier {
            0 => Duration::ZERO,
            _ => SHORT_PAUSE.saturating_mul(2u32.saturating_pow(earlier - 1)).min(LONGEST_PAUSE),
        }
    }
}
