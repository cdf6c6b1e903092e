//! Mirrors of the kernel's format structures: Rust types with the same layout and the same names as
//! in C.
//!
//! Use them to exchange a [`Format`](crate::Format) with C code or another crate. A field whose
//! C name is a Rust keyword has a trailing underscore. Every size, alignment, offset and field
//! width is asserted at compile time.
//!
//! ```
//! use v4l2_mplane::{sys, Format, FourCc};
//!
//! let mut raw = sys::v4l2_pix_format_mplane::default();
//! raw.pixelformat = FourCc::GREY.into();
//! raw.num_planes = 1;
//! raw.plane_fmt[0].bytesperline = 640;
//! let format = Format::try_from(raw)?;
//! assert_eq!(format.planes()[0].bytes_per_line(), 640);
//! assert_eq!(sys::v4l2_pix_format_mplane::from(format), raw);
//! # Ok::<(), v4l2_mplane::Error>(())
//! ```
#![allow(non_camel_case_types)]

mod asserts;
mod constants;
mod controls;
mod formats;
mod internal;
pub(crate) mod ioctl;
mod media;
pub(crate) mod node;
#[cfg(feature = "tokio")]
pub(crate) mod reactor;
mod sources;

pub(crate) use constants::*;
pub(crate) use controls::*;
pub use formats::*;
pub(crate) use internal::*;
pub(crate) use media::*;
pub use sources::v4l2_bt_timings;
pub(crate) use sources::*;
