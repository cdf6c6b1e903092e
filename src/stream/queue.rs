//! One of a device's buffer queues, from allocation to release.

use super::mapping::Mapping;
use super::wait::wait;
use super::{lock, FrameFlags};
use crate::device::{CapabilityFlags, Device, FormatCall};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Direction, Format};
use crate::sys::ioctl::{self, BufferInfo, BufferType, Failure, Memory};
use crate::sys::v4l2_requestbuffers;
use nix::errno::Errno;
use nix::poll::PollFlags;
use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::MetadataExt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

/// The most buffers in a stream; the kernel's own limit is the same.
const BUFFER_LIMIT: u32 = 1024;

/// Held while a stream starts or stops: see mapping.rs. A node picks one by its device number,
/// so that one slow camera seldom delays another.
static NODE_LOCKS: [Mutex<()>; 64] = [const { Mutex::new(()) }; 64];

#[derive(Debug)]
pub(super) struct Queue {
    /// A duplicate, so that both streams of one device can be registered with one `epoll`.
    fd: File,
    pub direction: Direction,
    pub buffer_type: BufferType,
    memory: Memory,
    pub format: Format,
    pub count: usize,
    pub is_codec: bool,
    node_lock: &'static Mutex<()>,
    /// Whether the driver still has buffers for this queue.
    allocated: AtomicBool,
}

impl Queue {
    /// Allocates buffers, has `prepare` map and queue them, and starts streaming.
    pub fn start<T>(
        device: &Device,
        direction: Direction,
        memory: Memory,
        count: u32,
        prepare: impl FnOnce(&Self, Action) -> Result<T>,
    ) -> Result<(Self, T)> {
        let mut queue = Self::open(device, direction, memory, count)?;
        let action = Action::on("start", direction, "stream");
        let guard = lock(queue.node_lock);
        let granted = queue.request(count).map_err(|failure| action.failed(failure))?;
        queue.count = granted as usize;
        match queue.begin(device, action, prepare) {
            Ok(prepared) => {
                queue.allocated = true.into();
                Ok((queue, prepared))
            }
            Err(error) => {
                let _ = queue.stop_locked(&guard, || ());
                queue.allocated = false.into();
                Err(error)
            }
        }
    }

    fn begin<T>(
        &mut self,
        device: &Device,
        action: Action,
        prepare: impl FnOnce(&Self, Action) -> Result<T>,
    ) -> Result<T> {
        if !(1..=BUFFER_LIMIT as usize).contains(&self.count) {
            return Err(action.error(
                ErrorKind::MalformedReply,
                format_args!("the driver grants {} buffers", self.count),
            ));
        }
        self.watch_source();
        // Only now that buffers exist can the format no longer change.
        self.format = device.format_call(self.direction, FormatCall::Get)?;
        let prepared = prepare(self, action)?;
        ioctl::STREAMON
            .call(self.fd(), &mut (self.buffer_type as u32))
            .map_err(|failure| action.failed(failure))?;
        Ok(prepared)
    }

    fn open(device: &Device, direction: Direction, memory: Memory, count: u32) -> Result<Self> {
        let action = Action::on("start", direction, "stream");
        let buffer_type = device.buffer_type(direction, action)?;
        if !(1..=BUFFER_LIMIT).contains(&count) {
            return Err(action.error(
                ErrorKind::InvalidInput,
                format_args!("{count} buffers is outside 1 to {BUFFER_LIMIT}"),
            ));
        }
        if !device.capabilities().flags().contains(CapabilityFlags::STREAMING) {
            return Err(action.bare(ErrorKind::Unsupported));
        }
        let fd: File = device
            .as_fd()
            .try_clone_to_owned()
            .map_err(|error| action.failed_io("dup", &error))?
            .into();
        // A blocking dequeue has no timeout.
        ioctl::NONBLOCK.call(fd.as_fd(), &mut 1).map_err(|failure| action.failed(failure))?;
        let node = fd.metadata().map_err(|error| action.failed_io("stat", &error))?.rdev() as usize;
        Ok(Self {
            fd,
            direction,
            buffer_type,
            memory,
            format: Format::blank(0.into(), Default::default()),
            count: 0,
            is_codec: device.capabilities().is_memory_to_memory(),
            node_lock: &NODE_LOCKS[node % NODE_LOCKS.len()],
            allocated: false.into(),
        })
    }

