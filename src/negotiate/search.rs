//! The main loop of a negotiation. It takes the best candidate, tries it, and ranks the driver's
//! reply as a new candidate. Once a reply ranks first, it is applied and verified.

use super::candidates::{Candidate, Candidates, Stage};
use super::side::{Mode, Side, Stop};
use super::{Negotiated, Preferences};
use crate::device::{distinct, optional, Device, FormatDescription};
use crate::error::{join, Action, Error, ErrorKind, Result};
use crate::format::{Adjustment, Direction, FourCc, Rejection, Size};
use std::cell::OnceCell;
use std::collections::HashSet;

/// The maximum number of the device's pixel formats that an error message names.
const NAME_LIMIT: usize = 8;
/// The maximum number of rejections in a message. [`Error::rejections`] has them all.
const REASON_LIMIT: usize = 16;

/// The source's outcome, and the sink's if there is one.
pub(super) type Outcome = (Negotiated, Option<Negotiated>);

/// The reasons why candidates were rejected, without duplicates.
#[derive(Default)]
pub(crate) struct Rejections {
    list: Vec<Rejection>,
    seen: HashSet<(FourCc, String)>,
}

impl Rejections {
    /// Records a rejection, or propagates a fatal error.
    pub fn add(&mut self, fourcc: FourCc, size: Size, stop: Stop) -> Result<()> {
        let mut reason = match stop {
            Stop::Fatal(error) => return Err(error),
            Stop::Rejected(reason) => reason,
        };
        if let Some(name) = fourcc.meant().and_then(FourCc::name) {
            reason +=
                &format!(" (V4L2 calls this format {name}; FourCc::from_name knows both names)");
        }
        if self.seen.insert((fourcc, reason.clone())) {
            self.list.push(Rejection { fourcc, size, reason });
        }
        Ok(())
    }

    /// Builds the `NoMatch` error. Its message ends with the device's pixel formats, from `listed`.
    pub fn into_error(self, action: Action, listed: &[FormatDescription]) -> Error {
        let (shown, hidden) = self.list.split_at(self.list.len().min(REASON_LIMIT));
        let mut reasons = join(shown, "; ");
        if !hidden.is_empty() {
            reasons += &format!("; and {} more rejections", hidden.len());
        }
        if reasons.is_empty() {
            reasons = "the device lists no linear format".into();
        }
        let names: Vec<_> =
            listed.iter().take(NAME_LIMIT).map(|entry| entry.fourcc().short_name()).collect();
        if !names.is_empty() {
            reasons += &format!("; the device has {}", names.join(", "));
        }
        if listed.len() > NAME_LIMIT {
            reasons += &format!(" and {} more", listed.len() - NAME_LIMIT);
        }
        let error = error!(action, NoMatch, "no candidate is acceptable: {reasons}");
        error.with_rejections(self.list)
    }
}

/// One search. With an encoder, there is a separate search for each coded format.
pub(super) struct Search<'a> {
    pub preferences: &'a Preferences,
    pub source: &'a Side<'a>,
    pub sink: Option<&'a Side<'a>>,
    pub coded: Option<FourCc>,
    /// The source's pixel formats, once they are needed.
    pub listed: OnceCell<Vec<FormatDescription>>,
    pub candidates: Candidates<'a>,
    /// The first size that was rejected only because of the sink's padding.
    pub copy_needed: Option<Adjustment>,
    /// The largest listed size, for a driver that accepts any size.
    pub ceiling: Option<Size>,
}

pub(super) fn negotiate(
    preferences: &Preferences,
    device: &Device,
    direction: Direction,
    sink: Option<&Device>,
    mode: Mode,
    traces_colors: bool,
) -> Result<Outcome> {
    let action = match sink {
        Some(_) => Action::new("negotiate a shared format"),
        None => Action::on("negotiate", direction, "format"),
    };
    preferences.validate(action)?;
    let source = Side { traces_colors, ..Side::new(device, direction, mode)? };
    let sink = sink.map(|sink| Side::new(sink, Direction::Output, mode)).transpose()?;
    let mut rejections = Rejections::default();
    let mut error = match each_coded_format(preferences, &source, sink.as_ref(), &mut rejections) {
        Ok(Some(outcome)) => return Ok(outcome),
        Ok(None) => rejections.into_error(action, &device.listed(direction).unwrap_or_default()),
        Err(error) => error,
    };
    for side in sink.iter().chain([&source]) {
        error = side.before.restore_after(error);
    }
    Err(error)
}

