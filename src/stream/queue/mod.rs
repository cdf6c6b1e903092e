//! One of a device's buffer queues while it streams. start.rs starts and stops it.

pub(super) mod allocate;
pub(super) mod relay;
pub(super) mod returns;
pub(super) mod start;

use crate::device::{lock, Device, Interrupt, Wait};
use crate::drain::{Event, Reply};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Direction, Format};
use crate::sys;
use crate::sys::ioctl::{self, BufferInfo, BufferType, Failure, Memory};
use nix::errno::Errno;
use nix::poll::PollFlags;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::atomic::AtomicBool;
use std::sync::Mutex;
use std::time::Duration;

open_flags! {
    /// What a driver says about a frame.
    FrameFlags {
        /// The buffer is mapped.
        MAPPED = 0x1, "V4L2_BUF_FLAG_MAPPED";
        /// A compressed frame that needs no other.
        KEYFRAME = 0x8, "V4L2_BUF_FLAG_KEYFRAME";
        /// A compressed frame predicted from earlier ones.
        PFRAME = 0x10, "V4L2_BUF_FLAG_PFRAME";
        /// A compressed frame predicted from earlier and later ones.
        BFRAME = 0x20, "V4L2_BUF_FLAG_BFRAME";
        /// The data may be corrupt.
        ERROR = 0x40, "V4L2_BUF_FLAG_ERROR";
        /// The timestamp is on `CLOCK_MONOTONIC`.
        TIMESTAMP_MONOTONIC = 0x2000, "V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC";
        /// The timestamp is that of the output frame from which this one was made.
        TIMESTAMP_COPY = 0x4000, "V4L2_BUF_FLAG_TIMESTAMP_COPY";
        /// The timestamp marks the start of exposure, not the end of the frame.
        START_OF_EXPOSURE = 0x1_0000, "V4L2_BUF_FLAG_TSTAMP_SRC_SOE";
        /// The last frame before a drain or a source change completes.
        LAST = 0x10_0000, "V4L2_BUF_FLAG_LAST";
    }
}

#[derive(Debug)]
pub(super) struct Queue {
    /// It has a descriptor of its own, so that a codec's two streams can share one `epoll`.
    pub device: Device,
    pub direction: Direction,
    pub buffer_type: BufferType,
    pub memory: Memory,
    pub format: Format,
    pub count: usize,
    /// Whether its buffers are to be cached; once they exist, whether they are.
    pub is_non_coherent: bool,
    /// Its buffers go to the driver in requests.
    pub uses_requests: bool,
    /// The id under which the source of a capture queue announces changes, if it does.
    pub source: Option<u32>,
    /// The count of source changes that the format reflects. Some targets have no 64-bit atomics.
    pub known_changes: Mutex<u64>,
    /// The capture buffers that a decoder needs in order to make progress.
    pub minimum: usize,
    /// Whether the driver still has buffers for this queue.
    pub allocated: AtomicBool,
}

