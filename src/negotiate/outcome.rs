//! The results of a negotiation.

use crate::error::ErrorKind;
use crate::format::{Adjustment, Format, FrameRate, Rect};
use crate::media::TracedColors;
use std::fmt;

/// The result of a negotiation. It prints as a report of several lines.
///
/// ```no_run
/// use v4l2_mplane::{Device, Direction, FourCc, Preferences};
///
/// let device = Device::open("/dev/video0")?;
/// let preferences = Preferences::new([FourCc::NV12]).size(1920, 1080).frame_rate(30);
/// let negotiated = device.negotiate(Direction::Capture, &preferences)?;
/// println!("{} at {:?}", negotiated.format().size(), negotiated.frame_rate());
/// for adjustment in negotiated.adjustments() {
///     println!("{adjustment}"); // size: asked 1920x1080, got 1280x720
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Negotiated {
    pub(crate) format: Format,
    pub(crate) frame_rate: Option<FrameRate>,
    pub(crate) visible: Rect,
    pub(crate) adjustments: Vec<Adjustment>,
    pub(crate) coded: Option<Format>,
    pub(crate) notes: Vec<String>,
}

impl Negotiated {
    pub(super) fn new(format: Format, frame_rate: Option<FrameRate>, visible: Rect) -> Self {
        Self {
            format,
            frame_rate,
            visible,
            adjustments: Vec::new(),
            coded: None,
            notes: Vec::new(),
        }
    }

    /// Labels the format with the colours that a media pipeline delivers, if those are known.
    pub(crate) fn apply_colors(&mut self, colors: Option<TracedColors>) {
        let Some(colors) = colors else { return };
        if colors.stored_as(&self.format).has_wrong_matrix {
            self.notes.push(
                "the hardware converts YUV to RGB with a limited-range BT.601 matrix that does not \
                 match the source, so the colours are inaccurate; capture YUV and use Frame::to_rgb"
                    .into(),
            );
        }
        self.format = colors.label(self.format);
    }

    pub(super) fn note_missing_view(&mut self) {
        match self.format.layout() {
            Err(error) if error.kind() == ErrorKind::BadLayout => {
                self.notes.push(format!("the frames have no image view, because {}", error.cause()))
            }
            _ => {}
        }
    }

    /// The format. In a media pipeline it has [the colorimetry of the
    /// data](crate::pipeline#colours), which can differ from what the video node reports.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The frame rate, or `None` if the driver does not report one.
    pub fn frame_rate(&self) -> Option<FrameRate> {
        self.frame_rate
    }

    /// The part of each buffer that holds the picture, for [`Image::crop`](crate::Image::crop).
    pub fn visible_rect(&self) -> Rect {
        self.visible
    }

    /// The format of the coded queue, if the negotiation was for an encoder's raw queue. It is
    /// always `None` after [`try_negotiate`](crate::Device::try_negotiate).
    pub fn coded_format(&self) -> Option<Format> {
        self.coded
    }

    /// Remarks for people to read, such as that another pixel format has the preferred size and
    /// rate, or that the frames have no image view. In a media pipeline they also say what was
    /// changed outside the route, which link does not match, or that the colours are inaccurate.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The differences from the preferences, such as from the first pixel format, the size or the
    /// colorimetry.
    pub fn adjustments(&self) -> &[Adjustment] {
        &self.adjustments
    }
}

impl fmt::Display for Negotiated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\nVisible           : {}", self.format, self.visible)?;
        if let Some(rate) = self.frame_rate {
            write!(f, "\nFrame rate        : {}", rate.for_message())?;
        }
        if let Some(coded) = self.coded {
            write!(
                f,
                "\nCoded format      : {} in buffers of {} bytes",
                coded.fourcc().for_message(),
                super::coded::buffer_size(&coded)
            )?;
        }
        for change in &self.adjustments {
            write!(f, "\nAdjusted          : {change}")?;
        }
        self.notes.iter().try_for_each(|note| write!(f, "\nNote              : {note}"))
    }
}
