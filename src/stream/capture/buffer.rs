//! The memory of one capture buffer.

use crate::error::{Action, ErrorKind, Result};
use crate::stream::memory::lent::Lent;
use crate::stream::memory::mapping::Mapping;
use crate::stream::queue::Queue;
use crate::stream::DmaBuf;
use crate::sys::ioctl::{BufferInfo, Memory, PlaneInfo};
use std::ops::Range;
use std::os::fd::{AsFd, AsRawFd};
use std::sync::OnceLock;

/// The owner of this value owns the buffer; see docs/soundness.md.
#[derive(Debug, Default)]
pub(in crate::stream) struct Buffer {
    pub index: usize,
    /// Empty for imported memory that cannot be mapped.
    pub mappings: Vec<Mapping>,
    /// The imported planes, or else the exported planes after the first export.
    pub dma_bufs: OnceLock<Lent>,
    pub imported: bool,
}

impl Buffer {
    pub fn mapped(index: usize, mappings: Vec<Mapping>) -> Self {
        Self { index, mappings, ..Self::default() }
    }

    pub fn imported(index: usize, planes: Vec<DmaBuf>) -> Self {
        let map = |plane: &DmaBuf| Mapping::new(plane.as_fd(), 0, plane.size(), false);
        // Memory that only devices can reach is still good for capture.
        let mappings = planes.iter().map(map).collect::<Result<_, _>>().unwrap_or_default();
        Self { index, mappings, dma_bufs: Lent::new(planes).into(), imported: true }
    }

    pub fn imports(&self) -> &[DmaBuf] {
        match self.dma_bufs.get() {
            Some(lent) if self.imported => lent.planes(),
            _ => &[],
        }
    }

    /// Returns the argument for `VIDIOC_QBUF`.
    pub fn describe(&mut self, queue: &Queue) -> BufferInfo {
        let mut info = queue.describe(self.index);
        for (plane, dma_buf) in info.planes.iter_mut().zip(self.imports()) {
            plane.offset_or_fd = dma_buf.as_fd().as_raw_fd() as u32;
            plane.length = dma_buf.size();
        }
        if queue.memory == Memory::User {
            for (plane, mapping) in info.planes.iter_mut().zip(&mut self.mappings) {
                plane.user = mapping.user_address();
            }
        }
        info
    }

    /// Checks that the driver's `data_offset` and `bytesused` lie within each plane.
    pub fn check_payload(&self, info: &BufferInfo, action: Action) -> Result<()> {
        let mapped = if self.imported { &[] } else { self.mappings.as_slice() };
        let lengths =
            mapped.iter().map(Mapping::len).chain(self.imports().iter().map(DmaBuf::size));
        for (index, (length, plane)) in lengths.zip(&info.planes).enumerate() {
            let Range { start, end } = payload_of(plane);
            if start > end || end > length {
                return Err(error!(
                    action,
                    MalformedReply,
                    "plane {index} has its payload at {start}..{end}, in {length} bytes"
                ));
            }
        }
        Ok(())
    }
}

/// Returns the range of a plane's payload. A driver may leave `data_offset` set on an empty plane.
pub(in crate::stream) fn payload_of(plane: &PlaneInfo) -> Range<u32> {
    if plane.bytes_used == 0 {
        0..0
    } else {
        plane.data_offset..plane.bytes_used
    }
}
