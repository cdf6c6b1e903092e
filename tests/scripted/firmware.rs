//! Imitations of the stateful decoders whose real drivers do not run in a guest. The mainline ones
//! follow their source in Linux 7.3, and the Raspberry Pi's follows bug reports. What would harm the
//! real driver fails the test.
//!
//! A packet starts with `K` for a key frame or `P` for a predicted one, and then has its number,
//! colorspace, width and height. A frame has that number in its first sample.

use crate::buffers::buffer_in;
use crate::driver::*;
use libc::{EAGAIN, EBUSY, EINVAL, EPIPE};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::rc::Rc;
use std::time::{Duration, Instant};
use test_support::raw;
use v4l2_mplane::{Device, FourCc};
use Kind::*;

const OUTPUT_TYPE: u32 = 10;
const LAST: u32 = 0x10_0000;
const DONE: u32 = 4;
/// The room for each buffer in the node's file.
const ROOM: u64 = 2 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Iris,
    Amphion,
    Coda,
    Meson,
    MxcJpeg,
    Pi,
}

impl Kind {
    fn name(self) -> &'static str {
        ["iris_driver", "amphion-vpu", "coda", "meson-vdec", "mxc-jpeg codec", "bcm2835-codec"]
            [self as usize]
    }

    fn is(self, kinds: &[Kind]) -> bool {
        kinds.contains(&self)
    }

    /// The number of buffers that the decoder needs.
    fn minimum(self) -> usize {
        if self.is(&[MxcJpeg, Pi]) {
            1
        } else {
            4
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Picture {
    size: (u32, u32),
    colorspace: u32,
}

#[derive(Clone, Copy, Debug)]
struct Coded {
    is_key: bool,
    number: u8,
    picture: Picture,
    time: [i64; 2],
}

#[derive(Clone, Copy, Debug)]
enum Input {
    /// A buffer's index, and its frame if it holds a valid one.
    Packet(u32, Option<Coded>),
    Stop,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum End {
    Change(Picture),
    Drain,
}

struct Firmware {
    kind: Kind,
    file: Option<File>,
    input_size: u32,
    /// The state of the output queue, and then that of the capture queue.
    is_streaming: [bool; 2],
    inputs: VecDeque<Input>,
    read: VecDeque<u32>,
    empty: VecDeque<u32>,
    /// Each has an index, flags and perhaps a frame.
    done: VecDeque<(u32, u32, Option<Coded>)>,
    /// videobuf2's `last_buffer_dequeued`.
    has_ended: bool,
    /// The number of capture buffers, the size that they are for, and where they start in the file.
    buffers: (u32, (u32, u32), u64),
    /// meson-vdec has not received all its buffers yet.
    awaits_buffers: bool,
    fourcc: FourCc,
    picture: Option<Picture>,
    colorspace: u32,
    /// Decoded frames that wait for their turn to be shown.
    reordered: VecDeque<Coded>,
    ending: Option<(End, Instant)>,
    /// The decoder is waiting for the capture queue to be set up again.
    is_changing: bool,
    is_draining: bool,
    is_stopped: bool,
    has_reference: bool,
}

impl Firmware {
    fn run(&mut self, state: &mut State) {
        while self.is_streaming[0] && self.step(state).is_some() {}
    }

    /// Returns `None` if the decoder has to wait.
    fn step(&mut self, state: &mut State) -> Option<()> {
        if let Some((end, from)) = self.ending {
            (Instant::now() >= from).then_some(())?;
            return if self.reordered.is_empty() { self.end(end, state) } else { self.show() };
        }
        (!self.is_stopped && !self.is_changing).then_some(())?;
        match *self.inputs.front()? {
            Input::Stop => {
                self.inputs.pop_front();
                self.ending = Some((End::Drain, Instant::now()));
            }
            Input::Packet(_, Some(coded))
                if coded.is_key && Some(coded.picture) != self.picture =>
            {
                return self.find(coded.picture, state);
            }
            Input::Packet(index, coded) => {
                if let Some(coded) = coded.filter(|_| self.picture.is_some()) {
                    (self.captures() && self.empty.len() >= self.kind.minimum()).then_some(())?;
                    assert!(
                        coded.is_key || self.has_reference || self.kind == MxcJpeg,
                        "frame {} has no reference",
                        coded.number
                    );
                    self.has_reference = true;
                    self.reordered.push_back(coded);
                    // The Raspberry Pi's decoder runs ahead of its reader, and the others hold one
                    // frame back.
                    if self.reordered.len() > usize::from(!self.kind.is(&[MxcJpeg, Pi, Meson])) {
                        self.show();
                    }
                }
                self.inputs.pop_front();
                self.read.push_back(index);
            }
        }
        Some(())
    }

    fn captures(&self) -> bool {
        self.is_streaming[1] && !self.awaits_buffers
    }

    /// Handles a header that has a new format.
    fn find(&mut self, picture: Picture, state: &mut State) -> Option<()> {
        if self.picture.is_none() {
            (self.kind != Coda || self.inputs.len() > 1).then_some(())?;
            self.announce(picture, state);
            return Some(());
        }
        // As the specification describes, these decoders send the event first. Their old frames may
        // come much later.
        let is_early = self.kind.is(&[Iris, MxcJpeg]);
        if is_early {
            self.announce(picture, state);
        }
        let delay = Duration::from_millis(if self.kind == Iris { 400 } else { 0 });
        self.ending = Some((End::Change(picture), Instant::now() + delay));
        Some(())
    }

    fn announce(&mut self, picture: Picture, state: &mut State) {
        (self.picture, self.colorspace, self.is_changing) =
            (Some(picture), picture.colorspace, true);
        state.events.push(5);
    }

    fn show(&mut self) -> Option<()> {
        self.captures().then_some(())?;
        let (index, coded) = (self.empty.pop_front()?, self.reordered.pop_front()?);
        assert_eq!(coded.picture.size, self.buffers.1, "the buffers are for another size");
        self.file
            .as_ref()?
            .write_all_at(&[coded.number], self.buffers.2 + u64::from(index) * ROOM)
            .unwrap();
        self.done.push_back((index, 0, Some(coded)));
        Some(())
    }

    fn end(&mut self, end: End, state: &mut State) -> Option<()> {
        match (self.kind, end) {
            (Amphion, _) => self.has_ended = self.done.is_empty().then_some(true)?,
            (Pi, End::Change(_)) => self.has_ended = true,
            (Meson, _) => {}
            _ => self.done.push_back((self.empty.pop_front()?, LAST, None)),
        }
        match end {
            End::Change(picture) if !self.is_changing => self.announce(picture, state),
            End::Change(_) => {}
            End::Drain => (self.is_draining, self.is_stopped) = (false, true),
        }
        self.ending = None;
        Some(())
    }

    fn capture_format(&self) -> Raw {
        let (width, height) = self.picture.map_or((64, 64), |picture| picture.size);
        let (width, height) = (width.next_multiple_of(16), height.next_multiple_of(16));
        let format = raw(self.fourcc, width, height, &[(width, width * height * 3 / 2)]);
        Raw { colorspace: self.colorspace, field: 1, ..format }
    }

    fn format(&mut self, number: u8, words: &mut [u32]) -> Reply {
        let is_output = words[0] == OUTPUT_TYPE;
        let format = format_in(words);
        let has_buffers = if is_output { self.is_streaming[0] } else { self.buffers.0 != 0 };
        if number == S_FMT && has_buffers {
            return Err(EBUSY);
        }
        if is_output {
            let size = match format.plane_fmt[0].sizeimage {
                _ if number == G_FMT => self.input_size,
                0 => self.input_size,
                size => size.min(ROOM as u32),
            };
            if number == S_FMT {
                self.input_size = size;
            }
            *format = raw(FourCc::H264, 64, 64, &[(0, size)]);
            return Ok(());
        }
        let asked = *format;
        if number == S_FMT {
            self.fourcc = asked.pixelformat.into();
            if self.kind == Pi {
                self.colorspace = asked.colorspace;
            }
        }
        *format = self.capture_format();
        if number != G_FMT {
            format.pixelformat = asked.pixelformat;
        }
        Ok(())
    }

    fn buffer(&mut self, number: u8, words: &mut [u32]) -> Reply {
        let (buffer, plane) = buffer_in(words);
        match (number, buffer.type_ == OUTPUT_TYPE) {
            (QUERYBUF, true) => {
                (plane.length, plane.m) = (self.input_size, buffer.index as usize * ROOM as usize)
            }
            (QUERYBUF, false) => {
                (plane.length, plane.m) =
                    (ROOM as u32, (self.buffers.2 + u64::from(buffer.index) * ROOM) as usize);
                buffer.flags =
                    if self.done.iter().any(|done| done.0 == buffer.index) { DONE } else { 0 };
            }
            (QBUF, true) => {
                let mut bytes = [0; 7];
                self.file
                    .as_ref()
                    .unwrap()
                    .read_exact_at(&mut bytes, u64::from(buffer.index) * ROOM)
                    .unwrap();
                let length = |at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]).into();
                let picture = Picture { size: (length(3), length(5)), colorspace: bytes[2].into() };
                let coded = Coded {
                    is_key: bytes[0] == b'K',
                    number: bytes[1],
                    picture,
                    time: buffer.timestamp,
                };
                self.inputs.push_back(Input::Packet(
                    buffer.index,
                    b"KP".contains(&bytes[0]).then_some(coded),
                ));
            }
            (QBUF, false) => {
                self.empty.push_back(buffer.index);
                self.awaits_buffers &= self.empty.len() < self.buffers.0 as usize;
            }
            (_, true) => buffer.index = self.read.pop_front().ok_or(EAGAIN)?,
            (_, false) if self.has_ended => return Err(EPIPE),
            (_, false) => {
                let (index, flags, coded) = self.done.pop_front().ok_or(EAGAIN)?;
                (buffer.index, buffer.flags, self.has_ended) = (index, flags, flags == LAST);
                if let Some(coded) = coded {
                    (buffer.timestamp, plane.bytesused) = (coded.time, ROOM as u32);
                }
            }
        }
        Ok(())
    }

    fn stream_off(&mut self, is_output: bool) {
        self.is_streaming[usize::from(!is_output)] = false;
        let was_changing = self.is_changing;
        // meson-vdec powers off unless it is in a source change.
        if is_output || (self.kind == Meson && !was_changing) {
            let indices = self.inputs.drain(..).filter_map(|input| match input {
                Input::Packet(index, _) => Some(index),
                Input::Stop => None,
            });
            self.read.extend(indices);
            self.read.retain(|_| !is_output);
            (self.is_draining, self.has_reference, self.ending) = (false, false, None);
            self.reordered.clear();
        }
        if !is_output {
            assert!(
                !was_changing
                    || (self.reordered.is_empty() && self.done.iter().all(|done| done.2.is_none()))
                    || !self.is_streaming[0],
                "frames of the old format are lost"
            );
            self.empty.clear();
            self.done.clear();
            self.has_reference &= !self.is_stopped;
            (self.has_ended, self.is_stopped, self.awaits_buffers) =
                (false, false, self.kind == Meson);
            if self.kind == Pi {
                self.inputs.retain(|input| !matches!(input, Input::Stop));
                self.is_draining = false;
            }
        }
    }

    fn command(&mut self, is_stop: bool) -> Reply {
        let kind = self.kind;
        if !is_stop {
            match kind {
                Iris if !self.is_stopped => return Err(EBUSY),
                Amphion | Iris => {
                    assert!(!self.is_changing, "it would decode into the old buffers")
                }
                _ => {}
            }
            self.has_ended &= kind.is(&[Meson, MxcJpeg]);
            self.has_reference &= kind != Meson;
            self.is_stopped = false;
            return Ok(());
        }
        if self.is_streaming != [true; 2] && !kind.is(&[Iris, Coda]) {
            return Ok(());
        }
        if self.is_stopped {
            return if kind == Iris { Err(EBUSY) } else { Ok(()) };
        }
        if self.is_draining {
            return if kind.is(&[Iris, MxcJpeg]) { Err(EBUSY) } else { Ok(()) };
        }
        if kind == Meson {
            assert!(self.inputs.is_empty(), "the end overtakes a packet");
            // `V4L2_BUF_FLAG_LAST` is set on a frame that is still to come, and here there is none.
        }
        self.is_draining = true;
        self.inputs.push_back(Input::Stop);
        Ok(())
    }

    fn answer(&mut self, number: u8, words: &mut [u32]) -> Reply {
        match number {
            0 => {
                let name = format!("{:\0<16}", self.kind.name());
                for (word, bytes) in words.iter_mut().zip(name.as_bytes().chunks(4)) {
                    *word = u32::from_ne_bytes(bytes.try_into().unwrap());
                }
                words[21..23].copy_from_slice(&[0x8000_0005, CODEC]);
            }
            ENUM_FMT => {
                let coded = [(FourCc::H264, if self.kind == Coda { 1 } else { 9 })];
                let plain = [(FourCc::YUV420, 0), (FourCc::NV12, 0)];
                let list = if words[1] == OUTPUT_TYPE { &coded[..] } else { &plain };
                let (fourcc, flags) = list.get(words[0] as usize).ok_or(EINVAL)?;
                (words[2], words[11]) = (*flags, (*fourcc).into());
            }
            G_FMT | S_FMT | TRY_FMT => self.format(number, words)?,
            G_SELECTION => {
                let (width, height) =
                    self.picture.filter(|_| words[1] == 0x100).ok_or(EINVAL)?.size;
                words[3..7].copy_from_slice(&[0, 0, width, height]);
            }
            REQBUFS if words[1] != OUTPUT_TYPE => {
                // The old buffers are orphaned, so the new ones are at other offsets.
                let start = self.buffers.2 + u64::from(self.buffers.0) * ROOM;
                self.buffers =
                    (words[0], self.picture.map_or((64, 64), |picture| picture.size), start);
                self.awaits_buffers = self.kind == Meson;
            }
            QUERYBUF | QBUF | DQBUF => self.buffer(number, words)?,
            STREAMON => {
                self.is_streaming[usize::from(words[0] != OUTPUT_TYPE)] = true;
                self.is_changing &= words[0] == OUTPUT_TYPE;
            }
            STREAMOFF => self.stream_off(words[0] == OUTPUT_TYPE),
            DECODER_CMD => self.command(words[0] == 1)?,
            QUERY_CONTROL if words[0] != 0x0098_0927 || self.kind == MxcJpeg => return Err(EINVAL),
            QUERY_CONTROL => words[1] = 1,
            G_EXT_CTRLS => *crate::controls::first_value(words) = self.kind.minimum() as i32,
            _ => {}
        }
        Ok(())
    }
}

pub fn open(kind: Kind) -> Device {
    let firmware = Rc::new(RefCell::new(Firmware {
        kind,
        file: None,
        input_size: 1 << 20,
        is_streaming: [false; 2],
        inputs: VecDeque::new(),
        read: VecDeque::new(),
        empty: VecDeque::new(),
        done: VecDeque::new(),
        has_ended: false,
        buffers: (0, (0, 0), 8 * ROOM),
        awaits_buffers: false,
        fourcc: FourCc::YUV420,
        picture: None,
        colorspace: 0,
        reordered: VecDeque::new(),
        ending: None,
        is_changing: false,
        is_draining: false,
        is_stopped: false,
        has_reference: false,
    }));
    let numbers = [
        0,
        ENUM_FMT,
        G_FMT,
        S_FMT,
        TRY_FMT,
        G_SELECTION,
        REQBUFS,
        QUERYBUF,
        QBUF,
        DQBUF,
        STREAMON,
        STREAMOFF,
        DECODER_CMD,
        QUERY_CONTROL,
        G_EXT_CTRLS,
        SUBSCRIBE,
    ];
    let driver = numbers.into_iter().fold(Driver::changing(CODEC, |_| ()), |driver, number| {
        let firmware = firmware.clone();
        driver.on(number, move |state, words| {
            let mut firmware = firmware.borrow_mut();
            let reply = firmware.answer(number, words);
            // The decoder works in bursts, so that packets can accumulate at its input and frames
            // at its output.
            if number != QBUF || firmware.picture.is_none() {
                firmware.run(state);
            }
            reply
        })
    });
    let (file, _) = driver.install();
    file.set_len(1 << 30).unwrap();
    firmware.borrow_mut().file = Some(file.try_clone().unwrap());
    Device::from_fd(file.into()).unwrap()
}
