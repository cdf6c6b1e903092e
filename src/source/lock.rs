//! Waits for an input's signal, and configures the device to match it.

use super::timings::{NO_LOCK, NO_SIGNAL};
use super::{ConnectorKind, SignalStatus, Standard, Timings};
use crate::device::{optional, unless_absent, wait, Device, Selection};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Adjustment, Direction, Field, Format, FormatRequest, Rect, Size};
use nix::poll::PollFlags;
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

const LOCK: Action = Action::new("lock to the source");
/// A signal is stable if two readings this far apart match.
const SETTLING_TIME: Duration = Duration::from_millis(50);

#[derive(Clone, Copy)]
enum Signal {
    /// The input has no standard or timings.
    Plain,
    Analogue(Standard),
    Digital(Timings),
}

impl Signal {
    fn matches(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Plain, Self::Plain) => true,
            (Self::Analogue(a), Self::Analogue(b)) => a == b,
            (Self::Digital(a), Self::Digital(b)) => a.matches(b),
            _ => false,
        }
    }
}

/// The timings or the standard that a device was set to before it locked to its source.
pub(crate) struct SavedSignal<'a> {
    device: &'a Device,
    signal: Signal,
}

impl<'a> SavedSignal<'a> {
    pub fn read(device: &'a Device) -> Result<Self> {
        let signal = match optional(device.timings())? {
            Some(timings) => Signal::Digital(timings),
            None => optional(device.standard())?.map_or(Signal::Plain, Signal::Analogue),
        };
        Ok(Self { device, signal })
    }

    /// Sets the saved timings or standard again. If that fails, the failure is appended to `error`.
    pub fn restore_after(&self, error: Error) -> Error {
        match self.device.adopt_signal(self.signal) {
            Err(second) if second.kind() != ErrorKind::Disconnected => error
                .and(format_args!("the old timings or standard could not be restored ({second})")),
            _ => error,
        }
    }
}

/// # Following an input's signal
impl Device {
    /// Waits for a stable signal on the current input, and sets its DV timings or analogue
    /// standard. It then sets the capture format to the signal's size, resets cropping and
    /// composing so that the picture fills the frame, and returns the format. The pixel format is
    /// unchanged.
    ///
    /// On an input that has neither timings nor a standard, such as a webcam's, this only returns
    /// the current format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NoSignal`] when the timeout expires. The message says whether the signal is
    /// missing, unstable or out of range. [`ErrorKind::Busy`] if a setting must change while a
    /// stream exists. [`ErrorKind::Adjusted`] if the driver has no format of a digital signal's
    /// size.
    #[doc = references!("v4l/dv-timings", "v4l/standard")]
    pub fn lock_to_source(&self, timeout: Duration) -> Result<Format> {
        self.buffer_type(Direction::Capture, LOCK)?;
        // Subscribe first, so that a later wait sees every source change from now on.
        let _ = self.file.events.watch(self.as_fd(), self.source_id());
        let signal = self.stable_signal(timeout)?;
        let is_new = self.adopt_signal(signal)?;
        self.settle(signal, is_new)
    }

    /// Sets the format to the signal's size, and marks the source changes so far as handled.
    /// Setting the timings or standard can itself cause a source change event.
    fn settle(&self, signal: Signal, is_new: bool) -> Result<Format> {
        self.fit_format_to(signal, is_new)?;
        let (events, id) = (&self.file.events, self.source_id());
        if events.collect(self.as_fd()).is_ok() {
            let changes = events.changes(id);
            if self.signal().is_ok_and(|now| now.matches(&signal)) {
                events.handle(id, changes);
            }
        }
        self.format(Direction::Capture)
    }

