//! What FFmpeg and GStreamer call the pixel formats.

use super::text::unreadable;
use super::FourCc;
use crate::error::{join, Result};

/// The names that the kernel does not use. Both programs name an RGB format by its byte order in
/// memory.
const FOREIGN: &[(FourCc, &str)] = &[
    (FourCc::YUV420, "i420 iyuv yuv420p yuvj420p"),
    (FourCc::YUV422P, "y42b yuvj422p"),
    (FourCc::YUV444M, "yuv444p yuvj444p"),
    (FourCc::YUV411P, "y41b"),
    (FourCc::YUV410, "yuv410p"),
    (FourCc::YUYV, "yuy2 yuyv422"),
    (FourCc::YVYU, "yvyu422"),
    (FourCc::UYVY, "uyvy422"),
    (FourCc::YUV24, "v308"),
    (FourCc::Y210, "y210le"),
    (FourCc::Y212, "y212le y212_le"),
    (FourCc::Y216, "y216le y216_le"),
    (FourCc::P010, "p010le p010_10le"),
    (FourCc::P012, "p012le p012_le"),
    (FourCc::NV15, "nv12_10le40"),
    (FourCc::NV20, "nv16_10le40"),
    (FourCc::NV15_4L4, "nv12_10le40_4l4"),
    (FourCc::NV12MT, "nv12_64z32"),
    (FourCc::MM21, "nv12_16l32s"),
    (FourCc::GREY, "gray gray8"),
    (FourCc::Y10, "gray10 gray10le gray10_le16"),
    (FourCc::Y12, "gray12 gray12le"),
    (FourCc::Y14, "gray14 gray14le"),
    (FourCc::Y16, "gray16 gray16le gray16_le"),
    (FourCc::Y16_BE, "gray16be gray16_be"),
    (FourCc::RGB24, "rgb"),
    (FourCc::BGR24, "bgr"),
    (FourCc::RGBA32, "rgba"),
    (FourCc::ABGR32, "bgra"),
    (FourCc::ARGB32, "argb"),
    (FourCc::BGRA32, "abgr"),
    (FourCc::RGBX32, "rgb0 rgbx"),
    (FourCc::XBGR32, "bgr0 bgrx"),
    (FourCc::XRGB32, "0rgb xrgb"),
    (FourCc::BGRX32, "0bgr xbgr"),
    (FourCc::RGB565, "rgb16 rgb565le"),
    (FourCc::RGB565X, "rgb565be"),
    (FourCc::XRGB555, "rgb15 rgb555le"),
    (FourCc::XRGB555X, "rgb555be"),
    (FourCc::RGB48, "rgb48le"),
    (FourCc::BGR48, "bgr48le"),
    (FourCc::SBGGR8, "bggr bayer_bggr8"),
    (FourCc::SGBRG8, "bayer_gbrg8"),
    (FourCc::SGRBG8, "bayer_grbg8"),
    (FourCc::SRGGB8, "bayer_rggb8"),
    (FourCc::SBGGR16, "bayer_bggr16le"),
    (FourCc::SGBRG16, "bayer_gbrg16le"),
    (FourCc::SGRBG16, "bayer_grbg16le"),
    (FourCc::SRGGB16, "bayer_rggb16le"),
    (FourCc::HEVC, "h265 h.265"),
    (FourCc::H264, "avc h.264"),
    (FourCc::MPEG1, "mpeg1video"),
    (FourCc::MPEG2, "mpeg2video"),
];

fn foreign_names() -> impl Iterator<Item = (FourCc, &'static str)> {
    FOREIGN.iter().flat_map(|&(fourcc, names)| names.split(' ').map(move |name| (fourcc, name)))
}

fn by_foreign_name(text: &str) -> Option<FourCc> {
    foreign_names().find(|(_, name)| name.eq_ignore_ascii_case(text)).map(|(fourcc, _)| fourcc)
}

impl FourCc {
    /// Parses a name that a person typed. For a code that a program printed, which may be a vendor
    /// format, use [`parse`](Self#impl-FromStr-for-FourCc).
    ///
    /// This accepts the same names as `parse`, and also those of FFmpeg and GStreamer, such as
    /// `i420`, `yuv420p`, `yuy2`, `gray` and `h265`. A vendor format is accepted only in
    /// hexadecimal, so that a typing error is not mistaken for one.
    ///
    /// If a name has two meanings, the kernel's applies. `Y444` is the kernel's packed format, and
    /// the planar format is `yuv444p`.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the name is unknown or ambiguous. The
    /// message suggests the most similar names.
    pub fn from_name(name: &str) -> Result<Self> {
        let (text, parsed) = (name.trim(), name.parse::<Self>());
        let is_hex = text.starts_with("0x") || text.starts_with("0X");
        match (parsed, by_foreign_name(text)) {
            (Ok(code), _) if is_hex || code.name().is_some() => Ok(code),
            (_, Some(code)) => Ok(code),
            (Ok(code), None) => {
                let cause = format!("{}; as a vendor's code it is {:#010x}", nearest(text), code.0);
                Err(unreadable(name, "a pixel format", cause))
            }
            (Err(error), None) if is_hex || text.is_empty() => Err(error),
            (Err(error), None) => Err(error.and(nearest(text))),
        }
    }

    /// If this is an unknown code that spells an FFmpeg or GStreamer name, returns the format of
    /// that name.
    pub(crate) fn meant(self) -> Option<Self> {
        if self.name().is_some() {
            return None;
        }
        let bytes = self.0.to_le_bytes();
        by_foreign_name(std::str::from_utf8(&bytes).ok()?.trim_end())
    }
}

fn nearest(text: &str) -> String {
    let own = FourCc::ALL.iter().filter_map(|fourcc| fourcc.name());
    let mut names: Vec<_> = own.chain(foreign_names().map(|(_, name)| name)).collect();
    names.sort_by_cached_key(|name| distance(name, text));
    format!("the nearest known names are {}", join(&names[..3], ", "))
}

/// The Levenshtein distance, ignoring case. Only the first 32 bytes of `text` are compared, because
/// no name is longer.
pub(crate) fn distance(name: &str, text: &str) -> usize {
    let mut row: Vec<usize> = (0..=name.len()).collect();
    for typed in text.bytes().take(32) {
        let mut diagonal = row[0];
        row[0] += 1;
        for (at, letter) in name.bytes().enumerate() {
            let changed = diagonal + usize::from(!letter.eq_ignore_ascii_case(&typed));
            diagonal = row[at + 1];
            row[at + 1] = changed.min(diagonal + 1).min(row[at] + 1);
        }
    }
    row[name.len()]
}
