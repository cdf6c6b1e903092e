//! Sending frames, from the driver's buffers or from DMABUFs.

pub(super) mod dmabuf;
pub(super) mod frame;
pub(super) mod pool;
pub(super) mod request;
pub(super) mod stream;
