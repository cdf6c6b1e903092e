//! The controls of stateless decoders: H.264, HEVC, VP8, VP9, AV1, MPEG-2 and FWHT.
//!
//! Each structure mirrors the kernel structure of the same name, and each constant has the kernel's
//! name without `V4L2_`. This crate does not parse bitstreams, so use a parser to fill in the
//! structures. [`StatelessControl`] converts them to and from control values for a
//! [`Request`](crate::Request).
//!
//! ```
//! use v4l2_mplane::stateless::{self, v4l2_ctrl_h264_sps, StatelessControl};
//!
//! let sequence = v4l2_ctrl_h264_sps {
//!     profile_idc: 110,
//!     bit_depth_luma_minus8: 2,
//!     flags: stateless::H264_SPS_FLAG_FRAME_MBS_ONLY,
//!     ..Default::default()
//! };
//! let (id, value) = sequence.to_control();
//! assert_eq!(v4l2_ctrl_h264_sps::from_value(&value)?, sequence);
//! # Ok::<(), v4l2_mplane::Error>(())
//! ```
#![doc = references!("v4l/ext-ctrls-codec-stateless")]
#![allow(non_camel_case_types)]

#[macro_use]
mod mirror;

mod av1;
mod fwht;
mod h264;
mod hevc;
mod mpeg2;
mod vp8;
mod vp9;

pub use mirror::StatelessControl;
pub use {av1::*, fwht::*, h264::*, hevc::*, mpeg2::*, vp8::*, vp9::*};
