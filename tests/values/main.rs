//! Tests of the layers that do no I/O.

mod convert;
mod format;
mod formulas;
mod fourcc;
mod image;
mod layout;
mod properties;
#[cfg(feature = "serde")]
mod released;
mod settings;
mod stack;
mod stated;
#[cfg(feature = "serde")]
mod stored;
mod table;
mod text;
mod tiles;
mod to_rgb;
mod whole;
