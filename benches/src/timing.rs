//! Comparing times within one run.

use std::hint::black_box;
use std::time::Instant;
use v4l2_mplane::Size;

/// Runs each of `count` contenders once a round, in rotating order. For each one it returns the
/// median of its time divided by the first contender's time in the same round.
pub fn ratios(rounds: usize, count: usize, mut run: impl FnMut(usize)) -> Vec<f64> {
    let mut ratios = vec![Vec::new(); count];
    for round in 0..rounds {
        let mut seconds: Vec<f64> = vec![0.0; count];
        for contender in (0..count).map(|turn| (turn + round) % count) {
            let start = Instant::now();
            run(contender);
            seconds[contender] = start.elapsed().as_secs_f64();
        }
        for (list, time) in ratios.iter_mut().zip(&seconds) {
            list.push(time / seconds[0]);
        }
    }
    ratios.into_iter().map(median).collect()
}

pub const SIZES: [Size; 2] = [Size::new(1920, 1080), Size::new(3840, 2160)];

/// Prints how much longer `work` takes for ten times the pixels of 1080p, and the same for a
/// `memcpy` of its `bytes`. Each is timed on warm memory, after one run of its own.
pub fn print_growth<T>(
    prepare: impl Fn(Size) -> T,
    work: impl Fn(&mut T),
    bytes: impl Fn(&T) -> usize,
) {
    let mut inputs = [Size::new(1920, 1080), Size::new(1920, 10800)].map(prepare);
    let mut buffers =
        inputs.each_ref().map(|input| (vec![1u8; bytes(input)], vec![2u8; bytes(input)]));
    let growth = |run: &mut dyn FnMut(usize)| {
        let mut time = |size| {
            run(size);
            let start = Instant::now();
            run(size);
            start.elapsed().as_secs_f64()
        };
        median((0..31).map(|_| time(1) / time(0)).collect())
    };
    let ours = growth(&mut |size| work(&mut inputs[size]));
    let plain = growth(&mut |size| {
        let (source, target) = black_box(&mut buffers[size]);
        target.copy_from_slice(source);
    });
    println!(" ten times the pixels: {ours:.1}, memcpy {plain:.1}");
}

fn median(mut list: Vec<f64>) -> f64 {
    list.sort_by(f64::total_cmp);
    list[list.len() / 2]
}