    /// Waits until a decoder has found the format of its stream, or an input's signal has changed,
    /// and returns the capture format.
    ///
    /// On a decoder, call this after queueing the first data on an
    /// [`OutputStream`](crate::OutputStream), and then start the
    /// [`CaptureStream`](crate::CaptureStream). [`Decoder`](crate::Decoder) does all of that for
    /// you. On an input, this sets the new timings or standard as
    /// [`lock_to_source`](Self::lock_to_source) does. A running stream still reports the change
    /// too.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TimedOut`] if nothing changes in time. With a zero timeout the call does not
    /// wait for a change. [`ErrorKind::Unsupported`] if the driver does not support
    /// `V4L2_EVENT_SOURCE_CHANGE`. On an input, also the errors of
    /// [`lock_to_source`](Self::lock_to_source).
    #[doc = references!("v4l/vidioc-dqevent")]
    pub fn wait_for_source_change(&self, timeout: Duration) -> Result<Format> {
        const ACTION: Action = Action::new("wait for a source change");
        let (events, id, start) = (&self.file.events, self.source_id(), Instant::now());
        let changes = events
            .watch(self.as_fd(), id)
            .map_err(|failure| ACTION.failed_to_subscribe(failure))?;
        if !events.handle(id, changes) {
            wait(self.as_fd(), PollFlags::POLLPRI, timeout, ACTION, |_| {
                events.collect(self.as_fd()).map_err(|failure| ACTION.failed(failure))?;
                Ok(events.handle(id, events.changes(id)).then_some(()))
            })?;
        }
        let signal = self.stable_signal(timeout.saturating_sub(start.elapsed()))?;
        if self.adopt_signal(signal)? {
            return self.settle(signal, true);
        }
        self.format(Direction::Capture)
    }

    /// [`lock_to_source`](Self::lock_to_source) for a sub-device, which has no inputs or format.
    pub(crate) fn lock_timings(&self, timeout: Duration) -> Result<Timings> {
        self.adopt_signal(stable(timeout, || self.query_timings().map(Signal::Digital))?)?;
        self.timings()
    }

    /// Fails with `NoSignal` or `SourceChanged` if the input's signal is no longer the one that the
    /// device is set to. It sets nothing, so it can be called while streaming.
    pub(crate) fn check_signal(&self) -> Result<()> {
        self.check_unchanged(self.signal())
    }

    /// [`check_signal`](Self::check_signal) for a sub-device.
    pub(crate) fn check_timings(&self) -> Result<()> {
        self.check_unchanged(self.query_timings().map(Signal::Digital))
    }

    fn check_unchanged(&self, signal: Result<Signal>) -> Result<()> {
        let has_changed = match signal {
            Err(error) if error.kind() == ErrorKind::NoSignal => return Err(error),
            other => match optional(other)? {
                Some(Signal::Digital(timings)) => {
                    optional(self.timings())?.is_some_and(|set| !set.matches(&timings))
                }
                Some(Signal::Analogue(standard)) => {
                    optional(self.standard())?.is_some_and(|set| !set.intersects(standard))
                }
                Some(Signal::Plain) | None => false,
            },
        };
        if has_changed {
            return Err(LOCK.bare(ErrorKind::SourceChanged));
        }
        Ok(())
    }

    fn stable_signal(&self, timeout: Duration) -> Result<Signal> {
        stable(timeout, || self.signal())
    }

