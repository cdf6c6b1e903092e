//! The scenarios of every encoder.

use super::pictures::Picture;
use super::{ODD, SMALL, TIMEOUT};
use crate::fails;
use std::ops::Range;
use std::sync::mpsc;
use std::time::Duration;
use v4l2_mplane::*;

/// The 4:2:0 formats, of which every encoder has some.
const FOURCCS: [FourCc; 8] = [
    FourCc::NV12,
    FourCc::NV12M,
    FourCc::NV21,
    FourCc::NV21M,
    FourCc::YUV420,
    FourCc::YUV420M,
    FourCc::YVU420,
    FourCc::YVU420M,
];

#[derive(Clone, Copy, PartialEq)]
pub enum Bitrate {
    Absent,
    FixedOnceStarted,
    Adjustable,
}

/// What a driver can do, according to its source. docs/codecs.md has the same table.
#[derive(Clone, Copy)]
pub struct Abilities {
    pub coded: FourCc,
    pub bitrate: Bitrate,
    pub forces_key_frames: bool,
    /// The frame rate if nobody sets one, or 0 if the driver has none to set.
    pub default_rate: u32,
    pub imports_dma_bufs: bool,
    /// Whether it can also import memory that is not physically contiguous.
    pub imports_scattered_memory: bool,
    pub reuses_device: bool,
    pub b_frames: u32,
}

/// The settings with which a picture was coded, where the bitstream shows them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Coded {
    pub bitrate: u32,
    pub rate: u32,
}

pub trait Subject: Sync {
    fn abilities(&self) -> Abilities;
    fn open(&self) -> Device;
    /// A vivid whose buffers are physically contiguous, or scattered.
    fn camera(&self, is_contiguous: bool) -> Device;
    /// Asserts that a decoder can start at the first packet, that the key frames are marked, and that
    /// each packet has the pixels of the picture at the same index.
    fn verify(&self, packets: &[Packet], pictures: &[&Picture]) -> Vec<Coded>;
    /// Runs a scenario that depends on timing several times.
    fn repeat(&self, scenario: impl Fn());
}

/// An encoder with all that was sent to it and received from it.
struct Recorder<'a, S> {
    subject: &'a S,
    encoder: Encoder,
    size: (u32, u32),
    pictures: Vec<Picture>,
    packets: Vec<Packet>,
}

fn preferences(subject: &impl Subject, (width, height): (u32, u32)) -> Preferences {
    Preferences::new(FOURCCS).size(width, height).coded_formats([subject.abilities().coded])
}

fn is_jpeg(subject: &impl Subject) -> bool {
    subject.abilities().coded == FourCc::JPEG
}

fn open_with_gop(subject: &impl Subject, gop: u32) -> Device {
    let device = subject.open();
    if !is_jpeg(subject) {
        device.set_control(ControlId::GOP_SIZE, gop).unwrap();
    }
    device
}

fn draw(encoder: &Encoder, picture: &Picture) {
    encoder.draw(picture.timestamp, TIMEOUT, |image| image.repack_from(&picture.image())).unwrap();
}

fn receive_all(encoder: &Encoder) -> Vec<Packet> {
    std::iter::from_fn(|| encoder.receive(TIMEOUT).unwrap()).collect()
}

impl<'a, S: Subject> Recorder<'a, S> {
    fn new(subject: &'a S, size: (u32, u32)) -> Self {
        Self::on(subject, &open_with_gop(subject, 16), size)
    }

    fn on(subject: &'a S, device: &Device, size: (u32, u32)) -> Self {
        Self::around(subject, Encoder::start(device, &preferences(subject, size)).unwrap(), size)
    }

    fn around(subject: &'a S, encoder: Encoder, size: (u32, u32)) -> Self {
        Self { subject, encoder, size, pictures: Vec::new(), packets: Vec::new() }
    }

    fn draw(&mut self, numbers: Range<u64>) {
        for number in numbers {
            let picture = Picture::numbered(number, self.size);
            draw(&self.encoder, &picture);
            self.pictures.push(picture);
        }
    }

