//! The public API against drivers that are scripted to misbehave. driver.rs explains how they
//! replace the kernel.

mod buffers;
mod coded;
mod colors;
mod controls;
mod decoders;
mod driver;
mod encoders;
mod firmware;
mod formats;
mod graphs;
mod lists;
mod media;
mod negotiation;
mod pairs;
mod ranking;
mod rgb;
mod sensor;
mod streaming;
mod untruths;
mod vendors;
