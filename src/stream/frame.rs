//! A captured frame.

use super::capture_pool::{payload_of, Buffer, Shared};
use super::{DmaBuf, DmaBufSource, Export};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Field, Format};
use crate::pixel::Image;
use crate::sys::ioctl::BufferInfo;
use crate::sys::{self};
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Once};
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

/// A captured frame, in the driver's own buffer. Dropping it gives the buffer back.
///
/// Frames can be held several at a time and sent to other threads, and stay readable after their
/// stream has stopped.
#[doc(alias = "v4l2_buffer")]
pub struct Frame {
    buffer: Buffer,
    shared: Arc<Shared>,
    info: BufferInfo,
    dropped: u32,
    reading: Once,
}

impl Frame {
    pub(super) fn new(shared: Arc<Shared>, buffer: Buffer, info: BufferInfo, dropped: u32) -> Self {
        Self { buffer, shared, info, dropped, reading: Once::new() }
    }

    /// The pixels.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::CorruptFrame`] or [`ErrorKind::ShortFrame`] for this frame alone, whose bytes
    /// are still in [`payload`](Self::payload). Those of [`Format::layout`].
    /// [`ErrorKind::Unsupported`] for imported memory that cannot be mapped.
    pub fn image(&self) -> Result<Image<'_>> {
        const ACTION: Action = Action::new("view the frame");
        let layout = self.shared.layout.as_ref().map_err(Error::clone)?;
        self.check_whole(ACTION)?;
        if self.buffer.mappings.is_empty() {
            return Err(
                ACTION.error(ErrorKind::Unsupported, format_args!("its DMABUF cannot be mapped"))
            );
        }
        Image::with_layout(*layout, (0..).map_while(|plane| self.payload(plane)))
    }

    /// The data in a memory plane, such as a compressed frame. `None` if there is no such plane,
    /// or if it is imported memory that cannot be mapped.
    #[doc(alias = "v4l2_plane", alias = "bytesused", alias = "data_offset")]
    pub fn payload(&self, plane: usize) -> Option<&[u8]> {
        let mapping = self.buffer.mappings.get(plane)?;
        if self.buffer.imported {
            self.reading.call_once(|| self.buffer.sync(0));
        }
        let Range { start, end } = payload_of(&self.info.planes[plane]);
        mapping.bytes().get(start as usize..end as usize)
    }

    /// The frame as DMABUFs, described for KMS, EGL or Vulkan. Each buffer is exported once, and
    /// read-only. Hold the frame while the importer reads it, or the device will overwrite it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver cannot export, [`ErrorKind::InvalidInput`] for a
    /// first export after the stream has stopped, and [`ErrorKind::CorruptFrame`],
    /// [`ErrorKind::ShortFrame`] or [`ErrorKind::BadLayout`] as for [`image`](Self::image).
    #[doc = references!("v4l/vidioc-expbuf")]
    #[doc(alias = "VIDIOC_EXPBUF", alias = "v4l2_exportbuffer")]
    pub fn export(&self) -> Result<Export<'_>> {
        let layout = match &self.shared.layout {
            Err(error) if error.kind() != ErrorKind::NotLinear => return Err(error.clone()),
            other => other.as_ref().ok(),
        };
        Ok(Export::new(&self.shared.queue.format, layout, self.dma_bufs()?, &self.info.planes))
    }

    /// The format of the stream.
    pub fn format(&self) -> Format {
        self.shared.queue.format
    }

    /// Which of the stream's buffers holds the frame, counted from 0.
    pub fn index(&self) -> usize {
        self.buffer.index
    }

    /// The driver's count of frames, which wraps round.
    pub fn sequence(&self) -> u32 {
        self.info.sequence
    }

    /// How many frames were lost between the one before and this, by their sequence numbers.
    pub fn dropped_before(&self) -> u32 {
        self.dropped
    }

    /// When the frame was taken, to the microsecond; the [`flags`](Self::flags) name the clock.
    /// A negative part counts as zero.
    pub fn timestamp(&self) -> Duration {
        let [seconds, microseconds] = self.info.timestamp.map(|part| part.max(0) as u64);
        Duration::from_secs(seconds).saturating_add(Duration::from_micros(microseconds))
    }

    /// The fields in this buffer: top or bottom where the format says [`Field::ALTERNATE`].
    pub fn field(&self) -> Field {
        self.info.field.into()
    }

    /// The flags.
    pub fn flags(&self) -> FrameFlags {
        FrameFlags::from_bits_retain(self.info.flags)
    }

    /// Whether the driver marked the frame with [`FrameFlags::ERROR`].
    pub fn is_corrupt(&self) -> bool {
        self.flags().contains(FrameFlags::ERROR)
    }

    fn check_whole(&self, action: Action) -> Result<()> {
        if self.is_corrupt() {
            return Err(action.bare(ErrorKind::CorruptFrame));
        }
        let Ok(layout) = &self.shared.layout else { return Ok(()) };
        for (index, needed) in (0..).map_while(|index| layout.needed(index)).enumerate() {
            let given = payload_of(&self.info.planes[index]).len();
            if given < needed {
                return Err(action.error(
                    ErrorKind::ShortFrame,
                    format_args!("plane {index} has {given} bytes of {needed}"),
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
        self.check_whole(ACTION)?;
        if let Some(planes) = self.buffer.dma_bufs.get() {
            return Ok(planes);
        }
        let planes = self.shared.export(self.buffer.index, ACTION)?;
        Ok(self.buffer.dma_bufs.get_or_init(|| planes))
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
}

impl Drop for Frame {
    fn drop(&mut self) {
        if self.reading.is_completed() {
            self.buffer.sync(sys::DMA_BUF_SYNC_END);
        }
        self.shared.give_back(std::mem::take(&mut self.buffer));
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
