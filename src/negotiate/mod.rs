//! Finding the best format that a driver supports for an application's preferences.
//!
//! [`Preferences`] hold a ranked list of pixel formats, preferred values such as a size, and hard
//! limits. [`Device::negotiate`] searches for the best format and sets it. It returns a
//! [`Negotiated`], which holds what the device then reports and how that differs from the
//! preferences. If the negotiation fails, the error explains why each candidate was rejected, and
//! the device is left unchanged. [`Device::negotiate_with`] finds a format that two devices can
//! share.

mod apply;
mod candidates;
mod coded;
mod largest;
mod listing;
mod outcome;
mod preferences;
mod ranking;
mod rules;
mod search;
mod sharing;
mod side;
mod trying;

pub use outcome::Negotiated;
pub use preferences::Preferences;

use crate::device::Device;
use crate::error::Result;
use crate::format::{Adjustment, Direction};
use crate::media;
pub(crate) use coded::LEAST_PROPOSAL;
pub(crate) use ranking::{Rank, Ranker};
pub(crate) use search::Rejections;
pub(crate) use sharing::check_shareable;
pub(crate) use side::{apply_rate, Mode, Stop};

/// # Negotiating a format
impl Device {
    /// Finds the best format that the driver grants, and sets it with its frame rate.
    ///
    /// The hard limits filter the candidates, the order of the pixel formats ranks those that
    /// remain, and the nearest size breaks ties: see [`Preferences`]. The driver's enumerations
    /// suggest the candidates, and its replies to `VIDIOC_TRY_FMT` decide between them. A compose
    /// rectangle left over from a smaller format is widened to fill the frame. The result is what
    /// the device reports afterwards.
    ///
    /// On an encoder's output queue, this configures the entire encoder: the coded format, the raw
    /// format, the frame rate, and a crop rectangle that excludes any padding. In a media pipeline,
    /// it sets only the video node and reports any mismatch: see [`Pipeline`](crate::Pipeline). The
    /// result then has [the colorimetry of the data](crate::pipeline#colours).
    ///
    /// ```no_run
    /// use v4l2_mplane::{Device, Direction, FourCc, Preferences};
    ///
    /// let device = Device::open("/dev/video0")?;
    /// let wanted = Preferences::new([FourCc::YUV444M, FourCc::NV12M])
    ///     .size(1920, 1080)
    ///     .min_frame_rate(60)
    ///     .stride_alignment(256);
    /// let outcome = device.negotiate(Direction::Capture, &wanted)?;
    /// println!("{}", outcome.format());
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`NoMatch`](crate::ErrorKind::NoMatch) if no candidate is acceptable.
    ///   [`Error::rejections`](crate::Error::rejections) lists the reasons.
    /// - [`Busy`](crate::ErrorKind::Busy) if the device has buffers allocated or is streaming.
    /// - [`InvalidInput`](crate::ErrorKind::InvalidInput) if the preferences have no pixel format,
    ///   more than 1024 of them, or a stride alignment of 0.
    ///
    /// After an error, both queues are restored to their previous state.
    pub fn negotiate(&self, direction: Direction, preferences: &Preferences) -> Result<Negotiated> {
        Ok(self.negotiate_node(direction, None, preferences, Mode::Apply)?.0)
    }

    /// Returns what [`negotiate`](Self::negotiate) would choose, without changing the device.
    ///
    /// Some values are known only after a format has been set. In this result, the visible
    /// rectangle is therefore the entire image, and the colorimetry is provisional. The frame rate
    /// is `None` unless the preferences specify one and the driver enumerates its rates. An encoder
    /// replies for its current coded format.
    ///
    /// # Errors
    ///
    /// The errors of [`negotiate`](Self::negotiate), except that [`Busy`](crate::ErrorKind::Busy)
    /// occurs only if [`try_format`](Self::try_format) returns it.
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if the driver does not implement
    /// `VIDIOC_TRY_FMT`.
    #[doc(alias = "dry_run")]
    pub fn try_negotiate(
        &self,
        direction: Direction,
        preferences: &Preferences,
    ) -> Result<Negotiated> {
        Ok(self.negotiate_node(direction, None, preferences, Mode::DryRun)?.0)
    }

    /// Sets this device's capture queue and `sink`'s output queue to the same pixel format, size,
    /// field order and strides, so that they can share buffers. Returns the result for this device,
    /// followed by the result for the sink.
    ///
    /// The sink also receives the source's colorimetry, frame rate and visible rectangle, and an
    /// encoder is configured completely. The sink may pad the size, provided that every sample
    /// stays at the same offset. If the sink needs larger buffers than the source's format
    /// specifies, the source's result lists an [`Adjustment::SizeImage`], and a
    /// [`CaptureStream`](crate::CaptureStream) of this `Device` allocates the larger buffers.
    ///
    /// # Errors
    ///
    /// The errors of [`negotiate`](Self::negotiate). The rejections explain where the devices
    /// disagree.
    pub fn negotiate_with(
        &self,
        sink: &Device,
        preferences: &Preferences,
    ) -> Result<(Negotiated, Negotiated)> {
        let (source, sink) =
            self.negotiate_node(Direction::Capture, Some(sink), preferences, Mode::Apply)?;
        Ok((source, sink.expect("a search with a sink settles it")))
    }

    /// Negotiates without examining the node's media pipeline.
    pub(crate) fn negotiate_alone(
        &self,
        direction: Direction,
        preferences: &Preferences,
        mode: Mode,
    ) -> Result<Negotiated> {
        Ok(search::negotiate(preferences, self, direction, None, mode, false)?.0)
    }

    /// Sets only the video node, but traces the colorimetry through its pipeline and reports any
    /// mismatch.
    fn negotiate_node(
        &self,
        direction: Direction,
        sink: Option<&Device>,
        preferences: &Preferences,
        mode: Mode,
    ) -> Result<search::Outcome> {
        let traces_colors = direction == Direction::Capture;
        let (mut own, sink) =
            search::negotiate(preferences, self, direction, sink, mode, traces_colors)?;
        if let Some(fault) = media::mismatch(self, own.format) {
            own.adjustments.push(Adjustment::PipelineMismatch);
            own.notes.push(fault);
        }
        Ok((own, sink))
    }
}
