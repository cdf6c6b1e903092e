//! What a sensor can do, read once.

use super::{Blanking, BusCode, Clock, PadFormat, Subdevice};
use crate::device::{optional, FrameRates, Selection, SizeRange};
use crate::error::Result;
use crate::format::{FrameRate, Rect, Size};
use std::fmt;

/// The most modes of a sensor that are read.
const MODE_LIMIT: usize = 256;

/// What shows of a mode only while it is set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measurement {
    code: BusCode,
    size: Size,
    crop: Option<Rect>,
    blanking: Option<Blanking>,
}

impl Measurement {
    /// That of the mode that is set.
    pub fn read(subdevice: &Subdevice, pad: u32) -> Result<Self> {
        let PadFormat { code, size, .. } = subdevice.format(pad)?;
        let crop = optional(subdevice.selection(pad, Selection::CROP))?;
        Ok(Self { code, size, crop, blanking: Blanking::read(subdevice, pad)? })
    }
}

/// One way in which a sensor can be read out. It prints as one line.
#[derive(Clone, Debug)]
pub struct SensorMode {
    code: BusCode,
    sizes: SizeRange,
    crop: Option<Rect>,
    rates: Option<FrameRates>,
}

impl SensorMode {
    /// How its pixels travel.
    pub fn code(&self) -> BusCode {
        self.code
    }

    /// Its size, which on most sensors is a single one.
    pub fn sizes(&self) -> SizeRange {
        self.sizes
    }

    /// The part of the pixel array that it shows; `None` if that is not known.
    pub fn crop(&self) -> Option<Rect> {
        self.crop
    }

    /// The rates that it can reach at its largest size; `None` if those are not known.
    pub fn frame_rates(&self) -> Option<&FrameRates> {
        self.rates.as_ref()
    }
}

impl fmt::Display for SensorMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.code, self.sizes)?;
        if let Some(rate) = self.rates.as_ref().and_then(FrameRates::fastest) {
            write!(f, ", up to {}", rate.spoken())?;
        }
        self.crop.map_or(Ok(()), |crop| write!(f, ", from {crop}"))
    }
}

/// The source of a pipeline and its modes, from [`Pipeline::sensor`](crate::Pipeline::sensor). It
/// may also be a bridge from HDMI or analogue video.
#[derive(Debug)]
pub struct Sensor {
    name: String,
    subdevice: Subdevice,
    pad: u32,
    modes: Vec<SensorMode>,
    /// Whether the driver lists its sizes. If not, the modes have the current one.
    pub(crate) lists_sizes: bool,
    pub(crate) format: PadFormat,
    pub(crate) clock: Clock,
    measurements: Vec<Measurement>,
}

impl Sensor {
    /// Reads it without changing anything. `earlier` is what has been measured of other modes.
    pub(crate) fn read(
        name: &str,
        subdevice: Subdevice,
        pad: u32,
        earlier: &[Measurement],
    ) -> Result<Self> {
        let format = subdevice.format(pad)?;
        let mut codes = optional(subdevice.codes(pad))?.unwrap_or_default();
        if codes.is_empty() {
            codes.push(format.code);
        }
        // The current code may not be listed, since a flip changes the Bayer order.
        codes.sort_by_key(|&code| code != format.code);
        let mut sensor = Self {
            name: name.into(),
            clock: subdevice.clock(pad)?,
            measurements: [&[Measurement::read(&subdevice, pad)?], earlier].concat(),
            modes: Vec::new(),
            lists_sizes: false,
            subdevice,
            pad,
            format,
        };
        for code in codes.into_iter().take(MODE_LIMIT) {
            let mut ranges = optional(sensor.subdevice.sizes(pad, code))?.unwrap_or_default();
            sensor.lists_sizes |= !ranges.is_empty();
            if ranges.is_empty() {
                ranges.extend(SizeRange::checked(format.size, format.size, Size::new(1, 1)));
            }
            for sizes in ranges.into_iter().take(MODE_LIMIT - sensor.modes.len()) {
                let crop = sensor.measurement(code, sizes.max()).and_then(|measured| measured.crop);
                sensor.modes.push(SensorMode {
                    code,
                    sizes,
                    crop,
                    rates: sensor.rates(code, sizes.max())?,
                });
            }
        }
        Ok(sensor)
    }

    /// The name of its entity, such as `imx219 10-0010`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its node, for controls and timings.
    pub fn subdevice(&self) -> &Subdevice {
        &self.subdevice
    }

    /// The pad by which the picture leaves.
    pub fn pad(&self) -> u32 {
        self.pad
    }

    /// Its modes, those of the current code first.
    pub fn modes(&self) -> &[SensorMode] {
        &self.modes
    }

    fn measurement(&self, code: BusCode, size: Size) -> Option<&Measurement> {
        self.measurements.iter().find(|measured| (measured.code, measured.size) == (code, size))
    }

    fn blanking(&self, code: BusCode, size: Size) -> Option<Blanking> {
        self.measurement(code, size)?.blanking
    }

    /// The rates of a mode, if they are known.
    pub(crate) fn rates(&self, code: BusCode, size: Size) -> Result<Option<FrameRates>> {
        Ok(match self.clock {
            Clock::Blanking(_) => self.blanking(code, size).map(|own| own.after(None).rates()),
            Clock::Signal(rate) => Some(FrameRates::between(rate, rate)),
            _ => optional(self.subdevice.intervals(self.pad, code, size))?
                .filter(|rates| !rates.ranges().is_empty()),
        })
    }

    /// The rate that a mode will have if it is given `chosen`, one of its `rates`, or else none.
    pub(crate) fn predict(
        &self,
        mode: &PadFormat,
        rates: Option<&FrameRates>,
        chosen: Option<FrameRate>,
    ) -> Option<FrameRate> {
        match self.clock {
            Clock::Blanking(old) => {
                Some(self.blanking(mode.code, mode.size)?.set_up(old, chosen).rate())
            }
            Clock::Interval(old) => chosen.or(rates?.nearest(old)),
            Clock::Signal(rate) => Some(rate),
            Clock::Unknown => chosen,
        }
    }
}
