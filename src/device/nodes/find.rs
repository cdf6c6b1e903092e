//! Opens a node by its path, id, name, number or serial number.

use super::Node;
use crate::device::Device;
use crate::error::{excerpt, join, Action, Error, ErrorKind, Result};
use crate::format::Direction;
use std::path::PathBuf;

const FIND: Action = Action::new("find the device");

impl Node {
    /// Returns whether the node has a video queue, unlike a metadata node. A node that cannot be
    /// opened is assumed to have one.
    fn may_be_video(&self) -> bool {
        self.capabilities.as_ref().map_or(true, |capabilities| {
            capabilities.supports(Direction::Capture) || capabilities.supports(Direction::Output)
        })
    }

    fn has_name(&self, matches: impl Fn(&str) -> bool) -> bool {
        let card = self.capabilities.as_ref().ok().map(|capabilities| capabilities.card());
        self.may_be_video()
            && self.name().into_iter().chain(card).any(|name| matches(&name.to_lowercase()))
    }

    fn has_serial(&self, text: &str) -> bool {
        self.may_be_video()
            && self.identity.serial.as_ref().is_some_and(|serial| serial.eq_ignore_ascii_case(text))
    }
}

/// Returns the nodes that pass the first of the tests that any node passes. A device that has two
/// files in `/dev` counts once.
fn first_matches<'a>(nodes: &'a [Node], tests: &[&dyn Fn(&Node) -> bool]) -> Vec<&'a Node> {
    let Some(test) = tests.iter().find(|test| nodes.iter().any(test)) else { return Vec::new() };
    let mut found: Vec<&Node> = Vec::new();
    for node in nodes.iter().filter(|node| test(node)) {
        if found.iter().all(|earlier| earlier.identity.number != node.identity.number) {
            found.push(node);
        }
    }
    found
}

/// Returns the nodes that `text` can refer to.
fn matches<'a>(nodes: &'a [Node], text: &str) -> Vec<&'a Node> {
    if text.is_empty() {
        return Vec::new();
    }
    let (lower, file) = (text.to_lowercase(), format!("video{text}"));
    let by_name = first_matches(
        nodes,
        &[
            &|node| node.identity.ids.iter().any(|id| id == text),
            &|node| node.has_name(|name| name == lower),
            &|node| node.has_name(|name| name.contains(&lower)),
        ],
    );
    let by_number =
        first_matches(nodes, &[&|node| node.path.ends_with(&file), &|node| node.has_serial(text)]);
    if by_name.len() == 1 || by_number.is_empty() {
        by_name
    } else {
        by_number
    }
}

/// Adds a list of the video devices to an error.
fn with_device_list(error: Error, nodes: &[Node]) -> Error {
    let video_nodes: Vec<_> = nodes.iter().filter(|node| node.may_be_video()).collect();
    match video_nodes[..] {
        [] => error.and("there are no video devices"),
        _ => error.and(format_args!("there are {}", join(&video_nodes, ", "))),
    }
}

fn path_for(text: &str) -> Result<PathBuf> {
    let nodes = Device::list()?;
    let found = matches(&nodes, text);
    // Without permission to open them, a camera cannot be distinguished from its metadata node.
    let are_all_inaccessible = found.iter().all(|node| node.capabilities.is_err());
    let error = match found[..] {
        [] => with_device_list(error!(FIND, NotFound, "no id or name matches"), &nodes),
        [first, ref others @ ..] if others.is_empty() || are_all_inaccessible => {
            return Ok(first.path.clone())
        }
        _ => error!(FIND, InvalidInput, "several match: {}", join(&found, ", ")),
    };
    Err(error.during(format_args!("find the device {}", excerpt(text))))
}

/// # Finding a device by name
impl Device {
    /// Opens the node that `text` identifies. The text can be:
    ///
    /// - a path that starts with `/` or `.`, including a link such as those in `/dev/v4l/by-id`;
    /// - an [id](Node::id);
    /// - a name or a part of one, in any case;
    /// - a number, so that `2` means `/dev/video2`;
    /// - the serial number of a USB device.
    ///
    /// A number or a serial number is used only if the text does not match exactly one name. So on
    /// a machine whose only camera is a C920, `2` means that camera. A name or a serial number
    /// never selects a metadata node.
    ///
    /// ```no_run
    /// use v4l2_mplane::Device;
    ///
    /// let id = Device::list()?[0].id().to_string(); // to keep in a settings file
    /// let device = Device::find(&id)?;
    /// let device = Device::find("c920")?;
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] if no node matches, and [`ErrorKind::InvalidInput`] if several do.
    /// Both messages list nodes with their ids. Also the errors of [`open`](Self::open).
    pub fn find(text: impl AsRef<str>) -> Result<Self> {
        Ok(Self::find_with_path(text.as_ref())?.0)
    }

    /// Like [`find`](Self::find), and also returns the path that was opened.
    pub(crate) fn find_with_path(text: &str) -> Result<(Self, PathBuf)> {
        let text = text.trim();
        let path = if text.starts_with(['/', '.']) { text.into() } else { path_for(text)? };
        match Self::open(&path) {
            Ok(device) => Ok((device, path)),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                Err(with_device_list(error, &Self::list().unwrap_or_default()))
            }
            Err(error) => Err(error),
        }
    }
}
