//! The packets that have left the driver and have not been received yet.

use super::pictures::Returned;
use crate::codec::headers::SavedHeaders;
use crate::codec::Packet;
use crate::error::{Action, ErrorKind, Result};
use crate::format::FourCc;
use crate::stream::{Frame, FrameFlags};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

const ENCODE: Action = Action::new("encode the picture");
/// The most bytes of packets that are kept for a caller who only sends.
const BYTE_LIMIT: usize = 256 << 20;
/// No encoder has more pictures between its two queues.
const RETURNED_LIMIT: usize = 64;
/// A driver that does not copy timestamps finishes a picture and its packet in one interrupt. So a
/// picture that has had no packet for this long was skipped.
const PACKET_DELAY: Duration = Duration::from_millis(5);

#[derive(Debug, Default)]
pub(super) struct Backlog {
    packets: VecDeque<Result<Packet>>,
    bytes: usize,
    headers: SavedHeaders,
    /// The pictures whose packets have not come, each with the time when the driver returned it.
    returned: VecDeque<(Returned, Instant)>,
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

    /// Notes that the driver has finished with a picture, and reports it if it failed.
    pub fn note_returned(&mut self, picture: Returned) {
        if picture.has_failed {
            self.fail(picture.timestamp);
        }
        if self.returned.len() == RETURNED_LIMIT {
            self.returned.pop_front();
        }
        self.returned.push_back((picture, Instant::now()));
    }

    /// Notes that the driver has no finished packet.
    pub fn note_no_packet(&mut self) {
        self.returned.retain(|(_, since)| since.elapsed() < PACKET_DELAY);
    }

    /// Notes that the streams have stopped.
    pub fn note_stopped(&mut self) {
        self.returned.clear();
    }

    /// Some drivers leave every packet's timestamp at zero. They return each picture just before its
    /// packet, also when they reorder for B-frames, so the order of the pictures supplies it.
    fn take_timestamp(&mut self, frame: &Frame) -> Duration {
        self.copies_timestamps |= !frame.timestamp().is_zero();
        self.returned.retain(|(picture, _)| !picture.has_failed);
        match self.returned.pop_front() {
            Some((picture, _)) if !self.copies_timestamps => picture.timestamp,
            _ => frame.timestamp(),
        }
    }

    /// Copies a capture buffer, and returns whether it accounts for one more picture.
    pub fn add(&mut self, frame: &Frame) -> bool {
        let (fourcc, data) = (frame.format().fourcc(), frame.payload(0).unwrap_or_default());
        if data.is_empty() {
            return false;
        }
        if frame.is_corrupt() {
            // A driver can mark both buffers of one picture.
            if let Some(at) = self.returned.iter().position(|(picture, _)| picture.has_failed) {
                self.returned.remove(at);
                return false;
            }
            let timestamp = self.take_timestamp(frame);
            self.fail(timestamp);
            return true;
        }
        // The drivers of JPEG and FWHT do not set the flag.
        let is_key_frame = match fourcc {
            FourCc::JPEG | FourCc::MJPEG => true,
            // This is bit 10 of the big-endian flags in the header.
            FourCc::FWHT => data.get(22).is_some_and(|byte| byte & 4 != 0),
            _ => frame.flags().contains(FrameFlags::KEYFRAME),
        };
        let Some((data, is_key_frame)) = self.headers.complete(fourcc, data, is_key_frame) else {
            return false;
        };
        let timestamp = self.take_timestamp(frame);
        self.push(Ok(Packet { data, timestamp, is_key_frame }));
        true
    }

    fn fail(&mut self, timestamp: Duration) {
        self.push(Err(error!(ENCODE, CorruptFrame, "the encoder marked the picture of {timestamp:?} as failed; its packet may exceed the coded_buffer_size")));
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
