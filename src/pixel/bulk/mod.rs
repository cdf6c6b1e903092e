//! The routines that work on whole rows and images.

pub(super) mod access;
pub(super) mod copy;
pub(super) mod detile;
pub(super) mod kernels;
pub(super) mod repack;
mod reweave;
pub(super) mod shuffle;
pub(super) mod vector;
pub(super) mod weave;
#[cfg(target_arch = "x86_64")]
mod wide;
mod windows;
