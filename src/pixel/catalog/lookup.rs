//! Finding a pixel format's row in the table.

use super::description::{PixelFormat, Storage};
use super::table::TABLE;
use crate::error::{Action, ErrorKind, Result};
use crate::format::FourCc;

impl FourCc {
    /// The description of this pixel format, or `None` for an unknown code.
    #[doc(alias = "v4l2_format_info")]
    pub fn info(self) -> Option<&'static PixelFormat> {
        TABLE.iter().find(|row| row.fourcc == self)
    }

    /// The format that has the same colour planes in more or fewer memory planes. For the linear form
    /// of a tiled format, see [`linear_twin`](Self::linear_twin).
    ///
    /// It is NV12M for NV12, and NV12 for NV12M.
    pub fn twin(self) -> Option<Self> {
        self.info()?.twin
    }

    /// The DRM fourcc of a linear format. For tiled formats, use
    /// [`to_drm_with_modifier`](Self::to_drm_with_modifier).
    #[doc(hidden)]
    pub fn to_drm(self) -> Option<u32> {
        self.info()?.drm
    }

    /// The pixel format with the same bytes in memory as a linear DRM fourcc. Of two
    /// [twins](Self::twin) it returns the one with a single memory plane, and it never returns a
    /// format that the kernel has deprecated.
    pub fn from_drm(drm: u32) -> Option<Self> {
        // DRM's own code for grey is newer than the custom of using red for it.
        if drm == u32::from_le_bytes(*b"GREY") {
            return Some(Self::GREY);
        }
        // Searching backwards passes over deprecated formats, which precede their successors.
        let matches = TABLE.iter().rev().filter(|row| row.drm == Some(drm));
        matches.min_by_key(|row| row.memory_planes).map(|row| row.fourcc)
    }
}

impl PixelFormat {
    /// The description of a linear format, or an error that says what it is instead.
    pub(in crate::pixel) fn linear(fourcc: FourCc, action: Action) -> Result<&'static Self> {
        let what = match fourcc.info() {
            None => "an unknown format",
            Some(info) => match info.storage {
                Storage::Linear => return Ok(info),
                Storage::Tiled => "tiled",
                Storage::Compressed => "compressed",
                Storage::Vendor => "vendor-specific",
            },
        };
        Err(error!(
            action,
            NotLinear,
            "{} is {what}, so its rows cannot be located",
            fourcc.for_message()
        ))
    }
}
