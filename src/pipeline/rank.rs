//! Pairs plans with the video node's pixel formats, and ranks the pairs.

use super::explore::Plan;
use super::fit::Fit;
use super::steps::Steps;
use crate::device::{optional, Device};
use crate::error::Result;
use crate::format::{Direction, FourCc, Size};
use crate::media::{BusCode, Graph};
use crate::negotiate::{Mode, Preferences, Rank, Ranker, Rejections, Stop};

/// The maximum number of sizes that are requested from scalers.
const TARGET_LIMIT: usize = 4;

pub(super) struct Choice {
    pub fourcc: FourCc,
    pub plan: Plan,
    /// If the preferences rank two choices equally, the one that keeps the aspect ratio wins.
    pub rank: (Rank, bool),
}

pub(super) struct Ranking<'a> {
    device: &'a Device,
    preferences: &'a Preferences,
    pub fourccs: Vec<FourCc>,
    /// The size steps of each of those pixel formats.
    steps: Vec<Steps>,
    pub wanted: Size,
    ranker: Ranker<'a>,
    /// The pixel formats in which the node can store each code that has reached it.
    stores: Vec<(BusCode, Vec<FourCc>)>,
}

impl<'a> Ranking<'a> {
    pub fn new(device: &'a Device, graph: &Graph, preferences: &'a Preferences) -> Result<Self> {
        let mut listed = device.listed(Direction::Capture)?;
        if preferences.any_color {
            // Hardware may make RGB with the wrong matrix, whereas `to_rgb` uses the right one.
            listed.sort_by_key(|entry| entry.fourcc().is_rgb());
        }
        let fourccs = preferences.ranked(&listed);
        let steps = fourccs
            .iter()
            .map(|&fourcc| Steps::read(device, graph, fourcc))
            .collect::<Result<_>>()?;
        let current = optional(device.format(Direction::Capture))?.map(|format| format.size());
        let wanted = preferences.wanted_size(current.unwrap_or_default());
        let ranker = Ranker::new(preferences, &fourccs, wanted);
        Ok(Self { device, preferences, fourccs, steps, wanted, ranker, stores: Vec::new() })
    }

    /// The sizes to request from scalers: the preferred size, and those that the node would choose
    /// for it.
    pub fn fits(&self) -> Result<Vec<Fit>> {
        if self.preferences.largest {
            return Ok(vec![Fit::Keep]);
        }
        let mut targets = vec![self.wanted];
        for (&fourcc, steps) in self.fourccs.iter().zip(&self.steps) {
            let alone = self.preferences.for_node(fourcc);
            let outcome =
                optional(self.device.negotiate_alone(Direction::Capture, &alone, Mode::DryRun))?;
            let minimum = self.preferences.min_size.unwrap_or_default();
            let size = outcome.map(|outcome| steps.snap(outcome.format().size(), minimum));
            targets.extend(
                size.filter(|size| !targets.contains(size) && targets.len() < TARGET_LIMIT),
            );
        }
        Ok(targets.into_iter().flat_map(|size| [Fit::Fill(size), Fit::Stretch(size)]).collect())
    }

    /// The pixel formats in which a plan's output is acceptable. `exit` names its last pad.
    pub fn choices(
        &mut self,
        plan: &Plan,
        exit: &str,
        rejections: &mut Rejections,
    ) -> Result<Vec<Choice>> {
        let (code, size) = (plan.output.code, plan.output.size);
        if self.stores.iter().all(|(known, _)| *known != code) {
            self.stores.push((code, self.device.stores(code)?));
        }
        let suits = |fourcc| {
            self.stores.iter().any(|(known, stored)| *known == code && stored.contains(fourcc))
        };
        let mut choices = Vec::new();
        for (order, &fourcc) in self.fourccs.iter().enumerate().filter(|(_, fourcc)| suits(fourcc))
        {
            match self.check_size(order, plan) {
                Ok(()) => choices.push(Choice {
                    fourcc,
                    plan: plan.clone(),
                    rank: (self.ranker.rank(fourcc, size, plan.start.rate), plan.is_distorted()),
                }),
                Err(reason) => rejections.add(
                    fourcc,
                    size,
                    Stop::Rejected(reason).at(&format!("at {exit}")),
                )?,
            }
        }
        Ok(choices)
    }

    fn check_size(&self, order: usize, plan: &Plan) -> Result<(), String> {
        let size = plan.output.size;
        self.preferences.check_size(size)?;
        let is_scaled = size != plan.start.mode.size;
        if is_scaled && !self.preferences.exact && !self.steps[order].allow(size) {
            return Err(format!("{size} is between the size steps of the video node"));
        }
        Ok(())
    }

    /// Puts the best choice first.
    pub fn sort(&self, choices: &mut [Choice]) {
        choices.sort_by_key(|choice| choice.rank);
        let is_raw =
            |best: &Choice| self.ranker.is_unwanted_raw(best.fourcc, best.plan.output.size);
        if choices.first().is_some_and(is_raw) {
            choices.sort_by_key(|choice| !choice.fourcc.is_uncompressed_color());
        }
    }

    /// Whether no choice that is found later could rank higher.
    pub fn is_ideal(&self, choice: &Choice) -> bool {
        choice.rank == (self.ranker.rank(self.fourccs[0], self.wanted, None), false)
    }

    /// The pixel formats that cannot store any of the codes so far; `None` if no code has reached
    /// the node.
    pub fn unstorable(&self) -> Option<Vec<FourCc>> {
        let is_lost =
            |fourcc: &FourCc| self.stores.iter().all(|(_, stored)| !stored.contains(fourcc));
        (!self.stores.is_empty()).then(|| self.fourccs.iter().copied().filter(is_lost).collect())
    }

    /// A note for when one of the `others` has the preferred size and rate, but lost to `winner` by
    /// the order of pixel formats.
    pub fn advice(&self, winner: &Choice, others: &[Choice]) -> Option<String> {
        let preferences = self.preferences;
        let wanted = preferences.size.unwrap_or(winner.plan.output.size);
        let is_met = |choice: &Choice| {
            preferences.is_reached_by(wanted, choice.plan.output.size, choice.plan.start.rate)
        };
        let is_known =
            |choice: &Choice| choice.plan.start.rate.is_some() || preferences.frame_rate.is_none();
        let better = others
            .iter()
            .find(|other| other.fourcc != winner.fourcc && is_met(other) && is_known(other))?;
        (!preferences.picture_first && !is_met(winner))
            .then(|| preferences.advise_picture_first(better.fourcc, better.plan.output.size))
    }
}

impl Preferences {
    /// The preferences for the video node alone, which has no frame rate of its own.
    pub(super) fn for_node(&self, fourcc: FourCc) -> Self {
        Self {
            fourccs: vec![fourcc],
            twins: false,
            any_linear: false,
            any_color: false,
            frame_rate: None,
            min_frame_rate: None,
            ..self.clone()
        }
    }
}
