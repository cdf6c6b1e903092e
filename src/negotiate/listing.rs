//! Using a device's enumerations to rule out candidates, so that few of them need `VIDIOC_TRY_FMT`.
//! On a webcam, enumerating needs no USB traffic, but each format call takes five USB requests.

use super::candidates::Stage;
use super::search::Search;
use super::sharing::{same_offsets, same_picture, sink_request};
use super::side::Stop;
use super::{Negotiated, Preferences};
use crate::device::{optional, FormatDescription, FrameRates, Role, SizeRange};
use crate::error::Result;
use crate::format::{Field, Format, FormatRequest, FourCc, FrameRate, Size};

/// A format that reaches this rate is fast enough for a program that names none.
const SMOOTH_RATE: FrameRate = FrameRate::new(25, 1);

impl Search<'_> {
    /// The discrete sizes that the driver enumerates for a pixel format. The list is empty if the
    /// pixel format is not enumerated. Returns `None` if the enumerations do not determine the
    /// sizes, which is always the case for a codec, because its enumerations change with its state.
    fn listed_sizes(&self, fourcc: FourCc) -> Result<Option<Vec<Size>>> {
        let source = self.source;
        if source.before.role != Role::OneWay {
            return Ok(None);
        }
        match optional(source.device.frame_sizes(fourcc))?.flatten() {
            Some(sizes) if !sizes.ranges().is_empty() => {
                Ok(sizes.ranges().iter().map(SizeRange::discrete).collect())
            }
            _ => {
                let listed = self.listed()?;
                let is_missing = listed.iter().all(|entry| entry.fourcc() != fourcc);
                Ok((is_missing && !listed.is_empty()).then(Vec::new))
            }
        }
    }

    /// The source's pixel formats.
    pub(super) fn listed(&self) -> Result<&[FormatDescription]> {
        if self.listed.get().is_none() {
            let _ = self.listed.set(self.source.device.listed(self.source.direction)?);
        }
        Ok(self.listed.get().map_or(&[], Vec::as_slice))
    }

    /// The frame rates of a size, if the preferences specify a rate and the driver enumerates any.
    pub(super) fn listed_rates(&self, fourcc: FourCc, size: Size) -> Result<Option<FrameRates>> {
        if self.preferences.wanted_rate().is_none() {
            return Ok(None);
        }
        Ok(optional(self.source.device.frame_rates(fourcc, size))?.flatten())
    }

    /// The highest listed frame rate of a size, if the ranking depends on it.
    pub(super) fn ranked_rate(&self, fourcc: FourCc, size: Size) -> Result<Option<FrameRate>> {
        if !self.preferences.picture_first {
            return Ok(None);
        }
        Ok(self.listed_rates(fourcc, size)?.and_then(|rates| rates.fastest()))
    }

    /// Adds the first candidates for a pixel format: its listed sizes, or otherwise the preferred
    /// size.
    pub(super) fn read_lists(&mut self, fourcc: FourCc) -> Result<()> {
        let Some(sizes) = self.listed_sizes(fourcc)? else {
            self.candidates.add_guesses(fourcc);
            return Ok(());
        };
        for &size in sizes.iter().filter(|&&size| self.preferences.check_size(size).is_ok()) {
            self.candidates.add(fourcc, size, self.ranked_rate(fourcc, size)?, Stage::TryListed);
        }
        self.candidates.add_list_check(fourcc, sizes);
        Ok(())
    }

    /// Rejects a listed size if it can be ruled out without a format call on the source.
    pub(super) fn screen(&self, fourcc: FourCc, size: Size) -> Result<(), Stop> {
        self.preferences.choose_rate(self.listed_rates(fourcc, size)?)?;
        if !self.source.has_tight_frames() {
            return Ok(());
        }
        let tight = Format::minimal(fourcc, size.width, size.height, 1).ok();
        let format = Format { field: Field::NONE, ..tight.unwrap_or(Format::blank(fourcc, size)) };
        self.preferences.check_field(format.field)?;
        if tight.is_some() && self.preferences.better_strides(&format)?.is_some() {
            return Err(self.preferences.misaligned(&format).into());
        }
        if let Some(sink) = self.sink {
            let asked = sink.try_raw(sink_request(&format));
            let reply = asked.map_err(|stop| stop.at("at the sink"))?.format;
            same_picture(&format, &reply)?;
            tight.map_or(Ok(()), |_| same_offsets(&format, &reply))?;
        }
        Ok(())
    }

    /// Tries a pixel format once, after its enumerations have yielded nothing acceptable. Other
    /// sizes are guessed only if the reply has a size that is not listed.
    pub(super) fn check_list(
        &mut self,
        fourcc: FourCc,
        size: Size,
        listed: &[Size],
    ) -> Result<(), Stop> {
        let reply =
            self.source.try_format(self.source.direction, &FormatRequest::sized(fourcc, size))?;
        if reply.fourcc != fourcc || listed.contains(&reply.size) {
            return self.check(fourcc, &reply);
        }
        self.candidates.add_guesses(fourcc);
        Ok(())
    }

    /// Adds a note if another pixel format has the preferred size and frame rate, and lost only
    /// because of the order of pixel formats.
    pub(super) fn note_better_picture(&self, outcome: &mut Negotiated) -> Result<()> {
        let preferences = self.preferences;
        let preferred = preferences.size.unwrap_or(outcome.format.size);
        if preferences.picture_first
            || preferences.is_reached_by(preferred, outcome.format.size, outcome.frame_rate)
        {
            return Ok(());
        }
        for &fourcc in
            self.candidates.fourccs().iter().filter(|&&other| other != outcome.format.fourcc)
        {
            let sizes = optional(self.source.device.frame_sizes(fourcc))?.flatten();
            let Some(size) = sizes.and_then(|sizes| sizes.nearest(preferred)) else { continue };
            let fastest = self.listed_rates(fourcc, size)?.and_then(|rates| rates.fastest());
            let is_known = fastest.is_some() || preferences.frame_rate.is_none();
            if is_known
                && preferences.is_reached_by(preferred, size, fastest)
                && preferences.check_size(size).is_ok()
                && passed(self.screen(fourcc, size))?
            {
                outcome.notes.push(preferences.advise_picture_first(fourcc, size));
                break;
            }
        }
        Ok(())
    }

    /// If no frame rate was named and the winner is slow, names a format that is faster at its
    /// size.
    pub(super) fn note_faster_format(&self, outcome: &mut Negotiated) -> Result<()> {
        let preferences = self.preferences;
        let is_open_to_others = preferences.any_color || preferences.picture_first;
        if !is_open_to_others || preferences.wanted_rate().is_some() {
            return Ok(());
        }
        let Format { fourcc: winner, size, .. } = outcome.format;
        let fastest = |fourcc| -> Result<Option<FrameRate>> {
            let rates = optional(self.source.device.frame_rates(fourcc, size))?.flatten();
            Ok(rates.and_then(|rates| rates.fastest()))
        };
        let Some(own) = fastest(winner)?.filter(|&rate| rate < SMOOTH_RATE) else { return Ok(()) };
        let (mut best, mut best_rate) = (winner, own);
        for &fourcc in self.candidates.fourccs() {
            match fastest(fourcc)? {
                Some(rate) if rate > best_rate && passed(self.screen(fourcc, size))? => {
                    (best, best_rate) = (fourcc, rate);
                }
                _ => {}
            }
        }
        if best != winner {
            let remedy = if preferences.picture_first { "" } else { " and picture_first" };
            outcome.notes.push(format!(
                "{} reaches only {} at {size}, and {} reaches {}; to prefer that, use frame_rate{remedy}",
                winner.for_message(),
                own.for_message(),
                best.for_message(),
                best_rate.for_message(),
            ));
        }
        Ok(())
    }

    /// Adds a note if YUV444 was chosen although the device has an 8-bit 4:4:4 format. In other
    /// software `yuv444` has 8 bits per sample, but the kernel's format has 4.
    pub(super) fn note_coarse_444(&self, outcome: &mut Negotiated) -> Result<()> {
        if outcome.format.fourcc != FourCc::YUV444 {
            return Ok(());
        }
        let is_fine = |fourcc: &FourCc| {
            let chroma = fourcc.info().and_then(|info| info.placement(crate::pixel::Component::Cb));
            chroma.is_some_and(|chroma| (chroma.bit_depth(), chroma.subsampling()) == (8, (1, 1)))
        };
        let fine = self.listed()?.iter().map(FormatDescription::fourcc).filter(is_fine);
        if let Some(fine) = fine.min_by_key(|&fourcc| fourcc != FourCc::YUV444M) {
            outcome.notes.push(format!(
                "YUV444 is the kernel's packed format of 4 bits a sample; the device has 8 in {}",
                fine.for_message()
            ));
        }
        Ok(())
    }
}

/// Returns whether a candidate passed a check, and propagates a fatal error.
fn passed(result: Result<(), Stop>) -> Result<bool> {
    match result {
        Err(Stop::Fatal(error)) => Err(error),
        other => Ok(other.is_ok()),
    }
}

impl Preferences {
    /// Whether a size and frame rate are at least the preferred ones. An unknown rate counts as
    /// sufficient.
    pub(crate) fn is_reached_by(
        &self,
        preferred: Size,
        size: Size,
        rate: Option<FrameRate>,
    ) -> bool {
        let is_slow = rate.zip(self.frame_rate).is_some_and(|(rate, asked)| !rate.reaches(asked));
        size.width >= preferred.width && size.height >= preferred.height && !is_slow
    }

    pub(crate) fn advise_picture_first(&self, fourcc: FourCc, size: Size) -> String {
        let rate = self.frame_rate.map(|rate| format!(" at {rate}")).unwrap_or_default();
        format!(
            "{} has {size}{rate}; with picture_first that outranks the order of pixel formats",
            fourcc.for_message()
        )
    }
}
