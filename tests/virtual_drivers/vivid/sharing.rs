//! DMABUF export and import.

use nix::sys::mman::{mmap, munmap, MapFlags, ProtFlags};
use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::*;

/// Reads a DMABUF as an importer would.
fn read(buffer: &DmaBuf) -> Vec<u8> {
    let length = (buffer.size() as usize).try_into().unwrap();
    // SAFETY: the mapping is new, is read while its frame is held, and is not used afterwards.
    unsafe {
        assert!(mmap(None, length, ProtFlags::PROT_WRITE, MapFlags::MAP_SHARED, buffer, 0).is_err());
        let address =
            mmap(None, length, ProtFlags::PROT_READ, MapFlags::MAP_SHARED, buffer, 0).unwrap();
        let bytes = std::slice::from_raw_parts(address.as_ptr().cast(), length.get()).to_vec();
        munmap(address, length.get()).unwrap();
        bytes
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn an_export_says_where_each_plane_is() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    // The last number is each plane's first byte within the yellow bar.
    for (fourcc, drm, expected) in [
        (FourCc::YUV444M, b"YU24", &[(0, 640, 160), (0, 640, 44), (0, 640, 141)][..]),
        (FourCc::YUV420, b"YU12", &[(0, 640, 160), (230400, 320, 44), (288000, 320, 141)]),
        (FourCc::NV61M, b"NV61", &[(0, 640, 160), (128, 640, 141)]),
    ] {
        camera.set(fourcc, 640, 360);
        let stream = CaptureStream::start(&camera, 2).unwrap();
        let frame = stream.dequeue(PATIENCE).unwrap();
        let export = frame.export().unwrap();
        assert_eq!(export.drm_fourcc(), Some(u32::from_le_bytes(*drm)));
        let describe = |plane: ExportedPlane<'_>| {
            (
                plane.offset(),
                plane.stride(),
                read(plane.dma_buf())[(plane.offset() + plane.stride() / 8) as usize],
            )
        };
        assert_eq!(export.planes().map(describe).collect::<Vec<_>>(), expected);
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn capture_fills_imported_memory() {
    for (parameters, fourcc) in [(WEBCAM, FourCc::YUV444M), (SINGLE, FourCc::NV12)] {
        let rig = Rig::new(parameters);
        let camera = rig.camera();
        camera.set(fourcc, 320, 180);
        // Not every test kernel has a DMA heap, so the memory is that of a stopped, black stream.
        camera.inject(TEST_PATTERN, BLACK_PATTERN);
        let donor = CaptureStream::start(&camera, 2).unwrap();
        let frames = [(); 2].map(|()| donor.dequeue(PATIENCE).unwrap());
        let memory = frames.map(|frame| {
            frame
                .dma_bufs()
                .unwrap()
                .iter()
                .map(|plane| plane.try_clone().unwrap())
                .collect::<Vec<_>>()
        });
        drop(donor);
        camera.inject(TEST_PATTERN, 0);
        assert_eq!(read(&memory[0][0])[0], 16);

        // SAFETY: the donor and its frames are gone, and `read` runs only while a frame is held.
        let stream = unsafe { CaptureStream::import(&camera, &memory) }.unwrap();
        for _ in 0..4 {
            let frame = stream.dequeue(PATIENCE).unwrap();
            assert_eq!(
                (bars(&frame.image().unwrap()), read(&memory[frame.index()][0])[0]),
                (BARS, 179)
            );
        }
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn an_importing_display_holds_frames_until_it_is_done() {
    for (parameters, fourcc) in [(WEBCAM, FourCc::NV16M), (SINGLE, FourCc::NV12)] {
        let rig = Rig::new(parameters);
        let (camera, display) = (rig.camera(), rig.display());
        camera.negotiate_with(&display, &Preferences::new([fourcc]).size(640, 360)).unwrap();
        let frames = CaptureStream::start(&camera, 4).unwrap();
        let mut sink = DmaBufOutputStream::start(&display, 3).unwrap();
        fails(sink.reclaim(PATIENCE), ErrorKind::AllBuffersHeld, &["no buffer is queued"]);
        let mut sequences = Vec::new();
        while !sink.is_full() {
            let frame = frames.dequeue(PATIENCE).unwrap();
            sequences.push(frame.sequence());
            sink.queue(frame).unwrap();
        }
        fails(sink.queue(frames.dequeue(PATIENCE).unwrap()), ErrorKind::Busy, &["3 slots"]);
        assert_eq!(
            (sink.reclaim(PATIENCE).unwrap().sequence(), sink.failed_frames()),
            (sequences[0], 0)
        );
        sink.stop().unwrap();
        let all = [(); 4].map(|()| frames.dequeue(PATIENCE).unwrap());
        assert_eq!(all.iter().map(Frame::index).sum::<usize>(), 6);
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn capture_fills_memory_of_the_process() {
    for (parameters, fourcc) in [(WEBCAM, FourCc::YUV444M), (SINGLE, FourCc::NV12)] {
        let rig = Rig::new(parameters);
        let camera = rig.camera();
        camera.set(fourcc, 640, 360);
        let stream = CaptureStream::start_in_user_memory(&camera, 2).unwrap();
        let held = stream.dequeue(PATIENCE).unwrap();
        camera.inject(TEST_PATTERN, BLACK_PATTERN);
        turns_black(&stream);
        fails(held.export(), ErrorKind::Unsupported, &["own memory"]);
        drop(stream);
        assert_eq!(bars(&held.image().unwrap()), BARS);
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_file_that_is_no_dma_buf_is_called_that() {
    let rig = Rig::new(WEBCAM);
    let display = rig.display();
    display.set(FourCc::GREY, 320, 180);
    let adopt = |length| {
        let file = std::fs::File::create("/dev/shm/plain").unwrap();
        file.set_len(length).unwrap();
        DmaBuf::new(file.into())
    };
    fails(adopt(0), ErrorKind::InvalidInput, &["not a DMABUF"]);
    fails(
        DmaBuf::new(std::os::unix::net::UnixStream::pair().unwrap().0.into()),
        ErrorKind::InvalidInput,
        &["not a DMABUF"],
    );
    let mut stream = DmaBufOutputStream::start(&display, 2).unwrap();
    fails(stream.queue(vec![adopt(1 << 20).unwrap()]), ErrorKind::Refused, &["not a DMABUF"]);
}
