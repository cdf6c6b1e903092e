//! Safe calls with a `media_v2_topology`.

use super::{Failure, G_TOPOLOGY};
use crate::sys::{
    media_v2_entity, media_v2_interface, media_v2_link, media_v2_pad, media_v2_topology,
};
use std::os::fd::BorrowedFd;

#[derive(Default)]
pub(crate) struct Topology {
    pub entities: Vec<media_v2_entity>,
    pub interfaces: Vec<media_v2_interface>,
    pub pads: Vec<media_v2_pad>,
    pub links: Vec<media_v2_link>,
}

impl Topology {
    /// Allocates space for the given numbers of entities, interfaces, pads and links.
    pub fn with_capacity([entities, interfaces, pads, links]: [u32; 4]) -> Self {
        Self {
            entities: vec![Default::default(); entities as usize],
            interfaces: vec![Default::default(); interfaces as usize],
            pads: vec![Default::default(); pads as usize],
            links: vec![Default::default(); links as usize],
        }
    }

    /// Fills the allocated space. Returns the topology version and the graph's numbers of entities,
    /// interfaces, pads and links.
    pub fn read(&mut self, fd: BorrowedFd<'_>) -> Result<(u64, [u32; 4]), Failure> {
        fn address<T>(list: &mut [T]) -> u64 {
            if list.is_empty() {
                0
            } else {
                list.as_mut_ptr().expose_provenance() as u64
            }
        }
        let mut raw = media_v2_topology {
            num_entities: self.entities.len() as u32,
            ptr_entities: address(&mut self.entities),
            num_interfaces: self.interfaces.len() as u32,
            ptr_interfaces: address(&mut self.interfaces),
            num_pads: self.pads.len() as u32,
            ptr_pads: address(&mut self.pads),
            num_links: self.links.len() as u32,
            ptr_links: address(&mut self.links),
            ..Default::default()
        };
        // SAFETY: each pointer is null or points to as many elements as its count says. The
        // elements consist of integers, so any bytes that the kernel writes are valid.
        unsafe { G_TOPOLOGY.call_unchecked(fd, &mut raw) }?;
        Ok((
            raw.topology_version,
            [raw.num_entities, raw.num_interfaces, raw.num_pads, raw.num_links],
        ))
    }
}
