//! Captures one YUV frame and saves it as a PNG. Usage: `capture_png [FILE] [DEVICE]`

mod common;

use common::Result;
use std::fs::File;
use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::{
    CaptureStream, Colorimetry, Component, Direction, Encoding, FourCc, Image, Preferences,
    Quantization, Size, YcbcrEncoding,
};
use yuv::{YuvPlanarImage, YuvRange, YuvStandardMatrix};

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> Result<()> {
    let file = std::env::args().nth(1).unwrap_or("frame.png".into());
    let fourccs = [FourCc::YUV444M, FourCc::YUYV, FourCc::UYVY, FourCc::NV12, FourCc::YUV420];
    let device = common::camera(std::env::args().nth(2), &fourccs)?;
    let outcome = device
        .negotiate(Direction::Capture, &Preferences::new(fourccs).or_twins().size(640, 360))?;

    let stream = CaptureStream::start(&device, 4)?;
    let frame = stream.dequeue(Duration::from_secs(5))?;
    let image = frame.image()?.crop(outcome.visible_rect())?;
    let rgb = to_rgb(&image, outcome.format().effective_colorimetry())?;

    let output = File::create(&file).map_err(|error| format!("cannot create {file}: {error}"))?;
    let mut encoder = png::Encoder::new(output, image.size().width, image.size().height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&rgb)?;
    writer.finish()?;
    println!("Saved {} {} as {file}", image.fourcc(), image.size());
    Ok(())
}

fn to_rgb(image: &Image<'_>, colors: Colorimetry) -> Result<Vec<u8>> {
    let matrix = match colors.encoding() {
        Encoding::Ycbcr(YcbcrEncoding::BT601 | YcbcrEncoding::XV601 | YcbcrEncoding::SYCC) => {
            YuvStandardMatrix::Bt601
        }
        Encoding::Ycbcr(YcbcrEncoding::REC709 | YcbcrEncoding::XV709) => YuvStandardMatrix::Bt709,
        Encoding::Ycbcr(YcbcrEncoding::BT2020) => YuvStandardMatrix::Bt2020,
        Encoding::Ycbcr(YcbcrEncoding::SMPTE240M) => YuvStandardMatrix::Custom(0.2122, 0.0865),
        other => return Err(format!("no conversion for the encoding {other}").into()),
    };
    let range = if colors.quantization() == Quantization::FULL_RANGE {
        YuvRange::Full
    } else {
        YuvRange::Limited
    };
    let Size { width, height } = image.size();
    let [y, cb, cr] = [Component::Y, Component::Cb, Component::Cr].map(|component| {
        let pixels = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        pixels.map(|(x, y)| image.sample(component, x, y).unwrap_or(128) as u8).collect::<Vec<_>>()
    });
    let planar = YuvPlanarImage {
        y_plane: &y,
        y_stride: width,
        u_plane: &cb,
        u_stride: width,
        v_plane: &cr,
        v_stride: width,
        width,
        height,
    };
    let mut rgb = vec![0; width as usize * height as usize * 3];
    yuv::yuv444_to_rgb(&planar, &mut rgb, width * 3, range, matrix)?;
    Ok(rgb)
}
