//! A node's descriptor, and the lock that serialises starting and stopping its streams.
//!
//! Two processes can share one open file, and with it any `flock`. A POSIX record lock belongs to a
//! process, so it excludes other processes, and a mutex excludes other threads. The record lock is
//! released when the process closes any descriptor of the node, so closing also takes the mutex.
#![allow(unsafe_code)]

use nix::errno::Errno;
use std::fs::{File, Metadata};
use std::io;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// A node selects a mutex by its device number, so that one slow camera rarely delays another.
static THREAD_LOCKS: [Mutex<()>; 64] = [const { Mutex::new(()) }; 64];

/// The number of attempts, a millisecond apart, to take a lock that another process holds.
const LOCK_ATTEMPTS: u32 = 5000;

#[derive(Debug)]
pub(crate) struct NodeFd {
    fd: ManuallyDrop<OwnedFd>,
    /// The device number.
    pub number: u64,
}

impl NodeFd {
    pub fn new(fd: OwnedFd) -> Self {
        let file = File::from(fd);
        let number = file.metadata().map_or(0, |metadata| metadata.rdev());
        Self { fd: ManuallyDrop::new(file.into()), number }
    }

    pub fn try_clone(&self) -> io::Result<Self> {
        Ok(Self { fd: ManuallyDrop::new(self.fd.try_clone()?), number: self.number })
    }

    /// This makes no duplicate of the descriptor, because closing that would release the lock.
    pub fn metadata(&self) -> io::Result<Metadata> {
        // SAFETY: the descriptor is open while `self` is borrowed, and the `File` is never dropped.
        ManuallyDrop::new(unsafe { File::from_raw_fd(self.fd.as_raw_fd()) }).metadata()
    }

    pub fn into_fd(self) -> OwnedFd {
        // SAFETY: `self` is never dropped, so the descriptor is taken only once.
        unsafe { ManuallyDrop::take(&mut ManuallyDrop::new(self).fd) }
    }

    fn lock_threads(&self) -> MutexGuard<'static, ()> {
        THREAD_LOCKS[self.number as usize % THREAD_LOCKS.len()]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Locks out other threads and processes. The thread must not drop a `NodeFd` while it holds
    /// the guard, because that could deadlock.
    pub fn exclude(&self) -> Exclusion<'_> {
        let guard = self.lock_threads();
        let mut is_contested = true;
        for _ in 0..LOCK_ATTEMPTS {
            // Any other failure means that this file does not support locks.
            is_contested =
                matches!(self.set_lock(libc::F_WRLCK as _), Err(Errno::EACCES | Errno::EAGAIN));
            if !is_contested {
                break;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        Exclusion { node: self, _guard: guard, is_contested }
    }

    fn set_lock(&self, kind: libc::c_short) -> Result<libc::c_int, Errno> {
        // SAFETY: zeros are a valid `flock`, whose fields differ between targets.
        let mut range: libc::flock = unsafe { std::mem::zeroed() };
        range.l_type = kind;
        range.l_len = 1;
        // SAFETY: the kernel only reads `range`.
        Errno::result(unsafe { libc::fcntl(self.fd.as_raw_fd(), libc::F_SETLK, &range) })
    }
}

impl AsFd for NodeFd {
    #[inline]
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.fd.as_fd()
    }
}

impl Drop for NodeFd {
    fn drop(&mut self) {
        let _guard = self.lock_threads();
        // SAFETY: this is the last use of the field.
        unsafe { ManuallyDrop::drop(&mut self.fd) }
    }
}

pub(crate) struct Exclusion<'a> {
    node: &'a NodeFd,
    _guard: MutexGuard<'static, ()>,
    /// Another process did not release its lock in time, so it is not excluded.
    pub is_contested: bool,
}

impl Drop for Exclusion<'_> {
    fn drop(&mut self) {
        let _ = self.node.set_lock(libc::F_UNLCK as _);
    }
}

/// Whether the descriptor is known to be something other than a DMABUF.
pub(crate) fn is_no_dma_buf(fd: BorrowedFd<'_>) -> bool {
    let mut about = MaybeUninit::<libc::statfs>::zeroed();
    // SAFETY: the kernel writes one `statfs`, and zeros are a valid one too.
    unsafe {
        libc::fstatfs(fd.as_raw_fd(), about.as_mut_ptr()) == 0
            && about.assume_init().f_type as u64 != u64::from(super::DMA_BUF_MAGIC)
    }
}
