//! Negotiates a mode with the host, and sends frames at that mode's rate.

use crate::controls::{GET_DEF, SET_CUR};
use crate::modes::{Format, Mode};
use crate::settings::Settings;
use crate::{little_endian, picture, Answer};
use std::time::{Duration, Instant};

pub const CLOCK_HZ: u32 = 1_000_000;
const PROBE: u8 = 1;
const COMMIT: u8 = 2;
const HEADER_BYTES: usize = 12;

/// A mode and its frame interval, in units of 100 ns.
type Choice = (Mode, u32);

pub struct Video {
    probed: Choice,
    committed: Choice,
    pub probes: u32,
    pub commits: u32,
    epoch: Instant,
    /// When the next frame is taken; `None` while the camera is stopped.
    due: Option<Instant>,
    pub starts: u32,
    /// The exposure time, which is the least time between two frames.
    pub exposure: Duration,
    picture: Vec<u8>,
    /// The current frame, if it is a damaged copy of the picture.
    damaged: Option<Vec<u8>>,
    frames: u32,
    /// When the current frame was taken, and the part of the picture that is yet to be sent.
    taken: u32,
    unsent: std::ops::Range<usize>,
}

fn default_choice(settings: &Settings) -> Choice {
    let mode = Format::all(settings)[0].modes()[0];
    (mode, mode.default_interval(settings))
}

fn choose(settings: &Settings, request: &[u8]) -> Option<Choice> {
    let format =
        Format::all(settings).iter().find(|format| format.index(settings) == request[2])?;
    let mode = format.modes().into_iter().find(|mode| mode.index == request[3])?;
    let wanted = little_endian(&request[4..8]) as u32;
    let nearest = mode.intervals(settings).into_iter().min_by_key(|own| own.abs_diff(wanted))?;
    let is_broken = [9, request[2].into()].contains(&settings.noprobe);
    (!is_broken).then_some((mode, nearest.max(settings.cap)))
}

impl Video {
    pub fn new(settings: &Settings) -> Self {
        let choice = default_choice(settings);
        Self {
            probed: choice,
            committed: choice,
            probes: 0,
            commits: 0,
            epoch: Instant::now(),
            due: None,
            starts: 0,
            exposure: Duration::ZERO,
            picture: Vec::new(),
            damaged: None,
            frames: 0,
            taken: 0,
            unsent: 0..0,
        }
    }

    pub fn request(
        &mut self,
        settings: &Settings,
        selector: u8,
        request: u8,
        data: &[u8],
    ) -> Answer {
        match selector {
            PROBE => self.probes += 1,
            COMMIT => self.commits += 1,
            _ => return None,
        }
        std::thread::sleep(Duration::from_millis(settings.delay.into()));
        match (selector, request) {
            (PROBE, SET_CUR) => self.probed = choose(settings, data)?,
            (_, SET_CUR) => {
                self.committed = choose(settings, data)?;
                // An isochronous camera starts when the host selects its interface's alternate setting.
                if !settings.iso {
                    self.start(settings);
                }
            }
            _ => {
                let (mode, interval) =
                    if request == GET_DEF { default_choice(settings) } else { self.probed };
                let payload = if settings.iso { 3072 } else { 16384 };
                let sizes = [mode.frame_bytes(), payload, CLOCK_HZ].map(u32::to_le_bytes).concat();
                let choice =
                    [[0, 0, mode.format.index(settings), mode.index], interval.to_le_bytes()]
                        .concat();
                return Some([&choice[..], &[0; 10], &sizes, &[3, 0, 0, 0]].concat());
            }
        }
        Some(Vec::new())
    }

    pub fn start(&mut self, settings: &Settings) {
        self.picture = picture::draw(self.committed.0, settings);
        self.starts += 1;
        self.unsent = 0..0;
        self.due = Some(Instant::now() + Duration::from_millis(20));
    }

    pub fn stop(&mut self) {
        self.due = None;
    }

    pub fn is_running(&self) -> bool {
        self.due.is_some()
    }

    /// The time until there is something to send; `None` for never.
    pub fn pause(&self, settings: &Settings) -> Option<Duration> {
        let due = self.due.filter(|_| !settings.mute && !settings.hang)?;
        Some(if self.unsent.is_empty() {
            due.saturating_duration_since(Instant::now())
        } else {
            Duration::ZERO
        })
    }

    pub fn has_data(&self, settings: &Settings) -> bool {
        self.pause(settings) == Some(Duration::ZERO)
    }

    fn clock(&self) -> u32 {
        self.epoch.elapsed().as_micros() as u32
    }

    fn is_nth(&self, period: u32) -> bool {
        self.frames.checked_rem(period) == Some(0)
    }

    fn take_frame(&mut self, settings: &Settings) {
        self.frames += 1;
        self.taken = self.clock();
        if matches!(self.committed.0.format, Format::Yuyv | Format::Nv12) {
            self.picture[..4].copy_from_slice(&self.frames.to_le_bytes());
        }
        let length = self.picture.len();
        self.damaged = if self.is_nth(settings.nosoi) {
            Some(self.picture[2..].to_vec())
        } else if self.is_nth(settings.gap) {
            Some([&self.picture[..length / 2], &self.picture[length / 2 + 1024..]].concat())
        } else if self.is_nth(settings.short) {
            Some(self.picture[..length / 2].to_vec())
        } else {
            None
        };
        self.unsent = 0..self.damaged.as_ref().map_or(length, Vec::len);
        // Frames sent back to back can complete out of order, so a late one is not made up for.
        let interval = Duration::from_nanos(u64::from(self.committed.1) * 100).max(self.exposure);
        self.due = self.due.map(|due| (due + interval).max(Instant::now() + interval / 2));
    }

    /// The next piece of a frame with its header, or nothing.
    pub fn payload(&mut self, settings: &Settings, room: usize) -> Vec<u8> {
        if !self.has_data(settings) {
            return Vec::new();
        }
        if self.unsent.is_empty() {
            self.take_frame(settings);
        }
        let frame = self.damaged.as_ref().unwrap_or(&self.picture);
        let piece = &frame[self.unsent.start..][..self.unsent.len().min(room - HEADER_BYTES)];
        self.unsent.start += piece.len();
        // The header has both clocks. Bit 0 toggles with each frame, bit 1 ends a frame, and bit 6
        // marks an error.
        let flags = 0x8c
            | (self.frames & 1) as u8
            | u8::from(self.unsent.is_empty()) << 1
            | u8::from(self.is_nth(settings.err)) << 6;
        let now = self.clock();
        let bus_frame = ((now / 1000) % 2048) as u16;
        [
            &[HEADER_BYTES as u8, flags][..],
            &self.taken.to_le_bytes(),
            &now.to_le_bytes(),
            &bus_frame.to_le_bytes(),
            piece,
        ]
        .concat()
    }
}
