//! Starting a capture stream with each kind of memory.

use super::buffer::Buffer;
use super::frame::Picture;
use super::pool::{Pool, State};
use crate::control::ControlId;
use crate::device::{optional, Device, Selection};
use crate::error::{ErrorKind, Result};
use crate::format::{Direction, PlaneFormat};
use crate::media::silent_failure;
use crate::stream::memory::dmabuf::check_planes;
use crate::stream::memory::mapping::Mapping;
use crate::stream::queue::relay::Relay;
use crate::stream::queue::start::BUFFER_LIMIT;
use crate::stream::queue::Queue;
use crate::stream::{CaptureStream, DmaBuf, DmaHeap};
use crate::sys::ioctl::Memory;
use std::sync::Arc;

/// The limit on `V4L2_CID_MIN_BUFFERS_FOR_CAPTURE`. No codec has more reference frames than this.
const MINIMUM_LIMIT: i64 = 64;

/// Where the buffers come from.
struct Backing<'a> {
    memory: Memory,
    /// Whether the caller supplies the buffers, so that the stream must have exactly that many.
    has_fixed_count: bool,
    is_non_coherent: bool,
    /// Creates the buffer with the given index.
    make: &'a dyn Fn(&Queue, usize) -> Result<Buffer>,
}

impl Backing<'_> {
    /// The driver's own memory.
    fn mapped(is_non_coherent: bool) -> Self {
        let make =
            &|queue: &Queue, index| Ok(Buffer::mapped(index, queue.map(index, Mapping::new)?));
        Self { memory: Memory::Mmap, has_fixed_count: false, is_non_coherent, make }
    }
}

