//! Lists the video nodes of the machine.

pub(super) mod find;
mod identity;
pub(super) mod monitor;
pub(super) mod tracker;

pub(crate) use identity::{device_number, sysfs_folder};

use super::{Capabilities, Device};
use crate::error::{Action, Error, ErrorKind, Result};
use identity::Identity;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

/// One `/dev/video*` node, from [`Device::list`]. It prints as its path, name and id.
#[derive(Clone, Debug)]
pub struct Node {
    path: PathBuf,
    identity: Identity,
    /// The index of the first id that no other node has.
    unique: usize,
    capabilities: Result<Capabilities>,
}

fn identify(path: &Path) -> Identity {
    let mut identity = device_number(path).map(Identity::of).unwrap_or_default();
    if identity.ids.is_empty() {
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        identity.ids = vec!["virtual".into(), format!("virtual-{file}")];
    }
    identity
}

fn video_paths() -> Result<Vec<PathBuf>> {
    Ok(numbered_nodes("/dev", "video")?.iter().map(|file| Path::new("/dev").join(file)).collect())
}

impl Node {
    /// Opens the node briefly. `all` has the identity of every node in `/dev`.
    fn read(path: PathBuf, all: &[Identity]) -> Self {
        let identity = identify(&path);
        Self {
            unique: identity.first_unique(all),
            identity,
            capabilities: Device::open(&path).map(|device| device.capabilities),
            path,
        }
    }

    /// An id for [`Device::find`] that stays the same across replugs and reboots, such as
    /// `usb-046d:082d-A1B2C3D4-if00-index0` or `platform-ff910000.isp0-rkisp1_mainpath`.
    ///
    /// A USB camera is identified by its model and serial number, on any port. If it has no serial
    /// number, or while another camera with the same model and serial number is plugged in, the id
    /// also includes the port and is valid only on that port.
    pub fn id(&self) -> &str {
        &self.identity.ids[self.unique]
    }

    /// The path to pass to [`Device::open`].
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The node's name in sysfs. It is available even without permission to open the node.
    pub fn name(&self) -> Option<&str> {
        self.identity.name.as_deref()
    }

    /// The node's capabilities, as read when it was listed.
    ///
    /// # Errors
    ///
    /// The [error of `Device::open`](Device::open), if the node could not be opened. That is
    /// typically [`ErrorKind::PermissionDenied`].
    pub fn capabilities(&self) -> Result<&Capabilities> {
        self.capabilities.as_ref().map_err(Error::clone)
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?} ({})", self.path.display(), self.name().unwrap_or_default(), self.id())
    }
}

/// # Listing the devices
impl Device {
    /// Lists the `/dev/video*` nodes in numeric order. Each node is opened briefly to read its
    /// capabilities. A node that cannot be opened is still listed, and [`Node::capabilities`]
    /// returns its error.
    ///
    /// ```no_run
    /// for node in v4l2_mplane::Device::list()? {
    ///     println!("{} is {}", node.path().display(), node.id());
    /// }
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Os`] if `/dev` cannot be read.
    pub fn list() -> Result<Vec<Node>> {
        let paths = video_paths()?;
        let all: Vec<_> = paths.iter().map(|path| identify(path)).collect();
        Ok(paths.into_iter().map(|path| Node::read(path, &all)).collect())
    }
}

/// Returns the file names in a directory that consist of `prefix` and a number, in numeric order.
pub(crate) fn numbered_nodes(folder: impl AsRef<Path>, prefix: &str) -> Result<Vec<String>> {
    let folder = folder.as_ref();
    let failed = |error: std::io::Error| {
        let error = Action::new("list").failed_io("readdir", &error).with_kind(ErrorKind::Os);
        error.during(format_args!("list {}", folder.display()))
    };
    let mut names: Vec<String> = Vec::new();
    for entry in fs::read_dir(folder).map_err(failed)? {
        let name = entry.map_err(failed)?.file_name().to_string_lossy().into_owned();
        let digits = name.strip_prefix(prefix).unwrap_or_default();
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            names.push(name);
        }
    }
    names.sort_by_key(|name| (name.len(), name.clone()));
    Ok(names)
}
