//! The packets that have left the driver and have not been received yet.

use crate::codec::headers::SavedHeaders;
use crate::codec::Packet;
use crate::error::{Action, ErrorKind, Result};
use crate::format::FourCc;
use crate::stream::{Frame, FrameFlags};
use std::collections::VecDeque;
use std::time::Duration;

const ENCODE: Action = Action::new("encode the picture");
/// The most bytes of packets that are kept for a caller who only sends.
const BYTE_LIMIT: usize = 256 << 20;
/// No encoder has more pictures between its two queues.
const TIMESTAMP_LIMIT: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Backlog {
    packets: VecDeque<Result<Packet>>,
    bytes: usize,
    headers: SavedHeaders,
    /// The timestamps of the pictures that the driver has returned, and whose packets have not come.
    timestamps: VecDeque<Duration>,
    /// A packet has had a timestamp other than zero.
    copies_timestamps: bool,
}

impl Backlog {
    pub fn len(&self) -> usize {
        self.packets.len()
    }

    pub fn is_full(&self) -> bool {
        self.bytes > BYTE_LIMIT
    }

    /// Notes that the driver has finished with a picture.
    pub fn note_returned(&mut self, timestamp: Duration) {
        if self.timestamps.len() == TIMESTAMP_LIMIT {
            self.timestamps.pop_front();
        }
        self.timestamps.push_back(timestamp);
    }

    /// Some drivers leave every packet's timestamp at zero. They return each picture just before its
    /// packet, also when they reorder for B-frames, so the order of the pictures supplies it.
    fn timestamp_of(&mut self, frame: &Frame) -> Duration {
        self.copies_timestamps |= !frame.timestamp().is_zero();
        match self.timestamps.pop_front() {
            Some(timestamp) if !self.copies_timestamps => timestamp,
            _ => frame.timestamp(),
        }
    }

    /// Copies a capture buffer, and returns whether it accounts for a picture.
    pub fn add(&mut self, frame: &Frame) -> bool {
        let (fourcc, data) = (frame.format().fourcc(), frame.payload(0).unwrap_or_default());
        if data.is_empty() {
            return false;
        }
        if frame.is_corrupt() {
            let timestamp = self.timestamp_of(frame);
            self.push(Err(ENCODE.error(
                ErrorKind::CorruptFrame,
                format_args!("the encoder marked the packet of {timestamp:?} as failed"),
            )));
            return true;
        }
        // The drivers of the first two do not set the flag.
        let is_key_frame = match fourcc {
            FourCc::JPEG | FourCc::MJPEG => true,
            // This is bit 10 of the big-endian flags in the header.
            FourCc::FWHT => data.get(22).is_some_and(|byte| byte & 4 != 0),
            _ => frame.flags().contains(FrameFlags::KEYFRAME),
        };
        let Some((data, is_key_frame)) = self.headers.complete(fourcc, data, is_key_frame) else {
            return false;
        };
        let timestamp = self.timestamp_of(frame);
        self.push(Ok(Packet { data, timestamp, is_key_frame }));
        true
    }

    /// Reports a picture that the driver returned with `V4L2_BUF_FLAG_ERROR`.
    pub fn add_failure(&mut self) {
        self.push(Err(ENCODE.error(
            ErrorKind::CorruptFrame,
            format_args!(
                "the encoder reported an error; the packet may exceed the coded_buffer_size"
            ),
        )));
    }

    fn push(&mut self, packet: Result<Packet>) {
        self.bytes += weight(&packet);
        self.packets.push_back(packet);
    }

    pub fn pop(&mut self) -> Option<Result<Packet>> {
        let packet = self.packets.pop_front()?;
        self.bytes -= weight(&packet);
        Some(packet)
    }
}

fn weight(packet: &Result<Packet>) -> usize {
    size_of::<Packet>() + packet.as_ref().map_or(0, |packet| packet.data().len())
}
