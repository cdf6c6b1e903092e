//! Receiving frames.

use super::dmabuf::check_planes;
use super::frame::Buffer;
use super::mapping::Mapping;
use super::queue::Queue;
use super::{lock, pollable, DmaBuf, Frame};
use crate::error::Action;
use crate::sys::ioctl::{self, BufferInfo, Memory};
use crate::{Device, Direction, Error, ErrorKind, Format, FrameFlags, Layout};
use std::os::fd::{AsFd, AsRawFd};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

/// A running capture queue. Dropping it stops the device and releases the buffers.
///
/// It borrows nothing, so it can live in one struct with its [`Device`]. Its descriptor polls
/// readable when [`try_dequeue`](Self::try_dequeue) has a frame.
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{CaptureStream, Component, Device};
///
/// let device = Device::open("/dev/video0")?;
/// let stream = CaptureStream::start(&device, 4)?;
/// let frame = stream.dequeue(Duration::from_secs(2))?;
/// println!("{:?}", frame.image()?.sample(Component::Y, 0, 0));
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Debug)]
pub struct CaptureStream {
    shared: Arc<Shared>,
}

/// What a stream shares with its frames.
#[derive(Debug)]
pub(super) struct Shared {
    pub queue: Queue,
    pub layout: Result<Layout, Error>,
    state: Mutex<State>,
}

#[derive(Debug, Default)]
struct State {
    /// The buffers that the driver has, by index. Empty once the stream has stopped.
    queued: Vec<Option<Buffer>>,
    /// Buffers that the driver would not take back, to be offered again.
    refused: Vec<Buffer>,
    /// The first such refusal not yet reported.
    refusal: Option<Error>,
    sequence: Option<u32>,
    source_changed: bool,
}

impl State {
    fn enqueue(&mut self, queue: &Queue, buffer: Buffer) {
        let mut info: BufferInfo = queue.describe(buffer.index);
        for (plane, dma_buf) in info.planes.iter_mut().zip(buffer.imports()) {
            (plane.offset_or_fd, plane.length) =
                (dma_buf.as_fd().as_raw_fd() as u32, dma_buf.size());
        }
        let Some(slot) = self.queued.get_mut(buffer.index) else { return };
        match queue.enqueue(&info) {
            Ok(()) => *slot = Some(buffer),
            Err(error) => {
                self.refused.push(buffer);
                self.refusal.get_or_insert(error);
            }
        }
    }

    fn with_driver(&self) -> usize {
        self.queued.iter().flatten().count()
    }
}

impl Shared {
    /// Returns a frame's buffer to the driver, or unmaps it if the stream has stopped.
    pub fn give_back(&self, buffer: Buffer) {
        lock(&self.state).enqueue(&self.queue, buffer);
    }

    pub fn export(&self, index: usize, action: Action) -> Result<Vec<DmaBuf>, Error> {
        // Once the stream has stopped, the index may name another stream's buffer.
        let state: MutexGuard<'_, State> = lock(&self.state);
        if state.queued.is_empty() {
            return Err(
                action.error(ErrorKind::InvalidInput, format_args!("its stream has stopped"))
            );
        }
        let Queue { buffer_type, format, .. } = &self.queue;
        let export = |plane: usize| -> Result<DmaBuf, Error> {
            let exported = ioctl::export(self.queue.fd(), *buffer_type, index as u32, plane as u32);
            DmaBuf::new(exported.map_err(|failure| action.failed(failure))?)
        };
        (0..format.planes().len()).map(export).collect()
    }
}

