//! Cameras, inputs and displays, on vivid. A few tests pair it with vicodec or vimc.

#[cfg(feature = "tokio")]
mod asynchronous;
mod camera;
mod capture;
mod colors;
mod controls;
mod convert;
mod costs;
mod discovery;
mod events;
mod faults;
mod formats;
mod heap;
mod metadata;
mod negotiation;
mod pixels;
mod read_write;
mod settings;
mod sharing;
mod sources;
mod threads;
