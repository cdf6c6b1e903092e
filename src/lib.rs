//! Safe Rust for the multi-planar side of Video4Linux2: what a device offers, what it agreed to,
//! and where each sample then lies in memory. It needs no bindgen, C compiler or kernel headers.
//!
//! ```no_run
//! use std::time::Duration;
//! use v4l2_mplane::{CaptureStream, Component, Device, Direction, FourCc, Preferences};
//!
//! let device = Device::open("/dev/video0")?;
//! let wanted = Preferences::new([FourCc::YUV444M, FourCc::NV12M]).size(1920, 1080);
//! println!("{}", device.negotiate(Direction::Capture, &wanted)?);
//!
//! let stream = CaptureStream::start(&device, 4)?;
//! let frame = stream.dequeue(Duration::from_secs(2))?;
//! println!("{:?}", frame.image()?.sample(Component::Cb, 10, 20));
//! # Ok::<(), v4l2_mplane::Error>(())
//! ```
//!
//! # A request is not a format
//!
//! A driver rarely refuses: it changes what it cannot do and reports success. So a
//! [`FormatRequest`] is what you care about, a [`Format`] is what the driver said, and
//! [`FormatRequest::adjustments`] is the difference.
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
//! # Memory planes are not colour planes
//!
//! A *memory plane* is a separately allocated buffer, and a *colour plane* is an array of rows.
//! NV12 has one of the first and two of the second; NV12M has two of each. [`Format::planes`]
//! and [`Frame::payload`] deal in memory planes, [`Layout`] and [`Image`] in colour planes.
//!
//! # Where to look
//!
//! | To | Use |
//! | --- | --- |
//! | see what there is | [`Device::list`], [`Device::formats`], [`Device::frame_sizes`], [`Device::frame_rates`] |
//! | set one format | [`Device::set_format`], [`Device::set_format_exact`] |
//! | get the best of several | [`Device::negotiate`], [`Device::negotiate_with`] |
//! | read or write pixels | [`Image`], [`ImageMut`], [`Format::layout`], [`FourCc::info`] |
//! | move frames | [`CaptureStream`], [`OutputStream`], [`DmaBufOutputStream`] |
//! | set up a sensor and its ISP | [`Pipeline`], [`Subdevice`] |
//! | follow an HDMI or analogue signal | [`Device::lock_to_source`], [`Device::inputs`] |
//! | change exposure or a bitrate | [`Device::set_control`], [`Device::controls`] |
//! | hear of changes | [`Device::subscribe`], [`Device::next_event`] |
//! | run a codec | [`Decoder`], [`Device::negotiate`], [`Device::drain`] |
//! | talk to C | [`sys`] |
//!
//! Searching these docs for a kernel name, such as `VIDIOC_S_FMT`, finds its counterpart.
//!
//! # Features
//!
//! All are off by default.
//!
//! - `serde` stores [`Preferences`], [`FormatRequest`], [`Format`] and their parts in TOML, JSON or
//!   another self-describing format.
//! - `tokio` adds methods that end in `_async`, and `CaptureStream::frames`. They panic outside a
//!   tokio runtime that has I/O and time enabled.
//! - `verify-headers` holds every layout, ioctl number and constant against the target's own
//!   `linux/videodev2.h` at compile time. It needs a C compiler for the target.
#![deny(missing_docs, unsafe_code)]
#![warn(clippy::missing_errors_doc)]

#[macro_use]
mod macros;

mod codec;
mod control;
mod device;
mod error;
mod format;
mod media;
mod negotiate;
mod pipeline;
mod pixel;
mod source;
#[cfg(feature = "serde")]
mod stored;
mod stream;
pub mod sys;

pub use codec::Decoder;
pub use control::{
    Control, ControlChange, ControlFlags, ControlId, ControlKind, ControlValue, Controls, MenuItem,
    MenuValue,
};
pub use device::{
    Capabilities, CapabilityFlags, Device, Event, EventKind, FormatDescription,
    FormatDescriptionFlags, FrameRates, FrameSizes, Node, RateRange, Selection, SizeRange,
};
pub use error::{Error, ErrorKind, Result};
pub use format::{
    Adjustment, Colorimetry, Colorspace, Direction, Encoding, Field, Format, FormatFlags,
    FormatRequest, FourCc, FrameRate, HsvEncoding, PlaneFormat, Quantization, Rect, Rejection,
    Size, TransferFunction, YcbcrEncoding,
};
pub use media::{BusCode, Entity, Graph, Link, Pad, PadFormat, PadId, Subdevice};
pub use negotiate::{Negotiated, Preferences};
pub use pipeline::Pipeline;
pub use pixel::{
    Component, Image, ImageMut, Layout, Packing, PixelFormat, Placement, Plane, PlaneLayout,
    PlaneMut, Storage,
};
pub use source::{
    Connector, ConnectorKind, SignalStatus, Standard, StandardDescription, TimingLimits, Timings,
};
pub use stream::{
    CaptureStream, DmaBuf, DmaBufOutputStream, DmaBufSource, DmaHeap, Export, ExportedPlane, Frame,
    FrameFlags, OutputFrame, OutputStream, Resumed,
};

/// Compiles the examples in the README and the manual.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/applications.md")]
#[doc = include_str!("../docs/controls.md")]
#[doc = include_str!("../docs/negotiation.md")]
#[doc = include_str!("../docs/pipelines.md")]
#[doc = include_str!("../docs/pixel-formats.md")]
#[doc = include_str!("../docs/sources.md")]
#[doc = include_str!("../docs/streaming.md")]
struct Manual;
