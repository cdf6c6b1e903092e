//! Starting, restarting and stopping a queue. All three lock the node against other threads and
//! processes, which docs/soundness.md relies on.

use super::{Queue, STATELESS};
use crate::device::{CapabilityFlags, Device};
use crate::drain::Event;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Direction, Format, FourCc, Size};
use crate::media::diagnose;
use crate::sys::ioctl::{self, Failure, Memory};
use crate::sys::node::Exclusion;
use nix::errno::Errno;
use std::os::fd::AsFd;
use std::sync::atomic::Ordering;
use std::time::Duration;

/// The maximum number of buffers in a stream, which is also the kernel's limit.
pub(in crate::stream) const BUFFER_LIMIT: u32 = 1024;

/// The delay before and after `VIDIOC_STREAMOFF` on a driver that abandons its running job. It can
/// be short, because a job only issues one command to the firmware.
const JOB_TIME: Duration = Duration::from_millis(10);

const STATELESS_FORMATS: [FourCc; 7] = [
    FourCc::H264_SLICE,
    FourCc::HEVC_SLICE,
    FourCc::MPEG2_SLICE,
    FourCc::VP8_FRAME,
    FourCc::VP9_FRAME,
    FourCc::AV1_FRAME,
    FourCc::FWHT_STATELESS,
];

pub(crate) fn refuse_stateless(device: &Device, input: FourCc, action: Action) -> Result<()> {
    if !STATELESS_FORMATS.contains(&input) {
        return Ok(());
    }
    let (driver, name) = (device.capabilities().driver(), input.name().unwrap_or_default());
    Err(error!(action, Unsupported, "with {name}, {driver} is {STATELESS}"))
}

impl Queue {
    /// Opens a queue, without allocating buffers.
    pub fn open(device: &Device, direction: Direction, memory: Memory, count: u32) -> Result<Self> {
        let action = Action::on("start", direction, "stream");
        let buffer_type = device.buffer_type(direction, action)?;
        if !(1..=BUFFER_LIMIT).contains(&count) {
            return Err(error!(
                action,
                InvalidInput, "{count} buffers is outside 1 to {BUFFER_LIMIT}"
            ));
        }
        let flags = device.capabilities().flags();
        if flags.contains(CapabilityFlags::READWRITE) && !flags.contains(CapabilityFlags::STREAMING)
        {
            return Err(error!(action, Unsupported, "the driver offers only read() and write(), so use Device::read_frame or write_frame"));
        }
        if !flags.contains(CapabilityFlags::STREAMING) {
            return Err(action.bare(ErrorKind::Unsupported));
        }
        let device = device.share(action)?;
        // A blocking dequeue has no timeout.
        ioctl::NONBLOCK.call(device.as_fd(), &mut 1).map_err(|failure| action.failed(failure))?;
        let mut queue = Self {
            device,
            direction,
            buffer_type,
            memory,
            format: Format::blank(FourCc(0), Size::default()),
            count: count as usize,
            is_non_coherent: false,
            uses_requests: false,
            source: None,
            known_changes: 0.into(),
            minimum: 0,
            allocated: false.into(),
        };
        queue.watch_source();
        Ok(queue)
    }

    /// Subscribes to source changes. A codec's output queue also subscribes, so that the
    /// subscription exists before a decoder receives any data.
    fn watch_source(&mut self) {
        if self.direction == Direction::Capture || self.is_codec() {
            let id = self.device.source_id();
            let is_watched = self.device.file.events.watch(self.fd(), id).is_ok();
            self.source = (is_watched && self.direction == Direction::Capture).then_some(id);
        }
    }

    pub fn start_action(&self) -> Action {
        Action::on("start", self.direction, "stream")
    }

