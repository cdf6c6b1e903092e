//! From what an application wants to the best format that a driver grants.
//!
//! [`Preferences`] name pixel formats in order, wishes such as a size, and hard limits.
//! [`Device::negotiate`] searches, sets the winner, and gives a [`Negotiated`]: what the device then
//! reports, and how that differs from the wish. A failure says why each candidate lost, and leaves
//! the device as it was. [`Device::negotiate_with`] finds a format that two devices can share.

mod apply;
mod ask;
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
    /// Hard limits filter the candidates, the order of pixel formats ranks what is left, and
    /// nearness of size breaks ties: see [`Preferences`]. The driver's lists say what to ask
    /// about, and its answers decide. A compose rectangle left over from a smaller format is widened to fill the frame.
    /// The outcome is what the device reports afterwards.
    ///
    /// On an encoder's output queue this sets up the whole encoder: the coded format, the raw
    /// one, the rate, and a crop that leaves out any padding. In a media pipeline it sets only
    /// the node, and reports a mismatch: see [`Pipeline`](crate::Pipeline). The outcome then has
    /// [the colorimetry of the data](crate::pipeline#colours).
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
    /// [`NoMatch`](crate::ErrorKind::NoMatch), with the reasons in [`Error::rejections`](crate::Error::rejections);
    /// [`Busy`](crate::ErrorKind::Busy); [`InvalidInput`](crate::ErrorKind::InvalidInput) for no
    /// pixel formats, more than 1024 of them, or an alignment of 0. The device is then as it was, on
    /// both queues.
    pub fn negotiate(&self, direction: Direction, preferences: &Preferences) -> Result<Negotiated> {
        Ok(self.negotiate_node(direction, None, preferences, Mode::Apply)?.0)
    }

    /// What [`negotiate`](Self::negotiate) would choose, without changing anything.
    ///
    /// Some things are known only after setting a format. So here the visible rectangle is the
    /// whole image, the frame rate is `None` unless one is asked for and listed, and the colours
    /// may yet change. An encoder answers for its current coded format.
    ///
    /// # Errors
    ///
    /// As for `negotiate`, but `Busy` only where [`try_format`](Self::try_format) is; and
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if the driver has no `VIDIOC_TRY_FMT`.
    #[doc(alias = "dry_run")]
    pub fn try_negotiate(
        &self,
        direction: Direction,
        preferences: &Preferences,
    ) -> Result<Negotiated> {
        Ok(self.negotiate_node(direction, None, preferences, Mode::DryRun)?.0)
    }

    /// Sets this device's capture and `sink`'s output to one pixel format, size, field order and
    /// set of strides, so that they can share buffers. Returns this device's outcome, then the
    /// sink's.
    ///
    /// The sink is also given the source's colorimetry, frame rate and visible rectangle, and an
    /// encoder is set up whole. The sink may pad the size if that moves no sample. If it wants
    /// larger buffers than the source's format has, the source's outcome lists an
    /// [`Adjustment::SizeImage`], and a
    /// [`CaptureStream`](crate::CaptureStream) of this `Device` allocates them.
    ///
    /// # Errors
    ///
    /// As for [`negotiate`](Self::negotiate). The rejections say where the devices disagree.
    pub fn negotiate_with(
        &self,
        sink: &Device,
        preferences: &Preferences,
    ) -> Result<(Negotiated, Negotiated)> {
        let (source, sink) =
            self.negotiate_node(Direction::Capture, Some(sink), preferences, Mode::Apply)?;
        Ok((source, sink.expect("a search with a sink settles it")))
    }

    /// A negotiation that does not look at the node's pipeline.
    pub(crate) fn negotiate_alone(
        &self,
        direction: Direction,
        preferences: &Preferences,
        mode: Mode,
    ) -> Result<Negotiated> {
        Ok(search::negotiate(preferences, self, direction, None, mode, false)?.0)
    }

    /// Sets only the video node, but takes the colours from its pipeline and reports a mismatch.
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
