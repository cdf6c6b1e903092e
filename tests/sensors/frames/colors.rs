//! Frames must carry the colorimetry of their data, whatever the pads and the video node report.

use super::check::{rgb_error, shows_the_scene, TOLERANCE};
use super::scene::Enabled;
use super::{capture, first_frame, has_note, wanted, PATIENCE};
use crate::rig::Rig;
use v4l2_mplane::Direction::{Capture, Output};
use v4l2_mplane::*;

const FULL: Quantization = Quantization::FULL_RANGE;
const LIMITED: Quantization = Quantization::LIMITED_RANGE;

fn range(format: Format) -> Quantization {
    format.effective_colorimetry().quantization()
}

fn rec709() -> Colorimetry {
    Colorimetry::new(Colorspace::REC709).with_encoding(YcbcrEncoding::REC709)
}

mod ov5640 {
    use super::*;

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn a_constant_range_on_the_node_is_overridden_everywhere() {
        for pair in ["sun6i:ov5640dvp", "rkisp1:ov5640"] {
            let (rig, nv12) = (Rig::new(pair), wanted(FourCc::NV12, 320, 240));
            let predicted = rig.pipeline.try_negotiate(&nv12).unwrap();
            let (outcome, frame) = capture(&rig, &nv12);
            shows_the_scene(&frame);
            assert_eq!((range(outcome.format()), predicted.format()), (FULL, outcome.format()));
            assert_eq!(range(rig.device.format(Capture).unwrap()), LIMITED);

            // Another open file knows nothing of that negotiation.
            let device = Device::open(&rig.path).unwrap();
            assert_eq!(device.try_negotiate(Capture, &nv12).unwrap().format(), outcome.format());
            assert_eq!(device.negotiate(Capture, &nv12).unwrap().format(), outcome.format());
            assert_eq!(CaptureStream::start(&device, 3).unwrap().format(), outcome.format());
            let mut camera = Camera::open(&rig.path, &nv12).unwrap();
            assert_eq!(camera.negotiated().format(), outcome.format());
            shows_the_scene(&camera.next_frame(PATIENCE).unwrap());
        }
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn an_encoder_is_given_the_range_of_the_data() {
        let (rig, nv12) = (Rig::new("rkisp1:ov5640"), wanted(FourCc::NV12, 640, 480));
        rig.pipeline.negotiate(&nv12).unwrap();
        let device = Encoder::find(FourCc::FWHT).unwrap();
        let encoder = Encoder::start_for(&rig.device, &device, &nv12).unwrap();
        assert_eq!(range(device.format(Output).unwrap()), FULL);
        let stream = CaptureStream::start(&rig.device, 4).unwrap();
        encoder.send_frame(stream.dequeue(PATIENCE).unwrap(), PATIENCE).unwrap();
        let packet = encoder.receive(PATIENCE).unwrap().unwrap();
        // This is the `quantization` field of vicodec's `fwht_cframe_hdr`, which is big-endian.
        assert_eq!(packet.data()[36..40], u32::from(FULL).to_be_bytes());
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn colours_that_are_left_on_a_source_pad_are_ignored() {
        let rig = Rig::new("isi:ov5640");
        let yuyv = wanted(FourCc::YUYV, 320, 240);
        let first = rig.pipeline.negotiate(&yuyv).unwrap().format();
        let pad = "\"mxc_isi.0\":1 [fmt:YUV8_1X24/320x240 field:none colorspace:rec709]";
        rig.media_ctl(&["-V", pad]);
        shows_the_scene(&first_frame(&rig));
        let (outcome, frame) = capture(&rig, &yuyv);
        shows_the_scene(&frame);
        // The pad and the node store what they are sent, so they are now right too.
        let pad = rig.pipeline.subdevice("mxc_isi.0").unwrap().format(1).unwrap();
        assert_eq!([outcome.format(), rig.device.format(Capture).unwrap()], [first; 2]);
        assert_eq!(pad.colorimetry, first.colorimetry());
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn a_colorimetry_that_is_only_echoed_is_an_adjustment() {
        let rig = Rig::new("isi:ov5640");
        let hd = wanted(FourCc::NV12, 320, 240).colorimetry(rec709());
        let expected = [
            Adjustment::Colorspace { asked: Colorspace::REC709, got: Colorspace::SRGB },
            Adjustment::Encoding {
                asked: YcbcrEncoding::REC709.into(),
                got: YcbcrEncoding::BT601.into(),
            },
        ];
        assert_eq!(rig.pipeline.try_negotiate(&hd).unwrap().adjustments(), expected);
        let (outcome, frame) = capture(&rig, &hd);
        assert_eq!(outcome.adjustments(), expected);
        shows_the_scene(&frame);
        assert_eq!(rig.device.negotiate(Capture, &hd).unwrap().adjustments(), expected);
        shows_the_scene(&first_frame(&rig));
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn rgb_from_a_fixed_matrix_has_a_note_and_any_avoids_it() {
        for rig in [Rig::new("isi:ov5640"), Rig::self_path("rkisp1:ov5640")] {
            let rgb = wanted(FourCc::XBGR32, 320, 240);
            let (outcome, frame) = capture(&rig, &rgb);
            assert!(
                rgb_error(&frame) > TOLERANCE && has_note(&outcome, "capture YUV"),
                "{outcome}"
            );
            assert!(has_note(&rig.pipeline.try_negotiate(&rgb).unwrap(), "capture YUV"));
            assert!(has_note(&rig.device.negotiate(Capture, &rgb).unwrap(), "capture YUV"));
            shows_the_scene(&capture(&rig, &Preferences::any().size(320, 240)).1);
        }
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn yuv_that_is_made_from_rgb_is_limited_range() {
        let rig = Rig::new("isi:ov5640");
        rig.pipeline.negotiate(&wanted(FourCc::YUYV, 320, 240)).unwrap();
        let graph = rig.pipeline.graph().unwrap();
        let receiver = graph.entities().iter().find(|entity| entity.name().starts_with("csis"));
        for (entity, pad, code) in [
            (rig.pipeline.sensor().unwrap().name(), 0, "RGB565_1X16"),
            (receiver.unwrap().name(), 1, "RGB565_1X16"),
            ("crossbar", 3, "RGB565_1X16"),
            ("mxc_isi.0", 1, "YUV8_1X24"),
        ] {
            let colors = "colorspace:rec709 quantization:full-range";
            rig.media_ctl(&[
                "-V",
                &format!("{entity:?}:{pad} [fmt:{code}/320x240 field:none {colors}]"),
            ]);
        }
        let frame = first_frame(&rig);
        assert_eq!(range(frame.format()), LIMITED);
        shows_the_scene(&frame);
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn a_second_node_has_the_colours_of_the_running_route() {
        let (main, other) = (Rig::new("rkisp1:ov5640"), Rig::self_path("rkisp1:ov5640"));
        let nv12 = wanted(FourCc::NV12, 320, 240);
        main.pipeline.negotiate(&nv12).unwrap();
        let _stream = CaptureStream::start(&main.device, 3).unwrap();
        assert_eq!(range(other.pipeline.try_negotiate(&nv12).unwrap().format()), FULL);
        shows_the_scene(&capture(&other, &nv12).1);
    }
}

mod imx219 {
    use super::*;

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn an_isp_has_the_same_colours_after_raw_capture() {
        let (rig, any) = (Rig::new("rkisp1:imx219"), Preferences::any().size(640, 480));
        let first = capture(&rig, &any).0.format();
        for raw in [FourCc::SRGGB10, FourCc::SRGGB8] {
            capture(&rig, &wanted(raw, 640, 480));
            let (outcome, frame) = capture(&rig, &any);
            shows_the_scene(&frame);
            assert_eq!(outcome.format(), first);
            assert_eq!(rig.sensor.format(0).unwrap().code, BusCode::SRGGB10_1X10);
        }
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn grey_has_the_range_of_the_isp() {
        let (outcome, frame) = capture(&Rig::new("rkisp1:imx219"), &wanted(FourCc::GREY, 320, 240));
        assert_eq!(range(outcome.format()), LIMITED);
        shows_the_scene(&frame);
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn an_isp_produces_the_matrix_and_range_but_not_the_primaries() {
        let colors = rec709().with_quantization(FULL);
        let rig = Rig::self_path("rkisp1:imx219");
        let (outcome, frame) = capture(&rig, &wanted(FourCc::NV12, 320, 240).colorimetry(colors));
        shows_the_scene(&frame);
        assert_eq!(
            outcome.adjustments(),
            [Adjustment::Colorspace { asked: Colorspace::REC709, got: Colorspace::RAW }]
        );
        // The video node's own conversion to RGB needs the ISP's default.
        shows_the_scene(&capture(&rig, &wanted(FourCc::XBGR32, 320, 240).colorimetry(colors)).1);

        // The driver echoes this encoding, and uses BT.601.
        let unknown = rec709().with_encoding(YcbcrEncoding::XV709);
        let (outcome, frame) = capture(&rig, &wanted(FourCc::NV12, 320, 240).colorimetry(unknown));
        assert_eq!(outcome.format().colorimetry().encoding(), YcbcrEncoding::BT601.into());
        shows_the_scene(&frame);
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn bayer_data_is_full_range() {
        let rig = Rig::new("isi:imx219");
        shows_the_scene(&capture(&rig, &wanted(FourCc::SRGGB8, 640, 480)).1);
        let reply = rig.device.set_format(Capture, &FormatRequest::new(FourCc::SRGGB8, 640, 480));
        assert_eq!(range(reply.unwrap()), LIMITED);
        shows_the_scene(&first_frame(&rig));
    }

    /// The README warns of this.
    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn a_raw_sensors_black_level_is_not_subtracted() {
        let _pedestal = Enabled::new("pedestal");
        for pair in ["unicam:imx219", "rkisp1:imx219"] {
            let frame = capture(&Rig::new(pair), &Preferences::any().size(640, 480)).1;
            let darkest = frame.to_rgb().unwrap().into_iter().min().unwrap();
            assert!((12..=20).contains(&darkest), "{pair}: {darkest}");
        }
    }
}
