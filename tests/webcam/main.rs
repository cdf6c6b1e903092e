//! Tests on the real uvcvideo driver, with the camera of tests/rigs/webcam. `scripts/test-webcam`
//! runs them.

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
