//! A camera's JPEG to RGB, by `zune-jpeg`.

use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::Size;
use std::fmt;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;
use zune_jpeg::JpegDecoder;

const START: [u8; 2] = [0xff, 0xd8];
/// The segment that tells a decoder to take the standard Huffman tables where there are none. Many
/// webcams leave out both.
const MOTION: &[u8] = b"\xff\xe0\x00\x10AVI1\0\0\0\0\0\0\0\0\0\0";
/// Every block of 64 pixels takes at least a bit.
const PIXELS_IN_A_BYTE: u64 = 512;

fn corrupt(cause: fmt::Arguments<'_>) -> Error {
    Action::new("decode the JPEG").error(ErrorKind::CorruptFrame, cause)
}

/// Makes `rgb` the picture as tight RGB24, and gives its size, which lies between the two given.
pub(crate) fn decode(bytes: &[u8], least: Size, most: Size, rgb: &mut Vec<u8>) -> Result<Size> {
    let rest = bytes
        .strip_prefix(&START)
        .ok_or_else(|| corrupt(format_args!("it does not start as one")))?;
    let data = [&START, MOTION, rest].concat();
    let Some(end) = super::jpeg_end(&data) else {
        return Err(corrupt(format_args!("it is cut off after {} bytes", bytes.len())));
    };
    let options = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(usize::MAX)
        .set_max_height(usize::MAX)
        .jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&data[..end]), options);
    decoder.decode_headers().map_err(|error| corrupt(format_args!("{error}")))?;
    let size = decoder
        .info()
        .map_or_else(Size::default, |info| Size::new(info.width.into(), info.height.into()));
    if !(least.width..=most.width).contains(&size.width)
        || !(least.height..=most.height).contains(&size.height)
    {
        return Err(corrupt(format_args!("it claims to be {size}, in a stream of {least}")));
    }
    let length = decoder.output_buffer_size().filter(|&length| length as u64 == size.area() * 3);
    let Some(length) = length.filter(|_| size.area() <= bytes.len() as u64 * PIXELS_IN_A_BYTE)
    else {
        return Err(corrupt(format_args!("{} bytes cannot be a picture of {size}", bytes.len())));
    };
    rgb.resize(length, 0);
    decoder.decode_into(rgb).map_err(|error| corrupt(format_args!("{error}")))?;
    Ok(size)
}
