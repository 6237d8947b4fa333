//! One job's progress, and the record that it is stored as.

use std::collections::BTreeSet;
use std::mem;
use std::ops::Range;
use std::sync::Arc;

use num_traits::Signed;
use pumpsynth_optimize::chain::{Chains, Frontier, Tolerance};
use pumpsynth_optimize::{Cell, Grid, Problem, Shard, Surd};
use pumpsynth_proto::latest::{
    JobRecord, JobState, JobStatus, Points, SearchOptions, StageTimes, job_record,
};
use pumpsynth_proto::{Malformed, Wire};
use pumpsynth_qe::{Budget, NumberError, Rational, parse_fraction};
use rangemap::RangeSet;

use super::chain_search::{ChainSearch, Exploring};
use super::elimination::Elimination;
use super::enumeration::{Enumeration, Phase, cell_count};
use super::tuning::Tuning;
use crate::key::{PolicyId, ProblemId};
use crate::machine::Millis;
use crate::machine::early_stop::{EarlyStop, Reached};
use crate::machine::unit::Knows;

/// One request to solve, from its submission until it is deleted.
#[derive(Debug)]
pub(crate) struct Job {
    /// What is stored, but for the next five fields.
    pub(crate) record: JobRecord,
    /// The numbers of the cells that are settled. Along chains, only their count means anything.
    pub(crate) done: RangeSet<u64>,
    pub(crate) best: Option<Cell>,
    /// Over all real points, and not just the grid's.
    pub(crate) lower_bound: Option<Rational>,
    pub(crate) chain_search: Option<ChainSearch>,
    /// A job that has this has no grid, and no statement.
    pub(crate) tuning: Option<Tuning>,

    // Parsed copies of the record's fields.
    /// The problem that its units are about: the submitted one, or that one under a cutoff.
    pub(crate) problem: ProblemId,
    pub(crate) step: Rational,
    pub(crate) gap: Option<Rational>,
    pub(crate) tolerance: Option<Tolerance>,

    // The rest is lost at a restart.
    /// The problem as it was submitted, while the job is active. One under a cutoff has the same
    /// shape.
    pub(crate) statement: Option<Arc<Problem>>,
    pub(crate) stage: Stage,
    /// How many live leases it has.
    pub(crate) leases: u32,
    /// When it last got a lease, as the count of all leases granted by then.
    pub(crate) last_turn: u64,
    /// The workers that reached a limit of their own on it.
    pub(crate) too_big_for: BTreeSet<u64>,
    pub(crate) last_worker_limit: Option<WorkerLimit>,
}

/// Where an active job is on its way to its answer.
#[derive(Debug)]
pub(crate) enum Stage {
    /// Waiting for the stable set or a tuning, or ended.
    Idle,
    /// Waiting for its grid.
    Planning,
    /// Searching the cells in order.
    Enumerating(Box<Enumeration>),
    /// Searching along chains.
    Exploring(Box<Exploring>),
    /// Waiting for its document, which is being written under `budget`.
    Finishing {
        budget: Budget,
        stopped: Option<EarlyStop>,
    },
}

/// A limit that a worker reached on one of a job's units.
#[derive(Debug)]
pub(crate) struct WorkerLimit {
    /// In the worker's words, such as "the memory limit of 100 MB".
    pub(crate) description: String,
    pub(crate) reached_at: Millis,
}

impl Job {
    /// Checks a record, whether it is new or comes from the store.
    pub(crate) fn from_record(mut record: JobRecord) -> Result<Job, Malformed> {
        let options = record.search.clone().unwrap_or_default();
        let step = parse_positive(&record.step, "step")?;
        let gap = options
            .gap
            .map(|gap| parse_positive(&gap, "gap"))
            .transpose()?;
        let lower_bound = record
            .lower_bound
            .take()
            .map(parse_lower_bound)
            .transpose()?;
        let done = take_done(&mut record)?;
        let best = record.best.take();
        let best = best.as_ref().map(Cell::from_wire).transpose()?;
        let tolerance = options.tolerance.map(parse_tolerance).transpose()?;
        let chain_search = record.chain_search.take();
        let chain_search = chain_search
            .as_ref()
            .map(ChainSearch::from_wire)
            .transpose()?;
        let tuning = record.tuning.take();
        let tuning = tuning.as_ref().map(Tuning::from_record).transpose()?;
        Ok(Job {
            problem: ProblemId(record.problem_id.clone()),
            record,
            done,
            best,
            lower_bound,
            chain_search,
            tuning,
            step,
            gap,
            tolerance,
            statement: None,
            stage: Stage::Idle,
            leases: 0,
            last_turn: 0,
            too_big_for: BTreeSet::new(),
            last_worker_limit: None,
        })
    }

    pub(crate) fn to_record(&self) -> JobRecord {
        let done = self.done.iter().map(|range| job_record::Range {
            start: range.start,
            end: range.end,
        });
        JobRecord {
            done: done.collect(),
            best: self.best.as_ref().map(Wire::to_wire),
            lower_bound: self.lower_bound.as_ref().map(ToString::to_string),
            chain_search: self.chain_search.as_ref().map(Wire::to_wire),
            tuning: self.tuning.as_ref().map(Tuning::to_record),
            ..self.record.clone()
        }
    }

