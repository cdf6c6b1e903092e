//! Codecs, on vicodec.

mod decoder;
mod encoder;
mod padding;
#[cfg(feature = "stateless")]
mod requests;
mod streams;
pub mod video;
