//! The inputs of a capture card, and the analogue standard or DV timings of their signal.
//!
//! On an HDMI or analogue input, the signal determines the frame size, but the driver does not
//! switch to a new signal by itself. [`Device::lock_to_source`](crate::Device::lock_to_source)
//! waits for a stable signal and configures the driver for it. The types here are for doing those
//! steps yourself: a [`Connector`] is an input or output, [`Timings`] describe a digital signal,
//! and a [`Standard`] describes an analogue one.
//!
//! ```no_run
//! use std::time::Duration;
//! use v4l2_mplane::{ConnectorKind, Device};
//!
//! let device = Device::open("/dev/video0")?;
//! let inputs = device.inputs()?;
//! if let Some(hdmi) = inputs.iter().find(|input| input.kind() == ConnectorKind::Digital) {
//!     device.set_input(hdmi.index())?;
//!     let format = device.lock_to_source(Duration::from_secs(5))?;
//!     println!("capturing {} from {}", format.size(), device.timings()?);
//! }
//! # Ok::<(), v4l2_mplane::Error>(())
//! ```

mod lock;
mod connectors;
mod timings;
mod standards;
mod edid;

pub use connectors::{Connector, ConnectorKind, SignalStatus};
pub(crate) use lock::SavedSignal;
pub use standards::{Standard, StandardDescription};
pub use timings::{TimingLimits, Timings};
