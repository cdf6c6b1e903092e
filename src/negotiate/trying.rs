//! Trying one pixel format and size on the source and the sink.

use super::candidates::Offer;
use super::coded::check_buffers;
use super::search::Search;
use super::sharing::{same_offsets, same_picture, shortfalls, sink_request};
use super::side::{Side, Stop};
use crate::device::convertible;
use crate::format::{
    Adjustment, Colorimetry, Direction, Format, FormatRequest, FourCc, PlaneFormat, Size,
};

/// The maximum number of sets of strides that are tried for one size.
const STRIDE_LIMIT: usize = 16;
/// The maximum number of columns that are added to a picture to reach a required stride.
const WIDENING_LIMIT: u32 = 1024;

/// The reason why the strides of an offer are unacceptable, and the strides to request next.
struct StrideConflict {
    strides: Vec<u32>,
    reason: String,
    /// The sink's size, if it is the sink that needs other strides.
    sink_size: Option<Size>,
}

impl Search<'_> {
    /// Tries one size, raising the strides until they satisfy both the limits and the sink.
    ///
    /// The request keeps its original size even if the driver pads it, because some codecs derive
    /// the visible size from the request.
    pub(super) fn try_size(&mut self, fourcc: FourCc, size: Size) -> Result<Offer, Stop> {
        let mut offer = self.first_offer(fourcc, size)?;
        let mut conflicts = Vec::new();
        while let Some(conflict) = self.stride_conflict(&mut offer)? {
            let raised = offer.request.strides(conflict.strides.iter().copied());
            conflicts.push(conflict);
            if raised == offer.request || conflicts.len() == STRIDE_LIMIT {
                return Err(self.reject_strides(&offer.format, conflicts));
            }
            offer = self.try_within_limits(raised)?;
        }
        Ok(offer)
    }

    fn first_offer(&self, fourcc: FourCc, size: Size) -> Result<Offer, Stop> {
        let Self { preferences, source, .. } = self;
        let mut colors = preferences.colorimetry;
        if source.direction == Direction::Capture && colors != Colorimetry::default() {
            colors = convertible(colors, fourcc, self.listed()?, source.old_format());
        }
        let request = FormatRequest::new(fourcc, size.width, size.height)
            .field(preferences.field)
            .colorimetry(colors)
            .strides(preferences.first_strides(fourcc, size));
        let request = source.with_stream_properties(request);
        let offer = self.try_within_limits(request)?;
        // Strides that were computed for another size would remain as unnecessary padding.
        let refitted = request.strides(preferences.first_strides(fourcc, offer.format.size()));
        if refitted == request {
            Ok(offer)
        } else {
            self.try_within_limits(refitted)
        }
    }

    /// Returns the source's reply to a request, if that reply is within the limits.
    fn try_within_limits(&self, request: FormatRequest) -> Result<Offer, Stop> {
        let (source, fourcc) = (self.source, request.asked.fourcc);
        let offer = if source.carries_bitstream(fourcc)? {
            source.try_coded(source.direction, request, self.preferences.coded_buffer_size)?
        } else {
            source.try_raw(request)?
        };
        self.check(fourcc, &offer.format)?;
        Ok(offer)
    }

    /// Checks a format of the source against every hard limit on a format, except the stride
    /// alignment.
    pub(super) fn check(&self, fourcc: FourCc, format: &Format) -> Result<(), Stop> {
        self.preferences.check(fourcc, format)?;
        self.check_ceiling(format)?;
        if self.source.carries_bitstream(fourcc)? {
            check_buffers(format)?;
            // A decoder may leave the size to its stream.
            if self.source.direction == Direction::Output && format.size() == Size::default() {
                return Ok(());
            }
        }
        Ok(self.preferences.check_size(format.size())?)
    }

    fn stride_conflict(&mut self, offer: &mut Offer) -> Result<Option<StrideConflict>, Stop> {
        if let Some(strides) = self.preferences.better_strides(&offer.format)? {
            let reason = self.preferences.misaligned(&offer.format);
            return Ok(Some(StrideConflict { strides, reason, sink_size: None }));
        }
        match self.sink {
            Some(sink) => self.try_on_sink(sink, offer),
            None => Ok(None),
        }
    }

    fn try_on_sink(
        &mut self,
        sink: &Side<'_>,
        offer: &mut Offer,
    ) -> Result<Option<StrideConflict>, Stop> {
        let format = offer.format;
        let reply =
            sink.try_raw(sink_request(&format)).map_err(|stop| stop.at("at the sink"))?.format;
        if reply.fourcc() == format.fourcc() {
            self.candidates.add_size(reply.fourcc(), reply.size());
        }
        same_picture(&format, &reply)?;
        if let Err(reason) = same_offsets(&format, &reply) {
            let strides = reply.true_strides();
            return Ok(Some(StrideConflict { strides, reason, sink_size: Some(reply.size()) }));
        }
        if !shortfalls(&format, &reply).is_empty() && !self.source.has_tight_frames() {
            // Some sources allocate larger buffers on request. One that does not is still
            // acceptable.
            let larger =
                offer.request.size_images(reply.planes().iter().map(PlaneFormat::size_image));
            let again = self.source.try_format(self.source.direction, &larger);
            if again.is_ok_and(|again| {
                again.size() == format.size() && same_offsets(&again, &reply).is_ok()
            }) {
                offer.request = larger;
            }
        }
        Ok(None)
    }

    /// Rejects a size because the source does not grant the strides, and adds a wider candidate
    /// that may have them.
    fn reject_strides(&mut self, format: &Format, mut conflicts: Vec<StrideConflict>) -> Stop {
        let from_sink = conflicts.iter().rposition(|conflict| conflict.sink_size.is_some());
        let conflict = conflicts.swap_remove(from_sink.unwrap_or(conflicts.len() - 1));
        // Many drivers derive the stride from the width, so a wider picture has the required
        // stride.
        if let (Some(&wanted), Some(&has @ 1..)) =
            (conflict.strides.first(), format.true_strides().first())
        {
            let width = (u64::from(format.width()) * u64::from(wanted)).div_ceil(has.into());
            if width <= format.width().saturating_add(WIDENING_LIMIT).into() {
                self.candidates.add_size(format.fourcc(), Size::new(width as u32, format.height()));
            }
        }
        if let Some(padded) = conflict.sink_size.filter(|&padded| padded != format.size()) {
            self.copy_needed.get_or_insert(Adjustment::CopyNeeded { size: format.size(), padded });
            // Do not give up this size because of padding while a later pixel format could still
            // provide it.
            self.candidates.put_size_first();
        }
        conflict.reason.into()
    }
}
