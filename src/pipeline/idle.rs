//! Links to video nodes that nobody uses, on a driver that waits for every linked node.
//!
//! rp1-cfe starts the sensor only when each node with an enabled link is streaming. So a link that
//! another program has left enabled stops every frame.

use super::route::{Frozen, Route};
use crate::media::{Graph, Link};

/// The enabled links that serve no other active video node.
#[derive(Default)]
pub(super) struct IdleLinks {
    links: Vec<Link>,
    /// The stream starts at once, so the caller cannot open another node first.
    starts_now: bool,
}

impl IdleLinks {
    /// `in_use` has the nodes with buffers. A node that this process has open is active too, because
    /// a program that uses several nodes sets them all up before it starts any.
    pub fn find(graph: &Graph, in_use: &[u32], starts_now: bool) -> Self {
        let mut active = [in_use, &graph.open_video_nodes()].concat();
        active.retain(|&node| node != graph.node);
        let needed = Frozen::upstream_of(graph, &active);
        let is_idle = |link: &Link| {
            link.is_enabled()
                && !link.is_immutable()
                && !needed.contains(link)
                && !active.contains(&link.source.entity)
        };
        Self { links: graph.links.iter().copied().filter(is_idle).collect(), starts_now }
    }

    /// The links to disable for a route. A block on the route keeps the link from its parameter
    /// node, if the caller can still open that node.
    pub fn beside<'a>(
        &'a self,
        graph: &'a Graph,
        route: &'a Route,
    ) -> impl Iterator<Item = &'a Link> {
        let configures_route = |link: &Link| {
            graph.at(link.source.entity).is_video_node()
                && route.iter().any(|own| own.sink.entity == link.sink.entity)
        };
        self.links.iter().filter(move |link| {
            !route.contains(link) && (self.starts_now || !configures_route(link))
        })
    }
}

/// A note for each other video node that stays linked when the `switched` links have been switched.
pub(super) fn awaited_nodes(graph: &Graph, switched: &[Link]) -> Vec<String> {
    let staying = graph.links.iter().filter(|link| link.is_enabled() && !switched.contains(link));
    staying
        .flat_map(|link| [link.source.entity, link.sink.entity])
        .filter(|&entity| entity != graph.node && graph.at(entity).is_video_node())
        .map(|entity| {
            format!("frames arrive only while {:?} is streaming too", graph.at(entity).name)
        })
        .collect()
}
