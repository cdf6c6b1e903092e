//! Scripted drivers. This program defines `ioctl` and `poll` itself, so the linker sends the library's calls
//! here. A driver's node is a memfd, which also backs its buffers.
//!
//! Arguments are read as 32-bit words at the offsets that `videodev2.h` gives.

use std::cell::{RefCell, RefMut};
use std::ffi::{c_int, c_ulong, c_void};
use std::fs::File;
use std::os::fd::{AsRawFd, FromRawFd};
use std::rc::Rc;
use test_support::raw;
use v4l2_mplane::{sys, Device, FourCc};

pub type Raw = sys::v4l2_pix_format_mplane;
/// The error is an errno.
pub type Reply = Result<(), c_int>;

pub const ENUM_FMT: u8 = 2;
pub const G_FMT: u8 = 4;
pub const S_FMT: u8 = 5;
pub const REQBUFS: u8 = 8;
pub const QUERYBUF: u8 = 9;
pub const QBUF: u8 = 15;
pub const EXPBUF: u8 = 16;
pub const DQBUF: u8 = 17;
pub const STREAMON: u8 = 18;
pub const STREAMOFF: u8 = 19;
pub const G_PARM: u8 = 21;
pub const S_PARM: u8 = 22;
pub const TRY_FMT: u8 = 64;
pub const ENUM_SIZES: u8 = 74;
pub const ENUM_RATES: u8 = 75;
pub const G_EDID: u8 = 40;
pub const G_EXT_CTRLS: u8 = 71;
pub const S_EXT_CTRLS: u8 = 72;
pub const TRY_EXT_CTRLS: u8 = 73;
pub const DQEVENT: u8 = 89;
pub const SUBSCRIBE: u8 = 90;
pub const DECODER_CMD: u8 = 96;
pub const QUERY_CONTROL: u8 = 103;
pub const G_SELECTION: u8 = 94;
pub const S_SELECTION: u8 = 95;

pub const CAPTURE: u32 = 0x0400_1000;
pub const OUTPUT: u32 = 0x0400_2000;
pub const CODEC: u32 = 0x0400_4000;

pub struct State {
    pub format: Raw,
    /// A codec's output format, if it differs from its capture format.
    pub output: Option<Raw>,
    /// A number of frames and the seconds that they take; `None` if the driver has no frame rate
    /// ioctls.
    pub rate: Option<[u32; 2]>,
    pub compose: Option<[u32; 4]>,
    /// Every ioctl since the device was opened.
    pub log: Vec<u8>,
    /// Every format request, as it arrived.
    pub requests: Vec<Raw>,
    /// The types of the pending events.
    pub events: Vec<u32>,
    /// The results of the next polls that wait only for events: flags, or an errno.
    pub polls: Vec<Result<i16, c_int>>,
}

type Handler = Box<dyn FnMut(&mut State, &mut [u32]) -> Reply>;
type Adjust = Box<dyn Fn(&mut Raw, u8) -> Reply>;

pub struct Driver {
    pub state: State,
    capabilities: u32,
    adjust: Adjust,
    handlers: Vec<(u8, Handler)>,
}

/// Fills in the planes as a correct driver does, with strides rounded up to `alignment`.
pub fn fill(format: &mut Raw, alignment: u32) {
    let (width, height) = (format.width, format.height);
    // These are the divisors of each plane's width and height, and then the total size in half planes.
    let (planes, halves): (&[(u32, u32)], u32) = match FourCc::from(format.pixelformat) {
        FourCc::YUV420M => (&[(1, 1), (2, 2), (2, 2)], 2),
        FourCc::NV12M => (&[(1, 1), (1, 2)], 2),
        FourCc::NV12 | FourCc::YUV420 => (&[(1, 1)], 3),
        _ => (&[(1, 1)], 2),
    };
    (format.num_planes, format.field) = (planes.len() as u8, 1);
    for (plane, (across, down)) in format.plane_fmt.iter_mut().zip(planes) {
        plane.bytesperline = plane.bytesperline.max(width / across).next_multiple_of(alignment);
        plane.sizeimage = plane.bytesperline.wrapping_mul(height / down).wrapping_mul(halves) / 2;
    }
}

