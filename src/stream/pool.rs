//! What a capture or output stream shares with its frames: the queue, and the state of its buffers.

use super::queue::Queue;
use crate::device::lock;
use crate::error::{Error, ErrorKind, Result};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// The buffers of a stream that no frame holds. The default value is that of a stopped stream.
pub(super) trait PoolState: Default {
    fn is_stopped(&self) -> bool;

    /// Whether the stream is running and the application holds every buffer.
    fn all_held(&self) -> bool;
}

#[derive(Debug)]
pub(super) struct Pool<S> {
    pub queue: Queue,
    /// This mutex is the stream's lock. Where the node's lock is also needed, this one comes first.
    pub state: Mutex<S>,
    returned: Condvar,
    /// The number of threads that wait on `returned`, which costs a system call to notify even if
    /// there are none. The stream's lock orders this count.
    sleepers: AtomicUsize,
    #[cfg(feature = "tokio")]
    pub tasks: tokio::sync::Notify,
}

impl<S: PoolState> Pool<S> {
    pub fn new(queue: Queue, state: S) -> Arc<Self> {
        Arc::new(Self {
            queue,
            state: Mutex::new(state),
            returned: Condvar::new(),
            sleepers: AtomicUsize::new(0),
            #[cfg(feature = "tokio")]
            tasks: tokio::sync::Notify::new(),
        })
    }

    /// Locks the state, or fails if the stream has stopped.
    pub fn lock_running(&self) -> Result<MutexGuard<'_, S>> {
        let state = lock(&self.state);
        if state.is_stopped() {
            return Err(self.queue.stopped());
        }
        Ok(state)
    }

    /// Wakes whoever waits for a buffer. Record its return under the stream's lock first.
    pub fn wake_waiters(&self) {
        if self.sleepers.load(Ordering::Relaxed) != 0 {
            self.returned.notify_all();
        }
        #[cfg(feature = "tokio")]
        self.tasks.notify_waiters();
    }

    /// Calls `next` with the remaining time. Whenever it returns `AllBuffersHeld`, this waits for
    /// another thread to return a buffer, and calls it again.
    pub fn retry_while_held<T>(
        &self,
        timeout: Duration,
        next: impl Fn(Duration) -> Result<T>,
    ) -> Result<T> {
        let is_held = |error: &Error| error.kind() == ErrorKind::AllBuffersHeld;
        let mut held = match next(timeout) {
            Err(error) if is_held(&error) => error,
            other => return other,
        };
        let start = Instant::now();
        let left = || timeout.saturating_sub(start.elapsed());
        while !left().is_zero() {
            self.sleep_while_held(left());
            held = match next(left()) {
                Err(error) if is_held(&error) => error,
                other => return other,
            };
        }
        let timed_out = held.with_kind(ErrorKind::TimedOut);
        Err(timed_out.and(format_args!("none came back within {timeout:?}")))
    }

    fn sleep_while_held(&self, timeout: Duration) {
        let state = lock(&self.state);
        self.sleepers.fetch_add(1, Ordering::Relaxed);
        drop(self.returned.wait_timeout_while(state, timeout, |state| state.all_held()));
        self.sleepers.fetch_sub(1, Ordering::Relaxed);
    }

    /// Restarts the queue with [`Queue::restart`]. The caller has locked `state`.
    pub fn restart(&self, state: &mut S, refill: impl FnOnce(&mut S) -> Result<()>) -> Result<()> {
        let restarted = self.queue.restart(state, refill, |state| *state = S::default());
        self.wake_waiters();
        restarted
    }

    /// Stops the queue and releases its buffers, unless it has already stopped.
    pub fn stop(&self) -> Result<()> {
        // Emptying the state first ensures that no buffer is queued after the stream has stopped.
        let old = std::mem::take(&mut *lock(&self.state));
        if old.is_stopped() {
            return Ok(());
        }
        self.queue.stop(|| drop(old))
    }
}
