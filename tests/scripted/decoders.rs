//! A stateful decoder with the habits of those that need firmware.
//!
//! It reads only a packet's timestamp: the seconds are the picture's width.

use crate::buffers::{buffer_in, with_buffers};
use crate::common::{fails, raw};
use crate::driver::*;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;
use v4l2_mplane::*;

const TIMEOUT: Duration = Duration::from_secs(20);
const OUTPUT_TYPE: u32 = 10;
const LAST: u32 = 0x10_0000;
const ERROR: u32 = 0x40;

#[derive(Clone, Copy, Default)]
struct Habits {
    /// s5p-mfc
    no_first_event: bool,
    /// mtk-vcodec
    no_last_on_change: bool,
    /// mxc-jpeg
    drain_survives: bool,
    /// venus
    empty_errors: bool,
    /// mtk-vcodec: it decodes only while it has so many buffers.
    minimum: usize,
}

#[derive(Default)]
struct Firmware {
    habits: Habits,
    packets: VecDeque<(u32, [i64; 2])>,
    consumed: VecDeque<u32>,
    empty: VecDeque<u32>,
    has_header: bool,
    changing: bool,
    draining: bool,
    ended: bool,
    sequence: u32,
    owes_error: bool,
}

impl Firmware {
    fn queue(&mut self, state: &mut State, words: &mut [u32]) -> Reply {
        let (buffer, _) = buffer_in(words);
        if buffer.type_ != OUTPUT_TYPE {
            self.empty.push_back(buffer.index);
            return Ok(());
        }
        self.packets.push_back((buffer.index, buffer.timestamp));
        if !std::mem::replace(&mut self.has_header, true) {
            state.format = picture(buffer.timestamp[0]);
            state.events.extend((!self.habits.no_first_event).then_some(5));
        }
        Ok(())
    }

    fn dequeue(&mut self, state: &mut State, words: &mut [u32]) -> Reply {
        let (buffer, plane) = buffer_in(words);
        if buffer.type_ == OUTPUT_TYPE {
            buffer.index = self.consumed.pop_front().ok_or(libc::EAGAIN)?;
            return Ok(());
        }
        if self.ended {
            return Err(libc::EPIPE);
        }
        if self.changing || self.empty.len() <= self.habits.minimum.saturating_sub(1) {
            return Err(libc::EAGAIN);
        }
        match self.packets.front().copied() {
            _ if std::mem::take(&mut self.owes_error) => buffer.flags = ERROR,
            Some((_, time)) if picture(time[0]) != state.format => {
                state.format = picture(time[0]);
                state.events.push(5);
                self.changing = true;
                if self.habits.no_last_on_change {
                    return Err(libc::EAGAIN);
                }
                buffer.flags = LAST;
            }
            Some((index, time)) => {
                self.packets.pop_front();
                self.consumed.push_back(index);
                self.sequence += 1;
                self.owes_error = self.habits.empty_errors;
                (buffer.timestamp, buffer.sequence, plane.bytesused) = (time, self.sequence, 100);
            }
            None if std::mem::take(&mut self.draining) => buffer.flags = LAST,
            None => return Err(libc::EAGAIN),
        }
        self.ended = buffer.flags == LAST;
        buffer.index = self.empty.pop_front().unwrap();
        Ok(())
    }

    fn stop(&mut self, _: &mut State, words: &mut [u32]) -> Reply {
        if words[0] != OUTPUT_TYPE {
            self.empty.clear();
            (self.changing, self.ended) = (false, false);
            self.draining &= self.habits.drain_survives;
        }
        Ok(())
    }

    fn command(&mut self, _: &mut State, words: &mut [u32]) -> Reply {
        if self.draining {
            return Err(libc::EBUSY);
        }
        self.draining = words[0] == 1;
        self.ended &= self.draining;
        Ok(())
    }
}

fn picture(width: i64) -> Raw {
    raw(FourCc::GREY, width as u32, 1, &[(width as u32, width as u32)])
}

