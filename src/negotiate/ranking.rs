//! The order in which the preferences put pixel formats, sizes and frame rates. There is no I/O here.

use super::Preferences;
use crate::format::{FourCc, FrameRate, Size};
use std::cmp::Reverse;
use std::collections::HashMap;

/// How well a size suits. The least value is the best.
pub(crate) type Nearness = (u64, Reverse<u64>);

/// The place of a candidate. The fields are compared in order, and the least rank is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    /// It is grey or Bayer data that nobody asked for, from a device that also has colour.
    lacks_color: bool,
    /// It does not reach the frame rate, in preferences that name a rate and no size.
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
    places: HashMap<FourCc, Place>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    position: usize,
    lacks_color: bool,
}

impl<'a> Ranker<'a> {
    /// `fourccs` are the acceptable pixel formats, best first.
    pub fn new(preferences: &'a Preferences, fourccs: &[FourCc], wanted: Size) -> Self {
        // JPEG does not count, because a program that receives raw frames may be unable to decode it.
        let prefers_color = preferences.any_color
            && !preferences.largest
            && fourccs.iter().any(|fourcc| fourcc.is_uncompressed_color());
        let named = preferences.ranked(&[]).len();
        let place = |(position, &fourcc): (usize, &FourCc)| {
            let lacks_color = prefers_color && position >= named && fourcc.is_grey_or_bayer();
            (fourcc, Place { position, lacks_color })
        };
        let places = fourccs.iter().enumerate().map(place).collect();
        Self { preferences, wanted, size_first: preferences.size_first, places }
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
        let Place { position, lacks_color } = self.places.get(&fourcc).copied().unwrap_or_default();
        let size_first = self.size_first || preferences.picture_first;
        let asked_rate = preferences.frame_rate.filter(|_| preferences.picture_first);
        let shortfall = asked_rate.and_then(|asked| fastest.filter(|rate| !rate.reaches(asked)));
        // An unknown rate counts as enough, but is no reason to leave the current size.
        let may_be_slow = shortfall.is_some() || (fastest.is_none() && size != self.wanted);
        Rank {
            lacks_color: lacks_color && size_first && preferences.named_size() != Some(size),
            is_too_slow: preferences.puts_rate_first() && may_be_slow,
            leading_position: if size_first { 0 } else { position },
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

    /// Whether the frame rate outranks the size. It does if that size is only what the last program
    /// left on the device.
    pub(super) fn puts_rate_first(&self) -> bool {
        self.picture_first
            && self.frame_rate.is_some()
            && self.named_size().is_none()
            && !self.largest
    }
}
