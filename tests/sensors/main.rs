//! Tests on the drivers of real sensors behind those of real receivers. `scripts/test-cameras` boots
//! a guest for each sensor's survey, two for the frames, and one for the rest.

#[path = "../board/spoil.rs"]
#[allow(dead_code)] // The rest is for the tests of other boards.
mod spoil;

mod faults;
mod frames;
mod rig;
mod survey;
