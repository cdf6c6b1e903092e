//! The layout of images in memory, and routines that read, copy and convert them. Nothing here does I/O.
//!
//! A *memory plane* is a separately allocated buffer, and a *colour plane* is an array of rows.
//! NV12 has two colour planes in one memory plane, and NV12M has a memory plane for each.
//! [`Format::planes`](crate::Format::planes) and [`Frame::payload`](crate::Frame::payload) work with
//! memory planes, and this module works with colour planes.
//!
//! A [`PixelFormat`] describes a format at any size. A [`Layout`] places its colour planes for one
//! size and one set of strides. An [`Image`] or an [`ImageMut`] combines a layout with memory.
//! [`ImageMut::convert`] converts an image to 8-bit YUV, grey or RGB.
//!
//! ```
//! use v4l2_mplane::{Component, Format, FourCc, Image};
//!
//! let format = Format::minimal(FourCc::YUYV, 2, 1, 1)?;
//! let image = Image::new(&format, &[&[16, 90, 17, 240]])?;
//! assert_eq!(image.sample(Component::Cr, 1, 0), Some(240));
//! # Ok::<(), v4l2_mplane::Error>(())
//! ```
//!
//! # Stack
//!
//! The routines allocate nothing, and keep pieces of rows on the stack instead. Each of them works on a
//! thread with 128 KiB of stack, even in a debug build. That leaves little for the caller, so give a
//! thread that converts images at least 256 KiB. Rust's default is 2 MiB. Decoding a JPEG needs more
//! in a debug build, because of the tables that `zune-jpeg` keeps on the stack.

mod arch;
mod catalog;
mod convert;
mod copy;
mod detile;
mod image;
mod layout;
mod repack;
mod rows;

pub use catalog::component::{Component, Placement};
pub use catalog::description::{PixelFormat, Storage};
pub use catalog::packing::Packing;
pub use image::plane::{Plane, PlaneMut};
pub use image::{Image, ImageMut};
pub use layout::{Layout, PlaneLayout};

pub(crate) use catalog::table::memory_planes;
#[cfg(feature = "jpeg")]
pub(crate) use convert::jpeg::{decode as decode_jpeg, jfif, with_end_marker};
pub(crate) use convert::{check_target, has_jpeg_markers};
pub(crate) use layout::minimal::aligned_strides;
pub(crate) use layout::tiling::TiledPlane;

/// No format in the kernel has more colour planes.
const MAX_COLOR_PLANES: usize = 3;
