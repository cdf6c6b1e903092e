//! `Frame::convert_into`, and the encoder's conversions, on vivid's colour bars.

use super::camera::shows_bars;
use test_support::rig::*;
use test_support::{fails, pixels::Picture};
use v4l2_mplane::*;

/// Y, Cb and Cr of the green bar, which is 75% green, in limited-range Rec. 709.
const GREEN_709: [u16; 3] = [133, 63, 52];

fn frame(camera: &Virtual, fourcc: FourCc) -> Frame {
    camera.set(fourcc, 640, 360);
    CaptureStream::start(camera, 2).unwrap().dequeue(PATIENCE).unwrap()
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_frame_takes_the_format_and_colours_of_its_target() {
    let rig = Rig::new(WEBCAM);
    let (camera, rec709) = (rig.camera(), Colorimetry::new(Colorspace::REC709));
    for fourcc in [FourCc::YUYV, FourCc::NV21M, FourCc::XBGR32, FourCc::SRGGB12] {
        let (frame, mut target) =
            (frame(&camera, fourcc), Picture::random(FourCc::NV12, 640, 360, 64, 1));
        frame.convert_into(&mut target.image_mut(), rec709).unwrap();
        let green = [Component::Y, Component::Cb, Component::Cr]
            .map(|own| target.image().sample(own, 280, 350).unwrap());
        assert!(
            green.iter().zip(GREEN_709).all(|(a, b)| a.abs_diff(b) <= 2),
            "{fourcc}: {green:?}"
        );
        let mut small = Picture::random(FourCc::NV12, 320, 180, 1, 1);
        fails(
            frame.convert_into(&mut small.image_mut(), rec709),
            ErrorKind::InvalidInput,
            &["640x360", "320x180"],
        );
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn an_encoder_converts_to_its_own_format_and_colours() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    for fourcc in [FourCc::YUYV, FourCc::NV12] {
        let wanted = Preferences::new([fourcc])
            .size(640, 360)
            .colorimetry(Colorimetry::new(Colorspace::REC709));
        let device = crate::vicodec::video::fine_encoder(&rig);
        let encoder = Encoder::start(&device, &wanted).unwrap();
        let decoder = Decoder::start(&rig.decoder(), FourCc::FWHT, &[fourcc], 1).unwrap();
        let check = || {
            let packet = encoder.receive(PATIENCE).unwrap().unwrap();
            decoder.send(packet.data(), packet.timestamp(), PATIENCE).unwrap();
            let decoded = decoder.receive(PATIENCE).unwrap().unwrap();
            assert_eq!(
                decoded.format().effective_colorimetry().encoding(),
                YcbcrEncoding::REC709.into()
            );
            shows_bars(&decoded, 6);
        };
        let captured = frame(&camera, FourCc::YUYV);
        assert_eq!(
            captured.format().effective_colorimetry().encoding(),
            YcbcrEncoding::BT601.into()
        );
        let (rgb, timestamp) = (captured.to_rgb().unwrap(), captured.timestamp());
        encoder.send_frame(captured, PATIENCE).unwrap();
        check();
        let image =
            Image::new(&Format::minimal(FourCc::RGB24, 640, 360, 1).unwrap(), &[&rgb]).unwrap();
        encoder.send(&image, timestamp + PATIENCE, PATIENCE).unwrap();
        check();
    }
}
