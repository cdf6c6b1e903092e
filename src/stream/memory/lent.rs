//! The DMABUFs whose memory a frame may lend out as a slice.
//!
//! Some decoders write to their input bitstream, even through a read-only descriptor. An output
//! stream consults this list to find out which memory it must copy first.

use crate::device::lock;
use crate::stream::DmaBuf;
use std::sync::Mutex;

static INODES: Mutex<Vec<u64>> = Mutex::new(Vec::new());

/// The planes of one capture buffer, which are listed as lent for as long as this value lives.
#[derive(Debug)]
pub(in crate::stream) struct Lent(Vec<DmaBuf>);

impl Lent {
    pub fn new(planes: Vec<DmaBuf>) -> Self {
        lock(&INODES).extend(planes.iter().map(|plane| plane.inode));
        Self(planes)
    }

    pub fn planes(&self) -> &[DmaBuf] {
        &self.0
    }

    pub fn includes(plane: &DmaBuf) -> bool {
        lock(&INODES).contains(&plane.inode)
    }
}

impl Drop for Lent {
    fn drop(&mut self) {
        let mut inodes = lock(&INODES);
        for plane in &self.0 {
            if let Some(index) = inodes.iter().position(|&inode| inode == plane.inode) {
                inodes.swap_remove(index);
            }
        }
    }
}
