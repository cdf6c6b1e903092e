//! The differences between what was asked and what was granted.

use super::{
    Colorspace, Encoding, Field, Format, FormatFlags, FormatRequest, FourCc, FrameRate,
    PlaneFormat, Quantization, Rect, Size, TransferFunction,
};
use std::fmt;

/// One thing that was asked for and not granted. Prints as `size: asked 1000x700, got 1280x720`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Adjustment {
    /// The pixel format.
    FourCc {
        /// In the request.
        asked: FourCc,
        /// In the reply.
        got: FourCc,
    },
    /// The width or height.
    Size {
        /// In the request.
        asked: Size,
        /// In the reply.
        got: Size,
    },
    /// The field order.
    Field {
        /// In the request.
        asked: Field,
        /// In the reply.
        got: Field,
    },
    /// The stride of a memory plane.
    Stride {
        /// The plane's index.
        plane: usize,
        /// In the request.
        asked: u32,
        /// In the reply; 0 if it has no such plane.
        got: u32,
    },
    /// The buffer size of a memory plane.
    SizeImage {
        /// The plane's index.
        plane: usize,
        /// In the request.
        asked: u32,
        /// In the reply; 0 if it has no such plane.
        got: u32,
    },
    /// A flag is missing.
    Flags {
        /// In the request.
        asked: FormatFlags,
        /// In the reply.
        got: FormatFlags,
    },
    /// The colorspace.
    Colorspace {
        /// In the request.
        asked: Colorspace,
        /// In the reply.
        got: Colorspace,
    },
    /// The Y'CbCr or HSV encoding.
    Encoding {
        /// In the request.
        asked: Encoding,
        /// In the reply.
        got: Encoding,
    },
    /// The range.
    Quantization {
        /// In the request.
        asked: Quantization,
        /// In the reply.
        got: Quantization,
    },
    /// The transfer function.
    TransferFunction {
        /// In the request.
        asked: TransferFunction,
        /// In the reply.
        got: TransferFunction,
    },
    /// The frame rate, in a negotiation.
    FrameRate {
        /// The wish, or else the minimum.
        asked: FrameRate,
        /// The device's rate; `None` if the driver does not say.
        got: Option<FrameRate>,
    },
    /// An encoder or another sink would not crop its padding away exactly.
    VisibleRect {
        /// The picture.
        asked: Rect,
        /// What the device will use.
        got: Rect,
    },
    /// An encoder's coded format is not the first one named.
    CodedFormat {
        /// In the preferences.
        asked: FourCc,
        /// On the device.
        got: FourCc,
    },
    /// The size of an encoder's coded buffers.
    CodedBufferSize {
        /// In the preferences.
        asked: u32,
        /// On the device.
        got: u32,
    },
    /// Two devices cannot share buffers at a better size, because the sink's padding moves
    /// samples. To have that size, negotiate each device alone and copy the frames.
    CopyNeeded {
        /// What the source offers.
        size: Size,
        /// What the sink makes of it.
        padded: Size,
    },
    /// The node's media pipeline does not match, so streaming will fail:
    /// [`Negotiated::notes`](crate::Negotiated::notes) says where.
    /// [`Pipeline::negotiate`](crate::Pipeline::negotiate) sets up both.
    PipelineMismatch,
}

impl fmt::Display for Adjustment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, asked, got): (&str, &dyn fmt::Display, &dyn fmt::Display) = match self {
            Self::FourCc { asked, got } => ("pixel format", &asked.spoken(), &got.spoken()),
            Self::Size { asked, got } => ("size", asked, got),
            Self::Field { asked, got } => ("field", asked, got),
            Self::Stride { asked, got, .. } => ("stride", asked, got),
            Self::SizeImage { asked, got, .. } => ("buffer size", asked, got),
            Self::Flags { asked, got } => ("flags", asked, got),
            Self::Colorspace { asked, got } => ("colorspace", asked, got),
            Self::Encoding { asked, got } => ("encoding", asked, got),
            Self::Quantization { asked, got } => ("quantization", asked, got),
            Self::TransferFunction { asked, got } => ("transfer function", asked, got),
            Self::FrameRate { asked, got: Some(got) } => ("frame rate", asked, &got.spoken()),
            Self::FrameRate { asked, got: None } => ("frame rate", asked, &"no answer"),
            Self::VisibleRect { asked, got } => ("visible rectangle", asked, got),
            Self::CodedFormat { asked, got } => ("coded format", &asked.spoken(), &got.spoken()),
            Self::CodedBufferSize { asked, got } => ("coded buffer size", asked, got),
            Self::PipelineMismatch => return f.write_str("the media pipeline does not match"),
            Self::CopyNeeded { size, padded } => {
                return write!(f, "the sink pads {size} to {padded}, which moves samples, so at that size a copy is needed");
            }
        };
        if let Self::Stride { plane, .. } | Self::SizeImage { plane, .. } = self {
            write!(f, "plane {plane} ")?;
        }
        write!(f, "{name}: asked {asked}, got {got}")
    }
}

impl FormatRequest {
    /// Each thing that this request asks for and `granted` does not give.
    ///
    /// What was left to the driver is never listed, nor is a "default" in the reply that
    /// [means](super::Colorimetry::resolve) the value asked for.
    pub fn adjustments(&self, granted: &Format) -> Vec<Adjustment> {
        let request = &self.asked;
        let mut list = Vec::new();
        if request.fourcc != granted.fourcc {
            list.push(Adjustment::FourCc { asked: request.fourcc, got: granted.fourcc });
        }
        if request.size != granted.size {
            list.push(Adjustment::Size { asked: request.size, got: granted.size });
        }
        if request.field != Field::ANY && request.field != granted.field {
            list.push(Adjustment::Field { asked: request.field, got: granted.field });
        }
        for (plane, (asked, got)) in request.planes.iter().zip(&granted.planes).enumerate() {
            let PlaneFormat { bytes_per_line, size_image } = *asked;
            if bytes_per_line != 0 && bytes_per_line != got.bytes_per_line {
                list.push(Adjustment::Stride {
                    plane,
                    asked: bytes_per_line,
                    got: got.bytes_per_line,
                });
            }
            if size_image != 0 && size_image != got.size_image {
                list.push(Adjustment::SizeImage { plane, asked: size_image, got: got.size_image });
            }
        }
        // SET_CSC is an instruction; the colour fields show whether it was obeyed.
        if !granted.flags.contains(request.flags - FormatFlags::SET_CSC) {
            list.push(Adjustment::Flags { asked: request.flags, got: granted.flags });
        }

        let [asked, got, meant] =
            [request.colorimetry(), granted.colorimetry(), granted.effective_colorimetry()];
        macro_rules! compare {
            ($($field:ident $variant:ident),*) => {$(
                if ![0, got.$field.into(), meant.$field.into()].contains(&u32::from(asked.$field)) {
                    list.push(Adjustment::$variant { asked: asked.$field, got: got.$field });
                }
            )*};
        }
        compare!(colorspace Colorspace, encoding Encoding, quantization Quantization, transfer_function TransferFunction);
        list
    }
}
