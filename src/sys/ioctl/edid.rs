//! Safe calls with a `v4l2_edid`.

use super::{Failure, Ioctl};
use crate::sys::v4l2_edid;
use std::os::fd::BorrowedFd;

pub(crate) const EDID_BLOCK: usize = 128;

impl Ioctl<v4l2_edid> {
    /// Passes the complete 128-byte blocks of `bytes`. Returns the driver's block count even on
    /// failure.
    pub fn exchange(
        &self,
        fd: BorrowedFd<'_>,
        pad: u32,
        bytes: &mut [u8],
    ) -> (u32, Result<(), Failure>) {
        let blocks = (bytes.len() / EDID_BLOCK).try_into().unwrap_or(u32::MAX);
        let edid = bytes.as_mut_ptr().expose_provenance();
        let mut raw = v4l2_edid { pad, blocks, edid, ..Default::default() };
        // SAFETY: `bytes` holds at least `blocks` blocks, and the kernel copies no more than that.
        let result = unsafe { self.call_unchecked(fd, &mut raw) };
        (raw.blocks, result)
    }
}
