//! The components of a pixel, and their place in a row.

use crate::pixel::Packing;

/// One of the values that make up a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Component {
    /// Luma or grey. In a stereo format, the left image.
    Y,
    /// Blue chroma, also called U.
    Cb,
    /// Red chroma, also called V.
    Cr,
    /// Red.
    R,
    /// Green.
    G,
    /// Blue.
    B,
    /// Alpha.
    A,
    /// Hue.
    H,
    /// Saturation.
    S,
    /// The value of HSV. For the V of YUV see [`Cr`](Self::Cr).
    V,
    /// A Bayer sample of whichever colour its site has.
    Raw,
    /// The right image of a stereo format.
    RightY,
    /// Distance from the camera.
    Depth,
    /// A depth sensor's confidence.
    Confidence,
    /// An index into a palette.
    Index,
    /// The low four bits of a 20-bit raw sample, whose other sixteen are [`Raw`](Self::Raw).
    RawLow,
}

/// Where a pixel format keeps one component, from [`PixelFormat::placement`](crate::pixel::PixelFormat::placement).
///
/// ```
/// use v4l2_mplane::{Component, FourCc};
///
/// let cb = FourCc::NV21.info().unwrap().placement(Component::Cb).unwrap();
/// assert_eq!((cb.color_plane(), cb.bit_offset(), cb.bit_step()), (1, 8, Some(16)));
/// assert_eq!((cb.bit_depth(), cb.subsampling()), (8, (2, 2)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Placement {
    pub(in crate::pixel) color_plane: usize,
    pub(in crate::pixel) bit_depth: u32,
    pub(in crate::pixel) subsampling: (u32, u32),
    pub(in crate::pixel) packing: Packing,
    pub(in crate::pixel) bit_offset: u32,
    pub(in crate::pixel) bit_step: Option<u32>,
}

impl Placement {
    /// The index of the colour plane, in memory order.
    pub fn color_plane(&self) -> usize {
        self.color_plane
    }

    /// The bits in a sample.
    pub fn bit_depth(&self) -> u32 {
        self.bit_depth
    }

    /// How many pixels share a sample, across and down.
    pub fn subsampling(&self) -> (u32, u32) {
        self.subsampling
    }

    /// How the bits of a row are counted.
    pub fn packing(&self) -> Packing {
        self.packing
    }

    /// The bits in a row before its first sample.
    pub fn bit_offset(&self) -> u32 {
        self.bit_offset
    }

    /// The number of bits from one sample to the next, or `None` if they are not evenly spaced.
    pub fn bit_step(&self) -> Option<u32> {
        self.bit_step
    }
}
