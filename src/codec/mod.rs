//! Hardware encoders and decoders, which exchange packets for pictures.
//!
//! A stateful decoder reads its format from the bitstream, and may change it at any frame.
//! [`Decoder`] implements that protocol on top of two streams, including draining and seeking.
//! [`Encoder`] is its counterpart. Each has a `find` function that opens a node for a coded format.
//!
//! A stateless decoder does not parse the bitstream's headers. The caller does, and sends them as
//! controls with each picture, in a [`Request`].

mod decoder;
mod encoder;
mod find;
mod headers;
mod packet;
mod request;
mod shared;
mod stateless_setup;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use packet::Packet;
pub use request::Request;
