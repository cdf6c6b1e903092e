//! Tests on real codec drivers over stub firmware. They run in the guests of `scripts/test-codecs`.

mod bitstream;
mod decoders;
mod encoders;
mod rig;
mod stateless;
mod vim2m;