    /// Receives until the encoder has only the pictures that it keeps for B-frames.
    fn wait_until_idle(&mut self) {
        let kept = self.subject.abilities().b_frames as usize;
        while self.packets.len() + kept < self.pictures.len() {
            self.packets.push(self.encoder.receive(TIMEOUT).unwrap().unwrap());
        }
    }

    fn drain(&mut self) {
        self.encoder.drain().unwrap();
        self.packets.extend(receive_all(&self.encoder));
        assert_eq!(self.packets.len(), self.pictures.len(), "{:?}", self.packets);
    }

    /// Drains, and checks that each picture has one packet, and that each key frame starts a stream.
    fn finish(&mut self) -> Vec<Coded> {
        self.drain();
        let mut left: Vec<_> = self.pictures.iter().collect();
        let mut pictures = Vec::new();
        for packet in &self.packets {
            let at = left.iter().position(|picture| picture.timestamp == packet.timestamp());
            let at = at.unwrap_or_else(|| panic!("no picture has the timestamp of {packet:?}"));
            assert!(at <= self.subject.abilities().b_frames as usize, "{packet:?} is too early");
            pictures.push(left.remove(at));
        }
        for key in self.key_frames().into_iter().skip(1) {
            let end = self.packets.len().min(key + 2);
            self.subject.verify(&self.packets[key..end], &pictures[key..end]);
        }
        self.subject.verify(&self.packets, &pictures)
    }

    fn key_frames(&self) -> Vec<usize> {
        (0..self.packets.len()).filter(|&at| self.packets[at].is_key_frame()).collect()
    }

    fn assert_key_frames(&self, expected: &[usize]) {
        let all: Vec<_> = (0..self.packets.len()).collect();
        assert_eq!(self.key_frames(), if is_jpeg(self.subject) { &all } else { expected });
    }
}

pub fn one_thread_sends_everything_first_at_plain_and_padded_sizes(subject: &impl Subject) {
    for size in [SMALL, ODD] {
        let mut recorder = Recorder::new(subject, size);
        recorder.draw(0..13);
        recorder.finish();
        let is_in_order = recorder.packets.is_sorted_by_key(Packet::timestamp);
        assert_eq!(is_in_order, subject.abilities().b_frames == 0);
    }
}

pub fn images_are_sent_in_every_listed_format(subject: &impl Subject) {
    let listed = subject.open().formats(Direction::Output).unwrap();
    let fourccs = FOURCCS.into_iter().filter(|&own| listed.iter().any(|it| it.fourcc() == own));
    let fourccs: Vec<_> = fourccs.collect();
    assert!(!fourccs.is_empty());
    for fourcc in fourccs {
        let coded = [subject.abilities().coded];
        let wanted = Preferences::new([fourcc]).size(ODD.0, ODD.1).coded_formats(coded);
        let mut recorder =
            Recorder::around(subject, Encoder::start(&subject.open(), &wanted).unwrap(), ODD);
        for picture in (0..2).map(|number| Picture::numbered(number, ODD)) {
            recorder.encoder.send(&picture.image(), picture.timestamp, TIMEOUT).unwrap();
            recorder.pictures.push(picture);
        }
        recorder.finish();
    }
}

/// The camera has few buffers, so an encoder that keeps them would starve it.
fn record_camera<S: Subject>(subject: &S, camera: &Device, encoder: Encoder) -> Negotiated {
    let mut recorder = Recorder::around(subject, encoder, SMALL);
    let frames = CaptureStream::start(camera, 3).unwrap();
    for _ in 0..6 {
        let frame = frames.dequeue(TIMEOUT).unwrap();
        recorder.pictures.push(Picture::of(&frame));
        recorder.encoder.send_frame(frame, TIMEOUT).unwrap();
    }
    recorder.finish();
    recorder.encoder.negotiated().clone()
}

