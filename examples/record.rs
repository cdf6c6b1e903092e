//! Records a camera or a grabber to a Y4M file, which FFmpeg and most players read.
#![forbid(unsafe_code)]

mod common;

use common::Result;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;
use v4l2_mplane::{
    CaptureStream, Component, Device, Direction, ErrorKind, Field, Format, FourCc, Frame,
    FrameRate, Preferences, Quantization, Rect, Size,
};

const USAGE: &str =
    "usage: record [--device PATH] [--format NAME] [--size WxH] [--rate FPS] [--frames N] FILE.y4m
Y4M has one size, so each change of the source starts a file: FILE.2.y4m, and so on.";
const DEFAULT_FORMATS: [FourCc; 5] =
    [FourCc::NV12, FourCc::YUV420, FourCc::YUYV, FourCc::NV16, FourCc::YUV444M];
const SIGNAL_TIMEOUT: Duration = Duration::from_secs(30);
const FRAME_TIMEOUT: Duration = Duration::from_secs(10);

struct Options {
    device: Option<String>,
    fourccs: Vec<FourCc>,
    size: Option<Size>,
    rate: Option<FrameRate>,
    frames: u64,
    path: PathBuf,
}

#[derive(Default)]
struct Progress {
    written: u64,
    dropped: u64,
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
        return Err("an argument is unknown".into());
    }
    Ok(options)
}

fn run(options: &Options) -> Result<()> {
    let device = common::camera(options.device.clone(), &options.fourccs)?;
    let mut progress = Progress::default();
    let mut path = options.path.clone();
    for part in 2.. {
        let rate = set_up(&device, options)?;
        let stream = CaptureStream::start(&device, 4)?;
        let before = progress.written;
        record(&stream, rate, &path, options.frames, &mut progress)?;
        if progress.written == options.frames {
            break;
        }
        eprintln!("\nThe source has changed.");
        if progress.written != before {
            path = options.path.with_extension(format!("{part}.y4m"));
        }
    }
    eprintln!();
    println!("Recorded {} frames, and {} were dropped", progress.written, progress.dropped);
    Ok(())
}

/// Takes the source's size unless another was asked for, and gives the frame rate.
fn set_up(device: &Device, options: &Options) -> Result<FrameRate> {
    let source = device.lock_to_source(SIGNAL_TIMEOUT)?;
    let mut wanted = Preferences::new(options.fourccs.clone())
        .or_twins()
        .with_size(options.size.unwrap_or(source.size()));
    if let Some(rate) = options.rate {
        wanted = wanted.frame_rate(rate);
    }
    let outcome = device.negotiate(Direction::Capture, &wanted)?;
    outcome.adjustments().iter().for_each(|change| eprintln!("{change}"));
    let of_signal = || device.timings().ok()?.frame_rate();
    let rate = device.frame_rate(Direction::Capture)?.or_else(of_signal).or(options.rate);
    Ok(rate.ok_or("the driver states no frame rate; give one with --rate")?)
}

/// Writes frames until there are `limit` in all, or the source changes.
fn record(
    stream: &CaptureStream,
    rate: FrameRate,
    path: &Path,
    limit: u64,
    progress: &mut Progress,
) -> Result<()> {
    let mut file = None;
    while progress.written < limit {
        let frame = match stream.dequeue(FRAME_TIMEOUT) {
            Err(error) if error.kind() == ErrorKind::SourceChanged => break,
            other => other?,
        };
        progress.dropped += u64::from(frame.dropped_before());
        match frame.image() {
            Err(error)
                if matches!(error.kind(), ErrorKind::CorruptFrame | ErrorKind::ShortFrame) =>
            {
                progress.dropped += 1;
                continue;
            }
            other => other?,
        };
        let file = match &mut file {
            Some(file) => file,
            None => file.insert(Y4mFile::create(path, &frame, rate)?),
        };
        file.write(&frame)?;
        progress.written += 1;
        eprint!("\r{} frames, {} dropped", progress.written, progress.dropped);
    }
    Ok(())
}

const COMPONENTS: [Component; 3] = [Component::Y, Component::Cb, Component::Cr];

struct Y4mFile {
    encoder: y4m::Encoder<File>,
    area: Rect,
    /// The bytes of a sample.
    width: usize,
}

impl Y4mFile {
    fn create(path: &Path, frame: &Frame, rate: FrameRate) -> Result<Self> {
        let format = frame.format();
        let (chroma, step) = chroma_tag(&format)?;
        let is_full = format.effective_colorimetry().quantization() == Quantization::FULL_RANGE;
        let range = if is_full { "COLORRANGE=FULL" } else { "COLORRANGE=LIMITED" };
        // Drivers differ on the chroma of an odd last row or column, so it is left out.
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

/// Y4M's name for a format's samples, and the pixels that share a chroma sample.
fn chroma_tag(format: &Format) -> Result<(y4m::Colorspace, Size)> {
    let refusal =
        || format!("Y4M cannot hold {} with the field order {}", format.fourcc(), format.field());
    let info = format
        .fourcc()
        .info()
        .filter(|_| ![Field::SEQ_TB, Field::SEQ_BT].contains(&format.field()));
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
