//! The public interface of an encoder.

mod backlog;
mod encoding;
mod pictures;
mod setup;

use super::shared::{Claim, Shared};
use super::Packet;
use crate::device::{Device, Role};
use crate::drain::Codec;
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Adjustment, Direction, Rect};
use crate::negotiate::{Negotiated, Preferences};
use crate::pixel::{Image, ImageMut};
#[cfg(doc)]
use crate::stream::{CaptureStream, DmaBufOutputStream};
use crate::stream::{Frame, OutputFrame};
use encoding::{Encoding, Sharing, SEND};
use nix::poll::PollFlags;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

const START: Action = Action::new("start the encoder");
const RECEIVE: Action = Action::new("get the next packet");
const ROOM_OR_PACKET: PollFlags = PollFlags::POLLOUT.union(PollFlags::POLLIN);

/// An encoder. It accepts pictures of one size, and returns [`Packet`]s.
///
/// One thread can send and receive in any order, because packets that would block a picture are put
/// aside. Several threads can also share the encoder, for example one that sends, one that receives
/// and one that forces key frames.
///
/// ```no_run
/// use std::time::Duration;
/// use v4l2_mplane::{Encoder, FourCc, Preferences};
///
/// # let pictures: Vec<(v4l2_mplane::Image, Duration)> = Vec::new();
/// let timeout = Duration::from_secs(2);
/// let wanted = Preferences::new([FourCc::NV12]).or_twins().size(1920, 1080).coded_formats([FourCc::H264]);
/// let encoder = Encoder::start(&Encoder::find(FourCc::H264)?, &wanted)?;
/// encoder.set_bitrate(4_000_000)?;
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
    outcome: Negotiated,
    /// The outcome with a note, once it is known that the camera's frames have to be copied.
    copying: OnceLock<Negotiated>,
    /// The part of a buffer that is not padding.
    picture: Rect,
    is_for_camera: bool,
    encoding: Shared<Encoding>,
}