impl Driver {
    /// A driver at 640x480 GREY. `adjust` handles `TRY_FMT` and `S_FMT`, and is told which of them
    /// was called.
    pub fn new(capabilities: u32, adjust: impl Fn(&mut Raw, u8) -> Reply + 'static) -> Self {
        let format = raw(FourCc::GREY, 640, 480, &[(640, 307200)]);
        let state = State {
            format,
            output: None,
            rate: None,
            compose: None,
            log: Vec::new(),
            requests: Vec::new(),
            events: Vec::new(),
            polls: Vec::new(),
        };
        Self { state, capabilities, adjust: Box::new(adjust), handlers: Vec::new() }
    }

    /// A driver that applies `change` to each request, and grants the result.
    pub fn changing(capabilities: u32, change: impl Fn(&mut Raw) + 'static) -> Self {
        Self::new(capabilities, move |format, _| {
            change(format);
            fill(format, 1);
            Ok(())
        })
    }

    pub fn obliging() -> Self {
        Self::changing(CAPTURE, |_| ())
    }

    pub fn with(mut self, change: impl FnOnce(&mut State)) -> Self {
        change(&mut self.state);
        self
    }

    pub fn on(
        mut self,
        number: u8,
        handler: impl FnMut(&mut State, &mut [u32]) -> Reply + 'static,
    ) -> Self {
        self.handlers.insert(0, (number, Box::new(handler)));
        self
    }

    pub fn failing(self, number: u8, errno: c_int) -> Self {
        self.on(number, move |_, _| Err(errno))
    }

    /// Answers a list ioctl by index with a type and its union; `None` ends the list.
    pub fn listing(self, number: u8, entry: impl Fn(u32) -> Option<Vec<u32>> + 'static) -> Self {
        self.on(number, move |_, words| {
            let entry = entry(words[0]).ok_or(libc::EINVAL)?;
            words[if number == ENUM_SIZES { 2 } else { 4 }..][..entry.len()]
                .copy_from_slice(&entry);
            Ok(())
        })
    }

    pub fn list(self, number: u8, entries: &[&[u32]]) -> Self {
        let entries: Vec<Vec<u32>> = entries.iter().map(|entry| entry.to_vec()).collect();
        self.listing(number, move |index| entries.get(index as usize).cloned())
    }

    /// Lists these pixel formats, with their flags, on every queue.
    pub fn formats(self, list: &[(FourCc, u32)]) -> Self {
        let list = list.to_vec();
        self.on(ENUM_FMT, move |_, words| {
            let (fourcc, flags) = list.get(words[0] as usize).ok_or(libc::EINVAL)?;
            (words[2], words[11]) = (*flags, (*fourcc).into());
            Ok(())
        })
    }

    pub fn install(self) -> (File, Handle) {
        let file = memory(4 << 20);
        let handle = Handle(Rc::new(RefCell::new(self)));
        DRIVERS.with_borrow_mut(|drivers| {
            drivers.insert(0, (inode(file.as_raw_fd()), handle.0.clone()))
        });
        (file, handle)
    }

    pub fn open(self) -> (Device, Handle) {
        let (file, handle) = self.install();
        let device = Device::from_fd(file.into()).unwrap();
        handle.state().log.clear();
        (device, handle)
    }

    fn answer(&mut self, number: u8, words: &mut [u32]) -> Reply {
        let state = &mut self.state;
        state.log.push(number);
        if let Some((_, handler)) = self.handlers.iter_mut().find(|(known, _)| *known == number) {
            return handler(state, words);
        }
        let is_output = words[0] == 10;
        match number {
            0 => words[21..23].copy_from_slice(&[0x8000_0005, self.capabilities]),
            G_FMT => *format_in(words) = state.output.filter(|_| is_output).unwrap_or(state.format),
            S_FMT | TRY_FMT => {
                let format = format_in(words);
                state.requests.push(*format);
                (self.adjust)(format, number)?;
                if number == S_FMT {
                    *state.output.as_mut().filter(|_| is_output).unwrap_or(&mut state.format) =
                        *format;
                    // As real drivers do, this disturbs the other settings.
                    state.rate = state.rate.and(Some([30, 1]));
                    let (width, height) = (format.width, format.height);
                    state.compose =
                        state.compose.map(|[x, y, w, h]| [x, y, w.min(width), h.min(height)]);
                }
            }
            G_PARM | S_PARM => {
                let rate = state.rate.as_mut().ok_or(libc::ENOTTY)?;
                if number == S_PARM {
                    *rate = [words[4], words[3]];
                }
                [words[4], words[3]] = *rate;
                words[1] = 0x1000;
            }
            G_SELECTION | S_SELECTION => {
                let rect = state.compose.as_mut().ok_or(libc::ENOTTY)?;
                if words[1] != if self.capabilities == OUTPUT { 0 } else { 0x100 } {
                    return Err(libc::EINVAL);
                }
                if number == S_SELECTION {
                    rect.copy_from_slice(&words[3..7]);
                }
                words[3..7].copy_from_slice(rect);
            }
            DQEVENT => {
                assert!(!state.events.is_empty(), "a blocking descriptor would now hang");
                words[0] = state.events.remove(0);
            }
            _ => return Err(libc::ENOTTY),
        }
        Ok(())
    }
}

