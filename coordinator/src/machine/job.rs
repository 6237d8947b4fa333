//! One job's progress.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use num_traits::{Signed, ToPrimitive};
use pumpsynth_optimize::{Cell, Grid, Outcome, Shard, Summary};
use pumpsynth_proto::v1::{JobRecord, JobState, JobStatus, StageTimes, job_record};
use pumpsynth_proto::{Malformed, Wire};
use pumpsynth_qe::{Budget, Rational, parse_fraction};
use rangemap::RangeSet;

use super::elimination::Elimination;
use super::pace::Pace;
use crate::key::ProblemId;

#[derive(Debug)]
pub(super) struct Job {
    /// What is stored. Its `done` and `best` are kept in the fields below instead.
    pub(super) record: JobRecord,
    pub(super) problem: ProblemId,
    pub(super) step: Rational,
    pub(super) done: RangeSet<u64>,
    pub(super) best: Option<Cell>,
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
    Finishing(Budget),
}

#[derive(Debug)]
pub(super) struct Search {
    pub(super) grid: Arc<Grid>,
    pub(super) todo: RangeSet<u64>,
    pub(super) pace: Pace,
    /// Failures, by the first cell of the unit.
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
        let step = parse_fraction(&record.step)
            .ok()
            .filter(Signed::is_positive)
            .ok_or(Malformed("a job has no step".into()))?;
        let ranges = std::mem::take(&mut record.done).into_iter().map(|range| range.start..range.end);
        let done: RangeSet<u64> = ranges.filter(|range| !range.is_empty()).collect();
        let counted = [record.evaluated, record.reused, record.pruned].into_iter().try_fold(0, u64::checked_add);
        if counted != Some(size(&done)) || record.state() == JobState::Unspecified {
            return Err(Malformed("a job's counts do not add up".into()));
        }
        let best = record.best.take().as_ref().map(Cell::from_wire).transpose()?;
        let problem = ProblemId(record.problem_id.clone());
        Ok(Job { record, problem, step, done, best, stage: Stage::Idle, leases: 0, turn: 0 })
    }

    pub(super) fn to_record(&self) -> JobRecord {
        let done = self.done.iter().map(|range| job_record::Range { start: range.start, end: range.end });
        JobRecord { done: done.collect(), best: self.best.as_ref().map(Wire::to_wire), ..self.record.clone() }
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

    pub(super) fn forget_progress(&mut self) {
        (self.done, self.best) = (RangeSet::new(), None);
        self.record =
            JobRecord { cells: None, evaluated: 0, reused: 0, pruned: 0, coarser: None, ..self.record.clone() };
    }

    fn shard(&self, grid: &Grid) -> Option<Shard> {
        let shard = self.record.search.as_ref()?.shard?;
        Some(Shard { index: shard.index, count: shard.count, grid_cells: grid.cells() })
    }

    /// Takes over what earlier jobs on the same problem found: all the progress of the furthest on
    /// the same grid, or else the cells of the finest whole search whose grid nests in this one.
    pub(super) fn inherit<'a>(&mut self, earlier: impl Iterator<Item = &'a Job> + Clone) {
        let shard_of = |job: &Job| job.record.search.as_ref().and_then(|search| search.shard);
        let twins = earlier.clone().filter(|other| other.step == self.step && shard_of(other) == shard_of(self));
        if let Some(twin) = twins.filter(|twin| !twin.done.is_empty()).max_by_key(|twin| size(&twin.done)) {
            (self.done, self.best) = (twin.done.clone(), twin.best.clone());
            (self.record.reused, self.record.coarser) = (size(&twin.done), twin.record.coarser);
            return;
        }
        let whole =
            earlier.filter(|other| other.is_searched() && shard_of(other).is_none() && shard_of(self).is_none());
        let factor = |other: &Job| Some(&other.step / &self.step).filter(Rational::is_integer)?.numer().to_u64();
        if let Some((factor, parent)) =
            whole.filter_map(|other| Some((factor(other)?, other))).min_by_key(|(factor, _)| *factor)
        {
            (self.record.coarser, self.best) = (Some(factor), parent.best.clone());
        }
    }

    pub(super) fn start_search(&mut self, grid: Arc<Grid>) {
        let cells: Range<u64> = self.shard(&grid).map_or(0..grid.cells(), |shard| shard.cells());
        let is_outside = |range: &Range<u64>| range.start < cells.start || range.end > cells.end;
        if self.record.cells.is_some_and(|known| known != cells.end - cells.start) || self.done.iter().any(is_outside) {
            self.forget_progress();
        }
        self.record.cells = Some(cells.end - cells.start);
        let todo = self.done.gaps(&cells).collect();
        let (pace, strikes, unlisted) = Default::default();
        self.stage = Stage::Searching(Box::new(Search { grid, todo, pace, strikes, unlisted, listed_to: cells.start }));
    }

    pub(super) fn outcome(&self, grid: &Grid) -> Outcome {
        let mut outcome = Outcome::default();
        outcome.search =
            Summary::new(self.step.to_string(), self.record.evaluated, self.record.reused, self.record.pruned);
        outcome.shard = self.shard(grid);
        outcome
    }

    pub(super) fn status(&self, elimination: Option<&Elimination>) -> JobStatus {
        let (record, (eliminations_done, eliminations)) =
            (&self.record, elimination.map_or((0, 0), Elimination::progress));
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
        }
    }
}
