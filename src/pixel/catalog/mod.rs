//! What is known of each pixel format, whatever the size of the image.

pub(super) mod component;
pub(super) mod description;
mod lookup;
pub(super) mod packing;
pub(super) mod table;