pub fn a_cameras_frames_are_copied(subject: &impl Subject) {
    let camera = subject.camera(false);
    let wanted = Preferences::new([FourCc::YUV420]).exact_size(SMALL.0, SMALL.1);
    // With the encoder's colours, the samples must arrive unchanged.
    let encoder = Recorder::new(subject, SMALL).encoder;
    let colorimetry = encoder.negotiated().format().effective_colorimetry();
    camera.negotiate(Direction::Capture, &wanted.colorimetry(colorimetry)).unwrap();
    record_camera(subject, &camera, encoder);
}

pub fn a_cameras_frames_are_shared_or_else_copied_with_a_note(subject: &impl Subject) {
    let Abilities { imports_dma_bufs, imports_scattered_memory, .. } = subject.abilities();
    for (is_contiguous, shares) in [(true, imports_dma_bufs), (false, imports_scattered_memory)] {
        let camera = subject.camera(is_contiguous);
        let mut wanted = preferences(subject, SMALL);
        if is_jpeg(subject) {
            // A JPEG encoder insists on these colours, and other frames would be converted.
            wanted = wanted.colorimetry(Colorimetry::new(Colorspace::JPEG).resolve(FourCc::NV12));
        }
        let encoder = Encoder::start_for(&camera, &subject.open(), &wanted).unwrap();
        let drawn = encoder.draw(Duration::ZERO, TIMEOUT, |_| Ok(()));
        fails(drawn, ErrorKind::Unsupported, &["camera's frames"]);
        let outcome = record_camera(subject, &camera, encoder);
        assert_eq!(
            outcome.notes().iter().any(|note| note.contains("copied")),
            !shares,
            "{outcome}"
        );
    }
}

pub fn timestamps_are_those_that_were_sent(subject: &impl Subject) {
    let mut recorder = Recorder::new(subject, SMALL);
    let microseconds = [7_000_000, 0, 1, 5_000_000_000_123_456, 33_367, 33_366, 9, 8];
    for (number, time) in (0..).zip(microseconds) {
        let mut picture = Picture::numbered(number, SMALL);
        picture.timestamp = Duration::from_micros(time);
        draw(&recorder.encoder, &picture);
        recorder.pictures.push(picture);
    }
    recorder.finish();
}

pub fn every_periodic_key_frame_starts_a_stream(subject: &impl Subject) {
    let mut recorder = Recorder::on(subject, &open_with_gop(subject, 6), SMALL);
    recorder.draw(0..14);
    recorder.finish();
    recorder.assert_key_frames(&[0, 6, 12]);
}

/// Returns whether the driver forces key frames, and asserts that the call says so.
fn force_key_frame(subject: &impl Subject, encoder: &Encoder) -> bool {
    let forces = subject.abilities().forces_key_frames;
    if forces {
        encoder.force_key_frame().unwrap();
    } else {
        fails(encoder.force_key_frame(), ErrorKind::Unsupported, &["key frame"]);
    }
    forces
}

pub fn a_key_frame_is_forced_or_refused(subject: &impl Subject) {
    let mut recorder = Recorder::new(subject, SMALL);
    recorder.encoder.force_key_frame().unwrap();
    recorder.draw(0..5);
    recorder.wait_until_idle();
    let is_forced = force_key_frame(subject, &recorder.encoder);
    recorder.draw(5..8);
    recorder.finish();
    recorder.assert_key_frames(if is_forced { &[0, 5] } else { &[0] });
}

/// Draws a picture, and has another thread make a call in the middle of that.
fn interrupt_drawing<S: Subject>(
    recorder: &mut Recorder<'_, S>,
    number: u64,
    call: impl FnOnce(&Encoder) + Send,
) {
    let (encoder, picture) = (&recorder.encoder, Picture::numbered(number, recorder.size));
    let draw = |image: &mut ImageMut<'_>| {
        std::thread::scope(|scope| scope.spawn(|| call(encoder)).join().unwrap());
        image.repack_from(&picture.image())
    };
    encoder.draw(picture.timestamp, TIMEOUT, draw).unwrap();
    recorder.pictures.push(picture);
}

