//! Values that are stored as one word or number.

use crate::error::excerpt;
use crate::format::{
    Colorspace, Direction, Encoding, Field, FormatFlags, FourCc, FrameRate, HsvEncoding,
    Quantization, TransferFunction, YcbcrEncoding,
};
use serde::de::{self, Deserializer, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use std::fmt;

/// A string, or a number as its digits.
struct Word(String);

impl<'de> Deserialize<'de> for Word {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Word(String::new()))
    }
}

impl Visitor<'_> for Word {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string or a number")
    }

    fn visit_str<E>(self, text: &str) -> Result<Self, E> {
        Ok(Self(text.into()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self, E> {
        Ok(Self(number.to_string()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Self, E> {
        Ok(Self(number.to_string()))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Self, E> {
        Ok(Self(number.to_string()))
    }
}

/// Stores a type as a string, which `write` produces and `read` parses.
macro_rules! word {
    ($name:ty, $write:expr, $read:expr) => {
        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let write: fn($name) -> String = $write;
                serializer.serialize_str(&write(*self))
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let read: fn(&str) -> Result<$name, _> = $read;
                read(&Word::deserialize(deserializer)?.0).map_err(de::Error::custom)
            }
        }
    };
}

/// A kernel enumeration's constants, by name.
type Names = [(&'static str, u32)];

/// Synonyms, each with the constants that it can stand for. An enumeration has at most one of those
/// constants.
const SYNONYMS: [(&str, &[&str]); 6] = [
    ("601", &["BT601", "SMPTE170M"]),
    ("709", &["REC709"]),
    ("2020", &["BT2020"]),
    ("full", &["FULL_RANGE"]),
    ("limited", &["LIMITED_RANGE"]),
    ("progressive", &["NONE"]),
];

fn by_synonym(names: &Names, text: &str) -> Option<u32> {
    let word = text.to_ascii_lowercase().replace(['.', ' ', '-', '_'], "");
    let word = word.strip_prefix("bt").or(word.strip_prefix("rec")).unwrap_or(&word);
    // The transfer functions have a `none` too.
    let suits = word != "progressive" || names == Field::NAMES;
    let (_, meant) = SYNONYMS.iter().find(|(synonym, _)| *synonym == word && suits)?;
    names.iter().find(|(name, _)| meant.contains(name)).map(|&(_, value)| value)
}

fn write_named(names: &Names, value: u32) -> String {
    match names.iter().find(|(_, known)| *known == value) {
        Some((name, _)) => name.to_ascii_lowercase(),
        // In decimal, a value such as 709 would be read back as the name of a standard.
        None if by_synonym(names, &value.to_string()).is_some() => format!("{value:#x}"),
        None => value.to_string(),
    }
}

fn read_named(names: &Names, text: &str, noun: &str) -> Result<u32, String> {
    let named = names.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    let number = || {
        text.strip_prefix("0x").map_or(text.parse(), |digits| u32::from_str_radix(digits, 16)).ok()
    };
    named.map(|&(_, value)| value).or_else(|| by_synonym(names, text)).or_else(number).ok_or_else(
        || {
            let names: Vec<_> = names.iter().map(|(name, _)| name.to_ascii_lowercase()).collect();
            format!(
                "{} is not a known {noun}; write a number or one of {}",
                excerpt(text),
                names.join(", ")
            )
        },
    )
}

macro_rules! named {
    ($($name:ident $noun:literal),*) => {$(
        word!(
            $name,
            |value| write_named($name::NAMES, value.into()),
            |text| read_named($name::NAMES, text, $noun).map($name::from)
        );
    )*};
}

named!(
    Colorspace "colorspace", Field "field order", HsvEncoding "HSV encoding",
    Quantization "quantization", TransferFunction "transfer function", YcbcrEncoding "encoding"
);

word!(FrameRate, |rate| rate.to_string(), str::parse);
word!(
    FourCc,
    |code| code.name().map_or_else(|| format!("{:#010x}", u32::from(code)), String::from),
    FourCc::from_name
);
word!(Direction, |direction| direction.to_string(), |text| {
    let mut both = [Direction::Capture, Direction::Output].into_iter();
    both.find(|direction| direction.name().eq_ignore_ascii_case(text))
        .ok_or_else(|| format!("{} is not a direction; write capture or output", excerpt(text)))
});
word!(Encoding, write_encoding, read_encoding);

/// A bare number means a Y'CbCr encoding, so an unnamed HSV encoding has the prefix `hue`.
fn write_encoding(encoding: Encoding) -> String {
    match encoding {
        Encoding::Ycbcr(encoding) => write_named(YcbcrEncoding::NAMES, encoding.into()),
        Encoding::Hsv(encoding) => match write_named(HsvEncoding::NAMES, encoding.into()) {
            name if name.starts_with("hue") => name,
            number => format!("hue {number}"),
        },
    }
}

fn read_encoding(text: &str) -> Result<Encoding, String> {
    let lower = text.to_ascii_lowercase();
    if lower.starts_with("hue") {
        let text = lower.strip_prefix("hue ").unwrap_or(text);
        return Ok(HsvEncoding::from(read_named(HsvEncoding::NAMES, text, "HSV encoding")?).into());
    }
    Ok(YcbcrEncoding::from(read_named(YcbcrEncoding::NAMES, text, "encoding")?).into())
}

fn flag_names() -> Vec<(&'static str, u32)> {
    FormatFlags::all().iter_names().map(|(name, flag)| (name, flag.bits())).collect()
}

impl Serialize for FormatFlags {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = flag_names();
        serializer.collect_seq(self.iter().map(|flag| write_named(&names, flag.bits())))
    }
}

impl<'de> Deserialize<'de> for FormatFlags {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut bits = 0;
        for Word(text) in Vec::deserialize(deserializer)? {
            bits |= read_named(&flag_names(), &text, "format flag").map_err(de::Error::custom)?;
        }
        Ok(Self::from_bits_retain(bits))
    }
}
