//! Asking the drivers about candidates, best first.

use super::choice::{agree, shortfalls, sink_request, strides};
use super::{Negotiated, Preferences};
use crate::device::{optional, Device, FormatCall, Snapshot};
use crate::error::{join, Action, Error, ErrorKind, Result};
use crate::format::{Direction, Format, FormatRequest, FourCc, PlaneFormat, Rejection, Size};

/// The most sizes asked about for one pixel format.
const SIZE_LIMIT: usize = 256;
/// The most attempts at strides for one size.
const STRIDE_LIMIT: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Apply,
    DryRun,
}

/// Why a candidate goes no further.
pub(super) enum Stop {
    Rejected(String),
    /// No other candidate could do better.
    Fatal(Error),
}

impl From<String> for Stop {
    fn from(reason: String) -> Self {
        Self::Rejected(reason)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Busy | ErrorKind::Disconnected => Self::Fatal(error),
            _ => Self::Rejected(error.cause()),
        }
    }
}

impl Stop {
    pub fn at_sink(self) -> Self {
        match self {
            Self::Rejected(reason) => Self::Rejected(format!("at the sink, {reason}")),
            fatal => fatal,
        }
    }
}

/// A request, and the reply to it that meets the limits.
pub(super) struct Offer {
    pub request: FormatRequest,
    pub format: Format,
    /// The first choice, granted as asked: the case that is settled in six ioctls.
    pub at_once: bool,
}

/// The source's outcome, and the sink's if there is one.
pub(super) type Outcome = (Negotiated, Option<Negotiated>);

