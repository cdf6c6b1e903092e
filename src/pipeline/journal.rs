//! Records what a negotiation changes, so that a failure can undo it.

use super::controls::SavedControls;
use crate::device::{optional, Device, Selection, Snapshot};
use crate::error::{Error, Result};
use crate::format::{Direction, Format, FormatRequest, FrameRate};
use crate::media::{Clock, Controller, Link, Nodes, Pad, Subdevice};
use std::cell::RefCell;

struct SavedEntity {
    id: u32,
    pads: Vec<Pad>,
    /// The frame interval of each pad that has one. Blanking is saved with the controls.
    rates: Vec<Option<FrameRate>>,
    controls: SavedControls,
}

pub(super) struct Journal<'a> {
    controller: &'a Controller,
    nodes: &'a Nodes<'a>,
    /// The previous state of each link, in the order in which the links were switched.
    links: RefCell<Vec<Link>>,
    entities: RefCell<Vec<SavedEntity>>,
    video_nodes: RefCell<Vec<Snapshot<'a>>>,
}

impl<'a> Journal<'a> {
    pub fn new(controller: &'a Controller, nodes: &'a Nodes<'a>) -> Self {
        Self {
            controller,
            nodes,
            links: RefCell::default(),
            entities: RefCell::default(),
            video_nodes: RefCell::default(),
        }
    }

    pub fn switch(&self, link: &Link) -> Result<()> {
        self.controller.set_link(&self.nodes.graph, link, !link.is_enabled())?;
        self.links.borrow_mut().push(*link);
        Ok(())
    }

    /// Saves all of an entity's pads, since setting one resets others.
    pub fn save_entity(&self, id: u32) -> Result<()> {
        if self.entities.borrow().iter().all(|saved| saved.id != id) {
            let (subdevice, pads) = (self.nodes.subdevice(id)?, self.nodes.pads(id)?);
            let rate = |pad| match subdevice.clock(pad)? {
                Clock::Interval(_) => subdevice.frame_rate(pad),
                _ => Ok(None),
            };
            let rates = (0..pads.len() as u32)
                .map(|pad| optional(rate(pad)).map(Option::flatten))
                .collect::<Result<_>>()?;
            let is_sensor = pads.iter().all(|pad| pad.is_source);
            let controls =
                if is_sensor { SavedControls::read(subdevice)? } else { SavedControls::default() };
            self.entities.borrow_mut().push(SavedEntity { id, pads, rates, controls });
        }
        Ok(())
    }

    /// Restores a sensor's controls as far as its new mode and frame rate allow.
    pub fn keep_controls(&self, id: u32) -> Result<()> {
        let entities = self.entities.borrow();
        let Some(saved) = entities.iter().find(|saved| saved.id == id) else { return Ok(()) };
        saved.controls.without_timing().restore(self.nodes.subdevice(id)?);
        Ok(())
    }

    pub fn save_node(&self, device: &'a Device) -> Result<()> {
        let snapshot = Snapshot::new(device, Direction::Capture)?;
        snapshot.touch();
        self.video_nodes.borrow_mut().push(snapshot);
        Ok(())
    }

    pub fn set_node(&self, device: &'a Device, request: &FormatRequest) -> Result<Format> {
        self.save_node(device)?;
        device.set_format(Direction::Capture, request)
    }

    /// Undoes every change, and adds to `error` whatever cannot be undone.
    pub fn restore_after(&self, mut error: Error) -> Error {
        let graph = &self.nodes.graph;
        for link in self.links.take().iter().rev() {
            if let Err(second) = self.controller.set_link(graph, link, link.is_enabled()) {
                error = error.and(format_args!("a link could not be restored ({second})"));
            }
        }
        for fault in self.restore_entities() {
            error = error.and(fault);
        }
        self.video_nodes.take().iter().rev().fold(error, |error, node| node.restore_after(error))
    }

    /// Undoes the changes to sub-devices, and returns a message for each that cannot be restored.
    pub fn restore_entities(&self) -> Vec<String> {
        let failed =
            self.entities.take().into_iter().filter(|saved| !self.restore(saved).unwrap_or(false));
        failed
            .map(|saved| {
                format!(
                    "the settings of {:?} could not be restored",
                    self.nodes.graph.at(saved.id).name
                )
            })
            .collect()
    }

    /// Restores one entity, and returns whether it is then as it was.
    fn restore(&self, saved: &SavedEntity) -> Result<bool> {
        let subdevice = self.nodes.subdevice(saved.id)?;
        for sources in [false, true] {
            for (index, pad) in (0..).zip(&saved.pads).filter(|(_, pad)| pad.is_source == sources) {
                restore_pad(subdevice, index, pad)?;
            }
        }
        let mut has_rates = true;
        for (index, rate) in (0..).zip(&saved.rates) {
            // A new format can change the frame rate without changing what the driver reports.
            if let Some(rate) = *rate {
                optional(subdevice.set_frame_rate(index, rate))?;
                has_rates &= subdevice.frame_rate(index)? == Some(rate);
            }
        }
        saved.controls.restore(subdevice);
        let pads = self.nodes.pads(saved.id)?;
        Ok(has_rates
            && saved.controls.are_current(subdevice)
            && pads.iter().zip(&saved.pads).all(|(now, old)| is_restored(now, old)))
    }
}

/// A pad may have had a setting that cannot be made again: an empty format or crop, as some drivers
/// have after loading, or a Bayer order from before a flip.
fn is_restored(now: &Pad, old: &Pad) -> bool {
    let sized = |pad: &Pad| (pad.format.map(|format| format.size), pad.crop, pad.compose);
    let was_unset = old.format.is_some_and(|format| format.size.is_empty())
        || (old.crop.is_some_and(|crop| crop.size().is_empty()) && now.format == old.format);
    let was_raw = old
        .format
        .zip(now.format)
        .is_some_and(|(old, now)| !old.code.is_scalable() && !now.code.is_scalable());
    now == old || was_unset || (was_raw && sized(now) == sized(old))
}

fn restore_pad(subdevice: &Subdevice, index: u32, pad: &Pad) -> Result<()> {
    let restore_format = || match pad.format {
        Some(format) if subdevice.format(index)? != format => {
            subdevice.set_format(index, &format).map(drop)
        }
        _ => Ok(()),
    };
    restore_format()?;
    for (target, rect) in [(Selection::CROP, pad.crop), (Selection::COMPOSE, pad.compose)] {
        let Some(rect) = rect.filter(|rect| !rect.size().is_empty()) else { continue };
        if subdevice.selection(index, target).ok() != Some(rect) {
            subdevice.set_selection(index, target, rect)?;
        }
    }
    // On a source pad the format can follow from the crop.
    restore_format()
}
