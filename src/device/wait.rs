//! Waiting for a driver, with a timeout.

use crate::error::{Action, Error, ErrorKind, Result};
use crate::sys::ioctl::Failure;
use nix::errno::Errno;
use nix::poll::{poll, PollFd, PollFlags};
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

/// Some drivers wake nobody when they are unplugged, so a long wait looks again this often.
pub(super) const SLICE: Duration = Duration::from_millis(500);
/// The pause when `poll` reports something that turns out to be nothing, as it does without end
/// on a codec that has no buffers queued.
pub(super) const BACK_OFF: Duration = Duration::from_millis(2);

/// Polls and then calls `attempt` with what the poll said, until that gives something or the time
/// is up.
///
/// Polling first keeps a frame to three system calls: this, the dequeue and the queue. The clock
/// is read only if the first round fails, because on some boards that is a system call too.
pub(crate) fn wait<T>(
    fd: BorrowedFd<'_>,
    events: PollFlags,
    timeout: Duration,
    action: Action,
    attempt: impl FnMut(PollFlags) -> Result<Option<T>>,
) -> Result<T> {
    wait_in_slices(fd, events, timeout, SLICE, action, attempt)
}

/// Like [`wait`], and calls `attempt` at least once in each `longest_slice`.
pub(crate) fn wait_in_slices<T>(
    fd: BorrowedFd<'_>,
    events: PollFlags,
    timeout: Duration,
    longest_slice: Duration,
    action: Action,
    mut attempt: impl FnMut(PollFlags) -> Result<Option<T>>,
) -> Result<T> {
    let mut left = timeout;
    let mut clock: Option<(Instant, Duration)> = None;
    loop {
        let slice = left.min(longest_slice);
        let milliseconds = slice.as_nanos().div_ceil(1_000_000) as u16;
        let mut polled = [PollFd::new(fd, events)];
        let woken = match poll(&mut polled, milliseconds) {
            Ok(ready) => ready != 0,
            Err(Errno::EINTR) => true,
            Err(errno) => return Err(action.failed(Failure { call: "poll", errno })),
        };
        if let Some(found) = attempt(polled[0].revents().unwrap_or(PollFlags::empty()))? {
            return Ok(found);
        }
        let (since, budget) =
            *clock.get_or_insert_with(|| (Instant::now(), if woken { left } else { left - slice }));
        if woken {
            std::thread::sleep(BACK_OFF.min(left));
        }
        left = budget.saturating_sub(since.elapsed());
        if left.is_zero() {
            return Err(timed_out(action, timeout));
        }
    }
}

pub(crate) fn timed_out(action: Action, timeout: Duration) -> Error {
    action.error(ErrorKind::TimedOut, format_args!("nothing arrived within {timeout:?}"))
}
