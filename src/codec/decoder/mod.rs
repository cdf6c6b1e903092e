//! The public interface of a stateful decoder.

mod decoding;
mod start;

use super::shared::{Claim, Shared, STEP_LIMIT};
use crate::device::{timed_out, Device};
use crate::drain::Codec;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Direction, FourCc};
#[cfg(doc)]
use crate::negotiate::Preferences;
use crate::stream::{refuse_stateless, Frame, Resumed};
#[cfg(doc)]
use crate::stream::{CaptureStream, OutputFrame, OutputStream};
use decoding::{Decoding, SEND};
use nix::poll::PollFlags;
use start::{set_coded, Starter};
use std::time::{Duration, Instant};

const START: Action = Action::new("start the decoder");
const RECEIVE: Action = Action::new("get the next frame");
const FRAME_OR_EVENT: PollFlags = PollFlags::POLLIN.union(PollFlags::POLLPRI);
const ANY_PROGRESS: PollFlags = FRAME_OR_EVENT.union(PollFlags::POLLOUT);

/// A stateful decoder. It accepts packets and returns frames, whose size may change at any time.
///
/// On one thread, call [`decode`](Self::decode) for each packet. With two threads, one calls
/// [`send`](Self::send) and the other [`receive`](Self::receive). At the end of the stream,
/// [`drain`](Self::drain) the decoder to get the frames that it still holds.
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{Decoder, FourCc, Frame};
///
/// # let packets: Vec<(Vec<u8>, Duration)> = Vec::new();
/// let timeout = Duration::from_secs(2);
/// let show = |frame: Frame| println!("{}", frame.visible_rect());
///
/// let decoder = Decoder::start(&Decoder::find(FourCc::H264)?, FourCc::H264, &[FourCc::NV12], 1)?;
/// for (packet, timestamp) in &packets {
///     decoder.decode(packet, *timestamp, timeout, show)?;
/// }
/// decoder.drain()?;
/// while let Some(frame) = decoder.receive(timeout)? {
///     show(frame);
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[doc = references!("v4l/dev-decoder")]
#[derive(Debug)]
pub struct Decoder {
    decoding: Shared<Decoding>,
}

impl Decoder {
    /// Starts decoding the format `coded`.
    ///
    /// Frames have the first of `fourccs` that the decoder lists for the bitstream, or else the
    /// decoder's own choice. `held` is the number of frames that you will hold at the same time.
    ///
    /// The buffers for packets have at least 1 MiB. For another size, first negotiate `coded` with
    /// a picture size or a [`coded_buffer_size`](Preferences::coded_buffer_size).
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::Unsupported`] if the device is not a stateful decoder, or if it has already
    ///   been used and its driver runs only one stream per open file.
    /// - [`ErrorKind::NoMatch`] if it does not decode `coded`.
    /// - [`ErrorKind::Busy`] if another `Decoder` is using this [`Device`].
    /// - Those of [`OutputStream::start`]. mtk-vcodec, s5p-mfc and wave5 must not stream before
    ///   they have a header, so with them these come from sending the first packet that has one.
    pub fn start(device: &Device, coded: FourCc, fourccs: &[FourCc], held: u32) -> Result<Self> {
        check_role(device, coded)?;
        let claim = Claim::new(device, Codec::Decoder, START)?;
        let format = set_coded(device, coded)?;
        let starter = Starter::new(device, coded, fourccs, held.max(1))?;
        let decoding = Decoding::start(device.share(START)?, format, starter)?;
        Ok(Self { decoding: Shared::new(decoding, claim) })
    }

    /// Requests [cached buffers](CaptureStream::start_cached), for frames that the CPU will read.
    /// Call this before the first packet. [`Frame::caching`] reports which memory a frame has.
    #[must_use]
    pub fn cached(self) -> Self {
        self.decoding.lock().starter.is_cached = true;
        self
    }

    /// Sends one packet, and passes every frame that is ready to `show`.
    ///
    /// A frame has the `timestamp` of its packet. A decoder works in the background and reorders
    /// frames, so one call may show no frame or several. `timeout` limits the wait for a free
    /// buffer, and does not include the time that `show` takes.
    ///
    /// # Errors
    ///
    /// Those of [`send`](Self::send) and [`receive`](Self::receive). After [`ErrorKind::TimedOut`]
    /// the packet has not been sent, so the call can be repeated.
    pub fn decode(
        &self,
        packet: &[u8],
        timestamp: Duration,
        timeout: Duration,
        mut show: impl FnMut(Frame),
    ) -> Result<()> {
        let mut left = timeout;
        loop {
            let start = Instant::now();
            let frame = self.wait(ANY_PROGRESS, left, SEND, |decoding| {
                if decoding.try_send(packet, timestamp)? {
                    return Ok(Some(None));
                }
                Ok(decoding.next()?.map(Some))
            })?;
            let Some(frame) = frame else { break };
            let rest = left.checked_sub(start.elapsed());
            show(frame);
            left = rest.ok_or_else(|| timed_out(SEND, timeout))?;
        }
        for _ in 0..STEP_LIMIT {
            let Some(frame) = self.decoding.lock().next()? else { break };
            show(frame);
        }
        Ok(())
    }

    /// Returns a frame if one is ready. Otherwise it sends the packet and returns `None`.
    ///
    /// **The packet has not been sent until this returns `None`**, so call it in a `while let` loop
    /// with the same packet. An `if let` loses packets. [`decode`](Self::decode) cannot be misused
    /// in this way, so prefer it.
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
        self.wait(ANY_PROGRESS, timeout, SEND, |decoding| {
            Ok(match decoding.next()? {
                Some(frame) => Some(Some(frame)),
                None => decoding.try_send(packet, timestamp)?.then_some(None),
            })
        })
    }

    /// Waits for a free buffer, and sends a packet. Buffers become free only while another thread
    /// receives the frames.
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::TimedOut`] if no buffer became free.
    /// - [`ErrorKind::BufferTooSmall`] if the packet is too large, and [`ErrorKind::InvalidInput`]
    ///   if it is empty.
    /// - [`ErrorKind::EndOfStream`] between a drain and [`resume`](Self::resume).
    /// - Those of [`OutputFrame::queue`].
    pub fn send(&self, packet: &[u8], timestamp: Duration, timeout: Duration) -> Result<()> {
        self.wait(PollFlags::POLLOUT, timeout, SEND, |decoding| {
            Ok(decoding.try_send(packet, timestamp)?.then_some(()))
        })
    }

    /// Waits for the next frame, or returns `None` once a drain is complete. The frame may have
    /// padding, so crop its image to [`Frame::visible_rect`].
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::TimedOut`] if the decoder needs more packets, or a frame that you hold.
    /// - [`ErrorKind::InvalidInput`] during a drain, if no packet had a header.
    /// - [`ErrorKind::StreamFailed`] if the driver has given up.
    /// - Those of [`CaptureStream::start`] when the format changes.
    pub fn receive(&self, timeout: Duration) -> Result<Option<Frame>> {
        self.wait(FRAME_OR_EVENT, timeout, RECEIVE, try_receive)
    }

    /// Tells the decoder that no packet follows for now. [`receive`](Self::receive) then returns
    /// the remaining frames, followed by `None`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver cannot drain. The decoder then keeps running. Before
    /// the first frame the driver cannot be asked yet, so that error comes from `receive`.
    pub fn drain(&self) -> Result<()> {
        self.decoding.lock().drain()
    }

    /// Accepts packets again after a drain. If another thread is still receiving the last frames,
    /// this waits for it. The result says whether the next packet must be a key frame.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`] if frames remain to be received, and those of
    /// [`CaptureStream::resume`] and [`seek`](Self::seek).
    pub fn resume(&self, timeout: Duration) -> Result<Resumed> {
        let action = Action::new("resume the decoder");
        let resumed = self.decoding.wait(PollFlags::empty(), timeout, action, Decoding::try_resume);
        resumed
            .map_err(|error| explain_timeout(error, || Some("frames remain to be received".into())))
    }

    /// Discards the packets and frames that are in the decoder, and cancels any drain. The next
    /// packet must be a key frame.
    ///
    /// On wave5 this blocks until a drain has finished or the first header has been parsed, because
    /// stopping it earlier can panic the kernel. Dropping the decoder does the same.
    ///
    /// # Errors
    ///
    /// Those of [`OutputStream::restart`] and [`CaptureStream::restart`].
    pub fn seek(&self) -> Result<()> {
        self.decoding.lock().seek()
    }

    fn wait<T>(
        &self,
        events: PollFlags,
        timeout: Duration,
        action: Action,
        attempt: impl FnMut(&mut Decoding) -> Result<Option<T>>,
    ) -> Result<T> {
        let result = self.decoding.wait(events, timeout, action, attempt);
        result.map_err(|error| explain_timeout(error, || self.decoding.lock().hindrance()))
    }
}

