//! Output buffers that go to a stateless decoder in requests.

use crate::device::{lock, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::format::Direction;
use crate::stream::queue::start::BUFFER_LIMIT;
use crate::stream::{OutputFrame, OutputStream};
use crate::sys::ioctl::{self, BufferInfo, Failure, Memory};
use crate::sys::{self, v4l2_decoder_cmd};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::sync::Arc;

pub(crate) fn check_requests(device: &Device, action: Action) -> Result<()> {
    if !device.queue_supports(Direction::Output, sys::BUF_CAP_REQUESTS) {
        return Err(error!(action, Unsupported, "the driver has no requests on this node"));
    }
    Ok(())
}

fn check_holding(device: &Device, action: Action) -> Result<()> {
    if !device.queue_supports(Direction::Output, sys::BUF_CAP_HOLD_CAPTURE_BUF) {
        return Err(error!(action, Unsupported, "the driver accepts only whole pictures"));
    }
    Ok(())
}

/// The indices of the capture buffers that the driver has not finished with.
fn unfinished_frames(device: &Device, action: Action) -> Result<Vec<u32>> {
    let buffer_type = device.buffer_type(Direction::Capture, action)?;
    let query = |index| {
        let buffer =
            BufferInfo { index, plane_count: sys::VIDEO_MAX_PLANES as u32, ..Default::default() };
        let reply = ioctl::QUERYBUF.exchange(device.as_fd(), buffer_type, Memory::Mmap, &buffer);
        Some((index, reply.ok()?.flags))
    };
    let buffers = (0..BUFFER_LIMIT).map_while(query);
    Ok(buffers
        .filter(|(_, flags)| flags & sys::BUF_FLAG_QUEUED != 0)
        .map(|(index, _)| index)
        .collect())
}

impl OutputStream {
    /// Releases a picture that was [held](OutputFrame::hold_capture_buffer) for more slices, when
    /// none will follow. The capture stream then returns its frame. If no picture is held, this
    /// does nothing.
    ///
    /// Linux can do this only while the picture's last request is still pending, or if no other
    /// capture buffer is queued. A request with another timestamp always releases the picture.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver accepts only complete pictures, or if it still
    /// holds the picture after `V4L2_DEC_CMD_FLUSH`.
    #[doc = references!("v4l/vidioc-decoder-cmd")]
    #[doc(alias = "V4L2_DEC_CMD_FLUSH")]
    pub fn release_capture_buffer(&self) -> Result<()> {
        const ACTION: Action = Action::new("release the capture buffer");
        let device = &self.pool.queue.device;
        check_holding(device, ACTION)?;
        let holds_picture = lock(&self.pool.state).holds_picture;
        let before = unfinished_frames(device, ACTION)?;
        let command = v4l2_decoder_cmd { cmd: sys::DEC_CMD_FLUSH, ..Default::default() };
        device.ioctl(&ioctl::DECODER_CMD, command, ACTION)?;
        // The command succeeds whether or not it has had an effect.
        let is_pending = !self.is_idle()?;
        let after = unfinished_frames(device, ACTION)?;
        if holds_picture && !is_pending && before.iter().all(|index| after.contains(index)) {
            return Err(error!(
                ACTION,
                Unsupported,
                "the kernel keeps it while other capture buffers are queued; queue the next \
                     picture, or the last slice again without holding the buffer"
            ));
        }
        lock(&self.pool.state).holds_picture = false;
        Ok(())
    }
}

impl OutputFrame {
    /// Indicates that more slices of this picture follow, with the same timestamp. A stateless
    /// decoder then holds its capture buffer for them. If they do not arrive, call
    /// [`OutputStream::release_capture_buffer`].
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver accepts only complete pictures in this format.
    #[doc(alias = "V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF")]
    pub fn hold_capture_buffer(&mut self) -> Result<()> {
        check_holding(&self.pool.queue.device, Action::new("hold the capture buffer"))?;
        self.info.flags |= sys::BUF_FLAG_HOLD_CAPTURE_BUF;
        Ok(())
    }

    /// The [`Frame::reference`](crate::Frame::reference) that the decoded picture will have.
    pub fn reference(&self) -> u64 {
        self.info.time().as_nanos() as u64
    }

    pub(crate) fn belongs_to(&self, device: &Device) -> bool {
        Arc::ptr_eq(&self.pool.queue.device.file, &device.file)
    }

    pub(crate) fn has_memory(&self) -> bool {
        self.buffer.is_some()
    }

    /// Binds the buffer to a request, and queues the request. If the driver refuses the request,
    /// this returns `Ok` with the failure. It also reinitialises the request, and if that succeeds,
    /// the frame owns its buffer again.
    pub(crate) fn queue_in(&mut self, request: BorrowedFd<'_>) -> Result<Option<Failure>> {
        let flags = self.info.flags | sys::BUF_FLAG_REQUEST_FD;
        let info = BufferInfo { flags, request_fd: request.as_raw_fd(), ..self.info };
        // The lock keeps a restart from freeing the buffer in between.
        let mut state = lock(&self.pool.state);
        state.send(&self.pool.queue, &info, &mut self.buffer)?;
        let refusal = ioctl::REQUEST_QUEUE.call(request, &mut 0).err();
        if refusal.is_none() {
            state.holds_picture = flags & sys::BUF_FLAG_HOLD_CAPTURE_BUF != 0;
        } else if ioctl::REQUEST_REINIT.call(request, &mut 0).is_ok() {
            self.buffer = state.queued[info.index as usize].take();
        }
        Ok(refusal)
    }
}
