//! The differences between a request and the driver's reply.

use super::{
    Colorspace, Encoding, Field, Format, FormatFlags, FormatRequest, FourCc, FrameRate,
    PlaneFormat, Quantization, Rect, Size, TransferFunction,
};
use std::fmt;

/// One requested value that the driver did not grant. It prints as
/// `size: asked 1000x700, got 1280x720`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Adjustment {
    /// The pixel format.
    FourCc {
        /// The requested value.
        asked: FourCc,
        /// The value in the reply.
        got: FourCc,
    },
    /// The width or height.
    Size {
        /// The requested value.
        asked: Size,
        /// The value in the reply.
        got: Size,
    },
    /// The field order.
    Field {
        /// The requested value.
        asked: Field,
        /// The value in the reply.
        got: Field,
    },
    /// The stride of a memory plane.
    Stride {
        /// The plane's index.
        plane: usize,
        /// The requested value.
        asked: u32,
        /// The value in the reply, or 0 if the reply has no such plane.
        got: u32,
    },
    /// The buffer size of a memory plane.
    SizeImage {
        /// The plane's index.
        plane: usize,
        /// The requested value.
        asked: u32,
        /// The value in the reply, or 0 if the reply has no such plane.
        got: u32,
    },
    /// A requested flag is missing from the reply.
    Flags {
        /// The requested value.
        asked: FormatFlags,
        /// The value in the reply.
        got: FormatFlags,
    },
    /// The colorspace.
    Colorspace {
        /// The requested value.
        asked: Colorspace,
        /// The value in the reply.
        got: Colorspace,
    },
    /// The Y'CbCr or HSV encoding.
    Encoding {
        /// The requested value.
        asked: Encoding,
        /// The value in the reply.
        got: Encoding,
    },
    /// The quantization range.
    Quantization {
        /// The requested value.
        asked: Quantization,
        /// The value in the reply.
        got: Quantization,
    },
    /// The transfer function.
    TransferFunction {
        /// The requested value.
        asked: TransferFunction,
        /// The value in the reply.
        got: TransferFunction,
    },
    /// The frame rate, in a negotiation.
    FrameRate {
        /// The preferred rate, or the minimum rate if none is preferred.
        asked: FrameRate,
        /// The device's rate, or `None` if the driver does not report one.
        got: Option<FrameRate>,
    },
    /// An encoder or another sink did not accept a crop rectangle that exactly excludes its
    /// padding.
    VisibleRect {
        /// The rectangle that holds the picture.
        asked: Rect,
        /// The rectangle that the device will use.
        got: Rect,
    },
    /// An encoder's coded format is not the first one in the preferences.
    CodedFormat {
        /// The value in the preferences.
        asked: FourCc,
        /// The value that the device reports.
        got: FourCc,
    },
    /// The size of an encoder's coded buffers.
    CodedBufferSize {
        /// The value in the preferences.
        asked: u32,
        /// The value that the device reports.
        got: u32,
    },
    /// Two devices cannot share buffers at a better size, because the sink pads that size and then
    /// expects the samples at other offsets. To use that size, negotiate with each device
    /// separately and copy the frames.
    CopyNeeded {
        /// The size that the source offers.
        size: Size,
        /// The size after the sink has padded it.
        padded: Size,
    },
    /// The formats in the node's media pipeline do not match, so `VIDIOC_STREAMON` will fail.
    /// [`Negotiated::notes`](crate::Negotiated::notes) names the link. Use
    /// [`Pipeline::negotiate`](crate::Pipeline::negotiate) to configure both the node and its
    /// pipeline.
    PipelineMismatch,
}

impl fmt::Display for Adjustment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, asked, got): (&str, &dyn fmt::Display, &dyn fmt::Display) = match self {
            Self::FourCc { asked, got } => {
                ("pixel format", &asked.for_message(), &got.for_message())
            }
            Self::Size { asked, got } => ("size", asked, got),
            Self::Field { asked, got } => ("field", asked, got),
            Self::Stride { asked, got, .. } => ("stride", asked, got),
            Self::SizeImage { asked, got, .. } => ("buffer size", asked, got),
            Self::Flags { asked, got } => ("flags", asked, got),
            Self::Colorspace { asked, got } => ("colorspace", asked, got),
            Self::Encoding { asked, got } => ("encoding", asked, got),
            Self::Quantization { asked, got } => ("quantization", asked, got),
            Self::TransferFunction { asked, got } => ("transfer function", asked, got),
            Self::FrameRate { asked, got: Some(got) } => ("frame rate", asked, &got.for_message()),
            Self::FrameRate { asked, got: None } => ("frame rate", asked, &"no answer"),
            Self::VisibleRect { asked, got } => ("visible rectangle", asked, got),
            Self::CodedFormat { asked, got } => {
                ("coded format", &asked.for_message(), &got.for_message())
            }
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
    /// Lists each requested value that differs in `granted`.
    ///
    /// A field that the request leaves to the driver is never listed. Neither is a colorimetry
    /// field whose "default" in the reply [resolves](super::Colorimetry::resolve) to the requested
    /// value.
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
        // `SET_CSC` only requests a conversion. The colorimetry fields show whether it was granted.
        if !granted.flags.contains(request.flags - FormatFlags::SET_CSC) {
            list.push(Adjustment::Flags { asked: request.flags, got: granted.flags });
        }

        let [asked, got, resolved] =
            [request.colorimetry(), granted.colorimetry(), granted.effective_colorimetry()];
        macro_rules! compare {
            ($($field:ident $variant:ident),*) => {$(
                if ![0, got.$field.into(), resolved.$field.into()].contains(&u32::from(asked.$field)) {
                    list.push(Adjustment::$variant { asked: asked.$field, got: got.$field });
                }
            )*};
        }
        compare!(colorspace Colorspace, encoding Encoding, quantization Quantization, transfer_function TransferFunction);
        list
    }
}
