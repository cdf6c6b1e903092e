//! Tests on the kernel's virtual drivers, with a module for each driver. They need the guest of
//! `scripts/test`.

mod loopback;
mod vicodec;
mod vimc;
mod vivid;
