//! Lets `VIDIOC_S_FMT` take effect and then reports it as failed. Real drivers seldom fail so late,
//! and only such a failure shows whether their old settings can be restored.

use std::cell::Cell;
use std::ffi::{c_int, c_ulong, c_void};
use v4l2_mplane::{sys, Direction};

thread_local! {
    /// Makes the next call in this direction fail.
    pub static SPOILED: Cell<Option<Direction>> = const { Cell::new(None) };
    /// Makes every call that sets this width fail.
    pub static SPOILED_WIDTH: Cell<u32> = const { Cell::new(0) };
}

#[no_mangle]
unsafe extern "C" fn ioctl(fd: c_int, request: c_ulong, argument: *mut c_void) -> c_int {
    // SAFETY: this is the call that the caller meant to make.
    let result = unsafe { libc::syscall(libc::SYS_ioctl, fd, request, argument) } as c_int;
    if request as u32 == 0xc0d0_5605 {
        // SAFETY: this is the argument of `VIDIOC_S_FMT`, and both its members start with the width.
        let (type_, width) = unsafe {
            let format = &*argument.cast::<sys::v4l2_format>();
            (format.type_, format.fmt.pix.width)
        };
        let direction = if type_ % 2 == 1 { Direction::Capture } else { Direction::Output };
        if SPOILED.get() == Some(direction) || (width != 0 && width == SPOILED_WIDTH.get()) {
            SPOILED.set(None);
            nix::errno::Errno::EIO.set();
            return -1;
        }
    }
    result
}
