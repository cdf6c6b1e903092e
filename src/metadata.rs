//! Per-frame metadata: an ISP's statistics and parameters, a sensor's embedded data, or a webcam's
//! timing information.
//!
//! Metadata has its own device nodes, which [`Device::metadata_nodes`] finds. A [`MetadataStream`]
//! captures blocks of metadata with the sequence numbers of their frames, and a
//! [`MetadataOutputStream`] sends blocks to the driver. This crate does not parse the blocks. The
//! format's FourCC identifies their layout.

use crate::device::{CapabilityFlags, Device, FormatDescription, Node};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, Format, FormatRequest};
use crate::pipeline::Pipeline;
use crate::stream::{CaptureStream, Frame, OutputStream};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

/// # Metadata
impl Device {
    /// Returns the metadata nodes in this camera's media graph. Without a graph, it returns those
    /// with the same driver and `bus_info`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Os`] if `/dev` cannot be read.
    pub fn metadata_nodes(&self) -> Result<Vec<Node>> {
        let graph = Pipeline::of(self).and_then(|pipeline| pipeline.graph()).ok();
        let (own, mut nodes) = (self.capabilities(), Self::list()?);
        nodes.retain(|node| {
            let Ok(about) = node.capabilities() else { return false };
            about.flags().intersects(CapabilityFlags::META_CAPTURE | CapabilityFlags::META_OUTPUT)
                && match &graph {
                    Some(graph) => {
                        graph.entities().iter().any(|entity| entity.path() == Some(node.path()))
                    }
                    None => (about.driver(), about.bus_info()) == (own.driver(), own.bus_info()),
                }
        });
        Ok(nodes)
    }

    /// Lists the formats of a metadata node.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::WrongDirection`] if the node has no metadata queue in that direction, and the
    /// errors of [`formats`](Self::formats).
    #[doc = references!("v4l/dev-meta")]
    pub fn metadata_formats(&self, direction: Direction) -> Result<Vec<FormatDescription>> {
        self.metadata(direction)?.formats(direction)
    }

    /// Returns a metadata node's format. It has one plane, whose `size_image` is the maximum buffer
    /// size. Only line-based metadata has a width, a height and a stride.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::WrongDirection`] if the node has no metadata queue in that direction, and the
    /// errors of [`format`](Self::format).
    #[doc(alias = "v4l2_meta_format")]
    pub fn metadata_format(&self, direction: Direction) -> Result<Format> {
        self.metadata(direction)?.format(direction)
    }

    /// Sets a metadata node's format, and returns the one that the driver chose.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::WrongDirection`] if the node has no metadata queue in that direction,
    /// [`ErrorKind::Busy`] while it has buffers, and the other errors of
    /// [`set_format`](Self::set_format).
    pub fn set_metadata_format(
        &self,
        direction: Direction,
        request: &FormatRequest,
    ) -> Result<Format> {
        self.metadata(direction)?.set_format(direction, request)
    }

    fn metadata(&self, direction: Direction) -> Result<Self> {
        let action = Action::on("use", direction, "metadata");
        self.share(action)?.for_metadata(direction).ok_or_else(|| {
            error!(
                action,
                WrongDirection, "the node has no such queue; Device::metadata_nodes finds a camera's metadata nodes"
            )
        })
    }
}

/// A streaming metadata capture queue. Most drivers deliver blocks only while the camera's video
/// node is streaming too. The descriptor is readable when a block is ready.
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{CaptureStream, Device, MetadataStream};
///
/// let camera = Device::open("/dev/video0")?;
/// if let Some(node) = camera.metadata_nodes()?.first() {
///     let metadata = MetadataStream::start(&Device::open(node.path())?, 4)?;
///     let _video = CaptureStream::start(&camera, 4)?;
///     let block = metadata.dequeue(Duration::from_secs(2))?;
///     println!("frame {}: {} bytes", block.sequence(), block.data().len());
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Debug)]
pub struct MetadataStream(CaptureStream);

impl MetadataStream {
    /// Starts streaming with the node's current format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::WrongDirection`] if the node does not capture metadata, and the errors of
    /// [`CaptureStream::start`].
    pub fn start(device: &Device, buffers: u32) -> Result<Self> {
        CaptureStream::start(&device.metadata(Direction::Capture)?, buffers).map(Self)
    }

    /// Waits for the next block.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`], and the other errors of [`CaptureStream::dequeue`].
    pub fn dequeue(&self, timeout: Duration) -> Result<MetadataBlock> {
        self.0.dequeue(timeout).map(MetadataBlock)
    }

    /// Waits asynchronously for the next block. This needs [the `tokio` feature](crate#features).
    ///
    /// # Errors
    ///
    /// The errors of [`CaptureStream::dequeue_async`].
    #[cfg(feature = "tokio")]
    pub async fn dequeue_async(&self) -> Result<MetadataBlock> {
        self.0.dequeue_async().await.map(MetadataBlock)
    }
}

impl AsFd for MetadataStream {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

/// One frame's metadata, in the driver's buffer. Dropping it returns the buffer to the driver.
#[derive(Debug)]
pub struct MetadataBlock(Frame);

impl MetadataBlock {
    /// The contents of the block.
    pub fn data(&self) -> &[u8] {
        self.0.payload(0).unwrap_or_default()
    }

    /// The [sequence number](Frame::sequence) of its frame.
    pub fn sequence(&self) -> u32 {
        self.0.sequence()
    }

    /// The [timestamp](Frame::timestamp), which most drivers copy from the block's frame.
    pub fn timestamp(&self) -> Duration {
        self.0.timestamp()
    }

    /// Whether the driver set `V4L2_BUF_FLAG_ERROR` on the buffer.
    pub fn is_corrupt(&self) -> bool {
        self.0.is_corrupt()
    }
}

/// A streaming metadata output queue. It accepts one block for each frame, such as an ISP's
/// parameters.
#[derive(Debug)]
pub struct MetadataOutputStream(OutputStream);

impl MetadataOutputStream {
    /// Starts streaming with the node's current format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::WrongDirection`] if the node has no metadata output queue, and the errors of
    /// [`OutputStream::start`].
    pub fn start(device: &Device, buffers: u32) -> Result<Self> {
        OutputStream::start(&device.metadata(Direction::Output)?, buffers).map(Self)
    }

    /// Waits for a buffer, and sends a copy of `block`.
    ///
    /// # Errors
    ///
    /// The errors of [`OutputStream::acquire`],
    /// [`OutputFrame::write_payload`](crate::OutputFrame::write_payload) and
    /// [`OutputFrame::queue`](crate::OutputFrame::queue).
    pub fn send(&self, block: &[u8], timeout: Duration) -> Result<()> {
        let mut buffer = self.0.acquire(timeout)?;
        buffer.write_payload(0, block)?;
        buffer.queue()
    }

    /// Waits until the driver has consumed every block. Returns the sequence number and timestamp
    /// of the frame that the last block applied to, or `None` if no block was ever sent.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`], and the other errors of [`OutputStream::flush`].
    pub fn flush(&self, timeout: Duration) -> Result<Option<(u32, Duration)>> {
        self.0.flush(timeout).map(|()| self.0.last_finished())
    }
}
