//! One of a device's buffer queues while it streams. start.rs starts and stops it.

pub(super) mod allocate;
pub(super) mod relay;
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
    /// The `V4L2_BUF_FLAG_*` flags that a driver sets on a frame.
    FrameFlags {
        /// The buffer is mapped.
        MAPPED = 0x1, "V4L2_BUF_FLAG_MAPPED";
        /// A compressed frame that can be decoded without any other frame.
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
    /// This has its own descriptor, so that a codec's two streams can share one `epoll`.
    pub device: Device,
    pub direction: Direction,
    pub buffer_type: BufferType,
    pub memory: Memory,
    pub format: Format,
    pub count: usize,
    /// Before allocation, whether to request cached buffers. Afterwards, whether they were granted.
    pub is_non_coherent: bool,
    /// Whether buffers are queued through media requests.
    pub uses_requests: bool,
    /// The id of a capture queue's `V4L2_EVENT_SOURCE_CHANGE` subscription, if it has one.
    pub source: Option<u32>,
    /// The number of source changes that `format` reflects. This is a mutex because some targets
    /// have no 64-bit atomics.
    pub known_changes: Mutex<u64>,
    /// The number of capture buffers that a decoder needs in order to make progress.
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

    /// Returns an empty description of the buffer at `index`.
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

    /// Dequeues a finished buffer, if there is one. The caller must validate its index.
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

    /// When its signal is lost or changes, Rockchip's HDMI receiver sends a private event, and then
    /// fails `VIDIOC_DQBUF` with `EINVAL`. Only `VIDIOC_QUERY_DV_TIMINGS` shows the cause.
    pub fn explain_signal_loss(&self, error: Error) -> Error {
        if error.errno() != Some(libc::EINVAL) || self.is_codec() {
            return error;
        }
        match self.device.query_timings() {
            Ok(_) => self.dequeue_action().bare(ErrorKind::SourceChanged),
            Err(lost) if lost.kind() == ErrorKind::NoSignal => lost.during(self.dequeue_action()),
            Err(_) => error,
        }
    }

    /// Dequeues a finished output buffer, moves it out of `slots`, and returns it with the reply.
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

    /// The error for a dequeued index whose buffer was not queued.
    pub fn never_queued(&self, index: u32) -> Error {
        error!(
            self.dequeue_action(),
            MalformedReply, "the driver returned buffer {index}, which it did not have"
        )
    }

    /// The events to poll for.
    pub fn awaited(&self) -> PollFlags {
        match (self.direction, self.source) {
            (Direction::Capture, Some(_)) => PollFlags::POLLIN | PollFlags::POLLPRI,
            (Direction::Capture, None) => PollFlags::POLLIN,
            (Direction::Output, _) => PollFlags::POLLOUT,
        }
    }

    /// Calls `attempt` whenever the driver may have finished a buffer, until it returns a value.
    pub fn wait<T>(
        &self,
        timeout: Duration,
        attempt: impl FnMut() -> Result<Option<T>>,
    ) -> Result<T> {
        self.wait_unless(None, timeout, attempt)
    }

    /// Like [`wait`](Self::wait), but an interrupt also ends the wait.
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
            // A failure here also makes the dequeue fail, and is reported there.
            let _ = self.device.file.events.collect(self.fd());
        }
    }

    /// The number of source changes among the events collected so far.
    pub fn source_changes(&self) -> u64 {
        self.source.map_or(0, |id| self.device.file.events.changes(id))
    }

    /// Whether the source has announced a format that this queue does not have.
    pub fn is_outdated(&self) -> bool {
        self.source_changes() != *lock(&self.known_changes)
    }

    /// Reports an event to the drain state machine, after any source change that preceded it.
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
    "a stateless decoder, which needs a Request for each picture; see Device::negotiate_stateless";
