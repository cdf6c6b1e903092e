//! The output of an encoder.

use std::fmt;
use std::time::Duration;

/// One coded picture. It is a copy of the driver's buffer, so holding it never blocks the encoder.
#[derive(Clone, PartialEq, Eq)]
pub struct Packet {
    pub(super) data: Vec<u8>,
    pub(super) timestamp: Duration,
    pub(super) is_key_frame: bool,
}

impl Packet {
    /// The bitstream.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// The timestamp of the picture, to the microsecond. With B-frames, packets come in coding
    /// order, so their timestamps do not always increase.
    pub fn timestamp(&self) -> Duration {
        self.timestamp
    }

    /// Whether a decoder can start at this packet. A key frame includes the stream's headers, such
    /// as the SPS and PPS of H.264.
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
