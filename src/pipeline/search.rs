//! The steps of negotiating a pipeline. For each route, this reads the sensor, explores what the
//! blocks can make from each mode, ranks the results, and applies the best plan that works.

use super::carry::Carrier;
use super::explore::Explorer;
use super::idle::IdleLinks;
use super::journal::Journal;
use super::modes::{self, Judged, Start};
use super::rank::{Choice, Ranking};
use super::route::{self, Frozen};
use super::setup::Setup;
use super::Pipeline;
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, FourCc};
use crate::media::{Nodes, Sensor};
use crate::negotiate::{Mode, Negotiated, Preferences, Rejections, Stop};
use crate::sys::ioctl;

const ACTION: Action = Action::new("negotiate the pipeline");

/// The maximum number of plans that are tried on one route after all of them have been ranked.
const PLAN_LIMIT: usize = 64;

/// The maximum number of modes that an error reports as too slow.
const SLOW_LIMIT: usize = 4;

/// Starts a stream on the pipeline once it has been set up.
pub(super) type Starter<'a> = &'a dyn Fn() -> Result<()>;

/// If `start` fails, the pipeline is restored as after any other failure.
pub(super) fn negotiate(
    pipeline: &Pipeline,
    preferences: &Preferences,
    mode: Mode,
    start: Option<Starter<'_>>,
) -> Result<Negotiated> {
    preferences.validate(ACTION)?;
    let device = &pipeline.device;
    device.buffer_type(Direction::Capture, ACTION)?;
    let nodes = pipeline.nodes()?;
    if nodes.node_stands_alone() && pipeline.source.is_none() {
        let outcome = device.negotiate_alone(Direction::Capture, preferences, mode)?;
        start.map_or(Ok(()), |start| start())?;
        return Ok(outcome);
    }
    let in_use = nodes.in_use();
    if mode == Mode::Apply && in_use.contains(&nodes.graph.node) {
        return Err(ACTION.bare(ErrorKind::Busy));
    }
    let frozen = Frozen::upstream_of(&nodes.graph, &in_use);
    let idle = if device.quirks().waits_for_linked_nodes {
        IdleLinks::find(&nodes.graph, &in_use, start.is_some())
    } else {
        IdleLinks::default()
    };
    let routes = pipeline.routes(&nodes, &frozen, ACTION)?;
    let mut rejections = Rejections::default();
    let mut busy_link = None;
    // Other branches are disabled only if no route works while they are linked.
    for cuts_branches in [false, true] {
        for setup in routes.iter().filter_map(|route| {
            Setup::new(pipeline, &nodes, preferences, route, &frozen, &idle, cuts_branches)
        }) {
            match Search::new(&setup, mode, start).and_then(|search| search.run(&mut rejections)) {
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

impl Pipeline {
    pub(super) fn routes(
        &self,
        nodes: &Nodes<'_>,
        frozen: &Frozen<'_>,
        action: Action,
    ) -> Result<Vec<route::Route>> {
        let source =
            self.source.as_ref().map(|name| route::named(&nodes.graph, name)).transpose()?;
        route::routes(&nodes.graph, source, frozen, action)
    }
}

/// The search along one route.
struct Search<'a> {
    setup: &'a Setup<'a>,
    mode: Mode,
    start: Option<Starter<'a>>,
    sensor: Sensor,
    ranking: Ranking<'a>,
}

impl<'a> Search<'a> {
    fn new(setup: &'a Setup<'a>, mode: Mode, start: Option<Starter<'a>>) -> Result<Self> {
        let (Setup { pipeline, nodes, preferences, .. }, first) = (setup, &setup.hops[0]);
        let sensor =
            if mode == Mode::Apply && !first.is_frozen && preferences.wanted_rate().is_some() {
                pipeline.measure(nodes, first, false)?
            } else {
                pipeline.read_source(nodes, first)?
            };
        Ok(Self {
            setup,
            mode,
            start,
            sensor,
            ranking: Ranking::new(&pipeline.device, &nodes.graph, preferences)?,
        })
    }

    fn run(mut self, rejections: &mut Rejections) -> Result<Option<Negotiated>> {
        let Setup { nodes, hops, .. } = self.setup;
        let [entry, exit] =
            [hops[0].entry(), hops[hops.len() - 1].exit()].map(|pad| nodes.graph.pad_name(pad));
        let mut explorer = Explorer::new(Carrier::new(nodes, None), hops);
        let (fits, mut choices) = (self.ranking.fits()?, Vec::new());
        let mut too_slow = Vec::new();
        for judged in self.starts()? {
            let Ok(start) = judged.map_err(|slow| too_slow.push(slow)) else { continue };
            for &fit in &fits {
                for plan in explorer.plans(start, fit)? {
                    for choice in self.ranking.choices(&plan, &exit, rejections)? {
                        if !self.ranking.is_ideal(&choice) {
                            choices.push(choice);
                        } else if let Some(outcome) = self.attempt(&choice, rejections)? {
                            return Ok(Some(outcome));
                        }
                    }
                }
            }
        }
        self.ranking.sort(&mut choices);
        for (index, choice) in choices.iter().enumerate().take(PLAN_LIMIT) {
            if let Some(mut outcome) = self.attempt(choice, rejections)? {
                outcome.notes.extend(self.ranking.advice(choice, &choices[index..]));
                return Ok(Some(outcome));
            }
        }
        let slow =
            too_slow.into_iter().map(|(mode, reason)| format!("with {mode} on {entry}, {reason}"));
        self.explain(slow.collect(), explorer.dead_ends, &exit, rejections).map(|()| None)
    }

    /// The source's modes, or only its current mode if it feeds a running stream.
    fn starts(&self) -> Result<Vec<Judged>> {
        let preferences = self.setup.preferences;
        if !self.setup.hops[0].is_frozen {
            return modes::starts(&self.sensor, preferences, self.ranking.wanted);
        }
        let start =
            Start { mode: self.sensor.format, chosen: None, rate: self.setup.current_rate()? };
        Ok(vec![preferences
            .check_rate(start.rate)
            .map(|()| start)
            .map_err(|reason| (start.mode, reason))])
    }

    /// Tries a choice, and then applies it unless this is a dry run.
    fn attempt(&self, choice: &Choice, rejections: &mut Rejections) -> Result<Option<Negotiated>> {
        let journal = Journal::new(&self.setup.pipeline.controller, self.setup.nodes);
        let carry_out =
            |journal| self.setup.carry_out(&self.sensor, choice.fourcc, &choice.plan, journal);
        let mut result = carry_out(None);
        if result.is_ok() && self.mode == Mode::Apply {
            result = carry_out(Some(&journal));
        }
        if let (Ok(_), Some(start)) = (&result, self.start) {
            start().map_err(|error| journal.restore_after(error))?;
        }
        let reason = match result {
            Ok(outcome) => return Ok(Some(outcome)),
            Err(Stop::Fatal(error)) => return Err(journal.restore_after(error)),
            Err(Stop::Rejected(reason)) => {
                journal.restore_after(error!(ACTION, NoMatch, "{reason}")).cause()
            }
        };
        rejections.add(choice.fourcc, choice.plan.output.size, reason.into()).map(|()| None)
    }

    /// Adds rejections for the pixel formats that had no plan at all.
    fn explain(
        &self,
        mut slow: Vec<String>,
        mut dead_ends: Vec<String>,
        exit: &str,
        rejections: &mut Rejections,
    ) -> Result<()> {
        let (graph, Ranking { fourccs, wanted, .. }) = (&self.setup.nodes.graph, &self.ranking);
        let unstorable = self.ranking.unstorable();
        for &fourcc in unstorable.iter().flatten() {
            let node = &graph.at(graph.node).name;
            let reason = format!(
                "{exit} outputs no bus code that {node:?} stores as {}",
                fourcc.for_message()
            );
            rejections.add(fourcc, *wanted, reason.into())?;
        }
        slow.truncate(SLOW_LIMIT);
        // The blocks' refusals are reported only if no format reached the video node.
        if unstorable.is_some() {
            dead_ends.clear();
        }
        let mut reasons = slow.into_iter().chain(dead_ends);
        let first = fourccs.first().copied().unwrap_or(FourCc(0));
        reasons.try_for_each(|reason| rejections.add(first, *wanted, reason.into()))
    }
}
