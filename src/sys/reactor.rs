//! An asynchronous equivalent of `poll`, for tokio.
#![allow(unsafe_code)]

use super::ioctl::Failure;
use nix::errno::Errno;
use nix::poll::PollFlags;
use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags};
use std::io;
use std::os::fd::BorrowedFd;
use tokio::io::unix::AsyncFd;
use tokio::io::Interest;

/// Completes when `poll` would return for these events.
///
/// Each wait has an `epoll` of its own. So any number of tasks and runtimes can wait on one
/// descriptor, none misses an edge, and a cancelled wait leaves nothing behind.
pub(crate) async fn ready(fd: BorrowedFd<'_>, events: PollFlags) -> Result<(), Failure> {
    let failed = |errno| Failure { call: "epoll", errno };
    let failed_io =
        |error: io::Error| failed(error.raw_os_error().map_or(Errno::ECANCELED, Errno::from_raw));
    let epoll = Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC).map_err(failed)?;
    let events = EpollFlags::from_bits_truncate(events.bits().into());
    epoll.add(fd, EpollEvent::new(events, 0)).map_err(failed)?;
    // SAFETY: an `OwnedFd` keeps one descriptor open until it is dropped, and nothing replaces it.
    let registered = unsafe { AsyncFd::register_with_interest(epoll.0, Interest::READABLE) };
    let registered = registered.map_err(|error| failed_io(error.into()))?;
    registered.readable().await.map(drop).map_err(failed_io)
}
