//! What an application wants from a negotiation.

use super::Negotiated;
use crate::device::VideoMode;
use crate::format::{Colorimetry, Field, FourCc, FrameRate, Size};

/// The formats that [`Device::negotiate`](crate::Device::negotiate) may choose, and how it ranks
/// them.
///
/// 1. **Hard limits filter the candidates.** These are the exact or minimum size, the minimum frame
///    rate, the stride alignment and the field order.
/// 2. **The earliest pixel format** that has an acceptable size wins.
/// 3. **The nearest size** of that pixel format wins. The distance is the sum of the differences in
///    width and height. If two sizes are equally near, the larger wins.
///
/// [`size_first`](Self::size_first) swaps steps 2 and 3. [`picture_first`](Self::picture_first)
/// swaps them too, and compares the frame rate between them. The preferred size, frame rate and
/// colorimetry are not limits: a difference is reported as an
/// [adjustment](Negotiated::adjustments).
///
/// ```
/// use v4l2_mplane::{FourCc, Preferences};
///
/// // NV12 or else YUYV, as near to 1080p as possible, and at no less than 30 fps.
/// let video = Preferences::new([FourCc::NV12, FourCc::YUYV]).size(1920, 1080).min_frame_rate(30);
///
/// // The largest picture in any format that can be converted to RGB.
/// let photo = Preferences::any().largest_size().size_first();
/// ```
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
    /// Accepts these pixel formats, best first. Unless a size is specified, the device's current
    /// size is preferred.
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

    /// Accepts every format that the device lists and that [`Frame::to_rgb`](crate::Frame::to_rgb)
    /// supports. Ordinary colour formats rank first, followed by tiled formats, HSV and colour
    /// formats of fewer than 8 bits per component, Bayer, and grey. JPEG ranks last, with or
    /// without the `jpeg` feature. A [`Pipeline`](crate::Pipeline) ranks YUV before RGB.
    ///
    /// Where the size ranks first, as in a [`Camera`](crate::Camera), a device that has
    /// uncompressed colour uses grey or Bayer data only at exactly the named size, or for the
    /// [largest size](Self::largest_size).
    ///
    /// If a driver packs the samples of a format that it reports as unpacked, its frames cannot be
    /// converted. That format is chosen only if there is no other, and a
    /// [note](crate::Negotiated::notes) then says so.
    pub fn any() -> Self {
        Self { any_color: true, ..Self::new([]) }
    }

    /// Also accepts each format's [twin](FourCc::twin), which has the same colour planes in a
    /// different number of memory planes, as NV12M does for NV12. A twin ranks just after its
    /// format. An [`Image`](crate::Image) reads both in the same way.
    pub fn or_twins(self) -> Self {
        Self { twins: true, ..self }
    }

    /// Also accepts every format that the device lists and that has an [`Image`](crate::Image)
    /// view. These rank after the named formats, in the driver's order, and the list of named
    /// formats may be empty. A format whose samples turn out to be packed is a last resort, as in
    /// [`any`](Self::any).
    pub fn or_any_linear(self) -> Self {
        Self { any_linear: true, ..self }
    }

    /// Ranks the candidates by the nearest size first. The order of pixel formats then only breaks
    /// ties.
    pub fn size_first(self) -> Self {
        Self { size_first: true, ..self }
    }

    /// Ranks the candidates by the nearest size, then by how close they come to the [preferred
    /// frame rate](Self::frame_rate), and only then by the order of pixel formats. A webcam needs
    /// this to choose MJPEG at 30 fps over YUYV at 5 fps.
    ///
    /// If a frame rate is specified without a size, the sizes that reach that rate rank first, and
    /// the one nearest to the current size wins.
    pub fn picture_first(self) -> Self {
        Self { picture_first: true, ..self }
    }

    /// Prefers the size with the most pixels. This replaces any earlier preferred or exact size.
    pub fn largest_size(self) -> Self {
        Self { size: None, exact: false, largest: true, ..self }
    }

    /// Prefers the size that is nearest to this one.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: Some(Size::new(width, height)), exact: false, largest: false, ..self }
    }

    /// Accepts only this size. A format that the driver pads to another size is rejected.
    pub fn exact_size(self, width: u32, height: u32) -> Self {
        Self { exact: true, ..self.size(width, height) }
    }

    /// Rejects any size that is narrower or shorter than this one. This is also the preferred size,
    /// unless [`size`](Self::size) specifies another.
    pub fn min_size(self, width: u32, height: u32) -> Self {
        Self { min_size: Some(Size::new(width, height)), ..self }
    }

    /// Like [`size`](Self::size), but accepts a [`Size`].
    pub fn with_size(self, size: Size) -> Self {
        self.size(size.width, size.height)
    }

    /// Like [`exact_size`](Self::exact_size), but accepts a [`Size`].
    pub fn with_exact_size(self, size: Size) -> Self {
        self.exact_size(size.width, size.height)
    }

    /// Like [`min_size`](Self::min_size), but accepts a [`Size`].
    pub fn with_min_size(self, size: Size) -> Self {
        self.min_size(size.width, size.height)
    }

    /// Rejects any candidate that is known to be slower than `rate`, and sets the slowest rate that
    /// is fast enough. Frame intervals are compared to within 100 ns, so 30000/1001 is below 30. A
    /// driver that reports no rate is accepted, with an
    /// [`Adjustment::FrameRate`](crate::Adjustment::FrameRate).
    pub fn min_frame_rate(self, rate: impl Into<FrameRate>) -> Self {
        Self { min_frame_rate: Some(rate.into()).filter(|rate| rate.frames() != 0), ..self }
    }

    /// Prefers the frame rate nearest to this one, among the rates of the chosen format and size.
    /// It affects the ranking only with [`picture_first`](Self::picture_first).
    pub fn frame_rate(self, rate: impl Into<FrameRate>) -> Self {
        Self { frame_rate: Some(rate.into()).filter(|rate| rate.frames() != 0), ..self }
    }

    /// For an encoder, accepts these coded formats, best first. By default, the encoder keeps its
    /// current coded format. Other devices ignore this.
    pub fn coded_formats(self, fourccs: impl IntoIterator<Item = FourCc>) -> Self {
        Self { coded_formats: fourccs.into_iter().collect(), ..self }
    }

    /// For a codec, requests coded buffers of this size. By default, the driver chooses the size.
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

    /// Requests this colorimetry: see
    /// [`FormatRequest::colorimetry`](crate::FormatRequest::colorimetry). A capture device is asked
    /// only for the conversions that [its format flags](crate::FormatDescriptionFlags) offer.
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
