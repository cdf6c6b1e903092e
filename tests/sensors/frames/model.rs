//! Checks the model itself with `media-ctl` and `v4l2-ctl`, without the library.

use super::scene::{parameter, scene, PATTERN_ROWS};
use crate::rig::{pairs, run, Paths};

/// The start of the name and the source pad of each entity between the sensor and the video node,
/// with the bus code that leaves it.
fn route(receiver: &str) -> &'static [(&'static str, u32, &'static str)] {
    const BUS: &str = "UYVY8_1X16";
    const ISP: &str = "YUYV8_2X8";
    match receiver {
        "unicam" => &[("ov5640", 0, BUS), ("unicam", 1, BUS)],
        "cfe" => &[("ov5640", 0, BUS), ("csi2", 1, BUS)],
        "rkisp1" => &[
            ("ov5640", 0, BUS),
            ("rkisp1_csi", 1, BUS),
            ("rkisp1_isp", 2, ISP),
            ("rkisp1_resizer_mainpath", 1, ISP),
        ],
        // This ISP has no 16-bit input, so it demosaics.
        "imx8mpisp" => &[
            ("ov5640", 0, "SBGGR8_1X8"),
            ("csis", 1, "SBGGR8_1X8"),
            ("rkisp1_isp", 2, ISP),
            ("rkisp1_resizer_mainpath", 1, ISP),
        ],
        "isi" => &[
            ("ov5640", 0, BUS),
            ("csis", 1, BUS),
            ("crossbar", 3, BUS),
            ("mxc_isi.0", 1, "YUV8_1X24"),
        ],
        "imx7csi" => &[("ov5640", 0, BUS), ("csis", 1, BUS), ("csi", 1, BUS)],
        "rkcif" => &[("ov5640", 0, BUS), ("dw-mipi", 1, BUS), ("rkcif-mipi0", 1, BUS)],
        "sun6i" => &[("ov5640", 0, "UYVY8_2X8"), ("sun6i-csi-bridge", 1, "UYVY8_2X8")],
        _ => panic!("{receiver} has no route"),
    }
}

/// Sets up 1280x720 in packed 4:2:2, and returns the pixel format.
fn set_up(paths: &Paths, receiver: &str) -> &'static str {
    let media_ctl =
        |arguments: &[&str]| run("media-ctl", &[&["-d", &paths.media], arguments].concat());
    let topology = media_ctl(&["-p"]);
    let names: Vec<_> = topology
        .lines()
        .filter(|line| line.starts_with("- entity"))
        .map(|line| line.split_once(": ").unwrap().1.rsplit_once(" (").unwrap().0)
        .collect();
    let name = |start: &str| {
        names.iter().filter(|name| name.starts_with(start)).min_by_key(|name| name.len()).unwrap()
    };
    let route = route(receiver);
    let sinks = route[1..].iter().map(|&(start, ..)| *name(start)).chain([&*paths.node_name]);
    for (&(start, pad, code), sink) in route.iter().zip(sinks) {
        let source = format!("{:?}:{pad}", name(start));
        media_ctl(&["-l", &format!("{source} -> {sink:?}:0 [1]")]);
        // Setting a format does not widen a crop rectangle that an earlier test has left.
        if start.starts_with("rkisp1_") && start != "rkisp1_csi" {
            media_ctl(&["-V", &format!("{:?}:0 [crop:(0,0)/1280x720]", name(start))]);
        }
        if start == "rkisp1_isp" {
            media_ctl(&["-V", &format!("{source} [crop:(0,0)/1280x720]")]);
        }
        media_ctl(&["-V", &format!("{source} [fmt:{code}/1280x720 field:none]")]);
    }
    if ["rkisp1", "imx8mpisp", "isi"].contains(&receiver) {
        "YUYV"
    } else {
        "UYVY"
    }
}

/// One row of the scene in BT.601, with luma and chroma in turn.
fn expected_row(y: usize, is_full_range: bool) -> Vec<[u8; 2]> {
    let (black, luma_span, chroma_span) =
        if is_full_range { (0.0, 1.0, 1.0) } else { (16.0, 219.0 / 255.0, 224.0 / 255.0) };
    let ycbcr = |x| {
        let [r, g, b] = scene(1280, x, y).map(f64::from);
        let luma = 0.299 * r + 0.587 * g + 0.114 * b;
        let [cb, cr] = [(b - luma) / 1.772, (r - luma) / 1.402].map(|c| 128.0 + c * chroma_span);
        [black + luma * luma_span, cb, cr].map(|value| value.round() as u8)
    };
    (0..1280).map(|x| [ycbcr(x)[0], ycbcr(x & !1)[1 + x % 2]]).collect()
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn v4l2_ctl_captures_the_scene_from_every_receiver() {
    let mut checked = 0;
    for pair in pairs().iter().filter(|pair| pair.contains("ov5640")) {
        let (paths, strays) = (Paths::of_main_node(pair), parameter("strays"));
        let fourcc = set_up(&paths, pair.split(':').next().unwrap());
        let format = format!("--set-fmt-video=width=1280,height=720,pixelformat={fourcc}");
        let stream = ["--stream-mmap", "--stream-count=1", "--stream-to=/dev/shm/frames"];
        run("v4l2-ctl", &[&["-d", &paths.video, &format], &stream[..]].concat());

        let bytes = std::fs::read("/dev/shm/frames").unwrap();
        assert_eq!((bytes.len(), parameter("strays")), (1280 * 720 * 2, strays), "{pair}");
        // The coefficients of rkisp1's driver are 2% too large.
        let (is_full_range, tolerance) =
            if pair.starts_with("imx8mpisp") { (false, 4) } else { (true, 1) };
        let pattern: Vec<_> = (0..PATTERN_ROWS).map(|y| expected_row(y, is_full_range)).collect();
        let luma_at = usize::from(fourcc == "UYVY");
        for (y, row) in bytes.chunks(1280 * 2).enumerate() {
            for (x, (pixel, [luma, chroma])) in
                row.chunks(2).zip(&pattern[y % PATTERN_ROWS]).enumerate()
            {
                let error =
                    pixel[luma_at].abs_diff(*luma).max(pixel[1 - luma_at].abs_diff(*chroma));
                assert!(error <= tolerance, "{pair} is off by {error} at {x},{y}");
            }
        }
        checked += 1;
    }
    assert_eq!(checked, 8);
}
