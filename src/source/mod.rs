//! What feeds a capture card: its inputs, and the standard or timings of their signal.
//!
//! An HDMI or analogue input has the size of its signal, which the driver must be told to adopt.
//! [`Device::lock_to_source`](crate::Device::lock_to_source) waits for a stable one and does that.
//! The values here are for doing it by hand: a [`Connector`] is an input or output, [`Timings`]
//! describe a digital signal, and a [`Standard`] an analogue one.

mod lock;
mod connectors;
mod timings;
mod standards;
mod edid;

pub use connectors::{Connector, ConnectorKind, SignalStatus};
pub(crate) use lock::SavedSignal;
pub use standards::{Standard, StandardDescription};
pub use timings::{TimingLimits, Timings};
