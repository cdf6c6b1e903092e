//! The formats and controls that an encoder needs before its queues start.

use crate::device::{optional, Device, Selection};
use crate::error::Result;
use crate::format::{Colorspace, Direction, Format, FrameRate};
use crate::negotiate::{Negotiated, Preferences};
use crate::sys;

const DEFAULT_RATE: FrameRate = FrameRate::new(30, 1);

/// Rate control divides by the frame rate, and some drivers start with none or with one frame in 30
/// seconds, which they round down to 0.
pub(super) fn set_default_rate(
    device: &Device,
    preferences: &Preferences,
    outcome: &mut Negotiated,
) -> Result<()> {
    let is_sensible = outcome.frame_rate.is_some_and(|rate| rate.as_f64() >= 1.0);
    if !is_sensible && preferences.wanted_rate().is_none() {
        let rate = optional(device.set_frame_rate(Direction::Output, DEFAULT_RATE))?;
        outcome.frame_rate = rate.or(outcome.frame_rate);
    }
    Ok(())
}

/// Whether the encoder can read the camera's samples as they are. An encoder that names no colorspace
/// does not label its stream, so it accepts any colours.
pub(super) fn accepts_colors_of(camera: &Format, encoder: &Format) -> bool {
    encoder.colorimetry().colorspace() == Colorspace::DEFAULT
        || !camera.needs_recoloring_for(encoder)
}

/// Asks for the headers in the packet of every key frame. Each driver has only some of these controls.
pub(super) fn request_headers(device: &Device) -> Result<()> {
    for (id, value) in [
        (sys::CID_HEADER_MODE, sys::HEADER_MODE_JOINED),
        (sys::CID_REPEAT_SEQ_HEADER, 1),
        (sys::CID_PREPEND_SPSPPS_TO_IDR, 1),
    ] {
        optional(device.set_control(id.into(), value))?;
    }
    Ok(())
}

/// Records a frame rate or a crop that the caller has changed on the device since the negotiation.
pub(super) fn remember_changes(device: &Device, outcome: &mut Negotiated) {
    if let Ok(Some(rate)) = device.frame_rate(Direction::Output) {
        outcome.frame_rate = Some(rate);
    }
    if let Ok(visible) = device.visible_rect(Direction::Output) {
        outcome.visible = visible;
    }
}

/// Sets the negotiated formats again. After their queues have stopped, several drivers need that
/// before they can start.
pub(super) fn restore_formats(device: &Device, outcome: &Negotiated) -> Result<()> {
    let Negotiated { format, coded, frame_rate, visible, .. } = *outcome;
    if let Some(coded) = coded {
        device.set_format(Direction::Capture, &coded.into())?;
    }
    device.set_format(Direction::Output, &format.into())?;
    if let Some(rate) = frame_rate {
        optional(device.set_frame_rate(Direction::Output, rate))?;
    }
    if device.visible_rect(Direction::Output)? != visible {
        device.set_selection(Direction::Output, Selection::CROP, visible)?;
    }
    Ok(())
}
