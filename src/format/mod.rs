//! Plain values that describe an image: codes, sizes, rates and colours. Nothing here does I/O.
//!
//! A driver rarely rejects a format. It adjusts what it cannot support and reports success. A
//! [`FormatRequest`] therefore holds the fields that you care about, a [`Format`] holds the
//! driver's reply, and [`FormatRequest::adjustments`] lists the differences.
//!
//! ```no_run
//! use v4l2_mplane::{Device, Direction, FormatRequest, FourCc};
//!
//! let device = Device::open("/dev/video0")?;
//! let request = FormatRequest::new(FourCc::YUV444M, 1000, 700);
//! let offered = device.try_format(Direction::Capture, &request)?;
//! for change in request.adjustments(&offered) {
//!     println!("{change}"); // size: asked 1000x700, got 1280x720
//! }
//! # Ok::<(), v4l2_mplane::Error>(())
//! ```
//!
//! The kernel's enumerations can grow, so a value that has no constant here is preserved, and
//! prints as a number.

mod adjustment;
mod codes;
mod colorimetry;
mod fourcc;
mod geometry;
mod image_format;
mod kinds;
mod names;
mod rate;
mod raw;
mod rejection;
mod request;
mod spelling;
mod text;

pub use adjustment::Adjustment;
pub use colorimetry::{
    Colorimetry, Colorspace, Encoding, HsvEncoding, Quantization, TransferFunction, YcbcrEncoding,
};
pub use fourcc::FourCc;
pub use geometry::{Rect, Size};
pub use image_format::{Format, PlaneFormat};
pub use kinds::{Direction, Field, FormatFlags};
pub use rate::FrameRate;
pub use rejection::Rejection;
pub use request::FormatRequest;

pub(crate) use names::distance;
