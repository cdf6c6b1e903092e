//! The results of a negotiation.

use crate::{Adjustment, Format, FourCc, FrameRate, Rect, Size};
use std::fmt;

/// What a negotiation settled on. It prints as a report of several lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Negotiated {
    pub(super) format: Format,
    pub(super) frame_rate: Option<FrameRate>,
    pub(super) visible: Rect,
    pub(super) adjustments: Vec<Adjustment>,
}

impl Negotiated {
    /// The format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The frame rate; `None` if the driver does not say.
    pub fn frame_rate(&self) -> Option<FrameRate> {
        self.frame_rate
    }

    /// The part of each buffer that holds the picture, for [`Image::crop`](crate::Image::crop).
    pub fn visible_rect(&self) -> Rect {
        self.visible
    }

    /// What differs from the wish: the first pixel format, the wanted size and the colorimetry.
    pub fn adjustments(&self) -> &[Adjustment] {
        &self.adjustments
    }
}

impl fmt::Display for Negotiated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\nVisible           : {}", self.format, self.visible)?;
        if let Some(rate) = self.frame_rate {
            write!(f, "\nFrame rate        : {rate}")?;
        }
        self.adjustments.iter().try_for_each(|change| write!(f, "\nAdjusted          : {change}"))
    }
}

/// Why one candidate lost a negotiation, from [`Error::rejections`](crate::Error::rejections).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub(super) fourcc: FourCc,
    pub(super) size: Size,
    pub(super) reason: String,
}

impl Rejection {
    /// The candidate's pixel format.
    pub fn fourcc(&self) -> FourCc {
        self.fourcc
    }

    /// The candidate's size. Other sizes that lost for the very same reason are not listed.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The reason, for people to read.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}: {}", self.fourcc, self.size, self.reason)
    }
}
