//! The graphs of real camera drivers, which have no sensor here.

use crate::nodes::{nodes, open};
use crate::spoil::SPOILED_WIDTH;
use std::process::Command;
use test_support::fails;
use test_support::v4l2_ctl::compare_controls;
use v4l2_mplane::*;

const CAMERAS: [(&str, &str); 3] =
    [("rkisp1", "1_mainpath"), ("qcom-camss", "video0"), ("mxc-isi", "0.capture")];

fn media_ctl(device: &Device) -> String {
    let output = Command::new("media-ctl")
        .args(["-p", "-d", device.capabilities().bus_info()])
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// What `media-ctl` prints of each pad of an entity.
fn printed_pads<'a>(printed: &'a str, entity: &Entity) -> Vec<&'a str> {
    let (_, from) =
        printed.split_once(&format!("- entity {}: {} (", entity.id(), entity.name())).unwrap();
    from.split("\n\n").next().unwrap().split("\tpad").skip(1).collect()
}

/// Asserts that the graph has what `media-ctl` prints, no more and no less.
fn agrees_with_media_ctl(device: &Device, graph: &Graph) {
    let printed = media_ctl(device);
    assert_eq!(printed.matches("- entity ").count(), graph.entities().len());
    assert_eq!(printed.matches("\t\t-> ").count(), graph.links().len());
    for entity in graph.entities() {
        assert!(
            printed.contains(&format!("device node name {}\n", entity.path().unwrap().display()))
        );
        let pads = printed_pads(&printed, entity);
        assert_eq!(pads.len(), entity.pads().len());
        for (text, pad) in pads.iter().zip(entity.pads()) {
            assert_eq!(
                text.lines().next().unwrap().to_uppercase().contains("SOURCE"),
                pad.is_source,
                "{text}"
            );
            // `media-ctl` shows a pad of a crossbar only if a route uses it.
            if let Some(format) =
                pad.format.filter(|format| !format.code.to_string().contains("METADATA"))
            {
                let expected = format!("fmt:{}/{}", format.code, format.size);
                assert!(
                    text.contains(&expected) || entity.name() == "crossbar",
                    "{expected} in {text}"
                );
            }
            for (name, rect) in [("crop", pad.crop), ("compose", pad.compose)] {
                let expected = rect.map_or(format!(" {name}:"), |r| {
                    format!(" {name}:({},{})/{}", r.left, r.top, r.size())
                });
                assert_eq!(text.contains(&expected), rect.is_some(), "{expected} in {text}");
            }
        }
    }
    for link in graph.links() {
        let [source, sink] =
            [link.source(), link.sink()].map(|end| graph.entity(end.entity).unwrap());
        let flags = [(link.is_enabled(), "ENABLED"), (link.is_immutable(), "IMMUTABLE")];
        let flags: Vec<_> = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
        let expected = format!("-> \"{}\":{} [{}]", sink.name(), link.sink().pad, flags.join(","));
        assert!(
            printed_pads(&printed, source)[link.source().pad as usize].contains(&expected),
            "{expected}"
        );
    }
}

