//! The steps of negotiating a pipeline: for each route, plan, try the best plan, and apply it.

use super::carry::Carrier;
use super::journal::Journal;
use super::plan::{Plan, Planner};
use super::route::{self, Hop, Route};
use super::Pipeline;
use crate::device::optional;
use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Colorimetry, Direction, Field, FormatRequest, FourCc, FrameRate};
use crate::media::{Interface, Link, Nodes, PadFormat, PadId};
use crate::negotiate::{apply_rate, Mode, Negotiated, Preferences, Rejections, Stop};
use crate::sys::ioctl;

const ACTION: Action = Action::new("negotiate the pipeline");
/// The most plans that are tried on one route.
const PLAN_LIMIT: usize = 64;

/// A route, and what becomes of the links around it.
struct Setup<'a> {
    pipeline: &'a Pipeline,
    nodes: &'a Nodes<'a>,
    preferences: &'a Preferences,
    hops: Vec<Hop>,
    /// The links to switch, those to disable first.
    switched: Vec<Link>,
    /// The enabled links that stay, other than the route's.
    beside: Vec<Link>,
}

pub(super) fn negotiate(
    pipeline: &Pipeline,
    preferences: &Preferences,
    mode: Mode,
) -> Result<Negotiated> {
    preferences.validate(ACTION)?;
    let device = &pipeline.device;
    device.buffer_type(Direction::Capture, ACTION)?;
    let nodes = pipeline.nodes()?;
    let graph = &nodes.graph;
    if nodes.node_stands_alone() && pipeline.source.is_none() {
        return device.negotiate_alone(Direction::Capture, preferences, mode);
    }
    let frozen = frozen(&nodes, mode)?;
    let source = pipeline.source.as_ref().map(|name| route::named(graph, name)).transpose()?;
    let routes = route::routes(graph, source, &frozen, ACTION)?;

    let mut rejections = Rejections::default();
    let mut busy_link = None;
    // Only when no route works beside the other branches are those cut off.
    for cuts_branches in [false, true] {
        for route in &routes {
            let Some(setup) =
                Setup::new(pipeline, &nodes, preferences, route, &frozen, cuts_branches)
            else {
                continue;
            };
            match setup.run(mode, &mut rejections) {
                Ok(Some(outcome)) => return Ok(outcome),
                Ok(None) if cuts_branches => busy_link = None,
                Ok(None) => {}
                Err(error) if error.is_from(&ioctl::SETUP_LINK) => {
                    let fourcc = preferences.fourccs.first().copied().unwrap_or(FourCc(0));
                    rejections.add(
                        fourcc,
                        preferences.size.unwrap_or_default(),
                        error.to_string().into(),
                    )?;
                    busy_link = busy_link.or((error.kind() == ErrorKind::Busy).then_some(error));
                }
                Err(error) => return Err(error),
            }
        }
    }
    let listed = device.listed(Direction::Capture)?;
    Err(busy_link.unwrap_or_else(|| rejections.into_error(ACTION, &listed)))
}

/// The video nodes that are in use, and all that feeds them.
fn frozen(nodes: &Nodes<'_>, mode: Mode) -> Result<Vec<u32>> {
    let graph = &nodes.graph;
    let captures = graph
        .entities()
        .iter()
        .filter(|entity| entity.interface == Interface::Video && entity.first_sink().is_some());
    let in_use: Vec<_> =
        captures.map(|entity| entity.id).filter(|&id| nodes.is_in_use(id)).collect();
    if mode == Mode::Apply && in_use.contains(&graph.node) {
        return Err(ACTION.bare(ErrorKind::Busy));
    }
    Ok(route::upstream_of(graph, in_use))
}

