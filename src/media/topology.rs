//! Builds a graph from the reply of `MEDIA_IOC_G_TOPOLOGY`, and checks every id in it. There is no
//! I/O here.

use super::{Entity, Graph, Interface, Link, Pad, PadId};
use crate::device::text;
use crate::sys::ioctl::Topology;
use crate::sys::{self, media_v2_link};

/// Builds the graph around the video node with that device number; `None` if the topology does not
/// contain that node.
pub(super) fn build(topology: &Topology, node_number: u64) -> Result<Option<Graph>, String> {
    let number_of =
        |[major, minor]: [u32; 2]| -> u64 { libc::makedev(major as _, minor as _) as _ };
    if !topology.interfaces.iter().any(|interface| number_of(interface.devnode) == node_number) {
        return Ok(None);
    }
    let mut entities = entities(topology)?;
    let mut links = Vec::new();
    for &media_v2_link { id, source_id, sink_id, flags, .. } in &topology.links {
        let dangling =
            |what: &str, to: u32| format!("link {id} names the {what} {to}, which does not exist");
        match flags & sys::MEDIA_LNK_FL_LINK_TYPE {
            0 => {
                let end = |id: u32, is_source: bool| {
                    let pad = topology.pads.iter().find(|pad| {
                        pad.id == id && (pad.flags & sys::MEDIA_PAD_FL_SOURCE != 0) == is_source
                    });
                    let pad = pad.ok_or_else(|| {
                        dangling(if is_source { "source pad" } else { "sink pad" }, id)
                    })?;
                    Ok::<_, String>(PadId { entity: pad.entity_id, pad: pad.index })
                };
                links.push(Link {
                    source: end(source_id, true)?,
                    sink: end(sink_id, false)?,
                    flags,
                });
            }
            sys::MEDIA_LNK_FL_INTERFACE_LINK => {
                let interface =
                    topology.interfaces.iter().find(|interface| interface.id == source_id);
                let interface = interface.ok_or_else(|| dangling("interface", source_id))?;
                let entity = entities.iter_mut().find(|entity| entity.id == sink_id);
                let entity = entity.ok_or_else(|| dangling("entity", sink_id))?;
                entity.interface = match interface.intf_type {
                    sys::MEDIA_INTF_T_V4L_VIDEO => Interface::Video,
                    sys::MEDIA_INTF_T_V4L_SUBDEV => Interface::Subdevice,
                    _ => continue,
                };
                entity.number = number_of(interface.devnode);
            }
            // An ancillary link attaches a lens or a flash to a sensor, and carries no data.
            _ => {}
        }
    }
    // A memory-to-memory node is two entities, of which the capture side has the sink.
    let own =
        entities.iter().filter(|entity| entity.is_video_node() && entity.number == node_number);
    let node = own.max_by_key(|entity| entity.first_sink().is_some()).map(|entity| entity.id);
    Ok(node.map(|node| Graph { entities, links, node }))
}

fn entities(topology: &Topology) -> Result<Vec<Entity>, String> {
    let mut entities: Vec<Entity> = Vec::new();
    for raw in &topology.entities {
        let id = raw.id;
        if entities.iter().any(|entity| entity.id == id) {
            return Err(format!("two entities have the id {id}"));
        }
        let own: Vec<_> = topology.pads.iter().filter(|pad| pad.entity_id == id).collect();
        if (0..).zip(&own).any(|(index, pad)| pad.index != index) {
            return Err(format!("the pads of entity {id} are not numbered from 0"));
        }
        let pad =
            |flags: u32| Pad { is_source: flags & sys::MEDIA_PAD_FL_SOURCE != 0, ..Pad::default() };
        let pads = own.iter().map(|raw| pad(raw.flags)).collect();
        entities.push(Entity {
            id,
            name: text(raw.name.as_flattened()),
            pads,
            function: raw.function,
            routes: None,
            interface: Interface::None,
            number: 0,
            path: None,
            format: None,
            error: None,
        });
    }
    match topology.pads.iter().find(|pad| entities.iter().all(|entity| entity.id != pad.entity_id))
    {
        Some(pad) => {
            Err(format!("pad {} names the entity {}, which does not exist", { pad.id }, {
                pad.entity_id
            }))
        }
        None => Ok(entities),
    }
}
