//! Finding why a pipeline would not start.

use super::pad_format::describe;
use super::{Controller, Interface, Link, Nodes};
use crate::device::{optional, Device};
use crate::error::Result;
use crate::format::Format;

impl Nodes<'_> {
    /// The first enabled link whose ends disagree, in words. `own` stands in for the node's format.
    pub fn mismatch(&self, own: Option<Format>) -> Result<Option<String>> {
        for link in self.validated_links() {
            if let Some((gives, takes)) = self.disagreement(&link, own)? {
                let [source, sink] = [link.source, link.sink].map(|pad| self.graph.pad_name(pad));
                return Ok(Some(format!("{source} gives {gives}, but {sink} is set to {takes}")));
            }
        }
        Ok(None)
    }

    /// Says so if the enabled links lead to no source.
    pub fn missing_source(&self) -> Result<Option<String>> {
        if self.node_stands_alone() {
            return Ok(None);
        }
        let graph = &self.graph;
        let pad = graph.chain().first().map_or(graph.node_pad(graph.node), |link| link.source);
        let head = graph.at(pad.entity);
        for link in graph.feeders(pad).filter(|link| link.is_enabled()) {
            let source = graph.at(link.source.entity);
            if source.interface == Interface::Video && self.video_format(source.id)?.is_some() {
                return Ok(None);
            }
        }
        Ok(head.first_sink().map(|_| format!("no source is connected to {:?}", head.name)))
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

    /// What the source gives and what the sink takes, if they differ.
    fn disagreement(&self, link: &Link, own: Option<Format>) -> Result<Option<(String, String)>> {
        if self.graph.at(link.source.entity).interface != Interface::Subdevice {
            return Ok(None);
        }
        let gives = optional(self.subdevice(link.source.entity)?.format(link.source.pad))?;
        let Some(gives) = gives.filter(|format| format.is_picture()) else { return Ok(None) };
        let sink = link.sink.entity;
        let takes = match self.graph.at(sink).interface {
            Interface::None => None,
            Interface::Subdevice => {
                let takes = optional(self.subdevice(sink)?.format(link.sink.pad))?;
                takes.filter(|takes| !gives.feeds_pad(takes)).map(|takes| takes.to_string())
            }
            Interface::Video => {
                let stores = self.video(sink)?.stores(gives.code)?;
                let takes = own.filter(|_| sink == self.graph.node).or(self.video_format(sink)?);
                let suits = |takes: &Format| {
                    gives.feeds(takes.size(), takes.field()) && stores.contains(&takes.fourcc())
                };
                takes
                    .filter(|takes| !suits(takes))
                    .map(|takes| describe(&takes.fourcc().spoken(), takes.size(), takes.field()))
            }
        };
        Ok(takes.map(|takes| (gives.to_string(), takes)))
    }
}

fn nodes_of(device: &Device) -> Option<Nodes<'_>> {
    let controller = device.is_in_pipeline().then(|| Controller::of(device))?;
    Some(Nodes::new(controller.ok()?.graph().ok()?, device))
}

/// How a node's pipeline disagrees with `format` or with itself, if that can be found out.
pub(crate) fn mismatch(device: &Device, format: Format) -> Option<String> {
    nodes_of(device)?.mismatch(Some(format)).ok()?
}

/// What is wrong with a node's pipeline, if that can be found out.
pub(crate) fn diagnose(device: &Device) -> Option<String> {
    let nodes = nodes_of(device)?;
    let faults: Vec<_> =
        [nodes.mismatch(None), nodes.missing_source()].into_iter().flatten().flatten().collect();
    (!faults.is_empty()).then(|| faults.join("; "))
}
