//! Tests on the drivers of real boards, without their hardware. `scripts/test-board` runs them.

#[path = "../common/mod.rs"]
mod common;
#[path = "../vivid/rig.rs"]
#[allow(dead_code)] // The rest is for the tests on vivid.
mod rig;

#[path = "../vivid/v4l2_ctl.rs"]
mod v4l2_ctl;

mod controls;
mod negotiation;
mod nodes;
mod pipeline;
mod spoil;
#[cfg(feature = "stateless")]
mod stateless;
mod survey;
