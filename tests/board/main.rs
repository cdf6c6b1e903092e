//! Tests on the drivers of real boards, without their hardware. `scripts/test-board` runs them.

mod controls;
mod negotiation;
mod nodes;
mod pipeline;
mod spoil;
#[cfg(feature = "stateless")]
mod stateless;
mod survey;
