//! What every decoder must get through: written once, for vicodec and for the imitations.
#![allow(dead_code)] // Each program that has this file uses a part of it.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;
use v4l2_mplane::*;

pub type Packet = (Vec<u8>, Duration);
/// A frame's number, which is its timestamp in seconds, and its visible size.
pub type Seen = (u64, (u32, u32));

const TIMEOUT: Duration = Duration::from_secs(20);
const SMALL: (u32, u32) = (640, 360);
const ODD: (u32, u32) = (650, 370);
const HELD: u32 = 3;

pub trait Subject {
    fn open(&self) -> (Device, FourCc);
    /// A stream whose first frame, and every fifth, is a key frame.
    fn stream(&self, size: (u32, u32), numbers: Range<u64>) -> Vec<Packet>;
    /// Holds a frame's pixels and format against its number.
    fn identify(&self, frame: &Frame) -> Seen;
    fn follows_changes(&self) -> bool {
        true
    }
}

/// A decoder, and a caller who always holds as many frames as it may.
pub struct Player<'a, S> {
    subject: &'a S,
    pub decoder: Decoder,
    held: VecDeque<(Frame, Seen)>,
}

impl<'a, S: Subject> Player<'a, S> {
    pub fn new(subject: &'a S) -> Self {
        let (device, coded) = subject.open();
        let decoder = Decoder::start(&device, coded, &[FourCc::RGB24, FourCc::NV12], HELD).unwrap();
        Self { subject, decoder, held: VecDeque::new() }
    }

    fn take(&mut self, frame: Frame) -> Seen {
        assert_eq!(frame.format().fourcc(), FourCc::NV12, "the wished pixel format");
        let seen = self.subject.identify(&frame);
        self.held.push_back((frame, seen));
        if self.held.len() > HELD as usize {
            let (frame, was) = self.held.pop_front().unwrap();
            assert_eq!(self.subject.identify(&frame), was, "a held frame has changed");
        }
        seen
    }

    pub fn feed(&mut self, packets: &[Packet]) -> Vec<Seen> {
        let mut seen = Vec::new();
        for (packet, timestamp) in packets {
            while let Some(frame) = self.decoder.feed(packet, *timestamp, TIMEOUT).unwrap() {
                seen.push(self.take(frame));
            }
        }
        seen
    }

    fn finish(&mut self) -> Vec<Seen> {
        self.decoder.drain().unwrap();
        let mut seen = Vec::new();
        while let Some(frame) = self.decoder.receive(TIMEOUT).unwrap() {
            seen.push(self.take(frame));
        }
        seen
    }

    pub fn play(&mut self, packets: &[Packet]) -> Vec<Seen> {
        [self.feed(packets), self.finish()].concat()
    }
}

pub fn numbered(numbers: Range<u64>, size: (u32, u32)) -> Vec<Seen> {
    numbers.map(|number| (number, size)).collect()
}

fn junk() -> Vec<Packet> {
    vec![(vec![0x55; 700], Duration::from_secs(99)); 3]
}

pub fn a_long_stream_with_every_frame_held(subject: &impl Subject) {
    assert_eq!(Player::new(subject).play(&subject.stream(SMALL, 0..20)), numbered(0..20, SMALL));
}

pub fn a_single_packet(subject: &impl Subject) {
    assert_eq!(Player::new(subject).play(&subject.stream(ODD, 0..1)), numbered(0..1, ODD));
}

pub fn a_late_header(subject: &impl Subject) {
    let (packets, mut player) = (subject.stream(ODD, 0..4), Player::new(subject));
    assert_eq!(player.feed(&junk()), []);
    let error = player.decoder.receive(Duration::from_millis(600)).unwrap_err();
    assert!(error.kind() == ErrorKind::TimedOut && error.to_string().contains("header"), "{error}");
    assert_eq!(player.play(&packets), numbered(0..4, ODD));
}

pub fn junk_only(subject: &impl Subject) {
    let (packets, mut player) = (subject.stream(SMALL, 0..2), Player::new(subject));
    assert_eq!(player.feed(&junk()), []);
    player.decoder.drain().unwrap();
    match player.decoder.receive(TIMEOUT) {
        Ok(end) => assert!(end.is_none()),
        Err(error) => assert!(
            error.kind() == ErrorKind::InvalidInput && error.to_string().contains("no header"),
            "{error}"
        ),
    }
    let _ = player.decoder.resume(TIMEOUT).unwrap();
    assert_eq!(player.play(&packets), numbered(0..2, SMALL));
}

