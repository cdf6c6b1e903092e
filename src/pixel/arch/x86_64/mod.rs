//! The kernels that are written for x86-64.
//!
//! It has no interleaved loads or stores, and the compiler finds no short replacement for them. So
//! the kernels that interleave or split pixels use AVX2's intrinsics.

pub(super) mod bytes;
pub(super) mod memory;
pub(super) mod to_rgb;
pub(super) mod to_yuv;
pub(super) mod vector;
