//! The `serde` forms, which docs/applications.md describes and tests/values/stored.rs pins.
//!
//! Users keep these forms in files. A key or a name may be added, but none may be changed or
//! removed.

mod records;
mod typed;
mod words;
