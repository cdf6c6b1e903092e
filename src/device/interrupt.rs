//! A flag with which one thread ends another thread's wait.

use crate::error::{Action, ErrorKind, Result};
use crate::sys::ioctl::Failure;
use nix::poll::{poll, PollFd, PollFlags, PollTimeout};
use nix::sys::eventfd::{EfdFlags, EventFd};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Call [`check`](Self::check) before each wait, because the descriptor only wakes a `poll`, and
/// does not say whether an interrupt is pending.
#[derive(Debug)]
pub(crate) struct Interrupt {
    is_pending: AtomicBool,
    wakeup: EventFd,
}

impl Interrupt {
    pub fn new(action: Action) -> Result<Self> {
        let wakeup = EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)
            .map_err(|errno| action.failed(Failure { call: "eventfd", errno }))?;
        Ok(Self { is_pending: AtomicBool::new(false), wakeup })
    }

    pub fn raise(&self) {
        self.is_pending.store(true, Ordering::SeqCst);
        // This fails only if the counter is full, and then the descriptor is readable already.
        let _ = self.wakeup.write(1);
    }

    /// Consumes a pending interrupt and returns it as `Interrupted`. This makes no system call.
    pub fn check(&self, action: Action) -> Result<()> {
        if self.is_pending.swap(false, Ordering::SeqCst) {
            return Err(action.bare(ErrorKind::Interrupted));
        }
        Ok(())
    }

    /// Makes the descriptor unreadable again, after it has woken a wait.
    pub fn clear_wakeup(&self) {
        let _ = self.wakeup.read();
    }

    /// Sleeps until the time is up, an interrupt is raised, a signal arrives or `other` is
    /// readable.
    pub fn sleep(&self, other: Option<BorrowedFd<'_>>, timeout: Duration) {
        let mut polled = [self.as_fd(), other.unwrap_or(self.as_fd())]
            .map(|fd| PollFd::new(fd, PollFlags::POLLIN));
        let milliseconds = timeout.as_nanos().div_ceil(1_000_000);
        let _ = poll(&mut polled, PollTimeout::try_from(milliseconds).unwrap_or(PollTimeout::MAX));
        self.clear_wakeup();
    }
}

impl AsFd for Interrupt {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.wakeup.as_fd()
    }
}
