//! Tests on the real uvcvideo driver, with the camera of tests/rigs/webcam. `scripts/test-webcam`
//! runs them.

#[path = "../common/mod.rs"]
mod common;
#[path = "../vivid/rig.rs"]
#[allow(dead_code)] // The rest is for the tests on vivid.
mod rig;
#[path = "../vivid/v4l2_ctl.rs"]
mod v4l2_ctl;

mod camera;
mod choice;
mod containers;
mod controls;
mod identity;
#[cfg(feature = "jpeg")]
mod jpeg;
mod negotiation;
mod plug;
mod replug;
mod service;
mod settings;
mod soak;
mod stalls;
mod streaming;
