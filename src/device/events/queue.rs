//! The one place that reads a device's events.
//!
//! `VIDIOC_DQEVENT` delivers each event only once, so every call that needs events reads them
//! through this queue. It counts source changes for the streams, and stores the events that the
//! caller subscribed to.

use crate::device::{lock, Event, EventKind};
use crate::sys::ioctl::{self, Failure};
use crate::sys::{self, v4l2_event, v4l2_event_subscription};
use nix::errno::Errno;
use nix::poll::{poll, PollFd, PollFlags};
use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags};
use nix::sys::eventfd::{EfdFlags, EventFd};
use std::collections::VecDeque;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::{Mutex, OnceLock};

/// The maximum number of events read at once, in case a driver never stops sending them.
const READ_LIMIT: usize = 256;
/// When this many events are unread, a new one replaces the oldest with the same type and id, or
/// else the oldest of all.
const QUEUE_LIMIT: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct EventQueue {
    state: Mutex<State>,
    notifier: OnceLock<Notifier>,
}

#[derive(Debug, Default)]
struct State {
    unread: VecDeque<Event>,
    sources: Vec<Source>,
}

/// A subscription to the changes of one source.
#[derive(Debug, Default)]
struct Source {
    id: u32,
    changes: u64,
    /// The number of changes that a caller has handled.
    handled: u64,
    /// The crate needs the subscription.
    watched: bool,
    /// The caller wants the events too.
    wanted: bool,
}

/// An epoll descriptor that is readable while the kernel or this queue has an event.
#[derive(Debug)]
struct Notifier {
    epoll: Epoll,
    unread: EventFd,
}

impl State {
    fn source(&mut self, id: u32) -> &mut Source {
        let index = self.sources.iter().position(|source| source.id == id).unwrap_or_else(|| {
            self.sources.push(Source { id, ..Source::default() });
            self.sources.len() - 1
        });
        &mut self.sources[index]
    }

    fn add(&mut self, mut event: Event) {
        if event.kind() == EventKind::SOURCE_CHANGE {
            if let Some(source) = self.sources.iter_mut().find(|source| source.id == event.id()) {
                source.changes += 1;
                if !source.wanted {
                    return;
                }
            }
        }
        if self.unread.len() == QUEUE_LIMIT {
            let same = |old: &Event| (old.kind(), old.id()) == (event.kind(), event.id());
            match self.unread.iter().position(same).and_then(|index| self.unread.remove(index)) {
                Some(old) => event.absorb(&old),
                None => drop(self.unread.pop_front()),
            }
        }
        self.unread.push_back(event);
    }
}

fn subscription(kind: EventKind, id: u32) -> v4l2_event_subscription {
    // Without `V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK`, this open file would get no event for its own
    // changes.
    let flags = if kind == EventKind::CONTROL { sys::EVENT_SUB_FL_ALLOW_FEEDBACK } else { 0 };
    v4l2_event_subscription { type_: kind.into(), id, flags, ..Default::default() }
}

impl EventQueue {
    pub(in crate::device) fn subscribe(
        &self,
        fd: BorrowedFd<'_>,
        kind: EventKind,
        id: u32,
    ) -> Result<(), Failure> {
        let mut state = lock(&self.state);
        ioctl::SUBSCRIBE_EVENT.call(fd, &mut subscription(kind, id))?;
        if kind == EventKind::SOURCE_CHANGE {
            state.source(id).wanted = true;
        }
        Ok(())
    }

    pub(in crate::device) fn unsubscribe(
        &self,
        fd: BorrowedFd<'_>,
        kind: EventKind,
        id: u32,
    ) -> Result<(), Failure> {
        let mut state = lock(&self.state);
        if kind == EventKind::SOURCE_CHANGE {
            let source = state.source(id);
            source.wanted = false;
            if source.watched {
                return Ok(());
            }
        }
        // Type 0 is `V4L2_EVENT_ALL`, which would also end the crate's own subscriptions.
        if u32::from(kind) == 0 {
            return Ok(());
        }
        ioctl::UNSUBSCRIBE_EVENT.call(fd, &mut subscription(kind, id))
    }

