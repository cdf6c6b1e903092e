//! Parses and prints the text form of [`Settings`]. Each character is read a bounded number of times.

use super::names::is_number_or_boolean;
use super::settings::{Entry, Spelling};
use super::{Control, ControlKind, ControlValue, Settings};
use crate::error::{excerpt, Action, Error, ErrorKind, Result};
use std::fmt;
use std::str::FromStr;

const READ: Action = Action::new("read the settings");

/// What starts a comment where a name is expected. Control names are compared without their
/// punctuation, so any other marker would be ignored, and the entry after it would be applied.
const COMMENT_MARKERS: [&str; 7] = ["#", ";", "//", "%", "!", "-- ", "' "];
const LINE_ENDS: [char; 2] = ['\n', '\r'];
/// The byte order mark and the zero-width space.
const INVISIBLE: [char; 2] = ['\u{feff}', '\u{200b}'];

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Entry { name, value, spelling } in self.entries() {
            if needs_quotes(name) {
                write!(f, "{}=", quote(name))?;
            } else {
                write!(f, "{name}=")?;
            }
            match value {
                ControlValue::Text(text) if *spelling == Spelling::Commented => {
                    writeln!(f, "{text}")?
                }
                ControlValue::Text(text) => writeln!(f, "{}", quote(text))?,
                ControlValue::Array(numbers) => writeln!(f, "{numbers:?}")?,
                other => writeln!(f, "{other}")?,
            }
        }
        Ok(())
    }
}

fn needs_quotes(name: &str) -> bool {
    !name.starts_with(char::is_alphanumeric)
        || name.ends_with(char::is_whitespace)
        || name.contains([',', '=', '\n', '\r'])
}

fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
}

impl FromStr for Settings {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut settings = Self::default();
        let mut rest = skip_to_entry(text);
        while !rest.is_empty() {
            let (entry, after) = entry(rest).ok_or_else(|| syntax_error(text, rest))?;
            settings.insert(entry);
            settings.check_length(READ)?;
            // In `a="x"; b=1` the semicolon separates two entries.
            rest = skip_to_entry(after.strip_prefix(';').unwrap_or(after));
        }
        Ok(settings)
    }
}

/// `rest` is the end of `text`, from the entry that cannot be read.
fn syntax_error(text: &str, rest: &str) -> Error {
    let number = text[..text.len() - rest.len()].matches('\n').count() + 1;
    let quoted = excerpt(split_at_any(rest, &LINE_ENDS).0);
    error!(
        READ,
        InvalidInput, "in line {number}, {quoted} is not a name, an equals sign and a value"
    )
}

/// Splits `text` before the first of the characters, or else at its end.
fn split_at_any<'a>(text: &'a str, characters: &[char]) -> (&'a str, &'a str) {
    text.split_at(text.find(characters).unwrap_or(text.len()))
}

fn starts_comment(text: &str) -> bool {
    COMMENT_MARKERS.iter().any(|marker| text.starts_with(marker))
}

/// Skips separators and comments.
fn skip_to_entry(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|character: char| {
            character == ',' || INVISIBLE.contains(&character) || character.is_whitespace()
        });
        if !starts_comment(text) {
            return text;
        }
        text = split_at_any(text, &LINE_ENDS).1;
    }
}

/// Returns the entry at the start of `text`, and what follows it.
fn entry(text: &str) -> Option<(Entry, &str)> {
    let (name, rest) = quoted_name(text).or_else(|| bare_name(text))?;
    let rest = rest.trim_start_matches([' ', '\t']);
    let (value, spelling, rest) = if rest.starts_with('"') {
        let (text, rest) = quoted(rest)?;
        (text.into(), Spelling::Plain, rest)
    } else if let Some(list) = rest.strip_prefix('[') {
        let (list, rest) = list.split_once(']')?;
        (ControlValue::Array(numbers(list)?), Spelling::Plain, rest)
    } else {
        bare_value(rest)?
    };
    Some((Entry { name, value, spelling }, rest))
}

fn quoted_name(text: &str) -> Option<(String, &str)> {
    let (name, rest) = quoted(text)?;
    Some((name, rest.trim_start_matches([' ', '\t']).strip_prefix('=')?))
}

fn bare_name(text: &str) -> Option<(String, &str)> {
    let (name, rest) = split_at_any(text, &['=', ',', '\n', '\r']);
    let rest = rest.strip_prefix('=')?;
    (!name.is_empty()).then(|| (name.trim().into(), rest))
}

fn quoted(text: &str) -> Option<(String, &str)> {
    let mut characters = text.strip_prefix('"')?.chars();
    let mut inner = String::new();
    loop {
        match characters.next()? {
            '"' => return Some((inner, characters.as_str())),
            '\\' => inner.push(characters.next()?),
            other => inner.push(other),
        }
    }
}

fn numbers(list: &str) -> Option<Vec<i64>> {
    if list.trim().is_empty() {
        return Some(Vec::new());
    }
    list.split(',').map(|number| number.trim().parse().ok()).collect()
}

/// Reads an unquoted value. It keeps its comment, because that is text if the control is a string.
fn bare_value(text: &str) -> Option<(ControlValue, Spelling, &str)> {
    let (mut word, mut rest) = split_at_any(text, &[',', '\n', '\r']);
    let mut spelling = Spelling::Plain;
    if let Some(value) = before_comment(word) {
        // The word may have ended at a comma, which is either a separator or part of the comment.
        let next = rest.trim_start_matches([',', ' ', '\t']);
        if next.is_empty() || next.starts_with(LINE_ENDS) || starts_comment(next) {
            spelling = Spelling::Commented;
        } else if is_number_or_boolean(value) || !may_be_entry(next) {
            spelling = Spelling::Commented;
            (word, rest) = split_at_any(text, &LINE_ENDS);
        }
        // Otherwise this is taken for a string that is followed by more entries. Any other control
        // will refuse the value, so those entries are not applied if they were a comment.
    }
    let word = word.trim();
    let value = match word.parse::<i64>() {
        _ if word.is_empty() => return None,
        Ok(number) if number.to_string() == word => number.into(),
        // The meaning of any other spelling, such as `007`, depends on the control.
        _ => word.into(),
    };
    Some((value, spelling, rest))
}

fn may_be_entry(text: &str) -> bool {
    split_at_any(text, &['=', '\n', '\r']).1.starts_with('=')
}

impl Entry {
    /// For a string control, a comma separates entries even after a `#`. Returns the string and the
    /// entries after it, if there are any.
    pub(super) fn split_for(&self, control: &Control) -> Option<(Self, Settings)> {
        let (ControlValue::Text(text), Spelling::Commented, ControlKind::STRING) =
            (&self.value, self.spelling, control.kind())
        else {
            return None;
        };
        let (string, rest) = text.split_once(',')?;
        let (name, value) = (self.name.clone(), string.trim().into());
        Some((Self { name, value, spelling: Spelling::Plain }, rest.parse().ok()?))
    }
}

/// Returns the part of a value that precedes its comment, or `None` if it has no comment.
pub(super) fn before_comment(value: &str) -> Option<&str> {
    // Without a space, a semicolon is more likely to be meant as a separator.
    let markers = ["#", " ;", "\t;", " //", "\t//"];
    let start = markers.into_iter().filter_map(|marker| value.find(marker)).min()?;
    Some(&value[..start])
}
