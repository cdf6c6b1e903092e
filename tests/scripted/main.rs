//! The public API against drivers that misbehave to order. See driver.rs for how they get in.

#[path = "../common/mod.rs"]
mod common;

mod driver;
mod formats;
mod lists;
mod negotiation;
mod pairs;
mod streaming;
