//! Tests on real kernel drivers, vivid and vicodec. They run in the guest of `scripts/test`.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/scenarios/mod.rs"]
mod scenarios;

#[cfg(feature = "tokio")]
mod asynchronous;
mod camera;
mod capture;
mod codec;
mod colors;
mod controls;
mod convert;
mod costs;
mod decoder;
mod discovery;
mod encoder;
mod events;
mod faults;
mod formats;
mod heap;
mod loopback;
mod metadata;
mod negotiation;
mod padding;
mod pipeline;
mod pixels;
mod read_write;
#[cfg(feature = "stateless")]
mod requests;
mod rig;
mod settings;
mod sharing;
mod sources;
mod threads;
mod v4l2_ctl;
mod video;
