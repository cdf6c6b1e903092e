//! What a node does with its queues.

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
    /// No capability tells an encoder from a decoder, so this goes by the side that is coded.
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

    /// Whether `fourcc` is a bitstream. The list's flag decides only for unknown codes, since the
    /// kernel also sets it on vendors' compressed frame buffers.
    pub(crate) fn is_coded(&self, direction: Direction, fourcc: FourCc) -> Result<bool> {
        if let Some(info) = fourcc.info() {
            return Ok(info.storage() == Storage::Compressed);
        }
        Ok(self.listed(direction)?.iter().any(|entry| {
            entry.fourcc() == fourcc && entry.flags().contains(FormatDescriptionFlags::COMPRESSED)
        }))
    }

    /// The pixel format that is set, or else the first that is listed.
    pub(crate) fn current_fourcc(&self, direction: Direction) -> Result<Option<FourCc>> {
        match optional(self.format(direction))? {
            Some(format) if format.fourcc != FourCc(0) => Ok(Some(format.fourcc)),
            _ => Ok(self.listed(direction)?.first().map(|entry| entry.fourcc())),
        }
    }
}
