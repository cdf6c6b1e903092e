//! The state machine of a codec's drains and source changes. It does no I/O.
//!
//! Each open file has one [`Machine`]. The streams, `Device::drain`, `Decoder` and `Encoder` tell it
//! what happened with an [`Event`], and do what its [`Reply`] says. tests.rs has its behaviour as a
//! table.
//!
//! In the specification, a drain starts with the stop command and ends with a capture buffer that has
//! `V4L2_BUF_FLAG_LAST`. After that buffer, `VIDIOC_DQBUF` fails with `EPIPE`. A source change ends
//! the frames of the old format in the same way, and only an event tells the two apart. Everything
//! else here is for a driver with [`Quirks`].

#[cfg(test)]
mod tests;

use crate::format::Direction;
use crate::quirks::Quirks;
use std::time::{Duration, Instant};

/// A driver that could make progress, and has made none for this long, is taken to have finished.
const GRACE: Duration = Duration::from_millis(250);
/// How long a drain waits for a result after the driver has returned all input buffers.
const PATIENCE: Duration = Duration::from_secs(1);
/// How long a drain waits for a decoder's first format while the driver keeps input buffers.
const HEADER_PATIENCE: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Codec {
    Decoder,
    Encoder,
    /// An encoder that codes each picture on its own, and so holds none back.
    JpegEncoder,
}

