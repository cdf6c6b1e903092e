//! Asking the drivers about one pixel format and size.

use super::candidates::Offer;
use super::coded::check_buffers;
use super::search::Search;
use super::sharing::{same_offsets, same_picture, shortfalls, sink_request};
use super::side::{Side, Stop};
use crate::device::convertible;
use crate::format::{
    Adjustment, Colorimetry, Direction, Format, FormatRequest, FourCc, PlaneFormat, Size,
};

/// The most attempts at strides for one size.
const STRIDE_LIMIT: usize = 16;
/// The most columns that are added to a picture for the sake of its stride.
const WIDENING_LIMIT: u32 = 1024;

/// Why the strides of an offer will not do, and which to ask for next.
struct Objection {
    strides: Vec<u32>,
    reason: String,
    /// The sink's size, if the objection is the sink's.
    sink_size: Option<Size>,
}

impl Search<'_> {
    /// Asks for one size, raising the strides until the limits and the sink are content.
    ///
    /// The request keeps the size asked for even if the driver pads it, because that is how some
    /// codecs learn the visible size.
    pub(super) fn ask(&mut self, fourcc: FourCc, size: Size) -> Result<Offer, Stop> {
        let mut offer = self.first_offer(fourcc, size)?;
        let mut objections = Vec::new();
        while let Some(objection) = self.objection(&mut offer)? {
            let raised = offer.request.strides(objection.strides.iter().copied());
            objections.push(objection);
            if raised == offer.request || objections.len() == STRIDE_LIMIT {
                return Err(self.give_up(&offer.format, objections));
            }
            offer = self.answer(raised)?;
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
        let request = source.keeping_stream(request);
        let offer = self.answer(request)?;
        // Strides worked out for another size would survive as needless padding.
        let refitted = request.strides(preferences.first_strides(fourcc, offer.format.size()));
        if refitted == request {
            Ok(offer)
        } else {
            self.answer(refitted)
        }
    }

    /// The source's answer to a request, if it is within the limits.
    fn answer(&self, request: FormatRequest) -> Result<Offer, Stop> {
        let (source, fourcc) = (self.source, request.asked.fourcc);
        let offer = if source.carries_bitstream(fourcc)? {
            source.ask_coded(source.direction, request, self.preferences.coded_buffer_size)?
        } else {
            source.ask_raw(request)?
        };
        self.check(fourcc, &offer.format)?;
        Ok(offer)
    }

    /// Holds a format of the source against every hard limit that it shows, but for its strides.
    pub(super) fn check(&self, fourcc: FourCc, format: &Format) -> Result<(), Stop> {
        self.preferences.check(fourcc, format)?;
        self.check_real(format)?;
        if self.source.carries_bitstream(fourcc)? {
            check_buffers(format)?;
            // A decoder may leave the size to its stream.
            if self.source.direction == Direction::Output && format.size() == Size::default() {
                return Ok(());
            }
        }
        Ok(self.preferences.check_size(format.size())?)
    }

    fn objection(&mut self, offer: &mut Offer) -> Result<Option<Objection>, Stop> {
        if let Some(strides) = self.preferences.better_strides(&offer.format)? {
            let reason = self.preferences.misaligned(&offer.format);
            return Ok(Some(Objection { strides, reason, sink_size: None }));
        }
        match self.sink {
            Some(sink) => self.ask_sink(sink, offer),
            None => Ok(None),
        }
    }

    fn ask_sink(&mut self, sink: &Side<'_>, offer: &mut Offer) -> Result<Option<Objection>, Stop> {
        let format = offer.format;
        let reply =
            sink.ask_raw(sink_request(&format)).map_err(|stop| stop.at("at the sink"))?.format;
        if reply.fourcc() == format.fourcc() {
            self.candidates.add_size(reply.fourcc(), reply.size());
        }
        same_picture(&format, &reply)?;
        if let Err(reason) = same_offsets(&format, &reply) {
            let strides = reply.true_strides();
            return Ok(Some(Objection { strides, reason, sink_size: Some(reply.size()) }));
        }
        if !shortfalls(&format, &reply).is_empty() && !self.source.has_tight_frames() {
            // Some sources will allocate more if asked. It is no reason to reject.
            let larger =
                offer.request.size_images(reply.planes().iter().map(PlaneFormat::size_image));
            let again = self.source.ask(self.source.direction, &larger);
            if again.is_ok_and(|again| {
                again.size() == format.size() && same_offsets(&again, &reply).is_ok()
            }) {
                offer.request = larger;
            }
        }
        Ok(None)
    }

    /// Draws what follows from strides that the source will not give.
    fn give_up(&mut self, format: &Format, mut objections: Vec<Objection>) -> Stop {
        let from_sink = objections.iter().rposition(|objection| objection.sink_size.is_some());
        let objection = objections.swap_remove(from_sink.unwrap_or(objections.len() - 1));
        // On many drivers the stride follows the width, so a wider picture has the wanted one.
        if let (Some(&wanted), Some(&has @ 1..)) =
            (objection.strides.first(), format.true_strides().first())
        {
            let width = (u64::from(format.width()) * u64::from(wanted)).div_ceil(has.into());
            if width <= format.width().saturating_add(WIDENING_LIMIT).into() {
                self.candidates.add_size(format.fourcc(), Size::new(width as u32, format.height()));
            }
        }
        if let Some(padded) = objection.sink_size.filter(|&padded| padded != format.size()) {
            self.copy_needed.get_or_insert(Adjustment::CopyNeeded { size: format.size(), padded });
            // Padding alone must not cost the camera its size while a later format could keep it.
            self.candidates.put_size_first();
        }
        objection.reason.into()
    }
}
