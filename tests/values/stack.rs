//! Every pixel routine must work on a small thread. `.ci/run` also runs this without optimisation.

use crate::formulas::has_colors;
use test_support::{format, pixels::Picture};
use v4l2_mplane::*;

/// This is the size of a thread's stack with musl.
const STACK: usize = 128 << 10;

fn use_every_routine(fourcc: FourCc) {
    let mut source = Picture::random(fourcc, 36, 4, 1, 1);
    let mut values = [0; 36 * 4];
    for component in fourcc.info().unwrap().components() {
        source.image().read_samples(component, &mut values).unwrap();
        source.image_mut().write_samples(component, &values).unwrap();
    }
    let repacked = FourCc::ALL
        .iter()
        .filter(|to| to.info().unwrap().storage() == Storage::Linear)
        .filter(|&&to| {
            Picture::random(to, 36, 4, 1, 2).image_mut().repack_from(&source.image()).is_ok()
        });
    assert!(repacked.count() >= 1);
    if !has_colors(fourcc) {
        return;
    }
    for to in [
        FourCc::RGB24,
        FourCc::XBGR32,
        FourCc::NV12,
        FourCc::YUYV,
        FourCc::YUV410,
        FourCc::YUV444M,
        FourCc::GREY,
    ] {
        for encoding in
            [YcbcrEncoding::BT601, YcbcrEncoding::REC709, YcbcrEncoding::BT2020_CONST_LUM]
        {
            let colors = Colorimetry::default().with_encoding(encoding);
            let mut target = Picture::random(to, 36, 4, 1, 2);
            target.image_mut().convert(&source.image(), colors, Colorimetry::default()).unwrap();
        }
    }
}

fn detile(fourcc: FourCc, twin: FourCc) {
    let planes = vec![(640, 640 * 512); fourcc.info().unwrap().memory_planes()];
    let source = Picture::of(format(fourcc, 256, 64, &planes), 1);
    Picture::random(twin, 256, 64, 1, 2)
        .image_mut()
        .detile_from(&source.format, &source.planes())
        .unwrap();
}

#[test]
fn every_routine_fits_a_thread_of_128_kib() {
    let work = || {
        for &fourcc in FourCc::ALL {
            if let Some(twin) = fourcc.linear_twin() {
                detile(fourcc, twin);
            } else if fourcc.info().unwrap().storage() == Storage::Linear {
                use_every_routine(fourcc);
            }
        }
    };
    std::thread::Builder::new().stack_size(STACK).spawn(work).unwrap().join().unwrap();
}
