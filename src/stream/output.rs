//! Sending frames from buffers that the driver allocates.

use super::mapping::Mapping;
use super::queue::Queue;
use super::wait::wait;
use super::{lock, pollable};
use crate::error::Action;
use crate::sys::ioctl::{BufferInfo, Memory};
use crate::{Device, Direction, Error, ErrorKind, Field, Format, FrameFlags, ImageMut};
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

/// A running output queue. Dropping it stops the device at once and releases the buffers.
///
/// It borrows nothing. When [`try_acquire`](Self::try_acquire) has no buffer, the descriptor
/// polls writable as soon as it has.
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{Component, Device, OutputStream};
///
/// let device = Device::open("/dev/video1")?;
/// let stream = OutputStream::start(&device, 4)?;
/// let mut frame = stream.acquire(Duration::from_secs(2))?;
/// frame.image_mut()?.set_sample(Component::Y, 0, 0, 235)?;
/// frame.queue()?;
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Debug)]
pub struct OutputStream {
    shared: Arc<Shared>,
}

#[derive(Debug)]
struct Shared {
    queue: Queue,
    state: Mutex<State>,
}

/// Whoever has this value has the buffer: see mapping.rs.
#[derive(Debug, Default)]
struct Buffer {
    index: usize,
    mappings: Vec<Mapping<true>>,
}

#[derive(Debug, Default)]
struct State {
    /// The buffers that the driver has, by index. Empty once the stream has stopped.
    queued: Vec<Option<Buffer>>,
    free: Vec<Buffer>,
    failed: u64,
}

impl State {
    fn is_idle(&self) -> bool {
        self.queued.iter().all(Option::is_none)
    }

    /// Moves one buffer that the driver has finished with to the free list, if there is one.
    fn reclaim(&mut self, queue: &Queue) -> Result<bool, Error> {
        let Some((buffer, failed)) = queue.reclaim(&mut self.queued)? else { return Ok(false) };
        self.failed += u64::from(failed);
        self.free.push(buffer);
        Ok(true)
    }
}

impl Queue {
    /// Takes a finished output buffer out of `slots`, and says whether the driver failed it.
    pub(super) fn reclaim<T>(&self, slots: &mut [Option<T>]) -> Result<Option<(T, bool)>, Error> {
        let Some(info) = self.dequeue()? else { return Ok(None) };
        let buffer: T = slots
            .get_mut(info.index as usize)
            .and_then(Option::take)
            .ok_or_else(|| self.stray(info.index))?;
        Ok(Some((buffer, info.flags & FrameFlags::ERROR.bits() != 0)))
    }
}

pub(super) fn timeval(time: Duration) -> [i64; 2] {
    [time.as_secs().try_into().unwrap_or(i64::MAX), time.subsec_micros().into()]
}

impl OutputStream {
    /// Allocates and maps `buffers` buffers for the current format, and starts the device.
    ///
    /// # Errors
    ///
    /// As for [`CaptureStream::start`](super::CaptureStream::start).
    pub fn start(device: &Device, buffers: u32) -> Result<Self, Error> {
        let (queue, free) =
            Queue::start(device, Direction::Output, Memory::Mmap, buffers, |queue, action| {
                let buffer = |index: usize| -> Result<Buffer, Error> {
                    Ok(Buffer { index, mappings: queue.map(index, action)? })
                };
                (0..queue.count).rev().map(buffer).collect::<Result<Vec<Buffer>, Error>>()
            })?;
        let state: State = State { queued: free.iter().map(|_| None).collect(), free, failed: 0 };
        Ok(Self { shared: Arc::new(Shared { queue, state: Mutex::new(state) }) })
    }

    /// The format of the frames.
    pub fn format(&self) -> Format {
        self.shared.queue.format
    }

    /// How many buffers the stream has.
    pub fn buffer_count(&self) -> usize {
        self.shared.queue.count
    }

