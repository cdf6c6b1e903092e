//! Pictures in, packets out.

use super::encoding::{Encoding, SEND};
use super::Packet;
use crate::control::ControlId;
use crate::device::{lock, wait, Device, Role};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Adjustment, Direction, Rect};
use crate::negotiate::{Negotiated, Preferences};
use crate::pixel::{Image, ImageMut};
use crate::stream::{Frame, OutputFrame};
use nix::poll::PollFlags;
use std::os::fd::AsFd;
use std::sync::Mutex;
use std::time::Duration;

const START: Action = Action::new("start the encoder");
const RECEIVE: Action = Action::new("get the next packet");
const ROOM_OR_PACKET: PollFlags = PollFlags::POLLOUT.union(PollFlags::POLLIN);

/// An encoder: it takes pictures of one size, and gives [`Packet`]s.
///
/// One thread may send and receive in any order, because packets that would hold up a picture are
/// put aside. Two threads can share the encoder, one to send and one to receive.
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{Encoder, FourCc, Preferences};
///
/// # let pictures: Vec<(v4l2_mplane::Image, Duration)> = Vec::new();
/// let timeout = Duration::from_secs(2);
/// let wanted = Preferences::new([FourCc::NV12]).or_twins().size(1920, 1080).coded_formats([FourCc::H264]);
/// let encoder = Encoder::start(&Encoder::find(FourCc::H264)?, &wanted)?;
/// for (image, timestamp) in &pictures {
///     encoder.send(image, *timestamp, timeout)?;
///     while let Some(packet) = encoder.try_receive()? {
///         println!("{packet:?}");
///     }
/// }
/// encoder.drain()?;
/// while let Some(packet) = encoder.receive(timeout)? {
///     println!("{packet:?}");
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[doc = references!("v4l/dev-encoder")]
#[derive(Debug)]
pub struct Encoder {
    device: Device,
    outcome: Negotiated,
    /// The part of a buffer that is no padding.
    picture: Rect,
    is_shared: bool,
    encoding: Mutex<Encoding>,
}

impl Encoder {
    /// [Negotiates](Device::negotiate) the raw and the [coded](Preferences::coded_formats) format,
    /// and starts. Set the profile and the like on `device` first. Headers are asked to come with
    /// the first picture's packet.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] for another kind of device, and those of `negotiate` and of
    /// [`CaptureStream::start`](crate::CaptureStream::start).
    pub fn start(device: &Device, preferences: &Preferences) -> Result<Self> {
        check_role(device)?;
        Self::new(device, device.negotiate(Direction::Output, preferences)?, false)
    }

    /// As [`start`](Self::start), for the frames of `camera`, which
    /// [`send_frame`](Self::send_frame) then does not copy. It [sets the format of
    /// both](Device::negotiate_with), so start the camera's stream afterwards.
    ///
    /// # Errors
    ///
    /// As for `start`.
    pub fn start_for(camera: &Device, device: &Device, preferences: &Preferences) -> Result<Self> {
        check_role(device)?;
        Self::new(device, camera.negotiate_with(device, preferences)?.1, true)
    }

    fn new(device: &Device, outcome: Negotiated, is_shared: bool) -> Result<Self> {
        let uncropped = outcome.adjustments().iter().find_map(|change| match change {
            Adjustment::VisibleRect { asked, .. } => Some(*asked),
            _ => None,
        });
        Ok(Self {
            device: device.share(START)?,
            picture: uncropped.unwrap_or(outcome.visible_rect()),
            encoding: Mutex::new(Encoding::start(device, outcome.clone(), is_shared)?),
            outcome,
            is_shared,
        })
    }

    /// The formats that were agreed, and how they differ from the wish.
    pub fn negotiated(&self) -> &Negotiated {
        &self.outcome
    }