pub fn seeks(subject: &impl Subject) {
    let (packets, mut player) = (subject.stream(SMALL, 0..20), Player::new(subject));
    assert!(numbered(0..14, SMALL).starts_with(&player.feed(&packets[..14])));
    player.decoder.seek().unwrap();
    assert_eq!(player.play(&packets[15..]), numbered(15..20, SMALL));
    // After a drain, and in the middle of one.
    player.decoder.seek().unwrap();
    player.feed(&packets[..4]);
    player.decoder.drain().unwrap();
    player.decoder.seek().unwrap();
    assert_eq!(player.play(&packets[5..9]), numbered(5..9, SMALL));
}

pub fn drains_and_resumes(subject: &impl Subject) {
    let (packets, mut player) = (subject.stream(SMALL, 0..15), Player::new(subject));
    assert_eq!(player.play(&[]), []);
    let _ = player.decoder.resume(TIMEOUT).unwrap();
    let mut next = 0;
    for end in [3, 8, 13] {
        assert_eq!(player.play(&packets[next..end]), numbered(next as u64..end as u64, SMALL));
        // The pixels show that the answer is true.
        next = match player.decoder.resume(TIMEOUT).unwrap() {
            Resumed::Seamlessly => end,
            Resumed::NeedsKeyFrame => end + 2,
        };
    }
}

pub fn changes_of_size_before_and_inside_a_drain(subject: &impl Subject) {
    let parts = [(0..12, SMALL), (12..22, ODD), (22..24, SMALL), (24..25, ODD)];
    let parts = &parts[..if subject.follows_changes() { 4 } else { 1 }];
    let packets: Vec<_> =
        parts.iter().flat_map(|(numbers, size)| subject.stream(*size, numbers.clone())).collect();
    let expected: Vec<_> =
        parts.iter().flat_map(|(numbers, size)| numbered(numbers.clone(), *size)).collect();
    let mut player = Player::new(subject);
    // The last packets go in together, so that the drain is asked for before their changes come.
    let (early, late) = packets.split_at(packets.len() - 4);
    let mut seen = player.feed(early);
    while let Ok(Some(frame)) = player
        .decoder
        .receive(Duration::from_millis(if seen.len() < early.len() - 2 { 20_000 } else { 50 }))
    {
        seen.push(player.take(frame));
    }
    late.iter().for_each(|(packet, time)| player.decoder.send(packet, *time, TIMEOUT).unwrap());
    seen.extend(player.finish());
    assert_eq!(seen, expected);
    // No second end is left over.
    let _ = player.decoder.resume(TIMEOUT).unwrap();
    let (_, size) = parts[parts.len() - 1];
    assert_eq!(player.play(&subject.stream(size, 30..33)), numbered(30..33, size));
}

pub fn an_early_drop(subject: &impl Subject) {
    let (packets, mut player) = (subject.stream(SMALL, 0..16), Player::new(subject));
    assert!(!player.feed(&packets).is_empty());
    player.decoder.drain().unwrap();
    let Player { decoder, held, .. } = player;
    drop(decoder);
    held.iter().for_each(|(frame, was)| assert_eq!(subject.identify(frame), *was));
}

/// Makes a test of each scenario, with the attribute in the brackets.
#[macro_export]
macro_rules! scenarios {
    ($marks:tt $subject:expr) => {
        $crate::scenarios!($marks $subject; a_long_stream_with_every_frame_held a_single_packet a_late_header
            junk_only seeks drains_and_resumes changes_of_size_before_and_inside_a_drain an_early_drop);
    };
    ($marks:tt $subject:expr;) => {};
    ([$($mark:meta)?] $subject:expr; $name:ident $($others:ident)*) => {
        #[test]
        $(#[$mark])?
        fn $name() {
            $crate::scenarios::$name(&$subject);
        }
        $crate::scenarios!([$($mark)?] $subject; $($others)*);
    };
}
