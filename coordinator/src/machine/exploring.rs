//! A job along chains. Each unit is one open box, lowest bound first, and its report replaces the box
//! by what is left of it.
//!
//! With a gap, the grid is followed by a proof over squares of real points. If some square stays
//! below the bound, the cells start again on a finer grid.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use prost::Message;
use pumpsynth_optimize::chain::{Chains, Findings, Frontier, Incumbent, OpenBox};
use pumpsynth_optimize::{Cell, Grid};
use pumpsynth_proto::v1::SearchMode;
use pumpsynth_proto::v1::assignment::{Explore, explore::Goal};
use pumpsynth_proto::v1::unit_report::Explored;
use pumpsynth_proto::{Malformed, Wire};
use pumpsynth_qe::{Int, Rational};

use super::chain_search::{ChainSearch, Proof, bound_for_gap};
use super::job::{Job, Stage};
use super::reports::malformed;
use super::{Action, Machine};
use crate::key::{JobId, Key, PolicyId};

/// Squares are far smaller than the step, so that an open gap is nearly always the grid's fault.
const SQUARES_A_STEP: u32 = 4096;
/// An irrational lower bound is kept to this many decimals.
const BOUND_PLACES: usize = 60;
const UNRESOLVED: &str = "The search can narrow its bounds no further, because the rate of supply is uncertain \
                          and the model is large; --tolerance accepts what is left.";

/// What a job along chains has only while this process works on it.
#[derive(Debug)]
pub(super) struct Exploring {
    pub(super) grid: Arc<Grid>,
    leased: BTreeSet<OpenBox>,
    strikes: BTreeMap<OpenBox, u32>,
    listed: Vec<Cell>,
}

impl Exploring {
    pub(super) fn next(&self, search: &ChainSearch) -> Option<OpenBox> {
        search
            .current()
            .boxes()
            .find(|open_box| !open_box.is_spent && !self.leased.contains(open_box))
            .cloned()
    }

    pub(super) fn take(&mut self, open_box: &OpenBox) {
        self.leased.insert(open_box.clone());
    }

    /// Makes a box available again, and returns its strikes.
    pub(super) fn put_back(&mut self, open_box: &OpenBox) -> &mut u32 {
        self.leased.remove(open_box);
        self.strikes.entry(open_box.clone()).or_default()
    }
}

impl Job {
    fn square_size(&self) -> Rational {
        &self.step / Int::from(SQUARES_A_STEP)
    }

    /// A box, as a worker is told it.
    pub(super) fn describe_region(&self, open_box: &OpenBox, list: bool) -> Option<Explore> {
        let search = self.chain_search.as_ref()?;
        let (goal, step) = match &search.proof {
            Some(_) => (Goal::Above, self.square_size()),
            None if list => (Goal::Listed, self.step.clone()),
            None if self.record.is_pruned => (Goal::Best, self.step.clone()),
            None => (Goal::Every, self.step.clone()),
        };
        Some(Explore {
            open_box: Some(open_box.to_wire()),
            step: step.to_string(),
            goal: goal.into(),
            best: search.rank().map(Wire::to_wire),
            bound: search
                .proof
                .as_ref()
                .and_then(|proof| proof.bound.as_ref())
                .map(Rational::to_string),
        })
    }
}

impl Machine {
    pub(super) fn start_exploring(&mut self, id: &JobId, chains: &Chains, grid: Arc<Grid>) {
        let Some(mut job) = self.jobs.remove(id) else {
            return;
        };
        if job.chain_search.is_none() {
            job.record.is_pruned = !self.listing && job.options().mode() != SearchMode::Exhaustive;
            job.inherit_chain_search(self.jobs.values().filter(|_| !self.listing));
        }
        if job.record.cells.is_none() || job.chain_search.is_none() {
            job.record.coarser = job.record.coarser.filter(|_| job.record.is_pruned);
            job.open_cells(chains, &grid, job.cells_of(&grid));
        }
        job.tally_chain_search();
        let exploring = Exploring {
            grid,
            leased: BTreeSet::new(),
            strikes: BTreeMap::new(),
            listed: vec![],
        };
        job.stage = Stage::Exploring(Box::new(exploring));
        self.jobs.insert(id.clone(), job);
        self.unsaved.insert(id.clone());
        self.actions.push(Action::Wake);
        self.advance(id);
    }

    /// Ends the grid's search or the proof, if either is over.
    pub(super) fn advance_exploring(&mut self, id: &JobId) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        let is_good_enough = job.is_good_enough() && !self.listing;
        let is_settled = job.best.is_some()
            && job.grid_bound().as_ref() == job.best.as_ref().map(|best| &best.value);
        let needs_proof = job.gap.is_some() && !job.is_within_gap();
        let (Stage::Exploring(exploring), Some(search)) = (&mut job.stage, &job.chain_search)
        else {
            return;
        };
        let grid = exploring.grid.clone();

