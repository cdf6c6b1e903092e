//! The state machine's behaviour. The expected replies follow the kernel's dev-decoder.rst and
//! dev-encoder.rst, or the source of the named driver.

use super::Codec::{Decoder, Encoder, JpegEncoder};
use super::Event::{
    Drain, FormatGuessed, NoBuffer, NoFormat, Progress, QueueEnded, Resume, Resumed, SourceChange,
    Starved, Stop, StopAccepted, StopBusy, StreamOff, StreamOn, UsesRequests,
};
use super::Input::{Encoded, Queued, Returned, Unused};
use super::Reply::{
    Busy, Deliver, EndOfStream, NoHeader, Nothing, Restart, SendStart, SendStop, Skip,
    SourceChanged,
};
use super::{Event, Machine, Reply};
use crate::format::Direction::{Capture, Output};
use crate::quirks::Quirks;
use std::time::{Duration, Instant};
use Step::{Drained, On, Tell, Wait};

#[derive(Clone, Copy, Debug)]
enum Step {
    /// An event and its reply.
    On(Event, Reply),
    /// An event whose reply is `Nothing`.
    Tell(Event),
    /// This many milliseconds pass.
    Wait(u64),
    Drained(bool),
}

const fn buffer(is_empty: bool, is_last: bool, has_error: bool) -> Event {
    Event::Buffer { is_empty, is_last, has_error }
}

const FRAME: Event = buffer(false, false, false);
const LAST_FRAME: Event = buffer(false, true, false);
const EMPTY: Event = buffer(true, false, false);
const EMPTY_LAST: Event = buffer(true, true, false);
const EMPTY_ERROR: Event = buffer(true, false, true);
const EPIPE: Event = QueueEnded { finished: 0 };

