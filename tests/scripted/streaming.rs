use crate::buffers::{buffer_in, with_buffers, PLANE_LENGTH};
use crate::driver::*;
use std::collections::VecDeque;
use std::time::Duration;
use test_support::{fails, raw};
use v4l2_mplane::*;

const SECOND: Duration = Duration::from_secs(1);
/// Delivers frames given as `[index, bytesused, data_offset, sequence]`, and then fails with `errno`.
fn delivering(frames: &[[u32; 4]], errno: i32) -> Driver {
    let mut frames = VecDeque::from(frames.to_vec());
    with_buffers(Driver::obliging()).on(DQBUF, move |_, words| {
        let (buffer, plane) = buffer_in(words);
        [buffer.index, plane.bytesused, plane.data_offset, buffer.sequence] =
            frames.pop_front().ok_or(errno)?;
        (buffer.timestamp, buffer.length) = ([i64::MAX, i64::MAX], 99);
        Ok(())
    })
}

fn start(driver: Driver) -> (CaptureStream, Handle) {
    let (device, handle) = driver.open();
    (CaptureStream::start(&device, 2).unwrap(), handle)
}

#[test]
fn a_long_payload_is_a_frame_and_a_short_one_an_error_of_its_own() {
    let (stream, _) = start(delivering(
        &[[0, 3112960, 0, 0], [1, 1628, 0, 1], [0, 0, 0, 2], [1, 3110528, 128, 3]],
        libc::EAGAIN,
    ));
    let next = || stream.dequeue(SECOND).unwrap();
    assert_eq!(next().image().unwrap().size(), Size::new(1920, 1080));
    let short = next();
    fails(short.image(), ErrorKind::ShortFrame, &["1628", "3110400"]);
    assert_eq!(
        (short.payload(0).unwrap().len(), short.payload(1), short.timestamp().is_zero()),
        (1628, None, false)
    );
    drop(short);
    fails(next().image(), ErrorKind::ShortFrame, &["0 bytes"]);
    assert_eq!(next().payload(0).unwrap().len(), 3110400);
    fails(stream.dequeue(Duration::from_millis(10)), ErrorKind::TimedOut, &["10ms"]);
}

#[test]
fn a_payload_outside_the_mapping_is_refused_and_the_buffer_kept() {
    let (stream, _) = start(delivering(
        &[[0, PLANE_LENGTH + 1, 0, 0], [0, 100, 101, 1], [0, u32::MAX, u32::MAX, 2], [0, 9, 0, 3]],
        0,
    ));
    for range in ["0..3112961", "101..100", "4294967295..4294967295"] {
        fails(stream.dequeue(SECOND), ErrorKind::MalformedReply, &[range, "3112960"]);
    }
    assert_eq!(stream.dequeue(SECOND).unwrap().sequence(), 3);
}

#[test]
fn a_buffer_is_never_handed_out_twice() {
    let (stream, _) = start(delivering(
        &[[0, 9, 0, 0], [0, 9, 0, 1], [2, 9, 0, 2], [u32::MAX, 9, 0, 3], [1, 9, 0, 4]],
        0,
    ));
    std::mem::forget(stream.dequeue(SECOND).unwrap());
    for index in ["0", "2", "4294967295"] {
        fails(stream.dequeue(SECOND), ErrorKind::MalformedReply, &[&format!("buffer {index},")]);
    }
    assert_eq!(stream.dequeue(SECOND).unwrap().index(), 1);
}

#[test]
fn gaps_in_the_sequence_are_dropped_frames() {
    let frames = [u32::MAX - 1, 1, 1, 2, 0].map(|sequence| [0, 9, 0, sequence]);
    let (stream, _) = start(delivering(&frames, 0));
    assert_eq!(frames.map(|_| stream.dequeue(SECOND).unwrap().dropped_before()), [0, 2, 0, 0, 0]);
}

#[test]
fn a_frame_that_is_overtaken_is_one_drop() {
    let frames = [0, 2, 1, 3].map(|sequence| [0, 9, 0, sequence]);
    let (stream, _) = start(delivering(&frames, 0));
    assert_eq!(frames.map(|_| stream.dequeue(SECOND).unwrap().dropped_before()), [0, 1, 0, 0]);
}

