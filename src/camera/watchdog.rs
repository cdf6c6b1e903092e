//! Distinguishes a camera that has stalled from one that is only slow. There is no I/O here.

use std::time::{Duration, Instant};

/// The shortest silence that counts as a stall. Some webcams take two seconds for their first frame.
const SHORTEST_STALL: Duration = Duration::from_secs(4);
/// The tolerated silence doubles with each restart that brings no frame, up to this.
const LONGEST_STALL: Duration = Duration::from_secs(64);
/// The number of frames that must have been missed.
const MISSED_FRAMES: u32 = 3;
/// The shortest time between two checks of the signal. Each one can take several I2C transfers.
const CHECK_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Debug, Default)]
pub(super) struct Watchdog {
    silence: Option<Silence>,
    /// The longest recent wait for a frame.
    longest_wait: Duration,
    /// The number of stalls since the last frame.
    stalls: u32,
}

/// A time during which no frame has arrived.
#[derive(Clone, Copy, Debug)]
struct Silence {
    /// Since when the driver has had enough buffers.
    start: Option<Instant>,
    last_check: Instant,
    /// The longest time per frame that the device has reported.
    frame_time: Duration,
}

impl Watchdog {
    pub fn note_frame(&mut self, now: Instant) {
        let start = self.silence.take().and_then(|silence| silence.start);
        let wait = start.map_or(Duration::ZERO, |start| now - start);
        // Frames that were ready do not show that the camera is fast, so the estimate falls slowly.
        self.longest_wait = wait.min(LONGEST_STALL).max(self.longest_wait / 16 * 15);
        self.stalls = 0;
    }

    /// Forgets the current silence, because the stream is new.
    pub fn reset(&mut self) {
        self.silence = None;
    }

    /// Notes that the silence so far is not the camera's fault. It is timed again from the next wait.
    pub fn excuse(&mut self) {
        if let Some(silence) = &mut self.silence {
            silence.start = None;
        }
    }

    /// Notes that no frame has arrived between `start` and `now`, and returns whether it is time to
    /// check the signal.
    pub fn note_silence(&mut self, start: Instant, now: Instant) -> bool {
        let new = Silence { start: None, last_check: start, frame_time: Duration::ZERO };
        let silence = self.silence.get_or_insert(new);
        silence.start.get_or_insert(start);
        let is_due = now - silence.last_check >= CHECK_INTERVAL;
        if is_due {
            silence.last_check = now;
        }
        is_due
    }

    /// Returns whether the stream should be restarted. `frame_time` asks the device how long a frame
    /// takes, and is called only if the silence is otherwise long enough. It returns `None` until it
    /// knows.
    pub fn has_stalled(
        &mut self,
        now: Instant,
        frame_time: impl FnOnce() -> Option<Duration>,
    ) -> bool {
        let Some(silence) = &mut self.silence else { return false };
        let elapsed = silence.start.map_or(Duration::ZERO, |start| now - start);
        let is_excused = |per_frame: Duration| elapsed < per_frame.saturating_mul(MISSED_FRAMES);
        let tolerated = SHORTEST_STALL.saturating_mul(2u32.saturating_pow(self.stalls));
        if elapsed < tolerated.min(LONGEST_STALL)
            || is_excused(self.longest_wait.max(silence.frame_time))
        {
            return false;
        }
        let Some(frame_time) = frame_time() else { return false };
        silence.frame_time = frame_time;
        if is_excused(frame_time) {
            return false;
        }
        self.silence = None;
        self.stalls = self.stalls.saturating_add(1);
        true
    }
}
