//! Tests of the layers that do no I/O.

#[path = "../common/mod.rs"]
mod common;

mod format;
mod fourcc;
mod image;
mod layout;
mod properties;
mod stated;
mod table;
mod tiles;
mod whole;
