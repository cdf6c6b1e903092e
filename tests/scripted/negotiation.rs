use crate::driver::*;
use test_support::{fails, planes, raw, strings};
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

fn nv12() -> Preferences {
    Preferences::new([FourCc::NV12]).size(1920, 1080)
}

fn negotiate(driver: Driver, preferences: &Preferences) -> Result<Negotiated, Error> {
    driver.open().0.negotiate(Capture, preferences)
}

fn chosen(driver: Driver, preferences: &Preferences) -> String {
    let format = negotiate(driver, preferences).unwrap().format();
    format!("{} {}", format.fourcc(), format.size())
}

fn full_featured(state: &mut State) {
    (state.rate, state.compose) = (Some([25, 1]), Some([0, 0, 100, 100]));
}

#[test]
fn a_first_choice_is_asked_for_once() {
    for capabilities in [CAPTURE, CODEC] {
        for (rate, compose, writable) in
            (0..8).map(|bits| (bits & 1 != 0, bits & 2 != 0, bits & 4 != 0))
        {
            let script = Driver::changing(capabilities, |_| ()).with(|state| {
                (state.rate, state.compose) =
                    (rate.then_some([25, 1]), compose.then_some([0, 0, 100, 100]));
            });
            let (device, driver) =
                if writable { script } else { script.failing(S_SELECTION, libc::EINVAL) }.open();
            let outcome = device.negotiate(Capture, &nv12().stride_alignment(256)).unwrap();
            let log = driver.state().log.clone();
            let count = |call| log.iter().filter(|&&made| made == call).count();
            assert_eq!([TRY_FMT, S_FMT, ENUM_RATES].map(count), [1, 1, 0]);
            assert_eq!(outcome.frame_rate(), rate.then_some(30.into()));
            if compose && writable {
                assert_eq!(outcome.visible_rect(), device.visible_rect(Capture).unwrap());
                assert_eq!(
                    outcome.visible_rect().width,
                    if capabilities == CODEC { 100 } else { 1920 }
                );
            }
        }
    }
}

#[test]
fn the_cost_does_not_grow_with_a_range() {
    let cost = |max: u32| {
        // Only small pictures are fast enough.
        let (device, driver) = Driver::obliging()
            .list(ENUM_SIZES, &[&[3, 16, max, 1, 16, max, 1]])
            .on(ENUM_RATES, |_, words| {
                let fast = words[2] <= 1000;
                words[4..7].copy_from_slice(&[1, 1, if fast { 120 } else { 30 }]);
                (words[0] == 0).then_some(()).ok_or(libc::EINVAL)
            })
            .with(full_featured)
            .open();
        let outcome = device.negotiate(Capture, &nv12().min_frame_rate(60)).unwrap();
        assert_eq!((outcome.format().width(), outcome.frame_rate()), (960, Some(120.into())));
        let calls = driver.state().log.len();
        calls
    };
    assert_eq!([cost(16376), cost(163760)], [cost(2000); 2]);
}

#[test]
fn substitution_and_refusal_lead_to_the_next_choice() {
    let wanted = Preferences::new([FourCc::YUV420M, FourCc::NV12]).size(1920, 1080);
    let outcome = negotiate(
        Driver::changing(CAPTURE, |format| format.pixelformat = FourCc::NV12.into()),
        &wanted,
    )
    .unwrap();
    assert_eq!(strings(outcome.adjustments()), ["pixel format: asked YUV420M (YM12), got NV12"]);

    let loopback = Driver::new(CAPTURE, |format, _| {
        fill(format, 1);
        ((format.pixelformat, format.width, format.height) == (FourCc::NV12.into(), 800, 600))
            .then_some(())
            .ok_or(libc::EINVAL)
    });
    assert_eq!(
        chosen(
            loopback.with(|state| state.format = raw(FourCc::NV12, 800, 600, &[(800, 720000)])),
            &wanted
        ),
        "NV12 800x600"
    );
}

#[test]
fn a_twin_is_accepted_only_when_asked_for() {
    let driver = || Driver::changing(CAPTURE, |format| format.pixelformat = FourCc::NV12M.into());
    let error = fails(negotiate(driver(), &nv12()), ErrorKind::NoMatch, &[]);
    assert_eq!(
        strings(error.rejections()),
        ["NV12 1920x1080: the driver substitutes NV12M (NM12)"]
    );
    let outcome = negotiate(driver(), &nv12().or_twins()).unwrap();
    assert_eq!((outcome.format().fourcc(), outcome.adjustments()), (FourCc::NV12M, &[][..]));
}