    /// How many frames the driver has so far given back marked as failed.
    pub fn failed_frames(&self) -> u64 {
        lock(&self.shared.state).failed
    }

    /// Waits for a buffer to fill. It still holds whatever was last written to it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`], [`ErrorKind::AllBuffersHeld`], [`ErrorKind::StreamFailed`],
    /// [`ErrorKind::Disconnected`] or [`ErrorKind::MalformedReply`].
    pub fn acquire(&self, timeout: Duration) -> Result<OutputFrame, Error> {
        match self.take(false)? {
            Some(frame) => Ok(frame),
            None => self.wait(timeout, || self.try_acquire()),
        }
    }

    /// A buffer to fill if one is free, without waiting.
    ///
    /// # Errors
    ///
    /// As for [`acquire`](Self::acquire), but never `TimedOut`.
    pub fn try_acquire(&self) -> Result<Option<OutputFrame>, Error> {
        self.take(true)
    }

    /// Waits until the driver has finished with every queued frame. A display may keep its last
    /// frame until it has another, and then this times out.
    ///
    /// # Errors
    ///
    /// As for [`acquire`](Self::acquire), but never `AllBuffersHeld`.
    pub fn flush(&self, timeout: Duration) -> Result<(), Error> {
        let attempt = || -> Result<Option<()>, Error> {
            let mut state: MutexGuard<'_, State> = lock(&self.shared.state);
            while !state.is_idle() && state.reclaim(&self.shared.queue)? {}
            Ok(state.is_idle().then_some(()))
        };
        attempt()?.map_or_else(|| self.wait(timeout, attempt), Ok)
    }

    /// Stops the device and releases the buffers. Frames not yet shown are discarded.
    ///
    /// # Errors
    ///
    /// As for [`CaptureStream::stop`](super::CaptureStream::stop).
    pub fn stop(self) -> Result<(), Error> {
        self.halt()
    }

    fn halt(&self) -> Result<(), Error> {
        let old: State = std::mem::take(&mut lock(&self.shared.state));
        if old.queued.is_empty() {
            return Ok(());
        }
        self.shared.queue.stop(|| drop(old))
    }

    fn wait<T>(
        &self,
        timeout: Duration,
        attempt: impl FnMut() -> Result<Option<T>, Error>,
    ) -> Result<T, Error> {
        let queue: &Queue = &self.shared.queue;
        wait(queue.fd(), queue.direction.readiness(), timeout, queue.dequeue_action(), attempt)
    }

    fn take(&self, ask_driver: bool) -> Result<Option<OutputFrame>, Error> {
        let Shared { queue, state } = &*self.shared;
        let mut state: MutexGuard<'_, State> = lock(state);
        if state.free.is_empty() && state.is_idle() {
            return Err(queue.all_held(queue.count));
        }
        if state.free.is_empty() && ask_driver {
            state.reclaim(queue)?;
        }
        let Some(buffer) = state.free.pop() else { return Ok(None) };
        let mut info: BufferInfo = queue.describe(buffer.index);
        info.field = queue.format.field().into();
        for ((plane, format), mapping) in
            info.planes.iter_mut().zip(queue.format.planes()).zip(&buffer.mappings)
        {
            plane.length = mapping.bytes().len() as u32;
            plane.bytes_used = format.size_image().min(plane.length);
        }
        Ok(Some(OutputFrame { buffer: Some(buffer), shared: Arc::clone(&self.shared), info }))
    }
}

impl Drop for OutputStream {
    fn drop(&mut self) {
        let _ = self.halt();
    }
}

pollable!(OutputStream, shared.queue);

/// A buffer to fill and [`queue`](Self::queue). If it is dropped instead, nothing is sent.
#[must_use = "a frame is sent only by `queue`"]
pub struct OutputFrame {
    /// `None` only once it has been queued.
    buffer: Option<Buffer>,
    shared: Arc<Shared>,
    info: BufferInfo,
}

