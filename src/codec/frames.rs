//! A decoder's capture side: finding its format, following its changes, and draining.

use crate::device::{optional, Device};
use crate::error::{ErrorKind, Result};
use crate::format::{Direction, FourCc};
use crate::negotiate::Preferences;
use crate::stream::{CaptureStream, DmaBufSource, Frame, Resumed};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

/// Some decoders never announce their first format. So long after the first packet, the one that
/// they have is taken; if that is wrong, they announce a change.
const FIRST_EVENT_GRACE: Duration = Duration::from_millis(250);
/// The most format changes and empty buffers passed in one look, against a driver with no end.
const STEP_LIMIT: usize = 64;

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
    fourccs: Vec<FourCc>,
    held: u32,
    stream: Option<CaptureStream>,
    /// The driver has told its format, so a stream can start at once.
    has_format: bool,
    /// The count of source changes before any packet.
    old_changes: u64,
    pub first_packet: Option<Instant>,
    pub drain: Drain,
}

impl Frames {
    pub fn new(device: &Device, fourccs: &[FourCc], held: u32) -> Self {
        Self {
            fourccs: fourccs.to_vec(),
            held,
            stream: None,
            has_format: false,
            old_changes: device.file.events.changes(0),
            first_packet: None,
            drain: Drain::None,
        }
    }

    /// The next frame if one is ready.
    pub fn next(&mut self, device: &Device) -> Result<Option<Frame>> {
        for _ in 0..STEP_LIMIT {
            if self.drain == Drain::Done {
                break;
            }
            if self.stream.is_none() && self.format_is_known(device)? {
                self.stream = self.start(device)?;
            }
            self.pass_on_drain(device)?;
            let Some(stream) = &self.stream else { break };
            match stream.try_dequeue() {
                Ok(Some(frame)) if frame.payload_range(0).is_some_and(|range| range.is_empty()) => {
                }
                Ok(frame) => return Ok(frame),
                Err(error) => match error.kind() {
                    ErrorKind::SourceChanged => self.source_changed(),
                    ErrorKind::EndOfStream => self.drain = Drain::Done,
                    ErrorKind::AllBuffersHeld => break,
                    _ => return Err(error),
                },
            }
        }
        Ok(None)
    }

    fn format_is_known(&mut self, device: &Device) -> Result<bool> {
        let _ = device.file.events.collect(device.as_fd());
        self.has_format |= device.file.events.changes(0) != self.old_changes;
        if !self.has_format
            && self.first_packet.is_some_and(|sent| sent.elapsed() >= FIRST_EVENT_GRACE)
        {
            let format = optional(device.format(Direction::Capture))?;
            self.has_format = format.is_some_and(|format| !format.size().is_empty());
        }
        Ok(self.has_format)
    }

    /// `None` while frames of the old format keep a driver that cannot orphan them busy.
    fn start(&self, device: &Device) -> Result<Option<CaptureStream>> {
        let start = || -> Result<CaptureStream> {
            let fourccs = self.suitable(device)?;
            let visible = if fourccs.is_empty() {
                device.visible_rect(Direction::Capture)?
            } else {
                device.negotiate(Direction::Capture, &Preferences::new(fourccs))?.visible_rect()
            };
            let mut stream = CaptureStream::start(device, self.held)?;
            stream.set_visible(visible);
            Ok(stream)
        };
        match start() {
            Err(error) if error.kind() == ErrorKind::Busy => Ok(None),
            other => other.map(Some),
        }
    }

    /// The wanted pixel formats that suit the bitstream. Only the list shows that: trying one may
    /// grant any.
    fn suitable(&self, device: &Device) -> Result<Vec<FourCc>> {
        let listed = device.listed(Direction::Capture)?;
        let mut fourccs = self.fourccs.clone();
        fourccs.retain(|&fourcc| listed.iter().any(|entry| entry.fourcc() == fourcc));
        // Until it streams, vicodec lists and grants even formats that it then fails to decode to.
        if device.capabilities().driver() == "vicodec" {
            let own = device.current_fourcc(Direction::Capture)?.and_then(FourCc::info);
            fourccs.retain(|fourcc| {
                own.zip(fourcc.info()).is_some_and(|(own, info)| own.has_samples_of(info))
            });
        }
        Ok(fourccs)
    }

    fn source_changed(&mut self) {
        self.stream = None;
        if self.drain == Drain::Asked {
            self.drain = Drain::Wanted;
        }
    }

    pub fn pass_on_drain(&mut self, device: &Device) -> Result<()> {
        if self.drain == Drain::Wanted && self.first_packet.is_none() {
            self.drain = Drain::Done;
        }
        if self.drain == Drain::Wanted && self.stream.is_some() {
            match device.drain() {
                Ok(()) => self.drain = Drain::Asked,
                // It is in the middle of a change of source.
                Err(error) if error.kind() == ErrorKind::Busy => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    pub fn resume(&mut self) -> Result<Resumed> {
        let resumed = self.on_stream(CaptureStream::resume)?;
        Ok(resumed.unwrap_or(Resumed::NeedsKeyFrame))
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
        self.drain = Drain::None;
        Ok(result)
    }
}
