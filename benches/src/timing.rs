//! Comparing times within one run.

use std::time::Instant;

/// Runs each of `count` contenders once a round, in rotating order. For each it gives the median
/// of its time over the first contender's time in the same round.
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
    let median = |mut list: Vec<f64>| {
        list.sort_by(f64::total_cmp);
        list[list.len() / 2]
    };
    ratios.into_iter().map(median).collect()
}