impl<'a> Setup<'a> {
    /// `None` if it is to cut branches and there are none to cut.
    fn new(
        pipeline: &'a Pipeline,
        nodes: &'a Nodes<'a>,
        preferences: &'a Preferences,
        route: &Route,
        frozen: &[u32],
        cuts_branches: bool,
    ) -> Option<Self> {
        let graph = &nodes.graph;
        let mut switched: Vec<Link> =
            route.iter().flat_map(|link| route::rivals(graph, link)).copied().collect();
        let stays = |link: &Link| {
            link.is_enabled()
                && !route.contains(link)
                && !switched.contains(link)
                && !frozen.contains(&link.sink.entity)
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
        beside.retain(|link| route.iter().all(|own| own.sink.entity != link.sink.entity));
        switched.extend(route.iter().filter(|link| !link.is_enabled()));
        Some(Self {
            pipeline,
            nodes,
            preferences,
            hops: route::hops(graph, route, frozen),
            switched,
            beside,
        })
    }

    fn run(&self, mode: Mode, rejections: &mut Rejections) -> Result<Option<Negotiated>> {
        let Self { pipeline: Pipeline { device, controller, .. }, nodes, preferences, .. } = *self;
        let fourccs = preferences.ranked(&device.listed(Direction::Capture)?);
        let current = optional(device.format(Direction::Capture))?;
        let wanted =
            preferences.wanted_size(current.map(|format| format.size()).unwrap_or_default());
        let carrier = Carrier { nodes, journal: None };
        let mut planner = Planner {
            carrier,
            device,
            hops: &self.hops,
            preferences,
            fourccs: &fourccs,
            wanted,
            rejections,
            dead_ends: Vec::new(),
        };

        for (fourcc, plan) in planner.plans()?.into_iter().take(PLAN_LIMIT) {
            let journal = Journal::new(controller, nodes);
            let mut result = self.carry_out(fourcc, &plan, None);
            if result.is_ok() && mode == Mode::Apply {
                result = self.carry_out(fourcc, &plan, Some(&journal));
            }
            let reason = match result {
                Ok(outcome) => return Ok(Some(outcome)),
                Err(Stop::Fatal(error)) => return Err(journal.restore_after(error)),
                Err(Stop::Rejected(reason)) => journal.restore_after(rejected(&reason)).cause(),
            };
            rejections.add(fourcc, plan.output.size, reason.into())?;
        }
        Ok(None)
    }

    /// Goes through a plan: for real with a journal, and otherwise as a try.
    fn carry_out(
        &self,
        fourcc: FourCc,
        plan: &Plan,
        journal: Option<&Journal<'a>>,
    ) -> Result<Negotiated, Stop> {
        let graph = &self.nodes.graph;
        let mut notes = Vec::new();
        for link in &self.switched {
            if link.is_enabled() {
                notes.push(format!(
                    "disabled the link from {} to {}",
                    graph.pad_name(link.source),
                    graph.pad_name(link.sink)
                ));
            }
            journal.map(|journal| journal.switch(link)).transpose().map_err(Stop::Fatal)?;
        }
        let head = graph.at(self.hops[0].entity);
        if self.hops[0].sink.is_some() {
            notes.push(format!("the route starts at {:?}, which is no sensor", head.name));
        }
        let output = self.carry(&Carrier { nodes: self.nodes, journal }, plan, &mut notes)?;
        self.preferences.check_size(output.size)?;
        let rate = if journal.is_some() { self.set_rate(plan)? } else { plan.rate };
        let place = format!("at {:?}", graph.at(graph.node).name);
        let mut outcome =
            self.set_node(fourcc, &output, journal).map_err(|stop| stop.at(&place))?;
        if journal.is_some() {
            let now = Nodes::new(self.pipeline.controller.graph()?, &self.pipeline.device);
            if let Some(fault) = now.mismatch(None).map_err(Stop::Fatal)? {
                return Err(format!("on setting it, {fault}").into());
            }
        }
        outcome.frame_rate = rate.or(outcome.frame_rate);
        outcome.adjustments = self.preferences.differences(&outcome.format, outcome.frame_rate);
        outcome.notes = notes;
        Ok(outcome)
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
        let mut format = carrier.begin(&self.hops[0], &plan.mode)?;
        for hop in &self.hops {
            let source = PadId { entity: hop.entity, pad: hop.source };
            let (incoming, branches) = (format, carrier.onward(hop.entity, &mut unvisited)?);
            if let Some(&code) = hop.sink.and_then(|_| codes.next()) {
                carrier.enter(hop.entry(), &incoming, plan.target)?;
                format = carrier.leave(source, &incoming, code, plan.target)?;
            }
            for (link, old) in branches {
                let gives = match hop.sink {
                    _ if link.source == source => format,
                    Some(_) => carrier.leave(link.source, &incoming, old.code, Some(old.size))?,
                    None => old,
                };
                carrier.branch(&link, &gives, &mut unvisited, notes)?;
            }
        }
        Ok(format)
    }

    fn set_rate(&self, plan: &Plan) -> Result<Option<FrameRate>, Stop> {
        let hop = self.hops[0];
        let subdevice = self.nodes.subdevice(hop.entity)?;
        if !hop.is_frozen {
            apply_rate(self.preferences, plan.rate, |rate| {
                subdevice.set_frame_rate(hop.source, rate)
            })?;
        }
        let rate = optional(subdevice.frame_rate(hop.source))?.flatten();
        let place = format!("on {}", self.nodes.graph.pad_name(hop.entry()));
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

fn rejected(reason: &str) -> Error {
    ACTION.error(ErrorKind::NoMatch, format_args!("{reason}"))
}
