//! Drivers that cannot run in a guest, as their source or bug reports describe them.

use crate::buffers::with_buffers;
use crate::driver::*;
use std::time::Duration;
use test_support::{fails, raw};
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
            #[cfg(feature = "tokio")]
            {
                use futures_util::{FutureExt, StreamExt};
                let stream = CaptureStream::start(&device, 2).unwrap();
                assert_eq!(stream.frames().take(3).count().now_or_never(), Some(1));
            }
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

/// Follows `fimc_adjust_mplane_format`, whose hardware always writes unpadded rows.
fn exynos_fimc(capabilities: u32) -> Device {
    let adjust = |format: &mut Raw, _| {
        let (width, height, mut plane) = (format.width, format.height, format.plane_fmt[0]);
        plane.bytesperline = width.max(plane.bytesperline);
        plane.sizeimage = (width * height * 12 / 8).max(plane.sizeimage);
        *format = raw(FourCc::NV12, width, height, &[(plane.bytesperline, plane.sizeimage)]);
        Ok(())
    };
    Driver::new(capabilities, adjust).open().0
}

#[test]
fn a_stride_that_is_only_echoed_is_refused() {
    let wanted = |width| Preferences::new([FourCc::NV12]).exact_size(width, 240);
    let aligned =
        |width| exynos_fimc(CAPTURE).negotiate(Capture, &wanted(width).stride_alignment(256));
    fails(aligned(320), ErrorKind::NoMatch, &["stride of 512", "ignores it"]);
    assert_eq!(aligned(512).unwrap().format().planes()[0].bytes_per_line(), 512);

    // The other device of a pair can need such a stride too.
    let padding = |capabilities| {
        let adjust = |format: &mut Raw, _| {
            fill(format, 256);
            Ok(())
        };
        Driver::new(capabilities, adjust).open().0
    };
    for (source, sink) in
        [(exynos_fimc(CAPTURE), padding(OUTPUT)), (padding(CAPTURE), exynos_fimc(OUTPUT))]
    {
        fails(source.negotiate_with(&sink, &wanted(320)), ErrorKind::NoMatch, &["ignores it"]);
    }
}

#[test]
fn a_separately_aligned_chroma_plane_is_not_shared_or_called_aligned() {
    // The RK3588's HDMI receiver, as `hdmirx_set_fmt` answers for a 576p signal.
    let adjust = |format: &mut Raw, _| {
        *format = raw(FourCc::NV24, 720, 576, &[(768, (768 + 1472) * 576)]);
        Ok(())
    };
    let (hdmi, wanted) = (Driver::new(CAPTURE, adjust).open().0, Preferences::new([FourCc::NV24]));
    assert!(hdmi.negotiate(Capture, &wanted).unwrap().format().layout().is_ok());
    fails(
        hdmi.negotiate(Capture, &wanted.clone().stride_alignment(128)),
        ErrorKind::NoMatch,
        &["ratio"],
    );
    let in_ratio = |format: &mut Raw, _| {
        *format = raw(FourCc::NV24, 720, 576, &[(768, (768 + 1536) * 576)]);
        Ok(())
    };
    let sink = Driver::new(OUTPUT, in_ratio).open().0;
    fails(
        hdmi.negotiate_with(&sink, &wanted),
        ErrorKind::NoMatch,
        &["chroma stride", "1472", "1536"],
    );
}

#[test]
fn a_missing_image_view_does_not_decide_the_size() {
    // Rockchip's vendor rkcif clamps to its sensor, packs 10-bit samples and aligns rows to 256 bytes.
    let rkcif = |listed: &[(FourCc, u32)]| {
        let adjust = |format: &mut Raw, _| {
            let (width, height) = (format.width.clamp(64, 2304), format.height.clamp(64, 1296));
            let fourcc = FourCc::from(format.pixelformat);
            let bits = if fourcc == FourCc::GREY { 8 } else { 10 };
            let stride = (width * bits / 8).next_multiple_of(256);
            *format = raw(fourcc, width, height, &[(stride, stride * height)]);
            Ok(())
        };
        let sizes: &[u32] = &[3, 64, 2304, 8, 64, 1296, 8];
        Driver::new(CAPTURE, adjust).formats(listed).list(ENUM_SIZES, &[sizes]).open().0
    };
    for wanted in [
        Preferences::new([FourCc::SBGGR10]).largest_size(),
        Preferences::any().largest_size(),
        Preferences::any().size(2304, 1296),
    ] {
        let outcome = rkcif(&[(FourCc::SBGGR10, 0)]).negotiate(Capture, &wanted).unwrap();
        assert_eq!(outcome.format().size(), Size::new(2304, 1296));
        assert!(outcome.notes()[0].contains("no image view"), "{outcome}");
    }
    // A format that was not named comes after any that has a view.
    let both = rkcif(&[(FourCc::SBGGR10, 0), (FourCc::GREY, 0)]);
    let outcome = both.negotiate(Capture, &Preferences::any().largest_size()).unwrap();
    assert_eq!((outcome.format().fourcc(), outcome.format().width()), (FourCc::GREY, 2304));
}

#[test]
fn bayer_frames_are_full_range_even_without_a_media_device() {
    // c3-isp's video node always reports limited range.
    let io_mc = CAPTURE | CapabilityFlags::IO_MC.bits();
    let (device, _) =
        with_buffers(Driver::changing(io_mc, |format| format.quantization = 2)).open();
    let range = |format: Format| format.colorimetry().quantization();
    let wanted = Preferences::new([FourCc::SRGGB8]).size(64, 48);
    let sink = Driver::changing(OUTPUT, |_| ()).open().0;
    let (own, sink) = device.negotiate_with(&sink, &wanted).unwrap();
    let formats = [own.format(), sink.format(), CaptureStream::start(&device, 2).unwrap().format()];
    assert_eq!(formats.map(range), [Quantization::FULL_RANGE; 3]);
    assert_eq!(range(device.format(Capture).unwrap()), Quantization::LIMITED_RANGE);
}

#[test]
fn an_encoder_that_will_not_start_points_at_its_level() {
    let (device, _) =
        with_buffers(Driver::changing(CODEC, |_| ())).failing(STREAMON, libc::ESRCH).open();
    fails(CaptureStream::start(&device, 2), ErrorKind::Os, &["level", "bitrate", "size"]);
}