impl OutputFrame {
    /// The pixels.
    ///
    /// # Errors
    ///
    /// As for [`ImageMut::new`].
    pub fn image_mut(&mut self) -> Result<ImageMut<'_>, Error> {
        let mappings = self.buffer.iter_mut().flat_map(|buffer| &mut buffer.mappings);
        ImageMut::new(&self.shared.queue.format, mappings.map(Mapping::bytes_mut))
    }

    /// The whole of a memory plane, such as for a compressed frame.
    pub fn plane_mut(&mut self, plane: usize) -> Option<&mut [u8]> {
        Some(self.buffer.as_mut()?.mappings.get_mut(plane)?.bytes_mut())
    }

    /// Says how many bytes of a memory plane to send, in place of the format's `size_image`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BufferTooSmall`] if the plane is shorter. [`ErrorKind::InvalidInput`] if
    /// there is no such plane, or for 0, which the kernel would take to mean all of it.
    #[doc(alias = "bytesused")]
    pub fn set_payload_len(&mut self, plane: usize, bytes: usize) -> Result<(), Error> {
        const ACTION: Action = Action("set the payload", None);
        match self.plane_mut(plane).map(|memory| memory.len()) {
            None => {
                return Err(ACTION
                    .error(ErrorKind::InvalidInput, format_args!("there is no plane {plane}")))
            }
            Some(_) if bytes == 0 => {
                return Err(ACTION.error(ErrorKind::InvalidInput, format_args!("it is empty")))
            }
            Some(length) if bytes > length => {
                return Err(ACTION.error(
                    ErrorKind::BufferTooSmall,
                    format_args!("plane {plane} needs {bytes} bytes, and has {length}"),
                ));
            }
            Some(_) => self.info.planes[plane].bytes_used = bytes as u32,
        }
        Ok(())
    }

    /// Copies `data` to the start of a memory plane and makes that the payload.
    ///
    /// # Errors
    ///
    /// As for [`set_payload_len`](Self::set_payload_len).
    pub fn write_payload(&mut self, plane: usize, data: &[u8]) -> Result<(), Error> {
        self.set_payload_len(plane, data.len())?;
        if let Some(memory) = self.plane_mut(plane) {
            memory[..data.len()].copy_from_slice(data);
        }
        Ok(())
    }

    /// Sets the timestamp, which a codec copies to its result. It is kept to the microsecond.
    pub fn set_timestamp(&mut self, timestamp: Duration) {
        self.info.timestamp = timeval(timestamp);
    }

    /// Says which field the buffer holds, as a format with [`Field::ALTERNATE`] requires.
    pub fn set_field(&mut self, field: Field) {
        self.info.field = field.into();
    }

    /// Hands the frame to the driver.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`], [`ErrorKind::StreamFailed`] or [`ErrorKind::Disconnected`]; the
    /// next [`acquire`](OutputStream::acquire) then gives this buffer again, with its contents.
    /// [`ErrorKind::InvalidInput`] if the stream has stopped.
    #[doc(alias = "VIDIOC_QBUF")]
    pub fn queue(mut self) -> Result<(), Error> {
        let mut state: MutexGuard<'_, State> = lock(&self.shared.state);
        let Some(slot) = state.queued.get_mut(self.info.index as usize) else {
            return Err(Action("queue the output buffer", None)
                .error(ErrorKind::InvalidInput, format_args!("its stream has stopped")));
        };
        self.shared.queue.enqueue(&self.info)?;
        *slot = self.buffer.take();
        Ok(())
    }
}

impl Drop for OutputFrame {
    fn drop(&mut self) {
        if let Some(buffer) = self.buffer.take() {
            let mut state: MutexGuard<'_, State> = lock(&self.shared.state);
            if !state.queued.is_empty() {
                state.free.push(buffer);
            }
        }
    }
}

impl fmt::Debug for OutputFrame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OutputFrame").field("index", &self.info.index).finish_non_exhaustive()
    }
}