fn open(habits: Habits) -> Device {
    let firmware = Rc::new(RefCell::new(Firmware { habits, ..Default::default() }));
    let mut driver = with_buffers(Driver::new(CODEC, |_, _| Ok(()))).on(SUBSCRIBE, |_, _| Ok(()));
    type Step = fn(&mut Firmware, &mut State, &mut [u32]) -> Reply;
    let steps: [(u8, Step); 4] = [
        (QBUF, Firmware::queue),
        (DQBUF, Firmware::dequeue),
        (STREAMOFF, Firmware::stop),
        (DECODER_CMD, Firmware::command),
    ];
    for (number, step) in steps {
        let firmware = firmware.clone();
        driver =
            driver.on(number, move |state, words| step(&mut firmware.borrow_mut(), state, words));
    }
    let driver = driver
        .on(QUERY_CONTROL, |_, words| {
            words[1] = 1;
            (words[0] == 0x0098_0927).then_some(()).ok_or(libc::EINVAL)
        })
        .on(G_EXT_CTRLS, move |_, words| {
            *crate::controls::first_value(words) = habits.minimum as i32;
            Ok(())
        });
    let driver = driver.with(|state| {
        (state.output, state.format) = (Some(raw(FourCc::H264, 0, 0, &[(0, 1000)])), picture(0))
    });
    driver.open().0
}

/// Decodes packets of these widths while always holding the latest frame, and gives the widths.
fn decode(decoder: &Decoder, widths: &[u32]) -> Vec<u32> {
    let (mut seen, mut held) = (Vec::new(), None);
    let mut note = |frame: Frame| {
        assert_eq!(
            (frame.dropped_before(), frame.timestamp().as_secs()),
            (0, frame.format().width().into())
        );
        seen.push(frame.visible_rect().width);
        held.replace(frame);
    };
    for &width in widths {
        while let Some(frame) =
            decoder.feed(b"packet", Duration::from_secs(width.into()), TIMEOUT).unwrap()
        {
            note(frame);
        }
    }
    decoder.drain().unwrap();
    std::iter::from_fn(|| decoder.receive(TIMEOUT).unwrap()).for_each(note);
    seen
}

#[test]
fn every_habit_is_hidden() {
    let widths = [vec![10; 20], vec![30; 3], vec![20, 10]].concat();
    let plain = Habits::default();
    for habits in [
        plain,
        Habits { no_first_event: true, ..plain },
        Habits { no_last_on_change: true, ..plain },
        Habits { drain_survives: true, ..plain },
        Habits { empty_errors: true, ..plain },
        Habits { minimum: 6, ..plain },
        Habits {
            no_first_event: true,
            no_last_on_change: true,
            drain_survives: true,
            empty_errors: true,
            minimum: 6,
        },
    ] {
        let decoder = Decoder::start(&open(habits), FourCc::H264, &[], 2).unwrap();
        assert_eq!(decode(&decoder, &widths), widths);
        assert_eq!(decoder.resume(TIMEOUT).unwrap(), Resumed::Seamlessly);
        assert_eq!(decode(&decoder, &[10, 10]), [10, 10]);
    }
}

#[test]
fn the_streams_alone_get_through_them_too() {
    let device = open(Habits {
        no_last_on_change: true,
        drain_survives: true,
        empty_errors: true,
        minimum: 3,
        ..Default::default()
    });
    let input = OutputStream::start(&device, 2).unwrap();
    for width in [10, 20] {
        let mut packet = input.acquire(TIMEOUT).unwrap();
        packet.set_timestamp(Duration::from_secs(width));
        packet.queue().unwrap();
    }
    device.wait_for_source_change(TIMEOUT).unwrap();
    for (width, end) in [(10, ErrorKind::SourceChanged), (20, ErrorKind::EndOfStream)] {
        let frames = CaptureStream::start(&device, 2).unwrap();
        assert_eq!(frames.buffer_count(), 5);
        device.drain().unwrap();
        fails(device.drain(), ErrorKind::Busy, &["in progress"]);
        assert_eq!(frames.dequeue(TIMEOUT).unwrap().format().width(), width);
        fails(frames.dequeue(TIMEOUT), end, &[]);
    }
}
