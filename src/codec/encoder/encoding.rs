//! An encoder's two streams. Nothing here waits.

use super::backlog::Backlog;
use super::pictures::Pictures;
use super::setup::{remember_changes, restore_formats};
use crate::codec::shared::{pursue_drain, STEP_LIMIT};
use crate::codec::Packet;
use crate::control::ControlId;
use crate::device::{optional, Device};
use crate::drain::{Codec, Event, Input};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::FourCc;
use crate::negotiate::Negotiated;
use crate::stream::{CaptureStream, Frame, OutputFrame};
use std::sync::Arc;

pub(super) const SEND: Action = Action::new("send the picture");
const PACKET_BUFFERS: u32 = 4;

/// What became of a camera's frame.
pub(super) enum Sharing {
    Queued,
    /// The encoder cannot import it, so the caller has to copy it.
    Refused,
}

#[derive(Debug)]
pub(super) struct Encoding {
    device: Device,
    outcome: Negotiated,
    codec: Codec,
    /// The raw queue imports a camera's frames.
    imports: bool,
    /// These two are started on demand if they are `None`.
    pictures: Option<Pictures>,
    packets: Option<CaptureStream>,
    /// The streams have been stopped since the formats were set.
    needs_formats: bool,
    /// The pictures that have been sent since the streams started, and those of them that are done.
    sent: u64,
    finished: u64,
    backlog: Backlog,
    /// The caller has drained the encoder, and has not resumed it.
    is_closed: bool,
    /// The streams are to be drained and restarted, because only that gives a key frame.
    wants_restart: bool,
}

impl Encoding {
    pub fn start(device: Device, outcome: Negotiated, imports: bool) -> Result<Self> {
        let codec = match outcome.coded.map(|format| format.fourcc()) {
            Some(FourCc::JPEG | FourCc::MJPEG) => Codec::JpegEncoder,
            _ => Codec::Encoder,
        };
        let mut encoding = Self {
            imports: imports && !device.quirks().refuses_dma_buf_input,
            device,
            outcome,
            codec,
            pictures: None,
            packets: None,
            needs_formats: false,
            sent: 0,
            finished: 0,
            backlog: Backlog::default(),
            is_closed: false,
            wants_restart: false,
        };
        encoding.start_streams()?;
        Ok(encoding)
    }

    pub fn imports(&self) -> bool {
        self.imports
    }

    /// Starts both streams, so that errors come early. If that would fix the driver's settings, they
    /// start with the first picture instead.
    fn start_streams(&mut self) -> Result<()> {
        if self.device.quirks().has_fixed_settings {
            return Ok(());
        }
        self.pictures()?;
        self.start_packets()
    }

    fn pictures(&mut self) -> Result<&mut Pictures> {
        let pictures = match self.pictures.take() {
            Some(pictures) => pictures,
            None => self.start_pictures()?,
        };
        Ok(self.pictures.insert(pictures))
    }

    fn start_pictures(&mut self) -> Result<Pictures> {
        if self.needs_formats {
            restore_formats(&self.device, &self.outcome)?;
            self.needs_formats = false;
        }
        if self.device.quirks().stays_stopped {
            optional(self.device.send_start())?;
        }
        match Pictures::start(&self.device, self.imports) {
            Err(error) if self.imports && error.kind() == ErrorKind::Refused => {
                self.imports = false;
                Pictures::start(&self.device, false)
            }
            other => other,
        }
    }

    fn start_packets(&mut self) -> Result<()> {
        if self.packets.is_none() {
            self.packets = Some(CaptureStream::start(&self.device, PACKET_BUFFERS)?);
        }
        Ok(())
    }

    fn stop_streams(&mut self) {
        if self.pictures.is_some() {
            remember_changes(&self.device, &mut self.outcome);
            self.needs_formats = true;
        }
        self.backlog.note_stopped();
        (self.pictures, self.packets) = (None, None);
        (self.sent, self.finished, self.wants_restart) = (0, 0, false);
        self.device.report(Event::Resumed);
    }

    fn restart(&mut self) -> Result<()> {
        self.stop_streams();
        self.start_streams()
    }

    fn is_drained(&self) -> bool {
        self.device.drain_state().is_drained()
    }

