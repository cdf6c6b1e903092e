//! Finds out why a pipeline would not start.

use super::pad_format::describe;
use super::{Controller, Interface, Link, Nodes};
use crate::control::ControlId;
use crate::device::{optional, Device};
use crate::error::Result;
use crate::format::Format;
use crate::sys;

impl<'a> Nodes<'a> {
    /// A driver without `IO_MC` may set the pads itself when it starts, so they prove nothing.
    fn to_validate(device: &'a Device) -> Option<Self> {
        device.is_in_pipeline().then(|| Self::of(device))?
    }

    /// Describes the first enabled link whose ends do not match. If `own` is given, it is used in
    /// place of the video node's current format.
    pub fn mismatch(&self, own: Option<Format>) -> Result<Option<String>> {
        for link in self.validated_links() {
            if let Some((sent, expected)) = self.disagreement(&link, own)? {
                let [source, sink] = [link.source, link.sink].map(|pad| self.graph.pad_name(pad));
                return Ok(Some(format!(
                    "{source} outputs {sent}, but {sink} is set to {expected}"
                )));
            }
        }
        Ok(None)
    }

    /// Reports it if the enabled links do not lead back to a source.
    pub fn missing_source(&self) -> Result<Option<String>> {
        if self.node_stands_alone() {
            return Ok(None);
        }
        let graph = &self.graph;
        let pad = graph.chain().first().map_or(graph.node_pad(graph.node), |link| link.source);
        let head = graph.at(pad.entity);
        for link in graph.feeders(pad).filter(|link| link.is_enabled()) {
            let source = graph.at(link.source.entity);
            if source.is_video_node() && self.video_format(source.id)?.is_some() {
                return Ok(None);
            }
        }
        Ok(head.first_sink().map(|_| format!("no source is connected to {:?}", head.name)))
    }

    /// Reports a source that lacks the control from which a CSI-2 receiver learns its link frequency.
    fn missing_link_frequency(&self) -> Option<String> {
        let source = self.graph.at(self.graph.chain().first()?.source.entity);
        let control =
            self.subdevice(source.id).ok()?.describe_control(ControlId(sys::CID_LINK_FREQ));
        control.is_err().then(|| {
            format!(
                "{:?} reports no link frequency (V4L2_CID_LINK_FREQ), which the receiver needs",
                source.name
            )
        })
    }

    /// The links from the source to the node, and then all others that the kernel reaches from it.
    fn validated_links(&self) -> Vec<Link> {
        let mut links = self.graph.chain();
        let mut pads = vec![self.graph.node_pad(self.graph.node)];
        let mut next = 0;
        while let Some(&pad) = pads.get(next) {
            for link in self.graph.links.iter().filter(|link| link.is_enabled()) {
                let ends = [link.source, link.sink];
                if !ends.iter().any(|&end| self.graph.joins(end, pad)) {
                    continue;
                }
                if !links.contains(link) {
                    links.push(*link);
                }
                pads.extend(
                    ends.into_iter()
                        .find(|&end| !pads.iter().any(|&old| self.graph.joins(old, end))),
                );
            }
            next += 1;
        }
        links
    }

    /// Describes the formats at the source and at the sink of a link, if they do not match.
    fn disagreement(&self, link: &Link, own: Option<Format>) -> Result<Option<(String, String)>> {
        if self.graph.at(link.source.entity).interface != Interface::Subdevice {
            return Ok(None);
        }
        let sent = optional(self.subdevice(link.source.entity)?.format(link.source.pad))?;
        let Some(sent) = sent.filter(|format| format.is_picture()) else { return Ok(None) };
        let sink = link.sink.entity;
        let expected = match self.graph.at(sink).interface {
            Interface::None => None,
            Interface::Subdevice => {
                let expected = optional(self.subdevice(sink)?.format(link.sink.pad))?;
                expected
                    .filter(|expected| !sent.feeds_pad(expected))
                    .map(|expected| expected.to_string())
            }
            Interface::Video => {
                let stores = self.video(sink)?.stores(sent.code)?;
                let expected = match own {
                    Some(own) if sink == self.graph.node => Some(own),
                    _ => self.video_format(sink)?,
                };
                let suits = |expected: &Format| {
                    sent.feeds(expected.size(), expected.field())
                        && stores.contains(&expected.fourcc())
                };
                expected.filter(|expected| !suits(expected)).map(|expected| {
                    describe(&expected.fourcc().for_message(), expected.size(), expected.field())
                })
            }
        };
        Ok(expected.map(|expected| (sent.to_string(), expected)))
    }
}

/// Describes how a node's pipeline disagrees with `format` or with itself, if that can be found out.
pub(crate) fn mismatch(device: &Device, format: Format) -> Option<String> {
    Nodes::to_validate(device)?.mismatch(Some(format)).ok()?
}

/// Describes why `VIDIOC_STREAMON` failed with `errno`, if the pipeline shows a reason.
pub(crate) fn diagnose(device: &Device, errno: Option<i32>) -> Option<String> {
    let nodes = Nodes::to_validate(device)?;
    let mut faults: Vec<_> =
        [nodes.mismatch(None), nodes.missing_source()].into_iter().flatten().flatten().collect();
    // This is the error of the kernel's `v4l2_get_link_freq`.
    if errno == Some(libc::ENOENT) {
        faults.extend(nodes.missing_link_frequency());
    }
    (!faults.is_empty()).then(|| faults.join("; "))
}

/// Describes why the pipeline is not running, on a driver that returned success from
/// `VIDIOC_STREAMON` all the same.
pub(crate) fn silent_failure(device: &Device) -> Option<String> {
    if !device.quirks().hides_missing_link_frequency {
        return None;
    }
    let controller = Controller::of(device).ok()?;
    let nodes = Nodes::new(controller.graph().ok()?, device);
    let fault = nodes.missing_link_frequency()?;
    // A source can also report its frequency inside the kernel only. In that case the pipeline is
    // running, and the kernel refuses to disable its links.
    let link = *nodes.graph.chain().last()?;
    controller.set_link(&nodes.graph, &link, false).ok()?;
    match controller.set_link(&nodes.graph, &link, true) {
        Ok(()) => Some(fault),
        Err(error) => Some(format!("{fault}; {error}")),
    }
}
