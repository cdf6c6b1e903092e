//! A decoder's capture side: following the changes of its format, and draining.

use super::start::Starter;
use crate::device::Device;
use crate::error::{Action, ErrorKind, Result};
use crate::stream::{CaptureStream, DmaBufSource, Frame, OutputStream, Resumed, LAST_FRAME_GRACE};
use std::time::{Duration, Instant};

/// The most format changes and empty buffers passed in one look, against a driver with no end.
const STEP_LIMIT: usize = 64;
/// How long a drain waits for a format once the decoder has read all packets, and at the most. It
/// then gives an error, and loses nothing if the format comes after all.
const HEADER_PATIENCE: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(10)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Drain {
    None,
    /// The driver is yet to be told, which takes a running capture stream.
    Wanted,
    Asked,
    Done,
}

#[derive(Debug)]
pub(super) struct Frames {
    pub starter: Starter,
    stream: Option<CaptureStream>,
    pub drain: Drain,
    /// Since when a drain has made no progress.
    quiet_since: Option<Instant>,
    /// The drain has been reported to lack a header.
    pub is_headless: bool,
}

impl Frames {
    pub fn new(starter: Starter) -> Self {
        Self { starter, stream: None, drain: Drain::None, quiet_since: None, is_headless: false }
    }

    /// The next frame if one is ready.
    pub fn next(&mut self, device: &Device, input: &OutputStream) -> Result<Option<Frame>> {
        for _ in 0..STEP_LIMIT {
            if self.drain == Drain::Done {
                return Ok(None);
            }
            if self.stream.is_none() {
                self.stream = self.starter.start(device, self.drain == Drain::Wanted)?;
            }
            self.pass_on_drain(device, input)?;
            let Some(stream) = &self.stream else { break };
            self.is_headless = false;
            match stream.try_dequeue() {
                Ok(None) => break,
                Ok(Some(frame)) if frame.payload_range(0).is_some_and(|range| range.is_empty()) => {
                }
                Ok(frame) => {
                    self.quiet_since = None;
                    return Ok(frame);
                }
                Err(error) => match error.kind() {
                    ErrorKind::SourceChanged => self.source_changed(),
                    ErrorKind::EndOfStream => self.drain = Drain::Done,
                    ErrorKind::AllBuffersHeld => break,
                    _ => return Err(error),
                },
            }
        }
        self.watch_drain(device, input).map(|()| None)
    }

    /// Ends the two drains whose end no driver marks.
    fn watch_drain(&mut self, device: &Device, input: &OutputStream) -> Result<()> {
        let is_unmarked = |stream: &CaptureStream| {
            // A decoder that is short of buffers is quiet too.
            device.habits().omits_last_of_drain
                && stream.held() <= self.starter.held as usize
                && !stream.is_outdated()
        };
        match self.drain {
            Drain::Asked if self.stream.as_ref().is_some_and(is_unmarked) => {
                if self.quiet_for() >= LAST_FRAME_GRACE {
                    self.drain = Drain::Done;
                }
            }
            Drain::Wanted if !self.starter.has_format => {
                if self.quiet_for() >= HEADER_PATIENCE[usize::from(!is_read(input))] {
                    (self.is_headless, self.quiet_since) = (true, None);
                    return Err(Action::new("finish the drain").error(
                        ErrorKind::InvalidInput,
                        format_args!("the decoder has found no header in any packet"),
                    ));
                }
            }
            _ => self.quiet_since = None,
        }
        Ok(())
    }

    fn quiet_for(&mut self) -> Duration {
        self.quiet_since.get_or_insert_with(Instant::now).elapsed()
    }

    /// Why no frame comes, as far as that is known.
    pub fn hindrance(&self) -> Option<String> {
        match &self.stream {
            None if self.starter.has_format => {
                Some("frames of the old format are still held".into())
            }
            None => Some("the decoder has yet to find a header".into()),
            Some(stream) if stream.held() > self.starter.held as usize => Some(format!(
                "the application holds {} frames, and said that it would hold {}",
                stream.held(),
                self.starter.held
            )),
            Some(stream) if stream.is_outdated() => {
                Some("the decoder has announced a new format, and has not ended the old one".into())
            }
            Some(_) => None,
        }
    }

    fn source_changed(&mut self) {
        (self.stream, self.quiet_since) = (None, None);
        if self.drain == Drain::Asked {
            self.drain = Drain::Wanted;
        }
    }

    pub fn pass_on_drain(&mut self, device: &Device, input: &OutputStream) -> Result<()> {
        if self.drain != Drain::Wanted {
            return Ok(());
        }
        if self.starter.first_packet.is_none() {
            self.drain = Drain::Done;
        }
        // That driver puts the end of the stream ahead of any packet that still waits.
        let is_early = || device.habits().omits_last_of_drain && !is_read(input);
        if self.stream.is_some() && !is_early() {
            match device.drain() {
                Ok(()) => self.drain = Drain::Asked,
                // It is in the middle of a change of source.
                Err(error) if error.kind() == ErrorKind::Busy => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    pub fn resume(&mut self, device: &Device) -> Result<Resumed> {
        match self.on_stream(CaptureStream::resume)? {
            Some(Resumed::Seamlessly) if device.habits().omits_last_of_drain => self.discard()?,
            Some(resumed) => return Ok(resumed),
            None => {}
        }
        Ok(Resumed::NeedsKeyFrame)
    }

    /// Discards the frames that are decoded and not yet read.
    pub fn discard(&mut self) -> Result<()> {
        self.on_stream(CaptureStream::restart).map(drop)
    }

    /// Ends any drain with a call on the stream; `None` if a new stream is needed instead.
    fn on_stream<T>(&mut self, call: fn(&CaptureStream) -> Result<T>) -> Result<Option<T>> {
        let result = match self.stream.as_ref().map(call).transpose() {
            Err(error) if error.kind() == ErrorKind::SourceChanged => {
                self.stream = None;
                None
            }
            other => other?,
        };
        (self.drain, self.quiet_since, self.is_headless) = (Drain::None, None, false);
        Ok(result)
    }
}

/// Whether the driver has given back every packet.
fn is_read(input: &OutputStream) -> bool {
    input.flush(Duration::ZERO).is_ok()
}
