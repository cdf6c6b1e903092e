//! A media device's entities, pads and links, as plain values.

use super::pad_format::describe;
use super::PadFormat;
use crate::error::Error;
use crate::format::{Format, Rect};
use crate::quirks::GraphQuirks;
use crate::sys;
use std::fmt;
use std::path::{Path, PathBuf};

/// The maximum number of entities between a source and a video node.
pub(crate) const CHAIN_LIMIT: usize = 32;

/// Identifies a pad by its entity and its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PadId {
    /// The [entity's id](Entity::id).
    pub entity: u32,
    /// The index among [its pads](Entity::pads).
    pub pad: u32,
}

/// A connection from a source pad to a sink pad.
#[doc(alias = "media_v2_link")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub(crate) source: PadId,
    pub(crate) sink: PadId,
    pub(super) flags: u32,
}

impl Link {
    /// Returns the pad that the data comes from.
    pub fn source(&self) -> PadId {
        self.source
    }

    /// Returns the pad that the data goes to.
    pub fn sink(&self) -> PadId {
        self.sink
    }

    /// Returns whether the link is enabled (`MEDIA_LNK_FL_ENABLED`), so that data flows over it.
    pub fn is_enabled(&self) -> bool {
        self.flags & sys::MEDIA_LNK_FL_ENABLED != 0
    }

    /// Returns whether the link's state cannot be changed (`MEDIA_LNK_FL_IMMUTABLE`).
    pub fn is_immutable(&self) -> bool {
        self.flags & sys::MEDIA_LNK_FL_IMMUTABLE != 0
    }
}

/// A point at which data enters or leaves an entity. A field is `None` if the pad does not have
/// that property.
#[doc(alias = "media_v2_pad")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pad {
    /// Whether this is a source pad, by which data leaves. Otherwise it is a sink pad.
    pub is_source: bool,
    /// The active format. Only the pads of a sub-device have one.
    pub format: Option<PadFormat>,
    /// The crop rectangle, which is the part of the picture that is used.
    pub crop: Option<Rect>,
    /// The compose rectangle, which is the size to which the cropped picture is scaled.
    pub compose: Option<Rect>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interface {
    None,
    Video,
    Subdevice,
}

/// A sensor, processing block or video node in a [`Graph`].
#[doc(alias = "media_v2_entity")]
#[derive(Clone, Debug)]
pub struct Entity {
    pub(crate) id: u32,
    pub(crate) name: String,
    pub(crate) pads: Vec<Pad>,
    pub(crate) interface: Interface,
    pub(super) function: u32,
    /// Pairs of a sink and a source pad; `None` if every sink may feed every source.
    pub(super) routes: Option<Vec<(u32, u32)>>,
    /// The device number of its node.
    pub(super) number: u64,
    pub(super) path: Option<PathBuf>,
    /// The format of a video node that carries images.
    pub(super) format: Option<Format>,
    pub(super) error: Option<Error>,
}

impl Entity {
    /// Returns the entity's id, which is unique within its graph.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// Returns the entity's name, such as `imx219 10-0010`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns the entity's pads, in the order of their indices.
    pub fn pads(&self) -> &[Pad] {
        &self.pads
    }

    /// Returns the path of the entity's video node or sub-device node, if it has one.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Returns the error that prevented reading the entity's formats, such as a node that could not
    /// be opened.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// Whether the entity is a bridge or a multiplexer, which passes data on without changing it.
    pub(crate) fn is_bridge(&self) -> bool {
        [sys::MEDIA_ENT_F_VID_IF_BRIDGE, sys::MEDIA_ENT_F_VID_MUX].contains(&self.function)
    }

    pub(crate) fn is_video_node(&self) -> bool {
        self.interface == Interface::Video
    }

    pub(crate) fn first_sink(&self) -> Option<u32> {
        self.pads.iter().position(|pad| !pad.is_source).map(|index| index as u32)
    }
}

