//! A decoder's two streams. Only `settle` waits for the driver.

use super::start::Starter;
use crate::codec::headers::lacks_header;
use crate::codec::shared::{pursue_drain, STEP_LIMIT};
use crate::device::Device;
use crate::drain::{Codec, Event, Input};
use crate::error::{Action, ErrorKind, Result};
use crate::format::Format;
use crate::stream::{
    check_payload_length, CaptureStream, DmaBufSource, Frame, OutputStream, Resumed,
};
use std::time::{Duration, Instant};

pub(super) const SEND: Action = Action::new("send the packet");
const INPUT_BUFFERS: u32 = 8;
const SETTLING_TIME: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub(super) struct Decoding {
    device: Device,
    coded: Format,
    pub starter: Starter,
    /// `None` until the format is known, and during a source change.
    frames: Option<CaptureStream>,
    /// `None` while a driver that needs a header first has not had one.
    input: Option<OutputStream>,
}

impl Decoding {
    pub fn start(device: Device, coded: Format, starter: Starter) -> Result<Self> {
        let mut input = None;
        if !device.quirks().needs_header_first {
            input = Some(OutputStream::start(&device, INPUT_BUFFERS)?);
        }
        let mut decoding = Self { device, coded, starter, frames: None, input };
        decoding.starter.old_changes = decoding.device.file.events.changes(0);
        Ok(decoding)
    }

    /// Sends the packet if a buffer is free, and returns whether it did.
    pub fn try_send(&mut self, packet: &[u8], timestamp: Duration) -> Result<bool> {
        if !self.device.drain_state().is_running() {
            return Err(error!(SEND, EndOfStream, "the decoder is drained; resume or seek first"));
        }
        let is_sent = self.queue(packet, timestamp).map_err(|error| match error.kind() {
            ErrorKind::BufferTooSmall => error.and("negotiate a coded_buffer_size first"),
            _ => error,
        })?;
        if is_sent {
            self.starter.first_packet.get_or_insert_with(Instant::now);
        }
        Ok(is_sent)
    }

    fn queue(&mut self, packet: &[u8], timestamp: Duration) -> Result<bool> {
        let Some(input) = &self.input else {
            check_payload_length(0, packet.len(), self.coded.planes[0].size_image as usize)?;
            // Other decoders discard what comes before the first header themselves.
            if !lacks_header(self.coded.fourcc(), packet) {
                let input = OutputStream::start_with_packet(
                    &self.device,
                    INPUT_BUFFERS,
                    packet,
                    timestamp,
                )?;
                self.input = Some(input);
            }
            return Ok(true);
        };
        let Some(mut buffer) = input.try_acquire()? else { return Ok(false) };
        buffer.write_payload(0, packet)?;
        buffer.set_timestamp(timestamp);
        buffer.queue().map(|()| true)
    }

    /// Returns the next frame if one is ready.
    pub fn next(&mut self) -> Result<Option<Frame>> {
        for _ in 0..STEP_LIMIT {
            if self.is_drained() {
                break;
            }
            if self.frames.is_none() {
                let is_draining = !self.device.drain_state().is_running();
                self.frames = self.starter.start(&self.device, is_draining)?;
            }
            self.report_progress()?;
            let Some(frames) = &self.frames else { break };
            match frames.try_dequeue() {
                Ok(Some(frame)) if frame.payload_range(0).is_some_and(|range| range.is_empty()) => {
                }
                Ok(frame) => return Ok(frame),
                Err(error) => match error.kind() {
                    ErrorKind::SourceChanged => self.frames = None,
                    ErrorKind::EndOfStream | ErrorKind::AllBuffersHeld => break,
                    _ => return Err(error),
                },
            }
        }
        Ok(None)
    }

    pub fn is_drained(&self) -> bool {
        self.device.drain_state().is_drained()
    }

    pub fn drain(&mut self) -> Result<()> {
        self.device.report(Event::Drain);
        self.report_progress()
    }

    fn report_progress(&self) -> Result<()> {
        if self.device.drain_state().is_running() {
            return Ok(());
        }
        let input = match &self.input {
            _ if self.starter.first_packet.is_none() => Input::Unused,
            Some(input) if !input.is_idle()? => Input::Queued,
            _ => Input::Returned,
        };
        let progress = if self.starter.has_format {
            Event::Progress(Codec::Decoder, input)
        } else {
            Event::NoFormat(input)
        };
        pursue_drain(&self.device, progress)
    }

    /// Continues after a drain. Returns `None` while frames remain to be received.
    pub fn try_resume(&mut self) -> Result<Option<Resumed>> {
        if self.device.drain_state().is_running() {
            return Ok(Some(Resumed::Seamlessly));
        }
        if !self.device.drain_state().can_resume() {
            return Ok(None);
        }
        let continues = match &self.frames {
            Some(frames) => frames.try_continue()?,
            None => false,
        };
        if continues {
            return Ok(Some(Resumed::Seamlessly));
        }
        // Both queues restart, because wave5 clears its end of stream only with the coded one.
        if self.frames.is_some() {
            self.seek()?;
        }
        self.device.report(Event::Resumed);
        Ok(Some(Resumed::NeedsKeyFrame))
    }

    pub fn seek(&mut self) -> Result<()> {
        if self.settle() {
            if let Some(input) = &self.input {
                input.restart()?;
            }
        }
        match self.frames.as_ref().map(CaptureStream::restart) {
            Some(Err(error)) if error.kind() == ErrorKind::SourceChanged => self.frames = None,
            Some(Err(error)) => return Err(error),
            _ => {}
        }
        self.device.report(Event::Resumed);
        Ok(())
    }

    /// On a driver that abandons its jobs, this lets the decoder finish its first header or its
    /// drain before the queues stop. The frames are discarded. Returns false if the driver is still
    /// looking for a header, in which case it has discarded all packets.
    fn settle(&self) -> bool {
        if self.input.is_none() || !self.device.quirks().abandons_jobs {
            return true;
        }
        let Some(frames) = &self.frames else {
            return self.starter.wait_for_format(&self.device, SETTLING_TIME);
        };
        if !self.device.drain_state().is_running() {
            for _ in 0..STEP_LIMIT {
                let Ok(_) = frames.dequeue(SETTLING_TIME) else { break };
            }
        }
        true
    }

    /// Why no frame comes, as far as that is known.
    pub fn hindrance(&self) -> Option<String> {
        match &self.frames {
            None if self.starter.has_format => {
                Some("frames of the old format are still held".into())
            }
            None => Some("the decoder has yet to find a header".into()),
            Some(frames) if frames.held() > self.starter.held as usize => Some(format!(
                "the application holds {} frames, and said that it would hold {}",
                frames.held(),
                self.starter.held
            )),
            Some(frames) if frames.is_outdated() => {
                Some("the decoder has announced a new format, and has not ended the old one".into())
            }
            Some(_) => None,
        }
    }
}

impl Drop for Decoding {
    fn drop(&mut self) {
        if !self.settle() {
            // The job that is looking for a header must get its answer before the file is closed.
            self.input = None;
            std::thread::sleep(SETTLING_TIME);
        }
    }
}
