//! A snapshot of a sensor's modes.

use super::{Blanking, BusCode, Clock, PadFormat, Subdevice};
use crate::device::{optional, FrameRates, Selection, SizeRange};
use crate::error::Result;
use crate::format::{FrameRate, Rect, Size};
use std::fmt;

/// The maximum number of modes that are read from a sensor.
const MODE_LIMIT: usize = 256;

/// The properties of a mode that can be read only while it is the current mode.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measurement {
    code: BusCode,
    size: Size,
    crop: Option<Rect>,
    blanking: Option<Blanking>,
}

impl Measurement {
    /// Reads the properties of the current mode.
    pub fn read(subdevice: &Subdevice, pad: u32) -> Result<Self> {
        let PadFormat { code, size, .. } = subdevice.format(pad)?;
        let crop = optional(subdevice.selection(pad, Selection::CROP))?;
        Ok(Self { code, size, crop, blanking: Blanking::read(subdevice, pad)? })
    }
}

/// A bus code and size in which a sensor can be read out. It prints as one line.
#[derive(Clone, Debug)]
pub struct SensorMode {
    code: BusCode,
    sizes: SizeRange,
    crop: Option<Rect>,
    rates: Option<FrameRates>,
}

impl SensorMode {
    /// Returns the mode's media bus code.
    pub fn code(&self) -> BusCode {
        self.code
    }

    /// Returns the mode's range of sizes, which on most sensors is a single size.
    pub fn sizes(&self) -> SizeRange {
        self.sizes
    }

    /// Returns the part of the pixel array that the mode shows, or `None` if that is not known.
    pub fn crop(&self) -> Option<Rect> {
        self.crop
    }

    /// Returns the frame rates that the mode can reach at its largest size, or `None` if they are
    /// not known.
    pub fn frame_rates(&self) -> Option<&FrameRates> {
        self.rates.as_ref()
    }
}

impl fmt::Display for SensorMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.code, self.sizes)?;
        if let Some(rate) = self.rates.as_ref().and_then(FrameRates::fastest) {
            write!(f, ", up to {}", rate.for_message())?;
        }
        self.crop.map_or(Ok(()), |crop| write!(f, ", from {crop}"))
    }
}

/// The source of a pipeline with its modes, from [`Pipeline::sensor`](crate::Pipeline::sensor). The
/// source can also be a bridge from HDMI or analogue video.
///
/// ```no_run
/// use v4l2_mplane::{Device, Pipeline};
///
/// let sensor = Pipeline::of(&Device::open("/dev/video0")?)?.sensor()?;
/// for mode in sensor.modes() {
///     println!("{}: {mode}", sensor.name());
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Debug)]
pub struct Sensor {
    name: String,
    subdevice: Subdevice,
    pad: u32,
    modes: Vec<SensorMode>,
    /// The bus codes, in the driver's order.
    pub(crate) codes: Vec<BusCode>,
    /// Whether the driver lists its sizes. If it does not, every mode has the current size.
    pub(crate) lists_sizes: bool,
    pub(crate) format: PadFormat,
    pub(crate) clock: Clock,
    measurements: Vec<Measurement>,
}

impl Sensor {
    /// Reads a sensor without changing it. `earlier` has the measurements of other modes.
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
        // The current code may not be listed, because a flip changes the Bayer order.
        let mut current_first = codes.clone();
        current_first.sort_by_key(|&code| code != format.code);
        let mut sensor = Self {
            name: name.into(),
            clock: subdevice.clock(pad)?,
            measurements: [&[Measurement::read(&subdevice, pad)?], earlier].concat(),
            modes: Vec::new(),
            codes,
            lists_sizes: false,
            subdevice,
            pad,
            format,
        };
        for code in current_first.into_iter().take(MODE_LIMIT) {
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

    /// Returns the name of the sensor's entity, such as `imx219 10-0010`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns the sensor's sub-device, which has its controls and DV timings.
    pub fn subdevice(&self) -> &Subdevice {
        &self.subdevice
    }

    /// Returns the index of the sensor's source pad.
    pub fn pad(&self) -> u32 {
        self.pad
    }

    /// Returns the sensor's modes. Those with the current bus code come first.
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

    /// Predicts the frame rate of a mode. `chosen` is the one of its `rates` that will be set, if
    /// any.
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
