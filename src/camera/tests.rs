//! The transitions and the watchdog, without a device.

use super::state::{Event, Machine, Reason, State};
use super::watchdog::Watchdog;
use crate::error::{Error, ErrorKind, ErrorKind::*};
use std::time::{Duration, Instant};

fn failed(kind: ErrorKind) -> Event {
    Event::Failed(Error::new(kind, "test"))
}

fn after(events: impl IntoIterator<Item = Event>, now: Instant) -> Machine {
    let mut machine = Machine::new(now);
    events.into_iter().for_each(|event| machine.handle(event, now));
    machine
}

#[test]
fn each_event_leads_to_its_state_pause_and_error() {
    use Event::*;
    use State::*;
    let paused = |is_unplugged| Paused { is_unplugged };
    let gone = || failed(Disconnected);
    // The events, and then the state, the milliseconds until the next attempt, and the caller's error.
    let table = [
        (vec![Frame, Resume, NodesChanged], Streaming, None, None),
        (vec![failed(SourceChanged)], SettingUp, Some(0), None),
        (vec![failed(StreamFailed)], SettingUp, Some(0), None),
        (vec![failed(StreamFailed), Started, failed(StreamFailed)], SettingUp, Some(100), None),
        (
            vec![failed(StreamFailed), Started, Frame, failed(StreamFailed)],
            SettingUp,
            Some(0),
            None,
        ),
        (vec![failed(StreamFailed), failed(Busy)], SettingUp, Some(100), Some(Busy)),
        (vec![failed(StreamFailed), failed(Busy), failed(Busy)], SettingUp, Some(200), Some(Busy)),
        ((0..99).map(|_| failed(Busy)).collect(), SettingUp, Some(1000), Some(Busy)),
        (vec![failed(NoSignal)], WaitingForSignal, Some(100), Some(NoSignal)),
        (
            vec![failed(SourceChanged), failed(NoSignal)],
            WaitingForSignal,
            Some(100),
            Some(NoSignal),
        ),
        (vec![failed(NoSignal), Started], Streaming, None, None),
        (vec![failed(NoSignal), gone()], Unplugged, Some(0), Some(Disconnected)),
        (vec![gone()], Unplugged, Some(0), Some(Disconnected)),
        (vec![gone(), gone()], Unplugged, Some(500), Some(Disconnected)),
        (vec![gone(), gone(), NodesChanged], Unplugged, Some(0), Some(Disconnected)),
        (vec![gone(), failed(PermissionDenied)], Unplugged, Some(500), Some(PermissionDenied)),
        (vec![gone(), Found], SettingUp, Some(0), None),
        (vec![gone(), Found, gone()], Unplugged, Some(500), Some(Disconnected)),
        (vec![Pause], paused(false), None, None),
        (vec![Pause, Resume], SettingUp, Some(0), None),
        (vec![failed(NoSignal), Pause, Resume], SettingUp, Some(0), None),
        (vec![Pause, gone()], paused(true), None, Some(Disconnected)),
        (vec![gone(), gone(), Pause, Resume], Unplugged, Some(0), Some(Disconnected)),
        (vec![gone(), Pause, Found], paused(false), None, None),
    ];
    let now = Instant::now();
    for (events, state, pause, error) in table {
        let story = format!("{events:?}");
        let machine = after(events, now);
        assert_eq!(
            (machine.state(), machine.time_to_attempt(now), machine.obstacle().map(Error::kind)),
            (state, pause.map(Duration::from_millis), error),
            "{story}"
        );
    }
}

#[test]
fn a_start_is_counted_once_by_its_weightiest_reason() {
    use Event::*;
    for (events, reason, counts) in [
        (vec![failed(SourceChanged), failed(NoSignal)], Reason::Signal, (1, 0)),
        (vec![failed(StreamFailed), failed(Busy), failed(Busy)], Reason::Fault, (1, 0)),
        (vec![Pause, Resume, failed(Busy)], Reason::Request, (0, 0)),
        (vec![failed(StreamFailed), failed(Disconnected), Found], Reason::Replug, (0, 1)),
        (vec![failed(Disconnected), Pause, Resume, Found, failed(Busy)], Reason::Replug, (0, 1)),
    ] {
        let mut machine = after(events, Instant::now());
        assert_eq!(machine.reason(), reason);
        machine.handle(Started, Instant::now());
        assert_eq!((machine.restarts, machine.reconnections), counts, "{reason:?}");
    }
}

/// A watchdog with a clock that counts seconds.
struct Bench(Watchdog, Instant);

impl Bench {
    fn new() -> Self {
        Self(Watchdog::default(), Instant::now())
    }

    /// Waits without a frame, and returns after how many seconds that counts as a stall.
    fn wait(&mut self, seconds: u64, frame_time: u64) -> Option<u64> {
        (1..=seconds).find(|_| {
            let start = self.1;
            self.1 += Duration::from_secs(1);
            self.0.note_silence(start, self.1);
            self.0.has_stalled(self.1, || Some(Duration::from_secs(frame_time)))
        })
    }

    fn frame(&mut self) {
        self.0.note_frame(self.1);
    }
}

#[test]
fn the_tolerated_silence_grows_until_a_frame_arrives() {
    let mut bench = Bench::new();
    assert_eq!([(); 6].map(|()| bench.wait(999, 0).unwrap()), [4, 8, 16, 32, 64, 64]);
    bench.frame();
    assert_eq!(bench.wait(999, 0), Some(4));
}

#[test]
fn a_camera_that_reports_a_long_frame_time_is_given_three_of_them() {
    assert_eq!(Bench::new().wait(999, 100), Some(300));
    assert_eq!(Bench::new().wait(999, u64::MAX), None);
}

#[test]
fn a_slow_camera_that_does_not_report_it_is_restarted_only_once() {
    let mut bench = Bench::new();
    assert_eq!(bench.wait(6, 0), Some(4));
    for _ in 0..5 {
        assert_eq!(bench.wait(6, 0), None);
        // The caller is late, and finds several frames ready.
        (0..4).for_each(|_| bench.frame());
    }
    (0..60).for_each(|_| bench.frame());
    assert_eq!(bench.wait(999, 0), Some(4));
}

#[test]
fn time_during_which_the_caller_holds_the_buffers_does_not_count() {
    let mut bench = Bench::new();
    for _ in 0..9 {
        assert_eq!(bench.wait(3, 0), None);
        bench.0.excuse();
    }
    bench.1 += Duration::from_secs(100);
    assert_eq!(bench.wait(999, 0), Some(4));
}

#[test]
fn a_polling_caller_checks_the_signal_ten_times_a_second() {
    let (mut watchdog, start) = (Watchdog::default(), Instant::now());
    let times = (0..=1000).map(|milliseconds| start + Duration::from_millis(milliseconds));
    assert_eq!(times.filter(|&now| watchdog.note_silence(now, now)).count(), 10);
}