#[test]
fn an_unplugged_device_ends_an_endless_wait() {
    let (stream, _) = start(delivering(&[], libc::ENODEV).failing(STREAMOFF, libc::ENODEV));
    fails(stream.dequeue(Duration::MAX), ErrorKind::Disconnected, &[]);
    fails(stream.stop(), ErrorKind::Disconnected, &["stop the capture stream"]);
}

#[test]
fn absurd_allocations_are_refused_and_released() {
    let granting = |count| {
        delivering(&[], 0).on(REQBUFS, move |_, words| {
            words[0] = count;
            Ok(())
        })
    };
    let describing = |planes, length| {
        delivering(&[], 0).on(QUERYBUF, move |_, words| {
            let (buffer, plane) = buffer_in(words);
            (buffer.length, plane.length) = (planes, length);
            Ok(())
        })
    };
    for (script, kind, part) in [
        (granting(0), ErrorKind::MalformedReply, "0 buffers"),
        (granting(u32::MAX), ErrorKind::MalformedReply, "4294967295 buffers"),
        (describing(9, 1), ErrorKind::MalformedReply, "9 planes"),
        (describing(1, 0), ErrorKind::Os, "0 bytes"),
    ] {
        let (device, driver) = script.open();
        fails(CaptureStream::start(&device, 2), kind, &[part]);
        assert_eq!(driver.state().log.last(), Some(&REQBUFS));
    }
}

#[test]
fn a_driver_that_cannot_orphan_buffers_is_released_by_the_last_frame() {
    let script = delivering(&[[0, 9, 0, 0]], 0).on(REQBUFS, |state, _| {
        (state.log.iter().filter(|&&call| call == REQBUFS).count() != 2)
            .then_some(())
            .ok_or(libc::EBUSY)
    });
    let (stream, driver) = start(script);
    let frame = stream.dequeue(SECOND).unwrap();
    fails(stream.stop(), ErrorKind::Busy, &["VIDIOC_REQBUFS"]);
    driver.state().log.clear();
    drop(frame);
    assert_eq!(driver.state().log, [REQBUFS]);
}

#[test]
fn an_importer_that_wants_more_is_told_apart_before_the_ioctl() {
    let encoder = with_buffers(Driver::changing(CODEC, |_| ()))
        .with(|state| state.format.plane_fmt[0].sizeimage = 4177920);
    let (device, driver) = encoder.open();
    let buffer = vec![DmaBuf::new(memory(4147200).into()).unwrap()];
    let mut stream = DmaBufOutputStream::start(&device, 2).unwrap();
    fails(stream.queue(&buffer[..]), ErrorKind::BufferTooSmall, &["4147200", "4177920"]);
    fails(stream.queue(&[]), ErrorKind::InvalidInput, &["0 memory planes"]);
    // SAFETY: nothing else has this memory.
    fails(
        unsafe { CaptureStream::import(&device, &[&buffer]) },
        ErrorKind::BufferTooSmall,
        &["4147200", "4177920"],
    );
    assert!(!driver.state().log.contains(&QBUF));
}

#[test]
fn a_start_that_cannot_work_says_why() {
    let crowded = delivering(&[], 0).failing(STREAMON, libc::ENOSPC).open().0;
    fails(CaptureStream::start(&crowded, 2), ErrorKind::Os, &["bandwidth", "frame rate", "ENOSPC"]);
    let read_only = Driver::changing(0x0120_0001, |_| ()).open().0;
    fails(CaptureStream::start(&read_only, 2), ErrorKind::Unsupported, &["only read()"]);
    let (device, _) =
        with_buffers(Driver::changing(CODEC, |_| ())).failing(QBUF, libc::EBADR).open();
    let frame =
        OutputStream::start(&device, 2).map(|stream| stream.acquire(SECOND).unwrap().queue());
    fails(frame.unwrap(), ErrorKind::Unsupported, &["stateless decoder"]);
}

