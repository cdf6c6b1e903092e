//! The candidates of a search, and their ranking. There is no I/O here.

use super::ranking::{Nearness, Rank, Ranker};
use super::Preferences;
use crate::device::{FrameSizes, SizeRange};
use crate::format::{Format, FormatRequest, FourCc, FrameRate, Size};
use std::collections::{BTreeMap, HashMap, HashSet};

/// The maximum number of sizes that are tried for one pixel format.
const SIZE_LIMIT: usize = 256;

/// A request, and the reply to it that meets the limits.
pub(super) struct Offer {
    pub request: FormatRequest,
    pub format: Format,
}

/// The next step for a candidate. If two candidates rank equally, an offer is applied before a size
/// is tried, and a size is tried before more sizes are generated.
pub(super) enum Stage {
    /// Set this offer on the device.
    Apply(Box<Offer>),
    /// Try a size that `VIDIOC_ENUM_FRAMESIZES` lists.
    TryListed,
    /// Try a size that may not be listed.
    Try,
    /// A placeholder for the sizes of a pixel format that have not been guessed yet.
    Guess,
    /// A placeholder for all the sizes of a pixel format that has not been enumerated yet.
    Read,
    /// Check whether these listed sizes are the only ones. This happens only after everything else
    /// has failed.
    CheckList(Vec<Size>),
}

pub(super) struct Candidate {
    pub fourcc: FourCc,
    pub size: Size,
    /// The highest frame rate, if it is known and affects the ranking.
    fastest: Option<FrameRate>,
    pub stage: Stage,
}

/// The order in which candidates are processed. The smallest key comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    is_last_resort: bool,
    lacks_color: bool,
    rank: Rank,
    stage: u8,
    /// The nearness of the size with its padding.
    padded: Nearness,
    /// How many candidates were added before this one.
    serial: usize,
}

pub(super) struct Candidates<'a> {
    preferences: &'a Preferences,
    fourccs: Vec<FourCc>,
    wanted: Size,
    /// Whether a padded form of the preferred size ranks as high as that size itself.
    padding_is_free: bool,
    ranker: Ranker<'a>,
    /// Whether uncompressed colour comes before everything else.
    color_first: bool,
    open: BTreeMap<Key, Candidate>,
    added: usize,
    tried: HashMap<FourCc, Vec<Size>>,
    offered: HashSet<(FourCc, Size)>,
    /// Formats that were accepted only for their image view, and have turned out to have none.
    last_resorts: HashSet<FourCc>,
}

impl<'a> Candidates<'a> {
    pub fn new(
        preferences: &'a Preferences,
        fourccs: Vec<FourCc>,
        wanted: Size,
        padding_is_free: bool,
    ) -> Self {
        let mut candidates = Self {
            preferences,
            ranker: Ranker::new(preferences, &fourccs, wanted),
            fourccs,
            wanted,
            padding_is_free: padding_is_free && !preferences.largest,
            color_first: false,
            open: BTreeMap::new(),
            added: 0,
            tried: HashMap::new(),
            offered: HashSet::new(),
            last_resorts: HashSet::new(),
        };
        for fourcc in candidates.fourccs.clone() {
            candidates.add(fourcc, candidates.ideal(), None, Stage::Read);
        }
        candidates
    }

    pub fn fourccs(&self) -> &[FourCc] {
        &self.fourccs
    }

    /// The best possible size, which placeholders use for their rank.
    fn ideal(&self) -> Size {
        if self.preferences.largest {
            Size::new(u32::MAX, u32::MAX)
        } else {
            self.wanted
        }
    }

    /// Removes and returns the best candidate. An offer is therefore returned only when no untried
    /// size could beat it.
    pub fn next(&mut self) -> Option<Candidate> {
        loop {
            let (key, candidate) = self.open.pop_first()?;
            let tried = self.tried.get(&candidate.fourcc).map_or(&[][..], Vec::as_slice);
            match candidate.stage {
                Stage::Try | Stage::TryListed
                    if tried.len() >= SIZE_LIMIT || tried.contains(&candidate.size) => {}
                Stage::CheckList(_) if !tried.is_empty() => {}
                Stage::Apply(_)
                    if !self.color_first
                        && self.ranker.is_unwanted_raw(candidate.fourcc, candidate.size) =>
                {
                    self.open.insert(key, candidate);
                    self.color_first = true;
                    self.reorder();
                }
                _ => return Some(candidate),
            }
        }
    }

    /// Records that a size has been tried.
    pub fn mark_tried(&mut self, fourcc: FourCc, size: Size) {
        self.tried.entry(fourcc).or_default().push(size);
    }

    /// From now on, the nearness of the size outranks the order of pixel formats.
    pub fn put_size_first(&mut self) {
        if !self.ranker.size_first {
            self.ranker.size_first = true;
            self.reorder();
        }
    }