/// Walks up from the node, asserting that both ends of each link agree, and counts the links.
fn consistent_links(graph: &Graph, node: &str, size: Size) -> usize {
    let format = |end: PadId| graph.entity(end.entity).unwrap().pads()[end.pad as usize].format;
    let mut entity =
        graph.entities().iter().find(|entity| entity.name().ends_with(node)).unwrap().id();
    let mut count = 0;
    while let Some(link) = graph.links().iter().find(|link| {
        link.is_enabled() && link.sink().entity == entity && format(link.source()).is_some()
    }) {
        let gives = format(link.source()).unwrap();
        match format(link.sink()) {
            Some(takes) => assert_eq!(
                (gives.code, gives.size, gives.field),
                (takes.code, takes.size, takes.field),
                "{graph}"
            ),
            None => assert_eq!(gives.size, size, "{graph}"),
        }
        (entity, count) = (link.source().entity, count + 1);
    }
    count
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn every_listed_format_leaves_the_route_consistent() {
    for ((driver, node), links) in CAMERAS.into_iter().zip([2, 3, 2]) {
        let camera = open(driver, node);
        let pipeline = Pipeline::of(&camera).unwrap();
        agrees_with_media_ctl(&camera, &pipeline.graph().unwrap());
        let mut unreachable = Vec::new();
        let listed = camera.formats(Direction::Capture).unwrap();
        for (entry, (width, height)) in
            listed.iter().zip([(1920, 1080), (640, 480), (1366, 770)].into_iter().cycle())
        {
            let Ok(outcome) =
                pipeline.negotiate(&Preferences::new([entry.fourcc()]).size(width, height))
            else {
                unreachable.push(entry.fourcc());
                continue;
            };
            let size = outcome.format().size();
            assert_eq!(outcome.format(), camera.format(Direction::Capture).unwrap());
            // At this size the i.MX8MP's ISP could not address the last of three adjacent planes.
            let has_adjacent_planes = outcome.format().planes().len() == 1
                && entry.fourcc().info().is_some_and(|info| info.color_planes() == 3);
            let width = match (driver, width) {
                ("rkisp1", 1366) if has_adjacent_planes => 1368,
                _ => width,
            };
            assert_eq!(size, Size::new(width, height), "{driver} {}", entry.fourcc());
            assert_eq!(consistent_links(&pipeline.graph().unwrap(), node, size), links);
            fails(pipeline.check(), ErrorKind::BrokenPipeline, &["no source is connected"]);
        }
        assert_eq!(unreachable, [], "{driver}");
        agrees_with_media_ctl(&camera, &pipeline.graph().unwrap());
        println!("{}", pipeline.graph().unwrap());
    }
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn a_late_failure_puts_every_link_and_pad_back() {
    for (driver, node) in [CAMERAS[0], ("qcom-camss", "video2"), CAMERAS[2]] {
        let camera = open(driver, node);
        let pipeline = Pipeline::of(&camera).unwrap();
        let before = (media_ctl(&camera), camera.format(Direction::Capture).unwrap());
        SPOILED_WIDTH.set(1234);
        let result = pipeline.negotiate(&Preferences::new([FourCc::YUYV]).exact_size(1234, 500));
        SPOILED_WIDTH.set(0);
        fails(result, ErrorKind::NoMatch, &[node, "EIO"]);
        assert_eq!((media_ctl(&camera), camera.format(Direction::Capture).unwrap()), before);
    }
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn a_second_camera_takes_a_free_route_and_a_named_source_takes_a_used_one() {
    let cameras = ["video0", "video1"].map(|node| open("qcom-camss", node));
    let wanted = Preferences::new([FourCc::SRGGB10P]).size(1280, 720);
    let [first, second] = cameras.each_ref().map(|camera| Pipeline::of(camera).unwrap());
    let head = |pipeline: &Pipeline| {
        pipeline.graph().unwrap().to_string().split(':').next().unwrap().to_string()
    };
    first.negotiate(&wanted).unwrap();
    assert_eq!(second.negotiate(&wanted).unwrap().notes().len(), 1);
    let taken = head(&first);
    assert!(
        taken.starts_with("msm_csid")
            && head(&second).starts_with("msm_csid")
            && head(&second) != taken
    );
    fails(
        Pipeline::of(&cameras[1]).unwrap().source("msm_csiphy0").negotiate(&wanted),
        ErrorKind::NoMatch,
        &["\"msm_csiphy0\":1", "EPERM"],
    );
    let second = second.source(&taken);
    assert!(second
        .negotiate(&wanted)
        .unwrap()
        .notes()
        .iter()
        .any(|note| note.starts_with("disabled the link")));
    assert_eq!(head(&second), taken);
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn a_start_without_a_sensor_says_so() {
    for (driver, node) in CAMERAS {
        let camera = open(driver, node);
        Pipeline::of(&camera)
            .unwrap()
            .negotiate(&Preferences::new([FourCc::YUYV]).size(640, 480))
            .unwrap();
        let error = CaptureStream::start(&camera, 2).unwrap_err();
        assert!(error.to_string().contains("no source is connected"), "{driver}: {error}");
    }
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn the_controls_of_subdevices_agree_with_v4l2_ctl() {
    let mut count = 0;
    for driver in ["qcom-camss", "vimc"] {
        let graph =
            Pipeline::of(&Device::open(&nodes(driver)[0].0).unwrap()).unwrap().graph().unwrap();
        for path in graph.entities().iter().filter_map(Entity::path) {
            let Ok(subdevice) = Subdevice::open(path) else { continue };
            count +=
                compare_controls(path.to_str().unwrap(), &subdevice.controls().unwrap(), |id| {
                    subdevice.control_value(id)
                });
        }
    }
    assert!(count > 20, "{count}");
}
