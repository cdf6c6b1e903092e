//! The scenarios of every decoder.

use super::{ODD, SMALL, TIMEOUT};
use crate::fails;
use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;
use v4l2_mplane::*;

pub type Packet = (Vec<u8>, Duration);
/// A frame's number, which is its timestamp in seconds, and its visible size.
pub type Seen = (u64, (u32, u32));

const HELD: u32 = 3;

pub trait Subject {
    fn open(&self) -> (Device, FourCc);
    /// A stream whose first frame, and every fifth, is a key frame.
    fn stream(&self, size: (u32, u32), numbers: Range<u64>) -> Vec<Packet>;
    /// Checks a frame's pixels and format against its number.
    fn identify(&self, frame: &Frame) -> Seen;
    /// The pixel format to ask for.
    fn fourcc(&self) -> FourCc {
        FourCc::NV12
    }
    fn follows_changes(&self) -> bool {
        true
    }
    /// What `resume` returns after a drain, if docs/codecs.md says so.
    fn resumed(&self) -> Option<Resumed> {
        None
    }
    fn reuses_device(&self) -> bool {
        true
    }
    /// Runs a scenario that depends on timing several times.
    fn repeat(&self, scenario: impl Fn()) {
        scenario();
    }
}

/// A decoder, and a caller who always holds as many frames as it may.
pub struct Player<'a, S> {
    subject: &'a S,
    pub decoder: Decoder,
    held: VecDeque<(Frame, Seen)>,
}

/// Identifies a frame, and holds it in place of the oldest one.
fn hold(subject: &impl Subject, held: &mut VecDeque<(Frame, Seen)>, frame: Frame) -> Seen {
    assert_eq!(frame.format().fourcc(), subject.fourcc(), "the preferred pixel format");
    let seen = subject.identify(&frame);
    held.push_back((frame, seen));
    if held.len() > HELD as usize {
        let (frame, was) = held.pop_front().unwrap();
        assert_eq!(subject.identify(&frame), was, "a held frame has changed");
    }
    seen
}

impl<'a, S: Subject> Player<'a, S> {
    pub fn new(subject: &'a S) -> Self {
        let (device, coded) = subject.open();
        Self::on(subject, &device, coded).unwrap()
    }

    fn on(subject: &'a S, device: &Device, coded: FourCc) -> Result<Self> {
        let decoder = Decoder::start(device, coded, &[FourCc::RGB24, subject.fourcc()], HELD)?;
        Ok(Self { subject, decoder, held: VecDeque::new() })
    }

    fn take(&mut self, frame: Frame) -> Seen {
        hold(self.subject, &mut self.held, frame)
    }

    pub fn feed(&mut self, packets: &[Packet]) -> Vec<Seen> {
        let mut seen = Vec::new();
        for (packet, timestamp) in packets {
            let Self { subject, decoder, held } = self;
            let show = |frame| seen.push(hold(*subject, held, frame));
            decoder.decode(packet, *timestamp, TIMEOUT, show).unwrap();
        }
        seen
    }

    fn send(&self, packet: &[u8], timestamp: Duration) {
        self.decoder.send(packet, timestamp, TIMEOUT).unwrap();
    }

