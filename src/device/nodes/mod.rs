//! Finding the video nodes of the machine.

pub(super) mod find;
mod identity;
pub(super) mod monitor;

use super::{Capabilities, Device};
use crate::error::{Action, Error, ErrorKind, Result};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

/// One `/dev/video*` node, from [`Device::list`]. It prints as its path, name and id.
#[derive(Clone, Debug)]
pub struct Node {
    path: PathBuf,
    name: Option<String>,
    /// Every text that names it, and the place of the first that names no other node.
    ids: Vec<String>,
    unique: usize,
    capabilities: Result<Capabilities>,
}

fn all_ids(files: &[String]) -> Vec<Vec<String>> {
    files.iter().map(|file| identity::ids(file)).collect()
}

impl Node {
    /// Opens `/dev/{file}` briefly. `all` are the ids of every node.
    fn read(file: &str, all: &[Vec<String>]) -> Self {
        let (path, ids) = (Path::new("/dev").join(file), identity::ids(file));
        let is_unique = |id: &String| all.iter().filter(|others| others.contains(id)).count() <= 1;
        Self {
            name: identity::name(file),
            unique: ids.iter().position(is_unique).unwrap_or(ids.len() - 1),
            ids,
            capabilities: Device::open(&path).map(|device| device.capabilities),
            path,
        }
    }

    /// A text for [`Device::find`] that stays the same across replugs and reboots, such as
    /// `usb-046d:082d-A1B2C3D4-if00-index0` or `platform-ff910000.isp0-rkisp1_mainpath`.
    ///
    /// A USB camera goes by its model and serial number, on any port. If it has no serial number,
    /// or while one with the same is plugged in, the id names its port too, and holds only there.
    pub fn id(&self) -> &str {
        &self.ids[self.unique]
    }

    fn answers_to(&self, id: &str) -> bool {
        self.ids.iter().any(|own| own == id)
    }
    /// The path to give to [`Device::open`].
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The node's own name in sysfs, which is readable even if the node is not.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// What the node can do.
    ///
    /// # Errors
    ///
    /// The error that [`Device::open`] gave for it.
    pub fn capabilities(&self) -> Result<&Capabilities> {
        self.capabilities.as_ref().map_err(Error::clone)
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?} ({})", self.path.display(), self.name().unwrap_or_default(), self.id())
    }
}

impl Device {
    /// The machine's video nodes, in numeric order. Each is opened briefly; one that cannot be
    /// opened is listed with its error.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Os`] if `/dev` cannot be read.
    pub fn list() -> Result<Vec<Node>> {
        let files = numbered_nodes("/dev", "video")?;
        let ids = all_ids(&files);
        Ok(files.iter().map(|file| Node::read(file, &ids)).collect())
    }
}

/// The names in a folder that are `prefix` and a number, in numeric order.
pub(crate) fn numbered_nodes(folder: &str, prefix: &str) -> Result<Vec<String>> {
    let failed = |error: std::io::Error| {
        let error = Action::new("list").failed_io("readdir", &error).with_kind(ErrorKind::Os);
        error.during(format_args!("list {folder}"))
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
