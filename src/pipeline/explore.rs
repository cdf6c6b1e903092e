//! Finds the formats that a route can make from a sensor mode, by trying them on each block.

use super::carry::Carrier;
use super::fit::{distorts, Fit};
use super::modes::Start;
use super::route::Hop;
use crate::error::Result;
use crate::media::{BusCode, PadFormat};
use crate::negotiate::Stop;

/// The maximum number of formats that are followed along one route.
const STEP_LIMIT: usize = 8192;

/// The maximum number of reasons that are reported for a route on which no format works.
const DEAD_END_LIMIT: usize = 8;

/// One way to set up a route.
#[derive(Clone)]
pub(super) struct Plan {
    pub start: Start,
    pub fit: Fit,
    /// The code to request from the source pad of each hop that has a sink pad.
    pub codes: Vec<BusCode>,
    /// The format after the hops so far. The next two fields say how its shape has changed.
    pub output: PadFormat,
    widening: f64,
    is_cropped: bool,
}

impl Plan {
    pub fn is_distorted(&self) -> bool {
        distorts(self.widening)
    }

    /// Describes how the sensor's picture is cropped or scaled, if that could surprise the user.
    pub fn note(&self) -> Option<String> {
        let (from, to) = (self.start.mode.size, self.output.size);
        let fate = if self.is_distorted() {
            "squeezed"
        } else if self.is_cropped {
            "cropped and scaled"
        } else if to.width > from.width || to.height > from.height {
            "enlarged"
        } else {
            return None;
        };
        Some(format!("the source's {from} is {fate} to {to}"))
    }
}

pub(super) struct Explorer<'a, 'n> {
    carrier: Carrier<'a, 'n>,
    hops: &'a [Hop],
    /// The formats that have reached each hop. Better modes are explored first, so only the first
    /// one to arrive is followed.
    seen: Vec<(usize, Fit, PadFormat, bool)>,
    pub dead_ends: Vec<String>,
}

impl<'a, 'n> Explorer<'a, 'n> {
    pub fn new(carrier: Carrier<'a, 'n>, hops: &'a [Hop]) -> Self {
        Self { carrier, hops, seen: Vec::new(), dead_ends: Vec::new() }
    }

    /// The plans that start from a mode, except for those with the same result as an earlier plan.
    pub fn plans(&mut self, start: Start, fit: Fit) -> Result<Vec<Plan>> {
        let (first, mut plans) = (self.hops[0], Vec::new());
        let followed = self.carrier.begin(&first, &start.mode).and_then(|output| {
            let start = Start { mode: output, ..start };
            let plan =
                Plan { start, fit, codes: Vec::new(), output, widening: 1.0, is_cropped: false };
            self.follow(usize::from(first.sink.is_none()), plan, &mut plans)
        });
        self.note(followed)?;
        // A crop is useful only if the scaler then reaches the target size.
        plans.retain(|plan| !plan.is_cropped || fit.target() == Some(plan.output.size));
        Ok(plans)
    }

    /// Records the reason for a rejection, and returns a fatal error.
    fn note(&mut self, result: Result<(), Stop>) -> Result<()> {
        match result {
            Err(Stop::Fatal(error)) => return Err(error),
            Err(Stop::Rejected(reason))
                if self.dead_ends.len() < DEAD_END_LIMIT && !self.dead_ends.contains(&reason) =>
            {
                self.dead_ends.push(reason)
            }
            _ => {}
        }
        Ok(())
    }

    /// Propagates a plan's output through the hops from `index` on, with every code that they
    /// offer.
    fn follow(&mut self, index: usize, plan: Plan, plans: &mut Vec<Plan>) -> Result<(), Stop> {
        let place = (index, plan.fit, plan.output, plan.is_distorted());
        if self.seen.contains(&place) || self.seen.len() == STEP_LIMIT {
            return Ok(());
        }
        self.seen.push(place);
        let Some(hop) = self.hops.get(index) else {
            plans.push(plan);
            return Ok(());
        };
        self.carrier.enter(hop.entry(), &plan.output)?;
        for code in self.carrier.codes(hop.exit(), plan.output.code)? {
            let passed = self.carrier.pass(hop.entry(), hop.exit(), &plan.output, code, plan.fit);
            let further = passed.and_then(|passed| {
                let next = Plan {
                    codes: [&plan.codes[..], &[code]].concat(),
                    output: passed.format,
                    widening: plan.widening * passed.widening,
                    is_cropped: plan.is_cropped || passed.is_cropped,
                    ..plan
                };
                self.follow(index + 1, next, plans)
            });
            self.note(further).map_err(Stop::Fatal)?;
        }
        Ok(())
    }
}
