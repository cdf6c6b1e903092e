//! Data that goes with frames: an ISP's statistics and parameters, a sensor's embedded lines, or a
//! webcam's timing.
//!
//! It has nodes of its own, which [`Device::metadata_nodes`] finds. A [`MetadataStream`] gives
//! blocks with the sequence numbers of their frames, and a [`MetadataOutputStream`] sends them. The
//! contents stay bytes, whose layout the format's code names.

use crate::device::{CapabilityFlags, Device, FormatDescription, Node};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, Format, FormatRequest};
use crate::pipeline::Pipeline;
use crate::stream::{CaptureStream, Frame, OutputStream};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

/// # Metadata
impl Device {
    /// The metadata nodes of this camera: those in its media graph, or else on its bus.
    ///
    /// # Errors
    ///
    /// Those of [`Device::list`].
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

    /// The formats of a metadata node.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::WrongDirection`] if the node has no such metadata, and those of
    /// [`formats`](Self::formats).
    #[doc = references!("v4l/dev-meta")]
    pub fn metadata_formats(&self, direction: Direction) -> Result<Vec<FormatDescription>> {
        self.metadata(direction)?.formats(direction)
    }

    /// A metadata node's format. Its one plane has the most bytes of a block; only metadata that
    /// comes in lines has a size and a stride.
    ///
    /// # Errors
    ///
    /// As for [`metadata_formats`](Self::metadata_formats).
    #[doc(alias = "v4l2_meta_format")]
    pub fn metadata_format(&self, direction: Direction) -> Result<Format> {
        self.metadata(direction)?.format(direction)
    }

    /// Sets a metadata node's format, and gives what the driver made of the request.
    ///
    /// # Errors
    ///
    /// As for [`metadata_formats`](Self::metadata_formats), and [`ErrorKind::Busy`] beside a stream.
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
                WrongDirection, "the node has none; Device::metadata_nodes finds a camera's"
            )
        })
    }
}

/// A running queue of a metadata node. Most give blocks only while their camera streams. Its
/// descriptor polls readable when it has one.
#[derive(Debug)]
pub struct MetadataStream(CaptureStream);

impl MetadataStream {
    /// Starts the node with its current format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::WrongDirection`] for another kind of node, and those of [`CaptureStream::start`].
    pub fn start(device: &Device, buffers: u32) -> Result<Self> {
        CaptureStream::start(&device.metadata(Direction::Capture)?, buffers).map(Self)
    }

    /// Waits for the next block.
    ///
    /// # Errors
    ///
    /// As for [`CaptureStream::dequeue`].
    pub fn dequeue(&self, timeout: Duration) -> Result<MetadataBlock> {
        self.0.dequeue(timeout).map(MetadataBlock)
    }

    /// Awaits the next block, with [the `tokio` feature](crate#features).
    ///
    /// # Errors
    ///
    /// As for [`CaptureStream::dequeue_async`].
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

/// One frame's metadata, in the driver's own buffer. Dropping it gives the buffer back.
#[derive(Debug)]
pub struct MetadataBlock(Frame);

impl MetadataBlock {
    /// The bytes.
    pub fn data(&self) -> &[u8] {
        self.0.payload(0).unwrap_or_default()
    }

    /// The [sequence number](Frame::sequence) of its frame.
    pub fn sequence(&self) -> u32 {
        self.0.sequence()
    }

    /// The [timestamp](Frame::timestamp), which most drivers take from its frame.
    pub fn timestamp(&self) -> Duration {
        self.0.timestamp()
    }

    /// Whether the driver marked it as failed.
    pub fn is_corrupt(&self) -> bool {
        self.0.is_corrupt()
    }
}

/// A running queue that takes metadata, such as an ISP's parameters: one block for each frame.
#[derive(Debug)]
pub struct MetadataOutputStream(OutputStream);

impl MetadataOutputStream {
    /// Starts the node with its current format.
    ///
    /// # Errors
    ///
    /// As for [`MetadataStream::start`].
    pub fn start(device: &Device, buffers: u32) -> Result<Self> {
        OutputStream::start(&device.metadata(Direction::Output)?, buffers).map(Self)
    }

    /// Waits for a buffer, and sends a copy of `block`.
    ///
    /// # Errors
    ///
    /// Those of [`OutputStream::acquire`], and of
    /// [`OutputFrame::write_payload`](crate::OutputFrame::write_payload) and `queue`.
    pub fn send(&self, block: &[u8], timeout: Duration) -> Result<()> {
        let mut buffer = self.0.acquire(timeout)?;
        buffer.write_payload(0, block)?;
        buffer.queue()
    }

    /// Waits until the driver has used every block, and gives the sequence number and timestamp of
    /// the frame that the last was for; `None` if none was ever sent.
    ///
    /// # Errors
    ///
    /// As for [`OutputStream::flush`].
    pub fn flush(&self, timeout: Duration) -> Result<Option<(u32, Duration)>> {
        self.0.flush(timeout).map(|()| self.0.last_finished())
    }
}
