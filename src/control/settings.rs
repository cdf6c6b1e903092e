//! A list of control values by name. text.rs parses and prints it.

use super::ControlValue;
use crate::error::{Action, ErrorKind, Result};
use std::collections::{BTreeMap, HashMap};
use std::fmt;

/// The maximum number of entries. A device has at most a quarter as many controls.
const ENTRY_LIMIT: usize = 4096;

/// Values for controls, by name, for [`Device::apply_settings`](crate::Device::apply_settings).
///
/// The text form has `name=value` entries that are separated by commas or line breaks, as `v4l2-ctl`
/// accepts them. What a `Settings` prints parses back to the same value. With
/// [the `serde` feature](crate#features) it is stored as a table.
///
/// - A name or a text value can be in double quotes, where a backslash escapes the next character.
/// - An array is a list of numbers in square brackets.
/// - A line is a comment if it starts with `#`, `;`, `//`, `%`, `!`, `-- ` or `' `.
/// - A comment can follow a value after `#`, or after a space and `;` or `//`. In the unquoted
///   value of a string control, those characters are part of the text. Only the device knows which
///   controls are strings, so [`iter`](Self::iter) returns an unquoted value with its comment.
///
/// Parsing, storing and applying more than 4096 entries fails with [`ErrorKind::InvalidInput`].
///
/// ```
/// let settings: v4l2_mplane::Settings = "brightness=140, auto_exposure=Manual Mode".parse()?;
/// assert_eq!(settings.to_string(), "brightness=140\nauto_exposure=\"Manual Mode\"\n");
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Settings {
    /// The keys increase in the order in which the entries were set.
    entries: BTreeMap<u64, Entry>,
    /// The key of each name's entry.
    keys: HashMap<String, u64>,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub name: String,
    pub value: ControlValue,
    pub spelling: Spelling,
}

/// How a value was written, where its meaning depends on the type of the control.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelling {
    Plain,
    /// The value was a boolean in a `serde` table.
    #[cfg_attr(not(feature = "serde"), allow(dead_code))]
    Boolean,
    /// The value was not in quotes, and includes a comment unless the control is a string.
    Commented,
}

impl Settings {
    /// Adds an entry at the end, and removes any earlier entry of that name. Bytes are stored as an
    /// array.
    pub fn set(&mut self, name: &str, value: impl Into<ControlValue>) {
        let value = match value.into() {
            ControlValue::Bytes(bytes) => {
                ControlValue::Array(bytes.into_iter().map(i64::from).collect())
            }
            other => other,
        };
        self.insert(Entry { name: name.into(), value, spelling: Spelling::Plain });
    }

    /// Returns the names and values in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &ControlValue)> {
        self.entries().map(|entry| (&*entry.name, &entry.value))
    }

    pub(crate) fn entries(&self) -> impl ExactSizeIterator<Item = &Entry> {
        self.entries.values()
    }

    pub(crate) fn insert(&mut self, entry: Entry) {
        let key = self.entries.last_key_value().map_or(0, |(last, _)| last + 1);
        if let Some(earlier) = self.keys.insert(entry.name.clone(), key) {
            self.entries.remove(&earlier);
        }
        self.entries.insert(key, entry);
    }

    /// Fails if there are too many entries.
    pub(crate) fn check_length(&self, action: Action) -> Result<()> {
        if self.entries.len() > ENTRY_LIMIT {
            return Err(error!(action, InvalidInput, "there are more than {ENTRY_LIMIT} entries"));
        }
        Ok(())
    }
}

impl PartialEq for Settings {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Settings {}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Settings").field(&self.iter().collect::<Vec<_>>()).finish()
    }
}