    fn reorder(&mut self) {
        let old = std::mem::take(&mut self.open).into_iter();
        self.open =
            old.map(|(key, candidate)| (self.key(&candidate, key.serial), candidate)).collect();
    }

    fn key(&self, candidate: &Candidate, serial: usize) -> Key {
        let &Candidate { fourcc, size, fastest, ref stage } = candidate;
        Key {
            is_last_resort: matches!(stage, Stage::CheckList(_))
                || self.last_resorts.contains(&fourcc),
            lacks_color: self.color_first && !fourcc.is_uncompressed_color(),
            rank: self.ranker.rank(fourcc, self.picture(size), fastest),
            stage: match stage {
                Stage::Apply(_) => 0,
                Stage::TryListed | Stage::Try => 1,
                Stage::Guess | Stage::Read | Stage::CheckList(_) => 2,
            },
            padded: self.ranker.nearness(size),
            serial,
        }
    }

    /// The size of the picture in a format of that size. An empty size occurs only on a decoder's
    /// output queue.
    pub fn picture(&self, size: Size) -> Size {
        if size.is_empty() || (self.padding_is_free && size.pads(self.wanted)) {
            self.wanted
        } else {
            size
        }
    }

    pub fn add(&mut self, fourcc: FourCc, size: Size, fastest: Option<FrameRate>, stage: Stage) {
        let candidate = Candidate { fourcc, size, fastest, stage };
        self.open.insert(self.key(&candidate, self.added), candidate);
        self.added += 1;
    }

    pub fn add_size(&mut self, fourcc: FourCc, size: Size) {
        if !self.preferences.exact && self.preferences.admits(size) {
            // Until the driver has answered, assume that the size is fast enough.
            self.add(fourcc, size, self.preferences.frame_rate, Stage::Try);
        }
    }

    /// Adds the preferred size, and a placeholder for other sizes in case that one is rejected.
    pub fn add_guesses(&mut self, fourcc: FourCc) {
        self.add(fourcc, self.wanted, None, Stage::Try);
        if !self.preferences.exact {
            self.add(fourcc, self.ideal(), None, Stage::Guess);
        }
    }

    pub fn add_list_check(&mut self, fourcc: FourCc, listed: Vec<Size>) {
        self.add(fourcc, self.wanted, None, Stage::CheckList(listed));
    }

    pub fn add_offer(&mut self, offer: Offer, fastest: Option<FrameRate>) {
        let (fourcc, size) = (offer.format.fourcc(), offer.format.size());
        if offer.format.may_be_packed()
            && !self.preferences.fourccs.contains(&fourcc)
            && self.last_resorts.insert(fourcc)
        {
            self.reorder();
        }
        if self.offered.insert((fourcc, size)) {
            self.add(fourcc, size, fastest, Stage::Apply(Box::new(offer)));
        }
    }

    /// Adds the sizes to try if the preferred size is rejected. The driver's lists can be
    /// incomplete, so some guesses are added too. A range yields a fixed number of sizes, however
    /// large it is.
    pub fn add_alternatives(&mut self, fourcc: FourCc, lists: &[FrameSizes]) {
        let ranges = || lists.iter().flat_map(FrameSizes::ranges);
        let min = self.preferences.min_size.unwrap_or_default();
        let mut base =
            Size::new(self.wanted.width.max(min.width), self.wanted.height.max(min.height));
        if self.preferences.largest {
            base = ranges().map(SizeRange::max).max_by_key(|size| size.area()).unwrap_or(base);
        }
        let guesses = self.guesses(base);
        for range in ranges() {
            self.add_size(fourcc, range.at_least(min));
            if range.discrete().is_none() {
                self.add_size(fourcc, range.at_least(base));
                guesses.iter().for_each(|&guess| self.add_size(fourcc, range.nearest(guess)));
            }
        }
        guesses.into_iter().for_each(|guess| self.add_size(fourcc, guess));
    }

    fn guesses(&self, base: Size) -> Vec<Size> {
        let both = |change: &dyn Fn(u32) -> u32| Size::new(change(base.width), change(base.height));
        let mut guesses = vec![base];
        for step in [16, 64] {
            guesses.push(both(&|length| length / step * step));
            guesses.push(both(&|length| length.div_ceil(step).saturating_mul(step)));
        }
        if self.preferences.min_size.is_some() && !self.preferences.largest {
            guesses.extend([2, 8].map(|factor| both(&|length| length.saturating_mul(factor))));
        }
        if self.preferences.min_frame_rate.is_some()
            || self.preferences.puts_rate_first()
            || self.preferences.largest
        {
            // Smaller sizes with the same aspect ratio, for a device that is faster at those or
            // accepts only those.
            guesses.extend((1..8).map(|eighths| both(&|length| length / 16 * 2 * eighths)));
        }
        guesses
    }
}
