//! The memory behind buffers: mappings, DMABUFs and heaps.

pub(super) mod dmabuf;
pub(super) mod heap;
pub(super) mod lent;
pub(super) mod mapping;