/// How far the driver has come with the input of a `Decoder` or an `Encoder`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    /// Nothing has been sent.
    Unused,
    /// The driver has input buffers.
    Queued,
    /// The driver has returned every input buffer.
    Returned,
    /// In addition, every picture of an encoder has produced its packet.
    Encoded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    StreamOn(Direction),
    StreamOff(Direction),
    /// The output queue uses requests, so the device is a stateless decoder.
    UsesRequests,
    /// The capture stream was started before the decoder had announced a format.
    FormatGuessed,
    /// The decoder has announced a format that the capture stream does not have.
    SourceChange,

    /// `Device::drain` was called, which sends the stop command at once.
    Stop,
    /// A `Decoder` or an `Encoder` wants a drain, and will report its progress until that is complete.
    Drain,
    Progress(Codec, Input),
    /// This replaces `Progress` while a decoder has no format.
    NoFormat(Input),
    StopAccepted,
    /// The stop command failed with `EBUSY`.
    StopBusy,
    /// The caller wants to continue after a drain.
    Resume(Codec),
    /// The codec continues, or a seek has cancelled the drain.
    Resumed,

    /// `VIDIOC_DQBUF` returned a capture buffer.
    Buffer {
        is_empty: bool,
        is_last: bool,
        has_error: bool,
    },
    /// It failed with `EAGAIN`, although the driver has the buffers that it needs.
    NoBuffer,
    /// It failed with `EAGAIN`, and the application holds too many buffers.
    Starved,
    /// It failed with `EPIPE`, while this many finished buffers were still in the queue.
    QueueEnded {
        finished: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    /// There is nothing to do. After `Resume`, the codec continues without a command.
    Nothing,
    SendStop,
    SendStart,
    /// The codec can continue only if its queues are restarted.
    Restart,
    /// Give the buffer to the application.
    Deliver,
    /// Queue the buffer again, and look for another.
    Skip,
    /// Report that a drain is already in progress.
    Busy,
    /// Report that no packet has had a header.
    NoHeader,
    /// Report that the frames of the old format have ended.
    SourceChanged,
    /// Report that the drain is complete.
    EndOfStream,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Drain {
    #[default]
    Idle,
    /// The stop command is waiting for the right moment.
    Wanted,
    /// The same, and the caller has been told that no packet had a header.
    Headerless,
    /// The driver has the stop command.
    Sent,
    /// A queue has stopped since, which cancels the command on some drivers only.
    Interrupted,
    /// A queue has stopped since, on a driver that is known to keep the command.
    Kept,
    /// The drain is complete, and the driver has stopped.
    Stopped,
    /// The drain is complete, and did not need the stop command.
    Emptied,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Change {
    #[default]
    None,
    /// Frames of the old format may still come.
    Announced,
    /// This many frames of the old format were behind a premature end of the queue.
    Overdue(usize),
}

#[derive(Debug, Default)]
pub(crate) struct Machine {
    quirks: Quirks,
    drain: Drain,
    change: Change,
    is_output_on: bool,
    is_capture_on: bool,
    has_streamed: bool,
    is_stateless: bool,
    is_format_guessed: bool,
    /// The capture queue has stopped, and the firmware still has the addresses of its buffers.
    has_stale_addresses: bool,
    /// The latest capture buffer had `V4L2_BUF_FLAG_LAST`.
    saw_last: bool,
    /// The one timer: since when the machine has been waiting without any progress.
    quiet_since: Option<Instant>,
}

impl Machine {
    pub fn new(quirks: Quirks) -> Self {
        Self { quirks, ..Self::default() }
    }

    /// Whether no drain is under way or complete.
    pub fn is_running(&self) -> bool {
        self.drain == Drain::Idle
    }

    pub fn is_drained(&self) -> bool {
        matches!(self.drain, Drain::Stopped | Drain::Emptied)
    }

    /// Whether the drain is as complete as it can be without more input.
    pub fn can_resume(&self) -> bool {
        self.is_drained() || self.drain == Drain::Headerless
    }

    /// Whether the last frame of an old format has been delivered, although the queue has not ended.
    pub fn has_changed(&self) -> bool {
        self.change == Change::Overdue(0)
    }

    /// Whether the capture queue can be restarted only if the application holds no frame.
    pub fn needs_every_buffer(&self) -> bool {
        self.quirks.needs_every_buffer
            || (self.quirks.registers_buffers && self.drain == Drain::Stopped)
    }

    /// Whether the firmware would write to the old capture buffers if new ones were allocated.
    pub fn has_stale_addresses(&self) -> bool {
        self.has_stale_addresses
    }

    /// Whether a queue of this open file has ever been started.
    pub fn has_streamed(&self) -> bool {
        self.has_streamed
    }

    /// `clock` is called only when a timer runs, because on some boards it is a system call.
    pub fn step(&mut self, event: Event, clock: impl Fn() -> Instant) -> Reply {
        match event {
            Event::Stop => return self.stop(),
            Event::Progress(codec, input) => return self.progress(codec, input, clock),
            Event::NoFormat(input) => return self.no_format(input, clock),
            Event::StopBusy if self.drain != Drain::Interrupted => return Reply::Busy,
            Event::Resume(codec) => return self.resume(codec),
            Event::Buffer { is_empty, is_last, has_error } => {
                return self.buffer(is_empty, is_last, has_error)
            }
            Event::NoBuffer => return self.no_buffer(clock),
            Event::QueueEnded { finished } => return self.queue_ended(finished),

            Event::StreamOn(direction) => self.stream_on(direction),
            Event::StreamOff(direction) => self.stream_off(direction),
            Event::UsesRequests => self.is_stateless = true,
            Event::FormatGuessed => self.is_format_guessed = true,
            Event::SourceChange if self.change == Change::None => {
                (self.change, self.quiet_since) = (Change::Announced, None);
            }
            Event::Drain if self.drain == Drain::Idle => self.enter(Drain::Wanted),
            Event::SourceChange | Event::Drain => {}
            // Those drivers ignore the command unless both queues are streaming.
            Event::StopAccepted
                if self.quirks.repeats_stop && !(self.is_output_on && self.is_capture_on) => {}
            // After an interruption, `EBUSY` means that the first command has survived.
            Event::StopAccepted | Event::StopBusy => self.enter(Drain::Sent),
            Event::Resumed => self.enter(Drain::Idle),
            Event::Starved => self.quiet_since = None,
        }
        Reply::Nothing
    }

    fn enter(&mut self, drain: Drain) {
        (self.drain, self.quiet_since) = (drain, None);
    }

    /// Starts the timer if necessary, and returns whether it has run for `duration`.
    fn is_quiet_for(&mut self, duration: Duration, clock: impl Fn() -> Instant) -> bool {
        let now = clock();
        now - *self.quiet_since.get_or_insert(now) >= duration
    }

    fn stream_on(&mut self, direction: Direction) {
        self.has_streamed = true;
        if direction == Direction::Output {
            (self.is_output_on, self.is_stateless) = (true, false);
            return;
        }
        (self.is_capture_on, self.saw_last) = (true, false);
        (self.change, self.quiet_since) = (Change::None, None);
        if self.drain == Drain::Headerless {
            self.drain = Drain::Wanted;
        }
    }

    fn stream_off(&mut self, direction: Direction) {
        let is_capture = direction == Direction::Capture;
        let is_changing = self.change != Change::None;
        let is_kept =
            self.quirks.keeps_drain_across_restart || (self.quirks.repeats_stop && is_changing);
        if is_capture && self.is_capture_on && self.quirks.registers_buffers {
            self.has_stale_addresses = !is_changing && self.drain != Drain::Stopped;
        }
        match self.drain {
            Drain::Sent | Drain::Kept if is_capture && is_kept => self.enter(Drain::Kept),
            Drain::Sent | Drain::Kept => self.enter(Drain::Interrupted),
            Drain::Stopped | Drain::Emptied if is_capture => self.enter(Drain::Idle),
            _ => {}
        }
        if is_capture {
            self.is_capture_on = false;
            self.is_format_guessed &= !is_changing;
        } else {
            self.is_output_on = false;
        }
    }

    fn stop(&mut self) -> Reply {
        match self.drain {
            Drain::Sent if self.quirks.repeats_stop => Reply::Busy,
            Drain::Kept => {
                self.enter(Drain::Sent);
                Reply::Nothing
            }
            _ => Reply::SendStop,
        }
    }

    fn is_stop_wanted(&self) -> bool {
        matches!(self.drain, Drain::Wanted | Drain::Headerless | Drain::Interrupted | Drain::Kept)
    }

    /// Chooses the moment for the stop command, or completes the drain without it.
    fn progress(&mut self, codec: Codec, input: Input, clock: impl Fn() -> Instant) -> Reply {
        if !self.is_stop_wanted() {
            return Reply::Nothing;
        }
        // Some drivers never answer the command if they have had no input.
        if input == Input::Unused {
            return self.empty();
        }
        if !self.is_capture_on {
            return Reply::Nothing;
        }
        let holds_nothing = codec == Codec::JpegEncoder || self.quirks.never_holds_pictures;
        if !holds_nothing && !self.quirks.stop_needs_idle_input {
            return self.stop();
        }
        match (codec, input) {
            (Codec::Decoder, Input::Queued) => Reply::Nothing,
            (Codec::Decoder, _) => self.stop(),
            (_, Input::Encoded) => self.empty(),
            // Rate control may have skipped a picture.
            (_, Input::Returned) if self.is_quiet_for(PATIENCE, &clock) => self.empty(),
            // Only the command releases the pictures that are kept for B-frames.
            (_, Input::Queued) if !holds_nothing && self.is_quiet_for(GRACE, &clock) => self.stop(),
            _ => Reply::Nothing,
        }
    }

    fn empty(&mut self) -> Reply {
        self.enter(Drain::Emptied);
        Reply::Nothing
    }

    /// The drain stays wanted after `NoHeader`, so nothing is lost if a format comes after all.
    fn no_format(&mut self, input: Input, clock: impl Fn() -> Instant) -> Reply {
        if !self.is_stop_wanted() {
            return Reply::Nothing;
        }
        let patience = match input {
            Input::Unused => return self.empty(),
            Input::Queued => HEADER_PATIENCE,
            Input::Returned | Input::Encoded => PATIENCE,
        };
        if !self.is_quiet_for(patience, clock) {
            return Reply::Nothing;
        }
        self.enter(Drain::Headerless);
        Reply::NoHeader
    }

    fn resume(&self, codec: Codec) -> Reply {
        let cannot_resume = match codec {
            Codec::Decoder => self.quirks.decoder_cannot_resume,
            Codec::Encoder | Codec::JpegEncoder => self.quirks.encoder_cannot_resume,
        };
        match self.drain {
            Drain::Emptied => Reply::Nothing,
            Drain::Stopped if cannot_resume => Reply::Restart,
            _ => Reply::SendStart,
        }
    }

    fn buffer(&mut self, is_empty: bool, is_last: bool, has_error: bool) -> Reply {
        (self.saw_last, self.quiet_since) = (is_last, None);
        if let Change::Overdue(count) = &mut self.change {
            *count = count.saturating_sub(1);
        }
        let ends_queue = if is_last {
            is_empty || self.quirks.last_has_stale_payload
        } else {
            is_empty && self.drain == Drain::Sent && self.quirks.ends_drain_with_empty_buffer
        };
        if ends_queue {
            self.end()
        } else if is_empty && has_error && !self.is_stateless {
            // The driver had no use for this buffer. From a stateless decoder it is a failed picture.
            Reply::Skip
        } else {
            Reply::Deliver
        }
    }

    /// Recognises the ends that a driver does not mark.
    fn no_buffer(&mut self, clock: impl Fn() -> Instant) -> Reply {
        let may_have_ended = match (self.change, self.drain) {
            (Change::None, Drain::Stopped) => return Reply::EndOfStream,
            (Change::None, Drain::Sent) => self.quirks.omits_last_after_drain,
            (Change::None, _) => false,
            // A guessed format has had no frames, so it has no last one.
            _ => self.quirks.omits_last_on_source_change || self.is_format_guessed,
        };
        if may_have_ended && self.is_quiet_for(GRACE, clock) {
            return self.end();
        }
        Reply::Nothing
    }

    /// At a source change, the Raspberry Pi's decoder ends its queue while finished frames are still
    /// in it. The start command releases them.
    fn queue_ended(&mut self, finished: usize) -> Reply {
        if self.change == Change::Announced && !self.saw_last && finished != 0 {
            self.change = Change::Overdue(finished);
            return Reply::SendStart;
        }
        self.end()
    }

    fn end(&mut self) -> Reply {
        if self.change != Change::None {
            return Reply::SourceChanged;
        }
        self.enter(Drain::Stopped);
        Reply::EndOfStream
    }
}
