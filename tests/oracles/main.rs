//! Random frames through this crate and through GStreamer, libyuv or FFmpeg. `scripts/test --slow` runs these.

mod ffmpeg;

use test_support::peers::{libyuv, Converter, Info, TILED};
use test_support::pixels::Picture;
use v4l2_mplane::*;

/// 1080p, and sizes that end inside a tile.
const SIZES: [Size; 5] = [
    Size::new(1920, 1080),
    Size::new(1366, 770),
    Size::new(202, 94),
    Size::new(2600, 34),
    Size::new(6, 2),
];

fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(length as u64).fill(&mut bytes);
    bytes
}

fn tight(layout: Layout, bytes: &[u8]) -> Vec<u8> {
    let image = Image::with_layout(layout, [bytes]).unwrap();
    let mut tight = vec![0; image.tight_len()];
    image.copy_to_tight(&mut tight).unwrap();
    tight
}

/// Returns whether `ours` produces the same bytes from `source` as GStreamer does.
fn agrees(
    from: &'static Info,
    source: &[u8],
    to: FourCc,
    (size, their_size): (Size, Size),
    ours: impl FnOnce(ImageMut<'_>),
) -> bool {
    let (info, _) = Info::linear(to, their_size);
    let layout = info.layout(to, size);
    let (mut expected, mut found) = (vec![0; info.size], vec![0x55; info.size]);
    Converter::new(from, info).convert(source, &mut expected);
    ours(ImageMut::with_layout(layout, [&mut found[..]]).unwrap());
    tight(layout, &found) == tight(layout, &expected)
}

#[test]
#[ignore = "needs GStreamer: run scripts/test --slow"]
fn tiles_equal_gstreamers() {
    let mut differing = Vec::new();
    for ((fourcc, name, tile, linear), size) in
        TILED.into_iter().flat_map(|row| SIZES.map(|size| (row, size)))
    {
        // GStreamer leaves the last columns of these unwritten unless they fill a tile.
        let columns = if name.starts_with("MT2110") { 16 } else { 1 };
        let their_size = Size::new(size.width.next_multiple_of(columns), size.height);
        let info = Info::new(name, their_size);
        let source = noise(info.size);
        let (format, planes) = info.tiled(fourcc, tile, size, &source);
        if !agrees(info, &source, linear, (size, their_size), |mut image| {
            image.detile_from(&format, &planes).unwrap()
        }) {
            differing.push(format!("{name} {size}"));
        }
    }
    assert_eq!(differing, [""; 0]);
}

#[test]
#[ignore = "needs GStreamer: run scripts/test --slow"]
fn nv15_widens_as_in_gstreamer() {
    for size in SIZES {
        let (info, layout) = Info::linear(FourCc::NV15, size);
        let source = noise(info.size);
        let image = Image::with_layout(layout, [&source[..]]).unwrap();
        assert!(
            agrees(info, &source, FourCc::P010, (size, size), |mut target| target
                .repack_from(&image)
                .unwrap()),
            "{size}"
        );
    }
}

#[test]
#[ignore = "needs libyuv: run scripts/test --slow"]
fn tiles_of_16_by_16_equal_libyuvs() {
    for size in SIZES {
        let (width, stride) = (size.width as usize, size.width.next_multiple_of(16));
        let source = noise(stride as usize * 1200);
        let mut raw = sys::v4l2_pix_format_mplane {
            width: size.width,
            height: size.height,
            num_planes: 2,
            ..Default::default()
        };
        raw.pixelformat = FourCc::NV12MT_16X16.into();
        raw.plane_fmt[..2].iter_mut().for_each(|plane| plane.bytesperline = stride);
        let linear = Format::minimal(FourCc::NV12, size.width, size.height, 1).unwrap();
        let mut found = vec![0; linear.planes()[0].size_image() as usize];
        ImageMut::new(&linear, [&mut found[..]])
            .unwrap()
            .detile_from(&raw.try_into().unwrap(), &[&source, &source])
            .unwrap();

        let mut expected = vec![0; width * size.height as usize];
        // After its two planes, the function has a width, a height and the number of rows in a tile.
        let arguments = [
            (source.as_ptr(), stride as usize),
            (expected.as_mut_ptr().cast_const(), width),
            (width as *const u8, size.height as usize),
        ];
        // SAFETY: both planes hold an image of this size.
        unsafe { libyuv("DetilePlane", &arguments, Size::new(16, 0)) };
        let (luma, chroma) = found.split_at(expected.len());
        assert!(luma == expected && chroma == &expected[..chroma.len()], "{size}");
    }
}

#[test]
#[ignore = "needs libyuv: run scripts/test --slow"]
fn colours_are_near_libyuvs() {
    use {FourCc as F, Quantization as Q};
    // libyuv names a four-byte format in the reverse of its order in memory, and marks full-range
    // BT.601 with a J.
    let pairs = [
        ("NV12ToRAW", F::NV12, F::RGB24, Q::LIMITED_RANGE),
        ("NV21ToABGR", F::NV21, F::RGBA32, Q::LIMITED_RANGE),
        ("I420ToBGRA", F::YUV420, F::ARGB32, Q::LIMITED_RANGE),
        ("J420ToRGB24", F::YUV420, F::BGR24, Q::FULL_RANGE),
        ("I422ToRGBA", F::YUV422P, F::BGRA32, Q::LIMITED_RANGE),
        ("J444ToARGB", F::YUV444M, F::ABGR32, Q::FULL_RANGE),
        ("YUY2ToARGB", F::YUYV, F::ABGR32, Q::LIMITED_RANGE),
        ("UYVYToARGB", F::UYVY, F::ABGR32, Q::LIMITED_RANGE),
        ("I400ToARGB", F::GREY, F::ABGR32, Q::LIMITED_RANGE),
        ("RGB565ToARGB", F::RGB565, F::ABGR32, Q::FULL_RANGE),
    ];
    for ((name, from, to, range), size) in
        pairs.into_iter().flat_map(|pair| SIZES.map(|size| (pair, size)))
    {
        let [source, mut found, mut expected] =
            [from, to, to].map(|fourcc| Picture::random(fourcc, size.width, size.height, 64, 1));
        let colors =
            Colorimetry::default().with_encoding(YcbcrEncoding::BT601).with_quantization(range);
        found.image_mut().convert_from(&source.image(), colors).unwrap();

        let mut planes: Vec<_> =
            source.image().planes().map(|plane| (plane.data().as_ptr(), plane.stride())).collect();
        planes.push((
            expected.memory[0].as_mut_ptr(),
            found.format.planes()[0].bytes_per_line() as usize,
        ));
        // SAFETY: these are the planes of the two formats that the function is named for.
        unsafe { libyuv(name, &planes, size) };
        // Each of the two may be off by 2.
        let worst =
            found.memory[0].iter().zip(&expected.memory[0]).map(|(a, b)| a.abs_diff(*b)).max();
        assert!(worst <= Some(4), "{name} {size}: {worst:?}");
    }
}

#[test]
#[ignore = "needs libyuv: run scripts/test --slow"]
fn yuv_is_near_libyuvs() {
    use FourCc as F;
    let pairs = [
        ("RAWToI420", F::RGB24, F::YUV420),
        ("ARGBToNV12", F::XBGR32, F::NV12),
        ("ARGBToYUY2", F::XBGR32, F::YUYV),
        ("ARGBToI444", F::XBGR32, F::YUV444M),
        ("YUY2ToNV12", F::YUYV, F::NV12),
        ("UYVYToI420", F::UYVY, F::YUV420),
    ];
    for ((name, from, to), size) in
        pairs.into_iter().flat_map(|pair| SIZES.map(|size| (pair, size)))
    {
        // libyuv's YUY2ToNV12 overflows a buffer of its own at this width.
        if (name, size.width) == ("YUY2ToNV12", 1366) {
            continue;
        }
        let [source, mut found, mut expected] =
            [from, to, to].map(|fourcc| Picture::random(fourcc, size.width, size.height, 64, 1));
        found
            .image_mut()
            .convert(&source.image(), Colorimetry::default(), Colorimetry::default())
            .unwrap();

        let mut planes: Vec<_> =
            source.image().planes().map(|plane| (plane.data().as_ptr(), plane.stride())).collect();
        let mut target = expected.image_mut();
        planes.extend(
            target
                .planes_mut()
                .map(|mut plane| (plane.data_mut().as_mut_ptr().cast_const(), plane.stride())),
        );
        // SAFETY: these are the planes of the two formats that the function is named for.
        unsafe { libyuv(name, &planes, size) };
        let [found, expected] = [found, expected].map(|picture| picture.all_samples().concat());
        let worst = found.iter().zip(expected).map(|(a, b)| a.abs_diff(b)).max();
        assert!(worst <= Some(3), "{name} {size}: {worst:?}");
    }
}
