//! Sets a format and reads it back, because the reply to `VIDIOC_S_FMT` may differ from what takes
//! effect.

use crate::device::{Device, FormatDescription, FormatDescriptionFlags, Snapshot};
use crate::error::{join, Action, ErrorKind, Result};
use crate::format::{
    Colorimetry, Colorspace, Direction, Format, FormatFlags, FormatRequest, FourCc,
};

/// Returns the part of the requested colorimetry that a capture device can convert to.
///
/// Some drivers store any colorimetry that they are sent, and convert nothing. So if the format
/// lacks a field's `V4L2_FMT_FLAG_CSC_*` flag, that field keeps its `current` value, and the
/// difference is reported as an adjustment.
pub(crate) fn convertible(
    requested: Colorimetry,
    fourcc: FourCc,
    listed: &[FormatDescription],
    current: Option<Format>,
) -> Colorimetry {
    use FormatDescriptionFlags as Flags;
    let Some(entry) = listed.iter().find(|entry| entry.fourcc() == fourcc) else {
        return requested;
    };
    let current = current.map(|format| format.colorimetry()).unwrap_or_default();
    let from = |flag, named: u32| {
        if entry.flags().contains(flag) || named == 0 {
            requested
        } else {
            current
        }
    };
    let others = Flags::CSC_ENCODING | Flags::CSC_QUANTIZATION | Flags::CSC_XFER_FUNC;
    let mut colorspace = from(Flags::CSC_COLORSPACE, requested.colorspace().into()).colorspace();
    // Without a colorspace the kernel would drop the other fields.
    if colorspace == Colorspace::DEFAULT && entry.flags().intersects(others) {
        colorspace = requested.colorspace();
    }
    Colorimetry::new(colorspace)
        .with_encoding(from(Flags::CSC_ENCODING, requested.encoding().into()).encoding())
        .with_quantization(
            from(Flags::CSC_QUANTIZATION, requested.quantization().into()).quantization(),
        )
        .with_transfer_function(
            from(Flags::CSC_XFER_FUNC, requested.transfer_function().into()).transfer_function(),
        )
}

/// # Requiring an exact format
impl Device {
    /// Sets the format only if the driver grants the complete request, according to the format that
    /// it reports afterwards. Otherwise the device keeps its old format, which is set again if
    /// necessary. A colorimetry conversion counts as granted only if [the format's
    /// flags](FormatDescriptionFlags) offer it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Adjusted`] if the driver changes the request.
    /// [`Error::adjustments`](crate::Error::adjustments) lists the changes. Also the errors of
    /// [`set_format`](Self::set_format).
    #[doc = references!("v4l/vidioc-g-fmt")]
    pub fn set_format_exact(
        &self,
        direction: Direction,
        request: &FormatRequest,
    ) -> Result<Format> {
        let before = Snapshot::new(self, direction)?;
        let mut sent = *request;
        let requested = request.asked.colorimetry();
        if direction == Direction::Capture && u32::from(requested.colorspace()) != 0 {
            let current = before.queue(direction).format;
            let colors =
                convertible(requested, request.asked.fourcc, &self.listed(direction)?, current);
            if colors != requested {
                sent = sent.colorimetry(colors);
            }
        }
        match self.try_format(direction, &sent) {
            // Colorimetry is ignored here, because it is final only after `VIDIOC_S_FMT`.
            Ok(offered) => {
                let shape = request.colorimetry(Colorimetry::default());
                if !shape.adjustments(&offered).is_empty() {
                    return require_exact(direction, request, offered);
                }
            }
            Err(error) if error.kind() == ErrorKind::Unsupported => {}
            Err(error) => return Err(error),
        }
        let set = || {
            let mut format = self.read_back(direction, before.set_format(direction, &sent)?)?;
            format.flags -= FormatFlags::from_bits_retain(sent.echoed_flags(direction));
            require_exact(direction, request, format)
        };
        set().map_err(|error| before.restore_after(error))
    }

    /// Reads the format after `VIDIOC_S_FMT` has returned `reply`. If the driver refuses
    /// `VIDIOC_G_FMT`, this returns `reply`.
    pub(crate) fn read_back(&self, direction: Direction, reply: Format) -> Result<Format> {
        match self.known_format(direction) {
            Err(error) if error.kind() == ErrorKind::Refused => Ok(reply),
            other => other,
        }
    }
}

fn require_exact(direction: Direction, request: &FormatRequest, format: Format) -> Result<Format> {
    let adjustments = request.adjustments(&format);
    if adjustments.is_empty() {
        return Ok(format);
    }
    let error = error!(
        Action::on("set", direction, "format exactly"),
        Adjusted,
        "{}",
        join(&adjustments, "; ")
    );
    Err(error.with_adjustments(adjustments))
}
