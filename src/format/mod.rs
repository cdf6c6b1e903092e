//! Plain values that describe an image format. Nothing here does I/O.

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
