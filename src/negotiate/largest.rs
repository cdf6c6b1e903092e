//! Finding the largest size of a driver that does not clamp an oversized request, although the
//! specification requires it to.

use super::rules::VERY_LARGE;
use super::search::Search;
use super::side::Stop;
use crate::device::{FrameSizes, SizeRange};
use crate::error::Result;
use crate::format::{Format, FormatRequest, FourCc, Size};

impl Search<'_> {
    /// Tries a very large size. If the reply is not the driver's real maximum, finds that maximum.
    pub(super) fn find_limits(&mut self, fourcc: FourCc, lists: &[FrameSizes]) -> Result<()> {
        let huge = self.granted_size(fourcc, VERY_LARGE)?;
        let listed = lists.iter().flat_map(FrameSizes::ranges).map(SizeRange::max);
        let listed = listed.reduce(|a, b| Size::new(a.width.max(b.width), a.height.max(b.height)));
        // At least one driver accepts any height, so its enumeration is the only limit.
        self.ceiling = self.ceiling.or(listed.filter(|listed| {
            (huge.width >= VERY_LARGE.width && huge.width > listed.width)
                || (huge.height >= VERY_LARGE.height && huge.height > listed.height)
        }));
        // A driver may answer a size that is too large with its smallest or default size.
        if huge.is_empty() || huge.width.max(huge.height) >= VERY_LARGE.width / 2 {
            return Ok(());
        }
        let mut largest = self.granted_size(fourcc, Size::new(huge.width * 2, huge.height * 2))?;
        if largest.area() > huge.area() {
            largest = self.grow(fourcc, largest, |size| &mut size.width)?;
            largest = self.grow(fourcc, largest, |size| &mut size.height)?;
            self.candidates.add_size(fourcc, largest);
        }
        Ok(())
    }

    /// The size in the driver's reply, or 0x0 if it rejects the request.
    fn granted_size(&self, fourcc: FourCc, size: Size) -> Result<Size> {
        match self.source.try_format(self.source.direction, &FormatRequest::sized(fourcc, size)) {
            Ok(format) if format.fourcc == fourcc => Ok(format.size),
            Err(Stop::Fatal(error)) => Err(error),
            _ => Ok(Size::default()),
        }
    }

    /// Increases the width or the height of a granted size as far as possible, by bisection.
    fn grow(
        &self,
        fourcc: FourCc,
        mut best: Size,
        side: fn(&mut Size) -> &mut u32,
    ) -> Result<Size> {
        let (mut good, mut bad) = (*side(&mut best), VERY_LARGE.width);
        while bad.saturating_sub(good) > 1 {
            let (middle, mut asked) = (good + (bad - good) / 2, best);
            *side(&mut asked) = middle;
            match self.granted_size(fourcc, asked)? {
                reply if reply.area() >= best.area() => (good, best) = (middle, reply),
                _ => bad = middle,
            }
        }
        Ok(best)
    }

    pub(super) fn check_ceiling(&self, format: &Format) -> Result<(), String> {
        match self.ceiling {
            Some(ceiling) if format.width() > ceiling.width || format.height() > ceiling.height => {
                Err(format!("the driver keeps {}, though its list ends at {ceiling}", format.size))
            }
            _ => Ok(()),
        }
    }
}
