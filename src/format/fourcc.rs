//! Pixel format codes, and how people write them.

use super::codes::{BE, NAMES};
use super::text::unreadable;
use crate::error::{join, Error, Result};
use std::fmt;
use std::str::FromStr;

/// A pixel format's four-character code. Any `u32` is one, so vendor formats pass through.
///
/// It prints as the code (`YM24`, `Y16`, `Y16-BE`), or in hex where the code is not text, and
/// what it prints always parses back. Parsing ignores surrounding spaces and takes the first of
/// these that fits:
///
/// 1. Hex after `0x`.
/// 2. A known code, exactly: `YM24`, `Y16`, `pBAA`, `Y16-BE`.
/// 3. A constant's name in any case, with or without `V4L2_PIX_FMT_`: `YUV444M`.
/// 4. A known code in another case: `ym24`. It is an error if several match.
/// 5. Any other four visible ASCII characters, as a vendor format.
///
/// For what a person types, [`from_name`](Self::from_name) knows more names and catches errors.
///
/// ```
/// use v4l2_mplane::FourCc;
///
/// assert_eq!("ym24".parse::<FourCc>()?, FourCc::YUV444M);
/// assert_eq!("V4L2_PIX_FMT_Y16_BE".parse::<FourCc>()?.to_string(), "Y16-BE");
/// assert_eq!("NC12".parse::<FourCc>()?, FourCc::new(*b"NC12"));
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[doc(alias = "pixelformat", alias = "v4l2_fourcc")]
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FourCc(pub(crate) u32);

/// What default quantization means. The header's rule names RGB and HSV as full; vivid and
/// `v4l2-ctl` count Bayer and grey with them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DefaultRange {
    Full,
    Limited,
}

impl FourCc {
    /// The code with these four characters.
    pub const fn new(code: [u8; 4]) -> Self {
        Self(u32::from_le_bytes(code))
    }

    /// The kernel's name without `V4L2_PIX_FMT_`, such as `YUV444M`; `None` for an unknown code.
    pub fn name(self) -> Option<&'static str> {
        self.entry().map(|(name, _)| name)
    }

    pub(super) const fn from_text(code: &str) -> Self {
        let code = code.as_bytes();
        Self::new([code[0], code[1], code[2], code[3]])
    }

    pub(super) const fn with(self, bit: u32) -> Self {
        Self(self.0 | bit)
    }

    pub(super) fn default_range(self) -> DefaultRange {
        self.entry().map_or(DefaultRange::Limited, |(_, range)| range)
    }

    #[inline]
    pub(super) fn is_hsv(self) -> bool {
        self == Self::HSV24 || self == Self::HSV32
    }

    fn entry(self) -> Option<(&'static str, DefaultRange)> {
        Some(NAMES[Self::ALL.iter().position(|&known| known == self)?])
    }

    fn eq_ignore_case(self, other: Self) -> bool {
        self.0.to_le_bytes().eq_ignore_ascii_case(&other.0.to_le_bytes())
    }
}

impl From<u32> for FourCc {
    fn from(code: u32) -> Self {
        Self(code)
    }
}

impl From<FourCc> for u32 {
    fn from(code: FourCc) -> u32 {
        code.0
    }
}

impl fmt::Display for FourCc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = (self.0 & !BE).to_le_bytes();
        let suffix = if self.0 & BE == 0 { "" } else { "-BE" };
        let text = format!("{}{suffix}", String::from_utf8_lossy(&bytes).trim_end());
        // An unknown code can look like a name, or like a known code in another case.
        if parse(&text) == Ok(*self) {
            f.pad(&text)
        } else {
            f.pad(&format!("{:#010x}", self.0))
        }
    }
}

impl fmt::Debug for FourCc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "FourCc({self})")
    }
}

impl FromStr for FourCc {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let cause = match parse(text) {
            Ok(code) => return Ok(code),
            Err(Fault::Plain(cause)) => cause.into(),
            Err(Fault::Ambiguous(codes)) => {
                format!(
                    "it differs only in case from {}; write one of those",
                    join(&codes, " and ")
                )
            }
        };
        Err(unreadable(text, "a pixel format", cause))
    }
}

#[derive(PartialEq)]
enum Fault {
    Plain(&'static str),
    Ambiguous(Vec<FourCc>),
}

fn strip_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

fn by_name(name: &str) -> Option<FourCc> {
    // The header keeps one long former name; its other, HM12, is also the code.
    if name.eq_ignore_ascii_case("SUNXI_TILED_NV12") {
        return Some(FourCc::NV12_32L32);
    }
    Some(FourCc::ALL[NAMES.iter().position(|(known, _)| known.eq_ignore_ascii_case(name))?])
}

/// Reads up to four characters and an optional `-BE`.
fn by_characters(text: &str) -> Option<FourCc> {
    let (stem, bit) = match text.split_at_checked(text.len().saturating_sub(3)) {
        Some((stem, end)) if text.len() > 4 && end.eq_ignore_ascii_case("-BE") => {
            (stem.trim_end(), BE)
        }
        _ => (text, 0),
    };
    let mut bytes = *b"    ";
    bytes.get_mut(..stem.len())?.copy_from_slice(stem.as_bytes());
    Some(FourCc::new(bytes).with(bit))
}

fn parse(text: &str) -> Result<FourCc, Fault> {
    let text = text.trim();
    if text.is_empty() {
        return Err(Fault::Plain("it is empty"));
    }
    if !text.bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic()) {
        return Err(Fault::Plain("it has characters other than printable ASCII"));
    }
    if let Some(digits) = strip_prefix(text, "0x") {
        let value = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
        return value.map(FourCc).ok_or(Fault::Plain("it is not a 32-bit hexadecimal number"));
    }
    if let Some(name) = strip_prefix(text, "V4L2_PIX_FMT_") {
        let former = name.eq_ignore_ascii_case("HM12").then_some(FourCc::NV12_16L16);
        return by_name(name)
            .or(former)
            .ok_or(Fault::Plain("Linux 7.3 has no format of that name"));
    }
    let code = by_characters(text);
    if let Some(known) = code.filter(|code| code.name().is_some()).or_else(|| by_name(text)) {
        return Ok(known);
    }
    let unknown = Fault::Plain("it is neither a known name nor a four-character code");
    let Some(code) = code else { return Err(unknown) };
    let similar: Vec<FourCc> =
        FourCc::ALL.iter().copied().filter(|known| known.eq_ignore_case(code)).collect();
    match similar[..] {
        [known] => Ok(known),
        [] if (code.0 & !BE).to_le_bytes().iter().all(u8::is_ascii_graphic) => Ok(code),
        [] => Err(unknown),
        _ => Err(Fault::Ambiguous(similar)),
    }
}
