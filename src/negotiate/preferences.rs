//! What an application wants from a negotiation.

use crate::format::{Colorimetry, Field, FormatRequest, FourCc, FrameRate, Size};

/// What [`Device::negotiate`](crate::Device::negotiate) looks for.
///
/// 1. **Hard limits filter**: the exact or minimum size, the minimum frame rate, the stride
///    alignment and the field order.
/// 2. **The earliest pixel format** with any size left wins.
/// 3. **The nearest size** wins within it, by the sum of the differences in width and height; of
///    two, the larger.
///
/// The wanted size and the colorimetry are wishes: a difference is reported, not refused.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Preferences {
    pub(super) fourccs: Vec<FourCc>,
    pub(super) twins: bool,
    pub(super) size: Option<Size>,
    pub(super) exact: bool,
    pub(super) min_size: Option<Size>,
    pub(super) min_frame_rate: Option<FrameRate>,
    pub(super) alignment: Option<u32>,
    pub(super) field: Field,
    pub(super) colorimetry: Colorimetry,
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
        }
    }

    /// Also accepts each format's [twin](FourCc::twin), ranked just after it. An
    /// [`Image`](crate::Image) reads both alike.
    pub fn or_twins(self) -> Self {
        Self { twins: true, ..self }
    }

    /// Wants the size nearest to this.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: Some(Size::new(width, height)), exact: false, ..self }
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

    /// Accepts nothing known to be slower, and sets the slowest rate that is fast enough. The
    /// comparison is exact, so 30000/1001 is below 30. A driver that states no rate is accepted,
    /// with an [`Adjustment::FrameRate`](crate::Adjustment::FrameRate).
    pub fn min_frame_rate(self, rate: impl Into<FrameRate>) -> Self {
        Self { min_frame_rate: Some(rate.into()).filter(|rate| rate.frames() != 0), ..self }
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

    /// Asks for this colorimetry: see [`FormatRequest::colorimetry`].
    pub fn colorimetry(self, colorimetry: Colorimetry) -> Self {
        Self { colorimetry, ..self }
    }

    /// The pixel formats to try, in order and without repeats.
    pub(super) fn ranked(&self) -> Vec<FourCc> {
        let mut ranked = Vec::new();
        for &fourcc in &self.fourccs {
            for fourcc in
                [Some(fourcc), self.twins.then(|| fourcc.twin()).flatten()].into_iter().flatten()
            {
                if !ranked.contains(&fourcc) {
                    ranked.push(fourcc);
                }
            }
        }
        ranked
    }

    pub(super) fn request(&self, fourcc: FourCc, size: Size) -> FormatRequest {
        FormatRequest::new(fourcc, size.width, size.height)
            .field(self.field)
            .colorimetry(self.colorimetry)
    }
}
