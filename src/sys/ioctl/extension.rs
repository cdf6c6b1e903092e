//! A safe call with a `uvc_xu_control_query`.

use super::{Failure, UVC_CTRL_QUERY};
use crate::sys::uvc_xu_control_query;
use std::os::fd::BorrowedFd;

/// Sends or fills `data`, depending on the UVC request code in `query`.
pub(crate) fn query_extension(
    fd: BorrowedFd<'_>,
    [unit, selector, query]: [u8; 3],
    data: &mut [u8],
) -> Result<(), Failure> {
    let size = data.len().try_into().unwrap_or(u16::MAX);
    let mut raw = uvc_xu_control_query {
        unit,
        selector,
        query,
        size,
        data: data.as_mut_ptr().expose_provenance(),
    };
    // SAFETY: `data` has at least `size` bytes, and the kernel touches no more.
    unsafe { UVC_CTRL_QUERY.call_unchecked(fd, &mut raw) }
}