/// Each row has a title, a driver and its steps. Both queues are streaming before the first step.
#[rustfmt::skip]
const TABLE: &[(&str, &str, &[Step])] = &[
    ("a drain ends with the last buffer, and the start command continues", "any", &[
        On(Stop, SendStop), Tell(StopAccepted), On(FRAME, Deliver), On(LAST_FRAME, Deliver), Drained(false),
        On(EPIPE, EndOfStream), On(EPIPE, EndOfStream), Drained(true),
        On(Resume(Decoder), SendStart), Tell(Resumed), Drained(false), Tell(NoBuffer),
    ]),
    ("no timer ends a drain or a source change", "any", &[
        Tell(Drain), On(Progress(Decoder, Queued), SendStop), Tell(StopAccepted), Tell(Progress(Decoder, Returned)),
        Tell(NoBuffer), Wait(60_000), Tell(NoBuffer), On(EMPTY, Deliver),
        Tell(SourceChange), Tell(NoBuffer), Wait(60_000), Tell(NoBuffer), On(EMPTY_LAST, SourceChanged),
    ]),
    ("a drain without input needs no command", "any", &[
        Tell(Drain), Tell(Progress(Encoder, Unused)), Drained(true), On(Resume(Encoder), Nothing),
    ]),
    ("a second stop is left to the driver to refuse", "any", &[
        On(Stop, SendStop), Tell(StopAccepted), On(Stop, SendStop), On(StopBusy, Busy),
    ]),
    ("the stop is repeated after a source change, and may have survived", "any", &[
        Tell(Drain), On(Progress(Decoder, Queued), SendStop), Tell(StopAccepted),
        Tell(SourceChange), On(FRAME, Deliver), On(EMPTY_LAST, SourceChanged), Drained(false),
        Tell(StreamOff(Capture)), Tell(Progress(Decoder, Queued)), Tell(StreamOn(Capture)),
        On(Progress(Decoder, Queued), SendStop), Tell(StopBusy), Tell(Progress(Decoder, Queued)),
        On(EMPTY_LAST, EndOfStream),
    ]),
    ("a stop that is refused as busy is tried again", "any", &[
        Tell(Drain), On(Progress(Decoder, Queued), SendStop), On(StopBusy, Busy),
        On(Progress(Decoder, Queued), SendStop),
    ]),
    ("a seek cancels a drain, and a restart clears one that is complete", "any", &[
        Tell(Drain), Tell(Resumed), Tell(Progress(Decoder, Queued)),
        On(EMPTY_LAST, EndOfStream), Tell(StreamOff(Capture)), Tell(StreamOn(Capture)), Drained(false),
    ]),
    ("a missing header is reported, and may still come", "any", &[
        Tell(StreamOff(Capture)), Tell(Drain), Tell(NoFormat(Queued)), Wait(9_999), Tell(NoFormat(Queued)),
        Wait(1), On(NoFormat(Queued), NoHeader), Tell(NoFormat(Returned)), Wait(1_000), On(NoFormat(Returned), NoHeader),
        Tell(StreamOn(Capture)), On(Progress(Decoder, Returned), SendStop),
    ]),
    ("a guessed format has no last frame, but the next one has", "any", &[
        Tell(FormatGuessed), Tell(SourceChange), Tell(NoBuffer), Wait(250), On(NoBuffer, SourceChanged),
        Tell(StreamOff(Capture)), Tell(StreamOn(Capture)),
        Tell(SourceChange), Tell(NoBuffer), Wait(60_000), Tell(NoBuffer),
    ]),
    ("an empty buffer with an error is a picture only from a stateless decoder", "any", &[
        On(EMPTY_ERROR, Skip), Tell(UsesRequests), On(EMPTY_ERROR, Deliver),
    ]),
    ("JPEG needs no stop, however slow it is", "any", &[
        Tell(Drain), Tell(Progress(JpegEncoder, Queued)), Wait(60_000), Tell(Progress(JpegEncoder, Queued)),
        On(FRAME, Deliver), Tell(Progress(JpegEncoder, Returned)), Drained(false),
        Tell(Progress(JpegEncoder, Encoded)), Drained(true),
    ]),
    ("frames behind a premature end are released", "bcm2835-codec", &[
        Tell(SourceChange), On(QueueEnded { finished: 2 }, SendStart), On(FRAME, Deliver),
        On(QueueEnded { finished: 1 }, SourceChanged),
    ]),
    ("buffers behind a real last one are not frames", "any", &[
        Tell(SourceChange), On(LAST_FRAME, Deliver), On(QueueEnded { finished: 2 }, SourceChanged),
    ]),
    ("the stop waits for the pictures, and is then not needed", "s5p-mfc", &[
        Tell(Drain), Tell(Progress(Encoder, Queued)), Wait(200), On(FRAME, Deliver), Tell(Progress(Encoder, Queued)),
        Wait(200), Tell(Progress(Encoder, Queued)), Tell(Progress(Encoder, Encoded)), Drained(true),
    ]),
    ("the stop is never sent while pictures are in flight", "allegro", &[
        Tell(Drain), Tell(Progress(Encoder, Queued)), Wait(60_000), Tell(Progress(Encoder, Queued)),
        Tell(Progress(Encoder, Encoded)), Drained(true),
    ]),
    ("a skipped picture does not block a drain", "wave5-enc", &[
        Tell(Drain), Tell(Progress(Encoder, Returned)), Wait(999), Tell(Progress(Encoder, Returned)), Drained(false),
        Wait(1), Tell(Progress(Encoder, Returned)), Drained(true), On(Resume(Encoder), Nothing),
    ]),
    ("pictures kept for B-frames need the stop, which ends with an empty buffer", "s5p-mfc", &[
        On(EMPTY, Deliver), Tell(Drain), Tell(Progress(Encoder, Queued)), Wait(250), On(Progress(Encoder, Queued), SendStop),
        Tell(StopAccepted), On(FRAME, Deliver), On(EMPTY, EndOfStream), On(NoBuffer, EndOfStream),
    ]),
    ("a decoder's stop waits for its packets", "s5p-mfc", &[
        Tell(Drain), Tell(Progress(Decoder, Queued)), Wait(60_000), Tell(Progress(Decoder, Queued)),
        On(Progress(Decoder, Returned), SendStop),
    ]),
    ("silence ends a drain, unless the driver is short of buffers", "meson-vdec", &[
        On(Stop, SendStop), Tell(StopAccepted), Tell(NoBuffer), Wait(250), Tell(Starved), Tell(NoBuffer),
        Wait(249), Tell(NoBuffer), Wait(1), On(NoBuffer, EndOfStream), On(Resume(Decoder), Restart),
    ]),
    ("the last buffer has no data", "mtk-jpeg-enc", &[
        On(Stop, SendStop), Tell(StopAccepted), On(LAST_FRAME, EndOfStream),
    ]),
    ("the stop is never sent twice", "mtk-vcodec-dec", &[
        On(Stop, SendStop), Tell(StopAccepted), On(Stop, Busy),
        Tell(SourceChange), Tell(NoBuffer), Wait(250), On(NoBuffer, SourceChanged),
        Tell(StreamOff(Capture)), Tell(StreamOn(Capture)), On(Stop, Nothing), On(Stop, Busy),
        Tell(StreamOff(Output)), Tell(StreamOn(Output)), On(Stop, SendStop),
    ]),
    ("a drain survives only a source change, and needs both queues", "qcom-venus", &[
        Tell(StreamOff(Capture)), On(Stop, SendStop), Tell(StopAccepted), Tell(StreamOn(Capture)),
        On(Stop, SendStop), Tell(StopAccepted), Tell(StreamOff(Capture)), Tell(StreamOn(Capture)),
        On(Stop, SendStop), Tell(StopAccepted),
        Tell(SourceChange), Tell(StreamOff(Capture)), Tell(StreamOn(Capture)), On(Stop, Nothing),
    ]),
    ("only the encoder must not be sent the start command", "coda", &[
        On(EMPTY_LAST, EndOfStream), On(Resume(Encoder), Restart), On(Resume(Decoder), SendStart),
    ]),
];

#[test]
fn every_row_of_the_table_holds() {
    for (title, driver, steps) in TABLE {
        let (mut machine, mut now) = (Machine::new(Quirks::of(driver)), Instant::now());
        let start = [Tell(StreamOn(Output)), Tell(StreamOn(Capture))];
        for (index, &step) in start.iter().chain(*steps).enumerate() {
            let place = format!("{title}, on {driver}: step {index}, {step:?}");
            match step {
                On(event, reply) => assert_eq!(machine.step(event, || now), reply, "{place}"),
                Tell(event) => assert_eq!(machine.step(event, || now), Nothing, "{place}"),
                Wait(milliseconds) => now += Duration::from_millis(milliseconds),
                Drained(expected) => assert_eq!(machine.is_drained(), expected, "{place}"),
            }
        }
    }
}
