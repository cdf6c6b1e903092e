//! A sensor with a few modes and frame rates, which vimc's sensors do not have.

use crate::driver::*;
use crate::media::*;
use test_support::{fails, strings};
use v4l2_mplane::*;

/// Width, height and the fastest rate. Each also runs at 15.
const MODES: [[u32; 3]; 3] = [[3280, 2464, 15], [1920, 1080, 30], [640, 480, 90]];
const Y8: u32 = 0x2001;

fn list_entry(words: &mut [u32], at: usize, entry: Option<Vec<u32>>) -> Reply {
    let entry = entry.ok_or(libc::EINVAL)?;
    words[at..][..entry.len()].copy_from_slice(&entry);
    Ok(())
}

/// Keeps its active mode as the width and height of `state.format`.
fn sensor(states_rates: bool) -> Driver {
    let format = |state: &mut State, words: &mut [u32]| {
        if state.log.last() == Some(&S_FMT) {
            let [width, height, _] =
                *MODES.iter().min_by_key(|mode| mode[0].abs_diff(words[2])).unwrap();
            words[2..6].copy_from_slice(&[width, height, Y8, 1]);
            if words[0] == 1 {
                (state.format.width, state.format.height) = (width, height);
            }
        } else {
            words[2..6].copy_from_slice(&[state.format.width, state.format.height, Y8, 1]);
        }
        Ok(())
    };
    let rate = |state: &mut State, words: &mut [u32]| {
        if state.log.last() == Some(&S_PARM) {
            if words[4] == 0 {
                return Ok(());
            }
            state.rate = Some([words[2], words[1]]);
        }
        [words[2], words[1]] = state.rate.ok_or(libc::ENOTTY)?;
        Ok(())
    };
    Driver::obliging()
        .with(|state| state.rate = Some([15, 1]))
        .on(0, |_, _| Ok(()))
        .on(102, |_, _| Ok(()))
        .on(G_FMT, format)
        .on(S_FMT, format)
        .on(G_PARM, rate)
        .on(
            S_PARM,
            move |state, words| if states_rates { rate(state, words) } else { Err(libc::ENOTTY) },
        )
        .on(ENUM_FMT, |_, words| list_entry(words, 2, (words[1] == 0).then(|| vec![Y8])))
        .on(ENUM_SIZES, |_, words| {
            list_entry(words, 3, MODES.get(words[0] as usize).map(|&[w, h, _]| vec![w, w, h, h]))
        })
        .on(ENUM_RATES, move |_, words| {
            let fastest = MODES
                .iter()
                .find(|mode| mode[0] == words[3] && states_rates)
                .ok_or(libc::ENOTTY)?[2];
            list_entry(words, 5, [fastest, 15].get(words[0] as usize).map(|&rate| vec![1, rate]))
        })
}

fn open(states_rates: bool) -> (Pipeline, Handle) {
    let (node, handle) = sensor(states_rates).install();
    plug(2, Ok(node));
    let camera = Driver::obliging().formats(&[(FourCc::YUYV, 0), (FourCc::GREY, 0)]).open().0;
    (Lists::new(2, &[2], &[(2, 1)]).pipeline(&camera).unwrap(), handle)
}

#[test]
fn the_mode_follows_from_the_size_and_the_rate() {
    let any = || Preferences::new([]).or_any_linear();
    for (wanted, width, rate) in [
        (any().size(1600, 1000), 1920, 15),
        (any().largest_size(), 3280, 15),
        (any().largest_size().min_frame_rate(25), 1920, 30),
        (any().size(1920, 1080).min_frame_rate(60), 640, 90),
        (any().size(1920, 1080).frame_rate(60), 1920, 30),
    ] {
        let (pipeline, sensor) = open(true);
        let predicted = pipeline.try_negotiate(&wanted).unwrap().format();
        assert_eq!({ sensor.state().format.width }, 640);
        let outcome = pipeline.negotiate(&wanted).unwrap();
        assert_eq!(
            (predicted, predicted.fourcc(), predicted.width()),
            (outcome.format(), FourCc::GREY, width)
        );
        assert_eq!(outcome.frame_rate(), Some(rate.into()));
        let state = sensor.state();
        assert_eq!((state.format.width, state.rate), (width, Some([rate, 1])));
    }
}

#[test]
fn a_rate_that_is_out_of_reach_changes_nothing() {
    let wanted = Preferences::new([FourCc::GREY]).size(1920, 1080).min_frame_rate(120);
    // The second sensor shows its rate only once a mode is set.
    for states_rates in [true, false] {
        let (pipeline, sensor) = open(states_rates);
        fails(
            pipeline.negotiate(&wanted),
            ErrorKind::NoMatch,
            &["\"e2\":0", "below the minimum of 120 fps"],
        );
        assert_eq!({ sensor.state().format.width }, 640);
    }
}