#[test]
fn order_of_formats_outranks_size_but_not_a_limit() {
    let driver = || {
        Driver::changing(CAPTURE, |format| {
            if format.pixelformat == FourCc::YUV420.into() {
                (format.width, format.height) = (640, 480);
            }
        })
    };
    let wanted = Preferences::new([FourCc::YUV420, FourCc::NV12]).size(1920, 1080);
    assert_eq!(chosen(driver(), &wanted), "YU12 640x480");
    assert_eq!(chosen(driver(), &wanted.clone().min_size(1280, 720)), "NV12 1920x1080");
    assert_eq!(chosen(driver(), &wanted.exact_size(800, 600)), "NV12 800x600");
}

#[test]
fn the_nearest_size_wins_whatever_the_driver_falls_back_to() {
    let driver = Driver::changing(CAPTURE, |format| {
        if ![(1280, 720), (3840, 2160)].contains(&(format.width, format.height)) {
            (format.width, format.height) = (320, 240);
        }
    });
    // The driver lists its first entry, but does not grant it.
    assert_eq!(
        chosen(
            driver.list(ENUM_SIZES, &[&[1, 1920, 1200], &[1, 3840, 2160], &[1, 1280, 720]]),
            &nv12()
        ),
        "NV12 1280x720"
    );
}

#[test]
fn lists_that_give_nothing_acceptable_are_doubted() {
    let listing = |list| Driver::obliging().formats(&[(FourCc::GREY, 0)]).list(ENUM_SIZES, list);
    assert_eq!(chosen(listing(&[]), &nv12()), "NV12 1920x1080");
    assert_eq!(chosen(listing(&[&[1, 640, 480]]), &nv12().min_size(800, 600)), "NV12 1920x1080");

    let nine = FourCc::ALL[..9].iter().map(|&fourcc| (fourcc, 0));
    let driver =
        Driver::obliging().formats(&nine.collect::<Vec<_>>()).failing(TRY_FMT, libc::EINVAL);
    fails(
        negotiate(driver, &nv12()),
        ErrorKind::NoMatch,
        &["the device has RGB332, RGB444,", "XBGR444 and 1 more"],
    );
}

#[test]
fn a_minimum_is_met_by_a_driver_that_rounds_down() {
    let driver = Driver::changing(CAPTURE, |format| format.height &= !15);
    assert_eq!(
        chosen(driver, &Preferences::new([FourCc::NV12]).min_size(1920, 1080)),
        "NV12 1920x1088"
    );
}

#[test]
fn a_size_of_zero_is_never_chosen() {
    let driver = Driver::changing(CODEC, |format| (format.width, format.height) = (0, 0));
    fails(negotiate(driver, &nv12().size(0, 0)), ErrorKind::NoMatch, &["offers 0x0"]);
    assert_eq!(
        chosen(
            Driver::obliging().with(|state| state.format.width = 0),
            &Preferences::new([FourCc::NV12])
        ),
        "NV12 640x480"
    );
}

#[test]
fn a_driver_may_have_no_format_until_one_is_set() {
    for errno in [libc::EINVAL, libc::EACCES] {
        assert_eq!(chosen(Driver::obliging().failing(G_FMT, errno), &nv12()), "NV12 1920x1080");
    }
}

#[test]
fn broken_lists_do_not_stop_a_negotiation() {
    let breakages: [fn(Driver, u8) -> Driver; 6] = [
        |driver, _| driver,
        |driver, list| driver.list(list, &[]),
        |driver, list| driver.failing(list, libc::EIO),
        |driver, list| driver.list(list, &[&[3, 0, 0, 0, 0, 0, 0]]),
        |driver, list| driver.listing(list, |_| Some(vec![1, 0, 0])),
        |driver, list| driver.listing(list, |index| Some(vec![1, 1, index + 1])),
    ];
    for breakage in breakages {
        let driver =
            Driver::changing(CAPTURE, |format| (format.width, format.height) = (1280, 720))
                .with(full_featured);
        let outcome = negotiate(
            [ENUM_FMT, ENUM_SIZES, ENUM_RATES].into_iter().fold(driver, breakage),
            &nv12().min_frame_rate(60),
        )
        .unwrap();
        assert_eq!(
            (outcome.format().size(), outcome.frame_rate()),
            (Size::new(1280, 720), Some(60.into()))
        );
    }
}

