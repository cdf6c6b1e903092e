//! The table of pixel formats against vivid's own arithmetic and pictures.

use test_support::planes;
use test_support::rig::*;
use v4l2_mplane::Component::*;
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

fn data_offset(fourcc: FourCc, plane: usize) -> u32 {
    128 * u32::from(
        [(FourCc::YUYV, 0), (FourCc::NV16M, 0), (FourCc::NV61M, 1)].contains(&(fourcc, plane)),
    )
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn computed_strides_and_sizes_match_vivids() {
    let rig = Rig::new(HDMI);
    let camera = rig.camera();
    for fourcc in camera.fourccs() {
        let subsampled =
            fourcc.info().unwrap().placement(Cb).is_some_and(|place| place.subsampling() != (1, 1));
        for (width, height) in [(16, 16), (640, 360), (1002, 702), (1920, 1080), (641, 361)] {
            for alignment in [1, 24, 256] {
                let ours = planes(&Format::minimal(fourcc, width, height, alignment).unwrap());
                let strides = ours.iter().map(|plane| if alignment == 1 { 0 } else { plane.0 });
                let reply = camera
                    .try_format(
                        Capture,
                        &FormatRequest::new(fourcc, width, height).strides(strides),
                    )
                    .unwrap();
                reply.layout().unwrap();
                let theirs: Vec<_> = planes(&reply)
                    .iter()
                    .enumerate()
                    .map(|(index, plane)| (plane.0, plane.1 - data_offset(fourcc, index)))
                    .collect();
                if subsampled && width % 2 == 1 {
                    // vivid rounds chroma down, and for 4:2:0 the height: at most half a group
                    // less in a row, and one row less.
                    for (ours, theirs) in ours.iter().zip(&theirs) {
                        assert!(
                            ours.0 - theirs.0 <= 2 && ours.1 - theirs.1 <= 2 * ours.0 + 2 * height,
                            "{fourcc}"
                        );
                    }
                } else {
                    assert_eq!(ours, theirs, "{fourcc} {width}x{height} aligned to {alignment}");
                }
            }
        }
    }
}

/// One frame as `v4l2-ctl` saves it: the payloads of its planes, one after another.
fn capture(camera: &Virtual, format: &Format) -> Vec<Vec<u8>> {
    camera.v4l2_ctl("--stream-mmap=2 --stream-count=1 --stream-to=/dev/shm/frame");
    let mut bytes = std::fs::read("/dev/shm/frame").unwrap();
    let take = |(index, plane): (usize, &PlaneFormat)| {
        bytes.drain(..(plane.size_image() - data_offset(format.fourcc(), index)) as usize).collect()
    };
    format.planes().iter().enumerate().map(take).collect()
}

/// The picture is 8x8 squares of colour whose edges fall on odd columns and rows. Each format is
/// compared with four formats whose bytes can be read without the table.
#[test]
#[ignore = "needs vivid: run scripts/test --slow"]
fn samples_lie_where_vivid_puts_them() {
    const WIDTH: u32 = 328;
    const HEIGHT: u32 = 184;
    let rig = Rig::new(HDMI);
    let camera = rig.camera();
    camera.inject(TEST_PATTERN, 4);
    camera.inject(ALPHA, 0xa5);
    let [yuv, rgb, hsv, grey] = [FourCc::YUV444M, FourCc::RGB24, FourCc::HSV24, FourCc::GREY]
        .map(|fourcc| capture(&camera, &camera.set(fourcc, WIDTH, HEIGHT)));
    assert!(
        yuv[0][40] != yuv[0][41] && yuv[0][22 * 328] != yuv[0][23 * 328],
        "the picture has no odd edges"
    );
    let reference = |info: &PixelFormat, component, x: u32, y: u32| {
        let at = (y * WIDTH + x) as usize;
        // vivid draws grey in full range, and YUV in limited.
        if info.components().eq([Y]) {
            return grey[0][at];
        }
        let among = |order: [Component; 3]| order.iter().position(|&other| other == component);
        let planar = among([Y, Cb, Cr]).map(|plane| yuv[plane][at]);
        planar
            .or(among([R, G, B]).map(|byte| rgb[0][3 * at + byte]))
            .or(among([H, S, V]).map(|byte| hsv[0][3 * at + byte]))
            .unwrap_or(0xa5)
    };

    let fourccs = camera.fourccs();
    assert_eq!(fourccs.len(), 93);
    let mut wrong = Vec::new();
    for fourcc in fourccs {
        let format = camera.set(fourcc, WIDTH, HEIGHT);
        let memory = capture(&camera, &format);
        let image =
            Image::new(&format, &memory.iter().map(Vec::as_slice).collect::<Vec<_>>()).unwrap();
        // v4l2-ctl strips the padding of some formats as it saves, so padding is checked on a stream.
        camera.negotiate(Capture, &Preferences::new([fourcc]).stride_alignment(96)).unwrap();
        let padded = CaptureStream::start(&camera, 2).unwrap().dequeue(PATIENCE).unwrap();
        let mut tight = vec![0; image.tight_len()];
        padded.image().unwrap().copy_to_tight(&mut tight).unwrap();
        assert!(padded.format() != format && tight == memory.concat(), "{fourcc}");
        drop(padded);

        let info = fourcc.info().unwrap();
        for component in info.components() {
            let place = info.placement(component).unwrap();
            let (across, down) = place.subsampling();
            let columns =
                [0, 1, 39, 40, 41, 42, 100, 122, 123, 150, 190, 204, 205, 230, 270, 326, 327];
            for (x, y) in columns
                .into_iter()
                .flat_map(|x| [0, 1, 22, 23, 24, 69, 100, 182, 183].map(|y| (x, y)))
            {
                let colour = info
                    .bayer_pattern()
                    .map_or(component, |sites| sites[(y % 2 * 2 + x % 2) as usize]);
                // A shared sample is some blend of the pixels that it covers.
                let covered = (0..across * down).map(|at| {
                    reference(
                        info,
                        colour,
                        x / across * across + at % across,
                        y / down * down + at / across,
                    )
                });
                let kept = place.bit_depth().min(8);
                let covered: Vec<u16> =
                    covered.map(|value| u16::from(value) >> (8 - kept)).collect();
                let found = image.sample(colour, x, y).unwrap() >> (place.bit_depth() - kept);
                if !(*covered.iter().min().unwrap()..=*covered.iter().max().unwrap())
                    .contains(&found)
                {
                    wrong.push(format!(
                        "{fourcc} {colour:?} at ({x}, {y}): {found}, not {covered:?}"
                    ));
                    break;
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn odd_widths_give_a_usable_view() {
    let rig = Rig::new(HDMI);
    let camera = rig.camera();
    let mut seen = Vec::new();
    for fourcc in [
        FourCc::YUV444M,
        FourCc::YUV420M,
        FourCc::YUV420,
        FourCc::YVU420,
        FourCc::YUV422P,
        FourCc::NV12,
        FourCc::NV21M,
        FourCc::YUYV,
    ] {
        camera.set(fourcc, 641, 360);
        let frame = CaptureStream::start(&camera, 2).unwrap().dequeue(PATIENCE).unwrap();
        let image = frame.image().unwrap();
        assert!(image.sample(Y, 640, 359).is_some());
        assert_eq!(image.sample(Cr, 640, 359).is_some(), fourcc == FourCc::YUV444M, "{fourcc}");
        seen.push(bars(&image.crop(Rect::new(0, 0, 641, 358)).unwrap()));
        assert_eq!(seen.last(), seen.first(), "{fourcc}");
    }
}
