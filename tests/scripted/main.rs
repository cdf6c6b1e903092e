//! The public API against drivers that misbehave to order. See driver.rs for how they get in.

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
