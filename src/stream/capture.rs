//! Receiving frames.

use super::capture_pool::{Buffer, Shared, State};
use super::dmabuf::check_planes;
use super::mapping::Mapping;
use super::queue::Queue;
use super::{lock, pollable, DmaBuf, Frame, FrameFlags};
use crate::device::Device;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Direction, Format};
use crate::sys::ioctl::Memory;
use std::os::fd::AsFd;
use std::sync::{Arc, Mutex};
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

impl CaptureStream {
    /// Allocates and maps `buffers` buffers for the current format, and starts the device. The
    /// driver may choose another number.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Busy`] if the queue is in use, [`ErrorKind::InvalidInput`] unless `buffers`
    /// is 1 to 1024, and [those of every call](Device#errors-of-every-call). Nothing stays
    /// allocated.
    #[doc = references!("v4l/vidioc-reqbufs", "v4l/vidioc-streamon")]
    #[doc(
        alias = "VIDIOC_REQBUFS",
        alias = "VIDIOC_QUERYBUF",
        alias = "VIDIOC_STREAMON",
        alias = "V4L2_MEMORY_MMAP"
    )]
    pub fn start(device: &Device, buffers: u32) -> Result<Self> {
        Self::start_with(device, Memory::Mmap, buffers, &|queue, action| {
            (0..queue.count)
                .map(|index| Ok(Buffer::allocated(index, queue.map(index, action)?)))
                .collect()
        })
    }

    pub(super) fn start_imported(device: &Device, buffers: &[&[DmaBuf]]) -> Result<Self> {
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
                let import = |(index, planes): (usize, &&[DmaBuf])| -> Result<Buffer> {
                    check_planes(planes, &queue.format, action)?;
                    let planes: Vec<DmaBuf> =
                        planes.iter().map(DmaBuf::try_clone).collect::<Result<_>>()?;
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
    ) -> Result<Self> {
        let (queue, state) =
            Queue::start(device, Direction::Capture, memory, count, |queue, action| {
                let buffers = make(queue, action)?;
                let mut state = State::default();
                state.queued.resize_with(buffers.len(), || None);
                buffers.into_iter().for_each(|buffer| state.enqueue(queue, buffer));
                match state.refusal.take() {
                    Some(error) => Err(error),
                    None => Ok(state),
                }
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
    #[doc = references!("v4l/vidioc-qbuf")]
    #[doc(alias = "VIDIOC_DQBUF")]
    pub fn dequeue(&self, timeout: Duration) -> Result<Frame> {
        let queue = &self.shared.queue;
        let mut state = lock(&self.shared.state);
        self.recover(&mut state)?;
        if state.with_driver() == 0 {
            if let Some(frame) = self.take(&mut state)? {
                return Ok(frame);
            }
        }
        drop(state);
        queue.wait(timeout, || self.try_dequeue()).map_err(|error| {
            let state = lock(&self.shared.state);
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
    #[doc = references!("v4l/vidioc-qbuf")]
    pub fn try_dequeue(&self) -> Result<Option<Frame>> {
        let mut state = lock(&self.shared.state);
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
    #[doc = references!("v4l/vidioc-streamon")]
    #[doc(alias = "VIDIOC_STREAMOFF")]
    pub fn stop(self) -> Result<()> {
        self.halt()
    }

    fn halt(&self) -> Result<()> {
        // Emptying the table first means that no frame is queued after the stream has stopped.
        let old = std::mem::take(&mut *lock(&self.shared.state));
        if old.queued.is_empty() {
            return Ok(());
        }
        self.shared.queue.stop(|| drop(old))
    }

    /// Reports a refused buffer, or else offers such buffers again.
    fn recover(&self, state: &mut State) -> Result<()> {
        if let Some(error) = state.refusal.take() {
            return Err(error);
        }
        for buffer in std::mem::take(&mut state.refused) {
            state.enqueue(&self.shared.queue, buffer);
        }
        // One buffer that is always refused must not hold up the others.
        match state.refusal.take() {
            Some(error) if state.with_driver() == 0 => Err(error),
            _ => Ok(()),
        }
    }

    fn take(&self, state: &mut State) -> Result<Option<Frame>> {
        let queue = &self.shared.queue;
        let info = match queue.dequeue() {
            Ok(Some(info)) => info,
            Ok(None) if state.with_driver() == 0 => return Err(queue.all_held(state.queued.len())),
            Ok(None) => return Ok(None),
            Err(error) if error.kind() == ErrorKind::EndOfStream => return Err(self.ended(state)),
            Err(error) => return Err(error),
        };
        let buffer = queue.claim(&mut state.queued, info.index)?;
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
        let gap = state
            .sequence
            .replace(info.sequence)
            .map_or(0, |last| info.sequence.wrapping_sub(last));
        let dropped = if gap > i32::MAX as u32 { 0 } else { gap.saturating_sub(1) };
        Ok(Some(Frame::new(Arc::clone(&self.shared), buffer, info, dropped)))
    }

    fn ended(&self, state: &mut State) -> Error {
        let queue = &self.shared.queue;
        state.source_changed = state.source_changed || queue.source_has_changed();
        let kind =
            if state.source_changed { ErrorKind::SourceChanged } else { ErrorKind::EndOfStream };
        queue.dequeue_action().bare(kind)
    }
}

type MakeBuffers<'a> = dyn Fn(&Queue, Action) -> Result<Vec<Buffer>> + 'a;

impl Drop for CaptureStream {
    fn drop(&mut self) {
        let _ = self.halt();
    }
}

pollable!(CaptureStream, shared.queue);
