//! Setting up a decoder's two queues: the coded one at once, and the other when the stream has told
//! its format.

use crate::control::ControlId;
use crate::device::{optional, Device, FormatDescriptionFlags};
use crate::error::{ErrorKind, Result};
use crate::format::{Direction, FormatRequest, FourCc};
use crate::negotiate::{Preferences, LEAST_PROPOSAL};
use crate::stream::CaptureStream;
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

/// How long after the first packet a decoder that may never announce its format is asked for it.
const FIRST_EVENT_GRACE: Duration = Duration::from_millis(250);

/// Keeps a coded format that suits, or that the caller has sized, and else negotiates one.
pub(super) fn set_coded(device: &Device, coded: FourCc) -> Result<()> {
    let is_sized = device.file.last_set(Direction::Output).is_some_and(|set| set.is_sized);
    let least = if is_sized { 1 } else { LEAST_PROPOSAL };
    match optional(device.format(Direction::Output))? {
        // Some drivers load their firmware only when a format is set.
        Some(format) if format.fourcc == coded && format.planes[0].size_image >= least => {
            device.set_format(Direction::Output, &format.into()).map(drop)
        }
        _ => device.negotiate(Direction::Output, &Preferences::new([coded])).map(drop),
    }
}

/// What a decoder's capture format is worth before it has announced one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unannounced {
    /// It has none until it has read a header, so any is the stream's.
    Found,
    /// It is only a placeholder, into which some drivers would write the whole picture.
    Placeholder,
    /// The same, but it may read no header until a drain tells it that no more follows.
    LastResort,
    /// It does not follow the stream, and has taken its format from the coded one.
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
    /// To be made before the coded queue starts.
    pub fn new(device: &Device, coded: FourCc, fourccs: &[FourCc], held: u32) -> Result<Self> {
        let follows_stream = device.listed(Direction::Output)?.iter().any(|entry| {
            entry.fourcc() == coded
                && entry.flags().contains(FormatDescriptionFlags::DYN_RESOLUTION)
        });
        let unannounced = match has_size(device)? {
            false => Unannounced::Found,
            true if follows_stream => Unannounced::Placeholder,
            true if device.habits().announces_format => Unannounced::LastResort,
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
        // s5p-mfc takes a pixel format only before it streams, and defaults to tiles.
        if unannounced == Unannounced::Found {
            for fourcc in starter.suitable(device)? {
                let set = optional(
                    device.set_format(Direction::Capture, &FormatRequest::new(fourcc, 0, 0)),
                )?;
                if set.is_some_and(|format| format.fourcc == fourcc) {
                    break;
                }
            }
            // What that has made up is no more than a placeholder.
            if follows_stream && has_size(device)? {
                return Ok(Self { unannounced: Unannounced::Placeholder, ..starter });
            }
        }
        Ok(starter)
    }

    /// `None` until the format is known, and while frames of the old one keep a driver that cannot
    /// orphan them busy.
    pub fn start(&mut self, device: &Device, is_draining: bool) -> Result<Option<CaptureStream>> {
        let _ = device.file.events.collect(device.as_fd());
        let is_announced = device.file.events.changes(0) != self.old_changes;
        self.has_format =
            self.has_format || is_announced || self.takes_unannounced(device, is_draining)?;
        if !self.has_format {
            return Ok(None);
        }
        let stream = match self.start_stream(device) {
            Err(error) if error.kind() == ErrorKind::Busy => return Ok(None),
            other => other?,
        };
        if !is_announced && self.unannounced != Unannounced::Found {
            stream.expect_no_last_frame();
        }
        Ok(Some(stream))
    }

    fn takes_unannounced(&self, device: &Device, is_draining: bool) -> Result<bool> {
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
                // Its own choice stands.
                Err(error) if matches!(error.kind(), ErrorKind::Busy | ErrorKind::NoMatch) => {}
                Err(error) => return Err(error),
            }
        }
        // A decoder that names no minimum still needs one buffer to decode into.
        let own = optional(device.control(ControlId::MIN_BUFFERS_FOR_CAPTURE))?;
        let count = self.held.saturating_add(own.is_none_or(|own| own < 1).into());
        let start = if self.is_cached { CaptureStream::start_cached } else { CaptureStream::start };
        let mut stream = start(device, count)?;
        stream.set_visible(visible);
        Ok(stream)
    }

    /// The wanted pixel formats that suit the bitstream. Only the list shows that: trying one may
    /// grant any.
    fn suitable(&self, device: &Device) -> Result<Vec<FourCc>> {
        let listed = device.listed(Direction::Capture)?;
        let mut fourccs = self.fourccs.clone();
        fourccs.retain(|&fourcc| listed.iter().any(|entry| entry.fourcc() == fourcc));
        // Until it streams, vicodec lists and grants even formats that it then fails to decode to.
        if device.capabilities().driver() == "vicodec" {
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
