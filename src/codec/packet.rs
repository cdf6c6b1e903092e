//! What an encoder gives.

use crate::error::{Action, ErrorKind, Result};
use crate::format::FourCc;
use crate::stream::{Frame, FrameFlags};
use std::fmt;
use std::time::Duration;

/// One coded picture. It is a copy, so holding it never holds up the encoder.
#[derive(Clone, PartialEq, Eq)]
pub struct Packet {
    data: Vec<u8>,
    timestamp: Duration,
    is_key_frame: bool,
}

impl Packet {
    pub(super) fn new(frame: &Frame) -> Result<Self> {
        if frame.is_corrupt() {
            return Err(Action::new("encode the picture").error(
                ErrorKind::CorruptFrame,
                format_args!("the encoder marks the packet of {:?} as failed", frame.timestamp()),
            ));
        }
        let data = frame.payload(0).unwrap_or_default().to_vec();
        // The drivers of these formats do not set the flag.
        let is_key_frame = match frame.format().fourcc() {
            FourCc::JPEG | FourCc::MJPEG => true,
            // Bit 10 of the big-endian flags in its header.
            FourCc::FWHT => data.get(22).is_some_and(|byte| byte & 4 != 0),
            _ => frame.flags().contains(FrameFlags::KEYFRAME),
        };
        Ok(Self { data, timestamp: frame.timestamp(), is_key_frame })
    }

    /// The bitstream.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// The timestamp of its picture, to the microsecond.
    pub fn timestamp(&self) -> Duration {
        self.timestamp
    }

    /// Whether a decoder can start here.
    pub fn is_key_frame(&self) -> bool {
        self.is_key_frame
    }
}

impl fmt::Debug for Packet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packet")
            .field("bytes", &self.data.len())
            .field("timestamp", &self.timestamp)
            .field("is_key_frame", &self.is_key_frame)
            .finish()
    }
}
