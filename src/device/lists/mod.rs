//! Runs the enumeration ioctls, with limits in case a driver's list never ends.

pub(super) mod formats;
pub(super) mod sizes;
pub(super) mod rates;
pub(super) mod modes;

use crate::error::{Action, ErrorKind, Result};
use crate::sys::ioctl::Failure;
use nix::errno::Errno;
use std::collections::HashSet;
use std::hash::Hash;

/// The maximum number of entries in one list. The kernel defines about 250 pixel formats.
const LIST_LIMIT: u32 = 1024;
/// After this many consecutive entries without a new one, the driver is assumed to ignore the
/// index.
const STALL_LIMIT: u32 = 64;

/// Reads entries until `EINVAL`, and drops duplicates. `entry` returns `None` for an invalid entry.
/// If the list has entries and all are invalid, the result is `None`.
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

/// Reads a list whose entries are always valid. It is empty if the driver lacks the ioctl.
pub(crate) fn read_list<T: PartialEq>(
    action: Action,
    mut entry: impl FnMut(u32) -> Result<T, Failure>,
) -> Result<Vec<T>> {
    Ok(unless_unsupported(enumerate(action, |index| entry(index).map(Some)))?.unwrap_or_default())
}

/// Turns `Unsupported` into `None`.
pub(super) fn unless_unsupported<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(None),
        other => other,
    }
}

/// Turns `Unsupported` and `Refused` into `None`. The specification also lets a driver return
/// `EINVAL` for a setting that it does not have.
pub(crate) fn unless_absent<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Refused => Ok(None),
        other => unless_unsupported(other),
    }
}

/// Collects items in order, without duplicates.
pub(crate) fn distinct<T: Copy + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::new();
    items.into_iter().filter(|&item| seen.insert(item)).collect()
}
