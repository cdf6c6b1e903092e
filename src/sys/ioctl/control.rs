//! Safe calls with a `v4l2_ext_controls`.

use super::{Failure, Ioctl};
use crate::sys::{v4l2_ext_control, v4l2_ext_controls, v4l2_ext_value};
use std::os::fd::{AsRawFd, BorrowedFd};

/// A control's value as the kernel passes it.
#[derive(Clone, Debug)]
pub(crate) enum Stored {
    Narrow(i32),
    Wide(i64),
    Payload(Vec<u8>),
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub id: u32,
    pub value: Stored,
}

impl Slot {
    fn describe(&mut self) -> v4l2_ext_control {
        let mut raw = v4l2_ext_control { id: self.id, ..Default::default() };
        match &mut self.value {
            Stored::Narrow(value) => raw.u.value = *value,
            Stored::Wide(value) => raw.u.value64 = *value,
            Stored::Payload(bytes) => {
                raw.size = bytes.len().try_into().unwrap_or(u32::MAX);
                raw.u.ptr = bytes.as_mut_ptr();
            }
        }
        raw
    }

    fn take_reply(&mut self, size: u32, reply: v4l2_ext_value) {
        match &mut self.value {
            // SAFETY: the union was initialised with zeros, and any bits are a valid `i32`.
            Stored::Narrow(value) => *value = unsafe { reply.value },
            // SAFETY: all eight bytes were initialised with zeros, and any bits are a valid `i64`.
            Stored::Wide(value) => *value = unsafe { reply.value64 },
            Stored::Payload(bytes) => bytes.truncate(size as usize),
        }
    }
}

impl Ioctl<v4l2_ext_controls> {
    /// Sends the values and replaces them with the reply. A failure includes `error_idx`, which is
    /// out of range if no particular control caused it.
    pub fn exchange(&self, fd: BorrowedFd<'_>, slots: &mut [Slot]) -> Result<(), (Failure, usize)> {
        self.exchange_in(fd, None, slots)
    }

    /// Like [`exchange`](Self::exchange), but for the values in a media request if one is given.
    #[inline]
    pub fn exchange_in(
        &self,
        fd: BorrowedFd<'_>,
        request: Option<BorrowedFd<'_>>,
        slots: &mut [Slot],
    ) -> Result<(), (Failure, usize)> {
        let (mut one, mut many);
        let raw: &mut [v4l2_ext_control] = if let [only] = slots {
            one = [only.describe()];
            &mut one
        } else {
            many = slots.iter_mut().map(Slot::describe).collect::<Vec<_>>();
            &mut many
        };
        let count = raw.len().try_into().unwrap_or(u32::MAX);
        let controls = raw.as_mut_ptr().expose_provenance();
        let mut list =
            v4l2_ext_controls { count, error_idx: count, controls, ..Default::default() };
        if let Some(request) = request {
            (list.which, list.request_fd) =
                (crate::sys::CTRL_WHICH_REQUEST_VAL, request.as_raw_fd());
        }
        // SAFETY: `raw` has `count` elements, and each payload has `size` bytes. If a slot holds a
        // number for a control that expects a pointer, its `size` is 0, so the kernel does not
        // follow the pointer.
        unsafe { self.call_unchecked(fd, &mut list) }
            .map_err(|failure| (failure, list.error_idx as usize))?;
        for (slot, reply) in slots.iter_mut().zip(raw) {
            slot.take_reply(reply.size, reply.u);
        }
        Ok(())
    }
}
