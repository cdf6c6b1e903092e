//! Prints every video node and what it offers, for a bug report. It changes nothing.
//! Usage: `inspect [DEVICE]...`

mod common;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use v4l2_mplane::{
    ControlId, Controls, Device, Direction, Error, ErrorKind, FourCc, FrameSizes, Pipeline,
    Selection,
};

fn main() -> ExitCode {
    common::report(run())
}

fn run() -> common::Result<()> {
    let mut nodes: Vec<(PathBuf, String)> =
        std::env::args_os().skip(1).map(|path| (path.into(), String::new())).collect();
    if nodes.is_empty() {
        nodes = Device::list()?
            .iter()
            .map(|node| {
                (node.path().into(), format!("{} ({})", node.name().unwrap_or(""), node.id()))
            })
            .collect();
    }
    match print(&mut io::stdout().lock(), &nodes) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

fn print(out: &mut dyn Write, nodes: &[(PathBuf, String)]) -> io::Result<()> {
    writeln!(
        out,
        "v4l2-mplane {} on {}, nodes: {}",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::ARCH,
        nodes.len()
    )?;
    for (path, name) in nodes {
        writeln!(out, "\n{} {name}", path.display())?;
        match Device::open(path) {
            Ok(device) => print_device(out, &device)?,
            Err(error) => writeln!(out, "  {error}")?,
        }
    }
    Ok(())
}

fn print_device(out: &mut dyn Write, device: &Device) -> io::Result<()> {
    let about = device.capabilities();
    let (major, minor, patch) = about.version();
    writeln!(
        out,
        "  {} at {}, driver {}, kernel {major}.{minor}.{patch}",
        about.card(),
        about.bus_info(),
        about.driver()
    )?;
    writeln!(out, "  {}", about.flags())?;
    for direction in [Direction::Capture, Direction::Output]
        .into_iter()
        .filter(|&direction| about.supports(direction))
    {
        writeln!(
            out,
            "  {direction}, {}-planar",
            if about.is_multi_planar(direction) { "multi" } else { "single" }
        )?;
        for line in said(device.format(direction).map(Some)).lines() {
            writeln!(out, "    {line}")?;
        }
        writeln!(out, "    Frame rate        : {}", said(device.frame_rate(direction)))?;
        for target in [Selection::CROP, Selection::COMPOSE] {
            if let Ok(rect) = device.selection(direction, target) {
                writeln!(out, "    {target:18}: {rect}")?;
            }
        }
        match device.formats(direction) {
            Ok(formats) => {
                let mut previous = String::new();
                for entry in formats {
                    writeln!(
                        out,
                        "    {:7} {}, flags: {}",
                        entry.fourcc(),
                        entry.description(),
                        entry.flags()
                    )?;
                    let sizes = sizes(device, entry.fourcc());
                    if sizes != previous {
                        writeln!(out, "      sizes of this and the formats below:{sizes}")?;
                    }
                    previous = sizes;
                }
            }
            Err(error) => writeln!(out, "    {error}")?,
        }
    }
    print_sources(out, device)?;
    print_controls(out, "  ", device.controls(), |id| device.control(id))?;
    match Pipeline::of(device) {
        Ok(pipeline) => print_pipeline(out, &pipeline),
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(()),
        Err(error) => writeln!(out, "  {error}"),
    }
}

fn print_pipeline(out: &mut dyn Write, pipeline: &Pipeline) -> io::Result<()> {
    said(pipeline.graph().map(Some)).lines().try_for_each(|line| writeln!(out, "  {line}"))?;
    let Ok(sensor) = pipeline.sensor() else { return Ok(()) };
    writeln!(out, "  sensor {}", sensor.name())?;
    sensor.modes().iter().try_for_each(|mode| writeln!(out, "    mode {mode}"))?;
    let node = sensor.subdevice();
    print_controls(out, "    ", node.controls(), |id| node.control(id))
}

fn print_sources(out: &mut dyn Write, device: &Device) -> io::Result<()> {
    for (noun, list, current) in
        [("input", device.inputs(), device.input()), ("output", device.outputs(), device.output())]
    {
        for connector in list.unwrap_or_default() {
            let mark =
                if current.as_ref().ok() == Some(&connector.index()) { ", selected" } else { "" };
            writeln!(out, "  {noun} {connector}{mark}")?;
        }
    }
    if let Ok(standard) = device.standard() {
        writeln!(out, "  standard {standard}")?;
    }
    if let Ok(timings) = device.timings() {
        writeln!(out, "  timings {timings}; detected: {}", said(device.query_timings().map(Some)))?;
    }
    Ok(())
}

fn print_controls(
    out: &mut dyn Write,
    indent: &str,
    controls: Result<Controls, Error>,
    read: impl Fn(ControlId) -> Result<i64, Error>,
) -> io::Result<()> {
    match controls {
        Ok(controls) => controls.iter().try_for_each(|control| match read(control.id()) {
            Ok(value) => writeln!(out, "{indent}{control}; now {value}"),
            Err(_) => writeln!(out, "{indent}{control}"),
        }),
        Err(error) => writeln!(out, "{indent}{error}"),
    }
}

fn sizes(device: &Device, fourcc: FourCc) -> String {
    let lines = |sizes: FrameSizes| {
        let mut text = if sizes.ranges().is_empty() { " none".into() } else { String::new() };
        for range in sizes.ranges() {
            let rates = device.frame_rates(fourcc, range.max());
            text += &format!(
                "\n        {range}: {}",
                said(rates.map(|rates| rates.map(|rates| joined(rates.ranges()))))
            );
        }
        text
    };
    match device.frame_sizes(fourcc) {
        Ok(Some(sizes)) => lines(sizes),
        other => format!(" {}", said(other.map(|_| None::<&str>))),
    }
}

fn joined(rates: &[impl Display]) -> String {
    if rates.is_empty() {
        return "no rates listed".into();
    }
    rates.iter().map(ToString::to_string).collect::<Vec<String>>().join(", ")
}

fn said(answer: Result<Option<impl Display>, Error>) -> String {
    match answer {
        Ok(Some(value)) => value.to_string(),
        Ok(None) => "not reported by the driver".into(),
        Err(error) => error.to_string(),
    }
}
