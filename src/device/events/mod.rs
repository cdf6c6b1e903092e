//! Subscribes to V4L2 events, and distributes them between the streams and the caller.

pub(super) mod event;
pub(super) mod queue;
pub(super) mod subscribe;