    /// What clients are shown.
    pub(crate) fn status(&self, elimination: Option<&Elimination>) -> JobStatus {
        let record = &self.record;
        let best_label = self
            .best_chain()
            .and_then(|chain| record.chain_labels.get(chain));
        let tuning = self.tuning.as_ref();
        let points = record.sweep.as_ref().map(|sweep| Points {
            done: elimination.map_or(0, Elimination::done_count),
            total: elimination.map_or(0, |points| points.shares),
            reused: sweep.reused,
        });
        let elimination = elimination.filter(|_| self.has_grid());
        let step = self.has_grid().then(|| record.step.clone());
        JobStatus {
            job_id: record.id.clone(),
            label: record.label.clone(),
            state: record.state,
            message: record.message.clone(),
            step: step.unwrap_or_default(),
            cells: record.cells.unwrap_or(0),
            cells_done: cell_count(&self.done),
            evaluated: record.evaluated,
            reused: record.reused,
            pruned: record.pruned,
            eliminations: elimination.map_or(0, Elimination::unit_count),
            eliminations_done: elimination.map_or(0, Elimination::done_count),
            best: self.best.as_ref().map(Wire::to_wire),
            times: record.times,
            submitted_unix_millis: record.submitted_unix_millis,
            ended_unix_millis: record.ended_unix_millis,
            leases: self.leases,
            lower_bound: self.lower_bound.as_ref().map(ToString::to_string),
            grid_bound: self.grid_bound().map(|bound| bound.to_string()),
            best_label: best_label.cloned().unwrap_or_default(),
            passes: tuning.map(|tuning| tuning.under_way.unwrap_or(tuning.passes)),
            points,
        }
    }

    pub(crate) fn is_sweep(&self) -> bool {
        self.record.sweep.is_some()
    }

    /// Whether its problem is a statement to search, and not a tuning or a sweep.
    pub(crate) fn has_grid(&self) -> bool {
        self.tuning.is_none() && !self.is_sweep()
    }

    /// The problem as it was submitted, without any cutoff.
    pub(crate) fn origin(&self) -> ProblemId {
        match &self.record.origin_id {
            Some(origin) => ProblemId(origin.clone()),
            None => self.problem.clone(),
        }
    }

    /// The problems whose eliminations it keeps in the store.
    pub(crate) fn problems(&self) -> [ProblemId; 2] {
        [self.origin(), self.problem.clone()]
    }

    /// Goes on with its problem under a cutoff.
    pub(crate) fn move_to(&mut self, problem: ProblemId) {
        self.record.origin_id = Some(self.origin().0);
        self.record.problem_id = problem.0.clone();
        self.problem = problem;
    }

    pub(crate) fn chains(&self) -> Option<&Chains> {
        self.statement.as_ref()?.chains()
    }

    pub(crate) fn options(&self) -> SearchOptions {
        self.record.search.clone().unwrap_or_default()
    }

    /// Whether a worker may be given its units.
    pub(crate) fn suits(&self, worker: u64, knows: Knows) -> bool {
        (knows.chains || self.chains().is_none())
            && (knows.tunings || self.tuning.is_none())
            && (knows.sweeps || !self.is_sweep())
            && !self.too_big_for.contains(&worker)
    }

    /// When its time is up, if it has a timeout.
    pub(crate) fn deadline(&self) -> Option<Millis> {
        let allowed = self.record.search.as_ref()?.timeout_millis?;
        Some(self.record.submitted_unix_millis.saturating_add(allowed))
    }

    /// What to say when it is.
    pub(crate) fn timeout(&self) -> Option<EarlyStop> {
        Some(EarlyStop::Timeout {
            allowed: self.record.search.as_ref()?.timeout_millis?,
            reached: self.reached(),
        })
    }

    pub(crate) fn has_ended(&self) -> bool {
        !matches!(self.record.state(), JobState::Queued | JobState::Running)
    }

    pub(crate) fn is_finishing(&self) -> bool {
        matches!(self.stage, Stage::Finishing { .. })
    }

    /// Whether it has a grid, and every cell of that is settled.
    pub(crate) fn is_searched(&self) -> bool {
        self.record.cells == Some(cell_count(&self.done))
    }

    pub(crate) fn reached(&self) -> Reached {
        if let Some(tuning) = &self.tuning {
            return Reached::Passes(tuning.passes);
        }
        match self.record.cells {
            Some(total) if !self.record.explicit => Reached::Cells {
                done: cell_count(&self.done),
                total,
            },
            _ => Reached::NoGrid,
        }
    }

    /// Whether a gap was asked for, and the best value is not yet proven to be within it.
    pub(crate) fn has_open_gap(&self) -> bool {
        let Some(gap) = &self.gap else { return false };
        match (&self.best, &self.lower_bound) {
            (Some(best), Some(bound)) => best.value > Surd::from(bound + gap),
            _ => true,
        }
    }