#[test]
fn padding_is_reported_and_the_visible_rectangle_kept() {
    for capabilities in [CAPTURE, CODEC] {
        let (device, driver) = Driver::changing(capabilities, |format| {
            format.height = format.height.next_multiple_of(16)
        })
        .with(|state| state.compose = Some([0, 0, 1920, 1080]))
        .open();
        let outcome = device.negotiate(Capture, &nv12()).unwrap();
        assert_eq!(strings(outcome.adjustments()), ["size: asked 1920x1080, got 1920x1088"]);
        assert_eq!(outcome.visible_rect(), Rect::new(0, 0, 1920, 1080));
        assert_eq!({ driver.state().requests.last().unwrap().height }, 1080);
    }
}

#[test]
fn strides_are_aligned_on_every_plane_and_in_ratio() {
    let strides = |driver, fourcc, alignment| {
        let outcome = negotiate(
            driver,
            &Preferences::new([fourcc]).size(640, 360).stride_alignment(alignment),
        )?;
        Ok(planes(&outcome.format()).iter().map(|plane| plane.0).collect::<Vec<_>>())
    };
    assert_eq!(strides(Driver::obliging(), FourCc::YUV420M, 256).unwrap(), [1024, 512, 512]);
    assert_eq!(strides(Driver::obliging(), FourCc::YUV420, 256).unwrap(), [1024]);
    let own_step = Driver::new(CAPTURE, |format, _| {
        fill(format, 96);
        Ok(())
    });
    assert_eq!(strides(own_step, FourCc::NV12M, 64).unwrap(), [768, 768]);
    let fixed = || Driver::changing(CAPTURE, |format| format.plane_fmt = Default::default());
    fails(strides(fixed(), FourCc::NV12, 4099), ErrorKind::NoMatch, &["strides of 640", "4099"]);
    assert_eq!(strides(fixed(), FourCc::H264, 4099).unwrap(), [640]);
    fails(strides(fixed(), FourCc::NV12, 0), ErrorKind::InvalidInput, &["alignment"]);
    fails(strides(fixed(), FourCc::YUV420, u32::MAX), ErrorKind::NoMatch, &[]);
}

#[test]
fn a_frame_rate_is_a_limit_where_the_driver_states_one() {
    let wanted = nv12().min_frame_rate(30);
    let silent = negotiate(Driver::obliging(), &wanted).unwrap();
    assert_eq!(strings(silent.adjustments()), ["frame rate: asked 30 fps, got no answer"]);

    let fixed = |frames| {
        Driver::obliging().failing(S_PARM, libc::ENOTTY).on(G_PARM, move |_, words| {
            (words[3], words[4]) = (1001, frames);
            Ok(())
        })
    };
    assert_eq!(
        negotiate(fixed(60000), &wanted).unwrap().frame_rate(),
        Some(FrameRate::new(60000, 1001))
    );
    fails(
        negotiate(fixed(30000), &wanted),
        ErrorKind::NoMatch,
        &["30000/1001 fps, below the minimum of 30 fps"],
    );

    let listed = Driver::obliging()
        .with(full_featured)
        .list(ENUM_RATES, &[&[1, 1, 60], &[1, 1, 25], &[1, 1, 50]]);
    assert_eq!(negotiate(listed, &wanted).unwrap().frame_rate(), Some(50.into()));
}

#[test]
fn the_answer_to_setting_is_checked_and_failure_changes_nothing() {
    let liar = || {
        let script = Driver::new(CAPTURE, |format, call| {
            if call == S_FMT && format.pixelformat == FourCc::NV12.into() {
                (format.pixelformat, format.width) = (FourCc::YUV420.into(), 64);
            }
            fill(format, 1);
            Ok(())
        });
        script.with(full_featured)
    };
    assert_eq!(chosen(liar(), &Preferences::new([FourCc::NV12, FourCc::NV12M])), "NM12 640x480");
    for wanted in [nv12(), nv12().min_frame_rate(10)] {
        let (device, driver) = liar().open();
        let before = device.format(Capture).unwrap();
        fails(
            device.negotiate(Capture, &wanted),
            ErrorKind::NoMatch,
            &["on setting it, the driver substitutes YUV420 (YU12)"],
        );
        assert_eq!(
            (device.format(Capture).unwrap(), device.frame_rate(Capture).unwrap()),
            (before, Some(25.into()))
        );
        assert_eq!(driver.state().compose, Some([0, 0, 100, 100]));
    }
}

