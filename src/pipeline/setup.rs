//! Applies a plan to one route and to the links around it.

use super::carry::Carrier;
use super::explore::Plan;
use super::fit::Fit;
use super::idle::{self, IdleLinks};
use super::journal::Journal;
use super::route::{self, Frozen, Hop, Route};
use super::{source, Pipeline};
use crate::device::optional;
use crate::error::{ErrorKind, Result};
use crate::format::{Colorimetry, FourCc, FrameRate, YcbcrEncoding};
use crate::media::{Link, Nodes, PadFormat, PadId, Sensor, TracedColors, Which};
use crate::negotiate::{Negotiated, Preferences, Stop};

pub(super) struct Setup<'a> {
    pub pipeline: &'a Pipeline,
    pub nodes: &'a Nodes<'a>,
    pub preferences: &'a Preferences,
    /// The first pad of the route. It lies before the hops if it feeds a running stream.
    source: PadId,
    pub hops: Vec<Hop>,
    /// The links to switch, with those to disable first.
    switched: Vec<Link>,
    /// The links outside the route that stay enabled.
    beside: Vec<Link>,
}

/// Whether a block has no format of its own. In Rockchip's vendor kernel, such blocks report the
/// sensor's format on their first pad, and refuse every other request.
fn only_passes_on(nodes: &Nodes<'_>, hop: &Hop) -> bool {
    let refuses = |which, pad: PadId| {
        let format =
            nodes.subdevice(pad.entity).and_then(|node| node.exchange_format(which, pad.pad, None));
        format
            .is_err_and(|error| matches!(error.kind(), ErrorKind::Refused | ErrorKind::Unsupported))
    };
    refuses(Which::Try, hop.entry()) && refuses(Which::Active, hop.exit())
}

impl<'a> Setup<'a> {
    /// Returns `None` if `cuts_branches` is set and there is no branch to disable.
    pub fn new(
        pipeline: &'a Pipeline,
        nodes: &'a Nodes<'a>,
        preferences: &'a Preferences,
        route: &Route,
        frozen: &Frozen<'_>,
        idle: &IdleLinks,
        cuts_branches: bool,
    ) -> Option<Self> {
        let graph = &nodes.graph;
        let mut switched: Vec<Link> =
            route.iter().flat_map(|link| route::rivals(graph, link)).copied().collect();
        for link in idle.beside(graph, route) {
            if !switched.contains(link) {
                switched.push(*link);
            }
        }
        let stays = |link: &Link| {
            link.is_enabled()
                && !route.contains(link)
                && !switched.contains(link)
                && !frozen.covers(link.sink)
        };
        let mut beside: Vec<Link> = graph.links.iter().copied().filter(stays).collect();
        if cuts_branches {
            let can_go = |link: &Link| {
                !link.is_immutable() && route.iter().any(|own| own.source == link.source)
            };
            beside.iter().find(|link| can_go(link))?;
            switched.extend(beside.iter().filter(|link| can_go(link)));
            beside.retain(|link| !can_go(link));
        }
        // A second input of an entity on the route must not undo what the route has set there.
        beside.retain(|link| route.iter().all(|own| !graph.joins(own.sink, link.sink)));
        switched.extend(route.iter().filter(|link| !link.is_enabled()));
        let mut hops = route::hops(graph, route, frozen);
        let first = hops[0].entity;
        hops.retain(|hop| hop.entity == first || !only_passes_on(nodes, hop));
        Some(Self { source: route[0].source, pipeline, nodes, preferences, hops, switched, beside })
    }

    /// Applies a plan to the active state if there is a journal, and otherwise to the try state.
    pub fn carry_out(
        &self,
        sensor: &Sensor,
        fourcc: FourCc,
        plan: &Plan,
        journal: Option<&Journal<'a>>,
    ) -> Result<Negotiated, Stop> {
        let graph = &self.nodes.graph;
        let mut notes = self.switch_links(journal)?;
        if self.hops[0].sink.is_some() {
            notes.push(format!("the route starts at {:?}, which is not a sensor", sensor.name()));
        }
        notes.extend(plan.note());
        let carrier = Carrier {
            wanted_colors: self.wanted_colors(fourcc),
            ..Carrier::new(self.nodes, journal)
        };
        let (output, colors) = self.carry(&carrier, plan, &mut notes)?;
        self.preferences.check_size(output.size)?;
        let rate = match journal {
            Some(journal) => self.tune(sensor, plan, journal)?,
            None => plan.start.rate,
        };
        let place = format!("at {:?}", graph.at(graph.node).name);
        let mut outcome =
            self.set_node(fourcc, &output, colors, journal).map_err(|stop| stop.at(&place))?;
        if journal.is_some() {
            if let Some(fault) = self.pipeline.nodes()?.mismatch(None).map_err(Stop::Fatal)? {
                return Err(format!("on setting it, {fault}").into());
            }
        }
        outcome.frame_rate = rate.or(outcome.frame_rate);
        outcome.adjustments = self.preferences.differences(&outcome.format, outcome.frame_rate);
        outcome.notes.splice(..0, notes);
        Ok(outcome)
    }