    pub fn fd(&self) -> BorrowedFd<'_> {
        self.fd.as_fd()
    }

    fn request(&self, count: u32) -> Result<u32, Failure> {
        let mut raw = v4l2_requestbuffers {
            count,
            type_: self.buffer_type as u32,
            memory: self.memory as u32,
            ..Default::default()
        };
        ioctl::REQBUFS.call(self.fd(), &mut raw).map(|()| raw.count)
    }

    /// An empty description of the buffer at `index`.
    pub fn describe(&self, index: usize) -> BufferInfo {
        BufferInfo {
            index: index as u32,
            plane_count: self.format.planes().len() as u32,
            ..Default::default()
        }
    }

    /// Maps every plane of an MMAP buffer.
    pub fn map<const WRITABLE: bool>(
        &self,
        index: usize,
        action: Action,
    ) -> Result<Vec<Mapping<WRITABLE>>> {
        let reply = ioctl::QUERYBUF
            .exchange(self.fd(), self.buffer_type, self.memory, &self.describe(index))
            .map_err(|failure| action.failed(failure))?;
        let count = self.format.planes().len();
        if count == 0 || reply.plane_count as usize != count {
            return Err(action.error(
                ErrorKind::MalformedReply,
                format_args!(
                    "buffer {index} has {} planes, and the format has {count}",
                    reply.plane_count
                ),
            ));
        }
        let map = |plane: &ioctl::PlaneInfo| -> Result<Mapping<WRITABLE>> {
            Mapping::new(self.fd(), plane.offset_or_fd, plane.length).map_err(|failure| {
                let cause =
                    format!("a plane of {} bytes in buffer {index} cannot be mapped", plane.length);
                action.failed(failure).with_kind(ErrorKind::Os).because(cause)
            })
        };
        reply.planes[..count].iter().map(map).collect()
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

    /// Takes a finished output buffer out of `slots`, and says whether the driver failed it.
    pub fn reclaim<T>(&self, slots: &mut [Option<T>]) -> Result<Option<(T, bool)>> {
        let Some(info) = self.dequeue()? else { return Ok(None) };
        let buffer = self.claim(slots, info.index)?;
        Ok(Some((buffer, info.flags & FrameFlags::ERROR.bits() != 0)))
    }

    pub fn dequeue_action(&self) -> Action {
        Action::new(match self.direction {
            Direction::Capture => "get the next capture buffer",
            Direction::Output => "get the next output buffer",
        })
    }

    /// Moves the buffer that `dequeue` named out of `slots`, if the driver really had it.
    pub fn claim<T>(&self, slots: &mut [Option<T>], index: u32) -> Result<T> {
        slots.get_mut(index as usize).and_then(Option::take).ok_or_else(|| {
            self.dequeue_action().error(
                ErrorKind::MalformedReply,
                format_args!("the driver returned buffer {index}, which it did not have"),
            )
        })
    }

    /// Calls `attempt` whenever the driver may have finished a buffer, until it gives something.
    pub fn wait<T>(
        &self,
        timeout: Duration,
        attempt: impl FnMut() -> Result<Option<T>>,
    ) -> Result<T> {
        let events = match self.direction {
            Direction::Capture => PollFlags::POLLIN,
            Direction::Output => PollFlags::POLLOUT,
        };
        wait(self.fd(), events, timeout, self.dequeue_action(), attempt)
    }

    /// The error for a wait that no buffer could end.
    pub fn all_held(&self, count: usize) -> Error {
        self.dequeue_action().error(
            ErrorKind::AllBuffersHeld,
            format_args!(
                "the application holds all {count} buffers; drop a frame, or start with more"
            ),
        )
    }

    /// Stops streaming, has `unmap` drop the buffers, and releases them. To be called once.
    pub fn stop(&self, unmap: impl FnOnce()) -> Result<()> {
        self.stop_locked(&lock(self.node_lock), unmap)
    }

    fn stop_locked(&self, _node: &MutexGuard<'_, ()>, unmap: impl FnOnce()) -> Result<()> {
        let stopped = ioctl::STREAMOFF.call(self.fd(), &mut (self.buffer_type as u32));
        unmap();
        let released = self.request(0);
        self.allocated.store(released.is_err(), Ordering::Relaxed);
        stopped
            .and(released.map(drop))
            .map_err(|failure| Action::on("stop", self.direction, "stream").failed(failure))
    }
}

fn failed(action: Action, failure: Failure) -> Error {
    let error = action.failed(failure);
    match failure.errno {
        Errno::EIO => error.with_kind(ErrorKind::StreamFailed),
        Errno::EPIPE => error.with_kind(ErrorKind::EndOfStream),
        _ => error,
    }
}

impl Drop for Queue {
    /// A driver that cannot orphan buffers keeps them until the last frame is unmapped, which is
    /// now. Should another stream have started since, the kernel refuses this.
    fn drop(&mut self) {
        if *self.allocated.get_mut() {
            let _node = lock(self.node_lock);
            let _ = self.request(0);
        }
    }
}
