//! The results of a negotiation.

use crate::format::{Adjustment, Format, FrameRate, Rect};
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
