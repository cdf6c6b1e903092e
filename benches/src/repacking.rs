//! De-tiling and repacking that libyuv lacks, compared with GStreamer.

use crate::timing::{print_growth, ratios, SIZES};
use test_support::peers::{Converter, Info, TILED};
use v4l2_mplane::{FourCc, Image, ImageMut, Size};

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
