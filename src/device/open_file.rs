//! The state that a device and its streams share, because they have the same open file.

use super::events::queue::EventQueue;
use super::lock;
use crate::drain::Machine;
use crate::format::{Direction, Format};
use crate::quirks::Quirks;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::Mutex;

#[derive(Debug, Default)]
pub(crate) struct OpenFile {
    pub events: EventQueue,
    pub(super) drain: Mutex<Machine>,
    /// A `Decoder` or an `Encoder` is using this file.
    pub has_codec: AtomicBool,
    /// A capture format and that of the sink it was negotiated with, whose buffers may be larger.
    sink: Mutex<Option<(Format, Format)>>,
    last_set: Mutex<[Option<Setting>; 2]>,
    /// The path of the media device, once it has been found.
    pub media_path: Mutex<Option<PathBuf>>,
}

/// A format that was set through this file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting {
    pub reply: Format,
    /// The request named the size of the buffers.
    pub is_sized: bool,
}

impl OpenFile {
    pub(super) fn new(quirks: Quirks) -> Self {
        Self { drain: Mutex::new(Machine::new(quirks)), ..Self::default() }
    }

    pub fn remember_sink(&self, own: Format, sink: Format) {
        *lock(&self.sink) = Some((own, sink));
    }

    /// The format of the sink that was negotiated for the capture format `own`, if one was.
    pub fn sink_for(&self, own: &Format) -> Option<Format> {
        let (negotiated, sink) = (*lock(&self.sink))?;
        // In a media pipeline, the negotiated colorimetry can differ from the driver's.
        (negotiated.with_colorimetry(own.colorimetry()) == *own).then_some(sink)
    }

    #[inline]
    pub(super) fn remember_set(&self, direction: Direction, reply: &Format, is_sized: bool) {
        let mut last_set = lock(&self.last_set);
        last_set[direction as usize] = Some(Setting { reply: *reply, is_sized });
    }

    pub fn last_set(&self, direction: Direction) -> Option<Setting> {
        lock(&self.last_set)[direction as usize]
    }
}