    /// Waits for a buffer, has `draw` fill it, and sends it. The image has no padding, and holds an
    /// older picture. Nothing is sent if `draw` fails.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`]; [`ErrorKind::EndOfStream`] between a drain and
    /// [`resume`](Self::resume); [`ErrorKind::Busy`] while 256 MiB of packets wait to be received;
    /// [`ErrorKind::Unsupported`] after [`start_for`](Self::start_for); and those of `draw` and of
    /// [`OutputFrame::queue`].
    pub fn draw(
        &self,
        timestamp: Duration,
        timeout: Duration,
        draw: impl FnOnce(&mut ImageMut<'_>) -> Result<()>,
    ) -> Result<()> {
        let buffer =
            self.wait(ROOM_OR_PACKET, timeout, SEND, |encoding| encoding.acquire(&self.device))?;
        self.fill(buffer, timestamp, draw)
    }

    fn fill(
        &self,
        mut buffer: OutputFrame,
        timestamp: Duration,
        draw: impl FnOnce(&mut ImageMut<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut image = buffer.image_mut()?;
        draw(&mut image.crop(self.picture)?)?;
        // The padding is coded with the last blocks, and an edge there would show in the picture.
        image.repeat_edges(self.picture.reach());
        buffer.set_timestamp(timestamp);
        lock(&self.encoding).queue(buffer)
    }

    /// Sends a copy of an image that has the encoder's size and samples, in any packing.
    ///
    /// # Errors
    ///
    /// Those of [`draw`](Self::draw) and [`ImageMut::repack_from`].
    pub fn send(&self, image: &Image<'_>, timestamp: Duration, timeout: Duration) -> Result<()> {
        self.draw(timestamp, timeout, |target| target.repack_from(image))
    }

    /// Sends a frame with its timestamp. After [`start_for`](Self::start_for) the encoder reads the
    /// frame itself, and holds up to all but two of its camera's. Otherwise its visible rectangle
    /// is copied.
    ///
    /// # Errors
    ///
    /// Those of [`send`](Self::send) and [`Frame::image`], or of
    /// [`DmaBufOutputStream::queue`](crate::DmaBufOutputStream::queue).
    pub fn send_frame(&self, frame: Frame, timeout: Duration) -> Result<()> {
        if !self.is_shared {
            return self.send(
                &frame.image()?.crop(frame.visible_rect())?,
                frame.timestamp(),
                timeout,
            );
        }
        let mut frame = Some(frame);
        self.wait(ROOM_OR_PACKET, timeout, SEND, |encoding| {
            encoding.share(&self.device, &mut frame)
        })
    }

    /// Waits for the next packet; `None` once a drain is complete.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`] if the encoder needs more pictures, [`ErrorKind::CorruptFrame`] for
    /// one picture that it failed, and [`ErrorKind::StreamFailed`].
    pub fn receive(&self, timeout: Duration) -> Result<Option<Packet>> {
        self.wait(PollFlags::POLLIN, timeout, RECEIVE, Encoding::next)
    }

    /// The next packet if one is ready, without waiting.
    ///
    /// # Errors
    ///
    /// As for [`receive`](Self::receive), but never `TimedOut`.
    pub fn try_receive(&self) -> Result<Option<Packet>> {
        Ok(lock(&self.encoding).next()?.flatten())
    }

    /// Has the next picture coded as a key frame, or on some drivers one that is still waiting. An
    /// encoder that has no control for it is drained and started again, unseen.
    ///
    /// # Errors
    ///
    /// Those of [`Device::set_control`], or of [`Device::drain`].
    pub fn force_key_frame(&self) -> Result<()> {
        match self.device.set_control(ControlId::FORCE_KEY_FRAME, 1) {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::Unsupported) => {
                lock(&self.encoding).end_stream(&self.device)
            }
            other => other.map(drop),
        }
    }

    /// Changes the bitrate, in bits a second, and gives the one that the driver took. It switches
    /// rate control on, which some encoders heed only from their start.
    ///
    /// # Errors
    ///
    /// Those of [`Device::set_control`].
    pub fn set_bitrate(&self, bits_per_second: u32) -> Result<u32> {
        self.device.set_control(ControlId::BITRATE, bits_per_second)?;
        crate::device::optional(self.device.set_control(ControlId::FRAME_RC_ENABLE, true))?;
        Ok(self.device.control(ControlId::BITRATE)?.try_into().unwrap_or(0))
    }

    /// Says that no picture follows for now. [`receive`](Self::receive) gives the remaining
    /// packets, and then `None`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver cannot drain.
    pub fn drain(&self) -> Result<()> {
        lock(&self.encoding).drain(&self.device)
    }

    /// Waits for a drain to complete, and takes pictures again. Packets not yet received are kept.
    /// Where the driver cannot simply continue, a new stream begins with a key frame.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`], and those of [`start`](Self::start).
    pub fn resume(&self, timeout: Duration) -> Result<()> {
        let action = Action::new("resume the encoder");
        self.wait(PollFlags::POLLIN, timeout, action, |encoding| encoding.resume(&self.device))
    }

    /// Calls `attempt` now and whenever the driver may have done something, with no lock between.
    fn wait<T>(
        &self,
        events: PollFlags,
        timeout: Duration,
        action: Action,
        mut attempt: impl FnMut(&mut Encoding) -> Result<Option<T>>,
    ) -> Result<T> {
        let mut step = || attempt(&mut lock(&self.encoding));
        match step()? {
            Some(done) => Ok(done),
            None => wait(self.device.as_fd(), events, timeout, action, |_| step()),
        }
    }
}

fn check_role(device: &Device) -> Result<()> {
    match device.role()? {
        Role::Encoder => Ok(()),
        _ => Err(START.error(ErrorKind::Unsupported, format_args!("the node is no encoder"))),
    }
}

/// These need [the `tokio` feature](crate#features). They have the errors of their blocking forms,
/// but never `TimedOut`. Cancelling one sends nothing, and loses no packet.
#[cfg(feature = "tokio")]
#[allow(clippy::missing_errors_doc)]
impl Encoder {
    /// As [`draw`](Self::draw).
    pub async fn draw_async(
        &self,
        timestamp: Duration,
        draw: impl FnOnce(&mut ImageMut<'_>) -> Result<()>,
    ) -> Result<()> {
        let buffer = self
            .wait_async(ROOM_OR_PACKET, SEND, |encoding| encoding.acquire(&self.device))
            .await?;
        self.fill(buffer, timestamp, draw)
    }

    /// As [`send`](Self::send).
    pub async fn send_async(&self, image: &Image<'_>, timestamp: Duration) -> Result<()> {
        self.draw_async(timestamp, |target| target.repack_from(image)).await
    }

    /// As [`send_frame`](Self::send_frame).
    pub async fn send_frame_async(&self, frame: Frame) -> Result<()> {
        if !self.is_shared {
            let image = frame.image()?.crop(frame.visible_rect())?;
            return self.send_async(&image, frame.timestamp()).await;
        }
        let mut frame = Some(frame);
        self.wait_async(ROOM_OR_PACKET, SEND, |encoding| encoding.share(&self.device, &mut frame))
            .await
    }

    /// As [`receive`](Self::receive).
    pub async fn receive_async(&self) -> Result<Option<Packet>> {
        self.wait_async(PollFlags::POLLIN, RECEIVE, Encoding::next).await
    }

    async fn wait_async<T>(
        &self,
        events: PollFlags,
        action: Action,
        mut attempt: impl FnMut(&mut Encoding) -> Result<Option<T>>,
    ) -> Result<T> {
        let step = || attempt(&mut lock(&self.encoding));
        crate::device::wait_async(self.device.as_fd(), events, &Default::default(), action, step)
            .await
    }
}
