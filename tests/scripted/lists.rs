use crate::driver::*;
use test_support::{fails, strings};
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

fn sizes(driver: Driver) -> Result<Option<FrameSizes>, Error> {
    driver.open().0.frame_sizes(FourCc::NV12)
}

fn rates(driver: Driver) -> Result<Option<FrameRates>, Error> {
    driver.open().0.frame_rates(FourCc::NV12, Size::new(640, 480))
}

#[test]
fn saying_nothing_differs_from_saying_none() {
    assert_eq!(sizes(Driver::obliging()).unwrap(), None);
    assert_eq!(rates(Driver::obliging()).unwrap(), None);
    fails(
        Driver::obliging().open().0.formats(Capture),
        ErrorKind::Unsupported,
        &["VIDIOC_ENUM_FMT"],
    );
    assert_eq!(sizes(Driver::obliging().list(ENUM_SIZES, &[])).unwrap().unwrap().ranges(), []);
    assert_eq!(rates(Driver::obliging().list(ENUM_RATES, &[])).unwrap().unwrap().ranges(), []);
    assert_eq!(Driver::obliging().list(ENUM_FMT, &[]).open().0.formats(Capture).unwrap(), []);
    fails(
        sizes(Driver::obliging().failing(ENUM_SIZES, libc::EIO)),
        ErrorKind::Os,
        &["list the frame sizes"],
    );
}

#[test]
fn nonsense_is_no_information_and_spoils_nothing_else() {
    for entry in
        [&[3, 0, 0, 0, 0, 0, 0][..], &[1, 0, 480], &[3, 64, 32, 1, 1, 9, 1], &[9, 640, 480]]
    {
        assert_eq!(
            sizes(Driver::obliging().list(ENUM_SIZES, &[entry])).unwrap(),
            None,
            "{entry:?}"
        );
        let mixed =
            sizes(Driver::obliging().list(ENUM_SIZES, &[entry, &[1, 320, 240]])).unwrap().unwrap();
        assert_eq!(strings(mixed.ranges()), ["320x240"]);
    }
    for entry in
        [&[1, 0, 0][..], &[1, 1, 0], &[3, 0, 0, 0, 0, 0, 0], &[2, 1, 1, 1, 60], &[0, 1, 30]]
    {
        assert_eq!(
            rates(Driver::obliging().list(ENUM_RATES, &[entry])).unwrap(),
            None,
            "{entry:?}"
        );
    }
    let no_step =
        sizes(Driver::obliging().list(ENUM_SIZES, &[&[3, 16, 64, 0, 16, 64, 0]])).unwrap().unwrap();
    assert!(no_step.contains(Size::new(17, 33)));
}

#[test]
fn a_list_that_never_ends_stops() {
    let (device, driver) = Driver::obliging()
        .listing(ENUM_SIZES, |_| Some(vec![1, 640, 480]))
        .listing(ENUM_RATES, |index| Some(vec![1, 1, 30 + index % 2]))
        .listing(ENUM_FMT, |_| Some(vec![1; 8]))
        .open();
    assert_eq!(strings(device.frame_sizes(FourCc::NV12).unwrap().unwrap().ranges()), ["640x480"]);
    assert_eq!(
        strings(device.frame_rates(FourCc::NV12, Size::new(1, 1)).unwrap().unwrap().ranges()),
        ["30 fps", "31 fps"]
    );
    assert_eq!(device.formats(Capture).unwrap().len(), 1);
    assert!(driver.state().log.len() < 3 * 70);

    let counting = |number| Driver::obliging().listing(number, |index| Some(vec![1, 1, index + 1]));
    fails(sizes(counting(ENUM_SIZES)), ErrorKind::MalformedReply, &["1024"]);
    fails(rates(counting(ENUM_RATES)), ErrorKind::MalformedReply, &["1024"]);
    let (device, _) = Driver::obliging().listing(ENUM_FMT, |index| Some(vec![index + 1; 8])).open();
    fails(device.formats(Capture), ErrorKind::MalformedReply, &["1024"]);
}

#[test]
fn names_end_at_the_first_nul_or_the_last_byte() {
    let (device, _) = Driver::obliging()
        .on(ENUM_FMT, |_, words| {
            let text: &[u8] = [&b"NV12\0junk"[..], &[b'x'; 32], b"a\xffb"]
                .get(words[0] as usize)
                .ok_or(libc::EINVAL)?;
            let mut bytes = [0; 32];
            bytes[..text.len()].copy_from_slice(text);
            for (word, bytes) in words[3..11].iter_mut().zip(bytes.chunks(4)) {
                *word = u32::from_ne_bytes(bytes.try_into().unwrap());
            }
            (words[2], words[11]) = (0x8000_0003, 1);
            Ok(())
        })
        .open();
    let list = device.formats(Capture).unwrap();
    assert_eq!(
        list.iter().map(FormatDescription::description).collect::<Vec<_>>(),
        ["NV12", &"x".repeat(32), "a\u{fffd}b"]
    );
    assert_eq!(list[0].flags().to_string(), "COMPRESSED | EMULATED | 0x80000000");
}