    /// The part of the preferred colorimetry that an ISP can produce without tuning data: a standard
    /// matrix and a range. Hardware that goes on to make RGB needs the ISP's default.
    fn wanted_colors(&self, fourcc: FourCc) -> Colorimetry {
        use YcbcrEncoding as Matrix;
        if self.preferences.colorimetry == Colorimetry::default() || fourcc.is_rgb() {
            return Colorimetry::default();
        }
        let wanted = self.preferences.colorimetry.resolve(fourcc);
        let matrix = [Matrix::REC709, Matrix::BT2020, Matrix::SMPTE240M]
            .into_iter()
            .find(|&matrix| wanted.encoding() == matrix.into());
        Colorimetry::default()
            .with_encoding(matrix.unwrap_or(Matrix::BT601))
            .with_quantization(wanted.quantization())
    }

    /// Switches the links, and returns a note for each one that it disables.
    fn switch_links(&self, journal: Option<&Journal<'a>>) -> Result<Vec<String>, Stop> {
        let mut notes = Vec::new();
        for link in &self.switched {
            if link.is_enabled() {
                let [source, sink] =
                    [link.source, link.sink].map(|pad| self.nodes.graph.pad_name(pad));
                notes.push(format!("disabled the link from {source} to {sink}"));
            }
            journal.map(|journal| journal.switch(link)).transpose().map_err(Stop::Fatal)?;
        }
        if self.pipeline.device.quirks().waits_for_linked_nodes {
            notes.extend(idle::awaited_nodes(&self.nodes.graph, &self.switched));
        }
        Ok(notes)
    }

    /// Sets each hop and its branches, and returns the format and colours that reach the video
    /// node.
    fn carry(
        &self,
        carrier: &Carrier<'_, 'a>,
        plan: &Plan,
        notes: &mut Vec<String>,
    ) -> Result<(PadFormat, TracedColors), Stop> {
        let mut unvisited = self.beside.clone();
        let mut codes = plan.codes.iter();
        let mut format = carrier.begin(&self.hops[0], &plan.start.mode)?;
        let mut colors = TracedColors::of_pad(&format);
        if self.hops[0].is_frozen {
            colors = optional(self.nodes.trace_colors_to(self.hops[0].exit()))?
                .flatten()
                .unwrap_or(colors);
        }
        format.colorimetry = colors.colorimetry;
        for hop in &self.hops {
            let (incoming, branches) = (format, carrier.onward(hop.exit(), &mut unvisited)?);
            if let Some(&code) = hop.sink.and_then(|_| codes.next()) {
                carrier.enter(hop.entry(), &incoming)?;
                format = carrier.pass(hop.entry(), hop.exit(), &incoming, code, plan.fit)?.format;
                colors = colors.through(&format);
                format.colorimetry = colors.colorimetry;
            }
            for (link, old) in branches {
                let output = match hop.sink {
                    _ if link.source == hop.exit() => format,
                    Some(_) => {
                        carrier.leave(link.source, &incoming, old.code, Fit::Stretch(old.size))?
                    }
                    None => old,
                };
                carrier.branch(&link, &output, &mut unvisited, notes)?;
            }
        }
        Ok((format, colors))
    }

    /// The rate that the route's source has now.
    pub fn current_rate(&self) -> Result<Option<FrameRate>> {
        let rate = self
            .nodes
            .subdevice(self.source.entity)
            .and_then(|node| node.frame_rate(self.source.pad));
        Ok(optional(rate)?.flatten())
    }

    /// Sets the sensor's frame rate, restores the controls that its new mode has changed, and
    /// returns the rate.
    fn tune(
        &self,
        sensor: &Sensor,
        plan: &Plan,
        journal: &Journal<'a>,
    ) -> Result<Option<FrameRate>, Stop> {
        if !self.hops[0].is_frozen {
            source::set_rate(sensor, &plan.start, self.preferences)?;
            journal.keep_controls(self.source.entity)?;
        }
        let rate = self.current_rate()?;
        let place = format!("on {}", self.nodes.graph.pad_name(self.source));
        self.preferences.check_rate(rate).map_err(|reason| Stop::Rejected(reason).at(&place))?;
        Ok(rate)
    }
}