impl Encoder {
    /// [Negotiates](Device::negotiate) the raw format and the
    /// [coded format](Preferences::coded_formats), and starts the encoder.
    ///
    /// Set controls such as the profile and the GOP size on `device` first. If the preferences name
    /// no frame rate and the device has none of at least 1 fps, the rate is set to 30 fps.
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::Unsupported`] if the device is not an encoder, or if it has already been used
    ///   and its driver runs only one stream per open file.
    /// - [`ErrorKind::Busy`] if another `Encoder` is using this [`Device`].
    /// - Those of [`Device::negotiate`].
    /// - Those of [`CaptureStream::start`]. wave5 and s5p-mfc read their bitrate only when they
    ///   start to stream, so with them these come from sending the first picture.
    pub fn start(device: &Device, preferences: &Preferences) -> Result<Self> {
        Self::new(None, device, preferences)
    }

    /// Starts an encoder for the frames of `camera`, so that [`send_frame`](Self::send_frame) does
    /// not have to copy them. This [sets the format of both devices](Device::negotiate_with), so
    /// start the camera's stream afterwards.
    ///
    /// An encoder may be unable to import the camera's buffers, for example if it has no IOMMU and
    /// the camera is on USB. The frames are then copied, and [`negotiated`](Self::negotiated) has a
    /// note that says so once the first frame has been sent.
    ///
    /// # Errors
    ///
    /// Those of [`start`](Self::start) and [`Device::negotiate_with`].
    pub fn start_for(camera: &Device, device: &Device, preferences: &Preferences) -> Result<Self> {
        Self::new(Some(camera), device, preferences)
    }

    fn new(camera: Option<&Device>, device: &Device, preferences: &Preferences) -> Result<Self> {
        if device.role()? != Role::Encoder {
            return Err(
                START.error(ErrorKind::Unsupported, format_args!("the device is not an encoder"))
            );
        }
        let claim = Claim::new(device, Codec::Encoder, START)?;
        let mut outcome = match camera {
            Some(camera) => camera.negotiate_with(device, preferences)?.1,
            None => device.negotiate(Direction::Output, preferences)?,
        };
        setup::set_default_rate(device, preferences, &mut outcome)?;
        setup::request_headers(device)?;
        let uncropped = outcome.adjustments().iter().find_map(|change| match change {
            Adjustment::VisibleRect { asked, .. } => Some(*asked),
            _ => None,
        });
        let encoding = Encoding::start(device.share(START)?, outcome.clone(), camera.is_some())?;
        let encoder = Self {
            picture: uncropped.unwrap_or(outcome.visible_rect()),
            outcome,
            copying: OnceLock::new(),
            is_for_camera: camera.is_some(),
            encoding: Shared::new(encoding, claim),
        };
        if encoder.is_for_camera && !encoder.encoding.lock().imports() {
            encoder.note_copying();
        }
        Ok(encoder)
    }

    /// The formats that were negotiated, and how they differ from the preferences.
    pub fn negotiated(&self) -> &Negotiated {
        self.copying.get().unwrap_or(&self.outcome)
    }

    fn note_copying(&self) {
        self.copying.get_or_init(|| {
            let mut outcome = self.outcome.clone();
            let note = "the encoder cannot import the camera's buffers, so the frames are copied";
            outcome.notes.push(note.into());
            outcome
        });
    }

    /// Waits for a free buffer, calls `draw` to fill it, and sends it.
    ///
    /// The image excludes the encoder's padding, and initially contains an older picture. Nothing is
    /// sent if `draw` fails.
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::TimedOut`] if no buffer became free.
    /// - [`ErrorKind::EndOfStream`] between a drain and [`resume`](Self::resume).
    /// - [`ErrorKind::Busy`] while 256 MiB of packets are waiting to be received.
    /// - [`ErrorKind::Unsupported`] after [`start_for`](Self::start_for).
    /// - Those of `draw` and of [`OutputFrame::queue`].
    pub fn draw(
        &self,
        timestamp: Duration,
        timeout: Duration,
        draw: impl FnOnce(&mut ImageMut<'_>) -> Result<()>,
    ) -> Result<()> {
        self.check_drawable()?;
        self.fill(self.acquire(timeout)?, timestamp, draw)
    }

    fn check_drawable(&self) -> Result<()> {
        if self.is_for_camera {
            return Err(SEND.error(
                ErrorKind::Unsupported,
                format_args!("this encoder accepts only its camera's frames"),
            ));
        }
        Ok(())
    }

    fn acquire(&self, timeout: Duration) -> Result<OutputFrame> {
        self.encoding.wait(ROOM_OR_PACKET, timeout, SEND, Encoding::acquire)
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
        self.encoding.lock().queue(buffer)
    }

    /// Sends a copy of an image. It must have the encoder's size and subsampling, but its planes can
    /// be packed in any way.
    ///
    /// # Errors
    ///
    /// Those of [`draw`](Self::draw) and [`ImageMut::repack_from`].
    pub fn send(&self, image: &Image<'_>, timestamp: Duration, timeout: Duration) -> Result<()> {
        self.draw(timestamp, timeout, |target| target.repack_from(image))
    }

    /// Sends a frame with its own timestamp.
    ///
    /// After [`start_for`](Self::start_for) the encoder reads the frame's own buffer, and leaves the
    /// camera at least two buffers to capture into. Otherwise the visible rectangle is copied.
    ///
    /// # Errors
    ///
    /// Those of [`send`](Self::send) and [`Frame::image`], or of [`DmaBufOutputStream::queue`].
    pub fn send_frame(&self, frame: Frame, timeout: Duration) -> Result<()> {
        let frame = Arc::new(frame);
        if self.is_for_camera {
            let share = |encoding: &mut Encoding| encoding.share(&frame);
            match self.encoding.wait(ROOM_OR_PACKET, timeout, SEND, share)? {
                Sharing::Queued => return Ok(()),
                Sharing::Refused => self.note_copying(),
            }
        }
        let image = frame.image()?.crop(frame.visible_rect())?;
        self.fill(self.acquire(timeout)?, frame.timestamp(), |target| target.repack_from(&image))
    }

    /// Waits for the next packet, or returns `None` once a drain is complete.
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::TimedOut`] if the encoder needs more pictures.
    /// - [`ErrorKind::CorruptFrame`] in place of the packet of a picture that failed.
    /// - [`ErrorKind::StreamFailed`] if the driver has given up.
    pub fn receive(&self, timeout: Duration) -> Result<Option<Packet>> {
        self.encoding.wait(PollFlags::POLLIN, timeout, RECEIVE, Encoding::next)
    }

    /// Returns the next packet if one is ready, without waiting.
    ///
    /// # Errors
    ///
    /// Those of [`receive`](Self::receive), except [`ErrorKind::TimedOut`].
    pub fn try_receive(&self) -> Result<Option<Packet>> {
        Ok(self.encoding.lock().next()?.flatten())
    }

    /// Makes the next picture a key frame.
    ///
    /// Some drivers apply this to an earlier picture that is still in their queue. If another thread
    /// is drawing a picture, it may apply to the one after that. An encoder without
    /// `V4L2_CID_MPEG_VIDEO_FORCE_KEY_FRAME` is drained and restarted, which loses no packet.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver can do neither, as wave5 and s5p-mfc cannot. The
    /// stream then continues. Also those of [`Device::set_control`].
    pub fn force_key_frame(&self) -> Result<()> {
        self.encoding.lock().force_key_frame()
    }

    /// Sets the bitrate in bits per second, and returns the value that the driver accepted.
    ///
    /// Before the first call that draws or sends a picture, this works on every encoder that has a
    /// bitrate. It then also enables rate control, and restarts the queues so that the driver reads
    /// both controls.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the encoder has no bitrate, if its driver cannot change the
    /// bitrate after the first picture, or if the stream was started without rate control. The
    /// stream then continues as it was. Also those of [`Device::set_control`].
    pub fn set_bitrate(&self, bits_per_second: u32) -> Result<u32> {
        self.encoding.lock().set_bitrate(bits_per_second)
    }

    /// Tells the encoder that no picture follows for now. [`receive`](Self::receive) then returns the
    /// remaining packets, followed by `None`. A picture that another thread is drawing is included.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver cannot drain. The stream then continues. While another
    /// thread is drawing, the driver is asked later, and that error comes from the next call.
    pub fn drain(&self) -> Result<()> {
        self.encoding.lock().drain()
    }

    /// Waits for a drain to complete, and accepts pictures again. Packets that have not been received
    /// are kept. If the driver cannot simply continue, a new stream begins with a key frame.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`] if the drain does not complete, and those of [`start`](Self::start).
    pub fn resume(&self, timeout: Duration) -> Result<()> {
        let action = Action::new("resume the encoder");
        self.encoding.wait(PollFlags::POLLIN, timeout, action, Encoding::try_resume)
    }
}

