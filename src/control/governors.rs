//! Which automatic mode governs which controls. No ioctl tells.

use super::{ControlId, MenuValue};
use crate::sys;

/// Each mode, its value for manual, and what it governs.
const GOVERNORS: &[(ControlId, i64, &[ControlId])] = &[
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

impl ControlId {
    /// Whether it may take over from another control, or change another's range.
    pub(super) fn governs(self) -> bool {
        [Self::VBLANK, Self::HBLANK].contains(&self)
            || GOVERNORS.iter().any(|&(mode, ..)| mode == self)
    }
    /// Whether this control, at `value`, takes over from `other`.
    pub(super) fn overrides(self, value: i64, other: Self) -> bool {
        GOVERNORS.iter().any(|&(mode, manual, governed)| {
            mode == self && value != manual && governed.contains(&other)
        })
    }
}
