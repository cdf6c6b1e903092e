//! A queue's format, frame rate and rectangles, and putting them back.

pub(super) mod format;
pub(super) mod exact;
pub(super) mod frame_rate;
pub(super) mod selection;
pub(super) mod snapshot;
