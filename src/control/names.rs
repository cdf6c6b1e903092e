//! Controls and their values as people type them.

use super::{Control, ControlId, ControlKind, ControlValue, Controls};
use crate::error::{Action, ErrorKind, Result};

/// What uvcvideo called some controls before Linux 5.14, and what it calls them now.
const RENAMED: [[&str; 2]; 7] = [
    ["exposure_absolute", "exposure_time_absolute"],
    ["exposure_auto", "auto_exposure"],
    ["exposure_auto_priority", "exposure_dynamic_framerate"],
    ["focus_auto", "focus_automatic_continuous"],
    ["hue_auto", "hue_automatic"],
    ["white_balance_component_auto", "white_balance_automatic"],
    ["white_balance_temperature_auto", "white_balance_automatic"],
];

/// A name as `v4l2-ctl` spells it: words in lower case, joined by underscores.
pub(super) fn identifier(name: &str) -> String {
    let words = name.split(|character: char| !character.is_ascii_alphanumeric());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").to_ascii_lowercase()
}

fn number(text: &str) -> Option<i64> {
    match text.trim().to_ascii_lowercase().as_str() {
        "true" | "on" | "yes" => Some(1),
        "false" | "off" | "no" => Some(0),
        text => text
            .strip_prefix("0x")
            .map_or(text.parse(), |digits| i64::from_str_radix(digits, 16))
            .ok(),
    }
}

impl Controls {
    /// The control with that name, as `v4l2-ctl` spells it (`white_balance_automatic`) or as the
    /// driver does. The name that an older or newer kernel has will do, and so will an id in hex.
    pub fn find(&self, name: &str) -> Option<&Control> {
        let wanted = identifier(name);
        let mut others =
            RENAMED.into_iter().filter(|pair| pair.iter().any(|own| *own == wanted)).flatten();
        let by_name = |name: &str| self.iter().find(|control| control.short_name() == name);
        let id = wanted.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
        by_name(&wanted).or_else(|| others.find_map(by_name)).or_else(|| self.get(ControlId(id?)))
    }

    /// As [`find`](Self::find), for what a person typed.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`], with the nearest names.
    pub fn named(&self, name: &str) -> Result<&Control> {
        self.find(name).ok_or_else(|| {
            let (typed, mut names) =
                (identifier(name), self.iter().map(Control::short_name).collect::<Vec<_>>());
            names.sort_by_cached_key(|own| {
                (!own.contains(&typed), crate::format::distance(own, &typed))
            });
            names.truncate(3);
            let cause = match names.is_empty() {
                true => "the device has no controls".into(),
                false => format!("the nearest names are {}", names.join(", ")),
            };
            let error = Action::new("find the control").bare(ErrorKind::InvalidInput);
            error.during(format_args!("find the control {name:?}")).because(cause)
        })
    }
}

impl Control {
    /// The name as `v4l2-ctl` spells it, such as `white_balance_automatic`.
    pub fn short_name(&self) -> String {
        identifier(self.name())
    }

    /// Reads a value for this control: a decimal or hex number, `true` or `false`, a menu's index or
    /// entry, a string, or an array's numbers with commas between. Its range is checked when it is set.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`], which lists a menu's entries.
    pub fn parse(&self, text: &str) -> Result<ControlValue> {
        let entry = |matches: &dyn Fn(&str) -> bool| {
            self.menu().iter().find(|item| matches(item.name())).map(|item| item.index().into())
        };
        let index = text
            .trim()
            .parse()
            .ok()
            .filter(|&index| self.menu().iter().any(|item| i64::from(item.index()) == index));
        let value = match self.kind() {
            ControlKind::STRING => Some(text.into()),
            _ if self.spec.has_payload()
                && (self.spec.rank != 0 || self.spec.number_size().is_none()) =>
            {
                let numbers = text.trim().trim_matches(['[', ']']).split(',').map(number);
                numbers.collect::<Option<Vec<_>>>().map(ControlValue::Array)
            }
            _ => index
                .or_else(|| entry(&|name| name == text.trim()))
                .or_else(|| {
                    entry(&|name| {
                        self.kind() == ControlKind::MENU && identifier(name) == identifier(text)
                    })
                })
                .or_else(|| number(text))
                .map(ControlValue::Integer),
        };
        let entries: Vec<_> =
            self.menu().iter().map(|item| format!("{} ({})", item.index(), item.name())).collect();
        match value {
            Some(value) => self.fit(value),
            None if entries.is_empty() => Err(self.spec.invalid(format_args!(
                "its type is {}, which does not take {text:?}",
                self.kind()
            ))),
            None => Err(self
                .spec
                .invalid(format_args!("its menu has no {text:?}, but {}", entries.join(", ")))),
        }
    }

    /// Makes a value of the type that the control has from one that a file could hold.
    pub(super) fn adopt(&self, value: &ControlValue) -> Result<ControlValue> {
        match value {
            ControlValue::Text(text) => self.parse(text),
            ControlValue::Integer(number)
                if self.spec.is_menu() || self.kind() == ControlKind::STRING =>
            {
                self.parse(&number.to_string())
            }
            other => self.fit(other.clone()),
        }
    }

    /// A compound value is written as the numbers of its bytes.
    fn fit(&self, value: ControlValue) -> Result<ControlValue> {
        match value {
            ControlValue::Array(numbers) if self.spec.number_size().is_none() => {
                let bytes = numbers.into_iter().map(u8::try_from).collect::<Result<Vec<_>, _>>();
                bytes
                    .map(ControlValue::Bytes)
                    .map_err(|_| self.spec.invalid(format_args!("it takes bytes, from 0 to 255")))
            }
            other => Ok(other),
        }
    }
}
