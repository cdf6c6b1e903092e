//! Records a camera or a grabber to a Y4M file, which FFmpeg and most players read.
#![forbid(unsafe_code)]

mod common;

use common::Result;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::{
    Camera, Component, Field, Format, FourCc, Frame, FrameRate, Preferences, Quantization, Rect,
    Size,
};

const USAGE: &str =
    "usage: record [--device PATH] [--format NAME] [--size WxH] [--rate FPS] [--frames N] FILE.y4m
A Y4M file has one size and frame rate, so each change starts a new file, such as FILE.2.y4m.";
const DEFAULT_FORMATS: [FourCc; 5] =
    [FourCc::NV12, FourCc::YUV420, FourCc::YUYV, FourCc::NV16, FourCc::YUV444M];
const TIMEOUT: Duration = Duration::from_secs(30);

struct Options {
    device: Option<String>,
    fourccs: Vec<FourCc>,
    size: Option<Size>,
    rate: Option<FrameRate>,
    frames: u64,
    path: PathBuf,
}

fn main() -> ExitCode {
    common::report(
        options()
            .map_err(|error| format!("{error}\n{USAGE}").into())
            .and_then(|options| run(&options)),
    )
}

fn options() -> Result<Options> {
    let mut arguments = pico_args::Arguments::from_env();
    let fourcc = arguments.opt_value_from_fn("--format", FourCc::from_name)?;
    let options = Options {
        device: arguments.opt_value_from_str("--device")?,
        fourccs: fourcc.map_or(DEFAULT_FORMATS.into(), |fourcc| vec![fourcc]),
        size: arguments.opt_value_from_str("--size")?,
        rate: arguments.opt_value_from_str("--rate")?,
        frames: arguments.opt_value_from_str("--frames")?.unwrap_or(u64::MAX),
        path: arguments.free_from_str()?,
    };
    if options.path.to_string_lossy().starts_with('-') || !arguments.finish().is_empty() {
        return Err("unrecognised argument".into());
    }
    Ok(options)
}

fn run(options: &Options) -> Result<()> {
    let mut wanted = Preferences::new(options.fourccs.clone()).or_twins();
    wanted = options.size.into_iter().fold(wanted, Preferences::with_size);
    wanted = options.rate.into_iter().fold(wanted, Preferences::frame_rate);
    let mut camera = common::any_camera(options.device.clone(), &wanted)?;
    let (mut open, mut part, mut dropped): (Option<(_, Y4mFile)>, _, _) = (None, 0, 0);
    for written in 1..=options.frames {
        let frame = camera.next_frame(TIMEOUT)?;
        let mode = (frame.format(), rate(&camera, options)?);
        let (_, file) = match &mut open {
            Some(open) if open.0 == mode => open,
            _ => {
                part += 1;
                let path = if part == 1 {
                    options.path.clone()
                } else {
                    options.path.with_extension(format!("{part}.y4m"))
                };
                camera.negotiated().adjustments().iter().for_each(|change| eprintln!("{change}"));
                open.insert((mode, Y4mFile::create(&path, &frame, mode.1)?))
            }
        };
        file.write(&frame)?;
        dropped += u64::from(frame.dropped_before());
        eprint!("\r{written} frames, {} dropped", dropped + camera.skipped_frames());
    }
    eprintln!();
    println!(
        "Recorded {} frames, and {} were dropped",
        options.frames,
        dropped + camera.skipped_frames()
    );
    Ok(())
}

fn rate(camera: &Camera, options: &Options) -> Result<FrameRate> {
    let of_signal = || camera.device().timings().ok()?.frame_rate();
    let rate = camera.negotiated().frame_rate().or_else(of_signal).or(options.rate);
    Ok(rate.ok_or("the driver reports no frame rate; specify one with --rate")?)
}

const COMPONENTS: [Component; 3] = [Component::Y, Component::Cb, Component::Cr];

struct Y4mFile {
    encoder: y4m::Encoder<File>,
    area: Rect,
    /// The size of a sample in bytes.
    width: usize,
}

impl Y4mFile {
    fn create(path: &Path, frame: &Frame, rate: FrameRate) -> Result<Self> {
        let format = frame.format();
        let (chroma, step) = chroma_tag(&format)?;
        let is_full = format.effective_colorimetry().quantization() == Quantization::FULL_RANGE;
        let range = if is_full { "COLORRANGE=FULL" } else { "COLORRANGE=LIMITED" };
        // Drivers disagree about the chroma of an odd last row or column, so crop it away.
        let mut area = frame.visible_rect();
        area.width -= area.width % step.width;
        area.height -= area.height % step.height;
        let file = File::create(path)
            .map_err(|error| format!("cannot create {}: {error}", path.display()))?;
        let ratio = y4m::Ratio::new(rate.frames() as usize, rate.seconds() as usize);
        let encoder = y4m::encode(area.width as usize, area.height as usize, ratio)
            .with_colorspace(chroma)
            .append_vendor_extension(y4m::VendorExtensionString::new(range.into())?)
            .write_header(file)?;
        println!("Writing {} {} at {rate} to {}", format.fourcc(), area.size(), path.display());
        Ok(Self { encoder, area, width: chroma.get_bytes_per_sample() })
    }

    fn write(&mut self, frame: &Frame) -> Result<()> {
        let image = frame.image()?.crop(self.area)?;
        let mut planes = [Vec::new(), Vec::new(), Vec::new()];
        for (bytes, component) in planes.iter_mut().zip(COMPONENTS) {
            let size = image.sample_size(component).unwrap_or_default();
            let mut values = vec![0; size.width as usize * size.height as usize];
            if !values.is_empty() {
                image.read_samples(component, &mut values)?;
            }
            *bytes = match self.width {
                1 => values.iter().map(|&value| value as u8).collect(),
                _ => values.iter().flat_map(|value| value.to_le_bytes()).collect(),
            };
        }
        Ok(self
            .encoder
            .write_frame(&y4m::Frame::new(planes.each_ref().map(Vec::as_slice), None))?)
    }
}

/// Returns the Y4M colour space tag for a format, and its chroma subsampling factors.
fn chroma_tag(format: &Format) -> Result<(y4m::Colorspace, Size)> {
    let refusal =
        || format!("Y4M cannot hold {} with the field order {}", format.fourcc(), format.field());
    if [Field::SEQ_TB, Field::SEQ_BT].contains(&format.field()) {
        return Err(refusal().into());
    }
    let info = format.fourcc().info();
    let luma = info.and_then(|info| info.placement(Component::Y)).ok_or_else(refusal)?;
    let step =
        info.and_then(|info| info.placement(Component::Cb)).map(|chroma| chroma.subsampling());
    let tag = match (luma.bit_depth(), step) {
        (8, None) => y4m::Colorspace::Cmono,
        // V4L2 centres chroma between its pixels, as JPEG does.
        (8, Some((2, 2))) => y4m::Colorspace::C420jpeg,
        (8, Some((2, 1))) => y4m::Colorspace::C422,
        (8, Some((1, 1))) => y4m::Colorspace::C444,
        (10, Some((2, 2))) => y4m::Colorspace::C420p10,
        (10, Some((2, 1))) => y4m::Colorspace::C422p10,
        _ => return Err(refusal().into()),
    };
    let (across, down) = step.unwrap_or((1, 1));
    Ok((tag, Size::new(across, down)))
}
