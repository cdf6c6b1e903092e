//! Receiving frames: the stream, its buffers, and the frames that it lends out.

pub(super) mod buffer;
pub(super) mod cached;
pub(super) mod ending;
pub(super) mod export;
pub(super) mod frame;
mod newest;
pub(super) mod pool;
mod rgb;
pub(super) mod start;
pub(super) mod stream;
