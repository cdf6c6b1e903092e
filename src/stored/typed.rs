//! Values that can be written in more than one way, such as a string or a list.

use crate::control::{ControlValue, Entry, Settings, Spelling};
use crate::error::Action;
use crate::format::{FourCc, Size};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{ser, Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;

/// Implements `Deserialize` for `$name` with a visitor that has the given methods.
macro_rules! shapes {
    ($name:ty, $expected:literal, { $($methods:tt)* }) => {
        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                struct Shapes;

                impl<'de> Visitor<'de> for Shapes {
                    type Value = $name;

                    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                        f.write_str($expected)
                    }

                    $($methods)*
                }
                deserializer.deserialize_any(Shapes)
            }
        }
    };
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Sides {
    width: u32,
    height: u32,
}

impl Serialize for Size {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

shapes!(Size, "a size, as in \"1920x1080\" or [1920, 1080]", {
    fn visit_str<E: de::Error>(self, text: &str) -> Result<Size, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Size, A::Error> {
        match Vec::deserialize(SeqAccessDeserializer::new(list))?[..] {
            [width, height] => Ok(Size::new(width, height)),
            ref other => Err(de::Error::invalid_length(other.len(), &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<Size, A::Error> {
        Sides::deserialize(MapAccessDeserializer::new(table))
            .map(|sides| Size::new(sides.width, sides.height))
    }
});

/// A list of pixel formats, or one by itself.
#[derive(Default, PartialEq, Serialize)]
#[serde(transparent)]
pub(super) struct FourCcs(pub Vec<FourCc>);

shapes!(FourCcs, "a pixel format or a list of them", {
    fn visit_str<E: de::Error>(self, text: &str) -> Result<FourCcs, E> {
        FourCc::deserialize(text.into_deserializer()).map(|only| FourCcs(vec![only]))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<FourCcs, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(FourCcs)
    }
});

/// The value of an entry of the settings.
struct Value(ControlValue, Spelling);

impl Value {
    fn plain(value: impl Into<ControlValue>) -> Self {
        Self(value.into(), Spelling::Plain)
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            &ControlValue::Integer(number) if self.1 == Spelling::Boolean => {
                (number != 0).serialize(serializer)
            }
            ControlValue::Integer(number) => number.serialize(serializer),
            ControlValue::Text(text) => text.serialize(serializer),
            ControlValue::Array(numbers) => numbers.serialize(serializer),
            ControlValue::Bytes(bytes) => bytes.serialize(serializer),
        }
    }
}

shapes!(Value, "a whole number, true or false, a text or a list of numbers", {
    fn visit_bool<E>(self, is_on: bool) -> Result<Value, E> {
        Ok(Value(is_on.into(), Spelling::Boolean))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(Value::plain(number))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Value, E> {
        self.visit_i64(number.try_into().map_err(E::custom)?)
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::plain(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Value, A::Error> {
        Vec::<i64>::deserialize(SeqAccessDeserializer::new(list)).map(Value::plain)
    }
});

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.check_length(Action::new("store the settings")).map_err(ser::Error::custom)?;
        let pair = |entry: &Entry| (entry.name.clone(), Value(entry.value.clone(), entry.spelling));
        serializer.collect_map(self.entries().map(pair))
    }
}

shapes!(Settings, "a table of controls' names and values", {
    fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<Settings, A::Error> {
        let mut settings = Settings::default();
        while let Some((name, Value(value, spelling))) = table.next_entry()? {
            settings.insert(Entry { name, value, spelling });
            settings.check_length(Action::new("read the settings")).map_err(de::Error::custom)?;
        }
        Ok(settings)
    }
});