    fn signal(&self) -> Result<Signal> {
        if self.capabilities().is_memory_to_memory() {
            return Ok(Signal::Plain);
        }
        let input = self.describe_input(self.source_id()).map_err(|failure| LOCK.failed(failure));
        let Some(input) = unless_absent(input.map(Some))? else {
            // Some vendors' receivers list no input, but still report timings.
            return Ok(unless_absent(self.query_timings().map(Some))?
                .map_or(Signal::Plain, Signal::Digital));
        };
        let no_lock = SignalStatus::NO_H_LOCK | SignalStatus::NO_V_LOCK | SignalStatus::NO_STD_LOCK;
        let cause = match input.kind() {
            ConnectorKind::Plain => return Ok(Signal::Plain),
            ConnectorKind::Digital => return self.query_timings().map(Signal::Digital),
            _ if input.status().intersects(SignalStatus::NO_POWER | SignalStatus::NO_SIGNAL) => {
                NO_SIGNAL
            }
            _ if input.status().intersects(no_lock) => NO_LOCK,
            _ => {
                return match self.query_standard() {
                    // The driver cannot detect the standard, or cannot while streaming.
                    Err(error)
                        if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Busy) =>
                    {
                        self.standard()
                    }
                    other => other,
                }
                .map(Signal::Analogue);
            }
        };
        Err(error!(LOCK, NoSignal, "{cause}"))
    }

    /// Sets the signal's timings or standard if they differ, and returns whether they did.
    fn adopt_signal(&self, signal: Signal) -> Result<bool> {
        match signal {
            Signal::Digital(timings)
                if !optional(self.timings())?.is_some_and(|set| set.matches(&timings)) =>
            {
                self.set_timings(&timings).map(|_| true)
            }
            Signal::Analogue(standard) if !self.standard()?.intersects(standard) => {
                self.set_standard(standard).map(|_| true)
            }
            _ => Ok(false),
        }
    }

    /// Sets the format to the signal's size, and resets cropping and composing.
    fn fit_format_to(&self, signal: Signal, is_new: bool) -> Result<()> {
        const CAPTURE: Direction = Direction::Capture;
        let current = || self.format(CAPTURE);
        let format = current()?;
        let source = optional(self.selection(CAPTURE, Selection::CROP_DEFAULT))?;
        let mut size = match signal {
            Signal::Plain => return Ok(()),
            Signal::Digital(timings) => timings.size(),
            Signal::Analogue(_) => Size::new(720, self.standard()?.visible_lines()),
        };
        if [Field::ALTERNATE, Field::TOP, Field::BOTTOM].contains(&format.field()) {
            size.height /= 2;
        }
        // Some drivers report the new size at once, and scale to it only when a format is set.
        if is_new || format.size() != size {
            let request =
                FormatRequest::from(format).without_conversion().size(size.width, size.height);
            self.set_format(CAPTURE, &request)?;
        }
        for (target, rect) in [(Selection::CROP, source), (Selection::COMPOSE, Some(size.into()))] {
            if let (Some(now), Some(rect)) = (optional(self.selection(CAPTURE, target))?, rect) {
                match self.set_selection_if_changed(target, now, rect) {
                    Err(error) if error.kind() == ErrorKind::Busy => return Err(error),
                    other => drop(optional(other)?),
                }
            }
        }
        let format = current()?;
        // An analogue signal has no fixed width, and the format's size may include padding.
        if matches!(signal, Signal::Digital(_)) && !format.size().pads(size) {
            let change = Adjustment::Size { asked: size, got: format.size() };
            return Err(error!(LOCK, Adjusted, "{change}").with_adjustments(vec![change]));
        }
        Ok(())
    }

    fn set_selection_if_changed(&self, target: Selection, now: Rect, rect: Rect) -> Result<Rect> {
        if now == rect {
            return Ok(now);
        }
        self.set_selection(Direction::Capture, target, rect)
    }
}

impl Standard {
    fn visible_lines(self) -> u32 {
        let sixty_hertz = Self::NTSC | Self::NTSC_443 | Self::PAL_M | Self::PAL_60;
        if self.intersects(sixty_hertz) {
            480
        } else {
            576
        }
    }
}

/// Reads the signal until two consecutive readings match. A signal that is present is read twice
/// even if the timeout has expired.
fn stable(timeout: Duration, read: impl Fn() -> Result<Signal>) -> Result<Signal> {
    let start = Instant::now();
    let mut last: Option<Signal> = None;
    loop {
        let is_late = start.elapsed() >= timeout;
        match read() {
            Ok(Signal::Plain) => return Ok(Signal::Plain),
            Ok(signal) if last.is_some_and(|last| last.matches(&signal)) => return Ok(signal),
            Ok(_) if is_late && last.is_some() => return Err(error!(LOCK, NoSignal, "{NO_LOCK}")),
            Ok(signal) => last = Some(signal),
            Err(error) if error.kind() != ErrorKind::NoSignal => return Err(error),
            Err(error) if is_late => return Err(error.during(LOCK)),
            Err(_) => last = None,
        }
        std::thread::sleep(SETTLING_TIME.min(timeout));
    }
}
