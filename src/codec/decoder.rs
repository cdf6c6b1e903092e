//! Packets in, frames out.

use super::frames::{Drain, Frames};
use super::start::{set_coded, Starter};
use crate::device::{lock, timed_out, wait, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, FourCc};
#[cfg(doc)]
use crate::negotiate::Preferences;
use crate::stream::{refuse_stateless, Frame, OutputStream, Resumed};
use nix::poll::PollFlags;
use std::os::fd::AsFd;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

const INPUT_BUFFERS: u32 = 8;
const SEND: Action = Action::new("send the packet");
const RECEIVE: Action = Action::new("get the next frame");
const FRAME_OR_EVENT: PollFlags = PollFlags::POLLIN.union(PollFlags::POLLPRI);

/// A stateful decoder: it takes packets and gives frames, whose size may change at any time.
///
/// One thread uses [`feed`](Self::feed). Two share the decoder, and one uses [`send`](Self::send)
/// and the other [`receive`](Self::receive).
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{Decoder, Device, FourCc};
///
/// # let packets: Vec<(Vec<u8>, Duration)> = Vec::new();
/// let timeout = Duration::from_secs(2);
/// let decoder = Decoder::start(&Device::open("/dev/video0")?, FourCc::H264, &[FourCc::NV12], 2)?;
/// for (packet, timestamp) in &packets {
///     while let Some(frame) = decoder.feed(packet, *timestamp, timeout)? {
///         println!("{}", frame.visible_rect());
///     }
/// }
/// decoder.drain()?;
/// while let Some(frame) = decoder.receive(timeout)? {
///     println!("{}", frame.visible_rect());
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[doc = references!("v4l/dev-decoder")]
#[derive(Debug)]
pub struct Decoder {
    device: Device,
    frames: Mutex<Frames>,
    drained: Condvar,
    input: OutputStream,
}

impl Decoder {
    /// Starts decoding `coded`. Frames come in the first of `fourccs` that the decoder lists for
    /// the bitstream, or else in its own choice. `held` is how many you will hold at once.
    ///
    /// Packets may have at least 1 MiB. For another limit, first negotiate `coded` with a size or a
    /// [`coded_buffer_size`](Preferences::coded_buffer_size); that format is kept.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] for a stateless decoder or another kind of device,
    /// [`ErrorKind::NoMatch`] if it does not decode `coded`, and those of [`OutputStream::start`].
    pub fn start(device: &Device, coded: FourCc, fourccs: &[FourCc], held: u32) -> Result<Self> {
        const ACTION: Action = Action::new("start the decoder");
        if !device.capabilities().is_memory_to_memory() {
            return Err(ACTION.error(ErrorKind::Unsupported, format_args!("the node is no codec")));
        }
        let listed = device.listed(Direction::Output)?;
        let offered = listed.iter().find(|entry| entry.fourcc() == coded).or(listed.first());
        let offered = offered.map_or(coded, |entry| entry.fourcc());
        refuse_stateless(device, offered, ACTION)?;
        if !listed.is_empty() && !device.is_coded(Direction::Output, offered)? {
            return Err(
                ACTION.error(ErrorKind::Unsupported, format_args!("the node is no decoder"))
            );
        }
        set_coded(device, coded)?;
        let mut starter = Starter::new(device, coded, fourccs, held.max(1))?;
        let input = OutputStream::start(device, INPUT_BUFFERS)?;
        starter.old_changes = device.file.events.changes(0);
        let frames = Mutex::new(Frames::new(starter));
        Ok(Self { device: device.share(ACTION)?, frames, drained: Condvar::new(), input })
    }

    /// Has frames come in [cached buffers](crate::CaptureStream::start_cached), for the processor
    /// to read. Call it before the first packet; [`Frame::caching`] says what they got.
    #[must_use]
    pub fn cached(self) -> Self {
        lock(&self.frames).starter.is_cached = true;
        self
    }

    /// Gives a frame if one is ready, or else sends the packet and gives `None`. So call it with
    /// the same packet until it gives `None`. A frame has the `timestamp` of its packet.
    ///
    /// # Errors
    ///
    /// Those of [`send`](Self::send) and [`receive`](Self::receive).
    pub fn feed(
        &self,
        packet: &[u8],
        timestamp: Duration,
        timeout: Duration,
    ) -> Result<Option<Frame>> {
        self.wait(FRAME_OR_EVENT | PollFlags::POLLOUT, timeout, SEND, |frames| {
            Ok(match frames.next(&self.device, &self.input)? {
                Some(frame) => Some(Some(frame)),
                None => self.try_send(frames, packet, timestamp)?.then_some(None),
            })
        })
    }

    /// Sends a packet, waiting for room, which only comes while another thread receives.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`]; [`ErrorKind::BufferTooSmall`] for a packet that is too large, and
    /// [`ErrorKind::InvalidInput`] for an empty one; [`ErrorKind::EndOfStream`] between a drain and
    /// [`resume`](Self::resume); and those of [`OutputFrame::queue`](crate::OutputFrame::queue).
    pub fn send(&self, packet: &[u8], timestamp: Duration, timeout: Duration) -> Result<()> {
        self.wait(PollFlags::POLLOUT, timeout, SEND, |frames| {
            Ok(self.try_send(frames, packet, timestamp)?.then_some(()))
        })
    }

