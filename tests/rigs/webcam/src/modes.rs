//! The formats, sizes and rates of a common webcam.

use crate::settings::{Model, Settings};

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Yuyv,
    Mjpeg,
    H264,
    Nv12,
    Grey,
    Uyvy,
    Y16,
}

/// A width, a height, and the highest rate in YUYV and when coded.
const SIZES: [(u16, u16, u32, u32); 19] = [
    (640, 480, 30, 30),
    (160, 90, 30, 30),
    (160, 120, 30, 30),
    (176, 144, 30, 30),
    (320, 180, 30, 30),
    (320, 240, 30, 30),
    (352, 288, 30, 30),
    (432, 240, 30, 30),
    (640, 360, 30, 30),
    (800, 448, 30, 30),
    (800, 600, 24, 30),
    (864, 480, 24, 30),
    (960, 720, 15, 30),
    (1024, 576, 15, 30),
    (1280, 720, 10, 60),
    (1600, 896, 7, 30),
    (1920, 1080, 5, 30),
    (2304, 1296, 2, 0),
    (2304, 1536, 2, 0),
];

/// A format at one size.
#[derive(Clone, Copy, PartialEq)]
pub struct Mode {
    pub format: Format,
    pub index: u8,
    pub width: u16,
    pub height: u16,
    fastest: u32,
}

impl Format {
    pub fn all(settings: &Settings) -> &'static [Self] {
        match settings.model {
            Model::Color if settings.rich => &[Self::Yuyv, Self::Mjpeg, Self::H264, Self::Nv12],
            Model::Color => &[Self::Yuyv, Self::Mjpeg, Self::H264],
            Model::Infrared => &[Self::Grey],
            Model::Thermal => &[Self::Uyvy, Self::Y16],
        }
    }

    /// Its index in the descriptors, which counts from 1.
    pub fn index(self, settings: &Settings) -> u8 {
        Self::all(settings).iter().take_while(|&&other| other != self).count() as u8 + 1
    }

    pub fn bits_per_pixel(self) -> u8 {
        match self {
            Self::Grey => 8,
            Self::Nv12 => 12,
            _ => 16,
        }
    }

    pub fn modes(self) -> Vec<Mode> {
        let sizes: &[_] = match self {
            Self::Grey => &[(640, 360, 30, 0)],
            Self::Uyvy => &[(80, 60, 10, 0)],
            // The last three rows are telemetry.
            Self::Y16 => &[(80, 63, 10, 0)],
            _ => &SIZES,
        };
        let mode = |(index, &(width, height, raw, coded))| {
            let fastest = if matches!(self, Self::Mjpeg | Self::H264) { coded } else { raw };
            Mode { format: self, index, width, height, fastest }
        };
        (1..).zip(sizes).map(mode).filter(|mode| mode.fastest != 0).collect()
    }
}

impl Mode {
    pub fn frame_bytes(self) -> u32 {
        u32::from(self.width) * u32::from(self.height) * u32::from(self.format.bits_per_pixel()) / 8
    }

    /// In units of 100 ns, from the fastest down to 5 fps.
    pub fn intervals(self, settings: &Settings) -> Vec<u32> {
        let interval = |rate| match rate {
            30 if settings.ntsc != 0 => settings.ntsc,
            7 => 1_333_333,
            _ => 10_000_000 / rate,
        };
        let offered = |&rate: &u32| rate == self.fastest || (5..self.fastest).contains(&rate);
        [60, 30, 24, 20, 15, 10, 7, 5, 2].into_iter().filter(offered).map(interval).collect()
    }

    pub fn default_interval(self, settings: &Settings) -> u32 {
        self.intervals(settings)[usize::from(self.fastest == 60)]
    }
}
