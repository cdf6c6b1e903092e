//! Setting a decoder's formats: the coded one at once, and the raw one when the decoder has read it
//! from the bitstream.

use crate::control::ControlId;
use crate::device::{optional, wait, Device, FormatDescriptionFlags};
use crate::drain::Event;
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, Format, FormatRequest, FourCc};
use crate::negotiate::{Preferences, LEAST_PROPOSAL};
use crate::stream::CaptureStream;
use nix::poll::PollFlags;
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

/// How long after the first packet a decoder that may never announce its format is asked for it.
const FIRST_EVENT_GRACE: Duration = Duration::from_millis(250);

/// Keeps the current coded format if its buffers are large enough or were sized by the caller, and
/// otherwise negotiates one.
pub(super) fn set_coded(device: &Device, coded: FourCc) -> Result<Format> {
    let is_sized = device.file.last_set(Direction::Output).is_some_and(|set| set.is_sized);
    let least = if is_sized { 1 } else { LEAST_PROPOSAL };
    match optional(device.format(Direction::Output))? {
        // Some drivers load their firmware only when a format is set.
        Some(format) if format.fourcc == coded && format.planes[0].size_image >= least => {
            device.set_format(Direction::Output, &format.into())
        }
        _ => Ok(device.negotiate(Direction::Output, &Preferences::new([coded]))?.format()),
    }
}

/// What a decoder's capture format means before the decoder has sent a source change event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unannounced {
    /// The decoder has no format until it has read a header, so any format is the stream's.
    Found,
    /// The format is only a placeholder. Some drivers would write the full picture into its buffers.
    Placeholder,
    /// It is a placeholder, but the decoder may not read the header until it is drained.
    LastResort,
    /// The decoder does not follow the stream, and derives the format from the coded one.
    Assumed,
}

#[derive(Debug)]
pub(super) struct Starter {
    fourccs: Vec<FourCc>,
    pub held: u32,
    unannounced: Unannounced,
    /// The count of source changes before any packet.
    pub old_changes: u64,
    pub first_packet: Option<Instant>,
    pub has_format: bool,
    /// The capture stream is to have memory that the CPU caches.
    pub is_cached: bool,
}

impl Starter {
    /// Call this before the coded queue starts.
    pub fn new(device: &Device, coded: FourCc, fourccs: &[FourCc], held: u32) -> Result<Self> {
        let follows_stream = device.listed(Direction::Output)?.iter().any(|entry| {
            entry.fourcc() == coded
                && entry.flags().contains(FormatDescriptionFlags::DYN_RESOLUTION)
        });
        let unannounced = match has_size(device)? {
            false => Unannounced::Found,
            true if follows_stream => Unannounced::Placeholder,
            true if device.quirks().announces_format => Unannounced::LastResort,
            true => Unannounced::Assumed,
        };
        let starter = Self {
            fourccs: fourccs.to_vec(),
            held,
            unannounced,
            old_changes: 0,
            first_packet: None,
            has_format: false,
            is_cached: false,
        };
        // s5p-mfc accepts a pixel format only before it streams, and defaults to tiles.
        if unannounced == Unannounced::Found {
            for fourcc in starter.suitable(device)? {
                let set = optional(
                    device.set_format(Direction::Capture, &FormatRequest::new(fourcc, 0, 0)),
                )?;
                if set.is_some_and(|format| format.fourcc == fourcc) {
                    break;
                }
            }
            // A size that appeared only because the format was set is a placeholder.
            if follows_stream && has_size(device)? {
                return Ok(Self { unannounced: Unannounced::Placeholder, ..starter });
            }
        }
        Ok(starter)
    }

