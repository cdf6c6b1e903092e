//! Colours in pipelines whose real drivers cannot run in a guest. tests/sensors has the others.

use crate::buffers::with_buffers;
use crate::driver::*;
use crate::media::*;
use std::cell::Cell;
use std::rc::Rc;
use test_support::fails;
use v4l2_mplane::*;

const FULL: Quantization = Quantization::FULL_RANGE;
const LIMITED: Quantization = Quantization::LIMITED_RANGE;
const IO_MC: u32 = CAPTURE | CapabilityFlags::IO_MC.bits();

/// Gives an entity a sub-device whose pads have these codes and ranges, whatever is requested.
fn plug_pads(id: u32, pads: &[(BusCode, Quantization)]) -> Rc<Vec<Cell<(BusCode, Quantization)>>> {
    let pads: Rc<Vec<_>> = Rc::new(pads.iter().copied().map(Cell::new).collect());
    let answer = |pads: Rc<Vec<Cell<(BusCode, Quantization)>>>| {
        move |_: &mut State, words: &mut [u32]| {
            let (code, range) = pads.get(words[1] as usize).ok_or(libc::EINVAL)?.get();
            words[2..7].copy_from_slice(&[640, 480, code.into(), 1, Colorspace::SRGB.into()]);
            // The encoding and the range have 16 bits each.
            let [low, high] = (u32::from(range) as u16).to_ne_bytes();
            words[7] = u32::from_ne_bytes([0, 0, low, high]);
            Ok(())
        }
    };
    let driver = Driver::obliging().on(0, |_, _| Ok(()));
    plug(
        id,
        Ok(driver.on(G_FMT, answer(pads.clone())).on(S_FMT, answer(pads.clone())).install().0),
    );
    pads
}

/// A video node that lists these formats for any image, and always reports that range.
fn node(capabilities: u32, listed: &'static [FourCc], range: Quantization) -> Device {
    let list = |_: &mut State, words: &mut [u32]| {
        let is_image = BusCode::from(words[12]) != BusCode::METADATA_FIXED;
        words[11] =
            (*listed.get(words[0] as usize).filter(|_| is_image).ok_or(libc::EINVAL)?).into();
        Ok(())
    };
    let driver =
        Driver::changing(capabilities, move |format| format.quantization = u32::from(range) as u8);
    with_buffers(driver).on(ENUM_FMT, list).open().0
}

/// The file is the media device, which must stay open for streams to find it.
fn open(camera: &Device, lists: Lists) -> (Pipeline, std::fs::File) {
    let (media, _) =
        Driver::obliging().on(G_TOPOLOGY, move |_, words| lists.answer(words)).install();
    (Pipeline::with_media(camera, path(&media)).unwrap(), media)
}

/// Negotiates, and returns the range of the outcome, which a stream must have too.
#[track_caller]
fn range(camera: &Device, pipeline: &Pipeline, wanted: &Preferences) -> Quantization {
    let format = pipeline.negotiate(wanted).unwrap().format();
    assert_eq!(CaptureStream::start(camera, 2).unwrap().format(), format);
    format.effective_colorimetry().quantization()
}

/// Every real receiver with a fixed matrix happens to list YUV first.
#[test]
fn any_prefers_yuv_to_rgb_that_the_node_converts() {
    plug_pads(2, &[(BusCode::UYVY8_1X16, FULL)]);
    let camera = node(IO_MC, &[FourCc::RGB24, FourCc::UYVY], Quantization::DEFAULT);
    let (pipeline, _media) = open(&camera, Lists::new(2, &[2], &[(2, 1)]));
    let rgb = pipeline.negotiate(&Preferences::new([FourCc::RGB24])).unwrap();
    assert!(rgb.notes().iter().any(|note| note.contains("colours are inaccurate")), "{rgb}");
    assert_eq!(pipeline.negotiate(&Preferences::any()).unwrap().format().fourcc(), FourCc::UYVY);
}

#[test]
fn demosaiced_rgb_is_full_range() {
    // mali-c55's ISP reports limited range on its RGB pad.
    plug_pads(3, &[(BusCode::SRGGB12_1X12, FULL)]);
    plug_pads(2, &[(BusCode::SRGGB12_1X12, FULL), (BusCode::RGB121212_1X36, LIMITED)]);
    let camera = node(IO_MC, &[FourCc::XBGR32], Quantization::DEFAULT);
    let (pipeline, _media) = open(&camera, Lists::new(3, &[3], &[(3, 2), (2, 1)]));
    assert_eq!(range(&camera, &pipeline, &Preferences::any()), FULL);
}

#[test]
fn a_driver_without_io_mc_is_believed_about_its_own_conversion() {
    // The i.MX6's image converter really changes the range.
    plug_pads(3, &[(BusCode::UYVY8_1X16, FULL)]);
    plug_pads(2, &[(BusCode::UYVY8_1X16, FULL), (BusCode::UYVY8_1X16, LIMITED)]);
    let camera = node(CAPTURE, &[FourCc::UYVY], LIMITED);
    let (pipeline, _media) = open(&camera, Lists::new(3, &[3], &[(3, 2), (2, 1)]));
    assert_eq!(range(&camera, &pipeline, &Preferences::any()), LIMITED);
}

#[test]
fn a_connector_without_a_node_is_skipped() {
    plug_pads(2, &[(BusCode::UYVY8_1X16, LIMITED); 2]);
    let mut lists = Lists::new(3, &[3], &[(3, 2), (2, 1)]);
    // This is the link between entity 3 and its interface.
    lists.links.remove(2);
    // rcar-vin and camss always report full range.
    let camera = node(IO_MC, &[FourCc::UYVY], FULL);
    let (pipeline, _media) = open(&camera, lists);
    assert_eq!(range(&camera, &pipeline.source("e2"), &Preferences::any()), LIMITED);
}

#[test]
fn a_stream_does_not_restart_with_a_stale_range() {
    let source = plug_pads(2, &[(BusCode::UYVY8_1X16, FULL)]);
    let camera = node(IO_MC, &[FourCc::UYVY], Quantization::DEFAULT);
    let (pipeline, _media) = open(&camera, Lists::new(2, &[2], &[(2, 1)]));
    assert_eq!(range(&camera, &pipeline, &Preferences::any()), FULL);
    let stream = CaptureStream::start(&camera, 2).unwrap();
    stream.restart().unwrap();
    source[0].set((BusCode::UYVY8_1X16, LIMITED));
    fails(stream.restart(), ErrorKind::SourceChanged, &["start a new stream"]);
}
