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

/// Whoever has this value has the buffer: see docs/soundness.md.
#[derive(Debug, Default)]
pub(in crate::stream) struct Buffer {
    pub index: usize,
    /// Empty for imported memory that cannot be mapped.
    pub mappings: Vec<Mapping>,
    /// The imported planes, or else the exported ones once they are asked for.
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
        self.dma_bufs.get().filter(|_| self.imported).map_or(&[], Lent::planes)
    }

    /// What to queue it with.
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

    /// Holds the driver's byte counts against the memory.
    pub fn check_payload(&self, info: &BufferInfo, action: Action) -> Result<()> {
        let mapped = self.mappings.iter().filter(|_| !self.imported).map(Mapping::len);
        let lengths = mapped.chain(self.imports().iter().map(DmaBuf::size));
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

/// An empty plane may keep the offset that it would have had.
pub(in crate::stream) fn payload_of(plane: &PlaneInfo) -> Range<u32> {
    if plane.bytes_used == 0 {
        0..0
    } else {
        plane.data_offset..plane.bytes_used
    }
}
