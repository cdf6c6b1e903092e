//! A candidate that a negotiation rejected.

use super::{FourCc, Size};
use std::fmt;

/// The reason why a negotiation rejected one candidate.
/// [`Error::rejections`](crate::Error::rejections) lists them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub(crate) fourcc: FourCc,
    pub(crate) size: Size,
    pub(crate) reason: String,
}

impl Rejection {
    /// The candidate's pixel format.
    pub fn fourcc(&self) -> FourCc {
        self.fourcc
    }

    /// The candidate's size. Other sizes of this pixel format that were rejected for the same
    /// reason are not listed.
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
        write!(f, "{} {}: {}", self.fourcc.for_message(), self.size, self.reason)
    }
}
