//! Moving frames to and from a device, without copying them.
//!
//! A [`CaptureStream`] returns [`Frame`]s in the driver's own buffers, and dropping a frame queues
//! its buffer again. An [`OutputStream`] lends [`OutputFrame`]s to fill. To pass captured frames
//! on, queue them in a [`DmaBufOutputStream`] for another V4L2 device, or use their [`Export`] for
//! a display or GPU.
//!
//! Streams and frames borrow nothing, so they can be stored and sent to other threads. A buffer
//! belongs either to its stream or to one frame, and only the stream queues buffers. The driver
//! therefore never has a buffer while safe code has a slice of it.

#[cfg(feature = "tokio")]
mod asynchronous;
mod capture;
mod memory;
mod output;
mod pool;
mod queue;

pub use capture::cached::Caching;
pub use capture::ending::Resumed;
pub use capture::export::{Export, ExportedPlane};
pub use capture::frame::Frame;
pub use capture::stream::CaptureStream;
pub use memory::dmabuf::{DmaBuf, DmaBufSource};
pub use memory::heap::DmaHeap;
pub use output::dmabuf::DmaBufOutputStream;
pub(crate) use output::frame::check_payload_length;
pub use output::frame::OutputFrame;
pub(crate) use output::request::check_requests;
pub use output::stream::OutputStream;
pub(crate) use queue::start::refuse_stateless;
pub use queue::FrameFlags;

/// Implements `AsFd` and `AsRawFd` for a stream type, so that it can be polled.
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
