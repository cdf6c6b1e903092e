//! Where each sample of an image lies in memory. Nothing here does I/O.
//!
//! A *memory plane* is a separately allocated buffer, and a *colour plane* is an array of rows.
//! NV12 has one of the first and two of the second; NV12M has two of each.
//! [`Format::planes`](crate::Format::planes) and [`Frame::payload`](crate::Frame::payload) deal in
//! memory planes, and this module in colour planes.
//!
//! A [`PixelFormat`] describes a code at any size. A [`Layout`] places its colour planes for one
//! size and set of strides. An [`Image`] or [`ImageMut`] lays that over memory, to read, crop,
//! copy, repack, de-tile or convert it to RGB.
//!
//! ```
//! use v4l2_mplane::{Component, Format, FourCc, Image};
//!
//! let format = Format::minimal(FourCc::YUYV, 2, 1, 1)?;
//! let image = Image::new(&format, &[&[16, 90, 17, 240]])?;
//! assert_eq!(image.sample(Component::Cr, 1, 0), Some(240));
//! # Ok::<(), v4l2_mplane::Error>(())
//! ```

mod bulk;
mod catalog;
mod image;
mod layout;
mod rgb;

pub use catalog::component::{Component, Placement};
pub use catalog::description::{PixelFormat, Storage};
pub use catalog::packing::Packing;
pub use image::plane::{Plane, PlaneMut};
pub use image::{Image, ImageMut};
pub use layout::{Layout, PlaneLayout};

pub(crate) use catalog::table::memory_planes;
pub(crate) use layout::minimal::aligned_strides;
pub(crate) use layout::tiling::TiledPlane;
#[cfg(feature = "jpeg")]
pub(crate) use rgb::jpeg::decode as decode_jpeg;

/// No format of the kernel's has more.
const MAX_COLOR_PLANES: usize = 3;
pub(crate) use rgb::jpeg_end;
