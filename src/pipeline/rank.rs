//! Pairing plans with the node's pixel formats, and ranking the pairs.

use super::explore::Plan;
use super::fit::Fit;
use crate::device::{optional, Device};
use crate::error::Result;
use crate::format::{Direction, FourCc, Size};
use crate::media::BusCode;
use crate::negotiate::{Mode, Preferences, Rank, Rejections, Stop};

/// The most sizes that scalers are asked for.
const TARGET_LIMIT: usize = 4;

pub(super) struct Choice {
    pub fourcc: FourCc,
    pub plan: Plan,
    /// Of two that the preferences rank alike, the one that keeps the picture's shape wins.
    pub rank: (Rank, bool),
}

pub(super) struct Ranking<'a> {
    device: &'a Device,
    preferences: &'a Preferences,
    pub fourccs: Vec<FourCc>,
    pub wanted: Size,
    /// What the node can store of each code that has reached it.
    stores: Vec<(BusCode, Vec<FourCc>)>,
}

impl<'a> Ranking<'a> {
    pub fn new(device: &'a Device, preferences: &'a Preferences) -> Result<Self> {
        let fourccs = preferences.ranked(&device.listed(Direction::Capture)?);
        let current = optional(device.format(Direction::Capture))?.map(|format| format.size());
        let wanted = preferences.wanted_size(current.unwrap_or_default());
        Ok(Self { device, preferences, fourccs, wanted, stores: Vec::new() })
    }

    /// What to ask of scalers: the wanted size, and those that the node itself would settle on.
    pub fn fits(&self) -> Result<Vec<Fit>> {
        if self.preferences.largest {
            return Ok(vec![Fit::Keep]);
        }
        let mut targets = vec![self.wanted];
        for &fourcc in &self.fourccs {
            let alone = self.preferences.for_node(fourcc);
            let outcome =
                optional(self.device.negotiate_alone(Direction::Capture, &alone, Mode::DryRun))?;
            let size = outcome.map(|outcome| outcome.format().size());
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
            match self.preferences.check_size(size) {
                Ok(()) => choices.push(Choice {
                    fourcc,
                    plan: plan.clone(),
                    rank: (self.rank(order, plan), plan.is_distorted()),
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

    fn rank(&self, order: usize, plan: &Plan) -> Rank {
        let nearness = self.preferences.nearness(plan.output.size, self.wanted);
        self.preferences.rank(self.preferences.size_first, order, nearness, plan.start.rate)
    }

    /// Whether nothing that is yet to be found could beat it.
    pub fn is_ideal(&self, choice: &Choice) -> bool {
        let nearness = self.preferences.nearness(self.wanted, self.wanted);
        choice.rank == (self.preferences.rank(false, 0, nearness, None), false)
    }

    /// The pixel formats that none of the codes so far can be stored as; `None` if none has come.
    pub fn unstorable(&self) -> Option<Vec<FourCc>> {
        let is_lost =
            |fourcc: &FourCc| self.stores.iter().all(|(_, stored)| !stored.contains(fourcc));
        (!self.stores.is_empty()).then(|| self.fourccs.iter().copied().filter(is_lost).collect())
    }

    /// Says so if the order of pixel formats has cost `winner` what one of the `others` has.
    pub fn advice(&self, winner: &Choice, others: &[Choice]) -> Option<String> {
        let preferences = self.preferences;
        let wished = preferences.size.unwrap_or(winner.plan.output.size);
        let is_met = |choice: &Choice| {
            preferences.is_met_by(wished, choice.plan.output.size, choice.plan.start.rate)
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
    /// What is left for the video node, whose rate is the source's.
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
