//! The value of a control, and its form for the kernel. There is no I/O here.

use super::spec::Spec;
use super::{ControlFlags, ControlKind};
use crate::device::text;
use crate::error::{excerpt, Error, ErrorKind, Result};
use crate::sys::ioctl::{Slot, Stored};
use std::fmt;

/// The maximum size in bytes that a driver may claim for a value.
const PAYLOAD_LIMIT: u64 = 16 << 20;

/// The value of a control. Numbers, `bool`, text and vectors convert into it.
///
/// ```
/// use v4l2_mplane::ControlValue;
///
/// assert_eq!(ControlValue::from(true), ControlValue::Integer(1));
/// assert_eq!(ControlValue::from("50 Hz"), ControlValue::Text("50 Hz".into()));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ControlValue {
    /// An integer of any width, a boolean, a bitmask or the index of a menu's entry.
    Integer(i64),
    /// A string. A menu can also be set with the name of an entry.
    Text(String),
    /// The numbers of an array, with the last dimension running fastest.
    Array(Vec<i64>),
    /// A compound value, as the bytes of the kernel's structure. An array can also be set this way.
    Bytes(Vec<u8>),
}

macro_rules! conversions {
    ($($from:ty => $variant:ident,)*) => {$(
        impl From<$from> for ControlValue {
            fn from(value: $from) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

conversions! {
    bool => Integer,
    i32 => Integer,
    u32 => Integer,
    i64 => Integer,
    &str => Text,
    String => Text,
    Vec<i64> => Array,
    Vec<u8> => Bytes,
}

impl fmt::Display for ControlValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(f),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Array(values) if values.len() <= 16 => write!(f, "{values:?}"),
            Self::Array(values) => write!(f, "{} numbers", values.len()),
            Self::Bytes(bytes) => write!(f, "{} bytes", bytes.len()),
        }
    }
}

impl Spec {
    /// The size of each number in bytes, if the control is made of numbers.
    pub fn number_size(&self) -> Option<usize> {
        let size = match self.kind {
            ControlKind::U8 => 1,
            ControlKind::U16 => 2,
            ControlKind::INTEGER64 => 8,
            ControlKind::STRING => return None,
            ControlKind::U32 | ControlKind(1..=9) => 4,
            _ => return None,
        };
        (!self.has_payload() || self.element_size as usize == size).then_some(size)
    }

    fn is_string(&self) -> bool {
        self.kind == ControlKind::STRING && self.rank == 0
    }

    fn is_dynamic(&self) -> bool {
        self.flags.contains(ControlFlags::DYNAMIC_ARRAY)
    }

    /// The size of the longest value in bytes.
    fn capacity(&self, verb: &'static str) -> Result<usize> {
        let elements = if self.is_dynamic() { self.dimensions[0] } else { self.elements };
        match u64::from(elements) * u64::from(self.element_size) {
            bytes @ 1..=PAYLOAD_LIMIT => Ok(bytes as usize),
            bytes => Err(self.error(
                verb,
                ErrorKind::MalformedReply,
                format_args!(
                    "the driver claims {bytes} bytes, and the limits are 1 and {PAYLOAD_LIMIT}"
                ),
            )),
        }
    }

    /// Allocates room for the driver's reply.
    #[inline]
    pub fn empty_slot(&self) -> Result<Slot> {
        let value = match self.kind {
            _ if self.has_payload() => Stored::Payload(vec![0; self.capacity("get")?]),
            ControlKind::INTEGER64 => Stored::Wide(0),
            _ => Stored::Narrow(0),
        };
        Ok(Slot { id: self.id.0, value })
    }

    #[inline]
    pub fn decode(&self, stored: Stored) -> ControlValue {
        let bytes = match stored {
            Stored::Narrow(value) => return ControlValue::Integer(self.widen(value)),
            Stored::Wide(value) => return ControlValue::Integer(value),
            Stored::Payload(bytes) => bytes,
        };
        let Some(size) = self.number_size() else {
            return if self.is_string() {
                ControlValue::Text(text(&bytes))
            } else {
                ControlValue::Bytes(bytes)
            };
        };
        let number = |bytes: &[u8]| match *bytes {
            [a] => a.into(),
            [a, b] => u16::from_ne_bytes([a, b]).into(),
            [a, b, c, d] => self.widen(i32::from_ne_bytes([a, b, c, d])),
            _ => i64::from_ne_bytes(bytes.try_into().unwrap_or_default()),
        };
        match bytes.chunks_exact(size).map(number).collect::<Vec<_>>() {
            numbers if self.rank == 0 && numbers.len() == 1 => ControlValue::Integer(numbers[0]),
            numbers => ControlValue::Array(numbers),
        }
    }

    fn widen(&self, value: i32) -> i64 {
        match self.kind {
            ControlKind::BITMASK | ControlKind::U32 => (value as u32).into(),
            _ => value.into(),
        }
    }

    /// Checks a value against the description, because the kernel would silently clamp it.
    pub fn encode(&self, value: &ControlValue) -> Result<Slot> {
        let stored = match (value, self.number_size()) {
            (&ControlValue::Integer(number), Some(size)) if !self.has_payload() => {
                self.check_range(number)?;
                if size == 8 {
                    Stored::Wide(number)
                } else {
                    Stored::Narrow(number as i32)
                }
            }
            (ControlValue::Integer(number), Some(size)) if self.rank == 0 => {
                self.encode_numbers(&[*number], size)?
            }
            (ControlValue::Array(numbers), Some(size)) if self.has_payload() => {
                self.encode_numbers(numbers, size)?
            }
            (ControlValue::Text(text), _) if self.is_string() && self.has_payload() => {
                self.encode_text(text)?
            }
            (ControlValue::Bytes(bytes), _) if self.has_payload() => {
                self.check_length(bytes.len(), 1, "bytes")?;
                Stored::Payload(bytes.clone())
            }
            _ => {
                let shape = if self.rank == 0 { "" } else { "an array of " };
                let value = match value {
                    ControlValue::Text(text) => excerpt(text),
                    other => other.to_string(),
                };
                return Err(self.invalid(format_args!(
                    "its type is {shape}{}, which does not accept {value}",
                    self.kind
                )));
            }
        };
        Ok(Slot { id: self.id.0, value: stored })
    }

    fn encode_numbers(&self, numbers: &[i64], size: usize) -> Result<Stored> {
        self.check_length(numbers.len(), size, "numbers")?;
        let mut bytes = Vec::with_capacity(numbers.len() * size);
        for &number in numbers {
            self.check_range(number)?;
            let low_end = if cfg!(target_endian = "big") { 8 - size } else { 0 };
            bytes.extend(&number.to_ne_bytes()[low_end..][..size]);
        }
        Ok(Stored::Payload(bytes))
    }

    fn encode_text(&self, text: &str) -> Result<Stored> {
        let Self { minimum, maximum, step, .. } = *self;
        let (length, capacity) = (text.len() as i64, self.capacity("set")?);
        if text.contains('\0') {
            return Err(self.invalid("the text contains a NUL byte"));
        }
        if !(minimum..=maximum).contains(&length)
            || length.abs_diff(minimum) % step.max(1) != 0
            || text.len() >= capacity
        {
            return Err(self.invalid(format_args!(
                "a length of {length} bytes is out of range: it accepts {minimum} to {maximum} in steps of {step}"
            )));
        }
        let mut bytes = text.as_bytes().to_vec();
        bytes.resize(capacity, 0);
        Ok(Stored::Payload(bytes))
    }

    /// Checks a count of units of `size` bytes.
    fn check_length(&self, count: usize, size: usize, units: &str) -> Result<()> {
        let most = self.capacity("set")? / size;
        let is_shorter = self.is_dynamic()
            && (1..most).contains(&count)
            && count * size % self.element_size as usize == 0;
        if count == most || is_shorter {
            return Ok(());
        }
        let up_to = if self.is_dynamic() { "complete elements, up to " } else { "" };
        Err(self.invalid(format_args!("it accepts {up_to}{most} {units}, not {count}")))
    }

    fn check_range(&self, number: i64) -> Result<()> {
        let Self { minimum, maximum, .. } = *self;
        match self.kind {
            ControlKind::BUTTON => Ok(()),
            ControlKind::BITMASK if number & !maximum == 0 => Ok(()),
            ControlKind::BITMASK => Err(self.invalid(format_args!(
                "{number:#x} is out of range: it accepts the bits {maximum:#x}"
            ))),
            _ if (minimum..=maximum).contains(&number) => Ok(()),
            _ => Err(self.invalid(format_args!(
                "{number} is out of range: it accepts {minimum} to {maximum}"
            ))),
        }
    }

    pub fn invalid(&self, cause: impl fmt::Display) -> Error {
        self.error("set", ErrorKind::InvalidInput, cause)
    }
}
