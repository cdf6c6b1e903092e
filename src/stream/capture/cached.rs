//! Buffers that the processor reads through its cache.

use crate::device::Device;
use crate::error::{ErrorKind, Result};
use crate::format::Direction;
use crate::stream::{CaptureStream, DmaHeap};
use crate::sys;

/// The heaps whose memory is cached. `system` comes first, because it uses no contiguous memory.
/// The rest are the names that the contiguous heap has had.
const HEAPS: [&str; 4] = ["system", "default_cma_region", "linux,cma", "reserved"];

/// What kind of memory a capture stream has, from [`CaptureStream::caching`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Caching {
    /// The memory that the driver or the caller chose. It is cached for a webcam, but uncached for
    /// most other devices on an ARM board.
    Plain,
    /// The driver's own buffers, which are cached because it granted
    /// `V4L2_MEMORY_FLAG_NON_COHERENT`.
    NonCoherent,
    /// Cached memory from a DMA heap.
    Heap,
}

impl CaptureStream {
    /// Like [`start`](Self::start), but uses buffers that the CPU can read quickly. On many ARM
    /// boards, plain buffers are uncached, and reading them is reported to be 15 to 30 times
    /// slower.
    ///
    /// This uses the driver's own cached buffers if it offers them. Otherwise it uses the first DMA
    /// heap that the driver accepts, and failing that, plain buffers. A USB camera keeps its own
    /// buffers, which are ordinary memory. [`caching`](Self::caching) reports the result.
    ///
    /// # Errors
    ///
    /// The errors of [`start`](Self::start).
    #[doc(alias = "V4L2_MEMORY_FLAG_NON_COHERENT")]
    pub fn start_cached(device: &Device, buffers: u32) -> Result<Self> {
        if device.queue_supports(Direction::Capture, sys::BUF_CAP_MMAP_CACHE_HINTS) {
            return Self::start_mapped(device, buffers, true);
        }
        if device.capabilities().is_usb() || device.quirks().is_loopback {
            // These drivers' buffers are ordinary memory, which is already cached.
            return Self::start(device, buffers);
        }
        for heap in HEAPS.iter().filter_map(|name| DmaHeap::open(name).ok()) {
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
