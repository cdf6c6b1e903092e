//! Malformed media graphs.

use crate::driver::*;
use crate::media::*;
use test_support::fails;
use v4l2_mplane::*;

fn camera() -> Device {
    Driver::obliging().open().0
}

fn grey() -> Preferences {
    Preferences::new([FourCc::GREY])
}

#[test]
fn an_id_that_leads_nowhere_is_named() {
    type Damage = fn(&mut Lists);
    let cases: [(Damage, &str); 7] = [
        (|lists| lists.links[2][1] = 77, "source pad 77"),
        (|lists| lists.links[2][2] = 2002, "sink pad 2002"),
        (|lists| lists.links[0][1] = 77, "interface 77"),
        (|lists| lists.links[1][2] = 77, "entity 77"),
        (|lists| lists.pads.push(vec![9, 77, 1, 0]), "pad 9 names the entity 77"),
        (|lists| lists.pads[0][3] = u32::MAX, "not numbered from 0"),
        (|lists| lists.entities[1][0] = 1, "two entities"),
    ];
    for (damage, message) in cases {
        let mut lists = Lists::new(2, &[2], &[(2, 1)]);
        damage(&mut lists);
        fails(lists.pipeline(&camera()), ErrorKind::MalformedReply, &[message]);
    }
    fails(Lists::default().pipeline(&camera()), ErrorKind::Unsupported, &["not in it"]);
}

#[test]
fn a_graph_is_bounded_and_read_again_if_it_changes() {
    let huge = |words: &mut [u32]| {
        words[10] = u32::MAX;
        Ok(())
    };
    fails(pipeline(&camera(), huge), ErrorKind::MalformedReply, &["4294967295", "4096"]);

    let growing = |until: u32| {
        let mut calls = 0;
        move |words: &mut [u32]| {
            calls += 1;
            words[0] = calls.min(until);
            Lists::new(1 + calls.min(until), &[], &[]).answer(words)
        }
    };
    assert_eq!(pipeline(&camera(), growing(5)).unwrap().graph().unwrap().entities().len(), 6);
    fails(pipeline(&camera(), growing(99)), ErrorKind::Busy, &["changed", "8 attempts"]);
}

#[test]
fn cycles_and_endless_chains_end() {
    let chain: Vec<_> = (1..60).map(|id| (id + 1, id)).collect();
    let mesh: Vec<_> = (2..30).flat_map(|source| (1..30).map(move |sink| (source, sink))).collect();
    for lists in [
        Lists::new(3, &[], &[(2, 1), (3, 2), (2, 3)]),
        Lists::new(2, &[], &[(2, 1), (2, 2)]),
        Lists::new(60, &[60], &chain),
        Lists::new(30, &[], &mesh),
    ] {
        let pipeline = lists.pipeline(&camera()).unwrap();
        fails(pipeline.negotiate(&grey()), ErrorKind::BrokenPipeline, &["at most 32", "cycle"]);
        assert!((2..=33).contains(&pipeline.graph().unwrap().to_string().lines().count()));
    }
}

#[test]
fn a_missing_or_forbidden_node_is_named() {
    let pipeline = Lists::new(2, &[2], &[(2, 1)]).pipeline(&camera()).unwrap();
    fails(pipeline.negotiate(&grey()), ErrorKind::NotFound, &["\"e2\"", "no sub-device node"]);
    plug(2, Err(libc::EACCES));
    let parts = ["/dev/scripted2 for \"e2\"", "`video` group"];
    fails(pipeline.negotiate(&grey()), ErrorKind::PermissionDenied, &parts);
    fails(pipeline.check(), ErrorKind::PermissionDenied, &parts);
    assert!(pipeline.graph().unwrap().to_string().contains("permission denied"));
}
