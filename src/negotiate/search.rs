//! The steps of a negotiation: take the best candidate, ask about it, rank the answer, and apply
//! and verify the first answer that comes out best.

use super::candidates::{Candidate, Candidates, Stage};
use super::side::{Mode, Side, Stop};
use super::{Negotiated, Preferences};
use crate::device::{optional, Device, FormatDescription};
use crate::error::{join, Action, Error, ErrorKind, Result};
use crate::format::{Adjustment, Colorimetry, Direction, FourCc, Rejection, Size};

/// The source's outcome, and the sink's if there is one.
pub(super) type Outcome = (Negotiated, Option<Negotiated>);

/// Why candidates lost, without repeats.
#[derive(Default)]
pub(crate) struct Rejections(Vec<Rejection>);

impl Rejections {
    /// Notes a rejection, and passes on a fatal error.
    pub fn add(&mut self, fourcc: FourCc, size: Size, stop: Stop) -> Result<()> {
        let mut reason = match stop {
            Stop::Fatal(error) => return Err(error),
            Stop::Rejected(reason) => reason,
        };
        if let Some(name) = fourcc.meant().and_then(FourCc::name) {
            reason +=
                &format!(" (V4L2 calls this format {name}; FourCc::from_name knows both names)");
        }
        if !self.0.iter().any(|old| old.fourcc == fourcc && old.reason == reason) {
            self.0.push(Rejection { fourcc, size, reason });
        }
        Ok(())
    }

    pub fn into_error(self, action: Action) -> Error {
        let mut reasons = join(&self.0, "; ");
        if reasons.is_empty() {
            reasons = "the device lists no linear format".into();
        }
        let error =
            action.error(ErrorKind::NoMatch, format_args!("no candidate is acceptable: {reasons}"));
        error.with_rejections(self.0)
    }
}

/// The search under one coded format, or the only search where no encoder takes part.
pub(super) struct Search<'a> {
    pub preferences: &'a Preferences,
    pub source: &'a Side<'a>,
    pub sink: Option<&'a Side<'a>>,
    pub coded: Option<FourCc>,
    /// The source's pixel formats, if the preferences need them.
    pub listed: Vec<FormatDescription>,
    pub candidates: Candidates<'a>,
    /// The first size that the pair lost to nothing but the sink's padding.
    pub copy_needed: Option<Adjustment>,
}

pub(super) fn negotiate(
    preferences: &Preferences,
    device: &Device,
    direction: Direction,
    sink: Option<&Device>,
    mode: Mode,
) -> Result<Outcome> {
    let action = match sink {
        Some(_) => Action::new("negotiate a shared format"),
        None => Action::on("negotiate", direction, "format"),
    };
    preferences.validate(action)?;
    let source = Side::new(device, direction, mode)?;
    let sink = sink.map(|sink| Side::new(sink, Direction::Output, mode)).transpose()?;
    let mut rejections = Rejections::default();
    let mut error = match each_coded_format(preferences, &source, sink.as_ref(), &mut rejections) {
        Ok(Some(outcome)) => return Ok(outcome),
        Ok(None) => rejections.into_error(action),
        Err(error) => error,
    };
    for side in sink.iter().chain([&source]) {
        error = side.before.restore_after(error);
    }
    Err(error)
}

/// An encoder's raw formats depend on its coded one, so that is chosen before they are asked for.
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
    for &coded in &preferences.coded_formats {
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
        let mut listed = Vec::new();
        if preferences.any_linear || preferences.colorimetry != Colorimetry::default() {
            listed = source.device.listed(source.direction)?;
        }
        let wanted = preferences.wanted_size(source.old_size());
        // A codec must hold the whole picture, and knows which part of a buffer that is.
        let padding_is_free = source.before.role.is_codec();
        let candidates =
            Candidates::new(preferences, preferences.ranked(&listed), wanted, padding_is_free);
        Ok(Self { preferences, source, sink, coded, listed, candidates, copy_needed: None })
    }

    fn run(mut self, rejections: &mut Rejections) -> Result<Option<Outcome>> {
        while let Some(Candidate { fourcc, size, stage }) = self.candidates.next() {
            match stage {
                Stage::List => self.list(fourcc)?,
                Stage::Ask => match self.ask(fourcc, size) {
                    Ok(offer) => self.candidates.add_offer(offer),
                    Err(stop) => rejections.add(fourcc, size, stop)?,
                },
                Stage::Apply(offer) => match self.apply(&offer) {
                    Ok(outcome) => return Ok(Some(outcome)),
                    Err(stop) => rejections.add(fourcc, size, stop)?,
                },
            }
        }
        Ok(None)
    }

    fn list(&mut self, fourcc: FourCc) -> Result<()> {
        let mut lists = Vec::new();
        for side in self.sink.into_iter().chain([self.source]) {
            lists.extend(optional(side.device.frame_sizes(fourcc))?.flatten());
            // A driver that refuses instead of adjusting may take only what it has now.
            self.candidates.add_size(fourcc, side.old_size());
        }
        self.candidates.add_alternatives(fourcc, &lists);
        Ok(())
    }
}
