//! Opening a node by what a person or a settings file calls it.

use super::Node;
use crate::device::Device;
use crate::error::{join, Action, Error, ErrorKind, Result};
use crate::format::Direction;

impl Node {
    /// One that cannot be opened may have pictures too.
    fn may_have_pictures(&self) -> bool {
        self.capabilities.as_ref().map_or(true, |about| {
            about.supports(Direction::Capture) || about.supports(Direction::Output)
        })
    }

    fn has_name(&self, matches: impl Fn(&str) -> bool) -> bool {
        let card = self.capabilities.as_ref().ok().map(|about| about.card());
        self.name().into_iter().chain(card).any(|name| matches(&name.to_lowercase()))
    }
}

/// The nodes that `text` means, by the closest kind of match that there is.
fn matches<'a>(nodes: &'a [Node], text: &str) -> Vec<&'a Node> {
    let lower = text.to_lowercase();
    let kinds: [&dyn Fn(&Node) -> bool; 3] = [
        &|node| node.answers_to(text),
        &|node| node.may_have_pictures() && node.has_name(|name| name == lower),
        &|node| node.may_have_pictures() && node.has_name(|name| name.contains(&lower)),
    ];
    let mut found =
        kinds.into_iter().map(|kind| nodes.iter().filter(|node| kind(node)).collect::<Vec<_>>());
    found.find(|found| !found.is_empty() && !text.is_empty()).unwrap_or_default()
}

/// Adds the nodes that there are to an error.
pub(crate) fn among(error: Error, nodes: &[Node]) -> Error {
    let with_pictures: Vec<_> = nodes.iter().filter(|node| node.may_have_pictures()).collect();
    match with_pictures[..] {
        [] => error.and(format_args!("there are no video devices")),
        _ => error.and(format_args!("there are {}", join(&with_pictures, ", "))),
    }
}

impl Device {
    /// Opens the node that has this [id](Node::id), this path, or this in its name, in any case. A
    /// path starts with `/` or `.`, and may be a link such as those in `/dev/v4l/by-id`. A name never
    /// means a camera's metadata node.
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
    /// [`ErrorKind::NotFound`] if none matches and [`ErrorKind::InvalidInput`] if several do, each
    /// with the nodes and their ids. Those of [`open`](Self::open).
    pub fn find(text: impl AsRef<str>) -> Result<Self> {
        const ACTION: Action = Action::new("find the device");
        let text = text.as_ref().trim();
        if text.starts_with(['/', '.']) {
            return Self::open(text).map_err(|error| match error.kind() {
                ErrorKind::NotFound => among(error, &Self::list().unwrap_or_default()),
                _ => error,
            });
        }
        let nodes = Self::list()?;
        let error = match matches(&nodes, text)[..] {
            [node] => return Self::open(node.path()),
            // Without permission, a camera cannot be told from its metadata node.
            [first, ref others @ ..]
                if others.iter().all(|node| node.capabilities.is_err())
                    && first.capabilities.is_err() =>
            {
                return Self::open(first.path())
            }
            [] => among(
                ACTION.error(ErrorKind::NotFound, format_args!("no id or name matches")),
                &nodes,
            ),
            ref several => ACTION.error(
                ErrorKind::InvalidInput,
                format_args!("several match: {}", join(several, ", ")),
            ),
        };
        Err(error.during(format_args!("find the device {text:?}")))
    }
}
