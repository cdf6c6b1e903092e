//! Any bytes as a frame of MJPEG, through a scripted driver.
#![no_main]
#![allow(dead_code)] // The rest of these modules is for the tests.

#[path = "../../tests/scripted/buffers.rs"]
mod buffers;
#[path = "../../tests/scripted/driver.rs"]
mod driver;

use driver::{Driver, DQBUF};
use std::cell::Cell;
use std::fs::File;
use std::os::unix::fs::FileExt;
use v4l2_mplane::{CaptureStream, Device, ErrorKind, FourCc};

/// One grey block of 8x8 pixels, which the input changes, so that it gets past the headers.
const TAIL: &[u8] =
    b"\xff\xc0\0\x0b\x08\0\x08\0\x08\x01\x01\x11\0\xff\xda\0\x08\x01\x01\0\0\x3f\0\x2b";

thread_local! {
    static LENGTH: Cell<u32> = const { Cell::new(0) };
    static CAMERA: (File, std::mem::ManuallyDrop<CaptureStream>) = {
        let driver = buffers::with_buffers(Driver::obliging()).on(DQBUF, |state, words| {
            state.log.clear();
            buffers::buffer_in(words).1.bytesused = LENGTH.get();
            Ok(())
        });
        let (file, _) = driver.with(|state| state.format = test_support::raw(FourCc::MJPEG, 8, 8, &[(0, 4096)])).install();
        let device = Device::from_fd(file.try_clone().unwrap().into()).unwrap();
        let stream = std::mem::ManuallyDrop::new(CaptureStream::start(&device, 1).unwrap());
        (file, stream)
    };
}

libfuzzer_sys::fuzz_target!(|changes: &[u8]| {
    let mut bytes = [&b"\xff\xd8\xff\xdb\0\x43\0"[..], &[1; 64], TAIL].concat();
    bytes.resize(bytes.len().max(changes.len()), 0);
    bytes.iter_mut().zip(changes).for_each(|(byte, change)| *byte ^= change);
    bytes.extend([0xff, 0xd9]);
    LENGTH.set(bytes.len() as u32);
    CAMERA.with(|(file, stream)| {
        file.write_all_at(&bytes, 0).unwrap();
        match stream.try_dequeue().unwrap().unwrap().to_rgb() {
            Ok(rgb) => assert_eq!(rgb.len(), 8 * 8 * 3),
            Err(error) => assert_eq!(error.kind(), ErrorKind::CorruptFrame),
        }
    });
});
