//! An output buffer while the application fills it.

use super::pool::{Buffer, Pool};
use crate::device::lock;
use crate::error::{Action, ErrorKind, Result};
use crate::format::Field;
use crate::pixel::ImageMut;
use crate::stream::memory::mapping::Mapping;
use crate::stream::pool::PoolState;
use crate::sys::ioctl::BufferInfo;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

const SET_PAYLOAD: Action = Action::new("set the payload");

/// A buffer to fill and [`queue`](Self::queue). If it is dropped instead, nothing is sent.
///
/// [`OutputStream`](crate::stream::OutputStream) has an example.
#[must_use = "a frame is sent only by `queue`"]
pub struct OutputFrame {
    /// `None` only once it has been queued.
    pub(super) buffer: Option<Buffer>,
    pub(super) pool: Arc<Pool>,
    pub(super) info: BufferInfo,
}

impl OutputFrame {
    pub(in crate::stream) fn new(pool: Arc<Pool>, buffer: Buffer) -> Self {
        let queue = &pool.queue;
        let mut info = queue.describe(buffer.index);
        info.field = queue.format.field().into();
        for ((plane, format), mapping) in
            info.planes.iter_mut().zip(queue.format.planes()).zip(&buffer.mappings)
        {
            plane.length = mapping.len();
            plane.bytes_used = format.size_image().min(plane.length);
        }
        Self { buffer: Some(buffer), pool, info }
    }

    /// Returns a writable view of the pixels.
    ///
    /// # Errors
    ///
    /// The errors of [`ImageMut::new`].
    pub fn image_mut(&mut self) -> Result<ImageMut<'_>> {
        let mappings = self.buffer.iter_mut().flat_map(|buffer| &mut buffer.mappings);
        ImageMut::new(&self.pool.queue.format, mappings.map(Mapping::bytes_mut))
    }

    /// Returns an entire memory plane, for example to write a compressed frame. Returns `None` if
    /// there is no such plane.
    pub fn plane_mut(&mut self, plane: usize) -> Option<&mut [u8]> {
        Some(self.buffer.as_mut()?.mappings.get_mut(plane)?.bytes_mut())
    }

    /// Sets how many bytes of a memory plane to send. The default is the format's `size_image`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BufferTooSmall`] if the plane is shorter than `bytes`.
    /// [`ErrorKind::InvalidInput`] if there is no such plane, or if `bytes` is 0, which the kernel
    /// would interpret as the entire plane.
    #[doc(alias = "bytesused")]
    pub fn set_payload_len(&mut self, plane: usize, bytes: usize) -> Result<()> {
        let Some(length) = self.plane_mut(plane).map(|memory| memory.len()) else {
            return Err(error!(SET_PAYLOAD, InvalidInput, "there is no plane {plane}"));
        };
        check_payload_length(plane, bytes, length)?;
        self.info.planes[plane].bytes_used = bytes as u32;
        Ok(())
    }

    /// Copies `data` to the start of a memory plane and makes that the payload.
    ///
    /// # Errors
    ///
    /// The errors of [`set_payload_len`](Self::set_payload_len).
    pub fn write_payload(&mut self, plane: usize, data: &[u8]) -> Result<()> {
        self.set_payload_len(plane, data.len())?;
        if let Some(memory) = self.plane_mut(plane) {
            memory[..data.len()].copy_from_slice(data);
        }
        Ok(())
    }

    /// Sets the timestamp, which a codec copies to its result. The resolution is one microsecond.
    pub fn set_timestamp(&mut self, timestamp: Duration) {
        self.info.set_timestamp(timestamp);
    }

    /// Sets which field the buffer holds, as a format with [`Field::ALTERNATE`] requires.
    pub fn set_field(&mut self, field: Field) {
        self.info.field = field.into();
    }

    /// Queues the frame with `VIDIOC_QBUF`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`], [`ErrorKind::StreamFailed`] or [`ErrorKind::Disconnected`]. The next
    /// [`acquire`](crate::stream::OutputStream::acquire) then returns this buffer again, with its
    /// contents. [`ErrorKind::InvalidInput`] if the stream has stopped.
    #[doc = references!("v4l/vidioc-qbuf")]
    #[doc(alias = "VIDIOC_QBUF")]
    pub fn queue(mut self) -> Result<()> {
        lock(&self.pool.state).send(&self.pool.queue, &self.info, &mut self.buffer)
    }
}

/// Checks that a payload of `bytes` is not empty and fits a memory plane of `length` bytes.
pub(crate) fn check_payload_length(plane: usize, bytes: usize, length: usize) -> Result<()> {
    if bytes == 0 {
        return Err(error!(SET_PAYLOAD, InvalidInput, "it is empty"));
    }
    if bytes > length {
        return Err(error!(
            SET_PAYLOAD,
            BufferTooSmall, "plane {plane} needs {bytes} bytes, and has {length}"
        ));
    }
    Ok(())
}

impl Drop for OutputFrame {
    fn drop(&mut self) {
        if let Some(buffer) = self.buffer.take() {
            let mut state = lock(&self.pool.state);
            if !state.is_stopped() {
                state.free.push(buffer);
            }
        }
        self.pool.wake_waiters();
    }
}

impl fmt::Debug for OutputFrame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OutputFrame").field("index", &self.info.index).finish_non_exhaustive()
    }
}
