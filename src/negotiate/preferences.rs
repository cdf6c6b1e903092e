//! What an application wants from a negotiation.

use super::Negotiated;
use crate::device::VideoMode;
use crate::format::{Colorimetry, Field, FourCc, FrameRate, Size};

/// What [`Device::negotiate`](crate::Device::negotiate) looks for.
///
/// 1. **Hard limits filter**: the exact or minimum size, the minimum frame rate, the stride
///    alignment and the field order.
/// 2. **The earliest pixel format** with any size left wins.
/// 3. **The nearest size** wins within it, by the sum of the differences in width and height; of
///    two, the larger.
///
/// [`size_first`](Self::size_first) swaps the last two, and
/// [`picture_first`](Self::picture_first) also puts the frame rate between them. The wanted size,
/// the frame rate and the colorimetry are wishes: a difference is reported, not refused.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Preferences {
    pub(crate) fourccs: Vec<FourCc>,
    pub(crate) twins: bool,
    pub(crate) size: Option<Size>,
    pub(crate) exact: bool,
    pub(crate) min_size: Option<Size>,
    pub(crate) min_frame_rate: Option<FrameRate>,
    pub(crate) alignment: Option<u32>,
    pub(crate) field: Field,
    pub(crate) colorimetry: Colorimetry,
    pub(crate) any_linear: bool,
    pub(crate) any_color: bool,
    pub(crate) size_first: bool,
    pub(crate) picture_first: bool,
    pub(crate) largest: bool,
    pub(crate) frame_rate: Option<FrameRate>,
    pub(crate) coded_formats: Vec<FourCc>,
    pub(crate) coded_buffer_size: Option<u32>,
}

impl Preferences {
    /// Accepts these pixel formats, best first. With no size named, the device's current size is
    /// the wanted one.
    pub fn new(fourccs: impl IntoIterator<Item = FourCc>) -> Self {
        Self {
            fourccs: fourccs.into_iter().collect(),
            twins: false,
            size: None,
            exact: false,
            min_size: None,
            min_frame_rate: None,
            alignment: None,
            field: Field::ANY,
            colorimetry: Colorimetry::default(),
            any_linear: false,
            any_color: false,
            size_first: false,
            picture_first: false,
            largest: false,
            frame_rate: None,
            coded_formats: Vec::new(),
            coded_buffer_size: None,
        }
    }

    /// Accepts every format that the device lists and that [`Frame::to_rgb`](crate::Frame::to_rgb) is
    /// for. Plain colour comes first, then tiles, coarse colour, Bayer and grey, and JPEG last, with
    /// or without the `jpeg` feature. A [`Pipeline`](crate::Pipeline) ranks YUV before RGB.
    ///
    /// Where the size ranks first, as in a [`Camera`](crate::Camera), a device that has uncompressed
    /// colour uses grey or Bayer data only at exactly the named size, or for the
    /// [largest size](Self::largest_size).
    ///
    /// If a driver packs the samples of a format that it reports as unpacked, its frames cannot be
    /// converted. That format is chosen only if there is no other, and a
    /// [note](crate::Negotiated::notes) then says so.
    pub fn any() -> Self {
        Self { any_color: true, ..Self::new([]) }
    }

    /// Also accepts each format's [twin](FourCc::twin), ranked just after it. An
    /// [`Image`](crate::Image) reads both alike.
    pub fn or_twins(self) -> Self {
        Self { twins: true, ..self }
    }

    /// Also accepts every format that the device lists and that has an [`Image`](crate::Image)
    /// view, ranked after those named and in the driver's order. None need be named. A format whose
    /// samples turn out to be packed is a last resort, as in [`any`](Self::any).
    pub fn or_any_linear(self) -> Self {
        Self { any_linear: true, ..self }
    }

    /// Lets nearness of size outrank the order of pixel formats, which then only breaks ties.
    pub fn size_first(self) -> Self {
        Self { size_first: true, ..self }
    }

    /// Lets nearness of size decide, then how nearly the [wished rate](Self::frame_rate) is reached,
    /// and only then the order of pixel formats. A webcam needs this to choose MJPEG at 30 fps over
    /// YUYV at 5.
    ///
    /// If a rate is named and no size is, the winner is the size nearest to the current one that
    /// reaches the rate, if any does.
    pub fn picture_first(self) -> Self {
        Self { picture_first: true, ..self }
    }

