//! Waiting for another thread to give a frame back.

use crate::error::{Error, ErrorKind, Result};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, MutexGuard};
use std::time::{Duration, Instant};

#[derive(Debug, Default)]
pub(in crate::stream) struct Returns {
    returned: Condvar,
    /// Waking costs a system call even if nobody sleeps. The stream's lock orders this count.
    sleepers: AtomicUsize,
    #[cfg(feature = "tokio")]
    pub tasks: tokio::sync::Notify,
}

impl Returns {
    /// To be called after a buffer's return has been entered under the stream's lock.
    pub fn announce(&self) {
        if self.sleepers.load(Ordering::Relaxed) != 0 {
            self.returned.notify_all();
        }
        #[cfg(feature = "tokio")]
        self.tasks.notify_waiters();
    }

    pub fn sleep_while<S>(
        &self,
        state: MutexGuard<'_, S>,
        timeout: Duration,
        all_held: fn(&S) -> bool,
    ) {
        self.sleepers.fetch_add(1, Ordering::Relaxed);
        drop(self.returned.wait_timeout_while(state, timeout, |state| all_held(state)));
        self.sleepers.fetch_sub(1, Ordering::Relaxed);
    }
}

/// Calls `next`, and `sleep` whenever that finds every buffer held, until the time is up.
pub(in crate::stream) fn outwait<T>(
    timeout: Duration,
    next: impl Fn(Duration) -> Result<T>,
    sleep: impl Fn(Duration),
) -> Result<T> {
    let is_held = |error: &Error| error.kind() == ErrorKind::AllBuffersHeld;
    let mut held = match next(timeout) {
        Err(error) if is_held(&error) => error,
        other => return other,
    };
    let start = Instant::now();
    let left = || timeout.saturating_sub(start.elapsed());
    while !left().is_zero() {
        sleep(left());
        held = match next(left()) {
            Err(error) if is_held(&error) => error,
            other => return other,
        };
    }
    Err(held.with_kind(ErrorKind::TimedOut).and(format_args!("none came back within {timeout:?}")))
}
