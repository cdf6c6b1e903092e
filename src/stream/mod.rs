//! Buffers and frames. mapping.rs holds the argument for their soundness.

mod capture;
mod capture_pool;
mod codec;
mod dmabuf;
mod dmabuf_output;
mod frame;
mod mapping;
mod output;
mod output_frame;
mod output_pool;
mod queue;
mod wait;

pub use capture::CaptureStream;
pub use dmabuf::{DmaBuf, DmaBufSource, Export, ExportedPlane};
pub use dmabuf_output::DmaBufOutputStream;
pub use frame::{Frame, FrameFlags};
pub use output::OutputStream;
pub use output_frame::OutputFrame;

use crate::device::lock;

/// Gives a stream type a pollable descriptor.
macro_rules! pollable {
    ($name:ident $(<$parameter:ident>)?, $($queue:ident).+) => {
        impl$(<$parameter>)? std::os::fd::AsFd for $name$(<$parameter>)? {
            fn as_fd(&self) -> std::os::fd::BorrowedFd<'_> {
                self.$($queue).+.fd()
            }
        }

        impl$(<$parameter>)? std::os::fd::AsRawFd for $name$(<$parameter>)? {
            fn as_raw_fd(&self) -> std::os::fd::RawFd {
                std::os::fd::AsRawFd::as_raw_fd(&self.$($queue).+.fd())
            }
        }
    };
}
use pollable;
