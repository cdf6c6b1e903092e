//! Every pixel format that a receiver grants, in four shapes and after three histories.

use super::check::{has_exact_samples, rgb_error, TOLERANCE};
use super::scene::parameter;
use super::{first_frame, has_note, on_every_node, wanted};
use crate::rig::Rig;
use crate::survey::{expected, kind, KINDS};
use std::collections::HashMap;
use v4l2_mplane::*;

/// A plain size, one whose rows most receivers pad, an odd size, and an aligned stride.
fn shapes(rig: &Rig, fourcc: FourCc) -> [Preferences; 4] {
    // Raw data is not scaled, so it needs a mode of the sensor. Only this one has unaligned rows.
    let is_raw_imx219 = kind(fourcc) == Some("raw") && rig.pair.ends_with("imx219");
    let (width, height) = if is_raw_imx219 { (1640, 1232) } else { (176, 144) };
    [
        wanted(fourcc, 320, 240),
        wanted(fourcc, width, height),
        wanted(fourcc, 213, 121),
        wanted(fourcc, 320, 240).stride_alignment(256),
    ]
}

struct Survey<'a> {
    rig: &'a Rig,
    /// The first bytes that were captured in each format, which have been checked in full.
    checked: HashMap<Format, Vec<Vec<u8>>>,
}

impl Survey<'_> {
    /// Negotiates, captures and checks a frame. Returns its format, or `None` if nothing is granted.
    fn case(&mut self, wanted: &Preferences) -> Option<Format> {
        let outcome = match self.rig.pipeline.negotiate(wanted) {
            Err(error) if error.kind() == ErrorKind::NoMatch => return None,
            other => other.unwrap(),
        };
        let (frame, format) = (first_frame(self.rig), outcome.format());
        assert_eq!((frame.format(), frame.field()), (format, Field::NONE));
        let planes = (0..).map_while(|plane| frame.payload(plane));
        match self.checked.get(&format) {
            Some(first) => assert!(planes.eq(first), "the bytes have changed in\n{outcome}"),
            None => {
                self.check_pixels(&outcome, &frame);
                self.checked.insert(format, planes.map(Vec::from).collect());
            }
        }
        Some(format)
    }

    fn check_pixels(&self, outcome: &Negotiated, frame: &Frame) {
        let fourcc = outcome.format().fourcc();
        // docs/pipelines.md describes this disagreement between the drivers.
        let is_swapped = (&*self.rig.pair, fourcc) == ("unicam:ov5640", FourCc::RGB24);
        has_exact_samples(&frame.image().unwrap(), is_swapped);
        // These two make RGB from the ov5640's full-range YUV with a limited-range matrix.
        let has_wrong_matrix = kind(fourcc) == Some("rgb")
            && ["isi:ov5640", "rkisp1:ov5640"].contains(&&*self.rig.pair);
        assert_eq!(has_note(outcome, "colours are inaccurate"), has_wrong_matrix, "{outcome}");
        let error = rgb_error(frame);
        // Cutting a colour to five bits costs up to 7, on top of the error of an ISP's matrix.
        let is_coarse = fourcc == FourCc::RGB565 && self.rig.pair == "rkisp1:imx219";
        let tolerance = if is_coarse { TOLERANCE + 4 } else { TOLERANCE };
        assert_eq!(error > tolerance, has_wrong_matrix || is_swapped, "off by {error}:\n{outcome}");
    }
}

fn survey(rig: &Rig) {
    let strays = parameter("strays");
    let mut survey = Survey { rig, checked: HashMap::new() };
    let listed = rig.device.formats(Direction::Capture).unwrap();
    // The model draws no compressed formats, and layouts.rs has the tiles.
    let linear = listed
        .iter()
        .map(FormatDescription::fourcc)
        .filter(|fourcc| fourcc.info().is_some_and(|info| info.storage() == Storage::Linear));

    let mut granted = Vec::new();
    for fourcc in linear {
        let [plain, others @ ..] = shapes(rig, fourcc);
        let Some(plain) = survey.case(&plain) else { continue };
        let [padded, odd, aligned] = others.map(|wanted| survey.case(&wanted));
        assert!(padded.is_some() && odd.is_some(), "{fourcc}");
        // Raw data cannot be scaled to a width that aligns, and these receivers do not pad rows.
        let has_fixed_stride = kind(fourcc) == Some("raw")
            && ["rkisp1:imx219", "imx8mpisp:imx219", "imx7csi:imx219", "rkcif:imx219"]
                .contains(&&*rig.pair);
        assert!(aligned.is_some() || has_fixed_stride, "{fourcc}");
        let layout = aligned.map(|format| format.layout().unwrap());
        assert!(layout.iter().flat_map(Layout::planes).all(|plane| plane.stride() % 256 == 0));
        granted.push((fourcc, [Some(plain), padded, odd, aligned]));
    }

    for uses_media_ctl in [false, true] {
        // The reverse order gives each case another predecessor.
        for (round, (fourcc, formats)) in granted.iter().rev().enumerate() {
            if uses_media_ctl {
                rig.leave_other_settings(round);
            }
            for (wanted, first) in
                shapes(rig, *fourcc).iter().zip(formats).cycle().skip(round).take(4)
            {
                assert_eq!(survey.case(wanted), *first, "{wanted:?}");
            }
        }
    }

    let has = |name: &&str| granted.iter().any(|&(fourcc, _)| kind(fourcc) == Some(name));
    let kinds: Vec<_> = KINDS.into_iter().filter(has).collect();
    let is_self_path = rig.name().ends_with("selfpath");
    assert_eq!(kinds, if is_self_path { &KINDS[1..] } else { expected(&rig.pair) });
    assert_eq!(parameter("strays"), strays);
    let cases = 3 * granted.iter().flat_map(|(_, formats)| formats).flatten().count();
    println!("{}: {cases} frames are right, in {} pixel formats", rig.name(), granted.len());
}

#[test]
#[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
fn every_granted_format_has_the_right_pixels_whatever_ran_before() {
    on_every_node(survey);
}
