//! The `tokio` feature.
#![forbid(unsafe_code)]

use crate::vicodec::video::*;
use futures_util::{FutureExt, StreamExt};
use std::future::Future;
use std::time::Duration;
use test_support::fails;
use test_support::rig::*;
use tokio::time::{sleep, timeout};
use v4l2_mplane::*;

/// Runs on one thread, so that a wait that blocks would also stop the task that ends it.
fn run(test: impl Future<Output = ()> + Send) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    runtime.block_on(async { timeout(PATIENCE * 2, test).await.unwrap() });
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn cancelled_waits_lose_no_frame() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    camera.set(FourCc::YUV444M, 320, 180);
    camera.inject(DROP_PERCENTAGE, 100);
    let stream = CaptureStream::start(&camera, 8).unwrap();
    run(async {
        let hasty = || timeout(Duration::from_millis(3), stream.dequeue_async());
        assert!(hasty().await.is_err());
        camera.inject(DROP_PERCENTAGE, 0);
        let mut order = Vec::new();
        while order.len() < 8 {
            order.extend(hasty().await.ok().map(Result::unwrap));
        }
        // The driver fills its buffers in turn, so a lost frame would leave a gap.
        assert_eq!(order.iter().map(Frame::index).collect::<Vec<_>>(), [0, 1, 2, 3, 4, 5, 6, 7]);
        assert_eq!(bars(&order[7].image().unwrap()), BARS);
    });
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_task_waits_while_all_buffers_are_held() {
    let rig = Rig::new(WEBCAM);
    let (capture, output) = (
        CaptureStream::start(&rig.camera(), 2).unwrap(),
        OutputStream::start(&rig.encoder(), 2).unwrap(),
    );
    run(async {
        let held: Vec<_> =
            capture.frames().take(capture.buffer_count()).map(Result::unwrap).collect().await;
        fails(capture.try_dequeue(), ErrorKind::AllBuffersHeld, &[]);
        let release = async {
            sleep(Duration::from_millis(100)).await;
            drop(held);
        };
        let (first, second, ()) =
            tokio::join!(capture.dequeue_async(), capture.dequeue_async(), release);
        assert_ne!(first.unwrap().index(), second.unwrap().index());

        let mut held = Vec::new();
        while held.len() < output.buffer_count() {
            held.push(output.acquire_async().await.unwrap());
        }
        let mut waiting = std::pin::pin!(output.acquire_async());
        assert!(waiting.as_mut().now_or_never().is_none());
        held.pop();
        // Returning the buffer wakes the task, without any timer in between.
        assert!(waiting.now_or_never().unwrap().is_ok());
    });
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn an_event_is_awaited_beside_frames_that_end_in_a_failure() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    camera.subscribe(EventKind::CONTROL, ControlId::BRIGHTNESS.into()).unwrap();
    let stream = CaptureStream::start(&camera, 4).unwrap();
    run(async {
        let change = async {
            stream.dequeue_async().await.unwrap();
            camera.set_control(ControlId::BRIGHTNESS, 77).unwrap();
        };
        let (event, ()) = tokio::join!(camera.next_event_async(), change);
        assert_eq!(event.unwrap().control_value(), Some(77));

        camera.inject(INJECT_FATAL, 0);
        let errors: Vec<_> =
            stream.frames().filter_map(|frame| async { frame.err() }).collect().await;
        assert_eq!(errors.iter().map(Error::kind).collect::<Vec<_>>(), [ErrorKind::StreamFailed]);
    });
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_camera_feeds_an_encoder_until_its_drain() {
    let rig = Rig::new(WEBCAM);
    let (camera, encoder) = (rig.camera(), rig.encoder());
    camera.negotiate_with(&encoder, &Preferences::new([FourCc::NV12]).size(640, 360)).unwrap();
    let (frames, packets) =
        (CaptureStream::start(&camera, 4).unwrap(), CaptureStream::start(&encoder, 2).unwrap());
    let mut input = DmaBufOutputStream::start(&encoder, 2).unwrap();
    run(async {
        let feed = async {
            let mut sent = Vec::new();
            for _ in 0..5 {
                input.queue(frames.dequeue_async().await.unwrap()).unwrap();
                sent.push(input.reclaim_async().await.unwrap().timestamp());
            }
            encoder.drain().unwrap();
            sent
        };
        let receive =
            packets.frames().map(|packet| packet.unwrap().timestamp()).collect::<Vec<_>>();
        let (sent, received) = tokio::join!(feed, receive);
        assert_eq!(sent, received);
    });
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_decoder_is_awaited_across_a_change_of_size() {
    let rig = Rig::new(WEBCAM);
    let packets =
        [encode(&rig, (640, 360), 0..12, 5), encode(&rig, (650, 370), 12..14, 5)].concat();
    let decoder = decoder(&rig);
    run(async {
        let send = async {
            for (packet, timestamp) in &packets {
                decoder.send_async(packet, *timestamp).await.unwrap();
            }
            decoder.drain().unwrap();
        };
        let receive = async {
            for number in 0..14 {
                let size = if number < 12 { (640, 360) } else { (650, 370) };
                assert_eq!(
                    identify(decoder.receive_async().await.unwrap().unwrap()),
                    (number, size)
                );
            }
            assert!(decoder.receive_async().await.unwrap().is_none());
        };
        tokio::join!(send, receive);
    });
}
