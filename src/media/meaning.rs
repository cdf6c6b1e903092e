//! What the samples of a bus code are, and so what can be made of them. Drivers accept much that
//! only relabels the data. docs/pipelines.md states these rules. There is no I/O here.

use super::BusCode;
use crate::format::FourCc;
use crate::pixel::{Component, Storage};

#[derive(Clone, Copy, PartialEq)]
enum Samples {
    /// A Bayer pattern, or else grey, of so many bits.
    Raw(Option<[Component; 4]>, u32),
    Jpeg,
    Yuv,
    /// RGB, HSV, and codes that are unknown.
    Other,
}

/// Raw data may be shifted up to fill a word.
const WIDE: u32 = 16;

impl BusCode {
    /// The kernel's names start with the components and their depth, as in `SRGGB10_1X10`.
    fn samples(self) -> Samples {
        use Component::{B, G, R};
        let name = self.to_string();
        let (letters, rest) =
            name.split_at(name.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(0));
        let depth = rest.split('_').next().and_then(|digits| digits.parse().ok()).unwrap_or(0);
        match letters {
            "SBGGR" => Samples::Raw(Some([B, G, G, R]), depth),
            "SGBRG" => Samples::Raw(Some([G, B, R, G]), depth),
            "SGRBG" => Samples::Raw(Some([G, R, B, G]), depth),
            "SRGGB" => Samples::Raw(Some([R, G, G, B]), depth),
            "Y" => Samples::Raw(None, depth),
            "JPEG" => Samples::Jpeg,
            _ if letters.contains('Y') => Samples::Yuv,
            _ => Samples::Other,
        }
    }

    /// Whether a scaler can work on it. Blocks that take raw data pass it by.
    pub(crate) fn is_scalable(self) -> bool {
        matches!(self.samples(), Samples::Yuv | Samples::Other)
    }

    /// Whether a block that takes this and says that it gives `other` can be believed.
    pub(crate) fn can_become(self, other: Self) -> bool {
        match (self.samples(), other.samples()) {
            (Samples::Raw(from, depth), Samples::Raw(to, bits)) => {
                from == to && [depth, WIDE].contains(&bits)
            }
            (Samples::Jpeg, to) => to == Samples::Jpeg,
            (_, Samples::Raw(pattern, _)) => pattern.is_none(),
            (from, Samples::Jpeg) => !matches!(from, Samples::Raw(..)),
            _ => true,
        }
    }

    /// The same raw data in 16 bits.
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

    /// Whether it takes several clock cycles for a pixel, which only a parallel bus does.
    pub(super) fn is_parallel(self) -> bool {
        self.to_string().contains("_2X8")
    }

    /// Whether a node that lists `fourcc` can store this code so. `is_specific` says that it lists
    /// it for this very code, and not for any.
    pub(super) fn can_be_stored_as(self, fourcc: FourCc, is_specific: bool) -> bool {
        let (plain, info) = (self.pixel_formats(), fourcc.info());
        let is_linear = info.is_some_and(|info| info.storage() == Storage::Linear);
        let pattern = info.and_then(|info| info.bayer_pattern());
        match self.samples() {
            Samples::Raw(..) if plain.contains(&fourcc) => true,
            // A vendor's packing or compression.
            Samples::Raw(..) if !is_linear => is_specific,
            Samples::Raw(order, depth) => {
                is_specific && info.is_some_and(|info| {
                    let only: Vec<_> = info
                        .components()
                        .filter_map(|component| info.placement(component))
                        .collect();
                    pattern == order
                        && matches!(only[..], [only] if [depth, WIDE].contains(&only.bit_depth()))
                })
            }
            Samples::Jpeg => plain.contains(&fourcc),
            _ if is_specific => pattern.is_none(),
            // No bus carries planes or tiles, so a node that lists them makes them of YUV.
            Samples::Yuv => {
                plain.contains(&fourcc)
                    || fourcc.linear_twin().is_some()
                    || info.is_some_and(|info| {
                        info.color_planes() > 1 && info.placement(Component::Cb).is_some()
                    })
            }
            // Without the node's word, RGB has only its usual order.
            Samples::Other => plain.first() == Some(&fourcc),
        }
    }
}
