//! Finds controls by name, and reads their values as people type them.

use super::settings::{Entry, Spelling};
use super::text::before_comment;
use super::{Control, ControlId, ControlKind, ControlValue, Controls, MenuItem, MenuValue};
use crate::error::{excerpt, Action, Error, ErrorKind, Result};

/// The names that uvcvideo had for some controls in older kernels, and their names today.
const RENAMED: [[&str; 2]; 9] = [
    ["exposure_absolute", "exposure_time_absolute"],
    ["exposure_auto", "auto_exposure"],
    ["exposure_auto_priority", "exposure_dynamic_framerate"],
    ["focus_auto", "focus_automatic_continuous"],
    ["hue_auto", "hue_automatic"],
    ["white_balance_blue_component", "blue_balance"],
    ["white_balance_component_auto", "white_balance_automatic"],
    ["white_balance_red_component", "red_balance"],
    ["white_balance_temperature_auto", "white_balance_automatic"],
];

/// The first words of the menu entries that switch a feature off.
const OFF_WORDS: [&str; 6] = ["disable", "disabled", "manual", "no", "none", "off"];

/// Spells a name as `v4l2-ctl` does: its words in lower case, joined by underscores.
pub(super) fn identifier(name: &str) -> String {
    let words = name.split(|character: char| !character.is_ascii_alphanumeric());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").to_ascii_lowercase()
}

fn boolean(text: &str) -> Option<bool> {
    match text.trim().to_ascii_lowercase().as_str() {
        "true" | "on" | "yes" => Some(true),
        "false" | "off" | "no" => Some(false),
        _ => None,
    }
}

/// Reads a decimal or hexadecimal number.
fn number(text: &str) -> Option<i64> {
    let text = text.trim().to_ascii_lowercase();
    text.strip_prefix("0x").map_or(text.parse(), |digits| i64::from_str_radix(digits, 16)).ok()
}

fn number_or_boolean(text: &str) -> Option<i64> {
    number(text).or_else(|| boolean(text).map(i64::from))
}

pub(super) fn is_number_or_boolean(text: &str) -> bool {
    number_or_boolean(text).is_some()
}

impl ControlId {
    /// A name for the control that [`Controls::find`] accepts on every kernel.
    pub(super) fn hex_name(self) -> String {
        format!("{:#010x}", self.0)
    }
}

impl Controls {
    /// Finds a control by name, as `v4l2-ctl` spells it (`white_balance_automatic`) or as the driver
    /// does. It also accepts the control's name in older or newer kernels, and an id in hexadecimal.
    pub fn find(&self, name: &str) -> Option<&Control> {
        let wanted = identifier(name);
        let mut others =
            RENAMED.into_iter().filter(|pair| pair.iter().any(|own| *own == wanted)).flatten();
        let by_name = |name: &str| self.iter().find(|control| control.short_name() == name);
        let id = wanted.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
        by_name(&wanted).or_else(|| others.find_map(by_name)).or_else(|| self.get(ControlId(id?)))
    }

    /// Like [`find`](Self::find), but returns an error that helps to correct a mistyped name.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if there is no such control. The message lists the nearest names.
    pub fn named(&self, name: &str) -> Result<&Control> {
        self.find(name).ok_or_else(|| {
            let typed = identifier(name);
            let mut names: Vec<_> = self.iter().map(Control::short_name).collect();
            names.sort_by_cached_key(|own| {
                (!own.contains(&typed), crate::format::distance(own, &typed))
            });
            names.truncate(3);
            let cause = if names.is_empty() {
                "the device has no controls".into()
            } else {
                format!("the nearest names are {}", names.join(", "))
            };
            let error = Action::new("find the control").bare(ErrorKind::InvalidInput);
            error.during(format_args!("find the control {}", excerpt(name))).because(cause)
        })
    }
}

impl Control {
    /// The name as `v4l2-ctl` spells it, such as `white_balance_automatic`.
    pub fn short_name(&self) -> String {
        identifier(self.name())
    }

    /// Reads a value for this control. Its range is checked later, when it is set.
    ///
    /// The text can be a decimal or hexadecimal number, a boolean (`true`, `on` or `yes`, and
    /// `false`, `off` or `no`), the index or name of a menu entry, a string, or the numbers of an
    /// array with commas between them.
    ///
    /// For a menu, `off` selects its manual or disabled entry. `on` selects its automatic entry, or
    /// the other one of two entries.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the text is none of those. The message lists a menu's entries.
    pub fn parse(&self, text: &str) -> Result<ControlValue> {
        let is_array =
            self.spec.has_payload() && (self.spec.rank != 0 || self.spec.number_size().is_none());
        let value = if self.kind() == ControlKind::STRING {
            Some(text.into())
        } else if is_array {
            let numbers = text.trim().trim_matches(['[', ']']).split(',').map(number_or_boolean);
            numbers.collect::<Option<_>>().map(ControlValue::Array)
        } else if self.menu().is_empty() {
            number_or_boolean(text).map(ControlValue::Integer)
        } else {
            let index = self.find_entry(text).map(|item| item.index().into());
            index.or_else(|| number(text)).map(ControlValue::Integer)
        };
        self.fit(value.ok_or_else(|| self.unreadable(text))?)
    }

