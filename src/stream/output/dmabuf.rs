//! Sending frames that are already in DMABUF memory.

use crate::device::{optional, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, Format};
use crate::stream::memory::dmabuf::{check_planes, explain_refusal, Sealed};
use crate::stream::memory::lent::Lent;
use crate::stream::memory::mapping::{Mapping, Window};
use crate::stream::queue::Queue;
use crate::stream::{pollable, DmaBuf, DmaBufSource, FrameFlags};
use crate::sys;
use crate::sys::ioctl::{BufferInfo, Memory, PlaneInfo};
use std::ops::Range;
use std::os::fd::{AsFd, AsRawFd, RawFd};
use std::time::Duration;

const QUEUE: Action = Action::new("queue the output buffer");

/// A running output queue that reads other devices' memory, without a copy.
///
/// The stream keeps each queued `B` until the driver has finished with it. For captured
/// [`Frame`](crate::stream::Frame)s, this prevents the camera from overwriting memory that is still
/// being read. The descriptor polls writable when [`try_reclaim`](Self::try_reclaim) has a buffer.
///
/// Some decoders write to their input. A captured compressed frame is therefore copied if other
/// code may be reading it, which is the case unless the `Frame` itself is queued by value.
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{CaptureStream, Device, DmaBufOutputStream, FourCc, Preferences};
///
/// let (camera, display) = (Device::open("/dev/video0")?, Device::open("/dev/video1")?);
/// camera.negotiate_with(&display, &Preferences::new([FourCc::NV12]))?;
/// let frames = CaptureStream::start(&camera, 6)?;
/// let mut sink = DmaBufOutputStream::start(&display, 3)?;
/// let timeout = Duration::from_secs(2);
/// for _ in 0..100 {
///     if sink.is_full() {
///         drop(sink.reclaim(timeout)?); // back to the camera
///     }
///     sink.queue(frames.dequeue(timeout)?)?;
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Debug)]
pub struct DmaBufOutputStream<B> {
    pub(in crate::stream) queue: Queue,
    /// What the driver is reading, by index. Empty once the stream has stopped.
    pub(in crate::stream) slots: Vec<Option<B>>,
    /// The first descriptor last queued at each index.
    last_fds: Vec<RawFd>,
    failed: u64,
    /// Whether the input is a bitstream, which some drivers modify in place.
    may_write: bool,
    /// For each slot, memory to copy a bitstream into.
    spares: Vec<(DmaBuf, Mapping)>,
}

impl<B: DmaBufSource> DmaBufOutputStream<B> {
    /// Starts the device with room for `slots` queued buffers. The driver may choose another
    /// number. If there is a slot for each distinct buffer, the driver maps each buffer only once.
    ///
    /// # Errors
    ///
    /// The errors of [`CaptureStream::start`](crate::stream::CaptureStream::start).
    #[doc = references!("v4l/vidioc-reqbufs", "v4l/vidioc-streamon")]
    pub fn start(device: &Device, slots: u32) -> Result<Self> {
        let mut queue = Queue::open(device, Direction::Output, Memory::DmaBuf, slots)?;
        let mut spares = Vec::new();
        let format = optional(device.format(Direction::Output))?;
        if let Some(format) = format {
            if !B::is_sole_reader(Sealed(()))
                && device.is_coded(Direction::Output, format.fourcc)?
            {
                queue.format = format;
                spares = optional(queue.spare_memory())?.unwrap_or_default();
            }
        }
        queue.start(&[], |_| Ok(()))?;
        let mut stream = Self {
            slots: (0..queue.count).map(|_| None).collect(),
            last_fds: vec![-1; queue.count],
            failed: 0,
            may_write: true,
            spares,
            queue,
        };
        stream.may_write = device.is_coded(Direction::Output, stream.queue.format.fourcc)?;
        Ok(stream)
    }

