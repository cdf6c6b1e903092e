//! Checking a size, a reply or a frame rate against the preferences. There is no I/O here. A
//! `String` error is the reason for rejecting a candidate.

use super::Preferences;
use crate::device::{distinct, FormatDescription, FrameRates};
use crate::error::{join, Action, ErrorKind, Result};
use crate::format::{Adjustment, Field, Format, FormatRequest, FourCc, FrameRate, Size};
use crate::pixel::{self, Storage};

/// The preferred size if none is specified and the device's current size is 0x0.
const FALLBACK_SIZE: Size = Size::new(640, 480);
/// The size that is requested from a driver that enumerates no sizes, to find its largest.
pub(super) const VERY_LARGE: Size = Size::new(16384, 16384);

/// The maximum length of each list of pixel formats. The kernel has about 250 formats in all.
const FORMAT_LIMIT: usize = 1024;

impl Preferences {
    pub(crate) fn validate(&self, action: Action) -> Result<()> {
        let fault = if self.fourccs.is_empty() && !self.accepts_listed() {
            "the preferences name no pixel format"
        } else if self.alignment == Some(0) {
            "the stride alignment is 0"
        } else if self.fourccs.len().max(self.coded_formats.len()) > FORMAT_LIMIT {
            &format!("the preferences name more than {FORMAT_LIMIT} pixel formats")
        } else {
            return Ok(());
        };
        Err(error!(action, InvalidInput, "{fault}"))
    }

    /// Whether the preferences accept listed pixel formats that they do not name.
    pub(crate) fn accepts_listed(&self) -> bool {
        self.any_linear || self.any_color
    }

    /// The pixel formats to try, in order and without repeats.
    pub(crate) fn ranked(&self, listed: &[FormatDescription]) -> Vec<FourCc> {
        let mut all = Vec::new();
        for &fourcc in &self.fourccs {
            all.push(fourcc);
            if self.twins {
                all.extend(fourcc.twin());
            }
        }
        if self.any_color {
            let mut colored: Vec<_> = listed
                .iter()
                .filter_map(|entry| Some((entry.fourcc().rgb_rank()?, entry.fourcc())))
                .collect();
            colored.sort_by_key(|&(rank, _)| rank);
            all.extend(colored.into_iter().map(|(_, fourcc)| fourcc));
        }
        if self.any_linear {
            let listed = listed.iter().map(FormatDescription::fourcc);
            all.extend(listed.filter(|&fourcc| stored_as(fourcc, Storage::Linear)));
        }
        distinct(all)
    }

    pub(crate) fn wanted_size(&self, current: Size) -> Size {
        match self.named_size() {
            _ if self.largest => VERY_LARGE,
            Some(named) => named,
            None if current.is_empty() => FALLBACK_SIZE,
            None => current,
        }
    }

    pub(super) fn check_field(&self, field: Field) -> Result<(), String> {
        if self.field != Field::ANY && self.field != field {
            return Err(format!("the driver offers field order {field}"));
        }
        Ok(())
    }

    pub(super) fn admits(&self, size: Size) -> bool {
        let min = self.min_size.unwrap_or_default();
        !size.is_empty() && size.width >= min.width && size.height >= min.height
    }

    pub(crate) fn check_size(&self, size: Size) -> Result<(), String> {
        if size.is_empty() || (self.exact && self.size != Some(size)) {
            Err(format!("the driver offers {size}"))
        } else if !self.admits(size) {
            Err(format!("the driver offers {size}, below the minimum size"))
        } else {
            Ok(())
        }
    }

    /// Checks a reply against every hard limit on a format, except those on its size and strides.
    pub(super) fn check(&self, fourcc: FourCc, reply: &Format) -> Result<(), String> {
        if reply.fourcc() != fourcc {
            return Err(format!("the driver substitutes {}", reply.fourcc().for_message()));
        }
        if reply.planes().is_empty() {
            return Err("the driver offers no planes".into());
        }
        self.check_field(reply.field())?;
        // `any` and `or_any_linear` promise an image view. At the top of a size range, a driver's
        // buffer sizes can overflow. A requested stride must still fit in the buffer.
        let needs_layout = self.accepts_listed() || self.largest || self.alignment.is_some();
        // Packed samples that are reported as an unpacked format appear to have a view only at tiny
        // sizes, and that view is wrong. The view must therefore not decide their size.
        let is_exempt = self.alignment.is_none() && reply.may_be_packed();
        if needs_layout && !is_exempt && stored_as(fourcc, Storage::Linear) {
            reply.layout().map_err(|error| error.cause())?;
        }
        Ok(())
    }

