//! What a driver announces, and who gets to hear it.

pub(super) mod event;
pub(super) mod queue;
pub(super) mod subscribe;