/// A snapshot of a media device's entities and links, from
/// [`Pipeline::graph`](crate::Pipeline::graph).
///
/// It prints as the chain of enabled links from the source to the video node, with one entity on
/// each line.
///
/// ```no_run
/// use v4l2_mplane::{Device, Pipeline};
///
/// let graph = Pipeline::of(&Device::open("/dev/video0")?)?.graph()?;
/// for entity in graph.entities() {
///     println!("{} has {} pads", entity.name(), entity.pads().len());
/// }
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[doc(alias = "media_v2_topology")]
#[derive(Clone, Debug)]
pub struct Graph {
    pub(super) entities: Vec<Entity>,
    pub(crate) links: Vec<Link>,
    /// The id of the video node through which the graph was found.
    pub(crate) node: u32,
}

impl Graph {
    /// Returns all the entities.
    pub fn entities(&self) -> &[Entity] {
        &self.entities
    }

    /// Returns all the data links, including the disabled ones.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// Finds an entity by its id.
    pub fn entity(&self, id: u32) -> Option<&Entity> {
        self.entities.iter().find(|entity| entity.id == id)
    }

    /// Finds an entity by its name.
    pub fn find(&self, name: &str) -> Option<&Entity> {
        self.entities.iter().find(|entity| entity.name == name)
    }

    /// Finds the first link from the entity named `source` to the entity named `sink`.
    pub fn link(&self, source: &str, sink: &str) -> Option<&Link> {
        let ends = (self.find(source)?.id, self.find(sink)?.id);
        self.links.iter().find(|link| (link.source.entity, link.sink.entity) == ends)
    }

    pub(super) fn index_of(&self, id: u32) -> usize {
        self.entities.iter().position(|entity| entity.id == id).expect("ids are checked on reading")
    }

    /// Looks up an id that is known to be in this graph.
    pub(crate) fn at(&self, id: u32) -> &Entity {
        &self.entities[self.index_of(id)]
    }

    pub(crate) fn quirks(&self) -> GraphQuirks {
        GraphQuirks::of(|name| self.find(name).is_some())
    }

    /// Formats a pad as `media-ctl` does, such as `"Scaler":1`.
    pub(crate) fn pad_name(&self, id: PadId) -> String {
        format!("{:?}:{}", self.at(id.entity).name, id.pad)
    }

    pub(crate) fn links_into(&self, entity: u32) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(move |link| link.sink.entity == entity)
    }

    /// The enabled links from the furthest source to the video node.
    pub(super) fn chain(&self) -> Vec<Link> {
        self.chain_to(self.node_pad(self.node))
    }

    /// The enabled links from the furthest source to the entity of a pad. Where several lead into an
    /// entity, this follows one from a sub-device, because a video node there usually supplies
    /// parameters.
    pub(super) fn chain_to(&self, mut pad: PadId) -> Vec<Link> {
        let mut chain: Vec<Link> = Vec::new();
        while chain.len() < CHAIN_LIMIT {
            let is_new = |id| id != pad.entity && chain.iter().all(|link| link.sink.entity != id);
            let leads_on = |link: &&Link| {
                let source = self.at(link.source.entity);
                link.is_enabled() && is_new(source.id) && !source.is_video_node()
            };
            let Some(&link) = self.feeders(pad).find(leads_on) else { break };
            chain.insert(0, link);
            pad = link.source;
        }
        chain
    }

    fn pad_text(&self, id: PadId) -> Option<String> {
        let Pad { format, crop, .. } = self.at(id.entity).pads[id.pad as usize];
        let format = format?;
        Some(match crop {
            Some(crop) if crop != format.size.into() => {
                format!("[{}] {format} (crop {crop})", id.pad)
            }
            _ => format!("[{}] {format}", id.pad),
        })
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sink = None;
        for link in self.chain() {
            let entity = self.at(link.source.entity);
            let pads: Vec<_> = sink
                .into_iter()
                .chain([link.source])
                .filter_map(|pad| self.pad_text(pad))
                .collect();
            f.write_str(&entity.name)?;
            if !pads.is_empty() {
                write!(f, ": {}", pads.join(" to "))?;
            }
            if let Some(error) = &entity.error {
                write!(f, ": {error}")?;
            }
            f.write_str("\n-> ")?;
            sink = Some(link.sink);
        }
        let node = self.at(self.node);
        f.write_str(&node.name)?;
        if let Some(format) = node.format {
            write!(f, ": {}", describe(&format.fourcc(), format.size(), format.field()))?;
        }
        Ok(())
    }
}
