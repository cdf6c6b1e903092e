//! Printing and parsing a pixel format's code.

use super::codes::{BE, NAMES};
use super::text::unreadable;
use super::FourCc;
use crate::error::{join, Error, Result};
use std::fmt;
use std::str::FromStr;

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

impl FourCc {
    /// The name if there is one, or else the code.
    pub(crate) fn short_name(self) -> String {
        self.name().map_or_else(|| self.to_string(), String::from)
    }

    /// Formats the code for a message: its name, followed by the four-character code if that
    /// differs.
    pub(crate) fn for_message(self) -> String {
        match (self.short_name(), self.to_string()) {
            (name, code) if name == code => name,
            (name, code) => format!("{name} ({code})"),
        }
    }
}

impl fmt::Debug for FourCc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "FourCc({self})")
    }
}

/// Parses a code that a program printed. For user input, use [`FourCc::from_name`], which catches
/// typing errors.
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
    // The header keeps two former names. The other one, HM12, is also the code of its format.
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
        return match u32::from_str_radix(digits, 16) {
            Ok(value) if !digits.starts_with('+') => Ok(FourCc(value)),
            _ => Err(Fault::Plain("it is not a 32-bit hexadecimal number")),
        };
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