    /// Starts the capture stream. Returns `None` until the format is known, and while frames of the
    /// old format are held on a driver that cannot orphan buffers.
    pub fn start(&mut self, device: &Device, is_draining: bool) -> Result<Option<CaptureStream>> {
        let is_announced = self.is_announced(device);
        self.has_format =
            self.has_format || is_announced || self.trusts_unannounced(device, is_draining)?;
        if !self.has_format {
            return Ok(None);
        }
        let stream = match self.start_stream(device) {
            Err(error) if error.kind() == ErrorKind::Busy => return Ok(None),
            other => other?,
        };
        if !is_announced && self.unannounced != Unannounced::Found {
            device.report(Event::FormatGuessed);
        }
        Ok(Some(stream))
    }

    fn is_announced(&self, device: &Device) -> bool {
        let _ = device.file.events.collect(device.as_fd());
        device.file.events.changes(0) != self.old_changes
    }

    /// Waits for the decoder to announce a format, and returns whether it has.
    pub fn wait_for_format(&self, device: &Device, timeout: Duration) -> bool {
        let attempt = |_| Ok(self.is_announced(device).then_some(()));
        self.is_announced(device)
            || wait(device.as_fd(), PollFlags::POLLPRI, timeout, Action::new("wait"), attempt)
                .is_ok()
    }

    fn trusts_unannounced(&self, device: &Device, is_draining: bool) -> Result<bool> {
        let may = match self.unannounced {
            Unannounced::Found | Unannounced::Assumed => true,
            Unannounced::LastResort => is_draining,
            Unannounced::Placeholder => false,
        };
        let is_late = self.first_packet.is_some_and(|sent| sent.elapsed() >= FIRST_EVENT_GRACE);
        Ok(may && is_late && has_size(device)?)
    }

    fn start_stream(&self, device: &Device) -> Result<CaptureStream> {
        let fourccs = self.suitable(device)?;
        let mut visible = device.visible_rect(Direction::Capture)?;
        if !fourccs.is_empty()
            && fourccs.first().copied() != device.current_fourcc(Direction::Capture)?
        {
            match device.negotiate(Direction::Capture, &Preferences::new(fourccs)) {
                Ok(outcome) => visible = outcome.visible_rect(),
                // The decoder's own choice stands.
                Err(error) if matches!(error.kind(), ErrorKind::Busy | ErrorKind::NoMatch) => {}
                Err(error) => return Err(error),
            }
        }
        // A decoder that names no minimum still needs one buffer to decode into.
        let own = optional(device.control(ControlId::MIN_BUFFERS_FOR_CAPTURE))?;
        let count = self.held.saturating_add(own.is_none_or(|own| own < 1).into());
        let start = if self.is_cached { CaptureStream::start_cached } else { CaptureStream::start };
        let mut stream = match start(device, count) {
            // After a change to a smaller size, venus checks new buffers against the old size until
            // its format is set.
            Err(error) if error.kind() == ErrorKind::Refused => {
                device
                    .set_format(Direction::Capture, &device.format(Direction::Capture)?.into())?;
                start(device, count)?
            }
            other => other?,
        };
        stream.set_visible(visible);
        Ok(stream)
    }

    /// The preferred pixel formats that suit the bitstream. Only `VIDIOC_ENUM_FMT` shows that,
    /// because `VIDIOC_TRY_FMT` may grant any format.
    fn suitable(&self, device: &Device) -> Result<Vec<FourCc>> {
        let listed = device.listed(Direction::Capture)?;
        let mut fourccs = self.fourccs.clone();
        fourccs.retain(|&fourcc| listed.iter().any(|entry| entry.fourcc() == fourcc));
        if device.quirks().lists_unusable_formats {
            let own = device.current_fourcc(Direction::Capture)?.and_then(FourCc::info);
            fourccs.retain(|fourcc| {
                own.zip(fourcc.info()).is_some_and(|(own, info)| own.has_samples_of(info))
            });
        }
        Ok(fourccs)
    }
}

fn has_size(device: &Device) -> Result<bool> {
    Ok(optional(device.format(Direction::Capture))?.is_some_and(|format| !format.size().is_empty()))
}
