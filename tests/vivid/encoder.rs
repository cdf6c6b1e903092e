//! The `Encoder` on vicodec, proven by decoding what it makes.

use crate::common::fails;
use crate::rig::*;
use crate::scenarios::numbered;
use crate::video::{decode, decoder, is_key_frame, luma};
use std::time::Duration;
use v4l2_mplane::*;

/// vicodec pads this.
const ODD: (u32, u32) = (650, 370);

fn start(rig: &Rig) -> Encoder {
    let device = rig.encoder();
    device.set_control(ControlId::GOP_SIZE, 16).unwrap();
    device.play("fwht_i_frame_qp_value", 1);
    device.play("fwht_p_frame_qp_value", 1);
    let wanted = Preferences::new([FourCc::NV12]).size(ODD.0, ODD.1).coded_formats([FourCc::FWHT]);
    Encoder::start(&device, &wanted).unwrap()
}

fn paint(image: &mut ImageMut<'_>, number: u64) -> Result<()> {
    assert_eq!(image.size(), Size::new(ODD.0, ODD.1));
    image.planes_mut().for_each(|mut plane| plane.rows_mut().for_each(|row| row.fill(128)));
    for (y, row) in (0..).zip(image.plane_mut(Component::Y).unwrap().rows_mut()) {
        (0..).zip(row).for_each(|(x, sample)| *sample = luma(number, x, y));
    }
    Ok(())
}

fn draw(encoder: &Encoder, numbers: std::ops::Range<u64>) {
    for number in numbers {
        encoder.draw(Duration::from_secs(number), PATIENCE, |image| paint(image, number)).unwrap();
    }
}

fn receive_all(encoder: &Encoder) -> Vec<Packet> {
    std::iter::from_fn(|| encoder.receive(PATIENCE).unwrap()).collect()
}

fn plain(packets: &[Packet]) -> Vec<(Vec<u8>, Duration)> {
    packets.iter().map(|packet| (packet.data().to_vec(), packet.timestamp())).collect()
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn one_thread_may_send_everything_first_and_force_a_key_frame() {
    let rig = Rig::new(WEBCAM);
    let encoder = start(&rig);
    draw(&encoder, 0..11);
    encoder.force_key_frame().unwrap();
    draw(&encoder, 11..14);
    encoder.drain().unwrap();
    let packets = receive_all(&encoder);
    let keys: Vec<_> = (0..packets.len()).filter(|&at| packets[at].is_key_frame()).collect();
    assert_eq!(keys, [0, 11]);
    assert!(packets.iter().zip(plain(&packets)).all(|(a, b)| a.is_key_frame() == is_key_frame(&b)));
    assert_eq!(decode(&decoder(&rig), &plain(&packets)), numbered(0..14, ODD));
    assert_eq!(decode(&decoder(&rig), &plain(&packets[11..])), numbered(11..14, ODD));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn images_go_in_across_drains_while_another_thread_receives() {
    let rig = Rig::new(WEBCAM);
    let encoder = start(&rig);
    let format = Format::minimal(FourCc::YUV420, ODD.0, ODD.1, 1).unwrap();
    let mut memory = vec![0; format.planes()[0].size_image() as usize];
    let mut image = ImageMut::new(&format, [&mut memory[..]]).unwrap();
    let mut packets = Vec::new();
    for numbers in [0..0, 0..6, 6..8] {
        std::thread::scope(|scope| {
            let receiver = scope.spawn(|| receive_all(&encoder));
            for number in numbers {
                paint(&mut image, number).unwrap();
                encoder.send(&image.as_image(), Duration::from_secs(number), PATIENCE).unwrap();
            }
            encoder.drain().unwrap();
            packets.extend(receiver.join().unwrap());
        });
        fails(
            encoder.send(&image.as_image(), Duration::ZERO, PATIENCE),
            ErrorKind::EndOfStream,
            &["resume"],
        );
        encoder.resume(PATIENCE).unwrap();
    }
    assert_eq!(decode(&decoder(&rig), &plain(&packets)), numbered(0..8, ODD));
    fails(
        Encoder::start(&rig.decoder(), &Preferences::new([FourCc::NV12])),
        ErrorKind::Unsupported,
        &["no encoder"],
    );
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_cameras_frames_are_encoded_in_place_without_starving_it() {
    let rig = Rig::new(WEBCAM);
    let (camera, wanted) = (rig.camera(), Preferences::new([FourCc::NV12]).size(640, 360));
    let encoder =
        Encoder::start_for(&camera, &Encoder::find(FourCc::FWHT).unwrap(), &wanted).unwrap();
    let frames = CaptureStream::start(&camera, 3).unwrap();
    let mut times = Vec::new();
    for _ in 0..8 {
        let frame = frames.dequeue(PATIENCE).unwrap();
        times.push(frame.timestamp());
        encoder.send_frame(frame, PATIENCE).unwrap();
    }
    fails(
        encoder.draw(Duration::ZERO, PATIENCE, |_| Ok(())),
        ErrorKind::Unsupported,
        &["camera's frames"],
    );
    encoder.drain().unwrap();
    let packets = receive_all(&encoder);
    assert_eq!(packets.iter().map(Packet::timestamp).collect::<Vec<_>>(), times);

    let decoder = decoder(&rig);
    decoder.send(packets[0].data(), Duration::ZERO, PATIENCE).unwrap();
    let decoded = bars(&decoder.receive(PATIENCE).unwrap().unwrap().image().unwrap());
    assert!(
        decoded.iter().flatten().zip(BARS.iter().flatten()).all(|(a, b)| a.abs_diff(*b) < 12),
        "{decoded:?}"
    );
}

#[cfg(feature = "tokio")]
#[tokio::test]
#[ignore = "needs vivid: run scripts/test"]
async fn it_encodes_under_tokio() {
    let rig = Rig::new(WEBCAM);
    let (encoder, mut packets) = (start(&rig), Vec::new());
    let send = async {
        for number in 0..7 {
            encoder
                .draw_async(Duration::from_secs(number), |image| paint(image, number))
                .await
                .unwrap();
        }
        encoder.drain().unwrap();
    };
    let receive = async {
        while let Some(packet) = encoder.receive_async().await.unwrap() {
            packets.push(packet);
        }
    };
    tokio::join!(send, receive);
    assert_eq!(decode(&decoder(&rig), &plain(&packets)), numbered(0..7, ODD));
}