    /// Receives at least `count` frames, and then any that follow promptly.
    fn receive_until_idle(&mut self, count: usize) -> Vec<Seen> {
        let mut seen = Vec::new();
        loop {
            let timeout = if seen.len() < count { TIMEOUT } else { Duration::from_millis(100) };
            match self.decoder.receive(timeout) {
                Ok(frame) => seen.push(self.take(frame.unwrap())),
                Err(error) if error.kind() == ErrorKind::TimedOut => return seen,
                Err(error) => panic!("{error}"),
            }
        }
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
    subject.repeat(|| {
        let (packets, mut player) = (subject.stream(SMALL, 0..20), Player::new(subject));
        assert!(numbered(0..14, SMALL).starts_with(&player.feed(&packets[..14])));
        player.decoder.seek().unwrap();
        assert_eq!(player.play(&packets[15..]), numbered(15..20, SMALL));
        // Seek after a drain, and in the middle of one.
        player.decoder.seek().unwrap();
        player.feed(&packets[..4]);
        player.decoder.drain().unwrap();
        player.decoder.seek().unwrap();
        assert_eq!(player.play(&packets[5..9]), numbered(5..9, SMALL));
        // Enough packets follow that drain to use every buffer again.
        player.decoder.seek().unwrap();
        assert_eq!(player.play(&packets), numbered(0..20, SMALL));
    });
}

pub fn seeks_before_the_first_frame(subject: &impl Subject) {
    subject.repeat(|| {
        let packets = subject.stream(SMALL, 0..9);
        for count in [0, 1] {
            let mut player = Player::new(subject);
            packets[..count].iter().for_each(|(packet, time)| player.send(packet, *time));
            player.decoder.seek().unwrap();
            assert_eq!(player.play(&packets[5..]), numbered(5..9, SMALL));
        }
    });
}

pub fn seeks_across_a_change_of_size(subject: &impl Subject) {
    subject.repeat(|| {
        let (small, odd) = (subject.stream(SMALL, 0..8), subject.stream(ODD, 20..23));
        let mut player = Player::new(subject);
        assert_eq!(player.play(&small[..2]), numbered(0..2, SMALL));
        player.decoder.seek().unwrap();
        assert_eq!(player.play(&odd), numbered(20..23, ODD));
        // This time the change is still pending.
        player.decoder.seek().unwrap();
        player.feed(&[&odd[..2], &small[..2]].concat());
        player.decoder.drain().unwrap();
        player.decoder.seek().unwrap();
        assert_eq!(player.play(&small[5..]), numbered(5..8, SMALL));
    });
}

pub fn drains_while_idle(subject: &impl Subject) {
    let (packets, mut player) = (subject.stream(SMALL, 0..8), Player::new(subject));
    let mut seen = player.feed(&packets[..4]);
    seen.extend(player.receive_until_idle(2 - seen.len().min(2)));
    seen.extend(player.finish());
    assert_eq!(seen, numbered(0..4, SMALL));
    // A second drain has no packets at all.
    let _ = player.decoder.resume(TIMEOUT).unwrap();
    assert_eq!(player.finish(), []);
    let _ = player.decoder.resume(TIMEOUT).unwrap();
    assert_eq!(player.play(&packets[5..]), numbered(5..8, SMALL));
}

pub fn drains_and_resumes(subject: &impl Subject) {
    subject.repeat(|| {
        let (packets, mut player) = (subject.stream(SMALL, 0..15), Player::new(subject));
        assert_eq!(player.play(&[]), []);
        let _ = player.decoder.resume(TIMEOUT).unwrap();
        let mut next = 0;
        for end in [3, 8, 13] {
            assert_eq!(player.play(&packets[next..end]), numbered(next as u64..end as u64, SMALL));
            // The pixels show that the result of `resume` is correct.
            let resumed = player.decoder.resume(TIMEOUT).unwrap();
            assert_eq!(resumed, subject.resumed().unwrap_or(resumed));
            next = match resumed {
                Resumed::Seamlessly => end,
                Resumed::NeedsKeyFrame => end + 2,
            };
        }
    });
}

pub fn changes_of_size_before_and_inside_a_drain(subject: &impl Subject) {
    subject.repeat(|| {
        let parts = [(0..12, SMALL), (12..22, ODD), (22..24, SMALL), (24..25, ODD)];
        let parts = &parts[..if subject.follows_changes() { 4 } else { 1 }];
        let packets: Vec<_> = parts
            .iter()
            .flat_map(|(numbers, size)| subject.stream(*size, numbers.clone()))
            .collect();
        let expected: Vec<_> =
            parts.iter().flat_map(|(numbers, size)| numbered(numbers.clone(), *size)).collect();
        let mut player = Player::new(subject);
        // The last packets are queued together, so that the drain starts before their source changes.
        let (early, late) = packets.split_at(packets.len() - 4);
        let mut seen = player.feed(early);
        seen.extend(player.receive_until_idle((early.len() - 2).saturating_sub(seen.len())));
        late.iter().for_each(|(packet, time)| player.send(packet, *time));
        seen.extend(player.finish());
        assert_eq!(seen, expected);
        // No second end is left over.
        let _ = player.decoder.resume(TIMEOUT).unwrap();
        let (_, size) = parts[parts.len() - 1];
        assert_eq!(player.play(&subject.stream(size, 30..33)), numbered(30..33, size));
    });
}

pub fn an_early_drop(subject: &impl Subject) {
    subject.repeat(|| {
        let packets = subject.stream(SMALL, 0..16);
        drop(Player::new(subject));
        Player::new(subject).send(&packets[0].0, packets[0].1);
        let mut player = Player::new(subject);
        let mut seen = player.feed(&packets[..6]);
        seen.extend(player.receive_until_idle(1));
        assert!(!seen.is_empty());
        player.feed(&packets[6..]);
        player.decoder.drain().unwrap();
        let Player { decoder, held, .. } = player;
        drop(decoder);
        held.iter().for_each(|(frame, was)| assert_eq!(subject.identify(frame), *was));
        drop(held);
        assert_eq!(Player::new(subject).play(&packets[..3]), numbered(0..3, SMALL));
    });
}

pub fn two_threads_follow_changes_of_size(subject: &(impl Subject + Sync)) {
    subject.repeat(|| {
        let parts = [(0..12, SMALL), (12..19, ODD), (19..20, SMALL)];
        let packets = parts.clone().map(|(numbers, size)| subject.stream(size, numbers)).concat();
        let expected = parts.map(|(numbers, size)| numbered(numbers, size)).concat();
        let player = Player::new(subject);
        let (decoder, mut seen) = (&player.decoder, Vec::new());
        std::thread::scope(|scope| {
            scope.spawn(|| {
                packets.iter().for_each(|(packet, time)| player.send(packet, *time));
                decoder.drain().unwrap();
            });
            // This frame outlives two changes of size.
            let first = decoder.receive(TIMEOUT).unwrap().unwrap();
            while let Some(frame) = decoder.receive(TIMEOUT).unwrap() {
                seen.push(subject.identify(&frame));
            }
            seen.insert(0, subject.identify(&first));
        });
        assert_eq!(seen, expected);
    });
}

pub fn a_second_decoder_works_or_is_refused(subject: &impl Subject) {
    let (device, coded) = subject.open();
    let mut first = Player::on(subject, &device, coded).unwrap();
    fails(Decoder::start(&device, coded, &[], 1), ErrorKind::Busy, &[]);
    assert_eq!(first.play(&subject.stream(SMALL, 0..4)), numbered(0..4, SMALL));
    drop(first);
    if subject.reuses_device() {
        let mut second = Player::on(subject, &device, coded).unwrap();
        assert_eq!(second.play(&subject.stream(ODD, 4..8)), numbered(4..8, ODD));
    } else {
        let second = Decoder::start(&device, coded, &[], 1);
        fails(second, ErrorKind::Unsupported, &["open the device again"]);
    }
}

/// For a driver that keeps a drain across a source change.
pub fn bare_streams_get_through_a_source_change_inside_a_drain(subject: &impl Subject) {
    let (device, coded) = subject.open();
    device.negotiate(Direction::Output, &Preferences::new([coded])).unwrap();
    let input = OutputStream::start(&device, 2).unwrap();
    for (packet, timestamp) in [subject.stream(SMALL, 0..1), subject.stream(ODD, 1..2)].concat() {
        let mut buffer = input.acquire(TIMEOUT).unwrap();
        buffer.write_payload(0, &packet).unwrap();
        buffer.set_timestamp(timestamp);
        buffer.queue().unwrap();
    }
    device.wait_for_source_change(TIMEOUT).unwrap();
    for (seen, end) in [((0, SMALL), ErrorKind::SourceChanged), ((1, ODD), ErrorKind::EndOfStream)]
    {
        let frames = CaptureStream::start(&device, 2).unwrap();
        device.drain().unwrap();
        if end == ErrorKind::SourceChanged {
            fails(device.drain(), ErrorKind::Busy, &["in progress"]);
        }
        assert_eq!(subject.identify(&frames.dequeue(TIMEOUT).unwrap()), seen);
        fails(frames.dequeue(TIMEOUT), end, &[]);
    }
}

/// An imitation serves one thread, and imitates one session.
#[macro_export]
macro_rules! decoder_scenarios {
    (imitated $marks:tt $subject:expr) => {
        $crate::scenarios!($marks $subject; decoding:
            a_long_stream_with_every_frame_held
            a_single_packet
            a_late_header
            junk_only
            seeks
            drains_while_idle
            drains_and_resumes
            changes_of_size_before_and_inside_a_drain
            an_early_drop
        );
    };
    ($marks:tt $subject:expr) => {
        $crate::decoder_scenarios!(imitated $marks $subject);
        $crate::scenarios!($marks $subject; decoding:
            seeks_before_the_first_frame
            seeks_across_a_change_of_size
            two_threads_follow_changes_of_size
            a_second_decoder_works_or_is_refused
        );
    };
}
