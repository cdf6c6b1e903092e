//! Seeded property tests. A failure prints its input, which a fuzz target accepts unchanged.

use std::panic::{catch_unwind, RefUnwindSafe};
use test_support::invariants;

fn for_inputs<T>(
    count: u64,
    make: impl Fn(&mut fastrand::Rng) -> Vec<u8>,
    check: impl Fn(&[u8]) -> T + RefUnwindSafe,
) -> Vec<T> {
    let run = |seed| {
        let input = make(&mut fastrand::Rng::with_seed(seed));
        catch_unwind(|| check(&input)).unwrap_or_else(|_| panic!("seed {seed}, input {input:?}"))
    };
    (0..count).map(run).collect()
}

fn noise(rng: &mut fastrand::Rng) -> Vec<u8> {
    (0..300).map(|_| rng.u8(..)).collect()
}

#[test]
fn fourccs_round_trip() {
    const ALPHABET: &[u8] = b"YyMm2416 0xX-BEbepAaGgRNV_+\t\0\xb2\xa0\xc3";
    for_inputs(5_000, noise, invariants::fourcc);
    let text = |rng: &mut fastrand::Rng| {
        (0..rng.u64(0..9)).map(|_| *rng.choice(ALPHABET).unwrap()).collect()
    };
    for_inputs(30_000, text, invariants::fourcc);
}

#[test]
fn settings_sizes_and_rates_round_trip() {
    let text = |rng: &mut fastrand::Rng| {
        (0..rng.u64(0..12)).map(|_| *rng.choice(b"a=\"\\[],#\n 019.x/").unwrap()).collect()
    };
    for_inputs(30_000, text, invariants::text);
}

#[test]
fn replies_round_trip() {
    for_inputs(10_000, noise, invariants::reply);
}

#[test]
fn no_format_or_buffer_makes_a_view_panic() {
    let viewed =
        for_inputs(30_000, noise, invariants::view).into_iter().filter(|&viewed| viewed).count();
    assert!((5_000..25_000).contains(&viewed), "{viewed} views: both outcomes must be common");
}

#[test]
fn no_stated_layout_or_tiled_format_makes_a_view_panic() {
    for (check, count) in
        [(invariants::stated as fn(&[u8]) -> bool, 10_000), (invariants::tiles, 2_000)]
    {
        let passed =
            for_inputs(count, noise, check).into_iter().filter(|&passed| passed).count() as u64;
        assert!(
            (count / 20..count * 9 / 10).contains(&passed),
            "{passed}: both outcomes must be common"
        );
    }
}
