//! The cost for each pixel of every routine, on every format that it accepts.

use crate::{repacks, routine, Run, WIDTH};
use std::hint::black_box;
use std::time::Instant;
use test_support::pixels::Picture;
use v4l2_mplane::{Colorimetry, Colorspace, FourCc, PixelFormat, Storage};

/// Rows are padded, as a driver's are.
const ALIGNMENT: u32 = 1024;

/// Returns the shortest time of a few rounds, in nanoseconds.
fn cost(run: &Run, mut work: impl FnMut()) -> f64 {
    let once = |_| {
        let start = Instant::now();
        work();
        start.elapsed()
    };
    (0..run.rounds.min(5)).map(once).min().unwrap().as_nanos() as f64 / f64::from(WIDTH * run.rows)
}

fn filling(run: &Run, from: FourCc, to: FourCc) -> (f64, String) {
    let (source, mut target) = (run.picture(from, ALIGNMENT), run.picture(to, ALIGNMENT));
    let fill = routine(from, to);
    let cost = cost(run, || fill(&mut target, &source, Colorimetry::new(Colorspace::REC709)));
    (cost, format!("{} to {}", from.name().unwrap(), to.name().unwrap()))
}

/// Reads or writes the first component, which has the most samples.
fn samples(run: &Run, fourcc: FourCc, writes: bool) -> (f64, String) {
    let (mut picture, mut values) =
        (run.picture(fourcc, ALIGNMENT), vec![1; (WIDTH * run.rows) as usize]);
    let component = info(fourcc).components().next().unwrap();
    let cost = cost(run, || match writes {
        true => picture.image_mut().write_samples(component, black_box(&values)).unwrap(),
        false => picture.image().read_samples(component, black_box(&mut values)).unwrap(),
    });
    (cost, fourcc.name().unwrap().into())
}

fn info(fourcc: FourCc) -> &'static PixelFormat {
    fourcc.info().unwrap()
}

fn is_of_bytes(fourcc: FourCc) -> bool {
    let info = info(fourcc);
    info.components().all(|component| info.placement(component).unwrap().bit_depth() == 8)
}

fn has_colors(fourcc: FourCc) -> bool {
    let [source, mut target] = [fourcc, FourCc::RGB24].map(|own| Picture::random(own, 2, 2, 1, 1));
    target.image_mut().convert_from(&source.image(), Colorimetry::default()).is_ok()
}

fn report(run: &Run, title: &str, costs: impl Iterator<Item = (f64, String)>) {
    if !title.contains(&run.part) {
        return;
    }
    let mut costs: Vec<_> = costs.collect();
    costs.sort_by(|a, b| a.0.total_cmp(&b.0));
    costs.iter().for_each(|(cost, name)| println!("  {cost:5.2} {name}"));
    let [least, median, most] = [0, costs.len() / 2, costs.len() - 1].map(|at| costs[at].0);
    println!("{title} ({}): {least:.2}, {median:.2}, {most:.2} ns a pixel", costs.len());
}

/// Prints the cost of a picture with ten times the rows, relative to that of the usual picture.
pub fn growth(run: &Run) {
    let large = Run { rows: 10 * run.rows, rounds: run.rounds, part: String::new() };
    let pairs = [
        (FourCc::NV12, FourCc::NV12),
        (FourCc::RGB24, FourCc::NV12),
        (FourCc::YUYV, FourCc::NV12),
        (FourCc::NV12, FourCc::RGB24),
    ];
    for (from, to) in pairs.into_iter().filter(|_| "growth".contains(&run.part)) {
        let ((small, name), (large, _)) = (filling(run, from, to), filling(&large, from, to));
        println!("growth, {name}: {:.1}", 10.0 * large / small);
    }
}

pub fn measure(run: &Run) {
    // Twins and the orders of a Bayer pattern run the same loops.
    let is_repeat = |fourcc: &FourCc| {
        fourcc.twin().is_some() && info(*fourcc).memory_planes() > 1
            || info(*fourcc).bayer_pattern().is_some() && !fourcc.name().unwrap().contains("RGGB")
    };
    let all = || FourCc::ALL.iter().copied().filter(|fourcc| !is_repeat(fourcc));
    let linear = || all().filter(|&fourcc| info(fourcc).storage() == Storage::Linear);
    let repacking = |of_bytes| {
        linear()
            .filter(move |&from| is_of_bytes(from) == of_bytes)
            .flat_map(|from| linear().map(move |to| (from, to)))
            .filter(|&(from, to)| from != to && repacks(from, to))
            .map(|(from, to)| filling(run, from, to))
    };
    report(run, "repack_from, 8 bits", repacking(true));
    report(run, "repack_from, other depths", repacking(false));
    for (title, to) in [("convert, to RGB24", FourCc::RGB24), ("convert, to NV12", FourCc::NV12)] {
        report(
            run,
            title,
            linear().filter(|&from| has_colors(from)).map(|from| filling(run, from, to)),
        );
    }
    let tiled = all().filter_map(|from| Some(filling(run, from, from.linear_twin()?)));
    report(run, "detile_from", tiled);
    report(run, "read_samples", linear().map(|fourcc| samples(run, fourcc, false)));
    report(run, "write_samples", linear().map(|fourcc| samples(run, fourcc, true)));
}