impl Queue {
    pub fn fd(&self) -> BorrowedFd<'_> {
        self.device.as_fd()
    }

    pub fn is_codec(&self) -> bool {
        self.device.capabilities().is_memory_to_memory()
    }

    /// An empty description of the buffer at `index`.
    pub fn describe(&self, index: usize) -> BufferInfo {
        BufferInfo {
            index: index as u32,
            plane_count: self.format.planes().len() as u32,
            ..Default::default()
        }
    }

    pub fn enqueue(&self, buffer: &BufferInfo) -> Result<()> {
        match ioctl::QBUF.exchange(self.fd(), self.buffer_type, self.memory, buffer) {
            Ok(_) => Ok(()),
            Err(failure) => Err(failed(Action::on("queue", self.direction, "buffer"), failure)),
        }
    }

    /// A finished buffer, if there is one. Its index is yet to be checked.
    pub fn dequeue(&self) -> Result<Option<BufferInfo>> {
        match ioctl::DQBUF.exchange(self.fd(), self.buffer_type, self.memory, &self.describe(0)) {
            Ok(buffer) => Ok(Some(buffer)),
            Err(Failure { errno: Errno::EAGAIN, .. }) => Ok(None),
            Err(failure) => Err(failed(self.dequeue_action(), failure)),
        }
    }

    /// Whether the driver has finished with a buffer that is not yet dequeued.
    pub fn is_done(&self, index: usize) -> bool {
        ioctl::QUERYBUF
            .exchange(self.fd(), self.buffer_type, self.memory, &self.describe(index))
            .is_ok_and(|reply| reply.flags & sys::BUF_FLAG_DONE != 0)
    }

    /// When its signal goes, Rockchip's HDMI receiver announces that with an event of its own, and
    /// then refuses to dequeue. Only its timings tell.
    pub fn blame_signal(&self, error: Error) -> Error {
        if error.errno() != Some(libc::EINVAL) || self.is_codec() {
            return error;
        }
        match self.device.query_timings() {
            Ok(_) => self.dequeue_action().bare(ErrorKind::SourceChanged),
            Err(lost) if lost.kind() == ErrorKind::NoSignal => lost.during(self.dequeue_action()),
            Err(_) => error,
        }
    }

    /// Takes a finished output buffer out of `slots`, with what the driver says of it.
    pub fn reclaim<T>(&self, slots: &mut [Option<T>]) -> Result<Option<(T, BufferInfo)>> {
        let Some(info) = self.dequeue()? else { return Ok(None) };
        Ok(Some((self.claim(slots, info.index)?, info)))
    }

    pub fn dequeue_action(&self) -> Action {
        Action::new(match self.direction {
            Direction::Capture => "get the next capture buffer",
            Direction::Output => "get the next output buffer",
        })
    }

    /// Moves the buffer that `dequeue` named out of `slots`, if the driver really had it.
    pub fn claim<T>(&self, slots: &mut [Option<T>], index: u32) -> Result<T> {
        slots.get_mut(index as usize).and_then(Option::take).ok_or_else(|| self.never_queued(index))
    }

    /// The error for a dequeued index that names no buffer of the driver's.
    pub fn never_queued(&self, index: u32) -> Error {
        error!(
            self.dequeue_action(),
            MalformedReply, "the driver returned buffer {index}, which it did not have"
        )
    }

    /// What to poll for.
    pub fn awaited(&self) -> PollFlags {
        match (self.direction, self.source) {
            (Direction::Capture, Some(_)) => PollFlags::POLLIN | PollFlags::POLLPRI,
            (Direction::Capture, None) => PollFlags::POLLIN,
            (Direction::Output, _) => PollFlags::POLLOUT,
        }
    }

    /// Calls `attempt` whenever the driver may have finished a buffer, until it gives something.
    pub fn wait<T>(
        &self,
        timeout: Duration,
        attempt: impl FnMut() -> Result<Option<T>>,
    ) -> Result<T> {
        self.wait_unless(None, timeout, attempt)
    }

    /// Like [`wait`](Self::wait), and also ends at an interrupt.
    pub fn wait_unless<T>(
        &self,
        interrupt: Option<&Interrupt>,
        timeout: Duration,
        mut attempt: impl FnMut() -> Result<Option<T>>,
    ) -> Result<T> {
        let wait = Wait::new(self.fd(), self.awaited(), self.dequeue_action());
        Wait { interrupt, ..wait }.until(timeout, |ready| {
            if ready.contains(PollFlags::POLLPRI) {
                self.collect_events();
            }
            attempt()
        })
    }

    pub fn collect_events(&self) {
        if self.source.is_some() {
            // Whatever fails here fails the dequeue too, which reports it.
            let _ = self.device.file.events.collect(self.fd());
        }
    }

    /// How often the source has changed, by the events collected so far.
    pub fn source_changes(&self) -> u64 {
        self.source.map_or(0, |id| self.device.file.events.changes(id))
    }

    /// Whether the source has announced a format that this queue does not have.
    pub fn is_outdated(&self) -> bool {
        self.source_changes() != *lock(&self.known_changes)
    }

    /// Tells the state machine what happened, after any source change that came before it.
    pub fn report(&self, event: Event) -> Reply {
        if self.is_outdated() {
            self.device.report(Event::SourceChange);
        }
        self.device.report(event)
    }

    /// The error for a wait that no buffer could end.
    pub fn all_held(&self, count: usize) -> Error {
        error!(
            self.dequeue_action(),
            AllBuffersHeld,
            "the application holds all {count} buffers; drop a frame, or start with more"
        )
    }

    /// The error for using a stream whose restart has failed.
    pub fn stopped(&self) -> Error {
        self.dequeue_action().bare(ErrorKind::StreamFailed)
    }
}

fn failed(action: Action, failure: Failure) -> Error {
    let error = action.failed(failure);
    match failure.errno {
        Errno::EIO => error.with_kind(ErrorKind::StreamFailed),
        Errno::EPIPE => error.with_kind(ErrorKind::EndOfStream),
        Errno::EBADR => {
            error.with_kind(ErrorKind::Unsupported).because(format!("it is {STATELESS}"))
        }
        _ => error,
    }
}

pub(super) const STATELESS: &str =
    "a stateless decoder, which takes a Request for each picture; see Device::negotiate_stateless";
