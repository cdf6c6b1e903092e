//! Tests on frames, which the model of the chips in scripts/lib/ram-chips writes wherever the real
//! drivers tell it to. Each guest has one kind of sensor behind every receiver.

mod check;
mod colors;
mod layouts;
mod links;
mod model;
mod scene;
mod streams;
mod survey;

use crate::rig::{pairs, Rig};
use std::time::Duration;
use v4l2_mplane::*;

const PATIENCE: Duration = Duration::from_secs(5);

/// The pairs of this guest that can stream. These two receivers need a link frequency, which
/// tc358743 does not report.
fn streaming_pairs() -> Vec<String> {
    let mut pairs = pairs();
    pairs.retain(|pair| !["cfe:tc358743", "rkcif:tc358743"].contains(&&**pair));
    assert!(!pairs.is_empty());
    pairs
}

/// Runs `test` on every video node that delivers frames, and reports all the nodes that fail.
fn on_every_node(test: fn(&Rig)) {
    let mut failed = Vec::new();
    for pair in streaming_pairs() {
        let self_path = pair.starts_with("rkisp1").then(|| Rig::self_path(&pair));
        for rig in [Rig::new(&pair)].into_iter().chain(self_path) {
            if pair.ends_with("tc358743") {
                rig.sensor.lock_to_source(PATIENCE).unwrap();
            }
            if std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| test(&rig))).is_err() {
                failed.push(rig.name());
            }
        }
    }
    assert_eq!(failed, [""; 0]);
}

fn wanted(fourcc: FourCc, width: u32, height: u32) -> Preferences {
    Preferences::new([fourcc]).size(width, height)
}

/// Starts a stream on the node as it is set now, and returns its first frame.
#[track_caller]
fn first_frame(rig: &Rig) -> Frame {
    CaptureStream::start(&rig.device, 3).unwrap().dequeue(PATIENCE).unwrap()
}

/// Negotiates and captures. The outcome and the frame must have the same format.
#[track_caller]
fn capture(rig: &Rig, wanted: &Preferences) -> (Negotiated, Frame) {
    let outcome = rig.pipeline.negotiate(wanted).unwrap();
    let frame = first_frame(rig);
    assert_eq!(frame.format(), outcome.format());
    (outcome, frame)
}

fn has_note(outcome: &Negotiated, part: &str) -> bool {
    outcome.notes().iter().any(|note| note.contains(part))
}
