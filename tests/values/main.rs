//! Tests of the layers that do no I/O.

#[path = "../common/mod.rs"]
mod common;

mod format;
mod fourcc;
mod image;
mod layout;
mod properties;
#[cfg(feature = "serde")]
mod released;
mod rgb;
mod stated;
#[cfg(feature = "serde")]
mod stored;
mod table;
mod text;
mod tiles;
mod whole;