/// Runs a search for each acceptable coded format. An encoder's raw formats depend on its coded
/// format, so that is set first.
fn each_coded_format(
    preferences: &Preferences,
    source: &Side<'_>,
    sink: Option<&Side<'_>>,
    rejections: &mut Rejections,
) -> Result<Option<Outcome>> {
    let search = |coded, rejections: &mut Rejections| {
        Search::new(preferences, source, sink, coded)?.run(rejections)
    };
    let encoder = sink.unwrap_or(source);
    if !encoder.feeds_encoder() {
        return search(None, rejections);
    }
    if preferences.coded_formats.is_empty() {
        return search(encoder.device.current_fourcc(Direction::Capture)?, rejections);
    }
    let size = preferences.wanted_size(source.old_size());
    for coded in distinct(preferences.coded_formats.iter().copied()) {
        if encoder.device.current_fourcc(Direction::Capture)? != Some(coded) {
            if let Err(stop) = encoder.set_coded(coded, size, preferences) {
                rejections.add(coded, size, stop)?;
                continue;
            }
        }
        if let Some(outcome) = search(Some(coded), rejections)? {
            return Ok(Some(outcome));
        }
    }
    Ok(None)
}

impl<'a> Search<'a> {
    fn new(
        preferences: &'a Preferences,
        source: &'a Side<'a>,
        sink: Option<&'a Side<'a>>,
        coded: Option<FourCc>,
    ) -> Result<Self> {
        let listed = OnceCell::new();
        let fourccs = if preferences.accepts_listed() {
            let read = source.device.listed(source.direction)?;
            preferences.ranked(listed.get_or_init(|| read))
        } else {
            preferences.ranked(&[])
        };
        let wanted = preferences.wanted_size(source.old_size());
        // A codec's buffers must hold the entire picture, and the codec knows which part is
        // visible.
        let padding_is_free = source.before.role.is_codec();
        let candidates = Candidates::new(preferences, fourccs, wanted, padding_is_free);
        Ok(Self {
            preferences,
            source,
            sink,
            coded,
            listed,
            candidates,
            copy_needed: None,
            ceiling: None,
        })
    }

    fn run(mut self, rejections: &mut Rejections) -> Result<Option<Outcome>> {
        while let Some(Candidate { fourcc, size, stage, .. }) = self.candidates.next() {
            let step = match stage {
                Stage::Read => self.read_lists(fourcc).map_err(Stop::Fatal),
                Stage::Guess => self.guess(fourcc).map_err(Stop::Fatal),
                Stage::CheckList(listed) => self.check_list(fourcc, size, &listed),
                Stage::TryListed => {
                    self.screen(fourcc, size).and_then(|()| self.try_listed(fourcc, size))
                }
                Stage::Try => self.add_offer(fourcc, size).map(drop),
                Stage::Apply(offer) => match self.apply(&offer) {
                    Ok(mut outcome) => {
                        self.note_better_picture(&mut outcome.0)?;
                        self.note_faster_format(&mut outcome.0)?;
                        self.note_coarse_444(&mut outcome.0)?;
                        outcome.0.note_missing_view();
                        return Ok(Some(outcome));
                    }
                    Err(stop) => Err(stop),
                },
            };
            step.or_else(|stop| rejections.add(fourcc, size, stop))?;
        }
        Ok(None)
    }

    /// Tries a size, adds the reply as a candidate, and returns the size in the reply.
    fn add_offer(&mut self, fourcc: FourCc, size: Size) -> Result<Size, Stop> {
        self.candidates.mark_tried(fourcc, size);
        let offer = self.try_size(fourcc, size)?;
        let offered = offer.format.size();
        self.candidates.add_offer(offer, self.ranked_rate(fourcc, offered)?);
        Ok(offered)
    }

    /// Tries a listed size. If the driver does not grant it, the list may also be incomplete, so
    /// guesses are added.
    fn try_listed(&mut self, fourcc: FourCc, size: Size) -> Result<(), Stop> {
        let offered = self.add_offer(fourcc, size);
        if !matches!(offered, Ok(offered) if offered == size) {
            self.candidates.add_guesses(fourcc);
        }
        offered.map(drop)
    }

    fn guess(&mut self, fourcc: FourCc) -> Result<()> {
        let mut lists = Vec::new();
        for side in self.sink.into_iter().chain([self.source]) {
            lists.extend(optional(side.device.frame_sizes(fourcc))?.flatten());
            // A driver that rejects sizes instead of adjusting them may accept only its current
            // size.
            self.candidates.add_size(fourcc, side.old_size());
        }
        if self.preferences.largest {
            self.find_limits(fourcc, &lists)?;
        }
        self.candidates.add_alternatives(fourcc, &lists);
        Ok(())
    }
}
