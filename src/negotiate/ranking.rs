//! The order in which the preferences put pixel formats, sizes and frame rates. There is no I/O
//! here.

use super::Preferences;
use crate::format::{FourCc, FrameRate, Size};
use std::cmp::Reverse;
use std::collections::HashMap;

/// The fraction of a frame rate that counts as reaching it, so that 29.97 fps satisfies 30 fps.
const NEARLY: f64 = 0.99;

/// The distance of a size from the preferred one. The smallest value is the best.
pub(crate) type Nearness = (u64, Reverse<u64>);

/// The rank of a candidate. The fields are compared in order, and the smallest rank is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    /// The candidate does not reach the frame rate, and the preferences specify a rate but no size.
    is_too_slow: bool,
    /// The position of the pixel format, unless the size comes first.
    leading_position: usize,
    nearness: Nearness,
    rate: Reverse<Option<FrameRate>>,
    position: usize,
}

/// Ranks the candidates of one search.
pub(crate) struct Ranker<'a> {
    preferences: &'a Preferences,
    wanted: Size,
    pub size_first: bool,
    positions: HashMap<FourCc, usize>,
}

impl<'a> Ranker<'a> {
    /// `fourccs` are the acceptable pixel formats, best first.
    pub fn new(preferences: &'a Preferences, fourccs: &[FourCc], wanted: Size) -> Self {
        let positions = fourccs.iter().copied().zip(0..).collect();
        Self { preferences, wanted, size_first: preferences.size_first, positions }
    }

    fn is_size_first(&self) -> bool {
        self.size_first || self.preferences.picture_first
    }

    /// Whether this is grey or Bayer data that nobody asked for, and that can win only because its
    /// size is nearer. If it does win, uncompressed colour should be tried before it. JPEG should
    /// not, because a program that has received raw frames may be unable to decode it.
    pub fn is_unwanted_raw(&self, fourcc: FourCc, size: Size) -> bool {
        let preferences = self.preferences;
        fourcc.is_grey_or_bayer()
            && preferences.any_color
            && self.is_size_first()
            && !preferences.largest
            && preferences.named_size() != Some(size)
            && !preferences.fourccs.contains(&fourcc)
    }

    pub fn nearness(&self, size: Size) -> Nearness {
        if self.preferences.largest {
            (0, Reverse(size.area()))
        } else {
            size.nearness(self.wanted)
        }
    }

    /// Ranks a pixel format at a size whose highest frame rate is `fastest`, if that is known.
    pub fn rank(&self, fourcc: FourCc, size: Size, fastest: Option<FrameRate>) -> Rank {
        let preferences = self.preferences;
        let position = self.positions.get(&fourcc).copied().unwrap_or(0);
        let asked_rate = if preferences.picture_first { preferences.frame_rate } else { None };
        let shortfall = asked_rate.and_then(|asked| fastest.filter(|rate| !rate.reaches(asked)));
        let may_be_slow = match fastest.zip(asked_rate) {
            Some((fastest, asked)) => fastest.as_f64() < asked.as_f64() * NEARLY,
            // An unknown rate counts as enough, but is no reason to leave the current size.
            None => size != self.wanted,
        };
        Rank {
            is_too_slow: preferences.puts_rate_first() && may_be_slow,
            leading_position: if self.is_size_first() { 0 } else { position },
            nearness: self.nearness(size),
            rate: Reverse(shortfall.or(asked_rate)),
            position,
        }
    }
}

impl Preferences {
    pub(super) fn named_size(&self) -> Option<Size> {
        self.size.or(self.min_size)
    }

    /// Whether the frame rate outranks the size. It does if no size is specified, because the
    /// current size is only what the last program left on the device.
    pub(super) fn puts_rate_first(&self) -> bool {
        self.picture_first
            && self.frame_rate.is_some()
            && self.named_size().is_none()
            && !self.largest
    }
}
