//! The stateful decoder's protocol, on top of streams.

mod decoder;
mod frames;

pub use decoder::Decoder;
