//! Lists of controls' values, to keep in a file.

use super::ControlValue;
use crate::error::{Action, Error, ErrorKind, Result};
use std::fmt;
use std::str::FromStr;

/// Values for controls, by name, for [`Device::apply_settings`](crate::Device::apply_settings).
///
/// It parses from `name=value` entries with commas or new lines between, as `v4l2-ctl` takes them,
/// and prints so too. Text may be in double quotes, an array is in brackets, and a line that starts
/// with `#` is a comment. With [the `serde` feature](crate#features) it is a table.
///
/// ```
/// let settings: v4l2_mplane::Settings = "brightness=140, auto_exposure=Manual Mode".parse()?;
/// assert_eq!(settings.to_string(), "brightness=140\nauto_exposure=\"Manual Mode\"\n");
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings(Vec<(String, ControlValue)>);

impl Settings {
    /// Adds an entry at the end, in place of any of that name. Bytes are kept as an array.
    pub fn set(&mut self, name: &str, value: impl Into<ControlValue>) {
        let value = match value.into() {
            ControlValue::Bytes(bytes) => {
                ControlValue::Array(bytes.into_iter().map(i64::from).collect())
            }
            other => other,
        };
        self.0.retain(|(own, _)| own != name);
        self.0.push((name.into(), value));
    }

    /// The entries, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &ControlValue)> {
        self.0.iter().map(|(name, value)| (&**name, value))
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|(name, value)| match value {
            ControlValue::Text(text) => {
                writeln!(f, "{name}=\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
            }
            ControlValue::Array(numbers) => writeln!(f, "{name}={numbers:?}"),
            other => writeln!(f, "{name}={other}"),
        })
    }
}

impl FromStr for Settings {
    type Err = Error;

    fn from_str(mut text: &str) -> Result<Self> {
        let mut settings = Self::default();
        loop {
            text = text.trim_start_matches(|character: char| {
                character == ',' || character.is_whitespace()
            });
            let line = text.lines().next().unwrap_or_default();
            if text.is_empty() {
                return Ok(settings);
            } else if line.starts_with('#') {
                text = &text[line.len()..];
                continue;
            }
            let name = line
                .split_once('=')
                .map(|(name, _)| name)
                .filter(|name| !name.trim().is_empty() && !name.contains(','));
            let Some((name, (value, rest))) =
                name.and_then(|name| Some((name, value(&text[name.len() + 1..])?)))
            else {
                let error = Action::new("read the settings").bare(ErrorKind::InvalidInput);
                return Err(
                    error.because(format!("{line:?} is not a name, an equals sign and a value"))
                );
            };
            settings.set(name.trim(), value);
            text = rest;
        }
    }
}

/// The value at the start of `text`, and what follows it.
fn value(text: &str) -> Option<(ControlValue, &str)> {
    let text = text.trim_start_matches([' ', '\t']);
    if let Some(quoted) = text.strip_prefix('"') {
        let (mut characters, mut inner) = (quoted.chars(), String::new());
        loop {
            match characters.next()? {
                '"' => return Some((inner.into(), characters.as_str())),
                '\\' => inner.push(characters.next()?),
                other => inner.push(other),
            }
        }
    }
    if let Some(list) = text.strip_prefix('[') {
        let (list, rest) = list.split_once(']')?;
        let numbers = list
            .split(',')
            .filter(|_| !list.trim().is_empty())
            .map(|number| number.trim().parse().ok());
        return Some((ControlValue::Array(numbers.collect::<Option<_>>()?), rest));
    }
    let (word, rest) = text.split_at(text.find([',', '\n']).unwrap_or(text.len()));
    let word = Some(word.trim()).filter(|word| !word.is_empty())?;
    // What it means in any other spelling depends on the control.
    let number = word.parse().ok().filter(|number: &i64| number.to_string() == word);
    Some((number.map_or_else(|| word.into(), ControlValue::Integer), rest))
}
