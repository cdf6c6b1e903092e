//! Setting a format and finding out what the device really has, which its reply may not say.

use crate::device::{Device, FormatDescription, FormatDescriptionFlags, Snapshot};
use crate::error::{join, Action, ErrorKind, Result};
use crate::format::{
    Colorimetry, Colorspace, Direction, Format, FormatFlags, FormatRequest, FourCc,
};

/// The part of a colour wish that a capture device can be asked for.
///
/// Some drivers store any colours that they are sent and convert nothing. So a field whose `CSC_*`
/// flag the format lacks keeps its `current` value, and the difference shows as an adjustment.
pub(crate) fn convertible(
    wish: Colorimetry,
    fourcc: FourCc,
    listed: &[FormatDescription],
    current: Option<Format>,
) -> Colorimetry {
    use FormatDescriptionFlags as Flags;
    let Some(entry) = listed.iter().find(|entry| entry.fourcc() == fourcc) else { return wish };
    let current = current.map(|format| format.colorimetry()).unwrap_or_default();
    let from =
        |flag, named: u32| if entry.flags().contains(flag) || named == 0 { wish } else { current };
    let others = Flags::CSC_ENCODING | Flags::CSC_QUANTIZATION | Flags::CSC_XFER_FUNC;
    let mut colorspace = from(Flags::CSC_COLORSPACE, wish.colorspace().into()).colorspace();
    // Without a colorspace the kernel would drop the other fields.
    if colorspace == Colorspace::DEFAULT && entry.flags().intersects(others) {
        colorspace = wish.colorspace();
    }
    Colorimetry::new(colorspace)
        .with_encoding(from(Flags::CSC_ENCODING, wish.encoding().into()).encoding())
        .with_quantization(from(Flags::CSC_QUANTIZATION, wish.quantization().into()).quantization())
        .with_transfer_function(
            from(Flags::CSC_XFER_FUNC, wish.transfer_function().into()).transfer_function(),
        )
}

/// # Requiring an exact format
impl Device {
    /// Sets the format only if the driver grants all that was asked, judged by what the device
    /// reports afterwards. Otherwise the device is left as it was, if need be by setting the old
    /// format again. A colour conversion counts only if [the format's
    /// flags](FormatDescriptionFlags) offer it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Adjusted`], with the list in
    /// [`Error::adjustments`](crate::Error::adjustments), and those of
    /// [`set_format`](Self::set_format).
    #[doc = references!("v4l/vidioc-g-fmt")]
    pub fn set_format_exact(
        &self,
        direction: Direction,
        request: &FormatRequest,
    ) -> Result<Format> {
        let before = Snapshot::new(self, direction)?;
        let mut sent = *request;
        let wish = request.asked.colorimetry();
        if direction == Direction::Capture && u32::from(wish.colorspace()) != 0 {
            let current = before.queue(direction).format;
            let colors = convertible(wish, request.asked.fourcc, &self.listed(direction)?, current);
            if colors != wish {
                sent = sent.colorimetry(colors);
            }
        }
        match self.try_format(direction, &sent) {
            // Only the device's later report settles the colours.
            Ok(offered) => {
                let shape = request.colorimetry(Colorimetry::default());
                if !shape.adjustments(&offered).is_empty() {
                    return exactly(direction, request, offered);
                }
            }
            Err(error) if error.kind() == ErrorKind::Unsupported => {}
            Err(error) => return Err(error),
        }
        let set = || {
            let mut format = self.read_back(direction, before.set_format(direction, &sent)?)?;
            format.flags -= FormatFlags::from_bits_retain(sent.echoed_flags(direction));
            exactly(direction, request, format)
        };
        set().map_err(|error| before.restore_after(error))
    }

    /// The format after `VIDIOC_S_FMT` has given `reply`, which stands in if there is no other.
    pub(crate) fn read_back(&self, direction: Direction, reply: Format) -> Result<Format> {
        match self.believed_format(direction) {
            Err(error) if error.kind() == ErrorKind::Refused => Ok(reply),
            other => other,
        }
    }
}

fn exactly(direction: Direction, request: &FormatRequest, format: Format) -> Result<Format> {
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