        if let Some(proof) = &search.proof {
            if proof.frontier.is_empty() {
                self.finish(id, None);
            } else if proof.frontier.boxes().any(|open_box| open_box.is_spent) {
                self.revoke(|lease| lease.job == *id);
                self.refine(id, &grid);
            }
            return;
        }
        if !is_good_enough && search.frontier.boxes().any(|open_box| !open_box.is_spent) {
            return;
        }
        let is_proven =
            search.frontier.is_empty() || is_good_enough || (is_settled && !self.listing);
        if !is_proven {
            return self.finish(id, Some(UNRESOLVED.into()));
        }
        if self.listing {
            exploring.listed.sort_by(|a, b| a.point.cmp(&b.point));
            self.actions
                .push(Action::List(std::mem::take(&mut exploring.listed)));
        }
        if needs_proof && !grid.is_void() {
            self.start_proof(id, &grid)
        } else {
            self.finish(id, None)
        }
    }

    fn start_proof(&mut self, id: &JobId, grid: &Grid) {
        self.revoke(|lease| lease.job == *id);
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        let Some(frontier) = job
            .chains()
            .and_then(|chains| Frontier::of_squares(chains, &job.square_size()))
        else {
            return self.refine(id, grid);
        };
        let bound = job
            .best
            .as_ref()
            .zip(job.gap.as_ref())
            .map(|(best, gap)| bound_for_gap(&best.value, gap));
        job.chain_search.get_or_insert_default().proof = Some(Proof { frontier, bound });
        self.unsaved.insert(id.clone());
        self.actions.push(Action::Wake);
    }

    pub(super) fn count_explored(
        &mut self,
        id: &JobId,
        open_box: &OpenBox,
        report: &Explored,
        micros: u64,
    ) -> Result<(), Malformed> {
        let Findings {
            boxes,
            best,
            evaluated,
            listed,
            ..
        } = Findings::from_wire(report)?;
        let Some(job) = self.jobs.get_mut(id) else {
            return malformed("the job is gone");
        };
        let Stage::Exploring(exploring) = &job.stage else {
            return malformed("the job is not searching");
        };
        let cells = boxes
            .iter()
            .try_fold(0, |cells: u64, part| cells.checked_add(part.cells));
        if !boxes.iter().all(|part| open_box.contains(part))
            || cells.is_none_or(|cells| cells > open_box.cells)
        {
            return malformed("a report's boxes are not parts of its unit");
        }
        let is_own = |best: &Incumbent| {
            best.rank.chain == open_box.chain
                && exploring
                    .grid
                    .holds(job.cells_of(&exploring.grid), &best.rank.point)
        };
        if !best.iter().all(is_own) {
            return malformed("a report's best cell is not in its unit");
        }

        let (Stage::Exploring(exploring), Some(search)) = (&mut job.stage, &mut job.chain_search)
        else {
            return malformed("the job is not searching");
        };
        exploring.leased.remove(open_box);
        exploring.strikes.remove(open_box);
        exploring
            .listed
            .extend(listed.into_iter().filter(|_| self.listing));
        let times = job.record.times.get_or_insert_default();
        let mut replaced = None;
        if let Some(Proof { frontier, bound }) = &mut search.proof {
            frontier.replace(open_box, boxes);
            let proven = frontier.bound(bound.clone().map(Into::into).as_ref());
            job.lower_bound = job
                .lower_bound
                .take()
                .max(proven.map(|bound| bound.lower_approximation(BOUND_PLACES)));
            times.bound = times.bound.saturating_add(micros);
        } else {
            search.frontier.replace(open_box, boxes);
            search.evaluated = search
                .evaluated
                .saturating_add(evaluated.min(open_box.cells));
            self.counters.cells_evaluated += evaluated.min(open_box.cells);
            times.cells = times.cells.saturating_add(micros);
            if let Some(best) =
                best.filter(|best| search.rank().is_none_or(|known| best.rank < *known))
            {
                let encoded = best.policy.to_wire().encode_to_vec();
                let policy = PolicyId::of(&encoded);
                self.changes
                    .push((Key::Policy(policy.clone()), Some(encoded)));
                replaced = search.best.replace((best.rank, policy));
            }
        }
        job.tally_chain_search();
        replaced
            .into_iter()
            .for_each(|(_, policy)| self.drop_if_unused(policy));
        self.unsaved.insert(id.clone());
        self.actions.push(Action::Wake);
        self.advance(id);
        Ok(())
    }

    pub(super) fn drop_if_unused(&mut self, policy: PolicyId) {
        if self.jobs.values().all(|job| job.policy() != Some(&policy)) {
            self.changes.push((Key::Policy(policy), None));
        }
    }
}
