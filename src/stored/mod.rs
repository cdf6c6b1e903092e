//! The `serde` forms, which docs/applications.md describes and tests/values/stored.rs pins.
//!
//! Users keep these in files. A key or a name may be added, and none may change or go.

mod records;
mod typed;
mod words;
