//! Every mode of a sensor in every kind of format, on each receiver.

use crate::rig::{is_near, pairs, Rig};
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

pub const KINDS: [&str; 4] = ["raw", "packed", "planar", "rgb"];

pub fn kind(fourcc: FourCc) -> Option<&'static str> {
    let info = fourcc.info()?;
    let has = |component| info.placement(component).is_some();
    Some(match info.color_planes() {
        _ if has(Component::Raw) => "raw",
        _ if has(Component::R) => "rgb",
        1 if has(Component::Cb) => "packed",
        2.. => "planar",
        _ => return None,
    })
}

/// What each pair can really deliver, according to the drivers' source. Only an ISP demosaics raw
/// data, ISI converts between YUV and RGB, and sun6i produces planar formats.
pub fn expected(pair: &str) -> &'static [&'static str] {
    match pair.split_once(':').unwrap() {
        ("isi", "tc358743") => &["packed", "planar", "rgb"],
        ("camss", "tc358743") => &["packed"],
        (_, "tc358743") => &["packed", "rgb"],
        ("isi" | "sun6i", "ov5640" | "ov5640dvp") => &KINDS,
        ("rkisp1" | "imx8mpisp", _) => &["raw", "packed", "planar"],
        ("camss" | "imx7csi", "ov5640") => &["raw", "packed"],
        (_, "ov5640") => &["raw", "packed", "rgb"],
        _ => &["raw"],
    }
}

/// Negotiates, compares the outcome with the state of the drivers, and returns its size.
fn case(rig: &Rig, wanted: &Preferences, wish: Option<u32>) -> Option<Size> {
    let wanted = &wish.map_or(wanted.clone(), |rate| wanted.clone().frame_rate(rate));
    let before = rig.state();
    let predicted = rig.pipeline.try_negotiate(wanted);
    let outcome = match rig.pipeline.negotiate(wanted) {
        Ok(outcome) => outcome,
        Err(error) => {
            assert_eq!(
                [error.kind(), predicted.unwrap_err().kind()],
                [ErrorKind::NoMatch; 2],
                "{error}"
            );
            assert_eq!(rig.state(), before, "{error}");
            return None;
        }
    };
    let (format, mode, predicted) =
        (outcome.format(), rig.sensor.format(0).unwrap(), predicted.unwrap());
    let context =
        format!("{} with {wanted:?}\n{outcome}\n{}", rig.pair, rig.pipeline.graph().unwrap());
    assert!(rig.validates() && rig.pipeline.check().is_ok(), "{context}");
    // The outcome has the colorimetry of the data, which the tests in frames/ check.
    let apart_from_colors =
        |format: Format| FormatRequest::from(format).colorimetry(Colorimetry::default());
    let reported = rig.device.format(Capture).unwrap();
    assert_eq!(apart_from_colors(format), apart_from_colors(reported), "{context}");
    let summary = |outcome: &Negotiated| {
        (
            outcome.format().fourcc(),
            outcome.format().size(),
            outcome.format().effective_colorimetry(),
            outcome.frame_rate(),
            outcome.notes().to_vec(),
        )
    };
    assert_eq!(summary(&predicted), summary(&outcome), "{context}");

    if kind(format.fourcc()) == Some("raw") {
        // As in SRGGB10P and SRGGB10_1X10. The Raspberry Pi 5 can widen to 16 bits.
        let (name, code) =
            (format.fourcc().name().unwrap().trim_end_matches('P'), mode.code.to_string());
        let is_widened = rig.pair.starts_with("cfe") && name == format!("{}16", &code[..5]);
        assert!(code.starts_with(&format!("{name}_")) || is_widened, "{context}");
        assert_eq!(format.size(), mode.size, "{context}");
    }
    let rate = outcome.frame_rate();
    match rig.pair.split_once(':').unwrap().1 {
        "tc358743" => is_near(rate, 60.0),
        "ov5640dvp" => assert!(rig.has_parallel_rate(rate.unwrap().as_f64()), "{context}"),
        _ => {
            is_near(rate, rig.rate_by_controls());
            // The preferred rate is reached, unless the blanking is at its minimum.
            let least = rig.sensor.controls().unwrap().get(ControlId::VBLANK).unwrap().minimum();
            if let Some(wish) =
                wish.filter(|_| rig.sensor.control(ControlId::VBLANK).unwrap() != least)
            {
                is_near(rate, wish.into());
            }
        }
    }
    Some(format.size())
}

fn survey(rig: &Rig) {
    if rig.pair.ends_with("tc358743") {
        rig.sensor.lock_to_source(std::time::Duration::from_secs(30)).unwrap();
    }
    let to_boot = rig.remember();
    let mut sizes: Vec<_> = rig
        .pipeline
        .measure_sensor()
        .unwrap()
        .modes()
        .iter()
        .map(|mode| mode.sizes().max())
        .collect();
    sizes.sort_by_key(|size| (size.width, size.height));
    sizes.dedup();
    let listed: Vec<_> =
        rig.device.formats(Capture).unwrap().iter().map(FormatDescription::fourcc).collect();
    let another = Preferences::new([]).or_any_linear().size(800, 500).frame_rate(15);

    let (mut granted, mut cases) = (Vec::new(), 0);
    for name in KINDS {
        let fourccs: Vec<_> =
            listed.iter().copied().filter(|&fourcc| kind(fourcc) == Some(name)).collect();
        for &size in sizes.iter().filter(|_| !fourccs.is_empty()) {
            to_boot();
            let first = case(rig, &Preferences::new(fourccs.clone()).with_size(size), None);
            let _ = rig.pipeline.negotiate(&another);
            // The other end of the list has other orders and depths first.
            let again = case(
                rig,
                &Preferences::new(fourccs.iter().rev().copied()).with_size(size),
                Some(24),
            );
            assert_eq!(first.is_some(), again.is_some(), "{} {name} {size}", rig.pair);
            // Receivers differ in their minimum and maximum size, but all accept these sizes.
            // ov5640 has no raw mode below 720p, and no 24-bit mode above 1024x768.
            let widths = match name {
                "raw" if rig.pair.contains("ov5640") => 1280..=1920,
                "rgb" if rig.pair.contains("ov5640") => 640..=1024,
                _ => 640..=1920,
            };
            if widths.contains(&size.width) && size.width % 16 == 0 && first.is_some() {
                assert_eq!([first, again], [Some(size); 2], "{} {name}", rig.pair);
            }
            cases += 2;
            if first.is_some() && !granted.contains(&name) {
                granted.push(name);
                // camss waits for an interrupt before it starts. The others need a link frequency,
                // which these sensors do not report.
                let lacks_frequency =
                    ["rkcif:imx296", "rkcif:tc358743", "cfe:tc358743"].contains(&&*rig.pair);
                if !rig.pair.starts_with("camss") && !lacks_frequency {
                    CaptureStream::start(&rig.device, 1)
                        .unwrap_or_else(|error| panic!("{} {name}: {error}", rig.pair));
                }
            }
        }
    }
    println!("{}: {cases} cases hold, with {granted:?}", rig.pair);
    assert_eq!(granted, expected(&rig.pair), "{}", rig.pair);
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn every_pair_holds() {
    let fails = |pair: &String| std::panic::catch_unwind(|| survey(&Rig::new(pair))).is_err();
    assert!(!pairs().is_empty());
    assert_eq!(pairs().into_iter().filter(fails).collect::<Vec<_>>(), [""; 0]);
}
