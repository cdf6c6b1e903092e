//! An encoder's two queues, and the packets that have left them. Nothing here waits.

use super::Packet;
use crate::control::ControlId;
use crate::device::{optional, Device, Selection};
use crate::error::{Action, ErrorKind, Result};
use crate::format::Direction;
use crate::negotiate::Negotiated;
use crate::stream::{CaptureStream, DmaBufOutputStream, Frame, OutputFrame, OutputStream, Resumed};
use crate::sys;
use std::collections::VecDeque;

pub(super) const SEND: Action = Action::new("send the picture");
const BUFFERS: u32 = 4;
/// With a slot for each of a camera's buffers, the driver maps each only once.
const SLOTS: u32 = 8;
/// The most bytes of packets that are kept for a caller who only sends.
const BACKLOG_LIMIT: usize = 256 << 20;
/// The most packets taken in one look, against a driver with no end.
const STEP_LIMIT: usize = 64;

#[derive(Debug)]
enum Input {
    Own(OutputStream),
    Shared(Box<DmaBufOutputStream<Frame>>),
}

#[derive(Debug)]
struct Streams {
    input: Input,
    packets: CaptureStream,
    /// The failed pictures that have been reported.
    failed: u64,
    has_pictures: bool,
}

impl Streams {
    fn start(device: &Device, is_shared: bool) -> Result<Self> {
        let own = optional(device.control(ControlId::MIN_BUFFERS_FOR_OUTPUT))?.unwrap_or(0);
        let count = BUFFERS.max(own.clamp(0, 63) as u32 + 1);
        let input = match is_shared {
            true => Input::Shared(DmaBufOutputStream::start(device, SLOTS.max(count))?.into()),
            false => Input::Own(OutputStream::start(device, count)?),
        };
        Ok(Self {
            input,
            packets: CaptureStream::start(device, BUFFERS)?,
            failed: 0,
            has_pictures: false,
        })
    }

