//! Buffers and frames. docs/soundness.md argues why safe code can be given slices of them.

mod allocate;
#[cfg(feature = "tokio")]
mod asynchronous;
mod capture;
mod capture_buffer;
mod capture_pool;
mod capture_start;
mod dmabuf;
mod dmabuf_output;
mod export;
mod frame;
mod heap;
mod lent;
mod mapping;
mod output;
mod output_frame;
mod output_pool;
mod queue;
mod relay;
mod returns;
mod start;

pub use capture::{CaptureStream, Resumed};
pub use dmabuf::{DmaBuf, DmaBufSource};
pub use dmabuf_output::DmaBufOutputStream;
pub use export::{Export, ExportedPlane};
pub use frame::Frame;
pub use heap::DmaHeap;
pub use output::OutputStream;
pub use output_frame::OutputFrame;
pub use queue::FrameFlags;
pub(crate) use start::refuse_stateless;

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
