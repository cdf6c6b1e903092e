//! The media controller API: graphs, links, sub-devices and the formats on their pads.
//!
//! On most boards a camera is a chain of a sensor, a receiver, perhaps an ISP or a scaler, and a
//! video node. Each of them is an [`Entity`] in a [`Graph`], and [`Link`]s connect their [`Pad`]s.
//! A [`Subdevice`] sets the [`PadFormat`] on each of its pads. A stream starts only if the formats
//! at the two ends of every link match.
//!
//! [`Pipeline`](crate::Pipeline) reads the graph and can configure the complete chain. The types in
//! this module are for inspecting the chain, and for configuring it manually as `media-ctl` does.

mod blanking;
mod bus_code;
mod check;
mod colors;
mod controller;
mod conversions;
mod graph;
mod nodes;
mod pad_format;
mod pads;
mod rates;
mod routing;
mod sensor;
mod subdevice;
mod topology;

pub(crate) use blanking::Blanking;
pub use bus_code::BusCode;
pub(crate) use check::{diagnose, mismatch, silent_failure};
pub(crate) use colors::{label_colors, trace_colors, ColorModel, TracedColors};
pub(crate) use controller::Controller;
use graph::Interface;
pub(crate) use graph::CHAIN_LIMIT;
pub use graph::{Entity, Graph, Link, Pad, PadId};
pub(crate) use nodes::Nodes;
pub use pad_format::PadFormat;
pub(crate) use pads::Which;
pub(crate) use rates::Clock;
pub(crate) use sensor::Measurement;
pub use sensor::{Sensor, SensorMode};
pub use subdevice::Subdevice;
