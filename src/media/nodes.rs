//! The device nodes of a graph's entities. Each is opened when it is first needed.

use super::{BusCode, Controller, Entity, Graph, Interface, Pad, Subdevice};
use crate::device::{
    device_number, optional, sysfs_folder, CapabilityFlags, Device, FormatDescription, Selection,
};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Direction, Format, FourCc};
use crate::sys::{self, ioctl, v4l2_requestbuffers};
use std::cell::OnceCell;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

enum Handle {
    Video(Device),
    Subdevice(Subdevice),
}

pub(crate) struct Nodes<'a> {
    pub graph: Graph,
    pub(super) own: &'a Device,
    opened: Vec<OnceCell<Result<Handle>>>,
}

impl<'a> Nodes<'a> {
    pub fn new(mut graph: Graph, own: &'a Device) -> Self {
        graph.read_routes();
        Self { opened: graph.entities.iter().map(|_| OnceCell::new()).collect(), graph, own }
    }

    /// The nodes around a device, if it is in a graph that can be read. Without `IO_MC` most devices
    /// are in none, so other devices' media nodes are not searched.
    pub(super) fn of(device: &'a Device) -> Option<Self> {
        let controller = if device.is_in_pipeline() {
            Controller::of(device).ok()?
        } else if device.capabilities().is_memory_to_memory() {
            return None;
        } else {
            Controller::of_parent(device).ok()??
        };
        Some(Self::new(controller.graph().ok()?, device))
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

    /// Whether the driver configures everything behind the video node itself, as a webcam's does.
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

    /// Reads the current formats and rectangles of a sub-device's pads.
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
        let captures = |entity: &&Entity| entity.is_video_node() && entity.first_sink().is_some();
        self.graph
            .entities
            .iter()
            .filter(captures)
            .map(Entity::id)
            .filter(|&id| self.is_in_use(id))
            .collect()
    }

    /// Whether any program has buffers on a capture node. `VIDIOC_REQBUFS` with a count of 0 does
    /// nothing on a newly opened file, and fails with `EBUSY` if another file owns the queue.
    fn is_in_use(&self, id: u32) -> bool {
        const ACTION: Action = Action::new("probe the node");
        let probe = || {
            let device = self.graph.at(id).open(Device::open)?;
            let type_ = device.buffer_type(Direction::Capture, ACTION)? as u32;
            let request =
                v4l2_requestbuffers { type_, memory: sys::MEMORY_MMAP, ..Default::default() };
            device.ioctl(&ioctl::REQBUFS, request, ACTION)
        };
        probe().is_err_and(|error| error.kind() == ErrorKind::Busy)
    }
}

impl Graph {
    /// The video nodes that this process has open.
    pub(crate) fn open_video_nodes(&self) -> Vec<u32> {
        let descriptors = std::fs::read_dir("/proc/self/fd").into_iter().flatten().flatten();
        let numbers: Vec<_> = descriptors
            .filter_map(|entry| std::fs::metadata(entry.path()).ok())
            .filter(|file| file.file_type().is_char_device())
            .map(|file| file.rdev())
            .collect();
        let is_open = |entity: &&Entity| entity.is_video_node() && numbers.contains(&entity.number);
        self.entities.iter().filter(is_open).map(Entity::id).collect()
    }
}

impl Entity {
    pub(crate) fn open<T>(&self, open: impl FnOnce(PathBuf) -> Result<T>) -> Result<T> {
        let path = if self.interface == Interface::None { None } else { path_of(self.number) };
        let path = path
            .ok_or_else(|| self.lacks(if self.is_video_node() { "video" } else { "sub-device" }))?;
        let place = format!("open {} for {:?}", path.display(), self.name);
        open(path).map_err(|error| error.during(place))
    }

    fn lacks(&self, kind: &str) -> Error {
        let error = error!(Action::new("open"), NotFound, "it has no {kind} node");
        error.during(format_args!("open {:?}", self.name))
    }
}

/// The file in `/dev` for a device number. It has the kernel's name, unless a container renames it.
fn path_of(number: u64) -> Option<PathBuf> {
    let about = std::fs::read_to_string(sysfs_folder(number).join("uevent")).ok()?;
    let name = about.lines().find_map(|line| line.strip_prefix("DEVNAME="))?;
    let usual = Path::new("/dev").join(name);
    let has_number = |path: &PathBuf| device_number(path) == Some(number);
    if has_number(&usual) {
        return Some(usual);
    }
    let mut files = std::fs::read_dir("/dev").ok()?.flatten().map(|entry| entry.path());
    // If the usual file is missing, the error of opening it says what to provide.
    files.find(has_number).or((!usual.exists()).then_some(usual))
}

/// # Formats for a media bus code
impl Device {
    /// Lists the pixel formats that this video node can use for a bus code.
    ///
    /// These are the formats that `VIDIOC_ENUM_FMT` lists for the code, except for those that would
    /// only relabel its samples. Some drivers list the same formats for every code. For those, the
    /// result is limited to [`BusCode::pixel_formats`], and for a YUV code to those and any planar
    /// or tiled YUV format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver does not list its formats, and
    /// [`ErrorKind::MalformedReply`] if its list is invalid.
    #[doc = references!("v4l/vidioc-enum-fmt")]
    pub fn formats_for(
        &self,
        direction: Direction,
        code: BusCode,
    ) -> Result<Vec<FormatDescription>> {
        let lists_for = |code: BusCode| self.formats_by_code(direction, code.0);
        // No node stores images of `METADATA_FIXED`, so a node that lists formats for it ignores
        // the code.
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