#[test]
fn blocks_that_only_pass_on_a_get_are_passed_over() {
    // In Rockchip's own kernel, a receiver forwards calls on its first pad to the sensor, and
    // refuses them on the others.
    let (node, handle) = sensor(true).install();
    plug(3, Ok(node));
    let shared = std::rc::Rc::new(handle);
    let passing = |sensor: std::rc::Rc<Handle>| {
        move |_: &mut State, words: &mut [u32]| {
            let Raw { width, height, .. } = sensor.state().format;
            words[2..6].copy_from_slice(&[width, height, Y8, 1]);
            (words[..2] == [1, 0]).then_some(()).ok_or(libc::EINVAL)
        }
    };
    let block = Driver::obliging()
        .on(0, |_, _| Ok(()))
        .on(G_FMT, passing(shared.clone()))
        .on(S_FMT, passing(shared.clone()));
    plug(2, Ok(block.install().0));
    let camera = Driver::obliging().formats(&[(FourCc::GREY, 0)]).open().0;
    let pipeline = Lists::new(3, &[3], &[(3, 2), (2, 1)]).pipeline(&camera).unwrap();
    let outcome = pipeline.negotiate(&Preferences::new([FourCc::GREY]).size(1900, 1000)).unwrap();
    assert_eq!((outcome.format().width(), shared.state().format.width), (1920, 1920));
    let expected = "e3: [0] Y8_1X8 1920x1080\n-> e2: [0] Y8_1X8 1920x1080\n-> e1: GREY 1920x1080";
    assert_eq!(pipeline.graph().unwrap().to_string(), expected);
}

#[test]
fn routes_are_read_from_a_kernel_that_tells_them() {
    const G_ROUTING: u8 = 38;
    for (sensor, node_input) in [("e3", 0), ("e4", 2)] {
        // A block with the sinks 0 and 2 and the sources 1 and 3, of which 1 leads to the node.
        let mut lists = Lists::new(4, &[3, 4], &[(3, 2), (2, 1)]);
        lists.pads.extend([vec![6002, 2, 1, 2], vec![6003, 2, 2, 3]]);
        lists.links.push(vec![5001, 2004, 6002, 3]);
        let block = Driver::obliging().on(0, |_, _| Ok(())).failing(G_FMT, libc::EINVAL).on(
            G_ROUTING,
            move |_, words| {
                let address = (u64::from(words[2]) | u64::from(words[3]) << 32) as usize;
                // SAFETY: the caller has room for many routes of ten words.
                let routes =
                    unsafe { std::slice::from_raw_parts_mut(address as *mut [u32; 10], 2) };
                routes[0][..5].copy_from_slice(&[node_input, 0, 1, 0, 1]);
                routes[1][..5].copy_from_slice(&[2 - node_input, 0, 3, 0, 1]);
                words[4] = 2;
                Ok(())
            },
        );
        plug(2, Ok(block.install().0));
        [3, 4].into_iter().for_each(|id| plug(id, Ok(self::sensor(true).install().0)));
        let pipeline = lists.pipeline(&Driver::obliging().open().0).unwrap();
        assert_eq!(pipeline.sensor().unwrap().name(), sensor);
        assert!(pipeline.graph().unwrap().to_string().starts_with(sensor));
    }
}

#[test]
fn a_pads_rate_is_tried_without_being_set() {
    let sensor = open(true).0.subdevice("e2").unwrap();
    assert_eq!(
        strings(sensor.frame_rates(0, BusCode::Y8_1X8, Size::new(640, 480)).unwrap().ranges()),
        ["90 fps", "15 fps"]
    );
    assert_eq!(
        (sensor.try_frame_rate(0, 90).unwrap(), sensor.frame_rate(0).unwrap()),
        (90.into(), Some(15.into()))
    );
    assert_eq!(
        (sensor.set_frame_rate(0, 90).unwrap(), sensor.frame_rate(0).unwrap()),
        (90.into(), Some(90.into()))
    );

    let (old_kernel, _) = self::sensor(true).failing(102, libc::ENOTTY).install();
    plug(2, Ok(old_kernel));
    fails(
        Subdevice::open("/dev/scripted2").unwrap().try_frame_rate(0, 90),
        ErrorKind::Unsupported,
        &["cannot try"],
    );
}
