//! Enumerates the controls, and skips those that the driver fails to describe.
//!
//! uvcvideo asks the camera about each control. If that fails, so does every query for the next
//! control from any id before it, without saying which it was, and sometimes with the `EINVAL` that
//! ends a list. The only way to continue is to guess an id at or beyond the bad one.

use super::spec::{has_only_old_ioctls, only_old_ioctls, Spec};
use crate::device::Device;
use crate::error::{Action, ErrorKind, Result};
use crate::sys;
use nix::errno::Errno;

const ACTION: Action = Action::new("list the controls");
const NEXT: u32 = sys::CTRL_FLAG_NEXT_CTRL | sys::CTRL_FLAG_NEXT_COMPOUND;

/// The maximum number of a device's controls, and of a menu's indices.
pub(super) const LIMIT: usize = 1024;

/// The standard controls of a camera's classes lie within so many ids of their class's base.
const SPAN: u32 = 64;
const CLASS: u32 = 0x1_0000;
const BASE: u32 = 0x900;

/// The ids from which to continue after `last`, in order. There are at most 142.
fn later_ids(last: u32) -> Vec<u32> {
    let class = last.max(sys::CTRL_CLASS_USER) / CLASS * CLASS;
    let mut ids: Vec<_> =
        (last..).take(SPAN as usize).chain((class + BASE..).take(SPAN as usize)).collect();
    ids.extend((class..=sys::CTRL_CLASS_COLORIMETRY).step_by(CLASS as usize));
    ids.retain(|&id| id >= last);
    ids.sort_unstable();
    ids.dedup();
    ids
}

/// The first control after `last` that the driver describes. `is_complete` is cleared if one is
/// known to have been skipped.
fn next(device: &Device, last: u32, is_complete: &mut bool) -> Result<Option<Spec>> {
    for from in later_ids(last) {
        match Spec::query(device, from | NEXT) {
            Ok(spec) if spec.id.0 > from && spec.id.0 & NEXT == 0 => {
                *is_complete &= from == last;
                return Ok(Some(spec));
            }
            Ok(_) => break,
            Err(failure) if failure.errno == Errno::EINVAL => {}
            Err(failure) if failure.errno == Errno::ENOTTY => break,
            Err(failure) => match ACTION.failed(failure) {
                error if error.kind() == ErrorKind::Disconnected => return Err(error),
                _ => *is_complete = false,
            },
        }
    }
    Ok(None)
}

/// Visits every control that the driver describes, and returns whether none was skipped.
pub(super) fn walk(device: &Device, mut visit: impl FnMut(Spec) -> Result<()>) -> Result<bool> {
    let (mut last, mut count, mut is_complete) = (0, 0, true);
    while let Some(spec) = next(device, last, &mut is_complete)? {
        if count == LIMIT {
            return Err(error!(
                ACTION,
                MalformedReply, "the list does not end after {LIMIT} entries"
            ));
        }
        (last, count) = (spec.id.0, count + 1);
        visit(spec)?;
    }
    if count == 0 {
        // The oldest drivers do not know the flag for the next control either.
        let mut ids =
            (sys::CTRL_CLASS_USER + BASE..).take(SPAN as usize).chain([sys::CTRL_FLAG_NEXT_CTRL]);
        let failure = Spec::query(device, NEXT).err();
        if let Some(failure) =
            failure.filter(|&failure| ids.any(|id| has_only_old_ioctls(device, failure, id)))
        {
            return Err(only_old_ioctls(ACTION, failure));
        }
    }
    Ok(is_complete)
}