#[test]
fn a_driver_without_try_is_asked_by_setting() {
    let driver = || {
        Driver::changing(CAPTURE, |format| format.width = format.width.min(1280))
            .failing(TRY_FMT, libc::ENOTTY)
    };
    assert_eq!(chosen(driver(), &nv12()), "NV12 1280x1080");
    let (device, _) = driver().open();
    let before = device.format(Capture).unwrap();
    fails(
        device.negotiate(Capture, &nv12().exact_size(1920, 1080)),
        ErrorKind::NoMatch,
        &["offers 1280x1080"],
    );
    assert_eq!(device.format(Capture).unwrap(), before);
}

#[test]
fn some_failures_end_the_search() {
    fails(negotiate(Driver::obliging().failing(S_FMT, libc::EBUSY), &nv12()), ErrorKind::Busy, &[]);
    fails(
        negotiate(Driver::obliging().failing(TRY_FMT, libc::ENODEV), &nv12()),
        ErrorKind::Disconnected,
        &[],
    );
    fails(
        negotiate(Driver::obliging(), &Preferences::new([])),
        ErrorKind::InvalidInput,
        &["no pixel format"],
    );
    fails(
        negotiate(Driver::obliging(), &nv12().field(Field::INTERLACED)),
        ErrorKind::NoMatch,
        &["field order None"],
    );
}

#[test]
fn a_dry_run_sets_nothing() {
    let (device, driver) =
        Driver::obliging().with(full_featured).list(ENUM_RATES, &[&[2, 1, 90, 1, 1]]).open();
    let wanted = nv12().min_frame_rate(60);
    let predicted = device.try_negotiate(Capture, &wanted).unwrap();
    assert!(!driver.state().log.iter().any(|call| [S_FMT, S_PARM, S_SELECTION].contains(call)));
    assert_eq!(predicted, device.negotiate(Capture, &wanted).unwrap());
}

#[test]
fn a_driver_that_answers_at_random_cannot_break_the_limits() {
    let chaotic = |capabilities, seed| {
        let rng = std::rc::Rc::new(std::cell::RefCell::new(fastrand::Rng::with_seed(seed)));
        let number = move |usual: u32| match rng.borrow_mut().u32(..40) {
            0 => 0,
            1 => u32::MAX,
            2..=5 => usual.wrapping_add(64),
            6 => usual / 3,
            _ => usual,
        };
        let (sizes, rates) = (number.clone(), number.clone());
        let script = Driver::new(capabilities, move |format, _| {
            (format.width, format.height) = (number(format.width), number(format.height));
            fill(format, 1);
            (format.pixelformat, format.num_planes) =
                (number(format.pixelformat), number(format.num_planes.into()) as u8);
            format
                .plane_fmt
                .iter_mut()
                .for_each(|plane| plane.bytesperline = number(plane.bytesperline));
            (number(1) != 0).then_some(()).ok_or(libc::EIO)
        });
        script
            .with(full_featured)
            .listing(ENUM_SIZES, move |index| {
                (index < 3).then(|| [3, 16, 4096, 2, 16, 4096, 2].map(&sizes).into())
            })
            .listing(ENUM_RATES, move |index| {
                (index < 3).then(|| [3, 1, 60, 1, 1, 1, 60].map(&rates).into())
            })
    };
    let wanted = Preferences::new([FourCc::YUV420M, FourCc::NV12])
        .min_size(1000, 700)
        .min_frame_rate(50)
        .stride_alignment(64);
    let mut settled = 0;
    for seed in 0..200 {
        let (camera, sink) = (chaotic(CAPTURE, seed).open().0, chaotic(OUTPUT, !seed).open().0);
        let result = if seed % 2 == 0 {
            camera.negotiate(Capture, &wanted)
        } else {
            camera.negotiate_with(&sink, &wanted).map(|both| both.0)
        };
        let Ok(outcome) = result else { continue };
        let format = outcome.format();
        assert_eq!(format, camera.format(Capture).unwrap(), "seed {seed}");
        assert!(
            format.width() >= 1000
                && format.height() >= 700
                && outcome.frame_rate() >= Some(50.into()),
            "seed {seed}"
        );
        assert_eq!(planes(&format)[0].0 % 64, 0, "seed {seed}");
        settled += 1;
    }
    assert!(settled > 100, "{settled}");
}