pub struct Handle(Rc<RefCell<Driver>>);

impl Handle {
    pub fn state(&self) -> RefMut<'_, State> {
        RefMut::map(self.0.borrow_mut(), |driver| &mut driver.state)
    }
}

pub fn memory(size: u64) -> File {
    // SAFETY: the name is a C string.
    let fd = unsafe { libc::memfd_create(c"scripted".as_ptr(), libc::MFD_CLOEXEC) };
    assert!(fd >= 0);
    // SAFETY: the descriptor is new.
    let file = unsafe { File::from_raw_fd(fd) };
    file.set_len(size).unwrap();
    file
}

pub fn format_in(words: &mut [u32]) -> &mut Raw {
    let start = words.len() - 50;
    // SAFETY: the union is the last 200 bytes of `v4l2_format`, and `Raw` is 192 bytes of integers.
    unsafe { &mut *words[start..].as_mut_ptr().cast() }
}

thread_local! {
    static DRIVERS: RefCell<Vec<(u64, Rc<RefCell<Driver>>)>> = const { RefCell::new(Vec::new()) };
}

fn inode(fd: c_int) -> u64 {
    use std::os::unix::fs::MetadataExt;
    std::fs::metadata(format!("/proc/self/fd/{fd}")).map_or(0, |metadata| metadata.ino())
}

fn driver_of(fd: c_int) -> Option<Rc<RefCell<Driver>>> {
    let inode = inode(fd);
    DRIVERS.with_borrow(|drivers| {
        drivers.iter().find(|(known, _)| *known == inode).map(|(_, driver)| driver.clone())
    })
}

/// A driver's node is always ready for buffers, and for events when it has some.
#[no_mangle]
unsafe extern "C" fn poll(fds: *mut libc::pollfd, count: libc::nfds_t, timeout: c_int) -> c_int {
    // SAFETY: the caller passes `count` entries.
    let only = (count == 1).then(|| unsafe { &mut *fds });
    if let Some((driver, entry)) = only.and_then(|entry| Some((driver_of(entry.fd)?, entry))) {
        let state = &mut driver.borrow_mut().state;
        entry.revents = entry.events & if state.events.is_empty() { !libc::POLLPRI } else { !0 };
        match state.polls.pop().filter(|_| entry.events == libc::POLLPRI) {
            Some(Ok(flags)) => entry.revents = flags,
            Some(Err(errno)) => {
                nix::errno::Errno::set_raw(errno);
                return -1;
            }
            None => {}
        }
        if entry.revents == 0 {
            std::thread::sleep(std::time::Duration::from_millis(timeout as u64));
        }
        return (entry.revents != 0).into();
    }
    let time =
        nix::sys::time::TimeSpec::from(std::time::Duration::from_millis(timeout as u32 as u64));
    // SAFETY: this is the call that the caller meant to make.
    unsafe { libc::ppoll(fds, count, time.as_ref(), std::ptr::null()) }
}

#[no_mangle]
unsafe extern "C" fn ioctl(fd: c_int, request: c_ulong, argument: *mut c_void) -> c_int {
    let Some(driver) = b"V|".contains(&((request >> 8) as u8)).then(|| driver_of(fd)).flatten()
    else {
        // SAFETY: this is the call that the caller meant to make.
        return unsafe { libc::syscall(libc::SYS_ioctl, fd, request, argument) } as c_int;
    };
    // SAFETY: the request number holds the size of the argument, which is aligned for words.
    let words = unsafe {
        std::slice::from_raw_parts_mut(argument.cast(), (request as usize >> 16 & 0x1fff) / 4)
    };
    let reply = driver.borrow_mut().answer(request as u8, words);
    reply.map_or_else(
        |errno| {
            nix::errno::Errno::set_raw(errno);
            -1
        },
        |()| 0,
    )
}
