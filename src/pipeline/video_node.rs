//! Sets the video node at the end of a route.

use super::journal::Journal;
use super::setup::Setup;
use super::steps::Steps;
use crate::error::Error;
use crate::format::{Colorimetry, Direction, Field, FormatRequest, FourCc};
use crate::media::{self, PadFormat, TracedColors};
use crate::negotiate::{Mode, Negotiated, Stop};

impl<'a> Setup<'a> {
    /// Sets the video node for the format and colours that have been carried to it.
    pub fn set_node(
        &self,
        fourcc: FourCc,
        incoming: &PadFormat,
        carried: TracedColors,
        journal: Option<&Journal<'a>>,
    ) -> Result<Negotiated, Stop> {
        let device = &self.pipeline.device;
        let mode = if journal.is_some() { Mode::Apply } else { Mode::DryRun };
        let blocks = self.hops[1..].iter().map(|hop| hop.entity);
        let overrides_node =
            self.hops[0].sink.is_none() && self.nodes.overrides_node(carried, blocks, fourcc);
        let mut pinned = self.preferences.for_node(fourcc).with_exact_size(incoming.size);
        if pinned.field == Field::ANY {
            pinned.field = incoming.field;
        }
        if overrides_node {
            pinned.colorimetry = Colorimetry::default();
        }
        if let Some(journal) = journal {
            journal.save_node(device)?;
        }
        let mut outcome =
            device.negotiate_alone(Direction::Capture, &pinned, mode).map_err(first_rejection)?;
        Steps::read(device, &self.nodes.graph, fourcc)?.check(&outcome.format)?;

        // A node that stores the colorimetry it is sent then reports the right one to other programs.
        let labelled = carried.label(outcome.format);
        if mode == Mode::Apply
            && pinned.colorimetry == Colorimetry::default()
            && labelled != outcome.format
        {
            let request = FormatRequest::from(labelled).without_conversion();
            let reply = device.set_format(Direction::Capture, &request)?;
            outcome.format = device.read_back(Direction::Capture, reply)?;
        }
        outcome.apply_colors(match mode {
            // The colours are now traced just as a stream will trace them.
            Mode::Apply => media::trace_colors(device, &outcome.format),
            Mode::DryRun => overrides_node.then_some(carried),
        });
        if device.quirks().loses_tiled_chroma && fourcc == FourCc::NV12_16L16 {
            outcome.notes.push(
                "in Linux 7.3 this driver writes the chroma of NV12_16L16 outside the buffer; use NV12".into(),
            );
        }
        Ok(outcome)
    }
}

/// The video node was asked for only one format, so the first rejection is the reason.
fn first_rejection(error: Error) -> Stop {
    match error.rejections().first() {
        Some(first) => Stop::Rejected(first.reason().into()),
        None => error.into(),
    }
}
