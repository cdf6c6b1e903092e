//! Exact counts of allocations and system calls.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use test_support::rig::*;
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::{
    CaptureStream, Component, DmaBufOutputStream, FormatRequest, FourCc, Image, OutputStream,
    Preferences,
};

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: this is the system's allocator with a counter, and the counter does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The allocations that `work` makes on this thread, and the system calls that `strace` sees.
fn cost(work: impl FnOnce()) -> (u64, Vec<String>) {
    let thread = std::fs::read_link("/proc/thread-self").unwrap();
    let mut strace = Command::new("strace")
        .args(["-o", "/dev/shm/trace", "-p"])
        .arg(thread.file_name().unwrap())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut messages = BufReader::new(strace.stderr.take().unwrap()).lines();
    assert!(messages.next().unwrap().unwrap().contains("attached"));

    let mark = || assert!(std::env::set_current_dir("/mark").is_err());
    mark();
    let before = ALLOCATIONS.get();
    work();
    let allocations = ALLOCATIONS.get() - before;
    mark();

    // SAFETY: this only sends a signal, to a child that has not been waited for.
    unsafe { libc::kill(strace.id() as i32, libc::SIGINT) };
    strace.wait().unwrap();
    let trace = std::fs::read_to_string("/dev/shm/trace").unwrap();
    let marked = |line: &&str| line.contains("/mark");
    assert_eq!(trace.lines().filter(marked).count(), 2, "{trace}");
    (
        allocations,
        trace
            .lines()
            .skip_while(|line| !marked(line))
            .skip(1)
            .take_while(|line| !marked(line))
            .map(String::from)
            .collect(),
    )
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_format_call_is_one_ioctl_without_allocation() {
    for parameters in [WEBCAM, SINGLE] {
        let rig = Rig::new(parameters);
        let camera = rig.camera();
        let (allocations, calls) = cost(|| {
            let request = FormatRequest::new(FourCc::YUV444M, 640, 360).strides([768; 3]);
            camera.try_format(Capture, &request).unwrap();
            camera.set_format(Capture, &request).unwrap();
            camera.format(Capture).unwrap();
        });
        assert_eq!((allocations, calls.len()), (0, 3), "{calls:#?}");
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn the_counters_see_work_that_does_cost() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    let (allocations, calls) = cost(|| drop(camera.formats(Capture).unwrap()));
    assert!(allocations > 50 && calls.len() > 50, "{allocations} {calls:#?}");
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_frame_is_three_system_calls_without_allocation() {
    let rig = Rig::new(WEBCAM);
    let (camera, display) = (rig.camera(), rig.display());
    camera
        .negotiate_with(
            &display,
            &Preferences::new([FourCc::YUV444M]).size(320, 180).min_frame_rate(30),
        )
        .unwrap();
    let steady = |per_frame: usize, step: &mut dyn FnMut()| {
        (0..10).for_each(|_| step());
        let (allocations, calls) = cost(|| (0..20).for_each(|_| step()));
        // On a machine that stalls for half a second, a wait looks at the device once more.
        let stalls = calls.iter().filter(|call| call.ends_with("(Timeout)")).count();
        assert!(
            allocations == 0
                && (calls.len() == 20 * per_frame
                    || stalls > 0 && calls.len() <= 20 * per_frame + 4 * stalls),
            "{allocations} {calls:#?}"
        );
    };

    let capture = CaptureStream::start(&camera, 4).unwrap();
    let mut tight = vec![0; 3 * 320 * 180];
    steady(3, &mut || {
        let frame = capture.dequeue(PATIENCE).unwrap();
        let planes = [0, 1, 2].map(|plane| frame.payload(plane).unwrap());
        Image::new(&frame.format(), &planes).unwrap().copy_to_tight(&mut tight).unwrap();
        assert_eq!(frame.image().unwrap().sample(Component::Y, 0, 0), Some(179));
        assert_eq!(frame.export().unwrap().planes().len(), 3);
    });

    let output = OutputStream::start(&display, 4).unwrap();
    steady(3, &mut || {
        let mut frame = output.acquire(PATIENCE).unwrap();
        frame.image_mut().unwrap().copy_from_tight(&tight).unwrap();
        frame.queue().unwrap();
    });
    drop(output);

    let mut sink = DmaBufOutputStream::start(&display, 3).unwrap();
    steady(6, &mut || {
        if sink.is_full() {
            sink.reclaim(PATIENCE).unwrap();
        }
        sink.queue(capture.dequeue(PATIENCE).unwrap()).unwrap();
    });
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_conversion_allocates_nothing() {
    use test_support::pixels::Picture;
    use v4l2_mplane::{Colorimetry, Colorspace, FourCc as F};
    for from in [F::RGB24, F::RGB565, F::YUYV, F::NV15, F::YUV444M, F::SRGGB10P, F::HSV24, F::GREY]
    {
        for to in [F::NV12, F::YUYV, F::YUV410, F::GREY, F::XBGR32] {
            let [source, mut target] =
                [from, to].map(|fourcc| Picture::random(fourcc, 36, 6, 1, 1));
            let (source, mut target, before) =
                (source.image(), target.image_mut(), ALLOCATIONS.get());
            for colorspace in [Colorspace::SRGB, Colorspace::REC709] {
                target
                    .convert(&source, Colorimetry::default(), Colorimetry::new(colorspace))
                    .unwrap();
            }
            assert_eq!(ALLOCATIONS.get(), before, "{from} to {to}");
        }
    }
}
