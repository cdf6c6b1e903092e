//! A UVC 1.1 webcam in user space, which the kernel's own `uvcvideo` drives through `vhci-hcd`.
//! It knows nothing of the library. docs/webcams.md says how to use it.

#![forbid(unsafe_code)]

mod controls;
mod descriptors;
mod modes;
mod picture;
mod settings;
mod usbip;
mod video;

use controls::Controls;
use nix::poll::{poll, PollFd, PollFlags, PollTimeout};
use settings::Settings;
use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::Read;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use usbip::{Command, Transfer, Wire};
use video::Video;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The data that answers a request on endpoint 0; `None` is a stall.
type Answer = Option<Vec<u8>>;

const VIDEO_ENDPOINT: u8 = 0x81;

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

struct Camera {
    settings: Settings,
    controls: Controls,
    video: Video,
    wire: Wire,
    /// Requests for pictures or status that have no answer yet.
    waiting: VecDeque<Transfer>,
    counts: File,
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let port: u32 = arguments.next().ok_or("usage: webcam PORT [SETTING]...")?.parse()?;
    let mut settings = Settings::default();
    arguments.try_for_each(|word| settings.change(&word))?;

    let path = format!("/dev/webcam{port}");
    let _ = fs::remove_file(&path);
    nix::unistd::mkfifo(path.as_str(), nix::sys::stat::Mode::S_IRWXU)?;
    let orders = File::options().read(true).write(true).open(&path)?;
    let mut camera = Camera {
        controls: Controls::new(),
        video: Video::new(&settings),
        counts: File::create(format!("{path}.count"))?,
        wire: Wire::attach(port)?,
        waiting: VecDeque::new(),
        settings,
    };
    let served = camera.serve(orders);
    fs::remove_file(path)?;
    served
}

impl Camera {
    /// The settings are read first, so that one that is written before an ioctl applies to that ioctl.
    fn serve(&mut self, mut orders: File) -> Result<()> {
        while !self.settings.unplug {
            let wanted = self.waiting.iter().position(Transfer::is_for_video);
            let pause = wanted.and_then(|_| self.video.pause(&self.settings));
            let timeout = pause.map(|pause| pause.as_micros().div_ceil(1000).min(60_000) as u16);
            let mut ends =
                [orders.as_fd(), self.wire.as_fd()].map(|fd| PollFd::new(fd, PollFlags::POLLIN));
            poll(&mut ends, PollTimeout::from(timeout))?;
            let [has_order, has_command] = ends.map(|end| end.any() == Some(true));
            if has_order {
                let mut text = [0; 4096];
                let length = orders.read(&mut text)?;
                for word in String::from_utf8_lossy(&text[..length]).split_whitespace() {
                    self.settings.change(word).unwrap_or_else(|error| eprintln!("webcam: {error}"));
                }
            } else if has_command {
                self.obey()?;
            } else if let Some(index) = wanted.filter(|_| self.video.has_data(&self.settings)) {
                let transfer = self.waiting.remove(index).expect("it was just found");
                self.wire.fill(&transfer, |room| self.video.payload(&self.settings, room))?;
            }
        }
        Ok(())
    }

    fn obey(&mut self) -> Result<()> {
        match self.wire.receive()? {
            None => {}
            Some(Command::Wait(transfer)) => self.waiting.push_back(transfer),
            Some(Command::Unlink { id, target }) => {
                let index = self.waiting.iter().position(|transfer| transfer.id == target);
                self.wire.unlinked(id, index.and_then(|at| self.waiting.remove(at)).is_some())?;
            }
            Some(Command::Control { transfer, setup, data }) => {
                let starts = self.video.starts;
                let answer = self.endpoint_zero(setup, &data);
                if self.video.starts != starts {
                    self.settings.hang = false;
                    self.controls.note_start(&self.settings);
                }
                self.video.exposure = self.controls.long_exposure(&self.settings);
                self.write_counts()?;
                self.wire.answer(&transfer, answer)?;
            }
        }
        Ok(())
    }

    fn write_counts(&self) -> Result<()> {
        let Video { probes, commits, starts, .. } = self.video;
        let Controls { requests, moves, .. } = self.controls;
        let counts = [probes, commits, requests, starts, self.video.is_running().into(), moves];
        let line = counts.map(|count| format!("{count:9}")).join(" ") + "\n";
        Ok(self.counts.write_all_at(line.as_bytes(), 0)?)
    }

    fn endpoint_zero(&mut self, setup: [u8; 8], data: &[u8]) -> Answer {
        let [kind, request, value, selector, interface, unit, ..] = setup;
        let is_for_class = kind & 0x60 == 0x20;
        match request {
            _ if is_for_class && interface == 0 => {
                return self.controls.request(&self.settings, [unit, selector, request], data)
            }
            _ if is_for_class => {
                return self.video.request(&self.settings, selector, request, data)
            }
            // GET_STATUS, GET_DESCRIPTOR
            0 => return Some(vec![0; 2]),
            6 => return descriptors::get(&self.settings, selector, value),
            // CLEAR_FEATURE, which is how a bulk camera is stopped; SET_INTERFACE
            1 if interface == VIDEO_ENDPOINT => self.video.stop(),
            11 if interface == 1 && value == 0 => self.video.stop(),
            11 if interface == 1 => self.video.start(&self.settings),
            // SET_FEATURE, SET_CONFIGURATION
            1 | 3 | 9 | 11 => {}
            _ => return None,
        }
        Some(Vec::new())
    }
}
