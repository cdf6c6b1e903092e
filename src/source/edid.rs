//! The EDID, with which a receiver tells a source what signals it accepts.

use crate::device::Device;
use crate::error::{Action, ErrorKind, Result};
use crate::sys::ioctl::{self, Failure, EDID_BLOCK};
use nix::errno::Errno;
use std::os::fd::AsFd;

/// An EDID counts its extension blocks in one byte.
const BLOCK_LIMIT: usize = 256;

/// # EDID
impl Device {
    /// Returns the EDID of the input with index `connector`, or of the display on that output. The
    /// result is empty if there is no EDID.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] or [`ErrorKind::Refused`] if the connector does not support EDID,
    /// and [`ErrorKind::MalformedReply`] if the driver reports more than 256 blocks.
    #[doc = references!("v4l/vidioc-g-edid")]
    #[doc(alias = "VIDIOC_G_EDID")]
    pub fn edid(&self, connector: u32) -> Result<Vec<u8>> {
        const ACTION: Action = Action::new("get the EDID");
        let read = |bytes: &mut [u8]| match ioctl::G_EDID.exchange(self.as_fd(), connector, bytes) {
            (blocks, Ok(())) => Ok(blocks as usize),
            (_, Err(Failure { errno: Errno::ENODATA, .. })) => Ok(0),
            (_, Err(failure)) => Err(ACTION.failed(failure)),
        };
        let blocks = read(&mut [])?;
        if blocks > BLOCK_LIMIT {
            return Err(error!(
                ACTION,
                MalformedReply, "the driver claims {blocks} blocks, and the limit is {BLOCK_LIMIT}"
            ));
        }
        let mut bytes = vec![0; blocks * EDID_BLOCK];
        let filled = read(&mut bytes)?;
        bytes.truncate(filled.min(blocks) * EDID_BLOCK);
        Ok(bytes)
    }

    /// Sets the EDID of an input. An empty slice clears the EDID, and the source then sees no
    /// display.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the length is not a multiple of 128 bytes, or exceeds 256
    /// blocks or the receiver's capacity. [`ErrorKind::Unsupported`] or [`ErrorKind::Refused`] if
    /// the connector does not support EDID.
    #[doc = references!("v4l/vidioc-g-edid")]
    #[doc(alias = "VIDIOC_S_EDID")]
    pub fn set_edid(&self, connector: u32, edid: &[u8]) -> Result<()> {
        const ACTION: Action = Action::new("set the EDID");
        if edid.len() % EDID_BLOCK != 0 || edid.len() > BLOCK_LIMIT * EDID_BLOCK {
            return Err(error!(
                ACTION,
                InvalidInput,
                "{} bytes is not 0 to {BLOCK_LIMIT} blocks of {EDID_BLOCK}",
                edid.len()
            ));
        }
        match ioctl::S_EDID.exchange(self.as_fd(), connector, &mut edid.to_vec()) {
            (_, Ok(())) => Ok(()),
            (most, Err(failure)) if failure.errno == Errno::E2BIG => {
                let error = ACTION.failed(failure).with_kind(ErrorKind::InvalidInput);
                Err(error.because(format!("the receiver holds only {most} blocks")))
            }
            (_, Err(failure)) => Err(ACTION.failed(failure)),
        }
    }
}
