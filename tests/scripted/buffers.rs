//! Buffers for scripted drivers.

use crate::driver::*;
use test_support::raw;
use v4l2_mplane::FourCc;

pub const PLANE_LENGTH: u32 = 3112960;

/// `v4l2_buffer` with 64-bit time.
#[repr(C)]
pub struct Buffer {
    pub index: u32,
    pub type_: u32,
    pub bytesused: u32,
    pub flags: u32,
    pub field: u32,
    pub timestamp: [i64; 2],
    pub timecode: [u32; 4],
    pub sequence: u32,
    pub memory: u32,
    pub planes: *mut Plane,
    pub length: u32,
}

#[repr(C)]
pub struct Plane {
    pub bytesused: u32,
    pub length: u32,
    pub m: usize,
    pub data_offset: u32,
}

pub fn buffer_in(words: &mut [u32]) -> (&mut Buffer, &mut Plane) {
    // SAFETY: the argument is a multi-planar `v4l2_buffer`, and so points to at least one plane.
    unsafe {
        let buffer: &mut Buffer = &mut *words.as_mut_ptr().cast();
        let plane = &mut *buffer.planes;
        (buffer, plane)
    }
}

pub fn with_buffers(driver: Driver) -> Driver {
    let accepting = [REQBUFS, QBUF, STREAMON, STREAMOFF]
        .into_iter()
        .fold(driver, |driver, number| driver.on(number, |_, _| Ok(())));
    accepting.with(|state| state.format = raw(FourCc::NV12, 1920, 1080, &[(1920, 3110400)])).on(
        QUERYBUF,
        |_, words| {
            buffer_in(words).1.length = PLANE_LENGTH;
            Ok(())
        },
    )
}
