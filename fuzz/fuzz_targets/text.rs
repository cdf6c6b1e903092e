#![no_main]

use test_support::invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    invariants::text(bytes);
});
