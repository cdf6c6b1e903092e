//! The ways to give a capture stream its memory.

use super::capture_buffer::Buffer;
use super::capture_pool::{Pool, State};
use super::dmabuf::check_planes;
use super::frame::Picture;
use super::mapping::Mapping;
use super::queue::Queue;
use super::relay::Relay;
use super::returns::Returns;
use super::start::BUFFER_LIMIT;
use super::{CaptureStream, DmaBuf, DmaHeap};
use crate::control::ControlId;
use crate::device::{optional, Device, FormatCall};
use crate::error::{ErrorKind, Result};
use crate::format::{Direction, PlaneFormat};
use crate::sys::ioctl::Memory;
use std::sync::{Arc, Mutex};

/// No codec has more reference frames, whatever its driver says.
const MINIMUM_LIMIT: i32 = 64;

#[derive(Clone, Copy)]
enum Backing<'a> {
    Driver,
    Heap(&'a DmaHeap),
    User,
    Imported(&'a [&'a [DmaBuf]]),
}

impl CaptureStream {
    /// Allocates and maps `buffers` buffers for the current format, and starts the device. The
    /// driver may choose another number, and a decoder gets those that it needs for itself on top.
    /// After [`Device::negotiate_with`] the buffers are large enough for the sink.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Busy`] if the queue is in use, [`ErrorKind::InvalidInput`] unless `buffers`
    /// is 1 to 1024, and [those of every call](Device#errors-of-every-call). Nothing stays
    /// allocated.
    #[doc = references!("v4l/vidioc-reqbufs", "v4l/vidioc-querybuf", "v4l/vidioc-streamon")]
    #[doc(
        alias = "VIDIOC_REQBUFS",
        alias = "VIDIOC_QUERYBUF",
        alias = "VIDIOC_STREAMON",
        alias = "V4L2_MEMORY_MMAP"
    )]
    pub fn start(device: &Device, buffers: u32) -> Result<Self> {
        let sizes = sink_sizes(device)?;
        match Self::start_sized(device, buffers, &sizes) {
            // Capture still works, and the sink says what it lacks.
            Err(error) if error.kind() == ErrorKind::Unsupported && !sizes.is_empty() => {
                Self::start_sized(device, buffers, &[])
            }
            other => other,
        }
    }

    /// As [`start`](Self::start), with at least so many bytes in each memory plane, for an
    /// importer that wants more than the format has.
    ///
    /// # Errors
    ///
    /// Those of `start`, and [`ErrorKind::Unsupported`] if the driver has one size only.
    #[doc = references!("v4l/vidioc-create-bufs")]
    #[doc(alias = "VIDIOC_CREATE_BUFS")]
    pub fn start_sized(device: &Device, buffers: u32, sizes: &[u32]) -> Result<Self> {
        Self::start_with(device, Backing::Driver, buffers, sizes)
    }

    /// As [`start`](Self::start), in DMABUFs that the stream allocates from `heap` and owns.
    ///
    /// # Errors
    ///
    /// Those of `start` and of [`DmaHeap::allocate`]. [`ErrorKind::Refused`] if the driver takes
    /// no DMABUFs, or needs another heap.
    #[doc = references!("v4l/dmabuf")]
    #[inline]
    pub fn start_in_heap(device: &Device, buffers: u32, heap: &DmaHeap) -> Result<Self> {
        Self::start_with(device, Backing::Heap(heap), buffers, &sink_sizes(device)?)
    }

    /// As [`start`](Self::start), in ordinary memory that the stream allocates and owns. Its frames
    /// cannot be exported.
    ///
    /// # Errors
    ///
    /// Those of `start`. [`ErrorKind::Refused`] or [`ErrorKind::Os`] if the driver cannot use such
    /// memory, as most without an IOMMU cannot.
    #[doc = references!("v4l/userp")]
    #[doc(alias = "V4L2_MEMORY_USERPTR")]
    pub fn start_in_user_memory(device: &Device, buffers: u32) -> Result<Self> {
        Self::start_with(device, Backing::User, buffers, &[])
    }

    pub(super) fn start_imported(device: &Device, buffers: &[&[DmaBuf]]) -> Result<Self> {
        let count = buffers.len().try_into().unwrap_or(u32::MAX);
        Self::start_with(device, Backing::Imported(buffers), count, &[])
    }

    fn start_with(
        device: &Device,
        backing: Backing<'_>,
        count: u32,
        sizes: &[u32],
    ) -> Result<Self> {
        let memory = match backing {
            Backing::Driver => Memory::Mmap,
            Backing::Heap(_) | Backing::Imported(_) => Memory::DmaBuf,
            Backing::User => Memory::User,
        };
        let mut queue = Queue::open(device, Direction::Capture, memory, count)?;
        if queue.is_codec() && !matches!(backing, Backing::Imported(_)) {
            let own =
                optional(device.integer_control(ControlId::MIN_BUFFERS_FOR_CAPTURE))?.unwrap_or(0);
            queue.count = (count + own.clamp(0, MINIMUM_LIMIT) as u32).min(BUFFER_LIMIT) as usize;
        }
        // Changes so far are in the format that the stream is about to read.
        let known_changes = queue.source_changes();
        let state = queue.start(sizes, |queue| {
            let relay = Relay::new(queue)?;
            let buffers = match &relay {
                Some(relay) => relayed_buffers(queue, relay, count as usize),
                None => make_buffers(queue, backing, sizes),
            };
            State::new(queue, buffers?, relay, known_changes)
        })?;
        if let Some(id) = queue.source {
            device.file.events.handle(id, known_changes);
        }
        let picture = Arc::new(Picture::new(&queue));
        let pool = Arc::new(Pool { queue, state: Mutex::new(state), returns: Returns::default() });
        Ok(Self { pool, picture })
    }
}

