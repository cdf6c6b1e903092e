//! What the specification says about controls, but no ioctl reports.

use super::spec::Spec;
use super::{ControlFlags, ControlId, ControlKind, ControlValue, MenuValue};
use crate::sys;

/// Each automatic mode, its value for manual operation, and the controls that it overrides.
const AUTOMATIC_MODES: &[(ControlId, i64, &[ControlId])] = &[
    (
        ControlId::EXPOSURE_AUTO,
        MenuValue::EXPOSURE_MANUAL,
        &[ControlId::EXPOSURE_ABSOLUTE, ControlId::EXPOSURE],
    ),
    (
        ControlId::AUTO_WHITE_BALANCE,
        0,
        &[ControlId::WHITE_BALANCE_TEMPERATURE, ControlId::RED_BALANCE, ControlId::BLUE_BALANCE],
    ),
    (ControlId::FOCUS_AUTO, 0, &[ControlId::FOCUS_ABSOLUTE]),
    (ControlId::AUTOGAIN, 0, &[ControlId::GAIN, ControlId::ANALOGUE_GAIN]),
    (ControlId(sys::CID_HUE_AUTO), 0, &[ControlId::HUE]),
];

/// The pairs that are one control in UVC. To set only one of a pair, uvcvideo reads the other from
/// the camera and writes both, which stops a motor that is still moving.
const SHARED_REGISTERS: [[ControlId; 2]; 4] = [
    [ControlId::PAN_ABSOLUTE, ControlId::TILT_ABSOLUTE],
    [ControlId(sys::CID_PAN_RELATIVE), ControlId(sys::CID_TILT_RELATIVE)],
    [ControlId(sys::CID_PAN_SPEED), ControlId(sys::CID_TILT_SPEED)],
    [ControlId::BLUE_BALANCE, ControlId::RED_BALANCE],
];

/// The controls that move a motor without naming its position, each with the control for that
/// position. Not every driver marks them as write-only.
const MOVES: [(u32, ControlId); 10] = [
    (sys::CID_PAN_RELATIVE, ControlId::PAN_ABSOLUTE),
    (sys::CID_PAN_RESET, ControlId::PAN_ABSOLUTE),
    (sys::CID_PAN_SPEED, ControlId::PAN_ABSOLUTE),
    (sys::CID_TILT_RELATIVE, ControlId::TILT_ABSOLUTE),
    (sys::CID_TILT_RESET, ControlId::TILT_ABSOLUTE),
    (sys::CID_TILT_SPEED, ControlId::TILT_ABSOLUTE),
    (sys::CID_FOCUS_RELATIVE, ControlId::FOCUS_ABSOLUTE),
    (sys::CID_ZOOM_RELATIVE, ControlId::ZOOM_ABSOLUTE),
    (sys::CID_ZOOM_CONTINUOUS, ControlId::ZOOM_ABSOLUTE),
    (sys::CID_IRIS_RELATIVE, ControlId(sys::CID_IRIS_ABSOLUTE)),
];

impl ControlId {
    /// Whether this is one of the controls that belong to a sensor's mode and frame rate. They
    /// determine the range of the exposure.
    pub(crate) fn is_sensor_timing(self) -> bool {
        [Self(sys::CID_LINK_FREQ), Self::HBLANK, Self::VBLANK].contains(&self)
    }

    /// Whether this control overrides `other` while it has that value.
    pub(super) fn overrides(self, value: i64, other: Self) -> bool {
        AUTOMATIC_MODES.iter().any(|&(mode, manual, overridden)| {
            mode == self && value != manual && overridden.contains(&other)
        })
    }

    /// If this control moves a motor, the control for that motor's position.
    pub(crate) fn moved_position(self) -> Option<Self> {
        MOVES.into_iter().find(|&(id, _)| id == self.0).map(|(_, position)| position)
    }

    /// Whether setting this action to `value` does anything. The buttons that reset the pan and
    /// the tilt ignore their value.
    pub(crate) fn moves_with(self, value: &ControlValue) -> bool {
        *value != 0.into() || [sys::CID_PAN_RESET, sys::CID_TILT_RESET].contains(&self.0)
    }

    /// The control that should be set in the same call as this one, if there is one.
    pub(super) fn partner(self) -> Option<Self> {
        let pair = SHARED_REGISTERS.into_iter().find(|pair| pair.contains(&self))?;
        pair.into_iter().find(|&id| id != self)
    }
}

impl Spec {
    /// Whether this control may override another one, or change its range.
    pub fn affects_others(&self) -> bool {
        self.flags.contains(ControlFlags::UPDATE)
            || self.id.is_sensor_timing()
            || AUTOMATIC_MODES.iter().any(|&(mode, ..)| mode == self.id)
    }

    /// Whether setting the control performs an action, and does not establish a state.
    pub fn is_action(&self) -> bool {
        self.kind == ControlKind::BUTTON
            || self.flags.contains(ControlFlags::WRITE_ONLY)
            || self.id.moved_position().is_some()
    }
}
