//! Setting an offer, and checking that the driver keeps its word.

use super::choice::{agree, shortfalls, sink_request};
use super::search::{Mode, Offer, Outcome, Search, Stop};
use super::Negotiated;
use crate::device::{optional, FrameRates, Selection, Snapshot};
use crate::error::{ErrorKind, Result};
use crate::format::{Format, FrameRate, Rect};

/// Faster than any device, to make one that lists no rates choose its fastest.
const TOP_RATE: FrameRate = FrameRate::new(10_000, 1);

impl Search<'_> {
    pub(super) fn settle(&mut self, offer: &Offer) -> Result<Outcome, Stop> {
        let listed_rate = self.listed_rate(&offer.format)?;
        if self.mode == Mode::DryRun {
            return Ok((self.outcome(offer.format, listed_rate, offer.format.size().into()), None));
        }

        let format = self.source.set_format(&offer.request, !offer.at_once)?;
        let fault = self.preferences.check(offer.format.fourcc(), &format).and_then(|()| {
            self.preferences
                .better_strides(&format)?
                .map_or(Ok(()), |_| Err(self.preferences.misaligned(&format)))
        });
        fault.map_err(|reason| format!("on setting it, {reason}"))?;
        let request = sink_request(&format);
        let sink_format = match &mut self.sink {
            Some(sink) => {
                Some(sink.set_format(&request, true).map_err(|error| Stop::from(error).at_sink())?)
            }
            None => None,
        };
        sink_format.map_or(Ok(()), |sink| agree(&format, &sink))?;

        let rate = self.apply_rate(listed_rate)?;
        let visible = self.fill_frame(&format, offer.at_once)?;
        let mut source = self.outcome(format, rate, visible);
        let Some((sink, sink_format)) = self.sink.as_ref().zip(sink_format) else {
            return Ok((source, None));
        };

        source.adjustments.extend(shortfalls(&format, &sink_format));
        let mut frame_rate: Option<FrameRate> = None;
        if let Some(rate) = rate {
            frame_rate = optional(sink.device.set_frame_rate(sink.direction, rate))?;
        }
        if frame_rate.is_none() {
            frame_rate = sink.read_rate()?;
        }
        let visible = Rect::visible(move_rect(sink, visible, None)?, format.size());
        let adjustments = request.adjustments(&sink_format);
        Ok((source, Some(Negotiated { format: sink_format, frame_rate, visible, adjustments })))
    }

    fn outcome(&self, format: Format, frame_rate: Option<FrameRate>, visible: Rect) -> Negotiated {
        Negotiated {
            format,
            frame_rate,
            visible,
            adjustments: self.preferences.differences(&format, frame_rate),
        }
    }

    /// The slowest listed rate that is fast enough; `None` if none is asked for or listed.
    fn listed_rate(&self, format: &Format) -> Result<Option<FrameRate>, Stop> {
        let Some(minimum) = self.preferences.min_frame_rate else { return Ok(None) };
        let list =
            optional(self.source.device.frame_rates(format.fourcc(), format.size()))?.flatten();
        match list.as_ref().and_then(FrameRates::fastest) {
            Some(fastest) if fastest < minimum => Err(too_slow(fastest, minimum)),
            _ => Ok(list.and_then(|list| list.at_least(minimum))),
        }
    }

    fn apply_rate(&self, listed: Option<FrameRate>) -> Result<Option<FrameRate>, Stop> {
        let Snapshot { device, direction, rate: before, .. } = self.source;
        let Some(minimum) = self.preferences.min_frame_rate else {
            return Ok(if before.is_some() { self.source.read_rate()? } else { None });
        };
        for attempt in [listed.unwrap_or(minimum), TOP_RATE] {
            match device.set_frame_rate(direction, attempt) {
                Ok(rate) if rate >= minimum => return Ok(Some(rate)),
                Err(error) if error.kind() == ErrorKind::Busy => return Err(error.into()),
                Ok(rate) if attempt == TOP_RATE => return Err(too_slow(rate, minimum)),
                other => drop(optional(other)?),
            }
        }
        // The rate cannot be set, but it may be fast enough as it is.
        match self.source.read_rate()? {
            Some(rate) if rate < minimum => Err(too_slow(rate, minimum)),
            rate => Ok(rate),
        }
    }

    /// Widens a rectangle left over from a smaller format, and gives the visible one.
    fn fill_frame(&self, format: &Format, at_once: bool) -> Result<Rect> {
        let Snapshot { device, rate, .. } = self.source;
        let whole = Rect::from(format.size());
        let reported = if device.capabilities().is_memory_to_memory() {
            // A codec's rectangle describes its stream, and no other program has touched it.
            read_rect(&self.source)?
        } else if at_once {
            // The size was granted as asked, so none of it is padding. Of the six ioctls, one is
            // left for a second look only if there was no rate to read.
            match write_rect(&self.source, whole)? {
                None if rate.is_none() => read_rect(&self.source)?,
                set => set,
            }
        } else {
            // If the driver has padded the wanted size, the rectangle is right as it is.
            let wanted = self.preferences.size.or(self.preferences.min_size).map(Rect::from);
            move_rect(&self.source, whole, wanted)?
        };
        Ok(Rect::visible(reported, format.size()))
    }
}

/// The rectangle in the buffer; `None` if the driver has none.
fn read_rect(side: &Snapshot<'_>) -> Result<Option<Rect>> {
    optional(side.device.selection(side.direction, Selection::in_buffer(side.direction)))
}

/// Sets that rectangle and gives what the driver made of it; `None` if it refuses.
fn write_rect(side: &Snapshot<'_>, rect: Rect) -> Result<Option<Rect>> {
    optional(side.device.set_selection(side.direction, Selection::in_buffer(side.direction), rect))
}

/// Moves that rectangle to `target`, unless it is there already or is the one to `keep`.
fn move_rect(side: &Snapshot<'_>, target: Rect, keep: Option<Rect>) -> Result<Option<Rect>> {
    match read_rect(side)? {
        Some(now) if now != target && Some(now) != keep => {
            Ok(write_rect(side, target)?.or(Some(now)))
        }
        now => Ok(now),
    }
}

fn too_slow(rate: FrameRate, minimum: FrameRate) -> Stop {
    Stop::Rejected(format!("it reaches {rate}, below the minimum of {minimum}"))
}