    /// Wants the size with the most pixels, in place of any size named before.
    pub fn largest_size(self) -> Self {
        Self { size: None, exact: false, largest: true, ..self }
    }

    /// Wants the size nearest to this.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: Some(Size::new(width, height)), exact: false, largest: false, ..self }
    }

    /// Accepts only this size. A format that the driver pads to another is refused.
    pub fn exact_size(self, width: u32, height: u32) -> Self {
        Self { exact: true, ..self.size(width, height) }
    }

    /// Accepts nothing narrower or shorter. It is also the wanted size, unless
    /// [`size`](Self::size) names one.
    pub fn min_size(self, width: u32, height: u32) -> Self {
        Self { min_size: Some(Size::new(width, height)), ..self }
    }

    /// As [`size`](Self::size), with a [`Size`].
    pub fn with_size(self, size: Size) -> Self {
        self.size(size.width, size.height)
    }

    /// As [`exact_size`](Self::exact_size), with a [`Size`].
    pub fn with_exact_size(self, size: Size) -> Self {
        self.exact_size(size.width, size.height)
    }

    /// As [`min_size`](Self::min_size), with a [`Size`].
    pub fn with_min_size(self, size: Size) -> Self {
        self.min_size(size.width, size.height)
    }

    /// Accepts nothing known to be slower, and sets the slowest rate that is fast enough. Intervals
    /// are compared to 100 ns, so 30000/1001 is below 30. A driver that states no rate is accepted,
    /// with an [`Adjustment::FrameRate`](crate::Adjustment::FrameRate).
    pub fn min_frame_rate(self, rate: impl Into<FrameRate>) -> Self {
        Self { min_frame_rate: Some(rate.into()).filter(|rate| rate.frames() != 0), ..self }
    }

    /// Wants the rate nearest to this, of those that the winning format and size have. It has a
    /// part in the ranking only with [`picture_first`](Self::picture_first).
    pub fn frame_rate(self, rate: impl Into<FrameRate>) -> Self {
        Self { frame_rate: Some(rate.into()).filter(|rate| rate.frames() != 0), ..self }
    }

    /// For an encoder, accepts these coded formats, best first. Without this its current one
    /// stays. Other devices ignore it.
    pub fn coded_formats(self, fourccs: impl IntoIterator<Item = FourCc>) -> Self {
        Self { coded_formats: fourccs.into_iter().collect(), ..self }
    }

    /// For a codec, wants coded buffers of so many bytes. Without this the driver chooses.
    pub fn coded_buffer_size(self, bytes: u32) -> Self {
        Self { coded_buffer_size: Some(bytes).filter(|&bytes| bytes != 0), ..self }
    }

    /// Accepts only strides that are a multiple of `bytes` on every colour plane, and in the
    /// ratio that the pixel format prescribes. Compressed formats are exempt.
    pub fn stride_alignment(self, bytes: u32) -> Self {
        Self { alignment: Some(bytes), ..self }
    }

    /// Accepts only this field order.
    pub fn field(self, field: Field) -> Self {
        Self { field, ..self }
    }

    /// Asks for this colorimetry: see [`FormatRequest::colorimetry`](crate::FormatRequest::colorimetry).
    /// A capture device is asked only for what [its flags](crate::FormatDescriptionFlags) offer.
    pub fn colorimetry(self, colorimetry: Colorimetry) -> Self {
        Self { colorimetry, ..self }
    }

    /// Narrows these preferences to the pixel format and size of an outcome that they have led to.
    pub(crate) fn fixed_to(self, outcome: &Negotiated) -> Self {
        let only = Self {
            fourccs: vec![outcome.format().fourcc()],
            twins: false,
            any_linear: false,
            any_color: false,
            ..self
        };
        only.with_exact_size(outcome.format().size())
    }
}

/// Accepts only the mode's pixel format and size, and asks for its frame rate.
impl From<VideoMode> for Preferences {
    fn from(mode: VideoMode) -> Self {
        let exact = Self::new([mode.fourcc()]).with_exact_size(mode.size());
        Self { frame_rate: mode.frame_rate(), ..exact }
    }
}
