//! One job's progress.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use num_traits::Signed;
use pumpsynth_optimize::chain::{Chains, Tolerance};
use pumpsynth_optimize::{Cell, Grid, Problem, Shard};
use pumpsynth_proto::v1::{JobRecord, JobState, JobStatus, SearchOptions, StageTimes, job_record};
use pumpsynth_proto::{Malformed, Wire};
use pumpsynth_qe::{Budget, Rational, parse_fraction};
use rangemap::RangeSet;

use super::chain_search::ChainSearch;
use super::elimination::Elimination;
use super::exploring::Exploring;
use super::pace::Pace;
use super::{Millis, Unit};
use crate::key::ProblemId;

#[derive(Debug)]
pub(super) struct Job {
    /// What is stored. Its `done`, `best`, `lower_bound` and `chain_search` are kept in the fields below instead.
    pub(super) record: JobRecord,
    pub(super) problem: ProblemId,
    /// The problem as it was submitted, while the job is active. One under a ceiling has the same shape.
    pub(super) statement: Option<Arc<Problem>>,
    /// The workers that reached a limit of their own on it, and the last such limit, with its time.
    pub(super) too_big_for: BTreeSet<u64>,
    pub(super) limit: Option<(String, Millis)>,
    pub(super) step: Rational,
    pub(super) done: RangeSet<u64>,
    pub(super) best: Option<Cell>,
    pub(super) gap: Option<Rational>,
    pub(super) lower_bound: Option<Rational>,
    pub(super) tolerance: Option<Tolerance>,
    pub(super) chain_search: Option<ChainSearch>,
    pub(super) stage: Stage,
    pub(super) leases: u32,
    /// When it last got a lease.
    pub(super) turn: u64,
}

#[derive(Debug)]
pub(super) enum Stage {
    /// Waiting for the stable set, or ended.
    Idle,
    Planning,
    Searching(Box<Search>),
    /// Searching along chains.
    Exploring(Box<Exploring>),
    /// With the limit that stopped it, if one did.
    Finishing(Budget, Option<String>),
}

/// The parts of one grid's search, in order. Only the cells are always needed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Scouting,
    Cells,
    Bounding,
    Bounded,
}

#[derive(Debug)]
pub(super) struct Search {
    pub(super) grid: Arc<Grid>,
    pub(super) cells: Range<u64>,
    pub(super) phase: Phase,
    /// The one unit of scouting or bounding, while nobody holds it.
    pub(super) errand: Option<Unit>,
    pub(super) todo: RangeSet<u64>,
    pub(super) pace: Pace,
    /// Failures, by the first cell of the unit. An errand counts as the cell after the last.
    pub(super) strikes: BTreeMap<u64, u32>,
    /// Values that arrived early, by their first cell, with the cell after their last.
    pub(super) unlisted: BTreeMap<u64, (u64, Vec<Cell>)>,
    pub(super) listed_to: u64,
}

pub(super) fn size(ranges: &RangeSet<u64>) -> u64 {
    ranges.iter().map(|range| range.end - range.start).sum()
}

impl Job {
    pub(super) fn from_record(mut record: JobRecord) -> Result<Job, Malformed> {
        let positive = |text: &str, what: &str| {
            let number = parse_fraction(text).ok().filter(Signed::is_positive);
            number
                .ok_or_else(|| Malformed(format!("the {what} must be a number greater than zero")))
        };
        let step = positive(&record.step, "step")?;
        let gap = record
            .search
            .as_ref()
            .and_then(|search| search.gap.as_deref())
            .map(|gap| positive(gap, "gap"))
            .transpose()?;
        let lower_bound = record
            .lower_bound
            .take()
            .map(|bound| parse_fraction(&bound))
            .transpose();
        let lower_bound =
            lower_bound.map_err(|cause| Malformed(format!("a lower bound is {cause}")))?;
        let ranges = std::mem::take(&mut record.done)
            .into_iter()
            .map(|range| range.start..range.end);
        let done: RangeSet<u64> = ranges.filter(|range| !range.is_empty()).collect();
        let counted = [record.evaluated, record.reused, record.pruned]
            .into_iter()
            .try_fold(0, u64::checked_add);
        if counted != Some(size(&done)) || record.state() == JobState::Unspecified {
            return Err(Malformed("a job's counts do not add up".into()));
        }
        let best = record
            .best
            .take()
            .as_ref()
            .map(Cell::from_wire)
            .transpose()?;
        let problem = ProblemId(record.problem_id.clone());
        let tolerance = record
            .search
            .as_ref()
            .and_then(|search| search.tolerance.as_deref())
            .map(str::parse)
            .transpose();
        let tolerance = tolerance.map_err(|_| {
            Malformed("the tolerance must be like 0.5 or 1%, and not negative".into())
        })?;
        let chain_search = record
            .chain_search
            .take()
            .as_ref()
            .map(ChainSearch::from_wire)
            .transpose()?;
        Ok(Job {
            record,
            problem,
            statement: None,
            too_big_for: BTreeSet::new(),
            limit: None,
            step,
            done,
            best,
            gap,
            lower_bound,
            tolerance,
            chain_search,
            stage: Stage::Idle,
            leases: 0,
            turn: 0,
        })
    }

