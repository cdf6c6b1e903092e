//! Finds the routes from a source to the video node. There is no I/O here.

use crate::error::{excerpt, Action, ErrorKind, Result};
use crate::media::{Entity, Graph, Link, PadId, CHAIN_LIMIT};

/// The maximum number of routes that are tried.
const ROUTE_LIMIT: usize = 32;
/// The maximum number of partial routes that are examined.
const STEP_LIMIT: usize = 4096;

/// The links from a source to the video node, in that order. It is never empty.
pub(super) type Route = Vec<Link>;

pub(super) fn named<'a>(graph: &'a Graph, name: &str) -> Result<&'a Entity> {
    graph.find(name).ok_or_else(|| {
        let names: Vec<_> = graph.entities().iter().map(Entity::name).collect();
        let error = error!(Action::new("find"), NotFound, "the graph has only {names:?}");
        error.during(format_args!("find the entity {}", excerpt(name)))
    })
}

/// The enabled links that feed video nodes which are in use. The pads that they connect must not
/// change.
pub(super) struct Frozen<'a> {
    graph: &'a Graph,
    links: Vec<Link>,
}

impl<'a> Frozen<'a> {
    pub fn upstream_of(graph: &'a Graph, nodes: &[u32]) -> Self {
        let mut pads: Vec<_> = nodes.iter().map(|&node| graph.node_pad(node)).collect();
        let mut links = Vec::new();
        while let Some(pad) = pads.pop() {
            for link in graph.feeders(pad).filter(|link| link.is_enabled()) {
                if !links.contains(link) {
                    links.push(*link);
                    pads.push(link.source);
                }
            }
        }
        Self { graph, links }
    }

    pub fn contains(&self, link: &Link) -> bool {
        self.links.contains(link)
    }

    pub fn covers(&self, pad: PadId) -> bool {
        self.links
            .iter()
            .any(|link| self.graph.joins(link.source, pad) || self.graph.joins(link.sink, pad))
    }
}

/// The routes from `source`, or from any entity that nothing feeds, best first. No link into a
/// `frozen` pad is switched.
pub(super) fn routes(
    graph: &Graph,
    source: Option<&Entity>,
    frozen: &Frozen<'_>,
    action: Action,
) -> Result<Vec<Route>> {
    let from_subdevice = |link: &&Link| !graph.at(link.source.entity).is_video_node();
    let is_usable = |link: &&Link| {
        let can_switch = |link: &Link| !link.is_immutable() && !frozen.covers(link.sink);
        link.is_enabled() || (can_switch(link) && rivals(graph, link).all(can_switch))
    };
    let mut found = Vec::new();
    let mut open: Vec<Route> = vec![Vec::new()];
    for _ in 0..STEP_LIMIT {
        let Some(route) = open.pop() else { break };
        let pad = route.first().map_or(graph.node_pad(graph.node), |link| link.source);
        let head = pad.entity;
        let feeders = || graph.feeders(pad).filter(from_subdevice);
        if !route.is_empty()
            && source.map_or(feeders().next().is_none(), |source| source.id == head)
        {
            found.push(route);
        } else if route.len() < CHAIN_LIMIT {
            let is_new = |link: &&Link| {
                link.source.entity != head
                    && route.iter().all(|later| later.sink.entity != link.source.entity)
            };
            let mut longer: Vec<_> =
                feeders().filter(is_usable).filter(is_new).take(ROUTE_LIMIT).collect();
            longer.reverse();
            open.extend(longer.into_iter().map(|link| [&[*link], &route[..]].concat()));
        }
    }
    if found.is_empty() {
        let from = source.map_or("a source".into(), |source| format!("{:?}", source.name));
        let to = &graph.at(graph.node).name;
        return Err(error!(action, BrokenPipeline, "no route of at most {CHAIN_LIMIT} usable links, and without a cycle, leads from {from} to {to:?}"));
    }
    // A route without a sensor is never used if there is one with a sensor.
    let has_sensor = |route: &Route| graph.at(route[0].source.entity).first_sink().is_none();
    if found.iter().any(has_sensor) {
        found.retain(has_sensor);
    }
    let mut best = found;
    best.sort_by_cached_key(|route| cost(graph, route));
    best.truncate(ROUTE_LIMIT);
    // camss refuses to link a receiver that has no sensor, but the next entity can generate a test
    // pattern.
    let can_shorten = |route: &&Route| {
        source.is_none() && !has_sensor(route) && route.len() > 1 && !route[0].is_enabled()
    };
    let shortened: Vec<Route> =
        best.iter().filter(can_shorten).map(|route| route[1..].to_vec()).collect();
    for route in shortened {
        if !best.contains(&route) {
            best.push(route);
        }
    }
    Ok(best)
}

/// Counts the links that a route takes from other routes, the pads that it must share, and the
/// links that it must enable. Another camera's route is therefore used only if no free one is left.
fn cost(graph: &Graph, route: &Route) -> (usize, usize, usize) {
    let new = || route.iter().filter(|link| !link.is_enabled());
    let is_used =
        |pad: PadId| graph.links.iter().any(|link| link.is_enabled() && link.source == pad);
    let taken = new().flat_map(|link| rivals(graph, link)).count();
    (taken, new().filter(|link| is_used(link.source)).count(), new().count())
}

/// The other enabled links into the same sink pad, which accepts only one.
pub(super) fn rivals<'a>(graph: &'a Graph, link: &'a Link) -> impl Iterator<Item = &'a Link> {
    graph.links.iter().filter(move |other| {
        other.sink == link.sink && other.source != link.source && other.is_enabled()
    })
}

/// One entity of a route, with the pads by which the picture enters and leaves.
#[derive(Clone, Copy)]
pub(super) struct Hop {
    pub entity: u32,
    pub sink: Option<u32>,
    pub source: u32,
    /// The entity feeds a running stream, so its source pad is used as it is.
    pub is_frozen: bool,
}

impl Hop {
    pub fn exit(&self) -> PadId {
        PadId { entity: self.entity, pad: self.source }
    }

    /// The first pad on which a format is set.
    pub fn entry(&self) -> PadId {
        PadId { entity: self.entity, pad: self.sink.unwrap_or(self.source) }
    }
}

/// The entities of a route from the last frozen one on, without the video node. If the first entity
/// is not a sensor, its format is set on its sink pad.
pub(super) fn hops(graph: &Graph, route: &Route, frozen: &Frozen<'_>) -> Vec<Hop> {
    let mut hops = Vec::new();
    let mut sink = graph.sink_for(route[0].source);
    for link in route {
        let PadId { entity, pad: source } = link.source;
        let is_frozen = frozen.covers(link.source);
        if is_frozen {
            hops.clear();
            sink = None;
        }
        hops.push(Hop { entity, sink, source, is_frozen });
        sink = Some(link.sink.pad);
    }
    hops
}
