//! What feeds a device: inputs, standards, timings and EDID. docs/sources.md is the guide.

mod connectors;
mod edid;
mod lock;
mod standards;
mod timings;

pub use connectors::{Connector, ConnectorKind, SignalStatus};
pub use standards::{Standard, StandardDescription};
pub use timings::{TimingLimits, Timings};
