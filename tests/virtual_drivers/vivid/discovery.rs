use nix::sys::stat::{mknod, Mode, SFlag};
use test_support::rig::*;
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn nodes_come_in_numeric_order_with_the_broken_ones() {
    let rig = Rig::new(WEBCAM);
    let broken = ["/dev/video1000", "/dev/video200"];
    for path in broken {
        mknod(path, SFlag::S_IFCHR, Mode::S_IRWXU, libc::makedev(81, 250)).unwrap();
    }
    let nodes = Device::list().unwrap();
    broken.iter().for_each(|path| std::fs::remove_file(path).unwrap());

    let numbers: Vec<u32> =
        nodes.iter().map(|node| node.path().to_str().unwrap()[10..].parse().unwrap()).collect();
    assert!(
        numbers.is_sorted() && numbers.ends_with(&[200, 1000]) && numbers.starts_with(&[0, 1]),
        "{numbers:?}"
    );
    assert_eq!(nodes[nodes.len() - 2].capabilities().unwrap_err().kind(), ErrorKind::Disconnected);
    let camera = rig.camera();
    let listed = nodes.iter().find(|node| node.path().to_str() == Some(&camera.path)).unwrap();
    assert_eq!(
        (listed.name(), listed.capabilities().unwrap()),
        (Some("vivid-000-vid-cap"), camera.capabilities())
    );
    let (major, minor, _) = camera.capabilities().version();
    assert!(std::fs::read_to_string("/proc/sys/kernel/osrelease")
        .unwrap()
        .starts_with(&format!("{major}.{minor}.")));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn lists_agree_with_v4l2_ctl() {
    for parameters in [WEBCAM, HDMI, SINGLE] {
        let rig = Rig::new(parameters);
        let camera = rig.camera();
        let mut ours = Vec::new();
        for (index, entry) in camera.formats(Capture).unwrap().iter().enumerate() {
            let code = entry.fourcc().to_string();
            let code =
                code.strip_suffix("-BE").map_or(format!("{code:4}"), |stem| format!("{stem:4}-BE"));
            let flags = [
                (FormatDescriptionFlags::CSC_COLORSPACE, ", csc-colorspace"),
                (
                    FormatDescriptionFlags::CSC_ENCODING,
                    if code.starts_with("HSV") { ", csc-hsv" } else { ", csc-ycbcr" },
                ),
                (FormatDescriptionFlags::CSC_QUANTIZATION, ", csc-quantization"),
                (FormatDescriptionFlags::CSC_XFER_FUNC, ", csc-xfer-func"),
            ];
            let flags: String = flags
                .iter()
                .filter(|(flag, _)| entry.flags().contains(*flag))
                .map(|(_, name)| *name)
                .collect();
            ours.push(format!("[{index}]: '{code}' ({}{flags})", entry.description()));
            for range in camera.frame_sizes(entry.fourcc()).unwrap().unwrap().ranges() {
                let Some(size) = range.discrete() else {
                    ours.push(format!(
                        "Size: Stepwise {} - {} with step {}/{}",
                        range.min(),
                        range.max(),
                        range.step().width,
                        range.step().height
                    ));
                    continue;
                };
                ours.push(format!("Size: Discrete {size}"));
                for rate in camera.frame_rates(entry.fourcc(), size).unwrap().unwrap().ranges() {
                    let fps = rate.discrete().unwrap().as_f64();
                    ours.push(format!("Interval: Discrete {:.3}s ({fps:.3} fps)", 1.0 / fps));
                }
            }
        }
        let report = camera.v4l2_ctl("--list-formats-ext");
        let theirs: Vec<_> = report.lines().skip(3).map(str::trim).collect();
        theirs.iter().zip(&ours).for_each(|(theirs, ours)| assert_eq!(theirs, ours));
        assert!(ours.len() == theirs.len() && ours.len() >= 2 * 93);
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn the_frame_rate_is_set_and_read() {
    // v4l2-ctl 1.22 can ask for the rate of a single-planar node only.
    let rig = Rig::new(SINGLE);
    let camera = rig.camera();
    camera.set(FourCc::NV12, 640, 360);
    assert_eq!(
        camera.set_frame_rate(Capture, FrameRate::new(25, 2)).unwrap(),
        FrameRate::new(25, 2)
    );
    assert!(camera.v4l2_ctl("--get-parm").contains("12.500 (25/2)"));
    camera.v4l2_ctl("--set-parm=25");
    assert_eq!(camera.frame_rate(Capture).unwrap(), Some(25.into()));
    assert_eq!(camera.visible_rect(Capture).unwrap(), Rect::new(0, 0, 640, 360));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn rectangles_are_set_and_read() {
    let rig = Rig::new(HDMI);
    let camera = rig.camera();
    let (crop, compose) = (Rect::new(16, 8, 640, 360), Rect::new(32, 16, 800, 600));
    assert_eq!(camera.set_selection(Capture, Selection::CROP, crop).unwrap(), crop);
    assert_eq!(camera.set_selection(Capture, Selection::COMPOSE, compose).unwrap(), compose);
    assert!(camera
        .v4l2_ctl("--get-selection=target=crop")
        .contains("Left 16, Top 8, Width 640, Height 360"));
    assert_eq!(
        camera.selection(Capture, Selection::CROP_BOUNDS).unwrap(),
        Rect::new(0, 0, 1280, 720)
    );
    assert_eq!(camera.visible_rect(Capture).unwrap(), compose);
}