/// These need [the `tokio` feature](crate#features). They have the errors of their blocking forms,
/// except [`ErrorKind::TimedOut`]. Cancelling one of them sends nothing and loses no packet.
#[cfg(feature = "tokio")]
#[allow(clippy::missing_errors_doc)]
impl Encoder {
    /// The asynchronous form of [`draw`](Self::draw).
    pub async fn draw_async(
        &self,
        timestamp: Duration,
        draw: impl FnOnce(&mut ImageMut<'_>) -> Result<()>,
    ) -> Result<()> {
        self.check_drawable()?;
        self.fill(self.acquire_async().await?, timestamp, draw)
    }

    async fn acquire_async(&self) -> Result<OutputFrame> {
        self.encoding.wait_async(ROOM_OR_PACKET, SEND, Encoding::acquire).await
    }

    /// The asynchronous form of [`send`](Self::send).
    pub async fn send_async(&self, image: &Image<'_>, timestamp: Duration) -> Result<()> {
        self.draw_async(timestamp, |target| target.repack_from(image)).await
    }

    /// The asynchronous form of [`send_frame`](Self::send_frame).
    pub async fn send_frame_async(&self, frame: Frame) -> Result<()> {
        let frame = Arc::new(frame);
        if self.is_for_camera {
            let share = |encoding: &mut Encoding| encoding.share(&frame);
            match self.encoding.wait_async(ROOM_OR_PACKET, SEND, share).await? {
                Sharing::Queued => return Ok(()),
                Sharing::Refused => self.note_copying(),
            }
        }
        let image = frame.image()?.crop(frame.visible_rect())?;
        let buffer = self.acquire_async().await?;
        self.fill(buffer, frame.timestamp(), |target| target.repack_from(&image))
    }

    /// The asynchronous form of [`receive`](Self::receive).
    pub async fn receive_async(&self) -> Result<Option<Packet>> {
        self.encoding.wait_async(PollFlags::POLLIN, RECEIVE, Encoding::next).await
    }
}
