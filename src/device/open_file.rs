//! What a device and its streams know together of their open file.

use super::events::queue::EventQueue;
use super::lock;
use crate::format::Format;
use std::sync::Mutex;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Drain {
    #[default]
    None,
    Asked,
    /// The capture queue has started again since, which ends a drain on some drivers only.
    Interrupted,
}

#[derive(Debug, Default)]
pub(crate) struct OpenFile {
    pub events: EventQueue,
    pub(super) drain: Mutex<Drain>,
    /// A capture format and that of the sink it was negotiated with, whose buffers may be larger.
    sink: Mutex<Option<(Format, Format)>>,
}

impl OpenFile {
    pub fn remember_sink(&self, own: Format, sink: Format) {
        *lock(&self.sink) = Some((own, sink));
    }

    /// The format of the sink that was negotiated for the capture format `own`, if one was.
    pub fn sink_for(&self, own: &Format) -> Option<Format> {
        let (negotiated, sink) = (*lock(&self.sink))?;
        (negotiated == *own).then_some(sink)
    }

    pub fn capture_started(&self) {
        let mut drain = lock(&self.drain);
        if *drain == Drain::Asked {
            *drain = Drain::Interrupted;
        }
    }
}
