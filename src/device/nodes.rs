//! Finding the video nodes of the machine.

use super::{Capabilities, Device};
use crate::error::{Action, Error, ErrorKind, Result};
use std::fs;
use std::path::{Path, PathBuf};

/// One `/dev/video*` node, from [`Device::list`].
#[derive(Clone, Debug)]
pub struct Node {
    path: PathBuf,
    name: Option<String>,
    capabilities: Result<Capabilities>,
}

impl Node {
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

impl Device {
    /// The machine's video nodes, in numeric order. Each is opened briefly; one that cannot be
    /// opened is listed with its error.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Os`] if `/dev` cannot be read.
    pub fn list() -> Result<Vec<Node>> {
        let names = numbered_nodes("/dev", "video")?;
        let node = |file: &String| {
            let path = Path::new("/dev").join(file);
            let name = fs::read(format!("/sys/class/video4linux/{file}/name")).ok();
            Node {
                name: name.map(|name| super::text(name.trim_ascii_end())),
                capabilities: Self::open(&path).map(|device| device.capabilities),
                path,
            }
        };
        Ok(names.iter().map(node).collect())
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
