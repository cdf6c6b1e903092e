//! What a setup has changed, so that a failure can undo it.

use crate::device::{optional, Device, Selection, Snapshot};
use crate::error::{Error, Result};
use crate::format::{Direction, Format, FormatRequest, FrameRate};
use crate::media::{Controller, Link, Nodes, Pad, Subdevice};
use std::cell::RefCell;

struct SavedEntity {
    id: u32,
    pads: Vec<Pad>,
    rates: Vec<Option<FrameRate>>,
}

pub(super) struct Journal<'a> {
    controller: &'a Controller,
    nodes: &'a Nodes<'a>,
    /// As they were, in the order in which they were switched.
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
            let rate = |pad| optional(subdevice.frame_rate(pad)).map(Option::flatten);
            let rates = (0..pads.len() as u32).map(rate).collect::<Result<_>>()?;
            self.entities.borrow_mut().push(SavedEntity { id, pads, rates });
        }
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

    /// Undoes everything, and adds to `error` what will not be undone.
    pub fn restore_after(&self, mut error: Error) -> Error {
        let graph = &self.nodes.graph;
        for link in self.links.take().iter().rev() {
            if let Err(second) = self.controller.set_link(graph, link, link.is_enabled()) {
                error = error.and(format_args!("a link could not be restored ({second})"));
            }
        }
        for saved in self.entities.take() {
            if !self.restore(&saved).unwrap_or(false) {
                error = error.and(format_args!(
                    "the pads of {:?} could not be restored",
                    graph.at(saved.id).name
                ));
            }
        }
        self.video_nodes.take().iter().rev().fold(error, |error, node| node.restore_after(error))
    }

    /// Says whether the entity is then as it was.
    fn restore(&self, saved: &SavedEntity) -> Result<bool> {
        let subdevice = self.nodes.subdevice(saved.id)?;
        for sources in [false, true] {
            for (index, pad) in (0..).zip(&saved.pads).filter(|(_, pad)| pad.is_source == sources) {
                restore_pad(subdevice, index, pad)?;
            }
        }
        for (index, rate) in (0..).zip(&saved.rates) {
            if let Some(rate) =
                rate.filter(|&rate| subdevice.frame_rate(index).ok() != Some(Some(rate)))
            {
                subdevice.set_frame_rate(index, rate)?;
            }
        }
        Ok(self.nodes.pads(saved.id)? == saved.pads)
    }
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
        if let Some(rect) =
            rect.filter(|&rect| subdevice.selection(index, target).ok() != Some(rect))
        {
            subdevice.set_selection(index, target, rect)?;
        }
    }
    // On a source pad the format can follow from the crop.
    restore_format()
}
