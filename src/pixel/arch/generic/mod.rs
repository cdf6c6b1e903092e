//! The portable row kernels.
//!
//! A kernel processes as many complete groups as all of its slices hold. It takes each slice as an
//! argument of its own, which tells the compiler that they do not overlap. Most are always inlined, so
//! that they are compiled for the instructions that their caller has chosen.

pub(in crate::pixel) mod chroma;
pub(in crate::pixel) mod demosaic;
pub(in crate::pixel) mod hsv;
pub(in crate::pixel) mod interleave;
pub(in crate::pixel) mod levels;
pub(in crate::pixel) mod order;
pub(in crate::pixel) mod packing;
pub(in crate::pixel) mod recolor;
pub(in crate::pixel) mod rgb_fields;
pub(in crate::pixel) mod rgb_to_yuv;
pub(in crate::pixel) mod shuffle;
pub(in crate::pixel) mod yuv_to_rgb;

/// A row is processed in pieces of this many pixels, which are complete groups in every format. A build
/// without optimisation keeps several copies of each buffer on the stack, so its pieces are shorter.
pub(in crate::pixel) const PIECE: usize = if cfg!(unoptimized) { 600 } else { 2400 };
