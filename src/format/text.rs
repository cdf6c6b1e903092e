//! Sizes and frame rates as people type them.

use super::{FrameRate, Size};
use crate::error::{excerpt, Action, Error, ErrorKind, Result};
use std::str::FromStr;

pub(super) fn unreadable(text: &str, noun: &str, cause: String) -> Error {
    let error = Action::new("read a text").bare(ErrorKind::InvalidInput);
    error.during(format_args!("read {} as {noun}", excerpt(text))).because(cause)
}

fn integer(text: &str) -> Option<u32> {
    let text = text.trim();
    if text.starts_with('+') {
        return None;
    }
    text.parse().ok()
}

const NAMED_SIZES: [(&str, u32, u32); 12] = [
    ("240p", 426, 240),
    ("360p", 640, 360),
    ("480p", 640, 480),
    ("576p", 720, 576),
    ("720p", 1280, 720),
    ("1080p", 1920, 1080),
    ("1440p", 2560, 1440),
    ("2160p", 3840, 2160),
    ("4320p", 7680, 4320),
    ("vga", 640, 480),
    ("4k", 3840, 2160),
    ("8k", 7680, 4320),
];

/// Parses `1920x1080`. `X`, `×` or `*` can replace the `x`, and spaces can surround the numbers. It
/// also accepts `4k`, `8k`, `vga` and names such as `720p` and `1080p`. `480p` is 640x480.
impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.split_once(['x', 'X', '×', '*']);
        let size =
            parts.and_then(|(width, height)| Some(Self::new(integer(width)?, integer(height)?)));
        let named = NAMED_SIZES.iter().find(|(name, ..)| name.eq_ignore_ascii_case(text.trim()));
        size.or(named.map(|&(_, width, height)| Self::new(width, height))).ok_or_else(|| {
            unreadable(text, "a size", "write a width and a height, as in 1920x1080".into())
        })
    }
}

/// Parses `30`, `30000/1001`, `7.5` or `7,5`, with or without `fps`.
///
/// `29.97` means the exact NTSC rate, 30000/1001. The related rates from 12 fps upwards, such as
/// `23.976`, `23.98`, `59.94` and `119.88`, are treated in the same way. A zero is rejected, except
/// in `0 fps` and `1/0 fps`, which are the printed forms of the slowest and the fastest rate.
impl FromStr for FrameRate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_ascii_lowercase();
        let number = lower.strip_suffix("fps").unwrap_or(&lower).trim_end();
        let rate = match (text, number.split_once('/')) {
            ("0 fps", _) => Some(Self::new(0, 1)),
            ("1/0 fps", _) => Some(Self::new(1, 0)),
            (_, Some((frames, seconds))) => integer(frames)
                .zip(integer(seconds))
                .and_then(|(frames, seconds)| Self::checked(frames, seconds)),
            (_, None) => decimal(number),
        };
        let advice = "write a rate above zero, as in 30, 29.97 or 30000/1001";
        rate.ok_or_else(|| unreadable(text, "a frame rate", advice.into()))
    }
}

fn decimal(text: &str) -> Option<FrameRate> {
    let (units, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    // In "1,000", the comma may be a thousands separator.
    let is_ambiguous = text.contains(',') && fraction.len() == 3;
    if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let fraction = fraction[..fraction.len().min(14)].trim_end_matches('0');
    let digits = [units, fraction].concat();
    if digits.len() > 24 || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (value, scale) = (digits.parse::<u128>().ok()?, 10u128.pow(fraction.len() as u32));
    let nominal = (value * 1001 + scale * 500) / (scale * 1000);
    let is_ntsc_family = nominal >= 12 && (nominal % 6 == 0 || nominal % 15 == 0);
    if is_ntsc_family && scale >= 100 && (value * 1001).abs_diff(nominal * 1000 * scale) < 1001 {
        return FrameRate::reduced(nominal * 1000, 1001);
    }
    if is_ambiguous {
        return None;
    }
    // A number with too many decimals for a 32-bit fraction is the expansion of some other
    // fraction, so approximate it.
    let nearest = || {
        (scale >= 1_000_000 && (scale..scale << 30).contains(&(value * 1000)))
            .then(|| FrameRate::approximate(value, scale))
    };
    FrameRate::reduced(value, scale).or_else(nearest)
}
