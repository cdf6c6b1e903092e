//! Hardware codecs, as packets and pictures.
//!
//! A stateful decoder learns its format from the bitstream, and may change it at any frame.
//! [`Decoder`] follows that protocol on top of two streams, with draining and seeking. [`Encoder`]
//! is its counterpart. Each can `find` a node for a coded format.
//!
//! A stateless decoder leaves the bitstream's headers to the caller, who sends them as controls with
//! each picture, in a [`Request`].

mod decoder;
mod encoder;
mod encoding;
mod find;
mod frames;
mod packet;
mod request;
mod start;
mod stateless_setup;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use packet::Packet;
pub use request::Request;
