//! Finding what a route can deliver, by trying formats along it, and ranking that.

use super::carry::Carrier;
use super::route::Hop;
use crate::device::{optional, Device};
use crate::error::Result;
use crate::format::{Direction, Field, FourCc, FrameRate, Size};
use crate::media::{BusCode, PadFormat, PadId, Which};
use crate::negotiate::{Mode, Preferences, Rejections, Stop};

/// The most modes of a source that are tried.
const MODE_LIMIT: usize = 256;
/// The most formats that are followed along one route for one target size.
const STEP_LIMIT: usize = 2048;
/// The most sizes that scalers are asked for.
const TARGET_LIMIT: usize = 4;
/// The most reasons that are given for a route on which no format gets through.
const DEAD_END_LIMIT: usize = 8;

/// One way to set up a route.
#[derive(Clone)]
pub(super) struct Plan {
    pub mode: PadFormat,
    pub rate: Option<FrameRate>,
    /// The code on the source pad of each hop that has a sink.
    pub codes: Vec<BusCode>,
    /// The size to scale to, if any.
    pub target: Option<Size>,
    /// What reaches the end of the hops so far.
    pub output: PadFormat,
}

pub(super) struct Planner<'a, 'n> {
    pub carrier: Carrier<'a, 'n>,
    pub device: &'a Device,
    pub hops: &'a [Hop],
    pub preferences: &'a Preferences,
    pub fourccs: &'a [FourCc],
    pub wanted: Size,
    pub rejections: &'a mut Rejections,
    pub dead_ends: Vec<String>,
}

impl Planner<'_, '_> {
    /// Each plan with each pixel format that suits it, best first.
    pub fn plans(&mut self) -> Result<Vec<(FourCc, Plan)>> {
        let mut plans = Vec::new();
        let ended = self.explore(&mut plans).or_else(|stop| self.reject(stop));
        if let Err(Stop::Fatal(error)) = ended {
            return Err(error);
        }
        // Dead ends are the reason only where nothing gets through.
        for reason in std::mem::take(&mut self.dead_ends).into_iter().filter(|_| plans.is_empty()) {
            self.rejections.add(
                self.fourccs.first().copied().unwrap_or(FourCc(0)),
                self.wanted,
                reason.into(),
            )?;
        }
        self.rank(&plans)
    }

    fn explore(&mut self, plans: &mut Vec<Plan>) -> Result<(), Stop> {
        let modes = self.modes()?;
        for target in self.targets()? {
            let mut seen = Vec::new();
            for &(mode, rate) in &modes {
                let begun = self.carrier.begin(&self.hops[0], &mode).and_then(|output| {
                    let plan = Plan { mode, rate, codes: Vec::new(), target, output };
                    self.follow(usize::from(self.hops[0].sink.is_none()), plan, &mut seen, plans)
                });
                begun.or_else(|stop| self.reject(stop))?;
            }
        }
        Ok(())
    }

    fn reject(&mut self, stop: Stop) -> Result<(), Stop> {
        let Stop::Rejected(reason) = stop else { return Err(stop) };
        if self.dead_ends.len() < DEAD_END_LIMIT {
            self.dead_ends.push(reason);
        }
        Ok(())
    }

    /// The sizes that the node itself would settle on, since a scaler must give it one of those.
    fn targets(&self) -> Result<Vec<Option<Size>>> {
        if self.preferences.largest {
            return Ok(vec![None]);
        }
        let mut targets = vec![Some(self.wanted)];
        for &fourcc in self.fourccs {
            let alone = self.preferences.for_node(fourcc);
            let outcome =
                optional(self.device.negotiate_alone(Direction::Capture, &alone, Mode::DryRun))?;
            let size = outcome.map(|outcome| outcome.format().size());
            if size.is_some() && !targets.contains(&size) && targets.len() < TARGET_LIMIT {
                targets.push(size);
            }
        }
        Ok(targets)
    }

