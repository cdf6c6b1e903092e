//! The controls of the camera terminal, the processing unit and a vendor's extension unit.

use crate::settings::Settings;
use crate::{little_endian, Answer};
use std::time::{Duration, Instant};

pub const TERMINAL: u8 = 1;
pub const PROCESSING: u8 = 2;
pub const EXTENSION: u8 = 3;

pub const SET_CUR: u8 = 1;
const GET_CUR: u8 = 0x81;
const GET_MIN: u8 = 0x82;
const GET_MAX: u8 = 0x83;
const GET_RES: u8 = 0x84;
const GET_LEN: u8 = 0x85;
const GET_INFO: u8 = 0x86;
pub const GET_DEF: u8 = 0x87;

const WRONG_STATE: u8 = 2;
const OUT_OF_RANGE: u8 = 4;
const INVALID_CONTROL: u8 = 6;
const INVALID_REQUEST: u8 = 7;

const EXPOSURE_MODE: (u8, u8) = (TERMINAL, 2);
const EXPOSURE_TIME: (u8, u8) = (TERMINAL, 4);
const FOCUS: (u8, u8) = (TERMINAL, 6);
const RELATIVE_ZOOM: (u8, u8) = (TERMINAL, 12);
const PAN_TILT: (u8, u8) = (TERMINAL, 13);
const RELATIVE_PAN_TILT: (u8, u8) = (TERMINAL, 14);

/// The longest exposure of a night camera, in units of 100 µs.
const NIGHT_EXPOSURE: i64 = 100_000;
/// How long a motor takes to move. Until then, it reports its old position.
const TRAVEL_TIME: Duration = Duration::from_millis(500);

#[derive(Clone, Copy)]
struct Control {
    /// The control's unit and selector.
    address: (u8, u8),
    /// The control's position in the unit's bitmap.
    bit: u8,
    bytes: usize,
    /// The minimum, maximum, step and default.
    range: [i64; 4],
    /// The selector of the automatic mode that overrides this control, and that mode's value for
    /// manual.
    governor: Option<(u8, i64)>,
    is_rich: bool,
    is_read_only: bool,
}

const fn control(address: (u8, u8), bit: u8, bytes: usize, range: [i64; 4]) -> Control {
    Control { address, bit, bytes, range, governor: None, is_rich: false, is_read_only: false }
}

const fn governed(selector: u8, manual: i64, control: Control) -> Control {
    Control { governor: Some((selector, manual)), ..control }
}

const fn rich(control: Control) -> Control {
    Control { is_rich: true, ..control }
}

/// The same number for pan and tilt.
const fn both(value: i32) -> i64 {
    (value as i64) << 32 | value as u32 as i64
}

const WHOLE_PICTURE: i64 = 1919 << 48 | 1079 << 32;

#[rustfmt::skip]
const ALL: &[Control] = &[
    control(EXPOSURE_MODE, 1, 1, [0, 0, 9, 8]),                             // manual, or aperture priority
    control((TERMINAL, 3), 2, 1, [0, 1, 1, 0]),                             // exposure may lower the rate
    governed(2, 1, control(EXPOSURE_TIME, 3, 4, [3, 2047, 1, 250])),
    governed(8, 0, control(FOCUS, 5, 2, [0, 250, 5, 0])),                   // focus
    control((TERMINAL, 8), 17, 1, [0, 1, 1, 1]),                            // automatic focus
    control((TERMINAL, 11), 9, 2, [100, 500, 1, 100]),                      // zoom
    control(PAN_TILT, 11, 8, [both(-36000), both(36000), both(3600), 0]), // pan and tilt
    rich(control(RELATIVE_ZOOM, 10, 3, [0x10000, 0x70000, 0x10000, 0x10000])), // relative zoom
    rich(control(RELATIVE_PAN_TILT, 12, 4, [0x0100_0100; 4])),               // relative pan and tilt
    rich(control((TERMINAL, 20), 21, 10, [0, WHOLE_PICTURE, 0, WHOLE_PICTURE])), // region of interest
    control((PROCESSING, 2), 0, 2, [-64, 64, 1, 0]),                        // brightness
    control((PROCESSING, 3), 1, 2, [0, 255, 1, 128]),                       // contrast
    control((PROCESSING, 7), 3, 2, [0, 255, 1, 128]),                       // saturation
    control((PROCESSING, 8), 4, 2, [0, 255, 1, 128]),                       // sharpness
    governed(11, 0, control((PROCESSING, 10), 6, 2, [2000, 6500, 10, 4000])), // white balance
    control((PROCESSING, 1), 8, 2, [0, 1, 1, 0]),                           // backlight compensation
    control((PROCESSING, 4), 9, 2, [0, 255, 1, 0]),                         // gain
    control((PROCESSING, 5), 10, 1, [0, 2, 1, 2]),                          // power line frequency
    control((PROCESSING, 11), 12, 1, [0, 1, 1, 1]),                         // automatic white balance
    control((EXTENSION, 1), 0, 2, [0, 3, 1, 2]),                            // a lamp
    Control { is_read_only: true, ..control((EXTENSION, 2), 1, 4, [0, 0, 0, 0x0403_0201]) }, // the firmware's version
];