impl CaptureStream {
    /// Allocates and maps `buffers` buffers for the current format, and starts the device. The
    /// driver may choose another number.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Busy`] if the queue is in use, [`ErrorKind::InvalidInput`] unless `buffers`
    /// is 1 to 1024, and [those of every call](Device#errors-of-every-call). Nothing stays
    /// allocated.
    #[doc(
        alias = "VIDIOC_REQBUFS",
        alias = "VIDIOC_QUERYBUF",
        alias = "VIDIOC_STREAMON",
        alias = "V4L2_MEMORY_MMAP"
    )]
    pub fn start(device: &Device, buffers: u32) -> Result<Self, Error> {
        Self::start_with(device, Memory::Mmap, buffers, &|queue, action| {
            (0..queue.count)
                .map(|index| Ok(Buffer::allocated(index, queue.map(index, action)?)))
                .collect()
        })
    }

    pub(super) fn start_imported(device: &Device, buffers: &[&[DmaBuf]]) -> Result<Self, Error> {
        Self::start_with(
            device,
            Memory::DmaBuf,
            buffers.len().try_into().unwrap_or(u32::MAX),
            &|queue, action| {
                if queue.count < buffers.len() {
                    return Err(action.error(
                        ErrorKind::InvalidInput,
                        format_args!(
                            "the driver takes {} buffers, not {}",
                            queue.count,
                            buffers.len()
                        ),
                    ));
                }
                let import = |(index, planes): (usize, &&[DmaBuf])| -> Result<Buffer, Error> {
                    check_planes(planes, &queue.format, action)?;
                    let planes: Vec<DmaBuf> =
                        planes.iter().map(DmaBuf::try_clone).collect::<Result<_, Error>>()?;
                    // Memory that only devices can reach is still good for capture.
                    let mapped: Result<Vec<Mapping<false>>, _> = planes
                        .iter()
                        .map(|plane| Mapping::new(plane.as_fd(), 0, plane.size()))
                        .collect();
                    Ok(Buffer::imported(index, planes, mapped.unwrap_or_default()))
                };
                buffers.iter().enumerate().map(import).collect()
            },
        )
    }

    fn start_with(
        device: &Device,
        memory: Memory,
        count: u32,
        make: &MakeBuffers<'_>,
    ) -> Result<Self, Error> {
        let (queue, state) =
            Queue::start(device, Direction::Capture, memory, count, |queue, action| {
                let buffers: Vec<Buffer> = make(queue, action)?;
                let mut state: State = State::default();
                state.queued.resize_with(buffers.len(), || None);
                buffers.into_iter().for_each(|buffer| state.enqueue(queue, buffer));
                state.refusal.take().map_or(Ok(state), Err)
            })?;
        Ok(Self {
            shared: Arc::new(Shared {
                layout: queue.format.layout(),
                queue,
                state: Mutex::new(state),
            }),
        })
    }

    /// The format of the frames.
    pub fn format(&self) -> Format {
        self.shared.queue.format
    }

    /// How many buffers the stream has.
    pub fn buffer_count(&self) -> usize {
        lock(&self.shared.state).queued.len()
    }

    /// Waits for the next frame. A frame costs three system calls, its return included, and no
    /// allocation or copy.
    ///
    /// # Errors
    ///
    /// The stream goes on after [`ErrorKind::TimedOut`], after [`ErrorKind::AllBuffersHeld`],
    /// which comes at once, and after [`ErrorKind::MalformedReply`]. If the driver refused the
    /// buffer of a dropped frame, that error comes here once, and the buffer is offered again.
    ///
    /// It has ended with [`ErrorKind::EndOfStream`], [`ErrorKind::SourceChanged`],
    /// [`ErrorKind::StreamFailed`] or [`ErrorKind::Disconnected`].
    #[doc(alias = "VIDIOC_DQBUF")]
    pub fn dequeue(&self, timeout: Duration) -> Result<Frame, Error> {
        let queue: &Queue = &self.shared.queue;
        let mut state: MutexGuard<'_, State> = lock(&self.shared.state);
        self.recover(&mut state)?;
        if state.with_driver() == 0 {
            if let Some(frame) = self.take(&mut state)? {
                return Ok(frame);
            }
        }
        drop(state);
        queue.wait(timeout, || self.try_dequeue()).map_err(|error| {
            let state: MutexGuard<'_, State> = lock(&self.shared.state);
            match state.queued.len() - state.with_driver() {
                // Many drivers deliver a frame only when they have a buffer to follow it.
                held @ 1.. if error.kind() == ErrorKind::TimedOut => error.and(format_args!(
                    "the application holds {held} of {} buffers",
                    state.queued.len()
                )),
                _ => error,
            }
        })
    }

    /// The next frame if one is ready, without waiting.
    ///
    /// # Errors
    ///
    /// As for [`dequeue`](Self::dequeue), but never `TimedOut`.
    pub fn try_dequeue(&self) -> Result<Option<Frame>, Error> {
        let mut state: MutexGuard<'_, State> = lock(&self.shared.state);
        self.recover(&mut state)?;
        self.take(&mut state)
    }

    /// Stops the device and releases the buffers, so that the format can be set again. Frames
    /// still held stay readable. Dropping the stream does the same, and ignores errors.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Disconnected`]; or [`ErrorKind::Busy`] from a driver that cannot release
    /// buffers while frames are held, in which case dropping the last frame releases them.
    #[doc(alias = "VIDIOC_STREAMOFF")]
    pub fn stop(self) -> Result<(), Error> {
        self.halt()
    }

    fn halt(&self) -> Result<(), Error> {
        // Emptying the table first means that no frame is queued after the stream has stopped.
        let old: State = std::mem::take(&mut lock(&self.shared.state));
        if old.queued.is_empty() {
            return Ok(());
        }
        self.shared.queue.stop(|| drop(old))
    }

    /// Reports a refused buffer, or else offers such buffers again.
    fn recover(&self, state: &mut State) -> Result<(), Error> {
        if let Some(error) = state.refusal.take() {
            return Err(error);
        }
        for buffer in std::mem::take(&mut state.refused) {
            state.enqueue(&self.shared.queue, buffer);
        }
        // One buffer that is always refused must not hold up the others.
        state.refusal.take().filter(|_| state.with_driver() == 0).map_or(Ok(()), Err)
    }

    fn take(&self, state: &mut State) -> Result<Option<Frame>, Error> {
        let queue: &Queue = &self.shared.queue;
        let info: BufferInfo = match queue.dequeue() {
            Ok(Some(info)) => info,
            Ok(None) if state.with_driver() == 0 => return Err(queue.all_held(state.queued.len())),
            Ok(None) => return Ok(None),
            Err(error) if error.kind() == ErrorKind::EndOfStream => return Err(self.ended(state)),
            Err(error) => return Err(error),
        };
        let buffer: Buffer = queue.claim(&mut state.queued, info.index)?;
        if info.flags & FrameFlags::LAST.bits() != 0 && info.planes[0].bytes_used == 0 {
            // It only marks the end.
            state.enqueue(queue, buffer);
            return Err(self.ended(state));
        }
        if let Err(error) = buffer.check_payload(&info, queue.dequeue_action()) {
            state.enqueue(queue, buffer);
            return Err(error);
        }
        // Both fields of a frame have one number, and a step backwards is a restart.
        let gap: u32 = state
            .sequence
            .replace(info.sequence)
            .map_or(0, |last| info.sequence.wrapping_sub(last));
        let dropped: u32 = if gap > i32::MAX as u32 { 0 } else { gap.saturating_sub(1) };
        Ok(Some(Frame::new(Arc::clone(&self.shared), buffer, info, dropped)))
    }

    fn ended(&self, state: &mut State) -> Error {
        let queue: &Queue = &self.shared.queue;
        state.source_changed = state.source_changed || queue.source_has_changed();
        let kind: ErrorKind =
            if state.source_changed { ErrorKind::SourceChanged } else { ErrorKind::EndOfStream };
        queue.dequeue_action().bare(kind)
    }
}

type MakeBuffers<'a> = dyn Fn(&Queue, Action) -> Result<Vec<Buffer>, Error> + 'a;

impl Drop for CaptureStream {
    fn drop(&mut self) {
        let _ = self.halt();
    }
}

pollable!(CaptureStream, shared.queue);
