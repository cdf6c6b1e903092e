//! The routines that work on whole rows and images.

pub(super) mod access;
pub(super) mod copy;
pub(super) mod detile;
pub(super) mod kernels;
pub(super) mod repack;
pub(super) mod vector;
