//! The rules of a negotiation, as pure functions. A `String` error is a reason to reject.

use super::Preferences;
use crate::device::FrameSizes;
use crate::error::join;
use crate::format::{
    Adjustment, Field, Format, FormatRequest, FourCc, FrameRate, PlaneFormat, Size,
};
use crate::pixel;
use crate::pixel::Storage;

/// For a device whose current size is 0x0.
const FALLBACK_SIZE: Size = Size::new(640, 480);

pub(super) fn strides(format: &Format) -> Vec<u32> {
    format.planes().iter().map(PlaneFormat::bytes_per_line).collect()
}

impl Preferences {
    pub(super) fn wanted_size(&self, current: Size) -> Size {
        self.size.or(self.min_size).unwrap_or(if current.is_empty() {
            FALLBACK_SIZE
        } else {
            current
        })
    }

    fn admits(&self, size: Size) -> bool {
        let min = self.min_size.unwrap_or_default();
        !size.is_empty() && size.width >= min.width && size.height >= min.height
    }

    /// The sizes worth asking for when the wanted one will not do. Lists only suggest, so some
    /// guesses join them. A range yields a fixed number of sizes, however large it is.
    pub(super) fn alternatives(&self, current: Size, lists: &[FrameSizes]) -> Vec<Size> {
        let wanted = self.wanted_size(current);
        let min = self.min_size.unwrap_or_default();
        let base = Size::new(wanted.width.max(min.width), wanted.height.max(min.height));
        let both = |change: &dyn Fn(u32) -> u32| Size::new(change(base.width), change(base.height));

        let mut guesses = vec![base];
        for step in [16, 64] {
            guesses.push(both(&|length| length / step * step));
            guesses.push(both(&|length| length.div_ceil(step).saturating_mul(step)));
        }
        if self.min_size.is_some() {
            guesses.extend([2, 8].map(|factor| both(&|length| length.saturating_mul(factor))));
        }
        if self.min_frame_rate.is_some() {
            // Smaller pictures of the same shape, for a device that is faster with those.
            guesses.extend((1..8).map(|eighths| both(&|length| length / 16 * 2 * eighths)));
        }

        let mut sizes = vec![current];
        for range in lists.iter().flat_map(FrameSizes::ranges) {
            sizes.push(range.at_least(min));
            if range.discrete().is_none() {
                sizes.push(range.at_least(base));
                sizes.extend(guesses.iter().map(|&guess| range.nearest(guess)));
            }
        }
        sizes.extend(guesses);
        sizes.retain(|&size| self.admits(size));
        sizes
    }

    /// Holds a reply against every hard limit that the format shows, but for the strides.
    pub(super) fn check(&self, fourcc: FourCc, reply: &Format) -> Result<(), String> {
        let size = reply.size();
        if reply.fourcc() != fourcc {
            Err(format!("the driver substitutes {}", reply.fourcc()))
        } else if size.is_empty() || (self.exact && self.size != Some(size)) {
            Err(format!("the driver offers {size}"))
        } else if !self.admits(size) {
            Err(format!("the driver offers {size}, below the minimum size"))
        } else if reply.planes().is_empty() {
            Err("the driver offers no planes".into())
        } else if self.field != Field::ANY && self.field != reply.field() {
            Err(format!("the driver offers field order {}", reply.field()))
        } else {
            Ok(())
        }
    }

    /// The strides to ask for first; none if they are the driver's to choose.
    pub(super) fn first_strides(&self, fourcc: FourCc, size: Size) -> Vec<u32> {
        let minimal =
            |alignment: u32| Format::minimal(fourcc, size.width, size.height, alignment).ok();
        self.alignment.and_then(minimal).as_ref().map(strides).unwrap_or_default()
    }

    /// The strides to ask for in place of the reply's; `None` if those will do.
    pub(super) fn better_strides(&self, reply: &Format) -> Result<Option<Vec<u32>>, String> {
        let compressed =
            reply.fourcc().info().is_some_and(|info| info.storage() == Storage::Compressed);
        let Some(alignment) = self.alignment.filter(|_| !compressed) else { return Ok(None) };
        let better =
            pixel::aligned_strides(reply, alignment).ok_or_else(|| self.misaligned(reply))?;
        Ok((!strides(reply).starts_with(&better)).then_some(better))
    }

    pub(super) fn misaligned(&self, reply: &Format) -> String {
        format!(
            "the driver gives strides of {}, where multiples of {} in the format's ratio are needed",
            join(&strides(reply), "/"),
            self.alignment.unwrap_or(1),
        )
    }

    /// What differs from the wish.
    pub(super) fn differences(&self, format: &Format, rate: Option<FrameRate>) -> Vec<Adjustment> {
        let first = self.fourccs[0];
        let either = self.twins && first.twin() == Some(format.fourcc());
        let wish = self.request(
            if either { format.fourcc() } else { first },
            self.size.unwrap_or(format.size()),
        );
        let mut list = wish.adjustments(format);
        if let (Some(asked), None) = (self.min_frame_rate, rate) {
            list.push(Adjustment::FrameRate { asked, got: None });
        }
        list
    }
}

/// What to ask of a sink so that it reads the source's buffers.
pub(super) fn sink_request(source: &Format) -> FormatRequest {
    FormatRequest::new(source.fourcc(), source.width(), source.height())
        .field(source.field())
        .strides(strides(source))
        .flags(source.flags() & crate::format::FormatFlags::PREMUL_ALPHA)
        .colorimetry(source.colorimetry())
}

/// Whether the sink would find every sample where the source puts it.
pub(super) fn agree(source: &Format, sink: &Format) -> Result<(), String> {
    let differ = |what: &str, source: &dyn std::fmt::Display, sink: &dyn std::fmt::Display| {
        Err(format!("the devices disagree on the {what}: the source gives {source} and the sink wants {sink}"))
    };
    if source.fourcc() != sink.fourcc() {
        differ("pixel format", &source.fourcc(), &sink.fourcc())
    } else if source.size() != sink.size() {
        differ("size", &source.size(), &sink.size())
    } else if source.field() != sink.field()
        && source.field() != Field::ANY
        && sink.field() != Field::ANY
    {
        differ("field order", &source.field(), &sink.field())
    } else if strides(source) != strides(sink) {
        differ("strides", &join(&strides(source), "/"), &join(&strides(sink), "/"))
    } else {
        Ok(())
    }
}

/// The planes on which the sink wants a larger buffer than the source makes.
pub(super) fn shortfalls(source: &Format, sink: &Format) -> Vec<Adjustment> {
    let sizes = source
        .planes()
        .iter()
        .zip(sink.planes())
        .map(|(made, wanted)| (made.size_image(), wanted.size_image()));
    let short = sizes.enumerate().filter(|(_, (got, asked))| got < asked);
    short.map(|(plane, (got, asked))| Adjustment::SizeImage { plane, asked, got }).collect()
}
