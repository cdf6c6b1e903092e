//! Safe Rust for the multi-planar API of Video4Linux2 (V4L2): list, get, try and set a device's
//! formats, and find each sample of an image in memory. The crate needs no bindgen, C compiler or
//! kernel headers.
//!
//! [`Device::format`], [`Device::try_format`] and [`Device::set_format`] each make one ioctl:
//! `VIDIOC_G_FMT`, `VIDIOC_TRY_FMT` or `VIDIOC_S_FMT`. A driver may adjust any part of a
//! [`FormatRequest`], so the calls return the [`Format`] that it chose.
//!
//! ```no_run
//! use v4l2_mplane::{Device, Direction, FormatRequest, FourCc};
//!
//! let device = Device::open("/dev/video0")?;
//! println!("current: {}", device.format(Direction::Capture)?);
//!
//! let request = FormatRequest::new(FourCc::YUV444M, 1920, 1080);
//! println!("offered: {}", device.try_format(Direction::Capture, &request)?);
//!
//! let format = device.set_format(Direction::Capture, &request)?;
//! for adjustment in request.adjustments(&format) {
//!     println!("adjusted: {adjustment}");
//! }
//! for plane in format.planes() {
//!     println!("stride {}, {} bytes", plane.bytes_per_line(), plane.size_image());
//! }
//! # Ok::<(), v4l2_mplane::Error>(())
//! ```
//!
//! If several formats are acceptable, [`Device::negotiate`] sets the best one that the device
//! supports. A [`CaptureStream`] then delivers frames in that format.
//!
//! ```no_run
//! use std::time::Duration;
//! use v4l2_mplane::{CaptureStream, Component, Device, Direction, FourCc, Preferences};
//!
//! let device = Device::open("/dev/video0")?;
//! let wanted = Preferences::new([FourCc::YUV444M, FourCc::NV12M]).or_any_linear();
//! println!("{}", device.negotiate(Direction::Capture, &wanted.size(1920, 1080))?);
//!
//! let stream = CaptureStream::start(&device, 4)?;
//! let frame = stream.dequeue(Duration::from_secs(2))?;
//! println!("{:?}", frame.image()?.sample(Component::Cb, 10, 20));
//! # Ok::<(), v4l2_mplane::Error>(())
//! ```
//!
//! Each [module](#modules) is one layer of the crate, and its page introduces that layer. The items
//! can also be imported from the crate root, as above, except those of [`sys`] and `stateless`.
//!
//! # Where to look
//!
//! | To | Use |
//! | --- | --- |
//! | get, try or set a format | [`Device::format`], [`Device::try_format`], [`Device::set_format`], [`Device::set_format_exact`] |
//! | list devices and what they support | [`Device::list`], [`Device::modes`], [`Device::formats`], [`Device::frame_sizes`], [`Device::frame_rates`] |
//! | find a camera again | [`Node::id`], [`Device::find`], [`Monitor`] |
//! | choose the best of several formats | [`Device::negotiate`], [`Device::negotiate_with`] |
//! | read or write pixels | [`Image`], [`ImageMut`], [`Format::layout`], [`FourCc::info`] |
//! | repack, copy or de-tile an image | [`ImageMut::repack_from`], [`Image::copy_to_tight`], [`ImageMut::detile_from`] |
//! | get a picture from any camera, as RGB | [`Camera::next_rgb`], [`Frame::to_rgb`] |
//! | convert a picture to another format | [`Frame::convert_into`], [`ImageMut::convert`] |
//! | capture or output frames | [`CaptureStream`], [`OutputStream`], [`DmaBufOutputStream`] |
//! | export a frame to a display or GPU | [`Frame::export`], [`Export::drm_format`] |
//! | set up a sensor and its ISP | [`Pipeline`], [`Subdevice`] |
//! | follow an HDMI or analogue signal | [`Device::lock_to_source`], [`Device::inputs`] |
//! | change exposure or a bitrate | [`Device::set_control`], [`Device::controls`], [`Settings`] |
//! | receive events | [`Device::subscribe`], [`Device::next_event`] |
//! | run a codec | [`Decoder`], [`Encoder`], and for a stateless one [`Request`] |
//! | read an ISP's statistics | [`MetadataStream`] |
//! | exchange structures with C code | [`sys`] |
//!
//! Searching these docs for a kernel name, such as `VIDIOC_S_FMT`, finds its counterpart.
//!
//! # Features
//!
//! All are off by default.
//!
//! - `jpeg` lets [`Camera::next_rgb`], [`Frame::to_rgb`] and [`Frame::convert_into`] decode MJPEG
//!   and JPEG.
//! - `serde` serialises [`Preferences`], [`Settings`], [`FormatRequest`], [`Format`] and their
//!   parts as TOML, JSON or another self-describing format.
//! - `stateless` adds the module of that name, with the controls of stateless decoders.
//! - `tokio` adds methods that end in `_async`, and `CaptureStream::frames`. They panic outside a
//!   tokio runtime that has I/O and time enabled.
//! - `verify-headers` checks every layout, ioctl number and constant against the target's own
//!   `linux/videodev2.h` at compile time. It needs a C compiler for the target.
#![deny(missing_docs, unsafe_code)]
#![warn(clippy::missing_errors_doc)]

#[macro_use]
mod macros;

// The reference lists the methods of `Device` in the order of these modules.
pub mod device;
pub mod negotiate;
pub mod control;
pub mod source;
pub mod media;
pub mod codec;
pub mod metadata;

pub mod camera;
mod drain;
pub mod error;
pub mod format;
pub mod pipeline;
pub mod pixel;
mod quirks;
#[cfg(feature = "stateless")]
pub mod stateless;
#[cfg(feature = "serde")]
mod stored;
pub mod stream;
pub mod sys;

#[doc(no_inline)]
pub use self::{
    camera::*, codec::*, control::*, device::*, error::*, format::*, media::*, metadata::*,
    negotiate::*, pipeline::*, pixel::*, source::*, stream::*,
};

/// Compiles the examples in the README and the manual.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/applications.md")]
#[doc = include_str!("../docs/codecs.md")]
#[doc = include_str!("../docs/controls.md")]
#[doc = include_str!("../docs/negotiation.md")]
#[doc = include_str!("../docs/pipelines.md")]
#[doc = include_str!("../docs/pixel-formats.md")]
#[doc = include_str!("../docs/sources.md")]
#[doc = include_str!("../docs/streaming.md")]
#[doc = include_str!("../docs/webcams.md")]
struct Manual;
