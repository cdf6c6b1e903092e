//! Metadata nodes, in both directions.

use test_support::fails;
use test_support::rig::*;
use v4l2_mplane::Direction::{Capture, Output};
use v4l2_mplane::*;

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn blocks_match_their_frames_and_parameters_take_effect() {
    let rig = Rig::new(&format!("{WEBCAM} node_types=0x60101"));
    let (camera, reader, writer) =
        (rig.camera(), rig.node("vivid", "meta-cap"), rig.node("vivid", "meta-out"));
    let found: Vec<_> = camera
        .metadata_nodes()
        .unwrap()
        .iter()
        .map(|node| node.path().display().to_string())
        .collect();
    assert_eq!(found, [reader.path.clone(), writer.path.clone()]);
    fails(MetadataStream::start(&camera, 2), ErrorKind::WrongDirection, &["metadata_nodes"]);

    let code = FourCc::new(*b"UVCH");
    assert_eq!(reader.metadata_formats(Capture).unwrap()[0].fourcc(), code);
    let format =
        reader.set_metadata_format(Capture, &FormatRequest::new(FourCc::GREY, 0, 0)).unwrap();
    assert_eq!(
        (format, format.fourcc(), format.planes()[0].size_image()),
        (reader.metadata_format(Capture).unwrap(), code, 22)
    );
    let (frames, blocks) =
        (CaptureStream::start(&camera, 8).unwrap(), MetadataStream::start(&reader, 4).unwrap());
    let block = blocks.dequeue(PATIENCE).unwrap();
    // vivid counts each node's frames from its own start, so only the time is shared here.
    let near = (0..8)
        .map(|_| frames.dequeue(PATIENCE).unwrap().timestamp().abs_diff(block.timestamp()))
        .min()
        .unwrap();
    assert!(near.as_millis() < 200 && block.data().len() == 22 && !block.is_corrupt(), "{near:?}");
    assert!(blocks.dequeue(PATIENCE).unwrap().sequence() > block.sequence());

    // Brightness, contrast, saturation and hue.
    assert_eq!(writer.metadata_format(Output).unwrap().fourcc(), FourCc::new(*b"VIVD"));
    let parameters = MetadataOutputStream::start(&writer, 2).unwrap();
    assert_eq!(parameters.flush(PATIENCE).unwrap(), None);
    parameters.send(&[33u16, 128, 128, 0].map(u16::to_ne_bytes).concat(), PATIENCE).unwrap();
    assert!(parameters.flush(PATIENCE).unwrap().unwrap().1 > block.timestamp());
    assert_eq!(camera.control(ControlId::BRIGHTNESS).unwrap(), 33);
}