    pub(super) fn to_record(&self) -> JobRecord {
        let done = self.done.iter().map(|range| job_record::Range {
            start: range.start,
            end: range.end,
        });
        JobRecord {
            done: done.collect(),
            best: self.best.as_ref().map(Wire::to_wire),
            lower_bound: self.lower_bound.as_ref().map(ToString::to_string),
            chain_search: self.chain_search.as_ref().map(Wire::to_wire),
            ..self.record.clone()
        }
    }

    /// The problem as it was submitted, without any ceiling.
    pub(super) fn origin(&self) -> ProblemId {
        self.record
            .origin_id
            .clone()
            .map_or_else(|| self.problem.clone(), ProblemId)
    }

    /// The problems whose eliminations it keeps in the store.
    pub(super) fn problems(&self) -> [ProblemId; 2] {
        [self.origin(), self.problem.clone()]
    }

    /// Goes on with its problem under a ceiling.
    pub(super) fn move_to(&mut self, problem: ProblemId) {
        (self.record.origin_id, self.record.problem_id) =
            (Some(self.origin().0), problem.0.clone());
        self.problem = problem;
    }

    pub(super) fn chains(&self) -> Option<&Chains> {
        self.statement.as_ref()?.chains()
    }

    /// Whether a worker may be given its units.
    pub(super) fn suits(&self, worker: u64, knows_chains: bool) -> bool {
        (knows_chains || self.chains().is_none()) && !self.too_big_for.contains(&worker)
    }

    pub(super) fn options(&self) -> SearchOptions {
        self.record.search.clone().unwrap_or_default()
    }

    /// Whether the best value is proven to be within the gap that was asked for.
    pub(super) fn is_within_gap(&self) -> bool {
        let reach = self
            .lower_bound
            .as_ref()
            .zip(self.gap.as_ref())
            .map(|(bound, gap)| bound + gap);
        self.best
            .as_ref()
            .zip(reach)
            .is_some_and(|(best, reach)| best.value <= reach.into())
    }

    pub(super) fn has_ended(&self) -> bool {
        !matches!(self.record.state(), JobState::Queued | JobState::Running)
    }

    pub(super) fn times(&mut self) -> &mut StageTimes {
        self.record.times.get_or_insert_default()
    }

    pub(super) fn offer(&mut self, cell: Option<Cell>) {
        self.best = self.best.take().into_iter().chain(cell).min();
    }

    pub(super) fn is_searched(&self) -> bool {
        self.record.cells == Some(size(&self.done))
    }

    /// Makes every cell one to do, for a grid that is yet to be planned.
    pub(super) fn forget_cells(&mut self) {
        self.done.clear();
        self.record = JobRecord {
            cells: None,
            evaluated: 0,
            reused: 0,
            pruned: 0,
            coarser: None,
            ..self.record.clone()
        };
    }

    pub(super) fn forget_progress(&mut self) {
        self.forget_cells();
        self.best = None;
        self.lower_bound = None;
        self.chain_search = None;
    }

    pub(super) fn shard(&self, grid: &Grid) -> Option<Shard> {
        let shard = self.options().shard?;
        Some(Shard {
            index: shard.index,
            count: shard.count,
            grid_cells: grid.cells(),
        })
    }

    /// The numbers of the cells that it is to search.
    pub(super) fn cells_of(&self, grid: &Grid) -> Range<u64> {
        self.shard(grid)
            .map_or(0..grid.cells(), |shard| shard.cells())
    }

    pub(super) fn start_search(&mut self, grid: Arc<Grid>, phase: Phase) {
        let cells = self.cells_of(&grid);
        let is_outside = |range: &Range<u64>| range.start < cells.start || range.end > cells.end;
        if self
            .record
            .cells
            .is_some_and(|known| known != cells.end - cells.start)
            || self.done.iter().any(is_outside)
        {
            self.forget_cells();
        }
        self.record.cells = Some(cells.end - cells.start);
        self.stage = Stage::Searching(Box::new(Search {
            grid,
            phase,
            errand: (phase == Phase::Scouting).then_some(Unit::Scout),
            todo: self.done.gaps(&cells).collect(),
            pace: Pace::default(),
            strikes: BTreeMap::new(),
            unlisted: BTreeMap::new(),
            listed_to: cells.start,
            cells,
        }));
    }

    pub(super) fn status(&self, elimination: Option<&Elimination>) -> JobStatus {
        let (record, (eliminations_done, eliminations)) = (
            &self.record,
            elimination.map_or((0, 0), Elimination::progress),
        );
        JobStatus {
            job_id: record.id.clone(),
            label: record.label.clone(),
            state: record.state,
            message: record.message.clone(),
            step: record.step.clone(),
            cells: record.cells.unwrap_or(0),
            cells_done: size(&self.done),
            evaluated: record.evaluated,
            reused: record.reused,
            pruned: record.pruned,
            eliminations,
            eliminations_done,
            best: self.best.as_ref().map(Wire::to_wire),
            times: record.times,
            submitted_unix_millis: record.submitted_unix_millis,
            ended_unix_millis: record.ended_unix_millis,
            leases: self.leases,
            lower_bound: self.lower_bound.as_ref().map(ToString::to_string),
            grid_bound: self.grid_bound().map(|bound| bound.to_string()),
            best_label: self
                .best_chain()
                .and_then(|chain| record.chain_labels.get(chain))
                .cloned()
                .unwrap_or_default(),
        }
    }
}
