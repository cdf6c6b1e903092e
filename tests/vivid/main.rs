//! Tests on real kernel drivers, vivid and vicodec. They run in the guest of `scripts/test`.

#[path = "../common/mod.rs"]
mod common;

mod capture;
mod codec;
mod costs;
mod discovery;
mod faults;
mod formats;
mod negotiation;
mod pixels;
mod rig;
mod sharing;
