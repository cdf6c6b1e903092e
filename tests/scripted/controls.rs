//! Controls that a driver refuses, and controls and an EDID with impossible sizes.

use crate::driver::*;
use test_support::fails;
use v4l2_mplane::*;

/// The 32-bit value of the first control in a `v4l2_ext_controls`.
pub fn first_value(words: &mut [u32]) -> &mut i32 {
    // SAFETY: the structure ends with a pointer to controls, whose value is their fourth word.
    unsafe { &mut *words.as_mut_ptr_range().end.cast::<*mut i32>().sub(1).read().add(3) }
}

/// Describes every id as a control of this type, with these words from the flags on.
fn claiming(kind: u32, maximum: u32, rest: [u32; 5]) -> Device {
    let driver = Driver::obliging().on(QUERY_CONTROL, move |_, words| {
        words[0] = (words[0] & 0x0fff_ffff) + (words[0] >> 31);
        words[1] = kind;
        words[2..10].fill(u32::from_ne_bytes(*b"name"));
        words[12..14].fill(maximum);
        words[18..23].copy_from_slice(&rest);
        Ok(())
    });
    driver.open().0
}

#[test]
fn lists_end() {
    fails(claiming(1, 0, [0; 5]).controls(), ErrorKind::MalformedReply, &["1024 entries"]);
    fails(
        claiming(3, 1, [0; 5]).controls(),
        ErrorKind::MalformedReply,
        &["menu", "namename", "1024 entries"],
    );
    let stuck = Driver::obliging().on(QUERY_CONTROL, |_, words| {
        (words[0], words[1]) = (7, 1);
        Ok(())
    });
    assert_eq!(stuck.open().0.controls().unwrap().iter().len(), 1);
    assert_eq!(Driver::obliging().open().0.controls().unwrap().iter().len(), 0);
}

#[test]
fn a_driver_that_fails_every_query_is_left_after_a_bounded_number() {
    let (device, driver) = Driver::obliging().failing(QUERY_CONTROL, libc::EIO).open();
    let controls = device.controls().unwrap();
    assert_eq!((controls.iter().len(), controls.is_complete()), (0, false));
    assert!(driver.state().log.len() <= 143);
}

#[test]
fn a_kernel_with_only_the_old_ioctls_is_named() {
    const QUERYCTRL: u8 = 36;
    for errno in [libc::ENOTTY, libc::EINVAL] {
        let old = Driver::obliging().failing(QUERY_CONTROL, errno).on(QUERYCTRL, |_, words| {
            (words[0] == u32::from(ControlId::GAIN)).then_some(()).ok_or(libc::EINVAL)
        });
        let device = old.open().0;
        fails(device.controls(), ErrorKind::Unsupported, &["only the old control ioctls"]);
        fails(device.control(ControlId::GAIN), ErrorKind::Unsupported, &["only the old"]);
    }
}

#[test]
fn a_claimed_size_is_bounded_before_it_is_allocated() {
    let max = u32::MAX;
    // A payload's flag, the size of an element, their number, the rank and the first dimension.
    for rest in [[0x100, max, max, 0, 0], [0x900, 1 << 20, 1, max, 1 << 20], [0x100, 0, 5, 1, 5]] {
        let device = claiming(0x200, 0, rest);
        fails(
            device.control_value(ControlId::HUE),
            ErrorKind::MalformedReply,
            &["claims", "16777216"],
        );
        fails(
            device.set_control(ControlId::HUE, vec![0u8; 4]),
            ErrorKind::MalformedReply,
            &["claims"],
        );
    }
    let driver = Driver::obliging().on(G_EDID, |_, words| {
        words[2] = u32::MAX;
        Ok(())
    });
    fails(driver.open().0.edid(0), ErrorKind::MalformedReply, &["4294967295 blocks"]);
}

#[test]
fn nothing_is_set_if_the_value_of_an_inactive_control_is_refused() {
    let (mode, gain) = (ControlId::AUTOGAIN, ControlId::GAIN);
    let driver = Driver::obliging()
        .on(QUERY_CONTROL, move |state, words| {
            let is_gain = words[0] == u32::from(gain);
            words[1] = 1;
            words[2] = u32::from_ne_bytes(if is_gain { *b"Gain" } else { *b"Mode" });
            words[12..14].fill(9);
            words[18] = if is_gain && !state.log.contains(&S_EXT_CTRLS) { 0x10 } else { 0 };
            Ok(())
        })
        .on(G_EXT_CTRLS, |_, _| Ok(()))
        .on(S_EXT_CTRLS, |_, _| Ok(()))
        // These are `count` and `error_idx`.
        .on(TRY_EXT_CTRLS, |_, words| {
            words[2] = 1;
            (words[1] == 1).then_some(()).ok_or(libc::ERANGE)
        });
    let (device, handle) = driver.open();
    let result = device.set_controls(&[(mode, 0.into()), (gain, 7.into())]);
    fails(result, ErrorKind::Refused, &["\"Gain\"", "out of range"]);
    assert!(!handle.state().log.contains(&S_EXT_CTRLS));
}

#[test]
fn timings_of_any_numbers_have_a_rate_or_none() {
    let max = u32::MAX;
    let extreme = sys::v4l2_bt_timings {
        width: max,
        hsync: max,
        height: max,
        vsync: max,
        pixelclock: u64::MAX - 1,
        flags: 4,
        ..Default::default()
    };
    for raw in [extreme, Default::default()] {
        assert_eq!(Timings::from(raw).frame_rate(), None);
        assert_eq!(sys::v4l2_bt_timings::from(Timings::from(raw)), raw);
    }
}

/// Has one integer control, from 0 to 9.
fn with_control(name: &'static str) -> (Device, Handle) {
    let describe = move |_: &mut State, words: &mut [u32]| {
        let id = u32::from(ControlId::BLUE_BALANCE);
        if words[0] != id && (words[0] >> 31 == 0 || words[0] & 0x0fff_ffff >= id) {
            return Err(libc::EINVAL);
        }
        (words[0], words[1], words[12], words[14]) = (id, 1, 9, 1);
        for (word, bytes) in words[2..10].iter_mut().zip(name.as_bytes().chunks(4)) {
            *word = u32::from_ne_bytes(std::array::from_fn(|at| *bytes.get(at).unwrap_or(&0)));
        }
        Ok(())
    };
    Driver::obliging().on(QUERY_CONTROL, describe).on(S_EXT_CTRLS, |_, _| Ok(())).open()
}

#[test]
fn a_control_is_found_by_its_older_or_newer_name() {
    let names = ["Blue Balance", "White Balance Blue Component"];
    for (own, other) in [(names[0], "white_balance_blue_component"), (names[1], "blue_balance")] {
        let controls = with_control(own).0.controls().unwrap();
        assert_eq!(controls.named(other).unwrap().name(), own);
    }
}

#[test]
fn oversized_settings_are_refused_briefly_and_at_once() {
    let (device, driver) = with_control("Blue Balance");
    let mut many = Settings::default();
    (0..40_000).for_each(|number| many.set(&number.to_string(), 1));
    fails(device.apply_settings(&many), ErrorKind::InvalidInput, &["more than 4096"]);
    assert_eq!(driver.state().log, [0u8; 0]);
    let long = "x".repeat(100_000);
    for text in [format!("{long}=1"), format!("blue_balance={long}")] {
        let error =
            fails(device.apply_settings(&text.parse().unwrap()), ErrorKind::InvalidInput, &[]);
        assert!(error.to_string().len() < 250, "{error}");
    }
    assert!(device.set_control(ControlId::BLUE_BALANCE, long).unwrap_err().to_string().len() < 250);
}
