//! DMA heaps, which not every test kernel has.

use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::*;

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn capture_fills_memory_from_a_heap() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    camera.set(FourCc::YUV444M, 320, 180);
    fails(DmaHeap::open("none"), ErrorKind::NotFound, &["/dev/dma_heap/none"]);
    let heap = DmaHeap::open("system").unwrap();
    assert!((5000..100_000).contains(&heap.allocate(5000).unwrap().size()));
    fails(heap.allocate(0), ErrorKind::Refused, &["0 bytes"]);

    let stream = CaptureStream::start_in_heap(&camera, 2, &heap).unwrap();
    let frames = [(); 2].map(|()| stream.dequeue(PATIENCE).unwrap());
    assert_eq!(frames[0].export().unwrap().planes().len(), 3);
    drop(stream);
    assert_eq!(frames.map(|frame| bars(&frame.image().unwrap())), [BARS; 2]);
}
