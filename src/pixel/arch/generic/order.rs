//! The order of the bytes in a pixel of 8-bit RGB.

use super::PIECE;

/// A piece of a row, as one line for each colour.
pub(in crate::pixel) type Colors = [[u8; PIECE]; 3];

/// The colour of a byte that is padding or alpha.
pub(in crate::pixel) const OPAQUE: usize = 3;

#[derive(Clone, Copy)]
pub(in crate::pixel) struct Order {
    /// The colour of each byte. The colours 0 to 2 are red, green and blue, unless it is reversed.
    pub colors: [usize; 4],
    /// The bytes of a pixel, which are 3 or 4.
    pub size: usize,
}

impl Order {
    pub const RGB24: Self = Self { colors: [0, 1, 2, OPAQUE], size: 3 };

    /// The order for a kernel that produces blue, green and red.
    pub fn reversed(self) -> Self {
        Self { colors: self.colors.map(|color| [2, 1, 0, OPAQUE][color]), ..self }
    }

    /// The first byte that has a colour. The other two follow it.
    pub fn first(self) -> usize {
        usize::from(self.colors[0] == OPAQUE)
    }
}