pub(super) struct Search<'a> {
    pub preferences: &'a Preferences,
    pub source: Snapshot<'a>,
    pub sink: Option<Snapshot<'a>>,
    pub mode: Mode,
    action: Action,
    rejections: Vec<Rejection>,
    /// Sizes still to ask about for the current pixel format.
    untried: Vec<Size>,
    questions: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        preferences: &'a Preferences,
        device: &'a Device,
        direction: Direction,
        sink: Option<&'a Device>,
        mode: Mode,
    ) -> Result<Self> {
        let action = match sink {
            Some(_) => Action::new("negotiate a shared format"),
            None => Action::on("negotiate", direction, "format"),
        };
        if preferences.fourccs.is_empty() {
            return Err(action.error(
                ErrorKind::InvalidInput,
                format_args!("the preferences name no pixel format"),
            ));
        }
        if preferences.alignment == Some(0) {
            return Err(
                action.error(ErrorKind::InvalidInput, format_args!("the stride alignment is 0"))
            );
        }
        let source = Snapshot::new(device, direction)?;
        let sink = sink.map(|sink| Snapshot::new(sink, Direction::Output)).transpose()?;
        Ok(Self {
            preferences,
            source,
            sink,
            mode,
            action,
            rejections: Vec::new(),
            untried: Vec::new(),
            questions: 0,
        })
    }

    pub fn run(mut self) -> Result<Outcome> {
        let found = self
            .preferences
            .ranked()
            .into_iter()
            .find_map(|fourcc| self.best_size(fourcc).transpose());
        let error = match found {
            Some(Ok(outcome)) => return Ok(outcome),
            Some(Err(error)) => error,
            None => {
                let reasons = join(&self.rejections, "; ");
                let error = self.action.error(
                    ErrorKind::NoMatch,
                    format_args!("no candidate is acceptable: {reasons}"),
                );
                error.with_rejections(self.rejections)
            }
        };
        Err(self
            .sink
            .iter()
            .chain([&self.source])
            .fold(error, |error, side| side.restore_after(error)))
    }

    /// Settles on the nearest offer once no untried size could be nearer.
    fn best_size(&mut self, fourcc: FourCc) -> Result<Option<Outcome>> {
        let wanted = self.preferences.wanted_size(self.source.size());
        let mut asked = Vec::new();
        let mut offered = Vec::new();
        let mut offers: Vec<Offer> = Vec::new();
        // An exact size has no alternatives, so there is no list to read.
        let mut listed = self.preferences.exact;
        self.untried = vec![wanted];
        loop {
            self.untried.retain(|size| asked.len() < SIZE_LIMIT && !asked.contains(size));
            let next = self.untried.iter().copied().min_by_key(|size| size.nearness(wanted));
            let best = offers
                .iter()
                .map(|offer| offer.format.size())
                .enumerate()
                .min_by_key(|(_, size)| size.nearness(wanted));
            if !listed && !asked.is_empty() && best.is_none_or(|(_, size)| size != wanted) {
                listed = true;
                self.add_alternatives(fourcc)?;
                continue;
            }
            match (best, next) {
                (Some((index, size)), _)
                    if next.is_none_or(|next| size.nearness(wanted) <= next.nearness(wanted)) =>
                {
                    match self.settle(&offers.swap_remove(index)) {
                        Ok(outcome) => return Ok(Some(outcome)),
                        Err(stop) => self.reject(fourcc, size, stop)?,
                    }
                }
                (_, Some(size)) => {
                    asked.push(size);
                    match self.offer(fourcc, size) {
                        Ok(offer) if offered.contains(&offer.format.size()) => {}
                        Ok(offer) => {
                            offered.push(offer.format.size());
                            offers.push(offer);
                        }
                        Err(stop) => self.reject(fourcc, size, stop)?,
                    }
                }
                (_, None) => return Ok(None),
            }
        }
    }

    fn add_alternatives(&mut self, fourcc: FourCc) -> Result<()> {
        let mut lists = Vec::new();
        for side in self.sink.iter().chain([&self.source]) {
            lists.extend(optional(side.device.frame_sizes(fourcc))?.flatten());
        }
        self.untried.extend(self.preferences.alternatives(self.source.size(), &lists));
        // A driver that refuses instead of adjusting may take only what it has now.
        self.untried.extend(self.sink.as_ref().map(Snapshot::size));
        Ok(())
    }

    fn reject(&mut self, fourcc: FourCc, size: Size, stop: Stop) -> Result<()> {
        match stop {
            Stop::Fatal(error) => return Err(error),
            Stop::Rejected(reason) => {
                if !self.rejections.iter().any(|old| old.fourcc == fourcc && old.reason == reason) {
                    self.rejections.push(Rejection { fourcc, size, reason });
                }
            }
        }
        Ok(())
    }

    /// Asks for one size, raising the strides until the limits and the sink are content.
    ///
    /// The request keeps the size asked for even if the driver pads it, because that is how a
    /// codec learns the visible size.
    fn offer(&mut self, fourcc: FourCc, size: Size) -> Result<Offer, Stop> {
        let preferences = self.preferences;
        let mut request =
            preferences.request(fourcc, size).strides(preferences.first_strides(fourcc, size));
        let (mut misaligned, mut disagreement) = (None, None);
        for attempt in 0..STRIDE_LIMIT {
            self.questions += 1;
            let format = ask(&mut self.source, &request, self.mode)?;
            preferences.check(fourcc, &format)?;
            let before = request;
            if attempt == 0 && format.size() != size {
                // Strides worked out for another size would survive as needless padding.
                request = request.strides(preferences.first_strides(fourcc, format.size()));
                if request != before {
                    continue;
                }
            }
            if let Some(better) = preferences.better_strides(&format)? {
                request = request.strides(better);
                misaligned = Some(preferences.misaligned(&format));
            } else if let Some(sink) = &mut self.sink {
                let reply = ask(sink, &sink_request(&format), self.mode).map_err(Stop::at_sink)?;
                match agree(&format, &reply) {
                    Ok(()) if shortfalls(&format, &reply).is_empty() => {
                        return Ok(Offer { request, format, at_once: false })
                    }
                    Ok(()) => {
                        // Some sources will allocate more if asked. It is no reason to reject.
                        let larger =
                            request.size_images(reply.planes().iter().map(PlaneFormat::size_image));
                        let granted = ask(&mut self.source, &larger, self.mode)
                            .is_ok_and(|again| agree(&again, &reply).is_ok());
                        return Ok(Offer {
                            request: if granted { larger } else { request },
                            format,
                            at_once: false,
                        });
                    }
                    Err(reason) if reply.fourcc() == fourcc && reply.size() == format.size() => {
                        request = request.strides(strides(&reply));
                        disagreement = Some(reason);
                    }
                    Err(reason) => {
                        self.untried.extend(
                            (reply.fourcc() == fourcc && !preferences.exact)
                                .then_some(reply.size()),
                        );
                        return Err(reason.into());
                    }
                }
            } else {
                let at_once = self.questions == 1
                    && format.size() == size
                    && preferences.min_frame_rate.is_none();
                return Ok(Offer { request, format, at_once });
            }
            if request == before {
                break;
            }
        }
        Err(disagreement.or(misaligned).unwrap_or_default().into())
    }
}

/// The driver's answer to a request. Without `TRY_FMT`, the only way to get one is to set it.
fn ask(side: &mut Snapshot<'_>, request: &FormatRequest, mode: Mode) -> Result<Format, Stop> {
    match side.device.format_call(side.direction, FormatCall::Try(request)) {
        Err(error) if error.kind() == ErrorKind::Unsupported => match mode {
            Mode::Apply => Ok(side.set_format(request, true)?),
            Mode::DryRun => Err(Stop::Fatal(error)),
        },
        other => Ok(other?),
    }
}
