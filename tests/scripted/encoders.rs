//! Encoders that fail or skip pictures, which no stub firmware does.

use crate::buffers::{buffer_in, with_buffers};
use crate::coded::codec;
use crate::driver::*;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;
use test_support::{fails, raw};
use v4l2_mplane::*;

const CAPTURE_TYPE: u32 = 9;
const ERROR: u32 = 0x40;

/// The flags of a picture's buffer, and those of its packet if it has one.
type Fate = (u32, Option<u32>);

#[derive(Default)]
struct Queues {
    pictures: VecDeque<(u32, [i64; 2], u32)>,
    empty: VecDeque<u32>,
    packets: VecDeque<u32>,
}

/// An encoder without controls, commands or timestamps on its packets. The picture whose timestamp
/// is 11 seconds has the given fate.
fn start(fate: Fate) -> Encoder {
    let queues = Rc::new(RefCell::new(Queues::default()));
    let shared = queues.clone();
    let driver = with_buffers(codec(FourCc::NV12, FourCc::H264))
        .with(|state| state.format = raw(FourCc::H264, 128, 96, &[(0, 18432)]))
        .on(QBUF, move |_, words| {
            let (buffer, mut queues) = (buffer_in(words).0, queues.borrow_mut());
            if buffer.type_ == CAPTURE_TYPE {
                queues.empty.push_back(buffer.index);
            } else {
                let (flags, packet) = if buffer.timestamp[0] == 11 { fate } else { (0, Some(0)) };
                queues.pictures.push_back((buffer.index, buffer.timestamp, flags));
                queues.packets.extend(packet);
            }
            Ok(())
        })
        .on(DQBUF, move |_, words| {
            let ((buffer, plane), mut queues) = (buffer_in(words), shared.borrow_mut());
            if buffer.type_ == CAPTURE_TYPE {
                buffer.flags = queues.packets.pop_front().ok_or(libc::EAGAIN)?;
                (buffer.index, plane.bytesused) = (queues.empty.pop_front().unwrap(), 100);
            } else {
                (buffer.index, buffer.timestamp, buffer.flags) =
                    queues.pictures.pop_front().ok_or(libc::EAGAIN)?;
            }
            Ok(())
        });
    Encoder::start(&driver.open().0, &Preferences::new([FourCc::NV12])).unwrap()
}

fn draw(encoder: &Encoder, seconds: u64) -> Result<()> {
    encoder.draw(Duration::from_secs(seconds), Duration::ZERO, |_| Ok(()))
}

#[test]
fn a_failed_picture_is_reported_once_and_shifts_no_timestamp() {
    let (skipped, failed) =
        (vec![Ok(10), Ok(12)], vec![Ok(10), Err(ErrorKind::CorruptFrame), Ok(12)]);
    for (fate, expected) in [
        ((0, None), &skipped),
        ((ERROR, None), &failed),
        ((0, Some(ERROR)), &failed),
        ((ERROR, Some(ERROR)), &failed),
    ] {
        let (encoder, mut found) = (start(fate), Vec::new());
        for seconds in 10..13 {
            draw(&encoder, seconds).unwrap();
            for _ in 0..2 {
                found.extend(std::iter::from_fn(|| encoder.try_receive().transpose()));
                std::thread::sleep(Duration::from_millis(10));
            }
        }
        let seconds = |packet: Packet| packet.timestamp().as_secs();
        let found =
            found.into_iter().map(|result| result.map(seconds).map_err(|error| error.kind()));
        assert_eq!(&found.collect::<Vec<_>>(), expected, "{fate:?}");
    }
}

#[test]
fn an_encoder_that_cannot_drain_says_so_once_and_keeps_running() {
    let encoder = start((0, Some(0)));
    draw(&encoder, 1).unwrap();
    fails(encoder.force_key_frame(), ErrorKind::Unsupported, &["drain"]);
    fails(encoder.drain(), ErrorKind::Unsupported, &["drain"]);
    encoder.draw(Duration::from_secs(2), Duration::ZERO, |_| encoder.force_key_frame()).unwrap();
    fails(draw(&encoder, 3), ErrorKind::Unsupported, &["drain"]);
    draw(&encoder, 3).unwrap();
    assert_eq!(std::iter::from_fn(|| encoder.try_receive().unwrap()).count(), 3);
}