    fn is_drawing(&self) -> bool {
        self.pictures.as_ref().is_some_and(Pictures::is_drawing)
    }

    /// Takes back the pictures that the driver has finished with.
    fn reclaim(&mut self) -> Result<()> {
        let Some(pictures) = &mut self.pictures else { return Ok(()) };
        while let Some(returned) = pictures.reclaim()? {
            self.finished += u64::from(returned.has_failed);
            self.backlog.note_returned(returned);
        }
        Ok(())
    }

    /// Moves finished packets to the backlog, which gives their buffers back to the driver.
    fn collect(&mut self) -> Result<()> {
        for _ in 0..STEP_LIMIT {
            if self.backlog.is_full() {
                break;
            }
            let dequeued = match &self.packets {
                Some(packets) if !self.is_drained() => packets.try_dequeue(),
                _ => Ok(None),
            };
            let frame = match dequeued {
                Err(error) if error.kind() == ErrorKind::EndOfStream => None,
                other => other?,
            };
            if frame.is_none() {
                self.backlog.note_no_packet();
            }
            // A packet may need the timestamp of a picture that came back just before it.
            self.reclaim()?;
            let Some(frame) = frame else { return self.report_progress() };
            self.finished += u64::from(self.backlog.add(&frame));
        }
        Ok(())
    }

    /// Call this only when the driver has no finished packet. A drain starts only when no picture is
    /// being drawn, so that it includes all of them.
    fn report_progress(&mut self) -> Result<()> {
        if !(self.is_closed || self.wants_restart) || self.is_drawing() {
            return Ok(());
        }
        let input = match &self.pictures {
            _ if self.sent == 0 => Input::Unused,
            Some(pictures) if pictures.queued() != 0 => Input::Queued,
            _ if self.finished < self.sent => Input::Returned,
            _ => Input::Encoded,
        };
        self.device.report(Event::Drain);
        pursue_drain(&self.device, Event::Progress(self.codec, input)).inspect_err(|_| {
            if self.device.drain_state().is_running() {
                (self.is_closed, self.wants_restart) = (false, false);
            }
        })
    }

    /// Returns the next packet if one is ready, and `Some(None)` once a drain is complete.
    pub fn next(&mut self) -> Result<Option<Option<Packet>>> {
        if self.backlog.len() == 0 {
            self.collect()?;
        }
        match self.backlog.pop() {
            Some(packet) => Ok(Some(Some(packet?))),
            None => Ok((self.is_closed && self.is_drained()).then_some(None)),
        }
    }

    fn check_open(&self) -> Result<()> {
        if self.is_closed {
            return Err(error!(SEND, EndOfStream, "the encoder is drained; resume first"));
        }
        Ok(())
    }

    fn is_running(&self) -> bool {
        !self.wants_restart && self.device.drain_state().is_running()
    }

    /// Does what may make room for a picture, and returns whether the driver accepts pictures.
    fn make_room(&mut self) -> Result<bool> {
        self.collect()?;
        if self.backlog.is_full() {
            return Err(error!(
                SEND,
                Busy,
                "{} packets are waiting to be received",
                self.backlog.len()
            ));
        }
        if self.is_drained() && !self.is_drawing() {
            self.restart()?;
        }
        Ok(self.is_running())
    }

    /// Returns a buffer to draw in, if one is free. Packets are left to the receiving thread unless
    /// they are in the way.
    pub fn acquire(&mut self) -> Result<Option<OutputFrame>> {
        self.check_open()?;
        if self.is_running() {
            if let Some(buffer) = self.free_buffer()? {
                return Ok(Some(buffer));
            }
        }
        if !self.make_room()? {
            return Ok(None);
        }
        self.free_buffer()
    }

    fn free_buffer(&mut self) -> Result<Option<OutputFrame>> {
        self.reclaim()?;
        let Pictures::Own(stream) = self.pictures()? else { return Ok(None) };
        match stream.take_free() {
            Err(error) if error.kind() == ErrorKind::AllBuffersHeld => Ok(None),
            other => other,
        }
    }

