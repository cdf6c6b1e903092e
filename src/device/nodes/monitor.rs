//! Hearing of nodes that come and go.

use super::{identify, video_paths, Node};
use crate::device::wait;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::sys::ioctl::Failure;
use nix::poll::PollFlags;
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::Duration;

const WAIT: Action = Action::new("wait for a device");

/// What a [`Monitor`] has seen.
#[derive(Clone, Debug)]
pub enum NodeChange {
    /// The node is there, and this process may open it.
    Added(Node),
    /// A node that was added has gone.
    Removed(Node),
}

/// Tells of video nodes as they come and go, without udev. Those that are there already come first.
///
/// A node is added only once it can be opened, since its permissions are often set a moment after
/// it appears. The descriptor polls readable when [`try_next_change`](Self::try_next_change), having
/// given `None`, may have more.
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{Monitor, NodeChange};
///
/// let mut monitor = Monitor::new()?;
/// while let Ok(change) = monitor.next_change(Duration::from_secs(60)) {
///     match change {
///         NodeChange::Added(node) => println!("{node} has come"),
///         NodeChange::Removed(node) => println!("{node} has gone"),
///     }
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[doc(alias = "hotplug")]
#[derive(Debug)]
pub struct Monitor {
    inotify: Inotify,
    seen: Seen,
}

#[derive(Debug, Default)]
struct Seen {
    /// Each with its inode, by which a node is told from the next one at its path.
    added: Vec<(Node, u64)>,
    /// Why a node that is there has not been added.
    held_back: Option<Error>,
}

fn inode(path: &Path) -> Option<u64> {
    path.metadata().ok().map(|about| about.ino())
}

impl Seen {
    /// Events only say when to look, so none can be lost.
    fn next(&mut self, inotify: &Inotify) -> Result<Option<NodeChange>> {
        let _ = inotify.read_events();
        let has_gone = |(node, old): &(Node, u64)| inode(node.path()) != Some(*old);
        if let Some(index) = self.added.iter().position(has_gone) {
            return Ok(Some(NodeChange::Removed(self.added.remove(index).0)));
        }
        self.held_back = None;
        let paths = video_paths()?;
        for path in
            paths.iter().filter(|&path| self.added.iter().all(|(node, _)| node.path != *path))
        {
            let Some(inode) = inode(path) else { continue };
            let all: Vec<_> = paths.iter().map(|path| identify(path)).collect();
            let node = Node::read(path.clone(), &all);
            match node.capabilities() {
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::PermissionDenied | ErrorKind::NotFound | ErrorKind::Disconnected
                    ) =>
                {
                    self.held_back = Some(error)
                }
                _ => {
                    self.added.push((node.clone(), inode));
                    return Ok(Some(NodeChange::Added(node)));
                }
            }
        }
        Ok(None)
    }
}

impl Monitor {
    /// Starts watching `/dev`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Os`] if the process may have no more inotify watches.
    pub fn new() -> Result<Self> {
        let failed = |errno| {
            Action::new("watch /dev")
                .failed(Failure { call: "inotify", errno })
                .with_kind(ErrorKind::Os)
        };
        let inotify =
            Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC).map_err(failed)?;
        let changes = AddWatchFlags::IN_CREATE
            | AddWatchFlags::IN_DELETE
            | AddWatchFlags::IN_MOVE
            | AddWatchFlags::IN_ATTRIB;
        inotify.add_watch("/dev", changes).map_err(failed)?;
        Ok(Self { inotify, seen: Seen::default() })
    }

    /// Waits for the next change.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`], which names a node that is there and cannot be opened; and those of
    /// [`Device::list`](crate::Device::list).
    pub fn next_change(&mut self, timeout: Duration) -> Result<NodeChange> {
        let Self { inotify, seen } = self;
        if let Some(change) = seen.next(inotify)? {
            return Ok(change);
        }
        let change =
            wait(inotify.as_fd(), PollFlags::POLLIN, timeout, WAIT, |_| seen.next(inotify));
        change.map_err(|error| match &seen.held_back {
            Some(cause) => error.and(cause),
            None => error,
        })
    }

    /// Awaits the next change. Cancelling it loses none. It needs
    /// [the `tokio` feature](crate#features).
    ///
    /// # Errors
    ///
    /// Those of [`Device::list`](crate::Device::list).
    #[cfg(feature = "tokio")]
    pub async fn next_change_async(&mut self) -> Result<NodeChange> {
        let (Self { inotify, seen }, never) = (self, Default::default());
        crate::device::wait_async(inotify.as_fd(), PollFlags::POLLIN, &never, WAIT, || {
            seen.next(inotify)
        })
        .await
    }

    /// The next change if there is one, without waiting.
    ///
    /// # Errors
    ///
    /// Those of [`Device::list`](crate::Device::list).
    pub fn try_next_change(&mut self) -> Result<Option<NodeChange>> {
        self.seen.next(&self.inotify)
    }

    /// Returns whether anything has changed in `/dev` since the last call. It opens no node.
    pub(crate) fn take_events(&self) -> bool {
        self.inotify.read_events().is_ok()
    }
}

impl AsFd for Monitor {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.inotify.as_fd()
    }
}
