//! Hardware codecs, as packets in and frames out.
//!
//! A stateful decoder learns its format from the bitstream, and may change it at any frame.
//! [`Decoder`] follows that protocol on top of two streams, with draining and seeking.

mod decoder;
mod frames;

pub use decoder::Decoder;