    fn try_send(&self, frames: &mut Frames, packet: &[u8], timestamp: Duration) -> Result<bool> {
        if frames.drain != Drain::None {
            return Err(SEND.error(
                ErrorKind::EndOfStream,
                format_args!("the decoder is drained; resume or seek first"),
            ));
        }
        let Some(mut buffer) = self.input.try_acquire()? else { return Ok(false) };
        buffer.write_payload(0, packet).map_err(|error| match error.kind() {
            ErrorKind::BufferTooSmall => {
                error.and(format_args!("negotiate a coded_buffer_size first"))
            }
            _ => error,
        })?;
        buffer.set_timestamp(timestamp);
        buffer.queue()?;
        frames.starter.first_packet.get_or_insert_with(Instant::now);
        Ok(true)
    }

    /// Waits for the next frame; `None` once a drain is complete. Crop its image to
    /// [`Frame::visible_rect`].
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`] if the decoder needs more packets, or a frame that you hold. Those
    /// of [`CaptureStream::start`](crate::CaptureStream::start) at a change of format, and
    /// [`ErrorKind::StreamFailed`]. [`ErrorKind::InvalidInput`] in a drain, if no packet had a header.
    pub fn receive(&self, timeout: Duration) -> Result<Option<Frame>> {
        self.wait(FRAME_OR_EVENT, timeout, RECEIVE, |frames| self.try_receive(frames))
    }

    fn try_receive(&self, frames: &mut Frames) -> Result<Option<Option<Frame>>> {
        let frame = frames.next(&self.device, &self.input)?;
        Ok((frame.is_some() || frames.drain == Drain::Done).then_some(frame))
    }

    /// Says that no packet follows for now. [`receive`](Self::receive) gives the remaining frames,
    /// and then `None`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver cannot drain.
    pub fn drain(&self) -> Result<()> {
        let mut frames = lock(&self.frames);
        if frames.drain == Drain::None {
            frames.drain = Drain::Wanted;
        }
        frames.pass_on_drain(&self.device, &self.input)
    }

    /// Takes packets again after a drain, first waiting for another thread to receive its last
    /// frame. The result says whether the next packet must be a key frame.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`] if frames remain, and those of
    /// [`CaptureStream::resume`](crate::CaptureStream::resume).
    pub fn resume(&self, timeout: Duration) -> Result<Resumed> {
        let is_draining = |frames: &mut Frames| {
            matches!(frames.drain, Drain::Wanted | Drain::Asked) && !frames.is_headless
        };
        let waited = self.drained.wait_timeout_while(lock(&self.frames), timeout, is_draining);
        let (mut frames, _) = waited.unwrap_or_else(PoisonError::into_inner);
        match frames.drain {
            Drain::None => Ok(Resumed::Seamlessly),
            drain if drain == Drain::Done || frames.is_headless => frames.resume(&self.device),
            _ => Err(timed_out(Action::new("resume the decoder"), timeout)
                .and(format_args!("frames remain to be received"))),
        }
    }

    /// Discards all packets and frames that are under way, and any drain. Go on from a key frame.
    ///
    /// # Errors
    ///
    /// Those of [`OutputStream::restart`].
    pub fn seek(&self) -> Result<()> {
        let mut frames = lock(&self.frames);
        self.input.restart()?;
        self.drained.notify_all();
        frames.discard()
    }

    /// Calls `attempt` now and whenever the driver may have done something, with no lock between.
    fn wait<T>(
        &self,
        events: PollFlags,
        timeout: Duration,
        action: Action,
        attempt: impl Fn(&mut Frames) -> Result<Option<T>>,
    ) -> Result<T> {
        if let Some(done) = self.step(&attempt)? {
            return Ok(done);
        }
        wait(self.device.as_fd(), events, timeout, action, |_| self.step(&attempt)).map_err(
            |error| match lock(&self.frames)
                .hindrance()
                .filter(|_| error.kind() == ErrorKind::TimedOut)
            {
                Some(cause) => error.and(format_args!("{cause}")),
                None => error,
            },
        )
    }

    fn step<T>(&self, attempt: impl FnOnce(&mut Frames) -> T) -> T {
        let mut frames = lock(&self.frames);
        let result = attempt(&mut frames);
        if frames.drain == Drain::Done || frames.is_headless {
            self.drained.notify_all();
        }
        result
    }
}

/// These need [the `tokio` feature](crate#features). Run them side by side, as with `join!`.
#[cfg(feature = "tokio")]
impl Decoder {
    /// Awaits room for a packet and sends it. If it is cancelled the packet is not sent.
    ///
    /// # Errors
    ///
    /// As for [`send`](Self::send), but never `TimedOut`.
    pub async fn send_async(&self, packet: &[u8], timestamp: Duration) -> Result<()> {
        let send =
            || Ok(self.step(|frames| self.try_send(frames, packet, timestamp))?.then_some(()));
        crate::device::wait_async(
            self.device.as_fd(),
            PollFlags::POLLOUT,
            &Default::default(),
            SEND,
            send,
        )
        .await
    }

    /// Awaits the next frame; `None` once a drain is complete. Cancelling it loses no frame.
    ///
    /// # Errors
    ///
    /// As for [`receive`](Self::receive), but never `TimedOut`.
    pub async fn receive_async(&self) -> Result<Option<Frame>> {
        let receive = || self.step(|frames| self.try_receive(frames));
        crate::device::wait_async(
            self.device.as_fd(),
            FRAME_OR_EVENT,
            &Default::default(),
            RECEIVE,
            receive,
        )
        .await
    }
}
