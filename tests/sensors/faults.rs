//! Each way in which real sensors and receivers accept a setting that does not work.

use crate::rig::{is_near, Rig};
use crate::spoil::SPOILED_WIDTH;
use test_support::{fails, strings};
use v4l2_mplane::*;

const TWO_ON_ISI: &str = "isi:ov5640,imx219";

fn wanted(fourcc: FourCc, width: u32, height: u32) -> Preferences {
    Preferences::new([fourcc]).size(width, height)
}

/// The format and size of a negotiation that the kernel then accepts.
#[track_caller]
fn gives(rig: &Rig, wanted: Preferences) -> String {
    let format = rig.pipeline.negotiate(&wanted).unwrap().format();
    assert!(rig.validates(), "{}", rig.pipeline.graph().unwrap());
    rig.pipeline.check().unwrap();
    format!("{} {}", format.fourcc().name().unwrap(), format.size())
}

#[track_caller]
fn refuses(rig: &Rig, fourccs: &[FourCc]) {
    let before = rig.state();
    fails(
        rig.pipeline.negotiate(&Preferences::new(fourccs.to_vec())),
        ErrorKind::NoMatch,
        &["outputs no bus code"],
    );
    assert_eq!(rig.state(), before);
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn two_cameras_on_a_crossbar_are_set_alone() {
    let (first, second) = (Rig::new(TWO_ON_ISI), Rig::on_node(TWO_ON_ISI, "mxc_isi.1.capture", 1));
    let chain = |rig: &Rig| format!("{} {:?}", rig.pipeline.graph().unwrap(), rig.settings());
    assert!(chain(&first).starts_with("ov5640") && chain(&second).starts_with("imx219"));
    assert!(second.pipeline.sensor().unwrap().name().starts_with("imx219"));

    second.sensor.set_format(0, &PadFormat::new(BusCode::SRGGB8_1X8, 640, 480)).unwrap();
    let before = chain(&second);
    assert_eq!(gives(&first, wanted(FourCc::NV12, 1280, 720)), "NV12 1280x720");
    assert_eq!(chain(&second), before);
    fails(second.pipeline.check(), ErrorKind::BrokenPipeline, &["imx219"]);

    let (_stream, before) = (CaptureStream::start(&first.device, 1).unwrap(), chain(&first));
    assert_eq!(gives(&second, wanted(FourCc::SRGGB10, 1920, 1080)), "SRGGB10 1920x1080");
    CaptureStream::start(&second.device, 1).unwrap();
    assert_eq!(chain(&first), before);
    fails(first.pipeline.measure_sensor(), ErrorKind::Busy, &[]);
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn a_second_camera_takes_blocks_of_its_own() {
    let pair = "camss:ov5640,imx219";
    let (first, second) = (Rig::new(pair), Rig::on_node(pair, "msm_vfe0_video1", 1));
    assert_eq!(gives(&first, wanted(FourCc::UYVY, 1280, 720)), "UYVY 1280x720");
    let before = first.pipeline.graph().unwrap().to_string();
    assert!(second.pipeline.sensor().unwrap().name().starts_with("imx219"));
    assert_eq!(gives(&second, wanted(FourCc::SRGGB10P, 1920, 1080)), "SRGGB10P 1920x1080");
    assert!(first.validates() && first.pipeline.graph().unwrap().to_string() == before);
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn raw_data_keeps_its_order_depth_and_size() {
    let rkcif = Rig::new("rkcif:imx219");
    refuses(&rkcif, &[FourCc::YUYV, FourCc::RGB24, FourCc::SBGGR10]);
    let stored = rkcif.device.formats_for(Direction::Capture, BusCode::SRGGB10_1X10).unwrap();
    assert_eq!(
        stored.iter().map(FormatDescription::fourcc).collect::<Vec<_>>(),
        [FourCc::SRGGB10, FourCc::SRGGB10P]
    );

    let rkisp1 = Rig::new("rkisp1:ov5647");
    refuses(&rkisp1, &[FourCc::SRGGB10, FourCc::SGBRG12, FourCc::SGBRG8]);
    assert_eq!(gives(&rkisp1, wanted(FourCc::SGBRG10, 1280, 720)), "SGBRG10 1296x972");
    let isi = Rig::on_node(TWO_ON_ISI, "mxc_isi.1.capture", 1);
    assert_eq!(gives(&isi, wanted(FourCc::SRGGB10, 1280, 720)), "SRGGB10 1640x1232");
    assert_eq!(
        gives(&Rig::new("cfe:imx296"), wanted(FourCc::SBGGR16, 1456, 1088)),
        "SBGGR16 1456x1088"
    );
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn a_flip_changes_the_order_at_once() {
    let rig = Rig::new("imx8mpisp:imx219");
    let any =
        || Preferences::new([FourCc::SRGGB10, FourCc::SGRBG10]).size(1600, 1200).frame_rate(20);
    assert_eq!(gives(&rig, any()), "SRGGB10 1640x1232");
    rig.sensor.set_control(ControlId::HFLIP, true).unwrap();
    assert_eq!([gives(&rig, any()), gives(&rig, any())], ["SGRBG10 1640x1232"; 2]);
    rig.sensor.set_control(ControlId::HFLIP, false).unwrap();
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn a_raw_sensors_rate_is_its_blanking() {
    let rig = Rig::new("unicam:imx219");
    let full_hd = || wanted(FourCc::SRGGB10P, 1920, 1080);
    is_near(rig.pipeline.negotiate(&full_hd().frame_rate(15)).unwrap().frame_rate(), 15.0);
    assert_eq!(rig.sensor.control(ControlId::VBLANK).unwrap(), 2446);
    assert_eq!(gives(&rig, full_hd().min_frame_rate(60)), "SRGGB10P 1640x1232");
    assert!((60.0..60.6).contains(&rig.rate_by_controls()));
    assert_eq!(gives(&rig, full_hd().min_frame_rate(90)), "SRGGB10P 640x480");
    assert_eq!(rig.sensor.control(ControlId::VBLANK).unwrap(), 658);

    let before = rig.state();
    fails(
        rig.pipeline.negotiate(&full_hd().min_frame_rate(500)),
        ErrorKind::NoMatch,
        &["below the minimum of 500 fps"],
    );
    is_near(rig.sensor.try_frame_rate(0, 50).ok(), 50.0);
    assert_eq!(rig.state(), before);
    is_near(rig.sensor.set_frame_rate(0, 50).ok(), 50.0);
    is_near(rig.sensor.frame_rate(0).unwrap(), rig.rate_by_controls());
    is_near(Some(50.into()), rig.rate_by_controls());

    // A new pipeline knows only the mode that is set, until it measures the others.
    let fresh = Pipeline::of(&rig.device).unwrap();
    let known =
        |sensor: Sensor| sensor.modes().iter().filter(|mode| mode.frame_rates().is_some()).count();
    assert_eq!(
        (known(fresh.sensor().unwrap()), fresh.try_negotiate(&full_hd()).unwrap().frame_rate()),
        (1, None)
    );
    let before = rig.state();
    let modes = strings(fresh.measure_sensor().unwrap().modes());
    assert_eq!((modes.len(), rig.state()), (8, before));
    assert_eq!(modes[1], "SRGGB10_1X10 1920x1080, up to 47.572 fps, from 1920x1080 at (688, 700)");
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn controls_survive_a_negotiation_and_a_failure() {
    let rig = Rig::new("rkcif:imx219");
    let ids = [ControlId::VBLANK, ControlId::EXPOSURE, ControlId::ANALOGUE_GAIN];
    let values = || ids.map(|id| rig.sensor.control(id).unwrap());
    gives(&rig, wanted(FourCc::SRGGB10, 3280, 2464));
    ids.into_iter()
        .zip([3000, 3500, 100])
        .for_each(|(id, value)| drop(rig.sensor.set_control(id, value).unwrap()));

    let before = rig.state();
    SPOILED_WIDTH.set(1920);
    let result = rig
        .pipeline
        .negotiate(&Preferences::new([FourCc::SRGGB10]).exact_size(1920, 1080).frame_rate(40));
    SPOILED_WIDTH.set(0);
    fails(result, ErrorKind::NoMatch, &["EIO"]);
    assert_eq!(rig.state(), before);

    gives(&rig, wanted(FourCc::SRGGB10, 1920, 1080));
    assert_eq!(values(), [3000, 3500, 100]);
    gives(&rig, wanted(FourCc::SRGGB10, 1920, 1080).frame_rate(15));
    assert_eq!(values(), [2446, 3500, 100]);
    // The exposure ends four lines before the frame.
    gives(&rig, wanted(FourCc::SRGGB10, 1920, 1080).frame_rate(30));
    assert_eq!(values(), [683, 1080 + 683 - 4, 100]);
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn a_bridge_shares_one_format_and_its_node_converts() {
    let rig = Rig::new("sun6i:ov5640dvp");
    assert_eq!(gives(&rig, wanted(FourCc::YUYV, 1920, 1080)), "YUYV 1920x1080");
    // The first is the sensor's nearest mode, and the second is its nearest mode that is no smaller.
    assert_eq!(gives(&rig, wanted(FourCc::UYVY, 800, 600)), "UYVY 720x576");
    assert_eq!(gives(&rig, Preferences::new([FourCc::UYVY]).min_size(800, 600)), "UYVY 1024x768");
    assert_eq!(gives(&rig, wanted(FourCc::NV12, 1280, 720)), "NV12 1280x720");
    CaptureStream::start(&rig.device, 1).unwrap();
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn a_stale_interval_is_not_believed() {
    for rig in [Rig::new("sun6i:ov5640dvp"), Rig::new(TWO_ON_ISI)] {
        let rate = |wanted: Preferences| {
            let rate = rig.pipeline.negotiate(&wanted).unwrap().frame_rate();
            assert_eq!(rate, rig.sensor.frame_rate(0).unwrap());
            rate
        };
        is_near(rate(wanted(FourCc::YUYV, 640, 480).frame_rate(15)), 15.0);
        is_near(
            rate(Preferences::new([FourCc::YUYV]).exact_size(1920, 1080).min_frame_rate(30)),
            30.0,
        );
        is_near(rate(Preferences::new([FourCc::YUYV]).largest_size().frame_rate(15)), 15.0);
        assert_eq!(rig.sensor.format(0).unwrap().size, Size::new(2592, 1944));
    }
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn a_bridges_rate_is_that_of_its_signal() {
    let rig = Rig::new("unicam:tc358743");
    rig.sensor.lock_to_source(std::time::Duration::from_secs(30)).unwrap();
    let outcome =
        rig.pipeline.negotiate(&Preferences::new([FourCc::UYVY]).min_frame_rate(50)).unwrap();
    assert_eq!(
        (outcome.format().size(), outcome.frame_rate()),
        (Size::new(1280, 720), Some(60.into()))
    );
    fails(
        rig.pipeline.negotiate(&Preferences::new([FourCc::UYVY]).min_frame_rate(75)),
        ErrorKind::NoMatch,
        &["it reaches 60 fps"],
    );
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn a_crop_that_is_left_on_the_sensor_is_widened() {
    let rig = Rig::new("cfe:imx296");
    rig.sensor.set_selection(0, Selection::CROP, Rect::new(0, 0, 640, 480)).unwrap();
    assert_eq!(
        gives(&rig, Preferences::new([FourCc::SBGGR10P]).largest_size()),
        "SBGGR10P 1456x1088"
    );
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn a_picture_keeps_its_shape() {
    // One crops before its scaler, and one after.
    for (rig, block, pad) in
        [(Rig::new("rkisp1:ov5647"), "rkisp1_isp", 0), (Rig::new(TWO_ON_ISI), "mxc_isi.0", 1)]
    {
        let outcome = rig.pipeline.negotiate(&wanted(FourCc::NV12, 600, 600)).unwrap();
        let mode = rig.sensor.format(0).unwrap().size;
        assert_eq!(
            outcome.notes().iter().find(|note| note.contains("source's")),
            Some(&format!("the source's {mode} is cropped and scaled to 600x600"))
        );
        let crop = rig.pipeline.graph().unwrap().find(block).unwrap().pads()[pad].crop.unwrap();
        assert!(
            rig.validates() && crop.width == crop.height && crop.left > 0 && crop.left % 2 == 0,
            "{crop}"
        );
    }
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn a_camera_starts_on_every_pair_and_reaches_its_sensors_controls() {
    // camss waits for an interrupt before it starts.
    for pair in crate::rig::pairs().iter().filter(|pair| !pair.starts_with("camss")) {
        let rig = Rig::new(pair);
        let node = rig.pipeline.graph().unwrap().to_string();
        let wanted = Preferences::any().size(1280, 720).frame_rate(30);
        let mut camera = Camera::open(&rig.path, &wanted)
            .unwrap_or_else(|error| panic!("{pair}: {error}\n{node}"));
        assert!(
            camera.negotiated().frame_rate().is_some() && rig.pipeline.check().is_ok(),
            "{pair}"
        );
        if pair.ends_with(":imx219") {
            camera.set_control(ControlId::ANALOGUE_GAIN, 57).unwrap();
            assert!(camera.apply_settings(&"exposure=334".parse().unwrap()).unwrap().is_empty());
            let saved = camera.save_settings().unwrap().to_string();
            assert!(
                saved.contains("analogue_gain=57\n") && saved.contains("exposure=334\n"),
                "{saved}"
            );
        }
    }
}

/// The model does not cover camss, so there is no frame to check.
#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn limited_range_yuv_is_not_labelled_as_full_range() {
    let rig = Rig::new("camss:tc358743");
    let outcome = rig.pipeline.negotiate(&Preferences::new([FourCc::UYVY])).unwrap();
    let formats = [outcome.format(), rig.device.format(Direction::Capture).unwrap()];
    assert_eq!(
        formats.map(|format| format.effective_colorimetry().quantization()),
        [Quantization::LIMITED_RANGE, Quantization::FULL_RANGE]
    );
}
