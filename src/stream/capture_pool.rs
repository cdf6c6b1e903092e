//! The buffers that a capture stream shares with its frames.

use super::mapping::Mapping;
use super::queue::Queue;
use super::{lock, DmaBuf};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::pixel::Layout;
use crate::sys::ioctl::{self, BufferInfo, PlaneInfo};
use crate::sys::{self, dma_buf_sync};
use std::ops::Range;
use std::os::fd::{AsFd, AsRawFd};
use std::sync::{Mutex, OnceLock};

/// The memory of one capture buffer. Whoever has this value has the buffer: see mapping.rs.
#[derive(Debug, Default)]
pub(super) struct Buffer {
    pub index: usize,
    /// Empty for imported memory that cannot be mapped.
    pub mappings: Vec<Mapping<false>>,
    /// The imported planes, or else the exported ones once they are asked for.
    pub dma_bufs: OnceLock<Vec<DmaBuf>>,
    pub imported: bool,
}

impl Buffer {
    pub fn allocated(index: usize, mappings: Vec<Mapping<false>>) -> Self {
        Self { index, mappings, ..Self::default() }
    }

    pub fn imported(index: usize, planes: Vec<DmaBuf>, mappings: Vec<Mapping<false>>) -> Self {
        Self { index, mappings, dma_bufs: planes.into(), imported: true }
    }

    pub fn imports(&self) -> &[DmaBuf] {
        self.dma_bufs.get().filter(|_| self.imported).map_or(&[], Vec::as_slice)
    }

    /// Holds the driver's byte counts against the memory.
    pub fn check_payload(&self, info: &BufferInfo, action: Action) -> Result<()> {
        let mapped =
            self.mappings.iter().filter(|_| !self.imported).map(|mapping| mapping.bytes().len());
        let lengths = mapped.chain(self.imports().iter().map(|plane| plane.size() as usize));
        for (index, (length, plane)) in lengths.zip(&info.planes).enumerate() {
            let Range { start, end } = payload_of(plane);
            if start > end || end as usize > length {
                return Err(action.error(
                    ErrorKind::MalformedReply,
                    format_args!(
                        "plane {index} has its payload at {start}..{end}, in {length} bytes"
                    ),
                ));
            }
        }
        Ok(())
    }

    /// Brackets the CPU's reading of imported memory, whose caches the driver does not manage.
    pub(super) fn sync(&self, phase: u32) {
        for plane in self.imports() {
            let flags = u64::from(sys::DMA_BUF_SYNC_READ | phase);
            // A failure leaves nothing to do but read the memory as it is.
            let _ = ioctl::DMA_BUF_SYNC.call(plane.as_fd(), &mut dma_buf_sync { flags });
        }
    }
}

/// An empty plane may keep the offset that it would have had.
pub(super) fn payload_of(plane: &PlaneInfo) -> Range<u32> {
    if plane.bytes_used == 0 {
        0..0
    } else {
        plane.data_offset..plane.bytes_used
    }
}

/// What a stream shares with its frames.
#[derive(Debug)]
pub(super) struct Shared {
    pub queue: Queue,
    pub layout: Result<Layout>,
    pub state: Mutex<State>,
}

#[derive(Debug, Default)]
pub(super) struct State {
    /// The buffers that the driver has, by index. Empty once the stream has stopped.
    pub queued: Vec<Option<Buffer>>,
    /// Buffers that the driver would not take back, to be offered again.
    pub refused: Vec<Buffer>,
    /// The first such refusal not yet reported.
    pub refusal: Option<Error>,
    pub sequence: Option<u32>,
    pub source_changed: bool,
}

impl State {
    pub(super) fn enqueue(&mut self, queue: &Queue, buffer: Buffer) {
        let mut info = queue.describe(buffer.index);
        for (plane, dma_buf) in info.planes.iter_mut().zip(buffer.imports()) {
            plane.offset_or_fd = dma_buf.as_fd().as_raw_fd() as u32;
            plane.length = dma_buf.size();
        }
        let Some(slot) = self.queued.get_mut(buffer.index) else { return };
        match queue.enqueue(&info) {
            Ok(()) => *slot = Some(buffer),
            Err(error) => {
                self.refused.push(buffer);
                self.refusal.get_or_insert(error);
            }
        }
    }

    pub(super) fn with_driver(&self) -> usize {
        self.queued.iter().flatten().count()
    }
}

impl Shared {
    /// Returns a frame's buffer to the driver, or unmaps it if the stream has stopped.
    pub fn give_back(&self, buffer: Buffer) {
        lock(&self.state).enqueue(&self.queue, buffer);
    }

    pub fn export(&self, index: usize, action: Action) -> Result<Vec<DmaBuf>> {
        // Once the stream has stopped, the index may name another stream's buffer.
        let state = lock(&self.state);
        if state.queued.is_empty() {
            return Err(
                action.error(ErrorKind::InvalidInput, format_args!("its stream has stopped"))
            );
        }
        let Queue { buffer_type, format, .. } = &self.queue;
        let export = |plane: usize| -> Result<DmaBuf> {
            let exported = ioctl::export(self.queue.fd(), *buffer_type, index as u32, plane as u32);
            DmaBuf::new(exported.map_err(|failure| action.failed(failure))?)
        };
        (0..format.planes().len()).map(export).collect()
    }
}
