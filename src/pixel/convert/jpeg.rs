//! Decoding a camera's JPEG with `zune-jpeg`.

use super::coding::{Coding, Model};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Colorimetry, Colorspace, FourCc, Size};
use crate::pixel::ImageMut;
use std::borrow::Cow;
use std::fmt;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;
use zune_jpeg::JpegDecoder;

const START: [u8; 2] = [0xff, 0xd8];
const END: [u8; 2] = [0xff, 0xd9];
/// The segment that tells a decoder to take the standard Huffman tables where there are none. Many
/// webcams leave out both.
const MOTION: &[u8] = b"\xff\xe0\x00\x10AVI1\0\0\0\0\0\0\0\0\0\0";
/// Every block of 64 pixels takes at least a bit.
const PIXELS_IN_A_BYTE: u64 = 512;

fn corrupt(cause: impl fmt::Display) -> Error {
    Action::new("decode the JPEG").error(ErrorKind::CorruptFrame, cause)
}

/// JFIF fixes the matrix as BT.601 and the range as full, whatever the driver says.
pub(crate) fn jfif() -> Colorimetry {
    Colorimetry::new(Colorspace::JPEG)
}

impl ImageMut<'_> {
    /// The format to decode a JPEG to, on the way to this image with the given colorimetry.
    pub(crate) fn nearest_jpeg_output(&self, colorimetry: Colorimetry) -> Result<FourCc> {
        super::check_target(FourCc::JPEG, self.0.layout.fourcc())?;
        let source = Coding {
            model: Model::Yuv,
            encoding: jfif().resolve(FourCc::YUV24).encoding(),
            is_full: true,
        };
        let target = Coding::of_target(self.0.layout.info, colorimetry, source)?;
        Ok(match target.model {
            Model::Grey if source.has_encoding_of(target) => FourCc::GREY,
            Model::Grey | Model::Yuv => FourCc::YUV24,
            _ => FourCc::RGB24,
        })
    }
}

/// Reads the headers. The decoder is boxed because it is large, and a debug build copies it at each move.
fn open(data: &[u8], output: ColorSpace) -> Result<Box<JpegDecoder<ZCursor<&[u8]>>>> {
    let options = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(usize::MAX)
        .set_max_height(usize::MAX)
        .jpeg_set_out_colorspace(output);
    let mut decoder = Box::new(JpegDecoder::new_with_options(ZCursor::new(data), options));
    decoder.decode_headers().map_err(corrupt)?;
    Ok(decoder)
}

/// Appends the end marker if it is missing, as it is on some cameras. If the picture was cut off as
/// well, the decoder then finds that marker too early.
pub(crate) fn with_end_marker(bytes: &[u8]) -> Cow<'_, [u8]> {
    if super::jpeg_end(bytes).is_some() {
        return bytes.into();
    }
    // Zeros are valid Huffman codes, so a long padding would be decoded in place of missing data. A
    // few can be the picture's own, because blocks without colour are coded as zeros.
    const OWN_ZEROS: usize = 4;
    let length = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    [&bytes[..bytes.len().min(length + OWN_ZEROS)], &END].concat().into()
}

/// Decodes a picture into `memory` without padding, and returns its format and size. The size must be
/// between `least` and `most`.
///
/// `wanted` is RGB24, YUV24 or GREY. RGB24 is always granted, and the others if the picture has
/// those components.
pub(crate) fn decode(
    bytes: &[u8],
    (least, most): (Size, Size),
    wanted: FourCc,
    memory: &mut Vec<u8>,
) -> Result<(FourCc, Size)> {
    let rest = bytes.strip_prefix(&START).ok_or_else(|| corrupt("it does not start as one"))?;
    let data = [&START, MOTION, rest].concat();
    let Some(end) = super::jpeg_end(&data) else {
        return Err(corrupt(format_args!("it is cut off after {} bytes", bytes.len())));
    };
    let mut decoder = open(&data[..end], ColorSpace::RGB)?;
    let (fourcc, output) = match (wanted, decoder.input_colorspace()) {
        (FourCc::YUV24, Some(ColorSpace::YCbCr)) => (FourCc::YUV24, ColorSpace::YCbCr),
        (FourCc::YUV24 | FourCc::GREY, Some(ColorSpace::YCbCr | ColorSpace::Luma)) => {
            (FourCc::GREY, ColorSpace::Luma)
        }
        _ => (FourCc::RGB24, ColorSpace::RGB),
    };
    if output != ColorSpace::RGB {
        decoder = open(&data[..end], output)?;
    }
    let size = decoder
        .info()
        .map_or_else(Size::default, |info| Size::new(info.width.into(), info.height.into()));
    if !size.is_between(least, most) {
        return Err(corrupt(format_args!("it claims to be {size}, and must be {least} to {most}")));
    }
    let length = decoder.output_buffer_size().unwrap_or(0);
    if length as u64 != size.area() * output.num_components() as u64
        || size.area() > bytes.len() as u64 * PIXELS_IN_A_BYTE
    {
        return Err(corrupt(format_args!("{} bytes cannot be a picture of {size}", bytes.len())));
    }
    memory.resize(length, 0);
    decoder.decode_into(memory).map_err(corrupt)?;
    Ok((fourcc, size))
}
