//! Each pair of formats that both this crate and libyuv have, as our time over libyuv's. In a guest
//! whose clock counts instructions, that is the ratio of the counts.
//! Usage: `pairs ROWS ROUNDS [PART OF A NAME]`

#[path = "../../../tests/common/pixels.rs"]
#[allow(dead_code)] // The rest is for the tests.
mod picture;
#[path = "../../src/timing.rs"]
#[allow(dead_code)]
mod timing;

use picture::Picture;
use v4l2_mplane::{sys, Colorimetry, Colorspace, Component, FourCc, Quantization};

/// Each argument takes a register or a stack slot of its own, and those beyond are ignored.
type Function = unsafe extern "C" fn(
    usize,
    usize,
    usize,
    usize,
    usize,
    usize,
    usize,
    usize,
    usize,
    usize,
    usize,
    usize,
    usize,
    usize,
) -> i32;

macro_rules! pairs {
    ($($name:ident $from:ident $to:ident;)*) => {
        #[link(name = "yuv", kind = "static")]
        extern "C" {
            $(fn $name(_: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize) -> i32;)*
        }
        const PAIRS: &[(&str, Function, FourCc, FourCc)] = &[$((stringify!($name), $name, FourCc::$from, FourCc::$to)),*];
    };
}

// libyuv names four bytes from the last in memory.
pairs! {
    I420Copy YUV420 YUV420;
    NV12ToI420 NV12 YUV420;
    I420ToNV12 YUV420 NV12;
    NV21ToNV12 NV21 NV12;
    YUY2ToI422 YUYV YUV422P;
    UYVYToI422 UYVY YUV422P;
    I422ToYUY2 YUV422P YUYV;
    I422ToUYVY YUV422P UYVY;
    SplitRGBPlane YUV24 YUV444M;
    MergeRGBPlane YUV444M YUV24;
    RAWToRGB24 RGB24 BGR24;
    ARGBToABGR ABGR32 RGBA32;
    ARGBToBGRA ABGR32 ARGB32;
    ARGBToRGBA ABGR32 BGRA32;
    RGB24ToARGB BGR24 XBGR32;
    RAWToARGB RGB24 XBGR32;
    ARGBToRGB24 XBGR32 BGR24;
    ARGBToRAW XBGR32 RGB24;
    MM21ToNV12 MM21 NV12;
    MT2TToP010 MT2110T P010;
    NV12ToRAW NV12 RGB24;
    NV21ToRGB24 NV21 BGR24;
    NV12ToARGB NV12 ABGR32;
    I420ToRAW YUV420 RGB24;
    I420ToARGB YUV420 ABGR32;
    I420ToBGRA YUV420 ARGB32;
    I422ToRAW YUV422P RGB24;
    I422ToARGB YUV422P ABGR32;
    I444ToRAW YUV444M RGB24;
    I444ToARGB YUV444M ABGR32;
    YUY2ToARGB YUYV ABGR32;
    UYVYToARGB UYVY ABGR32;
    P010ToARGBMatrix P010 ABGR32;
    J400ToARGB GREY ABGR32;
    RGB565ToARGB RGB565 ABGR32;
    ARGB1555ToARGB XRGB555 XBGR32;
    ARGB4444ToARGB XRGB444 XBGR32;
}

extern "C" {
    static kYuvI601Constants: u8;
}

const WIDTH: u32 = 1920;

fn source(fourcc: FourCc, rows: u32, alignment: u32) -> Picture {
    let Some(twin) = fourcc.linear_twin() else {
        return Picture::random(fourcc, WIDTH, rows, alignment, 1);
    };
    let stride = if twin == FourCc::NV12 { WIDTH } else { WIDTH * 5 / 4 };
    let mut raw = sys::v4l2_pix_format_mplane {
        width: WIDTH,
        height: rows,
        pixelformat: fourcc.into(),
        num_planes: 2,
        ..Default::default()
    };
    for (plane, share) in raw.plane_fmt.iter_mut().zip([1, 2]) {
        (plane.bytesperline, plane.sizeimage) =
            (stride, stride * rows.next_multiple_of(32) / share);
    }
    Picture::of(raw.try_into().unwrap(), 1)
}

