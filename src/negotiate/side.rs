//! One queue of one device, as a negotiation uses it.

use super::candidates::Offer;
use super::Preferences;
use crate::device::{optional, Device, Role, Selection, Snapshot};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{
    Colorimetry, Direction, Field, Format, FormatRequest, FourCc, FrameRate, Rect, Size,
};
use crate::media::{self, TracedColors};

/// A rate above that of any device. It makes a driver that lists no rates choose its fastest.
const TOP_RATE: FrameRate = FrameRate::new(10_000, 1);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Apply,
    DryRun,
}

/// The reason why a candidate was abandoned.
pub(crate) enum Stop {
    Rejected(String),
    /// An error that ends the negotiation, because every other candidate would fail too.
    Fatal(Error),
}

impl From<String> for Stop {
    fn from(reason: String) -> Self {
        Self::Rejected(reason)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Busy | ErrorKind::Disconnected => Self::Fatal(error),
            _ => Self::Rejected(error.cause()),
        }
    }
}

impl Stop {
    /// Prefixes a rejection with the device or the step at which it occurred.
    pub fn at(self, place: &str) -> Self {
        match self {
            Self::Rejected(reason) => Self::Rejected(format!("{place}, {reason}")),
            fatal => fatal,
        }
    }
}

/// The source or the sink of a negotiation, with a snapshot of its state for restoring it.
pub(super) struct Side<'a> {
    pub device: &'a Device,
    pub direction: Direction,
    pub mode: Mode,
    pub before: Snapshot<'a>,
    /// Whether an outcome takes its colours from the device's media pipeline, if it has one.
    pub traces_colors: bool,
}

impl<'a> Side<'a> {
    pub fn new(device: &'a Device, direction: Direction, mode: Mode) -> Result<Self> {
        Ok(Self {
            device,
            direction,
            mode,
            before: Snapshot::new(device, direction)?,
            traces_colors: false,
        })
    }

    pub fn traced_colors(&self, format: &Format) -> Option<TracedColors> {
        if self.traces_colors {
            media::trace_colors(self.device, format)
        } else {
            None
        }
    }

    pub fn feeds_encoder(&self) -> bool {
        (self.before.role, self.direction) == (Role::Encoder, Direction::Output)
    }

    pub fn reads_decoder(&self) -> bool {
        (self.before.role, self.direction) == (Role::Decoder, Direction::Capture)
    }

    /// Whether every mode is progressive, with a stride and buffer size that no request changes.
    /// This is a quirk, because finding it out would take a format call for each mode.
    pub fn has_tight_frames(&self) -> bool {
        self.device.quirks().has_tight_frames
    }

    /// Whether `fourcc` on this queue is a codec's bitstream.
    pub fn carries_bitstream(&self, fourcc: FourCc) -> Result<bool> {
        Ok(self.before.role != Role::OneWay && self.device.is_coded(self.direction, fourcc)?)
    }

    pub fn old_format(&self) -> Option<Format> {
        self.before.queue(self.direction).format
    }

    /// The format before the negotiation, if this is a decoder's capture queue.
    pub fn decoded_format(&self) -> Option<Format> {
        if self.reads_decoder() {
            self.old_format()
        } else {
            None
        }
    }

    /// The size before the negotiation, without an encoder's padding. It is 0x0 if there was no
    /// format.
    pub fn old_size(&self) -> Size {
        let size = self.old_format().map(|format| format.size()).unwrap_or_default();
        let visible = Rect::visible(self.before.queue(self.direction).in_buffer(), size).size();
        if self.feeds_encoder() && size.pads(visible) {
            visible
        } else {
            size
        }
    }

    /// Copies the field order and colorimetry that a decoder found in its stream into a request
    /// that leaves them unspecified. The Raspberry Pi's decoder stores whatever it is sent, and
    /// would otherwise lose them.
    pub fn with_stream_properties(&self, mut request: FormatRequest) -> FormatRequest {
        let Some(found) = self.decoded_format() else {
            return request;
        };
        if request.asked.field == Field::ANY {
            request = request.field(found.field);
        }
        let is_alike = found.fourcc.is_rgb() == request.asked.fourcc.is_rgb();
        if is_alike && request.asked.colorimetry() == Colorimetry::default() {
            request = request.colorimetry(found.colorimetry()).without_conversion();
        }
        request
    }

    /// Returns the driver's reply to a request. If the driver has no `VIDIOC_TRY_FMT`, this has to
    /// set the format.
    pub fn try_format(
        &self,
        direction: Direction,
        request: &FormatRequest,
    ) -> Result<Format, Stop> {
        match self.device.try_format(direction, request) {
            Err(error) if error.kind() == ErrorKind::Unsupported => match self.mode {
                Mode::Apply => Ok(self.before.set_format(direction, request)?),
                Mode::DryRun => Err(Stop::Fatal(error)),
            },
            other => Ok(other?),
        }
    }

