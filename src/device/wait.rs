//! Waits for a driver, with a timeout.

use super::Interrupt;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::sys::ioctl::Failure;
use nix::errno::Errno;
use nix::poll::{poll, PollFd, PollFlags};
use nix::time::{clock_getres, clock_gettime, ClockId};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

/// Some drivers do not wake `poll` when the device is unplugged, so a long wait checks the device
/// at this interval.
pub(super) const SLICE: Duration = Duration::from_millis(500);
/// The pause after a spurious wakeup. `poll` returns immediately, every time, on a codec that has
/// no buffers queued.
pub(super) const BACK_OFF: Duration = Duration::from_millis(2);

/// Polls, and calls `attempt` with the events that were reported, until it returns a value or the
/// time is up.
pub(crate) fn wait<T>(
    fd: BorrowedFd<'_>,
    events: PollFlags,
    timeout: Duration,
    action: Action,
    attempt: impl FnMut(PollFlags) -> Result<Option<T>>,
) -> Result<T> {
    Wait::new(fd, events, action).until(timeout, attempt)
}

/// The parameters of a [`wait`], for the callers that change its defaults.
pub(crate) struct Wait<'a> {
    pub fd: BorrowedFd<'a>,
    pub events: PollFlags,
    pub action: Action,
    /// The longest time between two attempts.
    pub slice: Duration,
    pub interrupt: Option<&'a Interrupt>,
}

impl<'a> Wait<'a> {
    pub fn new(fd: BorrowedFd<'a>, events: PollFlags, action: Action) -> Self {
        Self { fd, events, action, slice: SLICE, interrupt: None }
    }

    /// Polling before the first attempt keeps a frame to three system calls: `poll`, `VIDIOC_DQBUF`
    /// and `VIDIOC_QBUF`. Reading the precise clock is a fourth one on some boards, so the first
    /// round is timed with the coarse clock.
    pub fn until<T>(
        self,
        timeout: Duration,
        mut attempt: impl FnMut(PollFlags) -> Result<Option<T>>,
    ) -> Result<T> {
        let start = coarse_now();
        let mut left = timeout;
        let mut clock: Option<(Instant, Duration)> = None;
        loop {
            let slice = left.min(self.slice);
            let woken = self.poll(slice)?;
            if let Some(found) = attempt(woken.unwrap_or(PollFlags::empty()))? {
                return Ok(found);
            }
            let (since, budget) = *clock.get_or_insert_with(|| {
                let slept = if woken.is_some() { Duration::ZERO } else { slice };
                (Instant::now(), timeout.saturating_sub(slept.max(least_time_since(start))))
            });
            if woken.is_some() {
                std::thread::sleep(BACK_OFF.min(left));
            }
            left = budget.saturating_sub(since.elapsed());
            if left.is_zero() {
                return Err(timed_out(self.action, timeout));
            }
        }
    }

    /// Returns the descriptor's events, or `None` if `poll` timed out.
    fn poll(&self, time: Duration) -> Result<Option<PollFlags>> {
        let milliseconds = time.as_nanos().div_ceil(1_000_000) as u16;
        let wakeup = self.interrupt.map_or(self.fd, AsFd::as_fd);
        let mut polled =
            [PollFd::new(self.fd, self.events), PollFd::new(wakeup, PollFlags::POLLIN)];
        let count = if self.interrupt.is_some() { 2 } else { 1 };
        match poll(&mut polled[..count], milliseconds) {
            Ok(0) => return Ok(None),
            Ok(_) | Err(Errno::EINTR) => {}
            Err(errno) => return Err(self.action.failed(Failure { call: "poll", errno })),
        }
        if let (Some(interrupt), Some(true)) = (self.interrupt, polled[1].any()) {
            interrupt.clear_wakeup();
            interrupt.check(self.action)?;
        }
        Ok(Some(polled[0].revents().unwrap_or(PollFlags::empty())))
    }
}

fn coarse_now() -> Duration {
    clock_gettime(ClockId::CLOCK_MONOTONIC_COARSE).map_or(Duration::ZERO, Duration::from)
}

/// The time that has certainly passed since [`coarse_now`] returned `start`.
fn least_time_since(start: Duration) -> Duration {
    let tick = clock_getres(ClockId::CLOCK_MONOTONIC_COARSE).map_or(Duration::ZERO, Duration::from);
    // The clock can be a whole tick behind, and each update of it can be late by another.
    coarse_now().saturating_sub(start + 2 * tick)
}

pub(crate) fn timed_out(action: Action, timeout: Duration) -> Error {
    error!(action, TimedOut, "nothing arrived within {timeout:?}")
}
