//! Setting an offer, and verifying it against what the devices then report.

use super::candidates::Offer;
use super::search::{Outcome, Search};
use super::sharing::{check_shareable, shortfalls, sink_request};
use super::side::{apply_rate, Mode, Side, Stop};
use super::Negotiated;
use crate::device::{optional, Role};
use crate::error::Result;
use crate::format::{Adjustment, Format, FormatRequest, FrameRate, Rect};

/// A sink may leave less than a macroblock of padding uncropped. More would spoil the picture.
const UNCROPPED_LIMIT: u32 = 16;

impl Search<'_> {
    pub(super) fn apply(&self, offer: &Offer) -> Result<Outcome, Stop> {
        let rates = self.listed_rates(offer.format.fourcc(), offer.format.size())?;
        let rate = self.preferences.choose_rate(rates)?;
        if self.source.mode == Mode::DryRun {
            return Ok((self.predict(&offer.format, rate)?, None));
        }
        let reply = self.set_source(offer, rate).map_err(|stop| stop.at("on setting it"))?;
        let mut source = self.verify_source(reply).map_err(|stop| stop.at("on setting it"))?;
        let Some(sink) = self.sink else { return Ok((source, None)) };

        let request = sink_request(&source.format);
        let reply =
            self.set_sink(sink, &request, &source).map_err(|stop| stop.at("at the sink"))?;
        let outcome = self.verify_sink(sink, &request, reply, &source)?;
        source.adjustments.extend(shortfalls(&source.format, &outcome.format));
        source.adjustments.extend(self.copy_needed.filter(|lost| {
            matches!(lost, Adjustment::CopyNeeded { size, .. } if *size != source.format.size())
        }));
        self.source.device.file.remember_sink(source.format, outcome.format);
        Ok((source, Some(outcome)))
    }

    fn predict(&self, format: &Format, rate: Option<FrameRate>) -> Result<Negotiated, Stop> {
        let mut outcome = Negotiated::new(*format, rate, format.size().into());
        outcome.apply_colors(self.source.traced_colors(format));
        outcome.adjustments = self.differences(&outcome)?;
        if let Some(coded) = self.coded {
            // This only checks that the encoder accepts the coded format. Its size is not reported,
            // because setting the raw format can change it.
            let coded = self.source.set_coded(coded, format.size(), self.preferences)?;
            outcome.adjustments.extend(self.preferences.coded_differences(&coded));
        }
        Ok(outcome)
    }

    fn differences(&self, outcome: &Negotiated) -> Result<Vec<Adjustment>> {
        let mut list = self.preferences.differences(&outcome.format, outcome.frame_rate);
        if self.source.carries_bitstream(outcome.format.fourcc())? {
            list.extend(self.preferences.buffer_difference(&outcome.format));
        }
        Ok(list)
    }

    /// Sets a queue's format. If the queue feeds an encoder, the coded format is set first.
    fn set_format(&self, side: &Side<'_>, request: &FormatRequest) -> Result<Format, Stop> {
        if let Some(coded) = self.coded {
            if side.feeds_encoder() {
                let padded = side.try_format(side.direction, request)?.size();
                side.set_coded(coded, padded, self.preferences)?;
            }
        }
        let reply = side.before.set_format(side.direction, request)?;
        // meson-vdec applies the previous coded format's size limits to a new one, so set it again.
        if side.before.role == Role::Decoder
            && side.device.read_back(side.direction, reply)?.size() != reply.size()
        {
            return Ok(side.before.set_format(side.direction, request)?);
        }
        Ok(reply)
    }

    fn set_source(&self, offer: &Offer, rate: Option<FrameRate>) -> Result<Format, Stop> {
        let source = self.source;
        // Setting a decoder's format can make it forget its visible rectangle.
        let reply = if source.reads_decoder() && self.is_set(offer)? {
            offer.format
        } else {
            self.set_format(source, &self.keeping_rectangle(offer))?
        };
        self.check(offer.format.fourcc(), &reply)?;
        apply_rate(self.preferences, rate, |rate| {
            source.before.touch();
            source.device.set_frame_rate(source.direction, rate)
        })?;
        if let Some(rect) = self.rectangle_for(&reply)? {
            source.move_rect(rect)?;
        }
        Ok(reply)
    }

    /// Returns a request that preserves the visible rectangle. Some decoders treat the requested
    /// size as the visible size.
    fn keeping_rectangle(&self, offer: &Offer) -> FormatRequest {
        let Some(rect) = self.stream_rect(&offer.format) else { return offer.request };
        let request = offer.request.size(rect.width, rect.height);
        match self.source.try_format(self.source.direction, &request) {
            Ok(format) if format == offer.format => request,
            _ => offer.request,
        }
    }

    fn is_set(&self, offer: &Offer) -> Result<bool> {
        let Some(now) = optional(self.source.device.format(self.source.direction))? else {
            return Ok(false);
        };
        let colors = offer.request.asked.colorimetry();
        Ok(FormatRequest::from(offer.format).colorimetry(colors).adjustments(&now).is_empty())
    }

    /// The rectangle to set on the source, or `None` to leave it to the driver.
    fn rectangle_for(&self, format: &Format) -> Result<Option<Rect>> {
        let (source, size) = (self.source, format.size());
        if source.feeds_encoder() {
            return Ok(Some(self.candidates.picture(size).into()));
        }
        if source.before.role != Role::OneWay {
            return Ok(self.stream_rect(format));
        }
        // The rectangle may be left over from a smaller format. If the driver has only padded the
        // preferred size, the rectangle is already correct.
        let wanted = self.preferences.named_size().map(Rect::from);
        Ok((source.read_rect()? != wanted).then_some(size.into()))
    }

    /// The visible rectangle that a decoder reported before its format was set, if it still
    /// applies.
    fn stream_rect(&self, format: &Format) -> Option<Rect> {
        let old = self.source.decoded_format()?;
        let rect =
            Rect::visible(self.source.before.queue(self.source.direction).in_buffer(), old.size());
        // Another pixel format may be padded differently. Any other size means that the picture is
        // scaled.
        let same_picture = old.size() == format.size() || format.size().pads(rect.size());
        let cropped = rect != old.size().into();
        (cropped && same_picture && rect.lies_within(format.size())).then_some(rect)
    }

    fn verify_source(&self, reply: Format) -> Result<Negotiated, Stop> {
        let mut outcome = report(self.source, reply)?;
        let format = outcome.format;
        self.check(reply.fourcc(), &format)?;
        if self.preferences.better_strides(&format)?.is_some() {
            return Err(self.preferences.misaligned(&format).into());
        }
        self.preferences.check_rate(outcome.frame_rate)?;
        outcome.visible = self.stream_rect(&format).unwrap_or(outcome.visible);
        outcome.apply_colors(self.source.traced_colors(&format));
        outcome.adjustments = self.differences(&outcome)?;
        if self.source.feeds_encoder() {
            note_crop(&mut outcome, self.candidates.picture(format.size()).into());
            self.finish_encoder(self.source, &mut outcome)?;
        }
        Ok(outcome)
    }

    fn set_sink(
        &self,
        sink: &Side<'_>,
        request: &FormatRequest,
        source: &Negotiated,
    ) -> Result<Format, Stop> {
        let reply = self.set_format(sink, &sink.try_raw(*request)?.request)?;
        if let Some(rate) = source.frame_rate {
            optional(sink.device.set_frame_rate(sink.direction, rate))?;
        }
        sink.move_rect(source.visible)?;
        Ok(reply)
    }

    fn verify_sink(
        &self,
        sink: &Side<'_>,
        request: &FormatRequest,
        reply: Format,
        source: &Negotiated,
    ) -> Result<Negotiated, Stop> {
        let mut outcome = report(sink, reply)?;
        let format = outcome.format;
        check_shareable(&source.format, &format)?;
        let used = outcome.visible.size();
        let excess = (used.width.saturating_sub(source.format.width()))
            .max(used.height.saturating_sub(source.format.height()));
        if excess >= UNCROPPED_LIMIT {
            return Err(format!(
                "the sink cannot crop {} to {}",
                format.size(),
                source.format.size()
            )
            .into());
        }
        outcome.adjustments = request.adjustments(&format);
        // `check_shareable` has compared the true strides. A driver may report them differently.
        outcome.adjustments.retain(|change| !matches!(change, Adjustment::Stride { .. }));
        note_crop(&mut outcome, source.visible);
        self.finish_encoder(sink, &mut outcome).map_err(|stop| stop.at("at the sink"))?;
        Ok(outcome)
    }

    fn finish_encoder(&self, side: &Side<'_>, outcome: &mut Negotiated) -> Result<(), Stop> {
        let Some(fourcc) = self.coded else { return Ok(()) };
        let rate_was_set = self.sink.is_some() || self.preferences.wanted_rate().is_some();
        match outcome.frame_rate {
            Some(rate) if rate_was_set => side.set_coded_rate(fourcc, rate)?,
            _ => {}
        }
        let coded = side.verify_coded(fourcc)?;
        outcome.adjustments.extend(self.preferences.coded_differences(&coded));
        outcome.coded = Some(coded);
        Ok(())
    }
}

/// Reads the device's current format, frame rate and visible rectangle.
fn report(side: &Side<'_>, reply: Format) -> Result<Negotiated> {
    let format = side.device.read_back(side.direction, reply)?;
    Ok(Negotiated::new(format, side.read_rate()?, Rect::visible(side.read_rect()?, format.size())))
}

fn note_crop(outcome: &mut Negotiated, picture: Rect) {
    if outcome.visible != picture {
        outcome.adjustments.push(Adjustment::VisibleRect { asked: picture, got: outcome.visible });
    }
}
