//! Scripted media devices. This program defines `open64` too, to stand in for sysfs.

use crate::driver::*;
use std::cell::RefCell;
use std::ffi::{c_char, c_int, CStr, CString};
use std::fs::File;
use std::io::Write;
use std::os::fd::AsRawFd;
use v4l2_mplane::{Device, Error, Pipeline};

pub const G_TOPOLOGY: u8 = 4;
/// No real device has this major number.
const MAJOR: u32 = 4000;

/// Each list's records, as their words.
#[derive(Clone, Default)]
pub struct Lists {
    pub entities: Vec<Vec<u32>>,
    pub interfaces: Vec<Vec<u32>>,
    pub pads: Vec<Vec<u32>>,
    pub links: Vec<Vec<u32>>,
}

impl Lists {
    /// Entity 1 is the video node, and 2 to `last` are sub-devices whose minor number is their id.
    /// Entity N has the sink pad 1000 + N, unless it is a sensor, and the source pad 2000 + N.
    pub fn new(last: u32, sensors: &[u32], links: &[(u32, u32)]) -> Self {
        let mut lists = Self::default();
        for id in 1..=last {
            let name = u32::from_ne_bytes([b'e', b'0' + (id % 10) as u8, 0, 0]);
            lists.entities.push(vec![id, name]);
            let (kind, number) = if id == 1 { (0x200, [0, 0]) } else { (0x203, [MAJOR, id]) };
            lists.interfaces.push([&[3000 + id, kind][..], &[0; 10], &number].concat());
            lists.links.push(vec![4000 + id, 3000 + id, id, 0x1000_0003]);
            let has_sink = !sensors.contains(&id);
            lists.pads.extend(has_sink.then(|| vec![1000 + id, id, 1, 0]));
            lists.pads.push(vec![2000 + id, id, 2, has_sink.into()]);
        }
        lists
            .links
            .extend(links.iter().map(|(source, sink)| vec![5000, 2000 + source, 1000 + sink, 3]));
        lists
    }

    pub fn answer(&self, words: &mut [u32]) -> Reply {
        let lists =
            [(&self.entities, 24), (&self.interfaces, 28), (&self.pads, 8), (&self.links, 10)];
        for ((list, length), fields) in lists.into_iter().zip(words[2..].chunks_mut(4)) {
            let address = (u64::from(fields[2]) | u64::from(fields[3]) << 32) as usize as *mut u32;
            if !address.is_null() && (fields[0] as usize) < list.len() {
                return Err(libc::ENOSPC);
            }
            for (index, record) in list.iter().enumerate().filter(|_| !address.is_null()) {
                // SAFETY: the caller has room for so many records of `length` words.
                unsafe {
                    address
                        .add(index * length)
                        .cast::<u8>()
                        .copy_from(record.as_ptr().cast(), record.len() * 4)
                };
            }
            fields[0] = list.len() as u32;
        }
        Ok(())
    }

    pub fn pipeline(self, device: &Device) -> Result<Pipeline, Error> {
        pipeline(device, move |words| self.answer(words))
    }
}

pub fn pipeline(
    device: &Device,
    mut answer: impl FnMut(&mut [u32]) -> Reply + 'static,
) -> Result<Pipeline, Error> {
    let (file, _) = Driver::obliging().on(G_TOPOLOGY, move |_, words| answer(words)).install();
    Pipeline::with_media(device, path(&file))
}

pub fn path(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}

thread_local! {
    /// Paths, and the result of opening each of them: a file, or an errno.
    static REDIRECTS: RefCell<Vec<(String, Result<File, c_int>)>> = const { RefCell::new(Vec::new()) };
}

/// Gives the sub-device with that id a node, or an errno for opening one.
pub fn plug(id: u32, node: Result<File, c_int>) {
    let mut about = memory(0);
    writeln!(about, "DEVNAME=scripted{id}").unwrap();
    REDIRECTS.with_borrow_mut(|list| {
        list.insert(0, (format!("/sys/dev/char/{MAJOR}:{id}/uevent"), Ok(about)));
        list.insert(0, (format!("/dev/scripted{id}"), node));
    });
}

#[no_mangle]
unsafe extern "C" fn open64(name: *const c_char, flags: c_int, mode: c_int) -> c_int {
    // SAFETY: the caller passes a C string.
    let mut name = unsafe { CStr::from_ptr(name) }.to_owned();
    let find = |list: &Vec<(String, Result<File, c_int>)>| {
        let (_, target) = list.iter().find(|(from, _)| from.as_bytes() == name.as_bytes())?;
        Some(target.as_ref().map(path).map_err(|&errno| errno))
    };
    match REDIRECTS.with_borrow(find) {
        Some(Ok(other)) => name = CString::new(other).unwrap(),
        Some(Err(errno)) => {
            nix::errno::Errno::set_raw(errno);
            return -1;
        }
        None => {}
    }
    // SAFETY: this is the call that the caller meant to make, or one like it.
    unsafe { libc::openat64(libc::AT_FDCWD, name.as_ptr(), flags, mode) }
}
