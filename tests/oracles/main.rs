//! Random frames through this crate and through GStreamer or libyuv. `scripts/test` runs these.

mod peers;

use peers::{libyuv, Converter, Info, TILED};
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

/// Says whether `ours` fills an image with the bytes that GStreamer makes of `source`.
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
#[ignore = "needs GStreamer: run scripts/test"]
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
#[ignore = "needs GStreamer: run scripts/test"]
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
#[ignore = "needs libyuv: run scripts/test"]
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
        // After its two planes it takes a width, a height and the rows of a tile.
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
