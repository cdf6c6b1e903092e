//! Reading a driver's lists with a bound.

pub(super) mod formats;
pub(super) mod sizes;
pub(super) mod rates;
pub(super) mod modes;

use crate::error::{Action, ErrorKind, Result};
use crate::sys::ioctl::Failure;
use nix::errno::Errno;
use std::collections::HashSet;
use std::hash::Hash;

/// The most entries read from one list. The kernel has 250 pixel formats in all.
const LIST_LIMIT: u32 = 1024;
/// A list that brings nothing new for so many entries comes from a driver that ignores the index.
const STALL_LIMIT: u32 = 64;

/// Reads entries until `EINVAL`, and drops repeats. `entry` gives `None` for nonsense; if there
/// is nothing else, so does this.
pub(super) fn enumerate<T: PartialEq>(
    action: Action,
    mut entry: impl FnMut(u32) -> Result<Option<T>, Failure>,
) -> Result<Option<Vec<T>>> {
    let mut list = Vec::new();
    let mut stalled = 0;
    for index in 0..=LIST_LIMIT {
        match entry(index) {
            Ok(Some(new)) if !list.contains(&new) => {
                list.push(new);
                stalled = 0;
            }
            Ok(_) if stalled < STALL_LIMIT => stalled += 1,
            Ok(_) | Err(Failure { errno: Errno::EINVAL, .. }) => {
                return Ok((index == 0 || !list.is_empty()).then_some(list))
            }
            Err(failure) => return Err(action.failed(failure)),
        }
    }
    Err(error!(action, MalformedReply, "the list does not end after {LIST_LIMIT} entries"))
}

/// Reads a list that has no entries to drop. It is empty if the driver has none.
pub(crate) fn read_list<T: PartialEq>(
    action: Action,
    mut entry: impl FnMut(u32) -> Result<T, Failure>,
) -> Result<Vec<T>> {
    Ok(unless_unsupported(enumerate(action, |index| entry(index).map(Some)))?.unwrap_or_default())
}

/// Turns a missing ioctl into "the driver does not say".
pub(super) fn unless_unsupported<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(None),
        other => other,
    }
}

/// For reading a setting, `EINVAL` too is how the specification has a driver say it has none.
pub(crate) fn not_said<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Refused => Ok(None),
        other => unless_unsupported(other),
    }
}

/// Collects items in their order, without repeats.
pub(crate) fn distinct<T: Copy + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::new();
    items.into_iter().filter(|&item| seen.insert(item)).collect()
}
