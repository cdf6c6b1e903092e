//! A media device: finding it, reading its graph and switching its links.

use super::{topology, Graph, Link, PadId};
use crate::device::{numbered_nodes, open_node, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::sys::ioctl::{self, Failure, Topology};
use crate::sys::{self, media_link_desc, media_pad_desc};
use nix::errno::Errno;
use std::os::fd::{AsFd, OwnedFd};
use std::path::Path;

const FIND: Action = Action::new("find the media device");
const READ: Action = Action::new("read the media graph");
/// The most entities, and the most interfaces, pads and links, in a graph.
const LIMITS: [u32; 4] = [1024, 1024, 4096, 8192];
/// How often a graph that changes meanwhile is read.
const READ_ATTEMPTS: usize = 8;

#[derive(Debug)]
pub(crate) struct Controller {
    fd: OwnedFd,
    /// The device number of the video node that this is used for.
    node_number: u64,
}

impl Controller {
    /// The media device that has this video node in its graph.
    pub fn of(device: &Device) -> Result<Self> {
        // sysfs says which it is, so that an error in opening that one is not passed over.
        let siblings = format!("/sys/dev/char/{}/device", number_name(device.fd.number));
        let named = numbered_nodes(&siblings, "media").unwrap_or_default();
        let mut failure = None;
        for name in named.iter().chain(&numbered_nodes("/dev", "media")?) {
            match Self::open(device, &Path::new("/dev").join(name)) {
                Ok(found) => return Ok(found),
                Err(error) if named.contains(name) && error.kind() != ErrorKind::Unsupported => {
                    failure = failure.or(Some(error))
                }
                Err(_) => {}
            }
        }
        Err(failure.unwrap_or_else(|| {
            FIND.error(ErrorKind::Unsupported, format_args!("the node is in no media graph"))
        }))
    }

    pub fn open(device: &Device, path: &Path) -> Result<Self> {
        let controller = Self { fd: open_node(path)?, node_number: device.fd.number };
        controller.graph()?;
        Ok(controller)
    }

    /// The entities, pads and links, without formats.
    pub fn graph(&self) -> Result<Graph> {
        match topology::build(&self.topology()?, self.node_number) {
            Ok(Some(graph)) => Ok(graph),
            Ok(None) => {
                Err(READ.error(ErrorKind::Unsupported, format_args!("the video node is not in it")))
            }
            Err(fault) => Err(READ.error(ErrorKind::MalformedReply, format_args!("{fault}"))),
        }
    }

    fn topology(&self) -> Result<Topology> {
        for _ in 0..READ_ATTEMPTS {
            let (version, counts) = Topology::default()
                .read(self.fd.as_fd())
                .map_err(|failure| READ.failed(failure))?;
            if counts.iter().zip(LIMITS).any(|(&count, limit)| count > limit) {
                return Err(READ.error(
                    ErrorKind::MalformedReply,
                    format_args!("it claims {counts:?} entities, interfaces, pads and links, and the limits are {LIMITS:?}"),
                ));
            }
            let mut topology = Topology::with_room(counts);
            match topology.read(self.fd.as_fd()) {
                Ok(again) if again == (version, counts) => return Ok(topology),
                Ok(_) | Err(Failure { errno: Errno::ENOSPC, .. }) => {}
                Err(failure) => return Err(READ.failed(failure)),
            }
        }
        Err(READ.error(
            ErrorKind::Busy,
            format_args!("it changed during each of {READ_ATTEMPTS} attempts"),
        ))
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
                Errno::EBUSY => {
                    error.because("it is streaming, or one of its pads takes no second link".into())
                }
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

/// As sysfs spells a device number.
pub(super) fn number_name(number: u64) -> String {
    format!("{}:{}", libc::major(number as _), libc::minor(number as _))
}

impl AsFd for Controller {
    fn as_fd(&self) -> std::os::fd::BorrowedFd<'_> {
        self.fd.as_fd()
    }
}
