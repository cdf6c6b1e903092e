//! Reaching the samples in the rows of a colour plane, with the kernel that suits its packing.

pub(super) mod access;
pub(super) mod interleaving;
pub(super) mod lines;
pub(super) mod pieces;
pub(super) mod shuffle;
mod windows;
pub(super) mod writer;
