//! An output buffer's way to the driver in a request.

use crate::device::{lock, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::format::Direction;
use crate::stream::OutputFrame;
use crate::sys;
use crate::sys::ioctl::{self, BufferInfo, Failure};
use std::os::fd::{AsRawFd, BorrowedFd};
use std::sync::Arc;

pub(crate) fn check_requests(device: &Device, action: Action) -> Result<()> {
    if !device.queue_can(Direction::Output, sys::BUF_CAP_REQUESTS) {
        return Err(action.error(
            ErrorKind::Unsupported,
            format_args!("the driver has no requests on this node"),
        ));
    }
    Ok(())
}

impl OutputFrame {
    /// Says that more slices of this picture follow, with the same timestamp. A stateless decoder
    /// then keeps its capture buffer for them.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver takes only whole pictures of this format.
    #[doc(alias = "V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF")]
    pub fn hold_capture_buffer(&mut self) -> Result<()> {
        if !self.pool.queue.device.queue_can(Direction::Output, sys::BUF_CAP_HOLD_CAPTURE_BUF) {
            let action = Action::new("hold the capture buffer");
            return Err(action.error(
                ErrorKind::Unsupported,
                format_args!("the driver takes only whole pictures"),
            ));
        }
        self.info.flags |= sys::BUF_FLAG_HOLD_CAPTURE_BUF;
        Ok(())
    }

    /// The [`Frame::reference`](crate::Frame::reference) that its picture will have.
    pub fn reference(&self) -> u64 {
        self.info.time().as_nanos() as u64
    }

    pub(crate) fn belongs_to(&self, device: &Device) -> bool {
        Arc::ptr_eq(&self.pool.queue.device.file, &device.file)
    }

    pub(crate) fn has_memory(&self) -> bool {
        self.buffer.is_some()
    }

    /// Binds the buffer to a request, and queues that. If the driver refuses the request, that is
    /// emptied, and this frame has its memory again.
    pub(crate) fn queue_in(&mut self, request: BorrowedFd<'_>) -> Result<Option<Failure>> {
        let flags = self.info.flags | sys::BUF_FLAG_REQUEST_FD;
        let info = BufferInfo { flags, request_fd: request.as_raw_fd(), ..self.info };
        // The lock keeps a restart from freeing the buffer in between.
        let mut state = lock(&self.pool.state);
        state.send(&self.pool.queue, &info, &mut self.buffer)?;
        let refusal = ioctl::REQUEST_QUEUE.call(request, &mut 0).err();
        if refusal.is_some() && ioctl::REQUEST_REINIT.call(request, &mut 0).is_ok() {
            self.buffer = state.queued[info.index as usize].take();
        }
        Ok(refusal)
    }
}