    /// Allocates buffers of at least `sizes`, calls `prepare` to map and queue them, and issues
    /// `VIDIOC_STREAMON`.
    pub fn start<T>(
        &mut self,
        sizes: &[u32],
        prepare: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<T> {
        let node = self.device.share(self.start_action())?.fd;
        let exclusion = node.exclude();
        check_exclusive(&exclusion, self.start_action())?;
        let granted = self.allocate(sizes)?;
        self.count = granted.count as usize;
        self.is_non_coherent &=
            u32::from(granted.flags) & crate::sys::MEMORY_FLAG_NON_COHERENT != 0;
        let started = self.begin(prepare);
        if started.is_err() {
            let _ = self.stop_excluding(&exclusion, || ());
        }
        *self.allocated.get_mut() = started.is_ok();
        drop(exclusion);
        // Inspecting the pipeline closes nodes, which must not happen under the node's lock.
        started.map_err(|error| self.explain_pipeline_fault(error))
    }

    fn explain_pipeline_fault(&self, error: Error) -> Error {
        if !error.is_from(&ioctl::STREAMON) {
            return error;
        }
        match diagnose(&self.device, error.errno()) {
            Some(fault) => error.because(format!("in the media pipeline, {fault}")),
            None => error,
        }
    }

    fn begin<T>(&mut self, prepare: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let action = self.start_action();
        if !(1..=BUFFER_LIMIT as usize).contains(&self.count) {
            return Err(error!(action, MalformedReply, "the driver grants {} buffers", self.count));
        }
        // The format is read only now, because it can change until buffers exist.
        self.format = self.device.known_format(self.direction)?;
        if self.direction == Direction::Output && !self.uses_requests {
            refuse_stateless(&self.device, self.format.fourcc, action)?;
        }
        let prepared = prepare(self)?;
        self.stream_on()?;
        Ok(prepared)
    }

    fn stream_on(&self) -> Result<()> {
        if let Err(failure) = ioctl::STREAMON.call(self.fd(), &mut (self.buffer_type as u32)) {
            return Err(self.explain_start(failure));
        }
        self.device.report(Event::StreamOn(self.direction));
        if self.uses_requests {
            self.device.report(Event::UsesRequests);
        }
        Ok(())
    }

    fn explain_start(&self, failure: Failure) -> Error {
        let error = self.start_action().failed(failure);
        match failure.errno {
            Errno::ENOSPC => error.because(
                "the bus lacks the bandwidth; lower the size or the frame rate, choose a compressed \
                 format, or move a camera to another USB controller".into(),
            ),
            // The Raspberry Pi's firmware returns this error for every setting that it cannot
            // encode.
            Errno::ESRCH if self.is_codec() => error.because(
                "the codec refuses its settings; check that the level allows the bitrate, size and frame rate".into(),
            ),
            Errno::EIO if self.shares_pages() => error.because("no program writes to this loopback device".into()),
            _ => error,
        }
    }

    fn stream_off(&self) -> Result<(), Failure> {
        self.report(Event::StreamOff(self.direction));
        let pause = || {
            if self.device.quirks().abandons_jobs {
                std::thread::sleep(JOB_TIME);
            }
        };
        pause();
        let stopped = ioctl::STREAMOFF.call(self.fd(), &mut (self.buffer_type as u32));
        pause();
        stopped
    }

    /// Issues `VIDIOC_STREAMOFF`, which returns every buffer, calls `refill`, and issues
    /// `VIDIOC_STREAMON`. If any of these fails, the queue is stopped permanently, using `unmap` as
    /// [`stop`](Self::stop) does, because anyone can reallocate a queue that is not streaming.
    pub fn restart<S>(
        &self,
        state: &mut S,
        refill: impl FnOnce(&mut S) -> Result<()>,
        unmap: impl FnOnce(&mut S),
    ) -> Result<()> {
        let action = Action::on("restart", self.direction, "stream");
        let exclusion = self.device.fd.exclude();
        check_exclusive(&exclusion, action)?;
        let stopped = self.stream_off().map_err(|failure| action.failed(failure));
        let restarted = stopped.and_then(|()| refill(state)).and_then(|()| self.stream_on());
        if restarted.is_err() {
            let _ = self.stop_excluding(&exclusion, || unmap(state));
        }
        restarted
    }

    /// Stops streaming, calls `unmap` to drop the mappings, and releases the buffers. This must be
    /// called only once.
    pub fn stop(&self, unmap: impl FnOnce()) -> Result<()> {
        self.stop_excluding(&self.device.fd.exclude(), unmap)
    }

    fn stop_excluding(&self, _: &Exclusion<'_>, unmap: impl FnOnce()) -> Result<()> {
        let stopped = self.stream_off();
        unmap();
        let released = self.request(self.memory, 0);
        self.allocated.store(released.is_err(), Ordering::Relaxed);
        stopped
            .and(released.map(drop))
            .map_err(|failure| Action::on("stop", self.direction, "stream").failed(failure))
    }
}

pub(in crate::stream) fn check_exclusive(exclusion: &Exclusion<'_>, action: Action) -> Result<()> {
    if exclusion.is_contested {
        return Err(error!(action, Busy, "another process keeps the node locked"));
    }
    Ok(())
}

impl Drop for Queue {
    /// A driver that cannot orphan buffers keeps them until the last frame is unmapped, which has
    /// now happened. If another stream has started in the meantime, the kernel refuses this call.
    fn drop(&mut self) {
        if *self.allocated.get_mut() {
            let _exclusion = self.device.fd.exclude();
            let _ = self.request(self.memory, 0);
        }
    }
}
