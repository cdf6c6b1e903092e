//! Waits for a driver under tokio. This is the asynchronous counterpart of wait.rs.

use super::wait::{BACK_OFF, SLICE};
use crate::error::{Action, ErrorKind, Result};
use crate::sys::reactor::ready;
use nix::poll::PollFlags;
use std::future::{poll_fn, Future};
use std::os::fd::BorrowedFd;
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;
use tokio::sync::Notify;
use tokio::time::{sleep, timeout};

/// Calls `attempt` until it returns a value: once at the start, and again whenever the descriptor
/// is ready or `returns` is notified. This is cancel-safe, because nothing is awaited after a
/// successful attempt.
pub(crate) async fn wait_async<T>(
    fd: BorrowedFd<'_>,
    events: PollFlags,
    returns: &Notify,
    action: Action,
    attempt: impl FnMut() -> Result<Option<T>>,
) -> Result<T> {
    wait_async_in_slices(fd, events, returns, SLICE, action, attempt).await
}

/// Like [`wait_async`], and calls `attempt` at least once in each `longest_slice`.
pub(crate) async fn wait_async_in_slices<T>(
    fd: BorrowedFd<'_>,
    events: PollFlags,
    returns: &Notify,
    longest_slice: Duration,
    action: Action,
    mut attempt: impl FnMut() -> Result<Option<T>>,
) -> Result<T> {
    // A consumer that always finds a frame ready must still let other tasks run.
    tokio::task::coop::consume_budget().await;
    let mut was_woken = false;
    loop {
        let mut returned = pin!(returns.notified());
        let asks_driver = match attempt() {
            Ok(Some(found)) => return Ok(found),
            Ok(None) => true,
            Err(error) if error.kind() == ErrorKind::AllBuffersHeld => false,
            Err(error) => return Err(error),
        };
        if was_woken {
            sleep(BACK_OFF).await;
        }
        let mut driver = pin!(ready(fd, events));
        let either = poll_fn(|context| match returned.as_mut().poll(context) {
            Poll::Ready(()) => Poll::Ready(Ok(false)),
            Poll::Pending if asks_driver => driver.as_mut().poll(context).map_ok(|()| true),
            Poll::Pending => Poll::Pending,
        });
        was_woken = timeout(longest_slice, either)
            .await
            .unwrap_or(Ok(false))
            .map_err(|failure| action.failed(failure))?;
    }
}
