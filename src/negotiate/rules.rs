//! What the preferences make of a size, a reply or a rate. There is no I/O here, and a `String`
//! error is a reason to reject.

use super::Preferences;
use crate::device::{distinct, FormatDescription, FrameRates};
use crate::error::{join, Action, ErrorKind, Result};
use crate::format::{Adjustment, Field, Format, FormatRequest, FourCc, FrameRate, Size};
use crate::pixel::{self, Storage};

/// For a device whose current size is 0x0.
const FALLBACK_SIZE: Size = Size::new(640, 480);
/// What a driver without a list of sizes is asked for, to learn its largest.
pub(super) const VERY_LARGE: Size = Size::new(16384, 16384);

/// The maximum length of each list of pixel formats. The kernel has about 250 formats in all.
const FORMAT_LIMIT: usize = 1024;

impl Preferences {
    pub(crate) fn validate(&self, action: Action) -> Result<()> {
        let fault = if self.fourccs.is_empty() && !self.takes_listed() {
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

    /// Whether it accepts pixel formats that it does not name.
    pub(crate) fn takes_listed(&self) -> bool {
        self.any_linear || self.any_color
    }

    /// The pixel formats to try, in order and without repeats.
    pub(crate) fn ranked(&self, listed: &[FormatDescription]) -> Vec<FourCc> {
        let mut all = Vec::new();
        for &fourcc in &self.fourccs {
            all.push(fourcc);
            all.extend(fourcc.twin().filter(|_| self.twins));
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

    /// Holds a reply against every hard limit that it shows, but for its size and strides.
    pub(super) fn check(&self, fourcc: FourCc, reply: &Format) -> Result<(), String> {
        if reply.fourcc() != fourcc {
            return Err(format!("the driver substitutes {}", reply.fourcc().spoken()));
        }
        if reply.planes().is_empty() {
            return Err("the driver offers no planes".into());
        }
        self.check_field(reply.field())?;
        // A view is what the first two promise, and at the top of a range a driver's sizes overflow.
        // A stride that was asked for must not outgrow the buffer.
        let needs_layout = self.takes_listed() || self.largest || self.alignment.is_some();
        // Packed samples under an unpacked name seem to have a view only at tiny sizes, and that view
        // is wrong. So a view must not decide their size.
        let is_exempt = self.alignment.is_none() && reply.may_be_packed();
        if needs_layout && !is_exempt && stored_as(fourcc, Storage::Linear) {
            reply.layout().map_err(|error| error.cause())?;
        }
        Ok(())
    }

    /// The strides to ask for first; none if they are the driver's to choose.
    pub(super) fn first_strides(&self, fourcc: FourCc, size: Size) -> Vec<u32> {
        let Some(alignment) = self.alignment else { return Vec::new() };
        match Format::minimal(fourcc, size.width, size.height, alignment) {
            Ok(minimal) => minimal.true_strides(),
            Err(_) => Vec::new(),
        }
    }

    /// The strides to ask for in place of the reply's; `None` if those will do.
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
            "the driver gives strides of {}, where multiples of {} in the format's ratio are needed",
            join(&reply.true_strides(), "/"),
            self.alignment.unwrap_or(1),
        )
    }

    /// The wished-for rate, or else the minimum.
    pub(crate) fn wanted_rate(&self) -> Option<FrameRate> {
        self.frame_rate.max(self.min_frame_rate)
    }

    /// The listed rate to set; `None` if none is wanted or listed.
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
                Err(format!("it reaches {}, below the minimum of {minimum}", rate.spoken()))
            }
            _ => Ok(()),
        }
    }

    /// What differs from the wish.
    pub(crate) fn differences(&self, format: &Format, rate: Option<FrameRate>) -> Vec<Adjustment> {
        let fourcc = match self.fourccs.first() {
            Some(&first) if !(self.twins && first.twin() == Some(format.fourcc())) => first,
            _ => format.fourcc(),
        };
        let Size { width, height } = self.size.unwrap_or(format.size());
        let wish = FormatRequest::new(fourcc, width, height).field(self.field);
        let mut list = wish.colorimetry(self.colorimetry).adjustments(format);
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
