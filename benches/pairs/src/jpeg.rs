//! The cost of decoding a typical webcam's JPEG, relative to libjpeg-turbo's.
//!
//! A `Frame` needs a device, so this calls `zune-jpeg` as `Frame::convert_into` does, and then converts.

use crate::{timing, Run, WIDTH};
use std::ffi::{c_int, c_ulong, c_void};
use test_support::pixels::Picture;
use v4l2_mplane::{Colorimetry, Colorspace, FourCc};
use zune_jpeg::zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions};

const TJPF_RGB: c_int = 0;
const TJPF_GRAY: c_int = 6;
const TJSAMP_422: c_int = 1;

#[link(name = "turbojpeg", kind = "static")]
extern "C" {
    fn tjInitCompress() -> *mut c_void;
    fn tjInitDecompress() -> *mut c_void;
    #[rustfmt::skip]
    fn tjCompress2(
        handle: *mut c_void,
        pixels: *const u8,
        width: c_int,
        pitch: c_int,
        height: c_int,
        format: c_int,
        jpeg: *mut *mut u8,
        length: *mut c_ulong,
        subsampling: c_int,
        quality: c_int,
        flags: c_int,
    ) -> c_int;
    #[rustfmt::skip]
    fn tjDecompress2(
        handle: *mut c_void,
        jpeg: *const u8,
        length: c_ulong,
        pixels: *mut u8,
        width: c_int,
        pitch: c_int,
        height: c_int,
        format: c_int,
        flags: c_int,
    ) -> c_int;
}

/// Gradients with a little noise, in 4:2:2 at quality 85.
fn photograph(rows: u32) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let rgb: Vec<u8> = (0..3 * WIDTH * rows)
        .map(|at| {
            ((at / 3 % WIDTH * (at % 3 + 1) / 8 + at / 3 / WIDTH / 4) % 240) as u8 + random.u8(..16)
        })
        .collect();
    let (mut jpeg, mut length, width, height) =
        (std::ptr::null_mut(), 0, WIDTH as c_int, rows as c_int);
    // SAFETY: `rgb` has that size, and the library allocates `length` bytes for the result.
    unsafe {
        let handle = tjInitCompress();
        let status = tjCompress2(
            handle,
            rgb.as_ptr(),
            width,
            0,
            height,
            TJPF_RGB,
            &mut jpeg,
            &mut length,
            TJSAMP_422,
            85,
            0,
        );
        assert_eq!(status, 0);
        std::slice::from_raw_parts(jpeg, length as usize).to_vec()
    }
}

fn decode(jpeg: &[u8], output: ColorSpace, pixels: &mut [u8]) {
    let options = DecoderOptions::default().set_strict_mode(true).jpeg_set_out_colorspace(output);
    zune_jpeg::JpegDecoder::new_with_options(ZCursor::new(jpeg), options)
        .decode_into(pixels)
        .unwrap();
}

pub fn compare(run: &Run) {
    if !"JPEG".contains(&run.part) {
        return;
    }
    let jpeg = photograph(run.rows);
    // SAFETY: it has no requirements.
    let handle = unsafe { tjInitDecompress() };
    // libjpeg-turbo has no NV12, so that case is compared with its RGB.
    for (theirs, ours, between, to) in [
        (TJPF_RGB, ColorSpace::RGB, FourCc::RGB24, FourCc::RGB24),
        (TJPF_GRAY, ColorSpace::Luma, FourCc::GREY, FourCc::GREY),
        (TJPF_RGB, ColorSpace::YCbCr, FourCc::YUV24, FourCc::NV12),
    ] {
        let [mut decoded, mut target]: [Picture; 2] =
            [between, to].map(|fourcc| run.picture(fourcc, 1));
        let ratio = timing::ratios(run.rounds, 2, |way| {
            if way == 0 {
                let (pixels, length) = (decoded.memory[0].as_mut_ptr(), jpeg.len() as c_ulong);
                // SAFETY: `decoded` has the JPEG's size, and as many bytes for a pixel as `theirs`.
                let status = unsafe {
                    tjDecompress2(handle, jpeg.as_ptr(), length, pixels, 0, 0, 0, theirs, 0)
                };
                assert_eq!(status, 0);
            } else {
                decode(&jpeg, ours, &mut decoded.memory[0]);
                let jfif = Colorimetry::new(Colorspace::JPEG);
                target.image_mut().convert(&decoded.image(), jfif, Colorimetry::default()).unwrap();
            }
        })[1];
        println!("JPEG to {}: {ratio:.2}", to.name().unwrap());
    }
}