    /// Tries a raw format. If the planes in the reply cannot hold the image, it tries again with
    /// explicit strides or buffer sizes.
    pub fn try_raw(&self, request: FormatRequest) -> Result<Offer, Stop> {
        let format = self.try_format(self.direction, &request)?;
        if only_echoes_stride(&request, &format) {
            return Err(Stop::Rejected(format!(
                "the driver accepts a stride of {} bytes but ignores it, because its buffer size has no room for padding",
                format.planes[0].bytes_per_line
            )));
        }
        if let Some(request) = corrected_request(request, &format) {
            match self.try_format(self.direction, &request) {
                Ok(format) if format.layout().is_ok() => return Ok(Offer { request, format }),
                Err(fatal @ Stop::Fatal(_)) => return Err(fatal),
                _ => {}
            }
        }
        Ok(Offer { request, format })
    }

    pub fn read_rate(&self) -> Result<Option<FrameRate>> {
        Ok(optional(self.device.frame_rate(self.direction))?.flatten())
    }

    /// The rectangle within the buffer (compose for capture, crop for output), or `None` if the
    /// driver has none.
    pub fn read_rect(&self) -> Result<Option<Rect>> {
        optional(self.device.selection(self.direction, Selection::in_buffer(self.direction)))
    }

    /// Sets the rectangle within the buffer to `target`, as far as the driver allows.
    pub fn move_rect(&self, target: Rect) -> Result<()> {
        if self.read_rect()?.is_some_and(|now| now != target) {
            self.before.touch();
            let selection = Selection::in_buffer(self.direction);
            optional(self.device.set_selection(self.direction, selection, target))?;
        }
        Ok(())
    }
}

/// Whether the reply repeats a padded stride of the request, with the buffer size of an unpadded
/// image. Exynos FIMC does that, and writes unpadded rows.
fn only_echoes_stride(request: &FormatRequest, reply: &Format) -> bool {
    let Ok(unpadded) = Format::minimal(reply.fourcc, reply.width(), reply.height(), 1) else {
        return false;
    };
    let [asked, got, least] = [request.asked.planes[0], reply.planes[0], unpadded.planes[0]];
    got.bytes_per_line == asked.bytes_per_line
        && got.bytes_per_line > least.bytes_per_line
        && got.size_image <= least.size_image
        && reply.layout().is_err()
}

/// Returns a request with explicit strides or buffer sizes, if that may correct an unusable reply.
fn corrected_request(request: FormatRequest, reply: &Format) -> Option<FormatRequest> {
    let planes = reply.planes();
    match reply.layout() {
        // pisp-be computes the size of each plane from that plane's stride, and expects it to equal
        // the luma stride.
        Err(error) if error.kind() == ErrorKind::BadLayout && planes.len() > 1 => {
            Some(request.strides(planes.iter().map(|_| planes[0].bytes_per_line)))
        }
        // Some vendor drivers apply a stride, but ignore it when they compute the size of the
        // chroma.
        Err(_) if planes.len() == 1 && planes[0].size_image != 0 => {
            let mut unbounded = *reply;
            unbounded.planes[0].size_image = 0;
            corrected_request(request, &unbounded)
        }
        // For some formats, such a driver only echoes the requested buffer size.
        Ok(layout) if planes.iter().any(|plane| plane.size_image == 0) => {
            let mut sizes = vec![0; planes.len()];
            for plane in layout.planes() {
                sizes[plane.memory_plane()] =
                    (plane.offset() + plane.stride() * plane.rows()) as u32;
            }
            Some(request.size_images(sizes))
        }
        _ => None,
    }
}

/// Calls `set` with the frame rate from the preferences, if they specify one. If the minimum is not
/// reached, it requests the fastest rate. A driver that cannot set a rate is not an error.
pub(crate) fn apply_rate(
    preferences: &Preferences,
    listed: Option<FrameRate>,
    set: impl Fn(FrameRate) -> Result<FrameRate>,
) -> Result<()> {
    let Some(wanted) = preferences.wanted_rate() else { return Ok(()) };
    for attempt in [listed.unwrap_or(wanted), TOP_RATE] {
        let chosen = match set(attempt) {
            Err(error) if error.kind() == ErrorKind::Busy => return Err(error),
            other => optional(other)?,
        };
        if preferences
            .min_frame_rate
            .is_none_or(|minimum| chosen.is_some_and(|rate| rate.reaches(minimum)))
        {
            break;
        }
    }
    Ok(())
}
