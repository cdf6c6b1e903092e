//! Receiving frames: the stream, its buffers, and the frames that it lends out.

pub(super) mod buffer;
pub(super) mod cached;
mod convert;
pub(super) mod ending;
pub(super) mod export;
pub(super) mod frame;
mod newest;
pub(super) mod pool;
pub(super) mod start;
pub(super) mod stream;