    /// Takes back the pictures that are encoded, and says whether one more has failed.
    fn reclaim(&mut self) -> Result<bool> {
        let failed = match &mut self.input {
            Input::Own(stream) => stream.reclaim_finished().map(|()| stream.failed_frames())?,
            Input::Shared(stream) => {
                while stream.queued() != 0 && stream.try_reclaim()?.is_some() {}
                stream.failed_frames()
            }
        };
        Ok(std::mem::replace(&mut self.failed, failed) != failed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Running,
    /// The driver has been told to stop.
    Stopping,
    Stopped,
}

#[derive(Debug)]
pub(super) struct Encoding {
    /// `None` after a failure to start again.
    streams: Option<Streams>,
    is_shared: bool,
    outcome: Negotiated,
    phase: Phase,
    /// The caller has drained it. Without this, a stop only serves to get a key frame.
    is_drained: bool,
    /// The next picture is to start a new stream.
    starts_anew: bool,
    backlog: VecDeque<Result<Packet>>,
    backlog_bytes: usize,
}

impl Encoding {
    pub fn start(device: &Device, outcome: Negotiated, is_shared: bool) -> Result<Self> {
        // A header by itself would be a packet without a picture, and on s5p-mfc without a timestamp.
        optional(device.set_control(sys::CID_HEADER_MODE.into(), sys::HEADER_MODE_JOINED))?;
        Ok(Self {
            streams: Some(Streams::start(device, is_shared)?),
            is_shared,
            outcome,
            phase: Phase::Running,
            is_drained: false,
            starts_anew: false,
            backlog: VecDeque::new(),
            backlog_bytes: 0,
        })
    }

    fn streams(&mut self) -> Result<&mut Streams> {
        self.streams.as_mut().ok_or_else(|| Action::new("encode").bare(ErrorKind::StreamFailed))
    }

    /// Moves finished packets to the backlog, which gives the driver their buffers back.
    fn collect(&mut self) -> Result<()> {
        for _ in 0..STEP_LIMIT {
            if self.phase == Phase::Stopped || self.backlog_bytes > BACKLOG_LIMIT {
                break;
            }
            match self.streams()?.packets.try_dequeue() {
                Ok(None) => break,
                Ok(Some(frame)) if frame.payload(0).is_none_or(<[u8]>::is_empty) => {}
                Ok(Some(frame)) => self.keep(Packet::new(&frame)),
                Err(error) if error.kind() == ErrorKind::EndOfStream => self.phase = Phase::Stopped,
                Err(error) => return Err(error),
            }
        }
        if self.streams()?.reclaim()? {
            self.keep(Err(Action::new("encode the picture").error(
                ErrorKind::CorruptFrame,
                format_args!("the encoder failed it; its packet may exceed the coded_buffer_size"),
            )));
        }
        Ok(())
    }

    fn keep(&mut self, packet: Result<Packet>) {
        self.backlog_bytes += weight(&packet);
        self.backlog.push_back(packet);
    }

    /// The next packet if there is one; `Some(None)` once a drain is complete.
    pub fn next(&mut self) -> Result<Option<Option<Packet>>> {
        if self.backlog.is_empty() {
            self.collect()?;
        }
        let Some(packet) = self.backlog.pop_front() else {
            return Ok((self.is_drained && self.phase == Phase::Stopped).then_some(None));
        };
        self.backlog_bytes -= weight(&packet);
        Ok(Some(Some(packet?)))
    }

    /// Does what may make room for a picture, and says whether the driver runs.
    fn make_room(&mut self, device: &Device) -> Result<bool> {
        self.collect()?;
        if self.backlog_bytes > BACKLOG_LIMIT {
            return Err(SEND.error(
                ErrorKind::Busy,
                format_args!("{} packets wait to be received", self.backlog.len()),
            ));
        }
        if self.phase == Phase::Stopped {
            self.start_anew(device)?;
        }
        Ok(self.phase == Phase::Running)
    }

    fn check_open(&self) -> Result<()> {
        if self.is_drained {
            return Err(SEND.error(
                ErrorKind::EndOfStream,
                format_args!("the encoder is drained; resume first"),
            ));
        }
        Ok(())
    }

    /// A buffer to draw in, if one is free. Packets are left to their receiver unless none is.
    pub fn acquire(&mut self, device: &Device) -> Result<Option<OutputFrame>> {
        self.check_open()?;
        if self.phase == Phase::Running {
            if let Some(buffer) = self.own_input()?.try_acquire()? {
                return Ok(Some(buffer));
            }
        }
        if !self.make_room(device)? {
            return Ok(None);
        }
        self.own_input()?.try_acquire()
    }

    fn own_input(&mut self) -> Result<&OutputStream> {
        match &self.streams()?.input {
            Input::Own(stream) => Ok(stream),
            Input::Shared(_) => Err(SEND.error(
                ErrorKind::Unsupported,
                format_args!("this encoder takes only its camera's frames"),
            )),
        }
    }

    pub fn queue(&mut self, buffer: OutputFrame) -> Result<()> {
        self.check_open()?;
        self.streams()?.has_pictures = true;
        buffer.queue()
    }

    /// Takes the frame if there is room. Its camera keeps two buffers, to capture into.
    pub fn share(&mut self, device: &Device, frame: &mut Option<Frame>) -> Result<Option<()>> {
        self.check_open()?;
        let most = frame.as_ref().map_or(0, |frame| frame.buffer_count().saturating_sub(2).max(1));
        if !self.make_room(device)? {
            return Ok(None);
        }
        let Streams { input: Input::Shared(stream), has_pictures, .. } = self.streams()? else {
            return Err(SEND.bare(ErrorKind::Unsupported));
        };
        let Some(frame) = frame.take_if(|_| !stream.is_full() && stream.queued() < most) else {
            return Ok(None);
        };
        *has_pictures = true;
        stream.queue(frame).map(Some)
    }

    /// For an encoder without the control: ends its stream, so that the next picture starts one.
    pub fn end_stream(&mut self, device: &Device) -> Result<()> {
        if self.streams()?.has_pictures {
            self.starts_anew = true;
            self.stop(device)?;
        }
        Ok(())
    }

    fn stop(&mut self, device: &Device) -> Result<()> {
        if self.phase == Phase::Running {
            // Some drivers never answer if they have had no picture.
            self.phase = match self.streams()?.has_pictures {
                true => device.drain().map(|()| Phase::Stopping)?,
                false => Phase::Stopped,
            };
        }
        Ok(())
    }

    pub fn drain(&mut self, device: &Device) -> Result<()> {
        self.stop(device)?;
        self.is_drained = true;
        Ok(())
    }

    /// Goes on once the driver has stopped; `None` until then.
    pub fn resume(&mut self, device: &Device) -> Result<Option<()>> {
        if !self.is_drained {
            return Ok(Some(()));
        }
        self.collect()?;
        if self.phase != Phase::Stopped {
            return Ok(None);
        }
        let may_go_on = !self.starts_anew && !device.habits().cannot_go_on;
        let Streams { packets, has_pictures, .. } = self.streams()?;
        if *has_pictures && !(may_go_on && optional(packets.resume())? == Some(Resumed::Seamlessly))
        {
            self.start_anew(device)?;
        }
        (self.phase, self.is_drained) = (Phase::Running, false);
        Ok(Some(()))
    }

    /// Once they have stopped, s5p-mfc and mtk-vcodec start again only after their formats are set.
    fn start_anew(&mut self, device: &Device) -> Result<()> {
        self.streams = None;
        let Negotiated { format, coded, frame_rate, visible, .. } = self.outcome;
        if let Some(coded) = coded {
            device.set_format(Direction::Capture, &coded.into())?;
        }
        device.set_format(Direction::Output, &format.into())?;
        if let Some(rate) = frame_rate {
            optional(device.set_frame_rate(Direction::Output, rate))?;
        }
        if device.visible_rect(Direction::Output)? != visible {
            device.set_selection(Direction::Output, Selection::CROP, visible)?;
        }
        self.streams = Some(Streams::start(device, self.is_shared)?);
        (self.phase, self.starts_anew) = (Phase::Running, false);
        Ok(())
    }
}

fn weight(packet: &Result<Packet>) -> usize {
    size_of::<Packet>() + packet.as_ref().map_or(0, |packet| packet.data().len())
}