    /// Queues a buffer with `VIDIOC_QBUF`.
    ///
    /// On failure `buffer` is dropped, which returns a frame to its camera. To keep your own
    /// memory in that case, pass it by reference or in an `Arc`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Busy`] if the stream [is full](Self::is_full). [`ErrorKind::BufferTooSmall`],
    /// which states both sizes, or [`ErrorKind::InvalidInput`] if the planes or the payload do not
    /// suit the driver. These are checked before `VIDIOC_QBUF`. [`ErrorKind::Unsupported`] if a
    /// compressed frame needs a copy that the stream cannot make.
    ///
    /// The errors of [`DmaBufSource::dma_bufs`], and [`ErrorKind::Refused`],
    /// [`ErrorKind::StreamFailed`] or [`ErrorKind::Disconnected`].
    #[doc = references!("v4l/vidioc-qbuf")]
    pub fn queue(&mut self, buffer: B) -> Result<()> {
        if self.slots.is_empty() {
            return Err(QUEUE.bare(ErrorKind::StreamFailed));
        }
        let format = self.queue.format;
        let mut planes = buffer.dma_bufs()?;
        check_planes(planes, &format, QUEUE)?;
        let fd = planes.first().map_or(-1, |plane| plane.as_fd().as_raw_fd());
        let index = self.free_slot(fd)?;
        let mut info = self.queue.describe(index);
        info.set_timestamp(buffer.timestamp());
        info.field = buffer.field().unwrap_or(format.field()).into();
        for (number, plane) in planes.iter().enumerate() {
            let size = format.planes()[number].size_image();
            let payload = buffer.payload_range(number).unwrap_or(0..size);
            let described = &mut info.planes[number];
            *described = describe(&self.queue, number, plane, payload)?;
            if !self.may_write {
                // A sink that pads the picture counts its padding as payload.
                let padded = described.data_offset.saturating_add(size).min(plane.size());
                described.bytes_used = described.bytes_used.max(padded);
            }
        }
        if self.may_write && !B::is_sole_reader(Sealed(())) && planes.iter().any(Lent::includes) {
            planes = copy(planes, &mut info.planes[0], self.spares.get_mut(index))?;
        }
        self.queue.enqueue(&info).map_err(|error| explain_refusal(error, planes))?;
        self.slots[index] = Some(buffer);
        self.last_fds[index] = fd;
        Ok(())
    }
}

/// Copies a bitstream into the spare memory of its slot, and points `info` there.
fn copy<'a>(
    planes: &[DmaBuf],
    info: &mut PlaneInfo,
    spare: Option<&'a mut (DmaBuf, Mapping)>,
) -> Result<&'a [DmaBuf]> {
    let ([source], Some((spare, mapping))) = (planes, spare) else {
        return Err(error!(
            QUEUE,
            Unsupported, "a decoder may write to its input, so a frame must be queued by value"
        ));
    };
    let room = mapping.len();
    let target = mapping.bytes_mut().get_mut(..info.bytes_used as usize).ok_or_else(|| {
        error!(QUEUE, BufferTooSmall, "its copy needs {} bytes, and has {room}", info.bytes_used)
    })?;
    let window = Window::new(source.as_fd(), 0, source.size(), false)
        .map_err(|failure| QUEUE.failed(failure))?;
    source.sync(0);
    window.read(target);
    source.sync(sys::DMA_BUF_SYNC_END);
    info.offset_or_fd = spare.as_fd().as_raw_fd() as u32;
    info.length = spare.size();
    Ok(std::slice::from_ref(spare))
}

fn describe(
    queue: &Queue,
    number: usize,
    plane: &DmaBuf,
    payload: Range<u32>,
) -> Result<PlaneInfo> {
    let fault = if payload.is_empty() || payload.end > plane.size() {
        "is empty or outside the DMABUF"
    } else if payload.start != 0 && !queue.buffer_type.is_multi_planar() {
        "has an offset, which the single-planar API cannot express"
    } else {
        let offset_or_fd = plane.as_fd().as_raw_fd() as u32;
        return Ok(PlaneInfo {
            bytes_used: payload.end,
            length: plane.size(),
            data_offset: payload.start,
            offset_or_fd,
            ..PlaneInfo::default()
        });
    };
    Err(error!(
        QUEUE,
        InvalidInput,
        "the payload of plane {number}, {payload:?} of {} bytes, {fault}",
        plane.size()
    ))
}

impl<B> DmaBufOutputStream<B> {
    /// The format of the frames.
    pub fn format(&self) -> Format {
        self.queue.format
    }

    /// How many buffers are queued and not yet reclaimed.
    pub fn queued(&self) -> usize {
        self.slots.iter().flatten().count()
    }

