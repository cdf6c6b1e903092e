//! A captured frame.

use super::buffer::{payload_of, Buffer};
use super::pool::{Filled, Pool};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Field, Format, Rect};
use crate::media::label_colors;
use crate::pixel::{Image, ImageMut, Layout};
use crate::stream::memory::dmabuf::Sealed;
use crate::stream::memory::lent::Lent;
use crate::stream::queue::Queue;
use crate::stream::{Caching, DmaBuf, DmaBufSource, Export, FrameFlags};
use crate::sys;
use crate::sys::ioctl::BufferInfo;
use nix::time::{clock_gettime, ClockId};
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Once};
use std::time::Duration;

/// The colorimetry, layout and visible rectangle that the frames of a stream share.
#[derive(Clone, Debug)]
pub(in crate::stream) struct Picture {
    /// The driver's format, with the colorimetry of the data.
    pub format: Format,
    pub layout: Result<Layout>,
    pub visible: Rect,
    pub caching: Caching,
}

impl Picture {
    pub fn new(queue: &Queue, compose: Option<Rect>) -> Self {
        Self {
            format: label_colors(&queue.device, queue.format),
            layout: queue.format.layout(),
            visible: Rect::visible(compose, queue.format.size()),
            caching: if queue.is_non_coherent { Caching::NonCoherent } else { Caching::Plain },
        }
    }
}

/// A captured frame, in the driver's own buffer. Dropping the frame queues the buffer again.
///
/// Frames can be held several at a time and sent to other threads, and stay readable after their
/// stream has stopped.
///
/// ```no_run
/// # use std::time::Duration;
/// # use v4l2_mplane::{CaptureStream, Device};
/// # let stream = CaptureStream::start(&Device::open("/dev/video0")?, 4)?;
/// let frame = stream.dequeue(Duration::from_secs(2))?;
/// println!("frame {} at {:?}", frame.sequence(), frame.timestamp());
/// let rgb: Vec<u8> = frame.to_rgb()?;
/// drop(frame); // The driver can now fill the buffer again.
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[doc(alias = "v4l2_buffer")]
pub struct Frame {
    buffer: Buffer,
    pool: Arc<Pool>,
    picture: Arc<Picture>,
    info: BufferInfo,
    dropped: u32,
    reading: Once,
}

impl Frame {
    pub(in crate::stream) fn new(pool: Arc<Pool>, picture: Arc<Picture>, filled: Filled) -> Self {
        let Filled { buffer, info, dropped } = filled;
        Self { buffer, pool, picture, info, dropped, reading: Once::new() }
    }

