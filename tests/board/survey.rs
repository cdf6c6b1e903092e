//! The invariants of a negotiation, checked on every node, queue, coded format and pixel format,
//! with a range of sizes. No recorded reply is an expected value here.

use crate::nodes::nodes;
use crate::spoil::SPOILED;
use v4l2_mplane::Direction::{Capture, Output};
use v4l2_mplane::*;

const SIZES: [(u32, u32); 6] =
    [(1920, 1080), (1366, 770), (1280, 720), (641, 361), (97, 55), (4000, 3001)];

type Queue = (Option<Format>, Option<FrameRate>, [Option<Rect>; 2]);

fn state(device: &Device) -> [Queue; 2] {
    [Capture, Output].map(|direction| {
        let rects = [Selection::CROP, Selection::COMPOSE]
            .map(|target| device.selection(direction, target).ok());
        (device.format(direction).ok(), device.frame_rate(direction).ok().flatten(), rects)
    })
}

macro_rules! hold {
    ($what:literal, $left:expr, $right:expr) => {
        match (&$left, &$right) {
            (left, right) if left != right => {
                return Err(format!("{}: {left:?} against {right:?}", $what))
            }
            _ => {}
        }
    };
}

fn is_coded(fourcc: FourCc) -> bool {
    fourcc.info().is_some_and(|info| info.storage() == Storage::Compressed)
}

/// The buffer size is not compared, because vivid reports another one after the format is set.
fn choice(format: Format) -> (FourCc, Size, Vec<u32>) {
    (
        format.fourcc(),
        format.size(),
        format.planes().iter().map(PlaneFormat::bytes_per_line).collect(),
    )
}

fn case(
    device: &Device,
    direction: Direction,
    fourcc: FourCc,
    (width, height): (u32, u32),
) -> Result<(), String> {
    let wanted = Preferences::new([fourcc]).size(width, height);
    let predict = || {
        device
            .try_negotiate(direction, &wanted)
            .map(|outcome| outcome.format())
            .map_err(|error| error.to_string())
    };
    let size = predict()?.size();
    let spoiled = wanted.clone().exact_size(size.width, size.height);
    let impossible =
        wanted.clone().exact_size(width, height).field(77.into()).min_size(width + 1, 1);
    for (preferences, spoil) in [(impossible, None), (spoiled, Some(direction))] {
        let before = state(device);
        SPOILED.set(spoil);
        let result = device.negotiate(direction, &preferences);
        let was_set = SPOILED.take().is_none();
        hold!("it fails", result.is_err(), was_set);
        hold!("a failure changes nothing", state(device), before);
    }
    let before = state(device);
    let predicted = predict()?;
    hold!("the dry run changes nothing", state(device), before);

    let outcome = device.negotiate(direction, &wanted).map_err(|error| error.to_string())?;
    let format = outcome.format();
    hold!("the pixel format", format.fourcc(), fourcc);
    hold!("the format", Some(format), device.format(direction).ok());
    hold!(
        "the visible rectangle",
        Some(outcome.visible_rect()),
        device.visible_rect(direction).ok()
    );
    hold!("the rate", outcome.frame_rate(), device.frame_rate(direction).unwrap());
    hold!("the dry run's choice", choice(predicted), choice(format));
    hold!(
        "adjusted if different",
        outcome.adjustments().iter().all(|change| *change == Adjustment::PipelineMismatch),
        format.size() == Size::new(width, height)
    );

    if fourcc.info().is_some_and(|info| info.storage() == Storage::Linear) {
        let layout = format.layout().map_err(|error| format!("{error} in {format:?}"))?;
        for plane in layout.planes() {
            let end = plane.offset() + (plane.rows() - 1) * plane.stride() + plane.bytes_per_row();
            hold!(
                "the layout fits",
                end <= format.planes()[plane.memory_plane()].size_image() as usize,
                true
            );
        }
    }
    let coded =
        device.format(Capture).ok().filter(|coded| direction == Output && is_coded(coded.fourcc()));
    hold!("the coded format", outcome.coded_format(), coded);
    if let Some(coded) = coded {
        let visible = outcome.visible_rect();
        // A quarter of a byte for each pixel is little for a JPEG.
        hold!(
            "room for a picture",
            coded.planes()[0].size_image() >= visible.width * visible.height / 4,
            true
        );
        if (0..16).contains(&format.width().wrapping_sub(width))
            && (0..16).contains(&format.height().wrapping_sub(height))
        {
            let said = outcome
                .adjustments()
                .iter()
                .any(|change| matches!(change, Adjustment::VisibleRect { .. }));
            hold!(
                "the padding is cropped, or that is said",
                visible != Rect::new(0, 0, width, height),
                said
            );
            hold!("the whole picture", visible.width >= width && visible.height >= height, true);
        }
    }
    Ok(())
}

fn survey(driver: &str) {
    let (mut cases, mut failures) = (0, Vec::new());
    for (path, name) in nodes(driver) {
        let device = Device::open(&path).unwrap();
        let fourccs = |direction| -> Vec<_> {
            device
                .formats(direction)
                .unwrap_or_default()
                .iter()
                .map(FormatDescription::fourcc)
                .collect()
        };
        for (direction, other) in [(Output, Capture), (Capture, Output)] {
            let mut codings: Vec<_> =
                fourccs(other).into_iter().filter(|&code| is_coded(code)).map(Some).collect();
            if codings.is_empty() {
                codings.push(None);
            }
            for coded in codings {
                for size in SIZES {
                    if let Some(coded) = coded {
                        device
                            .negotiate(other, &Preferences::new([coded]).size(size.0, size.1))
                            .unwrap();
                    }
                    for fourcc in fourccs(direction) {
                        cases += 1;
                        if let Err(fault) = case(&device, direction, fourcc, size) {
                            failures.push(format!(
                                "{name} {direction} {coded:?} {fourcc} {size:?}: {fault}"
                            ));
                        }
                    }
                }
            }
        }
    }
    let first = failures[..failures.len().min(3)].join("\n");
    assert!(failures.is_empty(), "{} of {cases} cases fail:\n{first}", failures.len());
    assert!(cases > 0);
    println!("{driver}: {cases} cases hold");
}

macro_rules! surveys {
    ($($test:ident $driver:literal)*) => {$(
        #[test]
        #[ignore = "needs the board guest: run scripts/test-board"]
        fn $test() {
            survey($driver);
        }
    )*};
}

surveys! {
    hantro "hantro-vpu"
    rkvdec "rkvdec"
    rga "rockchip-rga"
    rkisp1 "rkisp1"
    camss "qcom-camss"
    pisp_be "pispbe"
    mtk_jpeg "mtk-jpeg"
    meson_vdec "meson-vdec"
    ge2d "meson-ge2d"
    imx8_isi "mxc-isi"
    mxc_jpeg "mxc-jpeg"
    vicodec "vicodec"
    vivid "vivid"
}
