//! Finds a media device, reads its graph and switches its links.

use super::{topology, Graph, Link, PadId};
use crate::device::{lock, numbered_nodes, open_node, sysfs_folder, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::sys::ioctl::{self, Failure, Topology};
use crate::sys::{self, media_link_desc, media_pad_desc};
use nix::errno::Errno;
use std::os::fd::{AsFd, OwnedFd};
use std::path::Path;

const FIND: Action = Action::new("find the media device");
const READ: Action = Action::new("read the media graph");
/// The maximum numbers of entities, interfaces, pads and links in a graph.
const LIMITS: [u32; 4] = [1024, 1024, 4096, 8192];
/// How many times to read a graph that keeps changing.
const READ_ATTEMPTS: usize = 8;

#[derive(Debug)]
pub(crate) struct Controller {
    fd: OwnedFd,
    /// The device number of the video node for which this media device was opened.
    node_number: u64,
}

impl Controller {
    /// Finds the media device that has this video node in its graph.
    pub fn of(device: &Device) -> Result<Self> {
        // The parent's media device is almost certainly the one, so a failure to open it is reported.
        let failure = match Self::of_parent(device) {
            Ok(Some(found)) => return Ok(found),
            other => other.err(),
        };
        let names = numbered_nodes("/dev", "media")?;
        let found =
            names.iter().find_map(|name| Self::open(device, &Path::new("/dev").join(name)).ok());
        found.ok_or_else(|| {
            failure.unwrap_or_else(|| error!(FIND, Unsupported, "the node is in no media graph"))
        })
    }

    /// Tries only the media device that was found last, and those of the node's parent in sysfs.
    pub(super) fn of_parent(device: &Device) -> Result<Option<Self>> {
        let known = lock(&device.file.media_path).clone();
        if let Some(Ok(found)) = known.map(|path| Self::open(device, &path)) {
            return Ok(Some(found));
        }
        let parent = sysfs_folder(device.fd.number).join("device");
        let mut failure = None;
        for name in numbered_nodes(parent, "media").unwrap_or_default() {
            match Self::open(device, &Path::new("/dev").join(name)) {
                Ok(found) => return Ok(Some(found)),
                Err(error) if error.kind() == ErrorKind::Unsupported => {}
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        failure.map_or(Ok(None), Err)
    }

    pub fn open(device: &Device, path: &Path) -> Result<Self> {
        let controller = Self { fd: open_node(path)?, node_number: device.fd.number };
        controller.graph()?;
        // The device's streams must find the same graph, in order to trace their colours.
        *lock(&device.file.media_path) = Some(path.into());
        Ok(controller)
    }

    /// Reads the entities, pads and links, but not their formats.
    pub fn graph(&self) -> Result<Graph> {
        match topology::build(&self.topology()?, self.node_number) {
            Ok(Some(graph)) => Ok(graph),
            Ok(None) => Err(error!(READ, Unsupported, "the video node is not in it")),
            Err(fault) => Err(error!(READ, MalformedReply, "{fault}")),
        }
    }

    fn topology(&self) -> Result<Topology> {
        for _ in 0..READ_ATTEMPTS {
            let (version, counts) = Topology::default()
                .read(self.fd.as_fd())
                .map_err(|failure| READ.failed(failure))?;
            if counts.iter().zip(LIMITS).any(|(&count, limit)| count > limit) {
                return Err(error!(READ, MalformedReply, "it claims {counts:?} entities, interfaces, pads and links, and the limits are {LIMITS:?}"));
            }
            let mut topology = Topology::with_capacity(counts);
            match topology.read(self.fd.as_fd()) {
                Ok(again) if again == (version, counts) => return Ok(topology),
                Ok(_) | Err(Failure { errno: Errno::ENOSPC, .. }) => {}
                Err(failure) => return Err(READ.failed(failure)),
            }
        }
        Err(error!(READ, Busy, "it changed during each of {READ_ATTEMPTS} attempts"))
    }

    pub fn set_link(&self, graph: &Graph, link: &Link, enabled: bool) -> Result<()> {
        let end = |id: PadId| media_pad_desc {
            entity: id.entity,
            index: id.pad as u16,
            ..Default::default()
        };
        let flags = link.flags & !sys::MEDIA_LNK_FL_ENABLED | u32::from(enabled);
        let mut raw = media_link_desc {
            source: end(link.source),
            sink: end(link.sink),
            flags,
            ..Default::default()
        };
        ioctl::SETUP_LINK.call(self.fd.as_fd(), &mut raw).map_err(|failure| {
            let verb = if enabled { "enable" } else { "disable" };
            let error = Action::new(verb).failed(failure);
            let error = match failure.errno {
                Errno::EBUSY => error.because(
                    "it is streaming, or one of its pads allows only one enabled link".into(),
                ),
                Errno::EINVAL if link.is_immutable() => error.because("it is immutable".into()),
                _ => error,
            };
            error.during(format_args!(
                "{verb} the link from {} to {}",
                graph.pad_name(link.source),
                graph.pad_name(link.sink)
            ))
        })
    }
}

impl AsFd for Controller {
    fn as_fd(&self) -> std::os::fd::BorrowedFd<'_> {
        self.fd.as_fd()
    }
}
