#![no_main]

#[allow(dead_code)] // Each target uses one of them.
#[path = "../../tests/common/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    invariants::text(bytes);
});
