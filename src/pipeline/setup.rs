//! One route, what becomes of the links around it, and carrying out a plan along it.

use super::carry::Carrier;
use super::explore::Plan;
use super::fit::Fit;
use super::journal::Journal;
use super::route::{self, Frozen, Hop, Route};
use super::{source, Pipeline};
use crate::device::optional;
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Colorimetry, Direction, Field, FormatRequest, FourCc, FrameRate};
use crate::media::{Link, Nodes, PadFormat, PadId, Sensor, Which};
use crate::negotiate::{Mode, Negotiated, Preferences, Stop};

pub(super) struct Setup<'a> {
    pub pipeline: &'a Pipeline,
    pub nodes: &'a Nodes<'a>,
    pub preferences: &'a Preferences,
    /// The first pad of the route, which lies before the hops if it feeds a running stream.
    source: PadId,
    pub hops: Vec<Hop>,
    /// The links to switch, those to disable first.
    switched: Vec<Link>,
    /// The enabled links that stay, other than the route's.
    beside: Vec<Link>,
}

/// Whether a block has no format of its own. Those in Rockchip's kernel answer for the sensor on
/// their first pad, and refuse all else.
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
    /// `None` if it is to cut branches and there are none to cut.
    pub fn new(
        pipeline: &'a Pipeline,
        nodes: &'a Nodes<'a>,
        preferences: &'a Preferences,
        route: &Route,
        frozen: &Frozen<'_>,
        cuts_branches: bool,
    ) -> Option<Self> {
        let graph = &nodes.graph;
        let mut switched: Vec<Link> =
            route.iter().flat_map(|link| route::rivals(graph, link)).copied().collect();
        let stays = |link: &Link| {
            link.is_enabled()
                && !route.contains(link)
                && !switched.contains(link)
                && !frozen.holds(link.sink)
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

    /// Goes through a plan: for real with a journal, and otherwise as a try.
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
            notes.push(format!("the route starts at {:?}, which is no sensor", sensor.name()));
        }
        notes.extend(plan.note());
        let output = self.carry(&Carrier { nodes: self.nodes, journal }, plan, &mut notes)?;
        self.preferences.check_size(output.size)?;
        let rate = match journal {
            Some(journal) => self.tune(sensor, plan, journal)?,
            None => plan.start.rate,
        };
        let place = format!("at {:?}", graph.at(graph.node).name);
        let mut outcome =
            self.set_node(fourcc, &output, journal).map_err(|stop| stop.at(&place))?;
        if journal.is_some() {
            if let Some(fault) = self.pipeline.nodes()?.mismatch(None).map_err(Stop::Fatal)? {
                return Err(format!("on setting it, {fault}").into());
            }
        }
        outcome.frame_rate = rate.or(outcome.frame_rate);
        outcome.adjustments = self.preferences.differences(&outcome.format, outcome.frame_rate);
        outcome.notes = notes;
        Ok(outcome)
    }

    /// Gives a note for each link that it disables.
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
        Ok(notes)
    }

    /// Sets each hop and its branches, and gives the format that reaches the video node.
    fn carry(
        &self,
        carrier: &Carrier<'_, 'a>,
        plan: &Plan,
        notes: &mut Vec<String>,
    ) -> Result<PadFormat, Stop> {
        let mut unvisited = self.beside.clone();
        let mut codes = plan.codes.iter();
        let mut format = carrier.begin(&self.hops[0], &plan.start.mode)?;
        for hop in &self.hops {
            let (incoming, branches) = (format, carrier.onward(hop.exit(), &mut unvisited)?);
            if let Some(&code) = hop.sink.and_then(|_| codes.next()) {
                carrier.enter(hop.entry(), &incoming)?;
                format = carrier.pass(hop.entry(), hop.exit(), &incoming, code, plan.fit)?.format;
            }
            for (link, old) in branches {
                let gives = match hop.sink {
                    _ if link.source == hop.exit() => format,
                    Some(_) => {
                        carrier.leave(link.source, &incoming, old.code, Fit::Stretch(old.size))?
                    }
                    None => old,
                };
                carrier.branch(&link, &gives, &mut unvisited, notes)?;
            }
        }
        Ok(format)
    }

    /// The rate that the route's source has now.
    pub fn current_rate(&self) -> Result<Option<FrameRate>> {
        let rate = self
            .nodes
            .subdevice(self.source.entity)
            .and_then(|node| node.frame_rate(self.source.pad));
        Ok(optional(rate)?.flatten())
    }

    /// Sets the sensor's rate, puts back the controls that its mode has upset, and gives the rate.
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

    fn set_node(
        &self,
        fourcc: FourCc,
        gives: &PadFormat,
        journal: Option<&Journal<'a>>,
    ) -> Result<Negotiated, Stop> {
        let device = &self.pipeline.device;
        let mut pinned =
            self.preferences.for_node(fourcc).exact_size(gives.size.width, gives.size.height);
        if pinned.field == Field::ANY && gives.field != Field::ANY {
            pinned = pinned.field(gives.field);
        }
        let reasons = |error: Error| match error.rejections().first() {
            Some(first) => Stop::Rejected(first.reason().into()),
            None => error.into(),
        };
        let Some(journal) = journal else {
            return device
                .negotiate_alone(Direction::Capture, &pinned, Mode::DryRun)
                .map_err(reasons);
        };
        journal.save_node(device)?;
        let mut outcome =
            device.negotiate_alone(Direction::Capture, &pinned, Mode::Apply).map_err(reasons)?;
        // The node converts nothing, but some want to be told what they get.
        if pinned.colorimetry == Colorimetry::default()
            && gives.colorimetry != Colorimetry::default()
        {
            let labelled = FormatRequest::from(outcome.format)
                .colorimetry(gives.colorimetry)
                .without_conversion();
            outcome.format =
                device.read_back(Direction::Capture, journal.set_node(device, &labelled)?)?;
        }
        Ok(outcome)
    }
}