pub fn another_thread_loses_no_picture_that_is_being_drawn(subject: &impl Subject) {
    subject.repeat(|| {
        let mut recorder = Recorder::new(subject, SMALL);
        recorder.draw(0..3);
        interrupt_drawing(&mut recorder, 3, |encoder| {
            force_key_frame(subject, encoder);
        });
        recorder.draw(4..6);
        interrupt_drawing(&mut recorder, 6, |encoder| encoder.drain().unwrap());
        recorder.finish();
        assert_eq!(recorder.key_frames().len() > 1, subject.abilities().forces_key_frames);
    });
}

pub fn a_bitrate_takes_effect_or_is_refused(subject: &impl Subject) {
    let (mut recorder, ability) = (Recorder::new(subject, SMALL), subject.abilities().bitrate);
    let mut expected = Vec::new();
    let mut current = 0;
    for (numbers, bitrate) in [(0..4, 1_200_000), (4..7, 700_000)] {
        let result = recorder.encoder.set_bitrate(bitrate);
        let is_first = numbers.start == 0;
        if ability == Bitrate::Adjustable || (ability == Bitrate::FixedOnceStarted && is_first) {
            current = result.unwrap();
            assert_eq!(current, bitrate);
        } else {
            fails(result, ErrorKind::Unsupported, &[]);
        }
        expected.extend(numbers.clone().map(|_| current));
        recorder.draw(numbers);
        recorder.wait_until_idle();
    }
    let found: Vec<_> = recorder.finish().iter().map(|coded| coded.bitrate).collect();
    assert_eq!(found, expected);
}

pub fn the_frame_rate_is_the_named_one_or_the_devices_or_30(subject: &impl Subject) {
    let default = subject.abilities().default_rate;
    let has_rate = default != 0;
    for (named, preset, expected) in
        [(Some(25), None, 25), (None, Some(50), 50), (None, None, default)]
    {
        let (device, mut wanted) = (subject.open(), preferences(subject, SMALL));
        if let Some(rate) = preset {
            assert_eq!(device.set_frame_rate(Direction::Output, rate).is_ok(), has_rate);
        }
        if let Some(rate) = named {
            wanted = wanted.frame_rate(rate);
        }
        let mut recorder =
            Recorder::around(subject, Encoder::start(&device, &wanted).unwrap(), SMALL);
        // venus lists intervals in steps of 1/480 s.
        let reported = recorder.encoder.negotiated().frame_rate().map(|rate| rate.as_f64() as u32);
        assert_eq!(reported, has_rate.then_some(expected));
        if has_rate {
            // s5p-mfc passes the rate to its firmware only for rate control.
            recorder.encoder.set_bitrate(1_000_000).unwrap();
        }
        recorder.draw(0..1);
        assert_eq!(recorder.finish()[0].rate, if has_rate { expected } else { 0 });
    }
}

pub fn drains_while_empty_busy_and_idle_and_resumes(subject: &impl Subject) {
    subject.repeat(|| {
        let mut recorder = Recorder::new(subject, SMALL);
        for (numbers, waits) in
            [(0..0, false), (0..6, false), (6..6, false), (6..8, true), (8..13, false)]
        {
            recorder.draw(numbers);
            if waits {
                recorder.wait_until_idle();
            }
            recorder.drain();
            assert_eq!(recorder.encoder.receive(Duration::ZERO).unwrap(), None);
            let drawn = recorder.encoder.draw(Duration::ZERO, TIMEOUT, |_| Ok(()));
            fails(drawn, ErrorKind::EndOfStream, &["resume"]);
            recorder.encoder.resume(TIMEOUT).unwrap();
        }
        // Packets that were not received before a resume are kept.
        recorder.draw(13..16);
        recorder.encoder.drain().unwrap();
        recorder.encoder.resume(TIMEOUT).unwrap();
        recorder.draw(16..18);
        recorder.finish();
    });
}