    /// Returns a view of the pixels.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::CorruptFrame`] or [`ErrorKind::ShortFrame`], which concern only this frame. Its
    /// bytes are still available from [`payload`](Self::payload). [`ErrorKind::Unsupported`] for
    /// imported memory that cannot be mapped, and the errors of [`Format::layout`].
    pub fn image(&self) -> Result<Image<'_>> {
        const ACTION: Action = Action::new("view the frame");
        self.check_readable(ACTION)?;
        let layout = self.picture.layout.as_ref().map_err(Error::clone)?;
        Image::with_layout(*layout, (0..).map_while(|plane| self.payload(plane)))
    }

    /// Writes the pixels of a tiled frame to a linear image, using [`ImageMut::detile_from`].
    ///
    /// # Errors
    ///
    /// The errors of [`ImageMut::detile_from`]. [`ErrorKind::CorruptFrame`],
    /// [`ErrorKind::ShortFrame`] or [`ErrorKind::Unsupported`] in the same cases as
    /// [`image`](Self::image).
    pub fn detile_into(&self, target: &mut ImageMut<'_>) -> Result<()> {
        self.check_readable(Action::new("de-tile the frame"))?;
        let planes = [0, 1].map(|plane| self.payload(plane).unwrap_or_default());
        target.detile_from(&self.format(), &planes).map_err(|error| match error.kind() {
            ErrorKind::BufferTooSmall => error.with_kind(ErrorKind::ShortFrame),
            _ => error,
        })
    }

    /// Returns the data in a memory plane, such as a compressed frame, whether or not it [is
    /// corrupt](Self::is_corrupt). Returns `None` if there is no such plane, or for imported memory
    /// that cannot be mapped.
    #[doc(alias = "v4l2_plane", alias = "bytesused", alias = "data_offset")]
    pub fn payload(&self, plane: usize) -> Option<&[u8]> {
        let mapping = self.buffer.mappings.get(plane)?;
        if self.buffer.imported {
            self.reading.call_once(|| self.sync(0));
        }
        let Range { start, end } = payload_of(&self.info.planes[plane]);
        mapping.bytes().get(start as usize..end as usize)
    }

    /// Exports the frame as DMABUFs, described for KMS, EGL or Vulkan. Each buffer is exported only
    /// once, and its descriptors are read-only. Hold the frame while the importer reads it, or the
    /// device will overwrite it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the memory cannot be exported, [`ErrorKind::InvalidInput`] for
    /// a first export after the stream has stopped, and [`ErrorKind::CorruptFrame`],
    /// [`ErrorKind::ShortFrame`] or [`ErrorKind::BadLayout`] as for [`image`](Self::image).
    #[doc = references!("v4l/vidioc-expbuf")]
    #[doc(alias = "VIDIOC_EXPBUF", alias = "v4l2_exportbuffer")]
    pub fn export(&self) -> Result<Export<'_>> {
        let layout = match &self.picture.layout {
            Err(error) if error.kind() != ErrorKind::NotLinear => return Err(error.clone()),
            other => other.as_ref().ok(),
        };
        Ok(Export::new(&self.picture.format, layout, self.dma_bufs()?, &self.info.planes))
    }

    /// The format of the stream. In a media pipeline it has [the colorimetry of the
    /// data](crate::pipeline#colours), which can differ from what the video node reports.
    pub fn format(&self) -> Format {
        self.picture.format
    }

    /// The part of the frame that holds the picture, for [`Image::crop`], as the device reported it
    /// when the stream started.
    pub fn visible_rect(&self) -> Rect {
        self.picture.visible
    }

    /// Which of the stream's buffers holds the frame, counted from 0.
    pub fn index(&self) -> usize {
        self.buffer.index
    }

    pub(crate) fn buffer_count(&self) -> usize {
        self.pool.queue.count
    }

    /// The kind of memory that the frame is in.
    pub fn caching(&self) -> Caching {
        self.picture.caching
    }

    /// The driver's sequence number for the frame, which wraps around.
    pub fn sequence(&self) -> u32 {
        self.info.sequence
    }

    /// The number of frames that were lost between the previous frame and this one, according to
    /// their sequence numbers. A frame that arrives late, after its successor, has already been
    /// counted as lost once.
    ///
    /// This is only as good as the driver's numbering. rkcif numbers only the frames that it
    /// delivers, so it never shows a loss. The two nodes of mali-c55 share one counter, so they
    /// show false losses while both stream. On such drivers, compare [timestamps](Self::timestamp).
    pub fn dropped_before(&self) -> u32 {
        self.dropped
    }

    /// The time at which the frame was captured, to the microsecond. The [`flags`](Self::flags)
    /// identify the clock. Negative seconds or microseconds from the driver count as zero.
    pub fn timestamp(&self) -> Duration {
        self.info.time()
    }

    /// The time that has passed since the frame's [timestamp](Self::timestamp).
    ///
    /// Returns `None` if the timestamp is missing or is not on `CLOCK_MONOTONIC`, as with a codec's
    /// frames. A timestamp in the future has an age of zero.
    pub fn age(&self) -> Option<Duration> {
        if !self.flags().contains(FrameFlags::TIMESTAMP_MONOTONIC) || self.timestamp().is_zero() {
            return None;
        }
        let now = Duration::from(clock_gettime(ClockId::CLOCK_MONOTONIC).ok()?);
        Some(now.saturating_sub(self.timestamp()))
    }

    /// The number by which a stateless decoder's controls refer to this frame: its timestamp in
    /// nanoseconds. Hold the frame for as long as it is a reference frame.
    #[doc(alias = "v4l2_timeval_to_ns")]
    pub fn reference(&self) -> u64 {
        self.timestamp().as_nanos() as u64
    }

    /// The field order of this buffer, which is top or bottom if the format has
    /// [`Field::ALTERNATE`]. If the driver leaves it unset, this returns the format's field order.
    pub fn field(&self) -> Field {
        match self.info.field.into() {
            Field::ANY => self.picture.format.field(),
            field => field,
        }
    }

    /// The buffer flags that the driver set.
    pub fn flags(&self) -> FrameFlags {
        FrameFlags::from_bits_retain(self.info.flags)
    }

    /// Whether the driver marked the frame with [`FrameFlags::ERROR`].
    pub fn is_corrupt(&self) -> bool {
        self.flags().contains(FrameFlags::ERROR)
    }

    fn sync(&self, phase: u32) {
        self.buffer.imports().iter().for_each(|plane| plane.sync(phase));
    }

    pub(super) fn check_readable(&self, action: Action) -> Result<()> {
        self.check_complete(action)?;
        if self.buffer.mappings.is_empty() {
            return Err(error!(action, Unsupported, "its DMABUF cannot be mapped"));
        }
        Ok(())
    }

    pub(crate) fn check_complete(&self, action: Action) -> Result<()> {
        if self.is_corrupt() {
            return Err(action.bare(ErrorKind::CorruptFrame));
        }
        let Ok(layout) = &self.picture.layout else { return Ok(()) };
        for (index, needed) in (0..).map_while(|index| layout.needed(index)).enumerate() {
            let given = payload_of(&self.info.planes[index]).len();
            if given < needed {
                return Err(error!(
                    action,
                    ShortFrame, "plane {index} has {given} bytes of {needed}"
                ));
            }
        }
        Ok(())
    }
}

/// Exports the buffer on first use, with the errors of [`Frame::export`].
impl DmaBufSource for Frame {
    fn dma_bufs(&self) -> Result<&[DmaBuf]> {
        const ACTION: Action = Action::new("export the frame");
        self.check_complete(ACTION)?;
        if let Some(planes) = self.buffer.dma_bufs.get() {
            return Ok(planes.planes());
        }
        let planes = self.pool.export(self.buffer.index, ACTION)?;
        Ok(self.buffer.dma_bufs.get_or_init(|| Lent::new(planes)).planes())
    }

    fn payload_range(&self, plane: usize) -> Option<Range<u32>> {
        self.info.planes.get(plane).map(payload_of)
    }

    fn timestamp(&self) -> Duration {
        self.timestamp()
    }

    fn field(&self) -> Option<Field> {
        Some(self.field())
    }

    fn is_sole_reader(_: Sealed) -> bool {
        true
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        if self.reading.is_completed() {
            self.sync(sys::DMA_BUF_SYNC_END);
        }
        self.pool.requeue(std::mem::take(&mut self.buffer));
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frame")
            .field("index", &self.index())
            .field("sequence", &self.sequence())
            .field("timestamp", &self.timestamp())
            .field("flags", &self.flags())
            .finish_non_exhaustive()
    }
}
