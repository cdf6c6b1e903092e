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
use crate::format::{Adjustment, Colorspace, Direction, Format, Rect};
use crate::negotiate::{check_shareable, Negotiated, Preferences};
use crate::pixel::{check_target, Image, ImageMut};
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
    /// The format that the camera was set to, after `start_for`.
    camera: Option<Format>,
    /// Whether the camera's frames need no conversion.
    tries_to_import: bool,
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
        let claim = Self::claim(device)?;
        Self::new(
            claim,
            device,
            preferences,
            device.negotiate(Direction::Output, preferences)?,
            None,
        )
    }

    /// Starts an encoder for the frames of `camera`, so that [`send_frame`](Self::send_frame) does
    /// not have to copy them. This [sets the format of both devices](Device::negotiate_with), so
    /// start the camera's stream afterwards. For a [`Camera`](crate::Camera), which is streaming already,
    /// use [`Camera::start_encoder`](crate::Camera::start_encoder).
    ///
    /// An encoder may be unable to import the camera's buffers, for example if it has no IOMMU and
    /// the camera is on USB. The frames are then copied, and [`negotiated`](Self::negotiated) has a
    /// note that says so once the first frame has been sent. If the encoder insists on another matrix or
    /// range than the camera's, the frames are converted, and there is a note from the start.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the frames need converting, and their format is tiled or has more
    /// than 8 bits. Also those of [`start`](Self::start) and [`Device::negotiate_with`].
    pub fn start_for(camera: &Device, device: &Device, preferences: &Preferences) -> Result<Self> {
        Ok(Self::start_shared(camera, device, preferences)?.0)
    }

    /// Like [`start_for`](Self::start_for), and also returns the camera's outcome.
    pub(crate) fn start_shared(
        camera: &Device,
        device: &Device,
        preferences: &Preferences,
    ) -> Result<(Self, Negotiated)> {
        let claim = Self::claim(device)?;
        let (source, outcome) =
            camera.negotiate_with(device, preferences).map_err(|error| match error.kind() {
                ErrorKind::Busy => error.and("for a Camera, use Camera::start_encoder"),
                _ => error,
            })?;
        Ok((Self::new(claim, device, preferences, outcome, Some(source.format()))?, source))
    }

    fn claim(device: &Device) -> Result<Claim> {
        if device.role()? != Role::Encoder {
            return Err(error!(START, Unsupported, "the device is not an encoder"));
        }
        Claim::new(device, Codec::Encoder, START)
    }

    fn new(
        claim: Claim,
        device: &Device,
        preferences: &Preferences,
        mut outcome: Negotiated,
        camera: Option<Format>,
    ) -> Result<Self> {
        let imports =
            camera.is_some_and(|camera| setup::accepts_colors_of(&camera, &outcome.format()));
        if let (Some(camera), false) = (camera, imports) {
            check_target(camera.fourcc(), outcome.format().fourcc())?;
            let note = "the encoder requires another matrix or range, so the frames are converted";
            outcome.notes.push(note.into());
        }
        setup::set_default_rate(device, preferences, &mut outcome)?;
        setup::request_headers(device)?;
        let uncropped = outcome.adjustments().iter().find_map(|change| match change {
            Adjustment::VisibleRect { asked, .. } => Some(*asked),
            _ => None,
        });
        let encoding = Encoding::start(device.share(START)?, outcome.clone(), imports)?;
        let encoder = Self {
            picture: uncropped.unwrap_or(outcome.visible_rect()),
            outcome,
            copying: OnceLock::new(),
            camera,
            tries_to_import: imports,
            encoding: Shared::new(encoding, claim),
        };
        if imports && !encoder.encoding.lock().imports() {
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
        if self.camera.is_some() {
            return Err(error!(SEND, Unsupported, "this encoder accepts only its camera's frames"));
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

    /// Sends a copy of an image, which has the encoder's size, [converted](ImageMut::convert) to the
    /// encoder's format.
    ///
    /// An `Image` has no colorimetry. It is assumed to have the encoder's matrix and range if both are
    /// YUV, or if both have the same samples. Otherwise YUV is assumed to have the limited range, and RGB,
    /// grey and Bayer data the full range. To name other colours, call [`ImageMut::convert`] within
    /// [`draw`](Self::draw).
    ///
    /// # Errors
    ///
    /// Those of [`draw`](Self::draw) and [`ImageMut::convert`].
    pub fn send(&self, image: &Image<'_>, timestamp: Duration, timeout: Duration) -> Result<()> {
        self.draw(timestamp, timeout, |target| self.convert(image, target))
    }

    fn convert(&self, image: &Image<'_>, target: &mut ImageMut<'_>) -> Result<()> {
        let format = self.outcome.format();
        target.convert(image, image.colorimetry_for(&format), format.colorimetry())
    }

    fn fill_from(&self, buffer: OutputFrame, frame: &Frame) -> Result<()> {
        let format = self.outcome.format();
        // A copy in place of an import must give the same samples. So must a copy for an encoder that
        // names no colorspace, if its format is one that cannot be computed.
        let is_verbatim = self.tries_to_import
            || format.colorimetry().colorspace() == Colorspace::DEFAULT
                && !format.fourcc().is_conversion_target();
        let colorimetry = if is_verbatim { frame.format() } else { format }.colorimetry();
        self.fill(buffer, frame.timestamp(), |target| frame.convert_into(target, colorimetry))
    }

    /// Whether to offer the frame's own buffer to the driver. Fails if the driver would misread it.
    fn may_import(&self, frame: &Frame) -> Result<bool> {
        if self.camera != Some(frame.format()) && self.encoding.lock().imports() {
            check_shareable(&frame.format(), &self.outcome.format())
                .map_err(|reason| error!(SEND, InvalidInput, "{reason}; start another encoder"))?;
        }
        Ok(self.tries_to_import)
    }

    /// Sends a frame with its own timestamp.
    ///
    /// After [`start_for`](Self::start_for) the encoder reads the frame's own buffer, unless
    /// [`negotiated`](Self::negotiated) has a note that says otherwise. It leaves the camera at least two
    /// buffers to capture into.
    ///
    /// Otherwise the visible rectangle is [converted](Frame::convert_into) to the encoder's format and
    /// colorimetry. For an 8-bit encoder, the frame can have any format that has colours. JPEG needs
    /// [the `jpeg` feature](crate#features).
    ///
    /// # Errors
    ///
    /// Those of [`draw`](Self::draw) and [`Frame::convert_into`], or of [`DmaBufOutputStream::queue`].
    /// [`ErrorKind::InvalidInput`] if the camera's format has changed since
    /// [`start_for`](Self::start_for).
    pub fn send_frame(&self, frame: Frame, timeout: Duration) -> Result<()> {
        let frame = Arc::new(frame);
        if self.may_import(&frame)? {
            let share = |encoding: &mut Encoding| encoding.share(&frame);
            match self.encoding.wait(ROOM_OR_PACKET, timeout, SEND, share)? {
                Sharing::Queued => return Ok(()),
                Sharing::Refused => self.note_copying(),
            }
        }
        self.fill_from(self.acquire(timeout)?, &frame)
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
        self.draw_async(timestamp, |target| self.convert(image, target)).await
    }

    /// The asynchronous form of [`send_frame`](Self::send_frame).
    pub async fn send_frame_async(&self, frame: Frame) -> Result<()> {
        let frame = Arc::new(frame);
        if self.may_import(&frame)? {
            let share = |encoding: &mut Encoding| encoding.share(&frame);
            match self.encoding.wait_async(ROOM_OR_PACKET, SEND, share).await? {
                Sharing::Queued => return Ok(()),
                Sharing::Refused => self.note_copying(),
            }
        }
        self.fill_from(self.acquire_async().await?, &frame)
    }

    /// The asynchronous form of [`receive`](Self::receive).
    pub async fn receive_async(&self) -> Result<Option<Packet>> {
        self.encoding.wait_async(PollFlags::POLLIN, RECEIVE, Encoding::next).await
    }
}
