//! Keeps scaled sizes to those at which the hardware writes the layout that its driver reports.
//!
//! Scalers and video nodes grant sizes between the steps that they list. At an odd width, rkisp1
//! then reports a chroma stride that its hardware does not use.

use crate::device::{optional, Device, SizeRange};
use crate::error::Result;
use crate::format::{Format, FourCc, Size};
use crate::media::Graph;

/// At an even height and a width that is a multiple of this, every plane starts at a multiple of 4.
const ALIGNING_WIDTH: u32 = 8;

/// The sizes that suit a video node in one pixel format.
#[derive(Clone, Copy)]
pub(super) struct Steps {
    fourcc: FourCc,
    /// The range that the node lists, if it lists exactly one.
    range: Option<SizeRange>,
    /// The hardware drops the two low bits of each plane's address.
    truncates_addresses: bool,
}

impl Steps {
    pub fn read(device: &Device, graph: &Graph, fourcc: FourCc) -> Result<Self> {
        let sizes = optional(device.frame_sizes(fourcc))?.flatten();
        let range = sizes.and_then(|sizes| match *sizes.ranges() {
            [range] => Some(range),
            _ => None,
        });
        Ok(Self { fourcc, range, truncates_addresses: graph.quirks().truncates_addresses })
    }

    /// The nearest suitable size that is not below `minimum`. A size outside the listed range is
    /// left for the driver to judge.
    pub fn snap(self, size: Size, minimum: Size) -> Size {
        let Some(range) = self.range else { return size };
        let (min, max) = (range.min(), range.max());
        if !(min.width..=max.width).contains(&size.width)
            || !(min.height..=max.height).contains(&size.height)
        {
            return size;
        }
        let (nearest, least) = (range.nearest(size), range.at_least(minimum));
        let (mut width, height) =
            (nearest.width.max(least.width), nearest.height.max(least.height));
        if Format::minimal(self.fourcc, width, height, 1)
            .is_ok_and(|format| self.misplaces_plane(&format))
        {
            width = width.checked_next_multiple_of(ALIGNING_WIDTH).unwrap_or(width);
        }
        Size::new(width, height)
    }

    pub fn allow(self, size: Size) -> bool {
        self.snap(size, Size::default()) == size
    }

    /// Rejects a format whose samples would be misplaced. Other sizes between the steps are safe,
    /// and `Preferences::exact_size` can ask for them.
    pub fn check(self, format: &Format) -> Result<(), String> {
        let size = format.size();
        let is_rounded = format.layout().is_ok_and(|layout| !layout.has_strides_in_ratio());
        if is_rounded && !self.allow(size) {
            Err(format!(
                "{size} is between the listed size steps, so its chroma stride is unreliable"
            ))
        } else if self.misplaces_plane(format) {
            Err(format!("at {size} a chroma plane does not start at a multiple of 4 bytes, which the hardware needs"))
        } else {
            Ok(())
        }
    }

    fn misplaces_plane(self, format: &Format) -> bool {
        self.truncates_addresses
            && format
                .layout()
                .is_ok_and(|layout| layout.planes().iter().any(|plane| plane.offset() % 4 != 0))
    }
}