#[test]
fn an_event_is_dequeued_only_when_poll_names_one() {
    let (device, driver) = Driver::obliging().on(SUBSCRIBE, |_, _| Ok(())).open();
    for answer in [Err(libc::EINTR), Ok(libc::POLLERR), Ok(libc::POLLHUP)] {
        driver.state().polls = vec![answer; 3];
        fails(device.wait_for_source_change(Duration::ZERO), ErrorKind::TimedOut, &[]);
    }
    driver.state().events = vec![5];
    driver.state().polls = vec![Err(libc::EINTR)];
    device.wait_for_source_change(Duration::ZERO).unwrap();
}

#[test]
fn unread_events_are_bounded_and_the_rare_one_survives() {
    let (device, driver) = Driver::obliging().on(SUBSCRIBE, |_, _| Ok(())).open();
    driver.state().events = vec![2];
    for _ in 0..30 {
        driver.state().events.extend([4; 200]);
        fails(device.wait_for_source_change(Duration::ZERO), ErrorKind::TimedOut, &[]);
    }
    let kinds: Vec<_> =
        std::iter::from_fn(|| device.try_next_event().unwrap()).map(|event| event.kind()).collect();
    assert_eq!(
        (kinds.len(), kinds[0], kinds[1]),
        (4096, EventKind::END_OF_STREAM, EventKind::FRAME_SYNC)
    );
}

/// Starts a stream of that format whose one frame can be exported.
fn exporting(format: Raw) -> (CaptureStream, Handle) {
    let script = delivering(&[[0, PLANE_LENGTH, 0, 0]], libc::EAGAIN)
        .with(|state| state.format = format)
        .on(EXPBUF, |_, words| {
            words[4] = std::os::fd::IntoRawFd::into_raw_fd(memory(4096)) as u32;
            Ok(())
        });
    start(script)
}

fn positions<'a>(planes: impl Iterator<Item = ExportedPlane<'a>>) -> Vec<(u32, u32)> {
    planes.map(|plane| (plane.offset(), plane.stride())).collect()
}

#[test]
fn a_stated_layout_holds_for_frames_and_exports() {
    let (mut stream, _) = exporting(raw(FourCc::NV12, 800, 450, &[(800, 600_000)]));
    let stated = |memory, offset| {
        Layout::new(FourCc::NV21, Size::new(800, 450), &[(0, 0, 800), (memory, offset, 832)])
            .unwrap()
    };
    fails(stream.set_layout(stated(1, 0)), ErrorKind::BadLayout, &["memory plane 1"]);
    fails(stream.set_layout(stated(0, 500_000)), ErrorKind::BadLayout, &["600000"]);
    stream.set_layout(stated(0, 360_064)).unwrap();
    let frame = stream.dequeue(SECOND).unwrap();
    let chroma = frame.image().unwrap().plane(Component::Cr).unwrap().data();
    assert_eq!(chroma.as_ptr(), frame.payload(0).unwrap()[360_064..].as_ptr());
    let export = frame.export().unwrap();
    assert_eq!(positions(export.planes()), [(0, 800), (360_064, 832)]);
    assert_eq!(export.drm_format(), Some((u32::from_le_bytes(*b"NV21"), 0)));
}

#[test]
fn a_tiled_frame_is_read_and_exported_with_its_modifier() {
    let (stream, _) = exporting(raw(FourCc::NV12_32L32, 1920, 1050, &[(1920, 3072000)]));
    let frame = stream.dequeue(SECOND).unwrap();
    let export = frame.export().unwrap();
    assert_eq!(export.drm_format(), Some((u32::from_le_bytes(*b"NV12"), 0x0900_0000_0000_0001)));
    assert_eq!(positions(export.color_planes()), [(0, 1920), (1920 * 1056, 1920)]);
    // A program that ignores modifiers must not mistake this format for a linear one.
    assert_eq!((export.drm_fourcc(), export.planes().len()), (None, 1));
    let mut target = test_support::pixels::Picture::random(FourCc::NV12, 64, 2, 1, 1);
    frame.detile_into(&mut target.image_mut()).unwrap();
    assert_eq!(target.memory, [[0; 192]]);
}