/// The plane sizes of the sink that the current format was negotiated with, if they are larger.
fn sink_sizes(device: &Device) -> Result<Vec<u32>> {
    let Some(own) = optional(device.format_call(Direction::Capture, FormatCall::Get))? else {
        return Ok(Vec::new());
    };
    let sink = device.file.sink_for(&own).unwrap_or(own);
    let is_larger =
        sink.planes().iter().zip(own.planes()).any(|(sink, own)| sink.size_image > own.size_image);
    Ok(sink.planes().iter().filter(|_| is_larger).map(PlaneFormat::size_image).collect())
}

fn make_buffers(queue: &Queue, backing: Backing<'_>, least: &[u32]) -> Result<Vec<Buffer>> {
    let action = queue.start_action();
    let count = match backing {
        Backing::Imported(buffers) if queue.count < buffers.len() => {
            return Err(action.error(
                ErrorKind::InvalidInput,
                format_args!("the driver takes {} buffers, not {}", queue.count, buffers.len()),
            ));
        }
        Backing::Imported(buffers) => buffers.len(),
        _ => queue.count,
    };
    let sizes = || {
        let planes = queue.format.planes().iter().enumerate();
        planes.map(|(index, plane)| plane.size_image.max(least.get(index).copied().unwrap_or(0)))
    };
    let mut made = Vec::new();
    for index in 0..count {
        let mut planes = Vec::new();
        made.push(match backing {
            Backing::Driver => Buffer::mapped(index, queue.map(index, Mapping::new)?),
            Backing::User => Buffer::mapped(index, queue.anonymous(sizes())?),
            Backing::Heap(heap) => {
                // Read-only, as exports of the driver's memory are.
                for size in sizes() {
                    planes.push(heap.allocate_with(size, false)?);
                }
                Buffer::imported(index, planes)
            }
            Backing::Imported(buffers) => {
                check_planes(buffers[index], &queue.format, action)?;
                for plane in buffers[index] {
                    planes.push(plane.try_clone()?);
                }
                Buffer::imported(index, planes)
            }
        });
    }
    Ok(made)
}

fn relayed_buffers(queue: &Queue, relay: &Relay, count: usize) -> Result<Vec<Buffer>> {
    let mut made = Vec::new();
    for index in 0..count {
        made.push(Buffer::mapped(index, relay.new_buffer(queue)?));
    }
    Ok(made)
}