    fn find_entry(&self, text: &str) -> Option<&MenuItem> {
        let items = || self.menu().iter();
        let (index, loose) = (text.trim().parse::<i64>().ok(), identifier(text));
        // A loose comparison would lose the sign in an integer menu, and the marker of a comment.
        let has_comment = before_comment(text).is_some();
        let is_similar = |item: &&MenuItem| {
            self.kind() == ControlKind::MENU
                && identifier(item.name()) == loose
                && (!has_comment || item.name().contains('#'))
        };
        items()
            .find(|item| index == Some(item.index().into()))
            .or_else(|| items().find(|item| item.name() == text.trim()))
            .or_else(|| items().find(is_similar))
            .or_else(|| self.entry_for_boolean(boolean(text)?))
    }

    /// The indices 0 and 1 do not mean off and on. In the exposure menu, they mean the opposite.
    fn entry_for_boolean(&self, is_on: bool) -> Option<&MenuItem> {
        let starts_with = |item: &MenuItem, words: &[&str]| {
            identifier(item.name()).split('_').next().is_some_and(|first| words.contains(&first))
        };
        let off = self.menu().iter().find(|item| starts_with(item, &OFF_WORDS));
        if !is_on {
            return off;
        }
        // Aperture priority is the automatic exposure of most webcams, which have a fixed iris.
        let is_automatic = |item: &&MenuItem| {
            starts_with(item, &["auto", "automatic"])
                || (self.id(), item.index().into())
                    == (ControlId::EXPOSURE_AUTO, MenuValue::EXPOSURE_APERTURE_PRIORITY)
        };
        let other_of_two = match self.menu() {
            [first, second] if off == Some(first) => Some(second),
            [first, second] if off == Some(second) => Some(first),
            _ => None,
        };
        other_of_two.or_else(|| self.menu().iter().find(is_automatic))
    }

    fn unreadable(&self, text: &str) -> Error {
        let text = excerpt(text);
        if self.menu().is_empty() {
            let kind = self.kind();
            self.spec.invalid(format_args!("its type is {kind}, which does not accept {text}"))
        } else {
            self.spec.invalid(format_args!("its menu has no {text}, but {}", self.list_entries()))
        }
    }

    /// Lists the entries of a menu for a message.
    pub(super) fn list_entries(&self) -> String {
        let describe = |item: &MenuItem| format!("{} ({})", item.index(), item.name());
        self.menu().iter().map(describe).collect::<Vec<_>>().join(", ")
    }

    /// Converts the value of an entry of [`Settings`](super::Settings) to this control's type.
    pub(super) fn adopt(&self, entry: &Entry) -> Result<ControlValue> {
        match &entry.value {
            ControlValue::Text(text) => self.adopt_text(text, entry.spelling),
            &ControlValue::Integer(number)
                if self.spec.is_menu() && entry.spelling == Spelling::Boolean =>
            {
                // The boolean is printed as a number, so it must mean that index.
                match self.entry_for_boolean(number != 0) {
                    Some(item) if i64::from(item.index()) == number => Ok(number.into()),
                    _ => Err(self.unreadable(&(number != 0).to_string())),
                }
            }
            ControlValue::Integer(number)
                if self.spec.is_menu() || self.kind() == ControlKind::STRING =>
            {
                self.parse(&number.to_string())
            }
            other => self.fit(other.clone()),
        }
    }

    fn adopt_text(&self, text: &str, spelling: Spelling) -> Result<ControlValue> {
        match (self.parse(text), before_comment(text)) {
            // A `serde` table does not record the spelling, but a number cannot contain a comment.
            (Err(_), Some(value))
                if spelling == Spelling::Commented || is_number_or_boolean(value) =>
            {
                self.parse(value)
            }
            (whole, _) => whole,
        }
    }

    /// Converts an array to bytes for a compound control, whose value is stored that way.
    fn fit(&self, value: ControlValue) -> Result<ControlValue> {
        match value {
            ControlValue::Array(numbers) if self.spec.number_size().is_none() => {
                let bytes = numbers.into_iter().map(u8::try_from).collect::<Result<Vec<_>, _>>();
                bytes
                    .map(ControlValue::Bytes)
                    .map_err(|_| self.spec.invalid("it accepts only bytes, from 0 to 255"))
            }
            other => Ok(other),
        }
    }
}