    /// Whether a buffer must be reclaimed before another is queued.
    pub fn is_full(&self) -> bool {
        self.queued() == self.slots.len()
    }

    /// The number of frames that the driver has so far returned with `V4L2_BUF_FLAG_ERROR`.
    pub fn failed_frames(&self) -> u64 {
        self.failed
    }

    /// Waits for the driver to finish with a buffer, and returns that buffer.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::AllBuffersHeld`] if none is queued; [`ErrorKind::TimedOut`],
    /// [`ErrorKind::StreamFailed`], [`ErrorKind::Disconnected`] or [`ErrorKind::MalformedReply`].
    #[doc = references!("v4l/vidioc-qbuf")]
    pub fn reclaim(&mut self, timeout: Duration) -> Result<B> {
        self.check_any_queued()?;
        let found = self.queue.wait(timeout, || self.queue.reclaim(&mut self.slots))?;
        Ok(self.count_if_failed(found))
    }

    /// Returns a buffer that the driver has finished with, if there is one, without waiting.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::StreamFailed`], [`ErrorKind::Disconnected`] or [`ErrorKind::MalformedReply`].
    #[doc = references!("v4l/vidioc-qbuf")]
    pub fn try_reclaim(&mut self) -> Result<Option<B>> {
        self.check_running()?;
        Ok(self.queue.reclaim(&mut self.slots)?.map(|found| self.count_if_failed(found)))
    }

    /// Drops the queued buffers and starts again, for example to seek.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::StreamFailed`] if an earlier restart has failed, and [the errors of every
    /// call](Device#errors-of-every-call), after which the stream has stopped. [`ErrorKind::Busy`]
    /// if another process keeps the node locked, in which case the stream continues.
    #[doc = references!("v4l/vidioc-streamon")]
    pub fn restart(&mut self) -> Result<()> {
        self.check_running()?;
        // As in `halt`, the buffers are dropped last.
        let mut dropped = Vec::new();
        let refill = |(slots, dropped): &mut (&mut Vec<Option<B>>, &mut Vec<B>)| {
            dropped.extend(slots.iter_mut().filter_map(Option::take));
            Ok(())
        };
        self.queue.restart(&mut (&mut self.slots, &mut dropped), refill, |(slots, dropped)| {
            dropped.extend(slots.drain(..).flatten())
        })
    }

    /// Stops the device, and drops the buffers still queued.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Disconnected`].
    #[doc = references!("v4l/vidioc-streamon")]
    pub fn stop(mut self) -> Result<()> {
        self.halt()
    }

    fn halt(&mut self) -> Result<()> {
        // The buffers are dropped after the device has stopped, and outside the node's lock,
        // because dropping one runs the caller's code.
        let buffers = std::mem::take(&mut self.slots);
        if buffers.is_empty() {
            return Ok(());
        }
        self.queue.stop(|| ())
    }

    fn check_running(&self) -> Result<()> {
        if self.slots.is_empty() {
            return Err(self.queue.stopped());
        }
        Ok(())
    }

    pub(in crate::stream) fn check_any_queued(&self) -> Result<()> {
        self.check_running()?;
        if self.queued() == 0 {
            let action = self.queue.dequeue_action();
            return Err(error!(action, AllBuffersHeld, "no buffer is queued"));
        }
        Ok(())
    }

    pub(in crate::stream) fn count_if_failed(&mut self, (buffer, info): (B, BufferInfo)) -> B {
        self.failed += u64::from(info.flags & FrameFlags::ERROR.bits() != 0);
        buffer
    }

    /// Prefers the slot that last held `fd`, and then an unused slot, because the kernel keeps a
    /// DMABUF mapped for as long as it is queued at the same index.
    fn free_slot(&self, fd: RawFd) -> Result<usize> {
        let free = (0..self.slots.len()).filter(|&index| self.slots[index].is_none());
        free.min_by_key(|&index| (self.last_fds[index] != fd, self.last_fds[index] != -1))
            .ok_or_else(|| {
                error!(
                    QUEUE,
                    Busy,
                    "all {} slots are queued; reclaim a buffer first",
                    self.slots.len()
                )
            })
    }
}

impl<B> Drop for DmaBufOutputStream<B> {
    fn drop(&mut self) {
        let _ = self.halt();
    }
}

pollable!(DmaBufOutputStream<B>, queue);
