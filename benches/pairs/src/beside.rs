//! The cost of conversions relative to libyuv's, on rows with and without padding.

use crate::libyuv::{Pair, PAIRS};
use crate::{repacks, routine, timing, Run};
use test_support::pixels::Picture;
use v4l2_mplane::{Colorimetry, Colorspace, Component, FourCc, Quantization};

fn samples(picture: &Picture) -> Vec<u16> {
    let (image, mut all) = (picture.image(), Vec::new());
    for component in image.fourcc().info().unwrap().components() {
        let (start, size) = (all.len(), image.sample_size(component).unwrap());
        all.resize(start + (size.width * size.height) as usize, 0);
        image.read_samples(component, &mut all[start..]).unwrap();
    }
    all
}

/// How far the two results may differ.
fn tolerance(pair: &Pair) -> u16 {
    let luma = |fourcc: FourCc| fourcc.info().unwrap().placement(Component::Y);
    match (luma(pair.from), luma(pair.to)) {
        _ if pair.from.linear_twin().is_some() || repacks(pair.from, pair.to) => 0,
        // libyuv's matrices are rounded more coarsely than ours, and it uses only 8 bits of chroma.
        (Some(luma), None) => 4 + u16::from(luma.bit_depth() > 8),
        (None, Some(_)) => 3,
        _ => 1,
    }
}

/// libyuv interpolates chroma when it enlarges it, and we repeat it. Both give the same for flat chroma.
fn flatten_chroma(source: &mut Picture) {
    for (component, value) in [(Component::Cb, 90), (Component::Cr, 200)] {
        let size = source.image().sample_size(component).unwrap();
        let values = vec![value; (size.width * size.height) as usize];
        source.image_mut().write_samples(component, &values).unwrap();
    }
}

fn ratio(run: &Run, pair: &Pair, alignment: u32) -> f64 {
    let (mut source, mut target) =
        (run.picture(pair.from, alignment), run.picture(pair.to, alignment));
    let fill = routine(pair.from, pair.to);
    if pair.group == "YUV to more chroma" {
        flatten_chroma(&mut source);
    }
    let is_full = pair.name.contains('J');
    let range = if is_full { Quantization::FULL_RANGE } else { Quantization::LIMITED_RANGE };
    let colors = Colorimetry::new(Colorspace::SMPTE170M).with_quantization(range);
    // SAFETY: both are made for the pair, and outlive the calls, between which they are borrowed.
    let theirs = unsafe { pair.bind(&mut source, &mut target) };
    theirs();
    let expected = samples(&target);
    target.memory.iter_mut().for_each(|plane| plane.fill(0));
    fill(&mut target, &source, colors);
    let worst = samples(&target).iter().zip(expected).map(|(own, other)| own.abs_diff(other)).max();
    assert!(worst <= Some(tolerance(pair)), "{} differs by {worst:?}", pair.name);
    timing::ratios(run.rounds, 2, |way| match way {
        0 => theirs(),
        _ => fill(&mut target, &source, colors),
    })[1]
}

pub fn compare(run: &Run) {
    for group in PAIRS.chunk_by(|a, b| a.group == b.group) {
        let mut all = Vec::new();
        for pair in group.iter().filter(|pair| pair.name.contains(&run.part)) {
            let [tight, padded] = [1, 1024].map(|alignment| ratio(run, pair, alignment));
            let [from, to] = [pair.from, pair.to].map(|fourcc| fourcc.name().unwrap());
            println!("  {:21} {from:11} {to:8} {tight:.2} tight, {padded:.2} padded", pair.name);
            all.extend([tight, padded]);
        }
        all.sort_by(f64::total_cmp);
        if let [best, .., worst] = all[..] {
            println!("{} ({}): {best:.2} to {worst:.2}", group[0].group, all.len() / 2);
        }
    }
}
