//! Gets, sets and restores a queue's format, frame rate and selection rectangles.

pub(super) mod format;
pub(super) mod exact;
pub(super) mod frame_rate;
pub(super) mod selection;
pub(super) mod snapshot;
