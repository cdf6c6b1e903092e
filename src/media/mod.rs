//! The media controller's graph and its sub-devices, read and set by hand.
//!
//! On most boards a camera is a chain: a sensor, a receiver, perhaps a scaler, and a video node.
//! Each is an [`Entity`] of a [`Graph`], and [`Link`]s join their [`Pad`]s. A [`Subdevice`] sets the
//! [`PadFormat`] on each pad, and a stream starts only if both ends of every link agree.
//!
//! [`Pipeline`](crate::Pipeline) reads the graph, and can set the whole chain for you.

mod blanking;
mod bus_code;
mod check;
mod controller;
mod graph;
mod meaning;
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
pub(crate) use check::{diagnose, mismatch};
pub(crate) use controller::Controller;
pub use graph::{Entity, Graph, Link, Pad, PadId};
pub(crate) use graph::{Interface, CHAIN_LIMIT};
pub(crate) use nodes::Nodes;
pub use pad_format::PadFormat;
pub(crate) use pads::Which;
pub(crate) use rates::Clock;
pub(crate) use sensor::Measurement;
pub use sensor::{Sensor, SensorMode};
pub use subdevice::Subdevice;