/// Returns `Some(None)` once a drain is complete.
fn try_receive(decoding: &mut Decoding) -> Result<Option<Option<Frame>>> {
    let frame = decoding.next()?;
    Ok((frame.is_some() || decoding.is_drained()).then_some(frame))
}

fn explain_timeout(error: Error, cause: impl FnOnce() -> Option<String>) -> Error {
    if error.kind() != ErrorKind::TimedOut {
        return error;
    }
    match cause() {
        Some(cause) => error.and(cause),
        None => error,
    }
}

fn check_role(device: &Device, coded: FourCc) -> Result<()> {
    if !device.capabilities().is_memory_to_memory() {
        return Err(error!(START, Unsupported, "the device is not a codec"));
    }
    let listed = device.listed(Direction::Output)?;
    let offered = listed.iter().find(|entry| entry.fourcc() == coded).or(listed.first());
    let offered = offered.map_or(coded, |entry| entry.fourcc());
    refuse_stateless(device, offered, START)?;
    if !listed.is_empty() && !device.is_coded(Direction::Output, offered)? {
        return Err(error!(START, Unsupported, "the device is not a decoder"));
    }
    Ok(())
}

/// These need [the `tokio` feature](crate#features). Run them concurrently, for example with `join!`.
#[cfg(feature = "tokio")]
impl Decoder {
    /// Awaits a free buffer, and sends a packet. If the future is cancelled, the packet is not sent.
    ///
    /// # Errors
    ///
    /// Those of [`send`](Self::send), except [`ErrorKind::TimedOut`].
    pub async fn send_async(&self, packet: &[u8], timestamp: Duration) -> Result<()> {
        let send =
            |decoding: &mut Decoding| Ok(decoding.try_send(packet, timestamp)?.then_some(()));
        self.decoding.wait_async(PollFlags::POLLOUT, SEND, send).await
    }

    /// Awaits the next frame, or returns `None` once a drain is complete. Cancelling the future
    /// loses no frame.
    ///
    /// # Errors
    ///
    /// Those of [`receive`](Self::receive), except [`ErrorKind::TimedOut`].
    pub async fn receive_async(&self) -> Result<Option<Frame>> {
        self.decoding.wait_async(FRAME_OR_EVENT, RECEIVE, try_receive).await
    }
}