    /// The strides to request first. The list is empty if the driver may choose them.
    pub(super) fn first_strides(&self, fourcc: FourCc, size: Size) -> Vec<u32> {
        let Some(alignment) = self.alignment else { return Vec::new() };
        match Format::minimal(fourcc, size.width, size.height, alignment) {
            Ok(minimal) => minimal.true_strides(),
            Err(_) => Vec::new(),
        }
    }

    /// The strides to request instead of those in the reply, or `None` if the reply's are
    /// acceptable.
    pub(super) fn better_strides(&self, reply: &Format) -> Result<Option<Vec<u32>>, String> {
        let Some(alignment) = self.alignment else { return Ok(None) };
        if stored_as(reply.fourcc(), Storage::Compressed) {
            return Ok(None);
        }
        let better =
            pixel::aligned_strides(reply, alignment).ok_or_else(|| self.misaligned(reply))?;
        if !reply.true_strides().starts_with(&better) {
            return Ok(Some(better));
        }
        if reply.layout().is_ok_and(|layout| !layout.has_strides_in_ratio()) {
            return Err(self.misaligned(reply));
        }
        Ok(None)
    }

    pub(super) fn misaligned(&self, reply: &Format) -> String {
        format!(
            "the driver returns strides of {}, where multiples of {} in the format's ratio are needed",
            join(&reply.true_strides(), "/"),
            self.alignment.unwrap_or(1),
        )
    }

    /// The higher of the preferred frame rate and the minimum frame rate.
    pub(crate) fn wanted_rate(&self) -> Option<FrameRate> {
        self.frame_rate.max(self.min_frame_rate)
    }

    /// The listed frame rate to set, or `None` if no rate is specified or listed.
    pub(crate) fn choose_rate(
        &self,
        list: Option<FrameRates>,
    ) -> Result<Option<FrameRate>, String> {
        let (Some(wanted), Some(list)) = (self.wanted_rate(), list) else { return Ok(None) };
        self.check_rate(list.fastest())?;
        let nearest = self.frame_rate.and_then(|_| list.nearest(wanted));
        Ok(match self.min_frame_rate {
            Some(minimum) if !nearest.is_some_and(|rate| rate.reaches(minimum)) => {
                list.at_least(minimum)
            }
            _ => nearest,
        })
    }

    pub(crate) fn check_rate(&self, rate: Option<FrameRate>) -> Result<(), String> {
        match (rate, self.min_frame_rate) {
            (Some(rate), Some(minimum)) if !rate.reaches(minimum) => {
                Err(format!("it reaches {}, below the minimum of {minimum}", rate.for_message()))
            }
            _ => Ok(()),
        }
    }

    /// Lists the differences from the preferences.
    pub(crate) fn differences(&self, format: &Format, rate: Option<FrameRate>) -> Vec<Adjustment> {
        let fourcc = match self.fourccs.first() {
            Some(&first) if !(self.twins && first.twin() == Some(format.fourcc())) => first,
            _ => format.fourcc(),
        };
        let Size { width, height } = self.size.unwrap_or(format.size());
        let preferred = FormatRequest::new(fourcc, width, height).field(self.field);
        let mut list = preferred.colorimetry(self.colorimetry).adjustments(format);
        match (self.frame_rate, self.min_frame_rate) {
            (Some(asked), _)
                if !rate.is_some_and(|rate| rate.reaches(asked) && asked.reaches(rate)) =>
            {
                list.push(Adjustment::FrameRate { asked, got: rate })
            }
            (None, Some(asked)) if rate.is_none() => {
                list.push(Adjustment::FrameRate { asked, got: None })
            }
            _ => {}
        }
        list
    }
}

fn stored_as(fourcc: FourCc, storage: Storage) -> bool {
    fourcc.info().is_some_and(|info| info.storage() == storage)
}
