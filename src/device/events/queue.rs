//! The one place that reads a device's events.
//!
//! The kernel gives each event to one reader. So whichever call sees one first brings it here,
//! where source changes are counted for the streams and the rest waits for the caller.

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

/// The most events read at once, against a driver that never runs out.
const READ_LIMIT: usize = 256;
/// With so many events unread, a new one replaces the oldest about the same thing.
const QUEUE_LIMIT: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct EventQueue {
    state: Mutex<State>,
    bell: OnceLock<Bell>,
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
    /// How many of them a caller has acted on.
    handled: u64,
    /// The crate needs the subscription.
    watched: bool,
    /// The caller wants the events too.
    wanted: bool,
}

/// Polls readable while the kernel or this queue has an event.
#[derive(Debug)]
struct Bell {
    both: Epoll,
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
    // Without the flag, a change made through this open file would not be announced to it.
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
        // To the kernel, kind 0 means all of them, the crate's own included.
        if u32::from(kind) == 0 {
            return Ok(());
        }
        ioctl::UNSUBSCRIBE_EVENT.call(fd, &mut subscription(kind, id))
    }

    /// Starts counting the changes of a source, and gives the count so far.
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

    /// Marks so many changes as acted on, and says whether any of them was not yet.
    pub fn handle(&self, id: u32, changes: u64) -> bool {
        let mut state = lock(&self.state);
        let source = state.source(id);
        let is_news = changes > source.handled;
        source.handled = source.handled.max(changes);
        is_news
    }

    /// Reads all that the kernel has.
    pub fn collect(&self, fd: BorrowedFd<'_>) -> Result<(), Failure> {
        let mut state = lock(&self.state);
        let result = read_into(&mut state, fd);
        self.ring_if_unread(&state);
        result
    }

    pub(in crate::device) fn pop(&self) -> Option<Event> {
        let mut state = lock(&self.state);
        let event = state.unread.pop_front()?;
        if let Some(bell) = self.bell.get().filter(|_| state.unread.is_empty()) {
            let _ = bell.unread.read();
        }
        Some(event)
    }

    fn ring_if_unread(&self, state: &State) {
        if let Some(bell) = self.bell.get().filter(|_| !state.unread.is_empty()) {
            let _ = bell.unread.write(1);
        }
    }

    /// The bell's descriptor, which is made on first use.
    pub(in crate::device) fn descriptor(
        &self,
        fd: BorrowedFd<'_>,
    ) -> Result<BorrowedFd<'_>, Failure> {
        if let Some(bell) = self.bell.get() {
            return Ok(bell.both.0.as_fd());
        }
        let made = Bell::new(fd).map_err(|errno| Failure { call: "epoll", errno })?;
        let state = lock(&self.state);
        let bell = self.bell.get_or_init(|| made);
        self.ring_if_unread(&state);
        Ok(bell.both.0.as_fd())
    }
}

fn read_into(state: &mut State, fd: BorrowedFd<'_>) -> Result<(), Failure> {
    for _ in 0..READ_LIMIT {
        // The descriptor may be a blocking one, so only a poll that names an event will do.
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

impl Bell {
    fn new(device: BorrowedFd<'_>) -> Result<Self, Errno> {
        let both = Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC)?;
        let unread = EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?;
        both.add(device, EpollEvent::new(EpollFlags::EPOLLPRI, 0))?;
        both.add(&unread, EpollEvent::new(EpollFlags::EPOLLIN, 0))?;
        Ok(Self { both, unread })
    }
}
