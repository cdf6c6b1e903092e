//! Stateless decoders and metadata nodes, as far as they go without hardware.

use crate::nodes::{nodes, open};
use std::time::Duration;
use v4l2_mplane::stateless::*;
use v4l2_mplane::Direction::{Capture, Output};
use v4l2_mplane::*;

const SIZE: Size = Size::new(640, 480);

fn decoder(driver: &str, coded: FourCc) -> Device {
    let mut all = nodes(driver).into_iter().map(|(path, _)| Device::open(path).unwrap());
    all.find(|device| device.formats(Output).unwrap().iter().any(|entry| entry.fourcc() == coded))
        .expect(driver)
}

fn h264(depth: u8) -> Vec<(ControlId, ControlValue)> {
    let sequence = v4l2_ctrl_h264_sps {
        profile_idc: 110,
        level_idc: 40,
        chroma_format_idc: 1,
        bit_depth_luma_minus8: depth - 8,
        bit_depth_chroma_minus8: depth - 8,
        max_num_ref_frames: 1,
        pic_width_in_mbs_minus1: 39,
        pic_height_in_map_units_minus1: 29,
        flags: H264_SPS_FLAG_FRAME_MBS_ONLY | H264_SPS_FLAG_DIRECT_8X8_INFERENCE,
        ..Default::default()
    };
    let picture = v4l2_ctrl_h264_decode_params {
        nal_ref_idc: 1,
        flags: H264_DECODE_PARAM_FLAG_IDR_PIC,
        ..Default::default()
    };
    vec![sequence.to_control(), v4l2_ctrl_h264_pps::default().to_control(), picture.to_control()]
}

fn hevc(depth: u8) -> Vec<(ControlId, ControlValue)> {
    let sequence = v4l2_ctrl_hevc_sps {
        pic_width_in_luma_samples: 640,
        pic_height_in_luma_samples: 480,
        bit_depth_luma_minus8: depth - 8,
        bit_depth_chroma_minus8: depth - 8,
        chroma_format_idc: 1,
        log2_diff_max_min_luma_coding_block_size: 3,
        ..Default::default()
    };
    let picture = v4l2_ctrl_hevc_decode_params {
        flags: HEVC_DECODE_PARAM_FLAG_IDR_PIC,
        ..Default::default()
    };
    vec![sequence.to_control(), v4l2_ctrl_hevc_pps::default().to_control(), picture.to_control()]
}

type Controls = fn(u8) -> Vec<(ControlId, ControlValue)>;

#[test]
#[ignore = "needs board drivers: run scripts/test-board"]
fn a_sequences_depth_decides_the_formats_and_a_request_is_accepted() {
    for (driver, coded, controls) in
        [("rkvdec", FourCc::H264_SLICE, h264 as Controls), ("hantro-vpu", FourCc::HEVC_SLICE, hevc)]
    {
        let device = decoder(driver, coded);
        let wanted = [FourCc::P010, FourCc::NV15, FourCc::NV12];
        for depth in [10, 8] {
            let outcome = device
                .negotiate_stateless(
                    coded,
                    SIZE,
                    &controls(depth)[..1],
                    &wanted[if depth == 8 { 1 } else { 0 }..],
                )
                .unwrap();
            let luma = outcome.format().fourcc().info().unwrap().placement(Component::Y).unwrap();
            let listed: Vec<_> =
                device.formats(Capture).unwrap().iter().map(FormatDescription::fourcc).collect();
            println!("{driver} at {depth} bits offers {listed:?}");
            assert_eq!(luma.bit_depth(), depth.into(), "{driver}: {outcome}");
        }
        // With no capture stream the request waits, and so never reaches the missing hardware.
        let (input, mut request) =
            (OutputStream::start_for_requests(&device, 2).unwrap(), Request::new(&device).unwrap());
        let mut buffer = input.acquire(Duration::ZERO).unwrap();
        buffer.write_payload(0, &[0, 0, 1, 0x65, 0x88]).unwrap();
        // Of these two, only H.264 can come in several requests.
        assert_eq!(buffer.hold_capture_buffer().is_ok(), coded == FourCc::H264_SLICE);
        request.set_buffer(buffer).unwrap();
        request.set_controls(&controls(8)).unwrap();
        request.queue().unwrap();
        assert_eq!(request.wait(Duration::ZERO).unwrap_err().kind(), ErrorKind::TimedOut);
    }
}

#[test]
#[ignore = "needs board drivers: run scripts/test-board"]
fn an_isps_statistics_and_parameters_start() {
    let found = open("rkisp1", "mainpath").metadata_nodes().unwrap();
    let [statistics, parameters] = ["rkisp1_stats", "rkisp1_params"].map(|name| {
        Device::open(found.iter().find(|node| node.name() == Some(name)).unwrap().path()).unwrap()
    });
    assert_eq!(
        (found.len(), statistics.metadata_format(Capture).unwrap().fourcc()),
        (2, FourCc::new(*b"RK1S"))
    );
    let blocks = MetadataStream::start(&statistics, 4).unwrap();
    assert_eq!(blocks.dequeue(Duration::ZERO).unwrap_err().kind(), ErrorKind::TimedOut);
    let format = parameters
        .set_metadata_format(Output, &FormatRequest::new(FourCc::new(*b"RK1P"), 0, 0))
        .unwrap();
    let stream = MetadataOutputStream::start(&parameters, 4).unwrap();
    stream.send(&vec![0; format.planes()[0].size_image() as usize], Duration::ZERO).unwrap();
}