    /// Starts counting the changes of a source, and returns the count so far.
    pub fn watch(&self, fd: BorrowedFd<'_>, id: u32) -> Result<u64, Failure> {
        let mut state = lock(&self.state);
        ioctl::SUBSCRIBE_EVENT.call(fd, &mut subscription(EventKind::SOURCE_CHANGE, id))?;
        state.source(id).watched = true;
        drop(state);
        self.collect(fd)?;
        Ok(self.changes(id))
    }

    pub fn changes(&self, id: u32) -> u64 {
        lock(&self.state).source(id).changes
    }

    /// Marks the first `changes` changes as handled, and returns whether any of them was new.
    pub fn handle(&self, id: u32, changes: u64) -> bool {
        let mut state = lock(&self.state);
        let source = state.source(id);
        let is_new = changes > source.handled;
        source.handled = source.handled.max(changes);
        is_new
    }

    /// Moves the kernel's pending events into this queue.
    pub fn collect(&self, fd: BorrowedFd<'_>) -> Result<(), Failure> {
        let mut state = lock(&self.state);
        let result = read_into(&mut state, fd);
        self.notify_if_unread(&state);
        result
    }

    pub(in crate::device) fn pop(&self) -> Option<Event> {
        let mut state = lock(&self.state);
        let event = state.unread.pop_front()?;
        if state.unread.is_empty() {
            if let Some(notifier) = self.notifier.get() {
                let _ = notifier.unread.read();
            }
        }
        Some(event)
    }

    fn notify_if_unread(&self, state: &State) {
        if state.unread.is_empty() {
            return;
        }
        if let Some(notifier) = self.notifier.get() {
            let _ = notifier.unread.write(1);
        }
    }

    /// Returns the descriptor of the [`Notifier`], which is created on first use.
    pub(in crate::device) fn descriptor(
        &self,
        fd: BorrowedFd<'_>,
    ) -> Result<BorrowedFd<'_>, Failure> {
        if let Some(notifier) = self.notifier.get() {
            return Ok(notifier.epoll.0.as_fd());
        }
        let made = Notifier::new(fd).map_err(|errno| Failure { call: "epoll", errno })?;
        let state = lock(&self.state);
        let notifier = self.notifier.get_or_init(|| made);
        self.notify_if_unread(&state);
        Ok(notifier.epoll.0.as_fd())
    }
}

fn read_into(state: &mut State, fd: BorrowedFd<'_>) -> Result<(), Failure> {
    for _ in 0..READ_LIMIT {
        // The descriptor may be blocking, so dequeue only after `poll` has reported `POLLPRI`.
        let mut polled = [PollFd::new(fd, PollFlags::POLLPRI)];
        match poll(&mut polled, 0u8) {
            Err(Errno::EINTR) => continue,
            Err(errno) => return Err(Failure { call: "poll", errno }),
            Ok(_)
                if polled[0].revents().is_some_and(|flags| flags.contains(PollFlags::POLLPRI)) => {}
            Ok(_) => break,
        }
        let mut raw = v4l2_event::default();
        match ioctl::DQEVENT.call(fd, &mut raw) {
            Ok(()) => state.add(Event::new(&raw)),
            Err(Failure { errno: Errno::ENOENT, .. }) => break,
            Err(failure) => return Err(failure),
        }
    }
    Ok(())
}

impl Notifier {
    fn new(device: BorrowedFd<'_>) -> Result<Self, Errno> {
        let epoll = Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC)?;
        let unread = EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?;
        epoll.add(device, EpollEvent::new(EpollFlags::EPOLLPRI, 0))?;
        epoll.add(&unread, EpollEvent::new(EpollFlags::EPOLLIN, 0))?;
        Ok(Self { epoll, unread })
    }
}