fn ours(source: &Picture, target: &mut Picture) {
    let mut target = target.image_mut();
    if source.format.fourcc().linear_twin().is_some() {
        return target.detile_from(&source.format, &source.planes()).unwrap();
    }
    let is_grey = source.format.fourcc() == FourCc::GREY;
    let colors = Colorimetry::new(Colorspace::SMPTE170M).with_quantization(if is_grey {
        Quantization::FULL_RANGE
    } else {
        Quantization::DEFAULT
    });
    let image = source.image();
    target.repack_from(&image).or_else(|_| target.convert_from(&image, colors)).unwrap();
}

fn arguments(name: &str, source: &Picture, target: &mut Picture) -> Vec<usize> {
    // It counts the stride of P010 in samples.
    let unit = |picture: &Picture| if picture.format.fourcc() == FourCc::P010 { 2 } else { 1 };
    let mut list: Vec<usize> = match source.format.fourcc().linear_twin() {
        Some(_) => source
            .planes()
            .iter()
            .flat_map(|plane| {
                [plane.as_ptr() as usize, source.format.planes()[0].bytes_per_line() as usize]
            })
            .collect(),
        None => source
            .image()
            .planes()
            .flat_map(|plane| [plane.data().as_ptr() as usize, plane.stride() / unit(source)])
            .collect(),
    };
    let unit = unit(target);
    list.extend(
        target
            .image_mut()
            .planes_mut()
            .flat_map(|mut plane| [plane.data_mut().as_mut_ptr() as usize, plane.stride() / unit]),
    );
    list.extend(name.ends_with("Matrix").then_some(&raw const kYuvI601Constants as usize));
    list.extend([WIDTH as usize, source.format.height() as usize]);
    list.resize(14, 0);
    list
}

fn main() {
    let given: Vec<_> = std::env::args().skip(1).collect();
    let (rows, rounds) = (given[0].parse().unwrap(), given[1].parse().unwrap());
    println!("{:34}tight padded", "");
    for &(name, function, from, to) in
        PAIRS.iter().filter(|pair| given.get(2).is_none_or(|part| pair.0.contains(part)))
    {
        print!("{name:17} {:8} {:8}", from.name().unwrap(), to.name().unwrap());
        for alignment in [1, 1024] {
            let (source, mut target) =
                (source(from, rows, alignment), Picture::random(to, WIDTH, rows, alignment, 2));
            let a = arguments(name, &source, &mut target);
            // SAFETY: these are the planes of the two formats that the function is named for.
            let theirs = || unsafe {
                function(
                    a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9], a[10], a[11],
                    a[12], a[13],
                )
            };
            let samples = |target: &Picture| {
                let (image, mut all) = (target.image(), Vec::new());
                for component in to.info().unwrap().components() {
                    let mut values = vec![0; (WIDTH * rows) as usize];
                    image.read_samples(component, &mut values).unwrap();
                    all.extend(values);
                }
                all
            };
            theirs();
            let expected = samples(&target);
            target.memory.iter_mut().for_each(|plane| plane.fill(0));
            ours(&source, &mut target);
            // Its matrix is rounded more coarsely than ours.
            let has =
                |fourcc: FourCc, component| fourcc.info().unwrap().placement(component).is_some();
            let allowed = if has(from, Component::Cb) && has(to, Component::R) { 4 } else { 0 };
            assert!(
                samples(&target)
                    .iter()
                    .zip(expected)
                    .all(|(own, other)| own.abs_diff(other) <= allowed),
                "{name}"
            );
            let times = timing::ratios(rounds, 2, |way| {
                if way == 0 {
                    _ = theirs()
                } else {
                    ours(&source, &mut target)
                }
            });
            print!(" {:.2}", times[1]);
        }
        println!();
    }
}
