//! The order of the calls to a codec, and replies that no driver in tests/codecs returns.

use crate::controls::first_value;
use crate::driver::*;
use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;
use test_support::{fails, planes, raw};
use v4l2_mplane::Direction::{Capture, Output};
use v4l2_mplane::*;

fn is_coded(format: &Raw) -> bool {
    [FourCc::H264, FourCc::HEVC].contains(&format.pixelformat.into())
}

/// A codec that echoes the size of coded buffers, and pads raw formats to 128x32.
pub fn codec(output: FourCc, capture: FourCc) -> Driver {
    let driver = Driver::new(CODEC, |format, _| {
        if !is_coded(format) {
            (format.width, format.height) =
                (format.width.next_multiple_of(128), format.height.next_multiple_of(32));
            fill(format, 1);
        }
        Ok(())
    });
    driver.with(|state| {
        state.output = Some(raw(output, 128, 96, &[(128, 18432)]));
        state.format = raw(capture, 128, 96, &[(128, 18432)]);
    })
}

/// Setting a format resets its rectangle to the padded size.
fn with_rectangle(driver: Driver, rect: [u32; 4], writable: bool) -> Driver {
    let exchange = move |state: &mut State, words: &mut [u32]| {
        let last = state.log.iter().rposition(|&call| call == S_FMT);
        let (width, height) =
            state.requests.last().map_or((0, 0), |last| (last.width, last.height));
        let moved = writable && state.log[last.unwrap_or(0)..].contains(&S_SELECTION);
        if state.log.last() == Some(&S_SELECTION) {
            state.compose = Some(words[3..7].try_into().unwrap());
        }
        let reset = [0, 0, width.next_multiple_of(128), height.next_multiple_of(32)];
        words[3..7].copy_from_slice(&if moved {
            state.compose.unwrap()
        } else {
            last.map_or(rect, |_| reset)
        });
        Ok(())
    };
    driver.on(G_SELECTION, exchange).on(S_SELECTION, exchange)
}

#[test]
fn an_encoder_is_set_up_in_order_with_buffers_and_a_crop() {
    let script = with_rectangle(codec(FourCc::NV12, FourCc::H264), [0, 0, 128, 96], true);
    let (device, driver) = script.with(|state| state.rate = Some([15, 1])).open();
    let wanted = Preferences::new([FourCc::NV12]).size(1366, 770).frame_rate(25);
    let outcome = device.negotiate(Output, &wanted).unwrap();
    assert_eq!(
        (outcome.format().size(), outcome.visible_rect()),
        (Size::new(1408, 800), Rect::new(0, 0, 1366, 770))
    );
    assert_eq!(outcome.coded_format(), device.format(Capture).ok());
    assert!(planes(&outcome.coded_format().unwrap())[0].1 >= 1366 * 770);
    let mut sets = driver.state().log.clone();
    sets.retain(|call| [S_FMT, S_PARM, S_SELECTION].contains(call));
    assert_eq!(sets, [S_FMT, S_FMT, S_PARM, S_SELECTION]);
    assert!(!is_coded(driver.state().requests.last().unwrap()));
}

#[test]
fn a_named_coded_format_is_undone_on_failure() {
    let (device, _) = codec(FourCc::NV12, FourCc::H264).open();
    let both = || [Output, Capture].map(|direction| device.format(direction).unwrap());
    let before = both();
    let wanted =
        Preferences::new([FourCc::NV12]).coded_formats([FourCc::HEVC]).coded_buffer_size(500_000);
    device.try_negotiate(Output, &wanted).unwrap();
    fails(
        device.negotiate(Output, &wanted.clone().exact_size(100, 100)),
        ErrorKind::NoMatch,
        &["128x128"],
    );
    assert_eq!(both(), before);
    let coded = device.negotiate(Output, &wanted).unwrap().coded_format().unwrap();
    assert_eq!((coded.fourcc(), planes(&coded)[0].1), (FourCc::HEVC, 500_000));
}

#[test]
fn an_encoder_that_cannot_crop_says_so() {
    let outcome = codec(FourCc::NV12, FourCc::H264)
        .open()
        .0
        .negotiate(Output, &Preferences::new([FourCc::NV12]).size(1920, 1080));
    let expected = Adjustment::VisibleRect {
        asked: Rect::new(0, 0, 1920, 1080),
        got: Rect::new(0, 0, 1920, 1088),
    };
    assert_eq!(outcome.unwrap().adjustments()[1], expected);
}

