//! The conversions between bus codes and pixel formats that hardware can really make.
//!
//! Drivers accept many combinations that would only relabel the data. docs/pipelines.md states the
//! rules that exclude those. There is no I/O here.

use super::bus_code::Samples;
use super::BusCode;
use crate::format::FourCc;
use crate::pixel::{Component, Storage};

/// Hardware may shift raw samples up to fill a word of this many bits.
const WORD_BITS: u32 = 16;

impl BusCode {
    /// The Bayer pattern, if there is one, and the bit depth of a code for raw sensor data.
    fn raw_samples(self) -> Option<(Option<[Component; 4]>, u32)> {
        match self.properties().samples {
            Samples::Bayer(pattern, bits) => Some((Some(pattern), bits)),
            Samples::Grey(bits) => Some((None, bits)),
            _ => None,
        }
    }

    /// Whether a scaler can process this code. Raw data and JPEG bypass a block's scaler.
    pub(crate) fn is_scalable(self) -> bool {
        matches!(self.properties().samples, Samples::Rgb | Samples::Yuv | Samples::Other)
    }

    /// Whether a block that receives this code can really produce `other`.
    pub(crate) fn can_become(self, other: Self) -> bool {
        if let (Some(from), Some(to)) = (self.raw_samples(), other.raw_samples()) {
            return to == from || to == (from.0, WORD_BITS);
        }
        match (self.properties().samples, other.properties().samples) {
            (Samples::Jpeg, to) => to == Samples::Jpeg,
            (_, Samples::Bayer(..)) => false,
            (Samples::Bayer(..) | Samples::Grey(_), Samples::Jpeg) => false,
            _ => true,
        }
    }

    /// The code for the same raw data in 16 bits.
    pub(crate) fn widened(self) -> Option<Self> {
        let all = [
            Self::SBGGR16_1X16,
            Self::SGBRG16_1X16,
            Self::SGRBG16_1X16,
            Self::SRGGB16_1X16,
            Self::Y16_1X16,
        ];
        all.into_iter().find(|&wide| !self.is_scalable() && self.can_become(wide))
    }

    /// Whether a pixel takes several clock cycles. Serial buses such as CSI-2 never use such a code.
    pub(super) fn is_parallel(self) -> bool {
        self.properties().cycles > 1
    }

    /// Whether a video node that lists `fourcc` can store this code in it. `is_specific` says that
    /// the node lists `fourcc` for this particular code, and not for every code.
    pub(super) fn can_be_stored_as(self, fourcc: FourCc, is_specific: bool) -> bool {
        let (unconverted, info) = (self.pixel_formats(), fourcc.info());
        if let Some((pattern, bits)) = self.raw_samples() {
            return unconverted.contains(&fourcc)
                || (is_specific && may_hold_raw_samples(fourcc, pattern, bits));
        }
        match self.properties().samples {
            Samples::Jpeg => unconverted.contains(&fourcc),
            _ if is_specific => info.and_then(|info| info.bayer_pattern()).is_none(),
            // No bus carries planes or tiles, so a node that lists them makes them from YUV.
            Samples::Yuv => {
                unconverted.contains(&fourcc)
                    || fourcc.linear_twin().is_some()
                    || info.is_some_and(|info| {
                        info.color_planes() > 1 && info.placement(Component::Cb).is_some()
                    })
            }
            // RGB keeps its usual byte order unless the node lists another for this code.
            _ => unconverted.first() == Some(&fourcc),
        }
    }
}

fn may_hold_raw_samples(fourcc: FourCc, pattern: Option<[Component; 4]>, bits: u32) -> bool {
    // A vendor's packing or compression cannot be checked.
    let Some(info) = fourcc.info().filter(|info| info.storage() == Storage::Linear) else {
        return true;
    };
    let placements: Vec<_> =
        info.components().filter_map(|component| info.placement(component)).collect();
    info.bayer_pattern() == pattern
        && matches!(placements[..], [only] if [bits, WORD_BITS].contains(&only.bit_depth()))
}
