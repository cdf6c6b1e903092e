//! Buffers that the processor reads through its cache.

use crate::device::Device;
use crate::error::{ErrorKind, Result};
use crate::format::Direction;
use crate::stream::{CaptureStream, DmaHeap};
use crate::sys;

/// The heaps whose memory is cached, with the one that spares contiguous memory first. The
/// contiguous one has had several names.
const HEAPS: [&str; 4] = ["system", "default_cma_region", "linux,cma", "reserved"];

/// What kind of memory a capture stream has, from [`CaptureStream::caching`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Caching {
    /// What the driver or the caller chose. A webcam's is cached, and on an ARM board most others
    /// are not.
    Plain,
    /// The driver's own, which it has agreed to have cached.
    NonCoherent,
    /// Cached memory from a DMA heap.
    Heap,
}

impl CaptureStream {
    /// As [`start`](Self::start), in buffers that are quick for the processor to read. On many ARM
    /// boards plain ones are uncached, and reading them is reported to be 15 to 30 times slower.
    ///
    /// It takes the driver's own cached buffers if it offers them, or else those of the first DMA
    /// heap that the driver accepts, or else plain ones. A USB camera keeps its own, which are
    /// ordinary memory. [`caching`](Self::caching) says which it got.
    ///
    /// # Errors
    ///
    /// Those of `start`.
    #[doc(alias = "V4L2_MEMORY_FLAG_NON_COHERENT")]
    pub fn start_cached(device: &Device, buffers: u32) -> Result<Self> {
        if device.queue_can(Direction::Capture, sys::BUF_CAP_MMAP_CACHE_HINTS) {
            return Self::start_mapped(device, buffers, true);
        }
        let is_ordinary = device.capabilities().is_usb() || device.quirks().is_loopback;
        for heap in
            HEAPS.iter().filter(|_| !is_ordinary).filter_map(|name| DmaHeap::open(name).ok())
        {
            match Self::start_in_heap(device, buffers, &heap) {
                Ok(mut stream) => {
                    std::sync::Arc::make_mut(&mut stream.picture).caching = Caching::Heap;
                    return Ok(stream);
                }
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::Busy | ErrorKind::Disconnected | ErrorKind::BrokenPipeline
                    ) =>
                {
                    return Err(error)
                }
                Err(_) => {}
            }
        }
        Self::start(device, buffers)
    }

    /// The kind of memory that [`start_cached`](Self::start_cached) found.
    pub fn caching(&self) -> Caching {
        self.picture.caching
    }
}