#[test]
fn a_decoders_input_needs_buffers() {
    let script = Driver::new(CODEC, |format, _| {
        format.plane_fmt[0].sizeimage = 0;
        Ok(())
    });
    let (device, _) =
        script.with(|state| state.output = Some(raw(FourCc::H264, 0, 0, &[(0, 0)]))).open();
    let wanted = Preferences::new([FourCc::H264]).size(1920, 1080);
    fails(device.negotiate(Output, &wanted), ErrorKind::NoMatch, &["buffers of 0 bytes"]);
}

#[test]
fn a_decoder_keeps_its_visible_rectangle() {
    for (fourcc, sets) in [(FourCc::NV12, false), (FourCc::NV12M, true)] {
        let script = codec(FourCc::H264, FourCc::NV12)
            .with(|state| state.format = raw(FourCc::NV12, 1920, 1088, &[(1920, 3133440)]));
        let (device, driver) = with_rectangle(script, [0, 0, 1920, 1080], false).open();
        let outcome = device.negotiate(Capture, &Preferences::new([fourcc])).unwrap();
        assert_eq!(outcome.visible_rect(), Rect::new(0, 0, 1920, 1080));
        assert_eq!(driver.state().log.contains(&S_FMT), sets);
    }
}

#[test]
fn an_encoder_uses_its_controls_and_never_tells_coda_to_go_on() {
    const ENCODER_CMD: u8 = 77;
    for (name, commands) in [(b"coda", &[1][..]), (b"some", &[1, 0])] {
        let (set, sent) = (Rc::new(RefCell::new(Vec::new())), Rc::new(RefCell::new(Vec::new())));
        let (to_set, to_get, to_send) = (set.clone(), set.clone(), sent.clone());
        let driver = crate::buffers::with_buffers(codec(FourCc::NV12, FourCc::H264))
            .with(|state| state.format = raw(FourCc::H264, 128, 96, &[(0, 18432)]))
            .on(0, |_, words| {
                (words[0], words[21], words[22]) = (u32::from_ne_bytes(*name), 0x8000_0005, CODEC);
                Ok(())
            })
            .on(QUERY_CONTROL, |_, words| {
                (words[1], words[12]) = (1, 1 << 30);
                [0x0099_09cf, 0x0099_09d8, 0x0099_09e2, 0x0099_09e5, 0x0099_0b84]
                    .contains(&words[0])
                    .then_some(())
                    .ok_or(libc::EINVAL)
            })
            .on(S_EXT_CTRLS, move |_, words| {
                to_set
                    .borrow_mut()
                    .push(*first_value(words) / 1000 * 1000 + *first_value(words) % 2);
                Ok(())
            })
            .on(G_EXT_CTRLS, move |_, words| {
                *first_value(words) = *to_get.borrow().last().unwrap();
                Ok(())
            })
            .on(ENCODER_CMD, move |_, words| {
                to_send.borrow_mut().push(words[0]);
                Ok(())
            })
            .on(DQBUF, |state, words| {
                let has_stopped =
                    state.log.iter().filter(|&&call| call == ENCODER_CMD).count() == 1;
                Err(if words[1] == 9 && has_stopped { libc::EPIPE } else { libc::EAGAIN })
            });
        let encoder = Encoder::start(&driver.open().0, &Preferences::new([FourCc::NV12])).unwrap();
        encoder.draw(Duration::ZERO, Duration::ZERO, |_| Ok(())).unwrap();
        encoder.force_key_frame().unwrap();
        assert_eq!(encoder.set_bitrate(2_000_500).unwrap(), 2_000_000);
        // The three controls for headers, the key frame and the bitrate.
        assert_eq!(*set.borrow(), [1, 1, 1, 1, 2_000_000]);
        encoder.drain().unwrap();
        assert_eq!(encoder.receive(Duration::ZERO).unwrap(), None);
        encoder.resume(Duration::ZERO).unwrap();
        encoder.draw(Duration::ZERO, Duration::ZERO, |_| Ok(())).unwrap();
        assert_eq!(*sent.borrow(), commands);
    }
}