pub fn bitmap(settings: &Settings, unit: u8) -> u32 {
    let has = |control: &&Control| control.address.0 == unit && (settings.rich || !control.is_rich);
    ALL.iter().filter(has).map(|control| 1 << control.bit).sum()
}

fn index_of(address: (u8, u8)) -> Result<usize, u8> {
    ALL.iter().position(|control| control.address == address).ok_or(INVALID_CONTROL)
}

pub struct Controls {
    values: Vec<i64>,
    last_error: u8,
    /// When the motor started, and its position at that time.
    travel: Option<(Instant, i64)>,
    pub requests: u32,
    /// The number of relative moves.
    pub moves: u32,
}

impl Controls {
    pub fn new() -> Self {
        Self {
            values: ALL.iter().map(|control| control.range[3]).collect(),
            last_error: 0,
            travel: None,
            requests: 0,
            moves: 0,
        }
    }

    fn value(&mut self, address: (u8, u8)) -> &mut i64 {
        &mut self.values[index_of(address).expect("the table has it")]
    }

    pub fn note_start(&mut self, settings: &Settings) {
        if settings.refocus {
            *self.value(FOCUS) = 0;
        }
    }

    /// The manual exposure time of a night camera.
    pub fn long_exposure(&mut self, settings: &Settings) -> Duration {
        if !settings.night || *self.value(EXPOSURE_MODE) != 1 {
            return Duration::ZERO;
        }
        Duration::from_micros(*self.value(EXPOSURE_TIME) as u64 * 100)
    }

    fn current(&self, index: usize) -> i64 {
        match self.travel {
            Some((start, from))
                if ALL[index].address == PAN_TILT && start.elapsed() < TRAVEL_TIME =>
            {
                from
            }
            _ => self.values[index],
        }
    }

    pub fn request(&mut self, settings: &Settings, request: [u8; 3], data: &[u8]) -> Answer {
        if let [0, 2, _] = request {
            return Some(vec![self.last_error]);
        }
        self.requests += 1;
        let answer = match settings.stall {
            Some((stalled, code)) if stalled == request => Err(code),
            _ => self.answer(settings, request, data),
        };
        self.last_error = *answer.as_ref().err().unwrap_or(&0);
        answer.ok()
    }

    fn answer(
        &mut self,
        settings: &Settings,
        [unit, selector, request]: [u8; 3],
        data: &[u8],
    ) -> Result<Vec<u8>, u8> {
        let index = index_of((unit, selector))?;
        let Control { bytes, range: [min, max, step, default], governor, is_read_only, .. } =
            ALL[index];
        let changes_itself = governor.is_some() || settings.motor && (unit, selector) == PAN_TILT;
        let (value, length) = match request {
            SET_CUR if !is_read_only => {
                return self.set(settings, index, data).map(|()| Vec::new())
            }
            GET_CUR => (self.current(index), bytes),
            GET_MIN => (min, bytes),
            GET_MAX if settings.night && (unit, selector) == EXPOSURE_TIME => {
                (NIGHT_EXPOSURE, bytes)
            }
            GET_MAX => (max, bytes),
            GET_RES => (step, bytes),
            GET_DEF => (default, bytes),
            GET_LEN => (bytes as i64, 2),
            // Bit 0 means that GET is supported, bit 1 that SET is, and bit 3 that the value can
            // change by itself.
            GET_INFO => (1 | i64::from(!is_read_only) << 1 | i64::from(changes_itself) << 3, 1),
            _ => return Err(INVALID_REQUEST),
        };
        Ok(u128::from(value as u64).to_le_bytes()[..length].to_vec())
    }

    fn set(&mut self, settings: &Settings, index: usize, data: &[u8]) -> Result<(), u8> {
        let Control { address, governor, range, .. } = ALL[index];
        if let Some((selector, manual)) = governor {
            if self.values[index_of((address.0, selector))?] != manual {
                return Err(WRONG_STATE);
            }
        }
        let mut value = little_endian(data) as i64;
        if address.0 == EXTENSION && value > range[1] {
            return Err(OUT_OF_RANGE);
        }
        if address == EXPOSURE_TIME {
            value -= value % i64::from(settings.coarse.max(1));
        }
        if address == PAN_TILT && settings.motor {
            self.travel = Some((Instant::now(), self.current(index)));
        }
        self.moves += u32::from([RELATIVE_ZOOM, RELATIVE_PAN_TILT].contains(&address));
        self.values[index] = value;
        Ok(())
    }
}
