//! Sets the video node at the end of a route.

use super::journal::Journal;
use super::setup::Setup;
use super::steps::Steps;
use crate::error::Error;
use crate::format::{Colorimetry, Direction, Field, FormatRequest, FourCc};
use crate::media::{PadFormat, TracedColors};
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
        // Once the pads are set, the colours are traced just as a stream will trace them.
        let (mode, traced) = match journal {
            Some(_) => (Mode::Apply, self.pipeline.nodes()?.trace_colors(fourcc)),
            None => {
                let blocks = self.hops[1..].iter().map(|hop| hop.entity);
                (
                    Mode::DryRun,
                    self.nodes.overrides_node(carried, blocks, fourcc).then_some(carried),
                )
            }
        };
        let mut pinned = self.preferences.for_node(fourcc).with_exact_size(incoming.size);
        if pinned.field == Field::ANY {
            pinned.field = incoming.field;
        }
        if traced.is_some() {
            pinned.colorimetry = Colorimetry::default();
        }
        if let Some(journal) = journal {
            journal.save_node(device)?;
        }
        let mut outcome =
            device.negotiate_alone(Direction::Capture, &pinned, mode).map_err(first_rejection)?;
        Steps::read(device, &self.nodes.graph, fourcc)?.check(&outcome.format)?;

        // A node that stores the colorimetry it is sent then reports the right one to other programs.
        let labelled = traced.unwrap_or(carried).label(outcome.format);
        if mode == Mode::Apply
            && pinned.colorimetry == Colorimetry::default()
            && labelled != outcome.format
        {
            let request = FormatRequest::from(labelled).without_conversion();
            let reply = device.set_format(Direction::Capture, &request)?;
            outcome.format = device.read_back(Direction::Capture, reply)?;
        }
        outcome.apply_colors(traced.or(TracedColors::of_node(device, &outcome.format)));
        if device.habits().loses_tiled_chroma && fourcc == FourCc::NV12_16L16 {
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