impl CaptureStream {
    /// Allocates and maps `buffers` buffers for the current format, and starts the device. The
    /// driver may choose another number. For a decoder, the buffers that it needs for itself are
    /// added. After [`Device::negotiate_with`], the buffers are large enough for the sink.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Busy`] if the queue is in use, [`ErrorKind::InvalidInput`] unless `buffers` is
    /// 1 to 1024, [`ErrorKind::BrokenPipeline`] if the driver reports success without starting the
    /// sensor, and [the errors of every call](Device#errors-of-every-call). After an error, no
    /// buffers remain allocated.
    #[doc = references!("v4l/vidioc-reqbufs", "v4l/vidioc-querybuf", "v4l/vidioc-streamon")]
    #[doc(
        alias = "VIDIOC_REQBUFS",
        alias = "VIDIOC_QUERYBUF",
        alias = "VIDIOC_STREAMON",
        alias = "V4L2_MEMORY_MMAP"
    )]
    pub fn start(device: &Device, buffers: u32) -> Result<Self> {
        Self::start_mapped(device, buffers, false)
    }

    pub(super) fn start_mapped(
        device: &Device,
        buffers: u32,
        is_non_coherent: bool,
    ) -> Result<Self> {
        let start =
            |sizes| Self::start_with(device, Backing::mapped(is_non_coherent), buffers, sizes);
        let sizes = sink_sizes(device)?;
        match start(&sizes) {
            // Capture still works with smaller buffers, and the sink will report that they are too
            // small.
            Err(error) if error.kind() == ErrorKind::Unsupported && !sizes.is_empty() => start(&[]),
            other => other,
        }
    }

    /// Like [`start`](Self::start), but each memory plane has at least the number of bytes in
    /// `sizes`. Use this for an importer that needs larger buffers than the format does.
    ///
    /// # Errors
    ///
    /// The errors of [`start`](Self::start), and [`ErrorKind::Unsupported`] if the driver lacks
    /// `VIDIOC_CREATE_BUFS`.
    #[doc = references!("v4l/vidioc-create-bufs")]
    #[doc(alias = "VIDIOC_CREATE_BUFS")]
    pub fn start_sized(device: &Device, buffers: u32, sizes: &[u32]) -> Result<Self> {
        Self::start_with(device, Backing::mapped(false), buffers, sizes)
    }

    /// Like [`start`](Self::start), but captures into DMABUFs that the stream allocates from `heap`
    /// and owns.
    ///
    /// # Errors
    ///
    /// The errors of [`start`](Self::start) and [`DmaHeap::allocate`]. [`ErrorKind::Refused`] if
    /// the driver does not accept DMABUFs, or needs another heap.
    #[doc = references!("v4l/dmabuf")]
    pub fn start_in_heap(device: &Device, buffers: u32, heap: &DmaHeap) -> Result<Self> {
        let least = sink_sizes(device)?;
        let make = |queue: &Queue, index| {
            let allocate = |(number, plane): (usize, &PlaneFormat)| {
                let size = plane.size_image.max(least.get(number).copied().unwrap_or(0));
                // The descriptor is read-only, like an export of the driver's memory.
                heap.allocate_with(size, false)
            };
            let planes = queue.format.planes().iter().enumerate().map(allocate);
            Ok(Buffer::imported(index, planes.collect::<Result<_>>()?))
        };
        let backing = Backing {
            memory: Memory::DmaBuf,
            has_fixed_count: false,
            is_non_coherent: false,
            make: &make,
        };
        Self::start_with(device, backing, buffers, &least)
    }

    /// Like [`start`](Self::start), but captures into ordinary memory that the stream allocates and
    /// owns (`V4L2_MEMORY_USERPTR`). Its frames cannot be exported.
    ///
    /// # Errors
    ///
    /// The errors of [`start`](Self::start). [`ErrorKind::Refused`] or [`ErrorKind::Os`] if the
    /// driver cannot use such memory, which is true of most devices without an IOMMU.
    #[doc = references!("v4l/userp")]
    #[doc(alias = "V4L2_MEMORY_USERPTR")]
    pub fn start_in_user_memory(device: &Device, buffers: u32) -> Result<Self> {
        let make = |queue: &Queue, index| {
            let sizes = queue.format.planes().iter().map(PlaneFormat::size_image);
            Ok(Buffer::mapped(index, queue.anonymous(sizes)?))
        };
        let backing = Backing {
            memory: Memory::User,
            has_fixed_count: false,
            is_non_coherent: false,
            make: &make,
        };
        Self::start_with(device, backing, buffers, &[])
    }

    pub(in crate::stream) fn start_imported(
        device: &Device,
        buffers: &[&[DmaBuf]],
    ) -> Result<Self> {
        let count = buffers.len().try_into().unwrap_or(u32::MAX);
        let make = |queue: &Queue, index: usize| {
            check_planes(buffers[index], &queue.format, queue.start_action())?;
            let planes = buffers[index].iter().map(DmaBuf::try_clone).collect::<Result<_>>()?;
            Ok(Buffer::imported(index, planes))
        };
        let backing = Backing {
            memory: Memory::DmaBuf,
            has_fixed_count: true,
            is_non_coherent: false,
            make: &make,
        };
        Self::start_with(device, backing, count, &[])
    }

    fn start_with(
        device: &Device,
        backing: Backing<'_>,
        count: u32,
        sizes: &[u32],
    ) -> Result<Self> {
        let mut queue = Queue::open(device, Direction::Capture, backing.memory, count)?;
        if device.drain_state().has_stale_addresses() {
            return Err(error!(queue.start_action(), Unsupported, "this decoder would write to the previous stream's buffers; use restart, or open the device again"));
        }
        queue.is_non_coherent = backing.is_non_coherent;
        if queue.is_codec() && !backing.has_fixed_count {
            let own = optional(device.control(ControlId::MIN_BUFFERS_FOR_CAPTURE))?.unwrap_or(0);
            queue.minimum = own.clamp(0, MINIMUM_LIMIT) as usize;
            queue.count = (queue.count + queue.minimum).min(BUFFER_LIMIT as usize);
        }
        // The format that the stream is about to read reflects all source changes so far.
        let known_changes = queue.source_changes();
        queue.known_changes = known_changes.into();
        let (state, compose) = queue.start(sizes, |queue| {
            // Once it streams, a decoder may already report the rectangle of its next format.
            let compose = device.selection(Direction::Capture, Selection::COMPOSE).ok();
            let relay = Relay::new(queue)?;
            let buffers = make_buffers(queue, &backing, relay.as_ref(), count as usize)?;
            Ok((State::new(queue, buffers, relay)?, compose))
        })?;
        if let Some(id) = queue.source {
            device.file.events.handle(id, known_changes);
        }
        let picture = Arc::new(Picture::new(&queue, compose));
        let stream = Self { pool: Pool::new(queue, state), picture, interrupt: None };
        match silent_failure(device) {
            None => Ok(stream),
            Some(fault) => Err(error!(
                stream.pool.queue.start_action(),
                BrokenPipeline, "in the media pipeline, {fault}"
            )),
        }
    }
}

/// The plane sizes of the sink that the current format was negotiated with, if they are larger.
fn sink_sizes(device: &Device) -> Result<Vec<u32>> {
    let Some(own) = optional(device.known_format(Direction::Capture))? else {
        return Ok(Vec::new());
    };
    let sink = device.file.sink_for(&own).unwrap_or(own);
    let is_larger =
        sink.planes().iter().zip(own.planes()).any(|(sink, own)| sink.size_image > own.size_image);
    if !is_larger {
        return Ok(Vec::new());
    }
    Ok(sink.planes().iter().map(PlaneFormat::size_image).collect())
}

/// Creates as many buffers as the driver granted, or `asked` buffers if the caller supplies them or
/// a relay is used.
fn make_buffers(
    queue: &Queue,
    backing: &Backing<'_>,
    relay: Option<&Relay>,
    asked: usize,
) -> Result<Vec<Buffer>> {
    if let Some(relay) = relay {
        return (0..asked)
            .map(|index| Ok(Buffer::mapped(index, relay.new_buffer(queue)?)))
            .collect();
    }
    let count = if backing.has_fixed_count { asked } else { queue.count };
    if count > queue.count {
        return Err(error!(
            queue.start_action(),
            InvalidInput, "the driver accepts {} buffers, not {asked}", queue.count
        ));
    }
    (0..count).map(|index| (backing.make)(queue, index)).collect()
}
