//! Repacking and de-tiling beside libyuv and GStreamer.

use crate::peers::{libyuv, Converter, Info, TILED};
use crate::picture::Picture;
use crate::timing::{print_growth, ratios, SIZES};
use v4l2_mplane::{sys, FourCc, Image, ImageMut, Size};

/// A source whose stride is its least, and a tight target.
fn pictures(from: FourCc, to: FourCc, Size { width, height }: Size) -> (Picture, Picture) {
    let target = Picture::random(to, width, height, 1, 2);
    let Some(twin) = from.linear_twin() else {
        return (Picture::random(from, width, height, 1, 1), target);
    };
    let stride = if twin == FourCc::NV12 { width } else { width * 5 / 4 };
    let mut raw = sys::v4l2_pix_format_mplane {
        width,
        height,
        pixelformat: from.into(),
        num_planes: 2,
        ..Default::default()
    };
    for (plane, share) in raw.plane_fmt.iter_mut().zip([1, 2]) {
        plane.bytesperline = stride;
        plane.sizeimage = stride * height.next_multiple_of(32) / share;
    }
    (Picture::of(raw.try_into().unwrap(), 1), target)
}

fn ours((source, target): &mut (Picture, Picture)) {
    match source.format.fourcc().linear_twin() {
        Some(_) => target.image_mut().detile_from(&source.format, &source.planes()).unwrap(),
        None => target.image_mut().repack_from(&source.image()).unwrap(),
    }
}

fn theirs(name: &str, (source, target): &mut (Picture, Picture)) {
    let mut planes: Vec<_> = match source.format.fourcc().linear_twin() {
        Some(_) => source
            .planes()
            .iter()
            .map(|plane| (plane.as_ptr(), source.format.planes()[0].bytes_per_line() as usize))
            .collect(),
        None => {
            source.image().planes().map(|plane| (plane.data().as_ptr(), plane.stride())).collect()
        }
    };
    // It counts the stride of P010 in samples.
    let unit = if target.format.fourcc() == FourCc::P010 { 2 } else { 1 };
    planes.extend(
        target
            .image_mut()
            .planes_mut()
            .map(|mut plane| (plane.data_mut().as_mut_ptr().cast_const(), plane.stride() / unit)),
    );
    // SAFETY: these are the planes of the two formats that the function is named for.
    unsafe { libyuv(name, &planes, source.format.size()) };
}

fn beside_libyuv(name: &str, from: FourCc, to: FourCc) {
    print!("{name:15}");
    for size in SIZES {
        let mut work = pictures(from, to, size);
        theirs(name, &mut work);
        let expected = work.1.all_samples();
        work.1.memory.iter_mut().for_each(|plane| plane.fill(0));
        ours(&mut work);
        assert!(work.1.all_samples() == expected, "{name}");
        let times =
            ratios(201, 2, |way| if way == 0 { theirs(name, &mut work) } else { ours(&mut work) });
        print!(" {size}: {:.2} times libyuv's time;", times[1]);
    }
    print_growth(|size| pictures(from, to, size), ours, |(_, target)| target.memory[0].len());
}

fn beside_gstreamer(name: &str, to: FourCc, ours: impl Fn(&Info, Size, &[u8], ImageMut<'_>)) {
    let prepare = |size| {
        let (from, (to, layout)) = (Info::new(name, size), Info::linear(to, size));
        (from, to, layout, vec![0x5a; from.size], vec![1; to.size])
    };
    type Work = (&'static Info, &'static Info, v4l2_mplane::Layout, Vec<u8>, Vec<u8>);
    let run = |(from, _, layout, source, target): &mut Work| {
        ours(
            from,
            layout.size(),
            source,
            ImageMut::with_layout(*layout, [&mut target[..]]).unwrap(),
        );
    };
    print!("{name:15}");
    for size in SIZES {
        let mut work = prepare(size);
        let converter = Converter::new(work.0, work.1);
        let times = ratios(15, 2, |way| {
            if way == 0 {
                run(&mut work)
            } else {
                converter.convert(&work.3, &mut work.4)
            }
        });
        print!(" {size}: {:.1} times as fast as GStreamer;", times[1]);
    }
    print_growth(prepare, run, |work| work.4.len());
}

pub fn compare() {
    beside_libyuv("NV12ToI420", FourCc::NV12, FourCc::YUV420);
    beside_libyuv("YUY2ToI422", FourCc::YUYV, FourCc::YUV422P);
    beside_libyuv("MM21ToNV12", FourCc::MM21, FourCc::NV12);
    beside_libyuv("MT2TToP010", FourCc::MT2110T, FourCc::P010);
    for (fourcc, name, tile, to) in TILED {
        beside_gstreamer(name, to, |info, size, source, mut target| {
            let (format, planes) = info.tiled(fourcc, tile, size, source);
            target.detile_from(&format, &planes).unwrap();
        });
    }
    beside_gstreamer("NV12_10LE40", FourCc::P010, |_, size, source, mut target| {
        let layout = Info::linear(FourCc::NV15, size).1;
        target.repack_from(&Image::with_layout(layout, [source]).unwrap()).unwrap();
    });
}