    /// Queues a buffer from `acquire`, also if a drain has been requested since.
    pub fn queue(&mut self, buffer: OutputFrame) -> Result<()> {
        self.start_packets()?;
        buffer.queue()?;
        self.sent += 1;
        Ok(())
    }

    /// Queues a camera's frame if there is room. The camera keeps two buffers to capture into.
    pub fn share(&mut self, frame: &Arc<Frame>) -> Result<Option<Sharing>> {
        self.check_open()?;
        if !self.make_room()? {
            return Ok(None);
        }
        let Pictures::Imported(stream) = self.pictures()? else {
            return Ok(Some(Sharing::Refused));
        };
        if stream.is_full() || stream.queued() >= frame.buffer_count().saturating_sub(2).max(1) {
            return Ok(None);
        }
        match stream.queue(Arc::clone(frame)) {
            Ok(()) => self.sent += 1,
            Err(error) if self.sent == 0 && is_refusal(&error) => {
                self.imports = false;
                return self.restart().map(|()| Some(Sharing::Refused));
            }
            Err(error) => return Err(error),
        }
        // This comes last, because wave5 cannot change its kind of memory once both queues stream.
        self.start_packets().map(|()| Some(Sharing::Queued))
    }

    pub fn drain(&mut self) -> Result<()> {
        self.is_closed = true;
        self.collect()
    }

    /// Continues after a drain. Returns `None` until the drain is complete.
    pub fn try_resume(&mut self) -> Result<Option<()>> {
        if !self.is_closed {
            return Ok(Some(()));
        }
        self.collect()?;
        if !self.is_drained() {
            return Ok(None);
        }
        let continues = match &self.packets {
            _ if self.wants_restart => false,
            Some(packets) => optional(packets.try_continue())? == Some(true),
            None => true,
        };
        self.device.report(Event::Resumed);
        self.is_closed = false;
        if !continues {
            self.restart()?;
        }
        Ok(Some(()))
    }

    pub fn force_key_frame(&mut self) -> Result<()> {
        if self.sent == 0 || self.codec == Codec::JpegEncoder {
            return Ok(());
        }
        if self.device.quirks().has_fixed_settings {
            return Err(error!(
                Action::new("force a key frame"),
                Unsupported, "this driver makes key frames only at the interval of GOP_SIZE"
            ));
        }
        match self.device.set_control(ControlId::FORCE_KEY_FRAME, 1) {
            Err(error) if error.kind() == ErrorKind::Unsupported => {}
            other => return other.map(drop),
        }
        self.wants_restart = true;
        self.collect()
    }

    pub fn set_bitrate(&mut self, bits_per_second: u32) -> Result<u32> {
        let refusal = |cause| {
            error!(
                Action::new("set the bitrate"),
                Unsupported, "{cause}; set it before you draw or send the first picture"
            )
        };
        // A driver without the control says so here, before anything has stopped.
        self.device.control(ControlId::BITRATE)?;
        let is_fixed = self.device.quirks().has_fixed_settings && self.pictures.is_some();
        if is_fixed {
            return Err(refusal(CANNOT_CHANGE));
        }
        if self.sent == 0 && !self.is_drawing() {
            // Many drivers read some of their controls only when the queues start.
            self.stop_streams();
            self.device.set_control(ControlId::BITRATE, bits_per_second)?;
            optional(self.device.set_control(ControlId::FRAME_RC_ENABLE, true))?;
            self.start_streams()?;
        } else if optional(self.device.control(ControlId::FRAME_RC_ENABLE))? == Some(0) {
            return Err(refusal("this stream was started without rate control"));
        } else {
            self.device.set_control(ControlId::BITRATE, bits_per_second).map_err(|error| {
                if error.kind() == ErrorKind::Busy {
                    refusal(CANNOT_CHANGE)
                } else {
                    error
                }
            })?;
        }
        Ok(self.device.control(ControlId::BITRATE)?.try_into().unwrap_or(0))
    }
}

const CANNOT_CHANGE: &str = "this driver cannot change it while it is encoding";

/// Whether an error is about the frame's memory, and not about this one frame or the whole device.
fn is_refusal(error: &Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::Refused | ErrorKind::Os | ErrorKind::Unsupported | ErrorKind::BufferTooSmall
    )
}
