//! Watches `/dev` for video nodes that are added and removed.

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

/// A change that a [`Monitor`] reports.
#[derive(Clone, Debug)]
pub enum NodeChange {
    /// The node exists, and this process has permission to open it.
    Added(Node),
    /// A node that was reported as added has been removed.
    Removed(Node),
}

/// Reports video nodes as they are added and removed. It uses inotify and does not need udev. The
/// nodes that already exist are reported first.
///
/// A node is reported only once it can be opened, because its permissions are often set a moment
/// after it appears. In an event loop, call [`try_next_change`](Self::try_next_change) until it
/// returns `None`, and then wait for the monitor's descriptor to become readable.
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{Monitor, NodeChange};
///
/// let mut monitor = Monitor::new()?;
/// while let Ok(change) = monitor.next_change(Duration::from_secs(60)) {
///     match change {
///         NodeChange::Added(node) => println!("added {node}"),
///         NodeChange::Removed(node) => println!("removed {node}"),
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
    /// The reported nodes with their inodes, which distinguish a node from a later one at the same
    /// path.
    added: Vec<(Node, u64)>,
    /// The reason why an existing node has not been reported.
    open_error: Option<Error>,
}

fn inode(path: &Path) -> Option<u64> {
    path.metadata().ok().map(|about| about.ino())
}

impl Seen {
    /// Compares `/dev` with the reported nodes. inotify events only trigger the comparison, so a
    /// lost event cannot hide a change.
    fn next(&mut self, inotify: &Inotify) -> Result<Option<NodeChange>> {
        let _ = inotify.read_events();
        let has_gone = |(node, old): &(Node, u64)| inode(node.path()) != Some(*old);
        if let Some(index) = self.added.iter().position(has_gone) {
            return Ok(Some(NodeChange::Removed(self.added.remove(index).0)));
        }
        self.open_error = None;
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
                    self.open_error = Some(error)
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
    /// [`ErrorKind::Os`] if inotify fails, for example at the limit on instances or watches.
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
    /// [`ErrorKind::TimedOut`] if nothing changes in time. If a node exists but cannot be opened,
    /// the message names it. [`ErrorKind::Os`] if `/dev` cannot be read.
    pub fn next_change(&mut self, timeout: Duration) -> Result<NodeChange> {
        let Self { inotify, seen } = self;
        if let Some(change) = seen.next(inotify)? {
            return Ok(change);
        }
        let change =
            wait(inotify.as_fd(), PollFlags::POLLIN, timeout, WAIT, |_| seen.next(inotify));
        change.map_err(|error| match &seen.open_error {
            Some(cause) => error.and(cause),
            None => error,
        })
    }

    /// Waits asynchronously for the next change. This is cancel-safe, and needs [the `tokio`
    /// feature](crate#features).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Os`] if `/dev` cannot be read.
    #[cfg(feature = "tokio")]
    pub async fn next_change_async(&mut self) -> Result<NodeChange> {
        let (Self { inotify, seen }, never) = (self, Default::default());
        crate::device::wait_async(inotify.as_fd(), PollFlags::POLLIN, &never, WAIT, || {
            seen.next(inotify)
        })
        .await
    }

    /// Returns the next change if there is one, without waiting.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Os`] if `/dev` cannot be read.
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