pub fn a_repeated_drain_loses_no_packet(subject: &impl Subject) {
    let mut recorder = Recorder::new(subject, SMALL);
    recorder.draw(0..2);
    std::thread::sleep(Duration::from_millis(300));
    // This takes the pictures back from the driver, and leaves their packets there.
    let wrong_size = Picture::numbered(0, ODD);
    fails(
        recorder.encoder.send(&wrong_size.image(), Duration::ZERO, TIMEOUT),
        ErrorKind::InvalidInput,
        &[],
    );
    recorder.encoder.drain().unwrap();
    std::thread::sleep(Duration::from_millis(1100));
    recorder.finish();
}

pub fn two_threads_send_and_receive_while_a_third_forces_key_frames(subject: &impl Subject) {
    subject.repeat(|| {
        let mut recorder = Recorder::new(subject, SMALL);
        recorder.pictures = (0..15).map(|number| Picture::numbered(number, SMALL)).collect();
        // The sender cannot ask again until the forcer has finished its previous call.
        let (encoder, (ask, asked)) = (&recorder.encoder, mpsc::sync_channel(0));
        recorder.packets = std::thread::scope(|scope| {
            let receiver = scope.spawn(|| receive_all(encoder));
            let forcer = scope.spawn(|| {
                for () in asked {
                    force_key_frame(subject, encoder);
                }
            });
            for (number, picture) in recorder.pictures.iter().enumerate() {
                draw(encoder, picture);
                if number % 5 == 2 {
                    ask.send(()).unwrap();
                }
            }
            drop(ask);
            forcer.join().unwrap();
            encoder.drain().unwrap();
            receiver.join().unwrap()
        });
        recorder.finish();
        // The stream is shorter than a GOP.
        assert_eq!(recorder.key_frames().len() > 1, subject.abilities().forces_key_frames);
    });
}

pub fn an_early_drop_leaves_the_driver_usable(subject: &impl Subject) {
    subject.repeat(|| {
        for (count, drains) in [(0, false), (1, false), (5, false), (5, true)] {
            let mut recorder = Recorder::new(subject, SMALL);
            recorder.draw(0..count);
            if drains {
                recorder.encoder.drain().unwrap();
            }
        }
        let mut recorder = Recorder::new(subject, SMALL);
        recorder.draw(0..3);
        recorder.finish();
    });
}

pub fn a_second_encoder_changes_the_size_or_is_refused(subject: &impl Subject) {
    let device = subject.open();
    let mut first = Recorder::on(subject, &device, SMALL);
    fails(Encoder::start(&device, &preferences(subject, ODD)), ErrorKind::Busy, &[]);
    first.draw(0..5);
    first.finish();
    drop(first);
    if subject.abilities().reuses_device {
        let mut second = Recorder::on(subject, &device, ODD);
        second.draw(5..12);
        second.finish();
    } else {
        let second = Encoder::start(&device, &preferences(subject, ODD));
        fails(second, ErrorKind::Unsupported, &["open the device again"]);
    }
}

#[macro_export]
macro_rules! encoder_scenarios {
    ($marks:tt $subject:expr) => {
        $crate::scenarios!($marks $subject; encoding:
            one_thread_sends_everything_first_at_plain_and_padded_sizes
            images_are_sent_in_every_listed_format
            a_cameras_frames_are_copied
            a_cameras_frames_are_shared_or_else_copied_with_a_note
            timestamps_are_those_that_were_sent
            every_periodic_key_frame_starts_a_stream
            a_key_frame_is_forced_or_refused
            another_thread_loses_no_picture_that_is_being_drawn
            a_bitrate_takes_effect_or_is_refused
            the_frame_rate_is_the_named_one_or_the_devices_or_30
            drains_while_empty_busy_and_idle_and_resumes
            a_repeated_drain_loses_no_packet
            two_threads_send_and_receive_while_a_third_forces_key_frames
            an_early_drop_leaves_the_driver_usable
            a_second_encoder_changes_the_size_or_is_refused
        );
    };
}
