//! The routes inside an entity that carries several cameras side by side, such as a crossbar.

use super::{Graph, Link, PadId, Subdevice};
use crate::sys::{self, ioctl};
use std::os::fd::AsFd;

impl Graph {
    /// Reads the routes of each entity that has several sink pads and several source pads.
    pub(super) fn read_routes(&mut self) {
        for index in 0..self.entities.len() {
            let entity = &self.entities[index];
            let pads = |is_source| {
                (0..)
                    .zip(&entity.pads)
                    .filter(move |(_, pad)| pad.is_source == is_source)
                    .map(|(pad, _)| pad)
            };
            if pads(false).count() < 2 || pads(true).count() < 2 {
                continue;
            }
            let told = entity
                .open(Subdevice::open)
                .ok()
                .and_then(|node| ioctl::active_routes(node.as_fd()).ok());
            // A stock kernel disables the routing API, so the default routes apply. A crossbar then
            // connects input n to output n. Unlike a plain multiplexer, it has only immutable
            // links.
            let is_crossbar = entity.function == sys::MEDIA_ENT_F_VID_MUX
                && self.links_into(entity.id).all(Link::is_immutable);
            let inferred = is_crossbar.then(|| pads(false).zip(pads(true)).collect());
            self.entities[index].routes = told.or(inferred);
        }
    }

    /// Whether two pads carry the same camera inside one entity.
    pub(crate) fn joins(&self, a: PadId, b: PadId) -> bool {
        if a.entity != b.entity {
            return false;
        }
        if a == b {
            return true;
        }
        let Some(routes) = &self.at(a.entity).routes else { return true };
        let inputs = |pad: u32| {
            routes.iter().filter(move |route| route.0 == pad || route.1 == pad).map(|route| route.0)
        };
        inputs(a.pad).any(|input| inputs(b.pad).any(|other| other == input))
    }

    /// The links, enabled or not, that lead into a pad's entity and on to that pad.
    pub(crate) fn feeders(&self, pad: PadId) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(move |link| self.joins(link.sink, pad))
    }

    /// The first sink pad from which a source pad is fed.
    pub(crate) fn sink_for(&self, source: PadId) -> Option<u32> {
        let mut sinks = (0..).zip(&self.at(source.entity).pads).filter(|(_, pad)| !pad.is_source);
        sinks.find(|&(pad, _)| self.joins(PadId { pad, ..source }, source)).map(|(pad, _)| pad)
    }

    /// The pad by which a video node receives its images.
    pub(crate) fn node_pad(&self, entity: u32) -> PadId {
        PadId { entity, pad: self.at(entity).first_sink().unwrap_or(0) }
    }
}
