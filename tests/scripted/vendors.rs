//! The drivers in vendors' kernels, as bug reports describe them.

use crate::buffers::with_buffers;
use crate::common::{fails, raw};
use crate::driver::*;
use std::time::Duration;
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

const QUERY_TIMINGS: u8 = 99;

#[test]
fn a_format_that_the_driver_forgets_is_believed() {
    let driver = with_buffers(Driver::obliging()).on(G_FMT, |state, words| {
        *format_in(words) =
            raw(FourCc::from(0), state.format.width, state.format.height, &[(0, 0)]);
        Ok(())
    });
    let (device, _) = driver
        .on(DQBUF, |_, words| {
            crate::buffers::buffer_in(words).1.bytesused = 800 * 600;
            Ok(())
        })
        .open();
    let outcome =
        device.negotiate(Capture, &Preferences::new([FourCc::GREY]).size(800, 600)).unwrap();
    assert_eq!(outcome.format().planes()[0].bytes_per_line(), 800);
    let stream = CaptureStream::start(&device, 2).unwrap();
    assert_eq!(stream.dequeue(Duration::ZERO).unwrap().image().unwrap().fourcc(), FourCc::GREY);
    stream.restart().unwrap();
}

#[test]
fn a_refused_dequeue_is_blamed_on_the_signal_if_that_is_the_cause() {
    let kinds = [
        (Err(libc::ENOLCK), ErrorKind::NoSignal),
        (Ok(()), ErrorKind::SourceChanged),
        (Err(libc::ENOTTY), ErrorKind::Refused),
    ];
    for (timings, kind) in kinds {
        let driver = with_buffers(Driver::obliging()).failing(DQBUF, libc::EINVAL);
        let (device, _) = driver
            .on(QUERY_TIMINGS, move |_, words| {
                words[1..3].copy_from_slice(&[1920, 1080]);
                timings
            })
            .open();
        fails(CaptureStream::start(&device, 2).unwrap().dequeue(Duration::ZERO), kind, &[]);
        if kind == ErrorKind::NoSignal {
            fails(device.lock_to_source(Duration::ZERO), kind, &[]);
        }
    }
}

#[test]
fn packed_samples_under_an_unpacked_name_are_suspected() {
    let layout = |stride| {
        Format::try_from(raw(FourCc::SBGGR10, 2304, 1296, &[(stride, stride * 1296)]))
            .unwrap()
            .layout()
    };
    fails(layout(3072), ErrorKind::BadLayout, &["needs 4608", "may be packed, 10 bits each"]);
    assert!(!layout(2304).unwrap_err().to_string().contains("packed"));
}

#[test]
fn the_largest_size_is_a_real_one() {
    let largest = |driver: Driver| {
        driver
            .open()
            .0
            .negotiate(Capture, &Preferences::new([FourCc::GREY]).largest_size())
            .unwrap()
            .format()
            .size()
    };
    let smallest_if_too_large = Driver::changing(CAPTURE, |format| {
        if format.width > 2592 || format.height > 1944 {
            (format.width, format.height) = (64, 64);
        }
    });
    assert_eq!(largest(smallest_if_too_large), Size::new(2592, 1944));
    let any_height = Driver::changing(CAPTURE, |format| format.width = format.width.min(1920));
    assert_eq!(
        largest(any_height.list(ENUM_SIZES, &[&[3, 32, 1920, 8, 32, 3136, 8]])),
        Size::new(1920, 3136)
    );
}

#[test]
fn a_buffer_that_ignores_the_stride_is_enlarged_or_refused() {
    for takes_size in [true, false] {
        let (device, _) = Driver::new(CAPTURE, move |format, _| {
            let asked = format.plane_fmt[0].sizeimage;
            fill(format, 1);
            let own =
                format.plane_fmt[0].bytesperline * format.height + format.width * format.height / 2;
            format.plane_fmt[0].sizeimage = own.max(if takes_size { asked } else { 0 });
            Ok(())
        })
        .open();
        let outcome = device.negotiate(
            Capture,
            &Preferences::new([FourCc::NV12]).exact_size(1920, 1080).stride_alignment(256),
        );
        if takes_size {
            assert_eq!(outcome.unwrap().format().planes()[0].size_image(), 2048 * 1620);
        } else {
            fails(outcome, ErrorKind::NoMatch, &["3317632", "3248640"]);
        }
    }
}

#[test]
fn an_encoder_that_will_not_start_points_at_its_level() {
    let (device, _) =
        with_buffers(Driver::changing(CODEC, |_| ())).failing(STREAMON, libc::ESRCH).open();
    fails(CaptureStream::start(&device, 2), ErrorKind::Os, &["level", "bitrate", "size"]);
}