    /// Along chains, the record of the best controller so far.
    pub(crate) fn policy(&self) -> Option<&PolicyId> {
        self.chain_search.as_ref()?.policy()
    }

    /// Along chains, the one that has the best controller so far.
    pub(crate) fn best_chain(&self) -> Option<usize> {
        self.chain_search.as_ref()?.rank().map(|rank| rank.chain)
    }

    /// Along chains, a lower bound on all the job's cells.
    pub(crate) fn grid_bound(&self) -> Option<Surd> {
        let best_value = self.best.as_ref().map(|best| &best.value);
        self.planned_frontier()?.bound(best_value)
    }

    /// The open boxes of the job's present grid. On the way to a finer grid there are none,
    /// because the frontier is still that of the coarser one.
    pub(super) fn planned_frontier(&self) -> Option<&Frontier> {
        let search = self.chain_search.as_ref()?;
        self.record.cells.is_some().then_some(&search.frontier)
    }

    /// The microseconds that have gone into each stage.
    pub(crate) fn times(&mut self) -> &mut StageTimes {
        self.record.times.get_or_insert_default()
    }

    /// Keeps a cell if it comes before the best so far.
    pub(crate) fn offer_cell(&mut self, cell: Cell) {
        if self.best.as_ref().is_none_or(|best| cell < *best) {
            self.best = Some(cell);
        }
    }

    /// Keeps a lower bound if it is above the one so far.
    pub(crate) fn offer_lower_bound(&mut self, bound: Rational) {
        if self.lower_bound.as_ref().is_none_or(|known| bound > *known) {
            self.lower_bound = Some(bound);
        }
    }

    /// Makes every cell one to do, for a grid that is yet to be planned.
    pub(crate) fn forget_cells(&mut self) {
        self.done.clear();
        self.record.cells = None;
        self.record.evaluated = 0;
        self.record.reused = 0;
        self.record.pruned = 0;
        self.record.coarser = None;
    }

    /// Forgets all that workers have reported on it.
    pub(crate) fn forget_progress(&mut self) {
        self.forget_cells();
        self.best = None;
        self.lower_bound = None;
        self.chain_search = None;
    }

    pub(crate) fn shard(&self, grid: &Grid) -> Option<Shard> {
        let shard = self.options().shard?;
        Some(Shard {
            index: shard.index,
            count: shard.count,
            grid_cells: grid.cells(),
        })
    }

    /// The numbers of the cells that it is to search.
    pub(crate) fn cells_of(&self, grid: &Grid) -> Range<u64> {
        match self.shard(grid) {
            Some(shard) => shard.cells(),
            None => 0..grid.cells(),
        }
    }

    /// How many of some cells were settled on a coarser grid.
    pub(crate) fn settled_before(&self, grid: &Grid, cells: &Range<u64>) -> u64 {
        match self.record.coarser {
            Some(factor) => grid.shared_with_coarser(cells.clone(), factor),
            None => 0,
        }
    }

    /// Begins to search the cells that are not done. Progress that cannot be from this grid is
    /// forgotten.
    pub(crate) fn start_enumerating(&mut self, grid: Arc<Grid>, phase: Phase) {
        let cells = self.cells_of(&grid);
        let count = cells.end - cells.start;
        let had_other_count = self.record.cells.is_some_and(|known| known != count);
        let is_outside = |range: &Range<u64>| range.start < cells.start || range.end > cells.end;
        if had_other_count || self.done.iter().any(is_outside) {
            self.forget_cells();
        }
        self.record.cells = Some(count);
        let enumeration = Enumeration::new(grid, cells, &self.done, phase);
        self.stage = Stage::Enumerating(Box::new(enumeration));
    }
}

fn parse_positive(text: &str, what: &str) -> Result<Rational, Malformed> {
    let number = parse_fraction(text).ok().filter(Signed::is_positive);
    number.ok_or_else(|| Malformed(format!("the {what} must be a number greater than zero")))
}

fn parse_lower_bound(text: String) -> Result<Rational, Malformed> {
    parse_fraction(&text).map_err(|cause| Malformed(format!("a lower bound is {cause}")))
}

fn parse_tolerance(text: String) -> Result<Tolerance, Malformed> {
    text.parse().map_err(|cause| match cause {
        NumberError::Malformed => {
            Malformed("the tolerance must be like 0.5 or 1%, and not negative".into())
        }
        cause => Malformed(format!("the tolerance is {cause}")),
    })
}

/// Takes the settled cells out of a record, whose counts must add up to them.
fn take_done(record: &mut JobRecord) -> Result<RangeSet<u64>, Malformed> {
    let done: RangeSet<u64> = mem::take(&mut record.done)
        .into_iter()
        .map(|range| range.start..range.end)
        .filter(|range| !range.is_empty())
        .collect();
    let counts = [record.evaluated, record.reused, record.pruned];
    let counted = counts.into_iter().try_fold(0, u64::checked_add);
    if counted != Some(cell_count(&done)) || record.state() == JobState::Unspecified {
        return Err(Malformed("a job's counts do not add up".into()));
    }
    Ok(done)
}