#[test]
fn size_ranges_stay_ranges() {
    let range =
        |entry: &[u32]| sizes(Driver::obliging().list(ENUM_SIZES, &[entry])).unwrap().unwrap();
    assert_eq!(
        strings(range(&[3, 16, 16376, 1, 16, 16376, 1]).ranges()),
        ["16x16 to 16376x16376 in steps of 1x1"]
    );
    let stepped = range(&[3, 10, 105, 20, 10, 100, 30]);
    assert!(
        stepped.contains(Size::new(30, 70))
            && !stepped.contains(Size::new(20, 70))
            && !stepped.contains(Size::new(105, 70))
    );
    for (asked, nearest) in
        [((0, 0), (10, 10)), ((19, 25), (10, 40)), ((u32::MAX, u32::MAX), (90, 100))]
    {
        assert_eq!(
            stepped.nearest(Size::new(asked.0, asked.1)),
            Some(Size::new(nearest.0, nearest.1))
        );
    }
    let vast = range(&[3, 1, u32::MAX, u32::MAX, 1, u32::MAX, u32::MAX - 1]);
    assert_eq!(vast.nearest(Size::new(u32::MAX, u32::MAX)), Some(Size::new(1, u32::MAX)));
}

#[test]
fn rate_ranges_step_by_interval() {
    let range =
        |entry: &[u32]| rates(Driver::obliging().list(ENUM_RATES, &[entry])).unwrap().unwrap();
    // Intervals of 1, 2, 3 ... times 1001/60000 s.
    let stepped = range(&[3, 1001, 60000, 1, 1, 1001, 60000]);
    assert!(stepped.contains(FrameRate::new(30000, 1001)) && !stepped.contains(30.into()));
    assert_eq!(stepped.nearest(24.into()), Some(FrameRate::new(20000, 1001)));
    assert_eq!(stepped.nearest(FrameRate::new(1, 0)), Some(FrameRate::new(60000, 1001)));
    assert_eq!(stepped.nearest(0.into()), Some(FrameRate::new(60000, 59 * 1001)));
    assert!(range(&[2, 1, 120, 1, 1]).contains(FrameRate::new(30000, 1001)));

    let mut rng = fastrand::Rng::with_seed(1);
    let mut number = || [rng.u32(1..100), rng.u32(1..), u32::MAX][rng.u32(..3) as usize];
    let mut sensible = 0;
    for _ in 0..300 {
        let entry = [3, number(), number(), number(), number(), number(), number()];
        let Some(list) = rates(Driver::obliging().list(ENUM_RATES, &[&entry])).unwrap() else {
            continue;
        };
        let (range, nearest) =
            (list.ranges()[0], list.nearest(FrameRate::new(number(), number())).unwrap());
        assert!(
            range.slowest() <= nearest && nearest <= range.fastest() && range.contains(nearest),
            "{entry:?}"
        );
        sensible += 1;
    }
    assert!(sensible > 100, "only {sensible} ranges were read");
}

#[test]
fn modes_have_the_limits_of_a_range_and_common_values() {
    let modes = |driver: Driver| {
        strings(&driver.formats(&[(FourCc::NV12, 0)]).open().0.modes(Capture).unwrap())
    };
    let sized = || Driver::obliging().list(ENUM_SIZES, &[&[3, 16, 1290, 16, 16, 720, 16]]);
    assert_eq!(modes(sized()), ["NV12 16x16", "NV12 320x240", "NV12 640x480", "NV12 1280x720"]);
    // This driver lists no size.
    let timed = Driver::obliging().list(ENUM_RATES, &[&[2, 1, 40, 1, 20, 1, 1]]);
    assert_eq!(modes(timed), [40, 30, 25, 20].map(|rate| format!("NV12 640x480 at {rate} fps")));
}

#[test]
fn the_list_of_modes_is_bounded() {
    let driver = Driver::obliging()
        .formats(&[(FourCc::NV12, 0)])
        .listing(ENUM_SIZES, |index| (index < 1000).then(|| vec![1, index + 1, 8]))
        .listing(ENUM_RATES, |index| (index < 70).then(|| vec![1, 1, index + 1]));
    fails(driver.open().0.modes(Capture), ErrorKind::MalformedReply, &["65536"]);
}
