//! The driver's own buffers: allocating, mapping and exporting them.

use super::start::check_exclusive;
use super::Queue;
use crate::device::Device;
use crate::error::{Action, ErrorKind, Result};
use crate::format::Direction;
use crate::stream::memory::mapping::Mapping;
use crate::stream::DmaBuf;
use crate::sys::ioctl::{self, Failure, Memory, VideoFormat};
use crate::sys::{self, v4l2_requestbuffers};
use std::os::fd::{AsFd, BorrowedFd};

impl Queue {
    pub fn request(&self, memory: Memory, count: u32) -> Result<v4l2_requestbuffers, Failure> {
        let mut raw = v4l2_requestbuffers {
            count,
            type_: self.buffer_type as u32,
            memory: memory as u32,
            flags: if self.is_non_coherent { sys::MEMORY_FLAG_NON_COHERENT as u8 } else { 0 },
            ..Default::default()
        };
        ioctl::REQBUFS.call(self.fd(), &mut raw).map(|()| raw)
    }

    /// Allocates the queue's buffers, and returns the driver's reply. The planes of MMAP buffers
    /// have at least `sizes` bytes.
    pub fn allocate(&self, sizes: &[u32]) -> Result<v4l2_requestbuffers> {
        let action = self.start_action();
        let failed = |failure| self.device.failed(action, failure);
        if sizes.is_empty() || self.memory != Memory::Mmap {
            return self.request(self.memory, self.count as u32).map_err(failed);
        }
        // Unlike `VIDIOC_CREATE_BUFS`, `VIDIOC_REQBUFS` is refused while the queue is streaming.
        let none = self.request(self.memory, 0).map_err(failed)?;
        let mut format = self.device.known_format(self.direction)?;
        for (plane, &size) in format.planes[..usize::from(format.plane_count)].iter_mut().zip(sizes)
        {
            plane.size_image = plane.size_image.max(size);
        }
        let mut raw = VideoFormat::new(self.buffer_type);
        if self.buffer_type.is_multi_planar() {
            format.write_multi(raw.pix_mp(), format.plane_count);
        } else {
            format.write_single(raw.pix());
        }
        match ioctl::create_buffers(self.fd(), raw, self.count as u32, none.flags.into())
            .map_err(failed)?
        {
            made if made.index == 0 => {
                Ok(v4l2_requestbuffers { count: made.count, flags: made.flags as u8, ..none })
            }
            _ => Err(error!(action, Busy, "the queue already has buffers")),
        }
    }

    /// Maps every plane of an MMAP buffer by calling `map` with its offset and length.
    pub fn map<T>(
        &self,
        index: usize,
        map: fn(BorrowedFd<'_>, u32, u32, bool) -> Result<T, Failure>,
    ) -> Result<Vec<T>> {
        let action = self.start_action();
        let reply = ioctl::QUERYBUF
            .exchange(self.fd(), self.buffer_type, Memory::Mmap, &self.describe(index))
            .map_err(|failure| action.failed(failure))?;
        let count = self.format.planes().len();
        if count == 0 || reply.plane_count as usize != count {
            return Err(error!(
                action,
                MalformedReply,
                "buffer {index} has {} planes, and the format has {count}",
                reply.plane_count
            ));
        }
        let writable = self.direction == Direction::Output;
        let mut planes = Vec::new();
        for plane in &reply.planes[..count] {
            planes.push(map(self.fd(), plane.offset_or_fd, plane.length, writable).map_err(
                |failure| {
                    let cause = format!(
                        "a plane of {} bytes in buffer {index} cannot be mapped",
                        plane.length
                    );
                    action.failed(failure).with_kind(ErrorKind::Os).because(cause)
                },
            )?);
        }
        Ok(planes)
    }

    /// Allocates anonymous memory, with one mapping for each size.
    pub fn anonymous(&self, sizes: impl Iterator<Item = u32>) -> Result<Vec<Mapping>> {
        let map = |size| {
            Mapping::anonymous(size).map_err(|failure| {
                let error = self.start_action().failed(failure).with_kind(ErrorKind::Os);
                error.because(format!("a plane of {size} bytes cannot be allocated"))
            })
        };
        sizes.map(map).collect()
    }

    pub fn export(&self, index: usize, action: Action) -> Result<Vec<DmaBuf>> {
        let export = |plane: usize| {
            let exported = ioctl::export(self.fd(), self.buffer_type, index as u32, plane as u32);
            DmaBuf::new(exported.map_err(|failure| action.failed(failure))?)
        };
        (0..self.format.planes().len()).map(export).collect()
    }

    /// Allocates memory that suits this device and that nobody else has, before the queue starts.
    /// The driver allocates MMAP buffers, which are exported, mapped and then orphaned. One plane
    /// of each buffer is returned.
    pub fn spare_memory(&self) -> Result<Vec<(DmaBuf, Mapping)>> {
        let action = self.start_action();
        let exclusion = self.device.fd.exclude();
        check_exclusive(&exclusion, action)?;
        let count = self
            .request(Memory::Mmap, self.count as u32)
            .map_err(|failure| action.failed(failure))?
            .count;
        let take =
            |index| Ok((self.export(index, action)?.pop(), self.map(index, Mapping::new)?.pop()));
        let taken: Result<Vec<_>> = (0..self.count.min(count as usize)).map(take).collect();
        if let Err(failure) = self.request(Memory::Mmap, 0) {
            drop(taken);
            let _ = self.request(Memory::Mmap, 0);
            return Err(action.failed(failure));
        }
        Ok(taken?.into_iter().filter_map(|(dma_buf, mapping)| dma_buf.zip(mapping)).collect())
    }
}

impl Device {
    /// Whether a queue has a `V4L2_BUF_CAP_*` flag. `VIDIOC_CREATE_BUFS` with a count of 0 reports
    /// these flags without changing the queue.
    pub(in crate::stream) fn queue_supports(&self, direction: Direction, flag: u32) -> bool {
        self.buffer_type(direction, Action::new("ask")).is_ok_and(|buffer_type| {
            let reply = ioctl::create_buffers(self.as_fd(), VideoFormat::new(buffer_type), 0, 0);
            reply.is_ok_and(|reply| reply.capabilities & flag != 0)
        })
    }
}
