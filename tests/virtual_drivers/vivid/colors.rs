//! vivid's colour bars as RGB, and the memory that they are read from.

use super::camera::shows_bars;
use test_support::rig::*;
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

fn frame(camera: &Virtual, fourcc: FourCc) -> Frame {
    camera.set(fourcc, 320, 180);
    CaptureStream::start(camera, 2).unwrap().dequeue(PATIENCE).unwrap()
}

#[test]
#[ignore = "needs vivid: run scripts/test --slow"]
fn the_bars_have_their_colours_in_every_format_encoding_and_range() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    camera.set_frame_rate(Capture, 60).unwrap();
    for fourcc in camera.fourccs() {
        if fourcc.info().unwrap().placement(Component::H).is_some() {
            // Until this is set, vivid reports the default hue encoding, but its hues range up to 255.
            for hue in ["Hue 0-256", "Hue 0-179"] {
                camera.play("hsv_encoding", hue);
                shows_bars(&frame(&camera, fourcc), 8);
            }
            continue;
        }
        let (info, frame) = (fourcc.info().unwrap(), frame(&camera, fourcc));
        if info.placement(Component::Y).is_some() && info.placement(Component::Cb).is_none() {
            let rgb = frame.to_rgb().unwrap();
            assert!(
                rgb[rgb.len() - 3..] == [0; 3]
                    && rgb[rgb.len() - 900..][..3].iter().all(|grey| grey.abs_diff(191) < 3),
                "{fourcc}"
            );
            continue;
        }
        // vivid truncates to the format's depth, and in YUV a step of luma and one of chroma add up.
        let depths = info
            .components()
            .filter(|&own| own != Component::A)
            .map(|own| info.placement(own).unwrap().bit_depth());
        let steps = if info.placement(Component::Cb).is_some() { 3 } else { 1 };
        shows_bars(&frame, (256u32 >> depths.min().unwrap().min(8)) as u8 * steps + 3);
    }
    for range in ["Full Range", "Limited Range"] {
        camera.play("quantization", range);
        shows_bars(&frame(&camera, FourCc::RGB24), 2);
        let controls = camera.controls().unwrap();
        for encoding in controls.find("y_cbcr_encoding").unwrap().menu() {
            camera.play("y_cbcr_encoding", encoding.index());
            // In constant luminance, green comes from the steep foot of the transfer function.
            shows_bars(
                &frame(&camera, FourCc::NV12),
                if encoding.name().contains("Constant") { 12 } else { 4 },
            );
        }
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn cached_buffers_are_granted_where_the_driver_offers_them() {
    for hints in [1, 0] {
        let rig = Rig::new(&format!("{WEBCAM} allocators=0 cache_hints={hints}"));
        let camera = rig.camera();
        camera.set(FourCc::NV12M, 320, 180);
        let stream = CaptureStream::start_cached(&camera, 2).unwrap();
        let otherwise =
            if DmaHeap::open("system").is_ok() { Caching::Heap } else { Caching::Plain };
        assert_eq!(stream.caching(), if hints == 1 { Caching::NonCoherent } else { otherwise });
        shows_bars(&stream.dequeue(PATIENCE).unwrap(), 4);
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_decoders_frames_convert_without_their_padding() {
    let rig = Rig::new(WEBCAM);
    let (decoder, packets) = (
        crate::vicodec::video::decoder(&rig).cached(),
        crate::vicodec::video::encode(&rig, (650, 370), 0..1, 5),
    );
    decoder.send(&packets[0].0, packets[0].1, PATIENCE).unwrap();
    let (frame, mut rgb) = (decoder.receive(PATIENCE).unwrap().unwrap(), vec![7; 5]);
    assert_eq!(frame.caching() == Caching::Heap, DmaHeap::open("system").is_ok());
    assert_eq!(
        (frame.to_rgb_into(&mut rgb).unwrap(), rgb.len()),
        (Size::new(650, 370), 650 * 370 * 3)
    );
    let expected =
        (f64::from(test_support::scenarios::pictures::luma(0, 649, 369)) - 16.0) * 255.0 / 219.0;
    assert!((f64::from(rgb[rgb.len() - 1]) - expected).abs() < 4.0);
}
