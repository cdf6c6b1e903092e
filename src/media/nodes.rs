//! The nodes of a graph's entities, each opened when it is first needed.

use super::controller::number_name;
use super::{BusCode, Entity, Graph, Interface, Pad, Subdevice};
use crate::device::{optional, CapabilityFlags, Device, FormatDescription, Selection};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Direction, Format, FourCc};
use crate::sys::{self, ioctl, v4l2_requestbuffers};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

enum Handle {
    Video(Device),
    Subdevice(Subdevice),
}

pub(crate) struct Nodes<'a> {
    pub graph: Graph,
    own: &'a Device,
    opened: Vec<OnceCell<Result<Handle>>>,
}

impl<'a> Nodes<'a> {
    pub fn new(mut graph: Graph, own: &'a Device) -> Self {
        graph.read_routes();
        Self { opened: graph.entities.iter().map(|_| OnceCell::new()).collect(), graph, own }
    }

    fn handle(&self, id: u32) -> Result<&Handle> {
        let open = || {
            let entity = self.graph.at(id);
            match entity.interface {
                Interface::Video => entity.open(Device::open).map(Handle::Video),
                _ => entity.open(Subdevice::open).map(Handle::Subdevice),
            }
        };
        self.opened[self.graph.index_of(id)].get_or_init(open).as_ref().map_err(Error::clone)
    }

    pub fn subdevice(&self, id: u32) -> Result<&Subdevice> {
        match self.handle(id)? {
            Handle::Subdevice(subdevice) => Ok(subdevice),
            Handle::Video(_) => Err(self.graph.at(id).lacks("sub-device")),
        }
    }

    pub fn video(&self, id: u32) -> Result<&Device> {
        if id == self.graph.node {
            return Ok(self.own);
        }
        match self.handle(id)? {
            Handle::Video(device) => Ok(device),
            Handle::Subdevice(_) => Err(self.graph.at(id).lacks("video")),
        }
    }

    /// Whether the driver sets up all that is behind the node itself, as a webcam's does.
    pub fn node_stands_alone(&self) -> bool {
        let mut entities = self.graph.entities.iter();
        !self.own.is_in_pipeline()
            && entities.all(|entity| entity.interface != Interface::Subdevice)
    }

    /// The format of a video node; `None` if it carries metadata.
    pub fn video_format(&self, id: u32) -> Result<Option<Format>> {
        let captures = self.graph.at(id).first_sink().is_some();
        let direction = if captures { Direction::Capture } else { Direction::Output };
        optional(self.video(id)?.format(direction))
    }

    /// A sub-device's pads as they are now.
    pub fn pads(&self, id: u32) -> Result<Vec<Pad>> {
        let subdevice = self.subdevice(id)?;
        let read = |(index, pad): (u32, &Pad)| {
            Ok(Pad {
                is_source: pad.is_source,
                format: optional(subdevice.format(index))?,
                crop: optional(subdevice.selection(index, Selection::CROP))?,
                compose: optional(subdevice.selection(index, Selection::COMPOSE))?,
            })
        };
        (0..).zip(&self.graph.at(id).pads).map(read).collect()
    }

    /// The graph with every path and format that can be read.
    pub fn describe(&self) -> Graph {
        let mut graph = self.graph.clone();
        for entity in graph.entities.iter_mut().filter(|entity| entity.interface != Interface::None)
        {
            entity.path = path_of(entity.number);
            let read = match entity.interface {
                Interface::Video => {
                    self.video_format(entity.id).map(|format| entity.format = format)
                }
                _ => self.pads(entity.id).map(|pads| entity.pads = pads),
            };
            entity.error = read.err();
        }
        graph
    }

    /// The capture nodes on which any program has buffers.
    pub fn in_use(&self) -> Vec<u32> {
        let captures = |entity: &&Entity| {
            entity.interface == Interface::Video && entity.first_sink().is_some()
        };
        self.graph
            .entities
            .iter()
            .filter(captures)
            .map(Entity::id)
            .filter(|&id| self.is_in_use(id))
            .collect()
    }

    /// Whether any program has buffers on a capture node. Asking for none does nothing on a file
    /// that was opened for the purpose, and is refused if another owns the queue.
    fn is_in_use(&self, id: u32) -> bool {
        const ACTION: Action = Action::new("probe the node");
        let probe = || {
            let device = self.graph.at(id).open(Device::open)?;
            let type_ = device.buffer_type(Direction::Capture, ACTION)? as u32;
            let request =
                v4l2_requestbuffers { type_, memory: sys::MEMORY_MMAP, ..Default::default() };
            device.ask(&ioctl::REQBUFS, request, ACTION)
        };
        probe().is_err_and(|error| error.kind() == ErrorKind::Busy)
    }
}

impl Entity {
    pub(crate) fn open<T>(&self, open: impl FnOnce(PathBuf) -> Result<T>) -> Result<T> {
        let path = path_of(self.number).filter(|_| self.interface != Interface::None);
        let path = path.ok_or_else(|| {
            self.lacks(if self.interface == Interface::Video { "video" } else { "sub-device" })
        })?;
        let place = format!("open {} for {:?}", path.display(), self.name);
        open(path).map_err(|error| error.during(format_args!("{place}")))
    }

    fn lacks(&self, kind: &str) -> Error {
        let error =
            Action::new("open").error(ErrorKind::NotFound, format_args!("it has no {kind} node"));
        error.during(format_args!("open {:?}", self.name))
    }
}

fn path_of(number: u64) -> Option<PathBuf> {
    let about =
        std::fs::read_to_string(format!("/sys/dev/char/{}/uevent", number_name(number))).ok()?;
    Some(Path::new("/dev").join(about.lines().find_map(|line| line.strip_prefix("DEVNAME="))?))
}

impl Device {
    /// The pixel formats in which this node can store, or from which it can send, a bus code.
    ///
    /// These are the ones that the node lists for the code, less those that would only relabel its
    /// samples. Of a node that lists the same for every code, they are those among
    /// [`BusCode::pixel_formats`], and for YUV any with planes.
    ///
    /// # Errors
    ///
    /// As for [`formats`](Self::formats).
    #[doc = references!("v4l/vidioc-enum-fmt")]
    pub fn formats_for(
        &self,
        direction: Direction,
        code: BusCode,
    ) -> Result<Vec<FormatDescription>> {
        let lists_for = |code: BusCode| self.formats_by_code(direction, code.0);
        // No node stores pictures of this code, so one that lists any for it ignores the code.
        let is_specific =
            self.is_in_pipeline() && code.0 != 0 && lists_for(BusCode::METADATA_FIXED)?.is_empty();
        let mut list = if is_specific { lists_for(code)? } else { self.formats(direction)? };
        list.retain(|entry| code.can_be_stored_as(entry.fourcc(), is_specific));
        Ok(list)
    }

    pub(crate) fn is_in_pipeline(&self) -> bool {
        self.capabilities().flags().contains(CapabilityFlags::IO_MC)
    }

    pub(crate) fn stores(&self, code: BusCode) -> Result<Vec<FourCc>> {
        let listed = optional(self.formats_for(Direction::Capture, code))?.unwrap_or_default();
        Ok(listed.iter().map(FormatDescription::fourcc).collect())
    }
}
