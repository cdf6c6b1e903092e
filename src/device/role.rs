//! Classifies a node by how it uses its queues.

use super::{optional, Device, FormatDescriptionFlags};
use crate::error::Result;
use crate::format::{Direction, FourCc};
use crate::pixel::Storage;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A camera or a display.
    OneWay,
    /// Memory-to-memory, with the same kind of data on both sides.
    Converter,
    Encoder,
    Decoder,
}

impl Role {
    pub fn is_codec(self) -> bool {
        matches!(self, Self::Encoder | Self::Decoder)
    }
}

impl Device {
    /// No capability flag distinguishes an encoder from a decoder, so this checks which queue has a
    /// coded format.
    pub(crate) fn role(&self) -> Result<Role> {
        if !self.capabilities.is_memory_to_memory() {
            return Ok(Role::OneWay);
        }
        let is_coded = |direction| match self.current_fourcc(direction)? {
            Some(fourcc) => self.is_coded(direction, fourcc),
            None => Ok(false),
        };
        Ok(match (is_coded(Direction::Output)?, is_coded(Direction::Capture)?) {
            (false, true) => Role::Encoder,
            (true, false) => Role::Decoder,
            _ => Role::Converter,
        })
    }

    /// Returns whether `fourcc` is a bitstream format. `V4L2_FMT_FLAG_COMPRESSED` decides only for
    /// unknown codes, because the kernel also sets it on vendors' compressed frame buffer formats.
    pub(crate) fn is_coded(&self, direction: Direction, fourcc: FourCc) -> Result<bool> {
        if let Some(info) = fourcc.info() {
            return Ok(info.storage() == Storage::Compressed);
        }
        Ok(self.listed(direction)?.iter().any(|entry| {
            entry.fourcc() == fourcc && entry.flags().contains(FormatDescriptionFlags::COMPRESSED)
        }))
    }

    /// Returns the current pixel format, or the first listed one if none is set.
    pub(crate) fn current_fourcc(&self, direction: Direction) -> Result<Option<FourCc>> {
        match optional(self.format(direction))? {
            Some(format) if format.fourcc != FourCc(0) => Ok(Some(format.fourcc)),
            _ => Ok(self.listed(direction)?.first().map(|entry| entry.fourcc())),
        }
    }
}