    /// The formats to ask of the source, with their rates. They are in order of merit, so that of
    /// two that come to the same the first is kept.
    fn modes(&mut self) -> Result<Vec<(PadFormat, Option<FrameRate>)>, Stop> {
        let entry = self.hops[0].entry();
        let current = self.carrier.get(Which::Active, entry)?;
        if self.hops[0].is_frozen {
            return Ok(vec![(current, None)]);
        }
        let subdevice = self.carrier.nodes.subdevice(entry.entity)?;
        let field = if self.preferences.field == Field::ANY {
            current.field
        } else {
            self.preferences.field
        };
        let mut codes = optional(subdevice.codes(entry.pad))?.unwrap_or_default();
        codes.retain(|&code| code != current.code);
        codes.insert(0, current.code);

        let mut modes = Vec::new();
        for code in codes.into_iter().take(MODE_LIMIT) {
            let ranges = optional(subdevice.sizes(entry.pad, code))?.unwrap_or_default();
            let mut sizes: Vec<_> = ranges.iter().map(|range| range.nearest(self.wanted)).collect();
            if sizes.is_empty() {
                sizes = vec![self.wanted, current.size];
            }
            for size in sizes.into_iter().take(MODE_LIMIT - modes.len()) {
                let rates = self
                    .preferences
                    .wanted_rate()
                    .map(|_| optional(subdevice.frame_rates(entry.pad, code, size)));
                let mode = PadFormat { code, size, field, ..current };
                match self.preferences.choose_rate(rates.transpose()?.flatten()) {
                    Ok(rate) => modes.push((mode, rate)),
                    Err(reason) => {
                        let place =
                            format!("with {mode} on {}", self.carrier.nodes.graph.pad_name(entry));
                        self.reject(Stop::Rejected(reason).at(&place))?;
                    }
                }
            }
        }
        modes.sort_by_key(|(mode, rate)| self.merit(mode, *rate));
        Ok(modes)
    }

    /// A good mode need not be enlarged, is fast enough, has the wanted shape and is not far off.
    fn merit(&self, mode: &PadFormat, rate: Option<FrameRate>) -> (bool, bool, bool, u64) {
        let (size, wanted) = (mode.size, self.wanted);
        let is_small = size.width < wanted.width || size.height < wanted.height;
        let is_slow = rate.is_some() && rate < self.preferences.wanted_rate();
        let [ours, theirs] = [(size.width, wanted.height), (wanted.width, size.height)]
            .map(|(a, b)| u64::from(a) * u64::from(b));
        (is_small, is_slow, ours.abs_diff(theirs) > ours / 50, size.nearness(wanted).0)
    }

    /// Carries a plan's output through the hops from `index` on, by every code that they offer.
    fn follow(
        &mut self,
        index: usize,
        plan: Plan,
        seen: &mut Vec<(usize, PadFormat)>,
        plans: &mut Vec<Plan>,
    ) -> Result<(), Stop> {
        if seen.contains(&(index, plan.output)) || seen.len() == STEP_LIMIT {
            return Ok(());
        }
        seen.push((index, plan.output));
        let Some(hop) = self.hops.get(index) else {
            plans.push(plan);
            return Ok(());
        };
        let source = PadId { entity: hop.entity, pad: hop.source };
        self.carrier.enter(hop.entry(), &plan.output, plan.target)?;
        for code in self.carrier.codes(source)? {
            let further =
                self.carrier.leave(source, &plan.output, code, plan.target).and_then(|output| {
                    let codes = [&plan.codes[..], &[output.code]].concat();
                    self.follow(index + 1, Plan { codes, output, ..plan.clone() }, seen, plans)
                });
            further.or_else(|stop| self.reject(stop))?;
        }
        Ok(())
    }

    fn rank(&mut self, plans: &[Plan]) -> Result<Vec<(FourCc, Plan)>> {
        let graph = &self.carrier.nodes.graph;
        let last = self.hops[self.hops.len() - 1];
        let last = graph.pad_name(PadId { entity: last.entity, pad: last.source });
        let stores = plans
            .iter()
            .map(|plan| self.device.stores(plan.output.code))
            .collect::<Result<Vec<_>>>()?;
        let mut ranked = Vec::new();
        for (order, &fourcc) in self.fourccs.iter().enumerate() {
            let mut suited =
                plans.iter().zip(&stores).filter(|(_, stores)| stores.contains(&fourcc)).peekable();
            if suited.peek().is_none() && !plans.is_empty() {
                let node = &graph.at(graph.node).name;
                let reason =
                    format!("{last} gives no bus code that {node:?} stores as {}", fourcc.spoken());
                self.rejections.add(fourcc, self.wanted, reason.into())?;
            }
            for (plan, _) in suited {
                let size = plan.output.size;
                if let Err(reason) = self.preferences.check_size(size) {
                    self.rejections.add(
                        fourcc,
                        size,
                        Stop::Rejected(reason).at(&format!("at {last}")),
                    )?;
                    continue;
                }
                let nearness = self.preferences.nearness(size, self.wanted);
                let rank =
                    self.preferences.rank(self.preferences.size_first, order, nearness, plan.rate);
                ranked.push((rank, fourcc, plan));
            }
        }
        ranked.sort_by_key(|(rank, _, _)| *rank);
        Ok(ranked.into_iter().map(|(_, fourcc, plan)| (fourcc, plan.clone())).collect())
    }
}

impl Preferences {
    /// What is left for the video node, whose rate is the source's.
    pub(super) fn for_node(&self, fourcc: FourCc) -> Self {
        Self {
            fourccs: vec![fourcc],
            twins: false,
            any_linear: false,
            frame_rate: None,
            min_frame_rate: None,
            ..self.clone()
        }
    }
}
