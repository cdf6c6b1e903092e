//! Where each sample of an image lies in memory. Nothing here does I/O.

mod access;
mod component;
mod copy;
mod description;
mod detile;
mod fit;
mod image;
mod kernels;
mod layout;
mod minimal;
mod packing;
mod plane;
mod repack;
mod samples;
mod table;
mod tiling;
mod vector;
mod view;

pub use component::{Component, Placement};
pub use description::{PixelFormat, Storage};
pub use image::{Image, ImageMut};
pub use layout::{Layout, PlaneLayout};
pub use packing::Packing;
pub use plane::{Plane, PlaneMut};

pub(crate) use minimal::aligned_strides;
pub(crate) use table::memory_planes;
pub(crate) use tiling::TiledPlane;

/// No format of the kernel's has more.
const MAX_COLOR_PLANES: usize = 3;
