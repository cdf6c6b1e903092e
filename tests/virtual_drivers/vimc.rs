//! Media pipelines on vimc, each from the state in which it loads.
#![forbid(unsafe_code)]

use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

const RGB: &str = "RGB/YUV Capture";

fn vimc() -> Rig {
    let rig = Rig::new(WEBCAM);
    reload("vimc", "");
    rig
}

fn open(rig: &Rig, name: &str) -> (Virtual, Pipeline) {
    let node = rig.node("vimc", name);
    let pipeline = Pipeline::of(&node).unwrap();
    (node, pipeline)
}

fn wanted(fourcc: FourCc, width: u32, height: u32) -> Preferences {
    Preferences::new([fourcc]).size(width, height)
}

/// Every link, pad and node format.
fn state(pipeline: &Pipeline) -> String {
    format!("{:?}", pipeline.graph().unwrap())
}

/// Asserts that a frame has the sensor's eight bars: white, yellow, cyan, green, magenta, red, blue
/// and black.
#[track_caller]
fn shows_bars(stream: &CaptureStream, width: u32, height: u32) {
    let frame = stream.dequeue(PATIENCE).unwrap();
    let image = frame.image().unwrap();
    assert_eq!(image.size(), Size::new(width, height));
    let is_lit = |bar: u32, component| {
        let (x, y) = ((2 * bar + 1) * width / 16, height - 8);
        // A Bayer pattern has each colour somewhere in four pixels.
        (0..4).find_map(|at| image.sample(component, x + at % 2, y + at / 2)).unwrap() > 100
    };
    let colour = |bar| {
        [Component::G, Component::R, Component::B]
            .iter()
            .fold(0, |bits, &c| bits * 2 + u8::from(is_lit(bar, c)))
    };
    assert_eq!((0..8).map(colour).collect::<Vec<_>>(), [7, 6, 5, 4, 3, 2, 1, 0]);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn raw_and_rgb_frames_come_from_both_sensors_at_several_sizes() {
    for (sensor, raw_node) in [("Sensor A", "Raw Capture 0"), ("Sensor B", "Raw Capture 1")] {
        for (node, fourcc) in [(RGB, FourCc::RGB24), (raw_node, FourCc::SGRBG8)] {
            let rig = vimc();
            let (camera, pipeline) = open(&rig, node);
            let pipeline = pipeline.source(sensor);
            for (width, height) in [(320, 240), (1280, 720), (202, 106)] {
                let before = state(&pipeline);
                let predicted = pipeline.try_negotiate(&wanted(fourcc, width, height)).unwrap();
                assert_eq!(state(&pipeline), before);
                let outcome = pipeline.negotiate(&wanted(fourcc, width, height)).unwrap();
                assert_eq!(
                    (outcome.format(), outcome.adjustments()),
                    (camera.format(Capture).unwrap(), &[][..])
                );
                assert_eq!(
                    (predicted.format().planes(), predicted.notes()),
                    (outcome.format().planes(), outcome.notes())
                );
                assert!(pipeline.graph().unwrap().to_string().starts_with(sensor));
                pipeline.check().unwrap();
                shows_bars(&CaptureStream::start(&camera, 2).unwrap(), width, height);
            }
        }
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn the_graph_prints_as_a_chain_and_other_branches_are_reported() {
    let rig = vimc();
    let (_, pipeline) = open(&rig, RGB);
    let outcome = pipeline.negotiate(&wanted(FourCc::RGB24, 1280, 720).frame_rate(30)).unwrap();
    assert_eq!(outcome.notes(), ["set \"Raw Capture 0\" to SBGGR8 (BA81) 1280x720 to match"]);
    // On Linux 7.3 its sensor has blanking, and so a rate in whole lines.
    let got = outcome.frame_rate();
    assert!(got.is_none_or(|rate| (rate.as_f64() - 30.0).abs() < 0.01));
    assert_eq!(outcome.adjustments(), [Adjustment::FrameRate { asked: 30.into(), got }]);
    let graph = pipeline.graph().unwrap();
    let expected = [
        "Sensor A: [0] SBGGR8_1X8 1280x720",
        "-> Debayer A: [0] SBGGR8_1X8 1280x720 to [1] RGB888_1X24 1280x720",
        "-> Scaler: [0] RGB888_1X24 1280x720 to [1] RGB888_1X24 1280x720",
        "-> RGB/YUV Capture: RGB3 1280x720",
    ];
    assert_eq!(graph.to_string(), expected.join("\n"));
    assert_eq!(graph.find("Scaler").unwrap().pads()[0].crop, Some(Rect::new(0, 0, 1280, 720)));
    assert!(graph.link("Sensor A", "Raw Capture 0").unwrap().is_immutable());
    // vivid's graph has no sub-device, so its node decides alone.
    let alone = Pipeline::of(&rig.camera()).unwrap();
    assert_eq!(
        alone.negotiate(&wanted(FourCc::YUYV, 1, 1)).unwrap().format().size(),
        Size::new(320, 180)
    );
    fails(alone.sensor(), ErrorKind::NotFound, &["no route"]);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_mismatch_is_named_wherever_it_shows() {
    let rig = vimc();
    let (camera, pipeline) = open(&rig, RGB);
    let as_loaded = [
        "\"Sensor A\":0 outputs RGB888_1X24 640x480",
        "\"Debayer A\":0 is set to SRGGB8_1X8 640x480",
    ];
    fails(pipeline.check(), ErrorKind::BrokenPipeline, &as_loaded);
    fails(CaptureStream::start(&camera, 2), ErrorKind::Os, &[as_loaded[0], as_loaded[1], "EPIPE"]);

    pipeline.negotiate(&wanted(FourCc::RGB24, 320, 240)).unwrap();
    assert_eq!(
        camera.negotiate(Capture, &wanted(FourCc::RGB24, 320, 240)).unwrap().adjustments(),
        []
    );
    for outcome in [Device::try_negotiate, Device::negotiate]
        .map(|call| call(&camera, Capture, &wanted(FourCc::RGB24, 800, 600)).unwrap())
    {
        assert_eq!(
            (outcome.format().width(), outcome.adjustments()),
            (800, &[Adjustment::PipelineMismatch][..])
        );
        assert!(
            outcome.notes()[0]
                .ends_with("320x240, but \"RGB/YUV Capture\":0 is set to RGB24 (RGB3) 800x600"),
            "{outcome}"
        );
    }

    pipeline.negotiate(&wanted(FourCc::RGB24, 320, 240)).unwrap();
    let debayer = pipeline.subdevice("Debayer A").unwrap();
    let mut format = debayer.format(0).unwrap();
    format.field = Field::INTERLACED;
    debayer.set_format(0, &format).unwrap();
    fails(CaptureStream::start(&camera, 2), ErrorKind::Os, &["field Interlaced"]);

    pipeline.negotiate(&wanted(FourCc::RGB24, 320, 240)).unwrap();
    pipeline
        .set_link(pipeline.graph().unwrap().link("Debayer A", "Scaler").unwrap(), false)
        .unwrap();
    fails(pipeline.check(), ErrorKind::BrokenPipeline, &["no source is connected to \"Scaler\""]);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn pads_links_and_controls_are_set_by_hand() {
    let rig = vimc();
    let (camera, pipeline) = open(&rig, RGB);
    pipeline.negotiate(&wanted(FourCc::RGB24, 320, 240)).unwrap();
    let scaler = pipeline.subdevice("Scaler").unwrap();
    let (before, odd) = (state(&pipeline), PadFormat::new(BusCode::RGB888_1X24, 101, 51));
    assert_eq!(scaler.try_format(0, &odd).unwrap().size, Size::new(100, 50));
    let rect = Rect::new(20, 0, 40, 40);
    assert_eq!(scaler.try_selection(0, Selection::CROP, rect).unwrap(), rect);
    assert_eq!(state(&pipeline), before);
    assert_eq!(
        scaler.set_selection(0, Selection::CROP, rect).unwrap(),
        scaler.selection(0, Selection::CROP).unwrap()
    );
    assert!(pipeline.graph().unwrap().to_string().contains("(crop 40x40 at (20, 0))"));
    fails(scaler.format(2), ErrorKind::Refused, &["pad 2"]);
    fails(scaler.set_frame_rate(0, 30), ErrorKind::Unsupported, &[]);
    assert!(scaler.codes(0).unwrap().contains(&BusCode::BGR888_1X24));
    assert!(scaler.sizes(0, BusCode::RGB888_1X24).unwrap()[0].contains(Size::new(640, 480)));
    let stored: Vec<_> = camera
        .formats_for(Capture, BusCode::SRGGB10_1X10)
        .unwrap()
        .iter()
        .map(FormatDescription::fourcc)
        .collect();
    assert_eq!(stored, BusCode::SRGGB10_1X10.pixel_formats()[..1]);

    // Negotiation undoes the crop, and labels the node with the sensor's colours.
    let sensor = pipeline.subdevice("Sensor A").unwrap();
    let mut format = sensor.format(0).unwrap();
    format.colorimetry = Colorimetry::new(Colorspace::REC709);
    sensor.set_format(0, &format).unwrap();
    pipeline.negotiate(&wanted(FourCc::RGB24, 400, 240)).unwrap();
    shows_bars(&CaptureStream::start(&camera, 2).unwrap(), 400, 240);

    sensor.subscribe(EventKind::CONTROL, ControlId::CONTRAST.into()).unwrap();
    sensor.set_control(ControlId::CONTRAST, 77).unwrap();
    assert_eq!(sensor.next_event(PATIENCE).unwrap().control_value(), Some(77));
    assert!(sensor.controls().unwrap().find("test_pattern").is_some());
    fails(sensor.timings(), ErrorKind::Unsupported, &[]);

    let graph = pipeline.graph().unwrap();
    fails(
        pipeline.set_link(graph.link("Sensor A", "Debayer A").unwrap(), false),
        ErrorKind::Refused,
        &["\"Sensor A\":0", "immutable"],
    );
    fails(pipeline.subdevice("Sensor C"), ErrorKind::NotFound, &["Sensor B"]);
    fails(Subdevice::open(&camera.path), ErrorKind::NotV4l2, &["sub-device"]);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_streaming_route_is_left_alone() {
    let rig = vimc();
    let ((raw, raw_pipeline), (rgb, pipeline)) = (open(&rig, "Raw Capture 0"), open(&rig, RGB));
    raw_pipeline.negotiate(&wanted(FourCc::SRGGB8, 320, 240)).unwrap();
    let stream = CaptureStream::start(&raw, 2).unwrap();
    let before = state(&pipeline);
    fails(raw_pipeline.negotiate(&wanted(FourCc::SRGGB8, 640, 480)), ErrorKind::Busy, &[]);
    let other = Pipeline::of(&rgb).unwrap().source("Sensor B");
    fails(
        other.negotiate(&wanted(FourCc::RGB24, 640, 480)),
        ErrorKind::Busy,
        &["link", "streaming"],
    );
    assert_eq!(state(&pipeline), before);

    // The scaler makes up for a sensor that may not change.
    assert_eq!(pipeline.negotiate(&wanted(FourCc::RGB24, 160, 120)).unwrap().adjustments(), []);
    assert!(pipeline.graph().unwrap().to_string().starts_with("Sensor A: [0] SRGGB8_1X8 320x240"));
    shows_bars(&stream, 320, 240);
    drop(stream);
    shows_bars(&CaptureStream::start(&rgb, 2).unwrap(), 160, 120);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_failure_says_who_refused_and_changes_nothing() {
    let rig = vimc();
    let pipeline = open(&rig, RGB).1.source("Sensor B");
    let before = state(&pipeline);
    fails(
        pipeline.negotiate(&wanted(FourCc::NV12, 640, 480)),
        ErrorKind::NoMatch,
        &["\"Scaler\":1 outputs no bus code", "NV12"],
    );
    fails(
        pipeline.negotiate(&Preferences::new([FourCc::RGB24]).exact_size(9000, 9000)),
        ErrorKind::NoMatch,
        &["at \"Scaler\":1", "4096x2160"],
    );
    assert_eq!(state(&pipeline), before);

    let scaler = pipeline.graph().unwrap().find("Scaler").unwrap().path().unwrap().to_owned();
    // A container may give a node any name in /dev, but subfolders are not searched.
    std::fs::rename(&scaler, "/dev/scaler").unwrap();
    let renamed = pipeline.try_negotiate(&wanted(FourCc::RGB24, 640, 480));
    std::fs::create_dir_all("/dev/hidden").unwrap();
    std::fs::rename("/dev/scaler", "/dev/hidden/scaler").unwrap();
    let (graph, result) = (pipeline.graph(), pipeline.negotiate(&wanted(FourCc::RGB24, 640, 480)));
    std::fs::rename("/dev/hidden/scaler", &scaler).unwrap();
    assert_eq!(renamed.unwrap().format().size(), Size::new(640, 480));
    fails(result, ErrorKind::NotFound, &["/dev/v4l-subdev", "for \"Scaler\""]);
    assert_eq!(graph.unwrap().find("Scaler").unwrap().error().unwrap().kind(), ErrorKind::NotFound);
}
