//! Checking and counting what workers report.

use std::ops::Range;

use prost::Message;
use pumpsynth_optimize::{Cell, Surd};
use pumpsynth_proto::v1::unit_report::{Bound, Cells, Outcome};
use pumpsynth_proto::v1::{self, UnitReport};
use pumpsynth_proto::{Malformed, Wire, checked_pieces, checked_union};
use pumpsynth_qe::parse_fraction;

use super::job::{Phase, Stage};
use super::leasing::STRIKES_FOR_FAILURE;
use super::{Action, Lease, Machine, Millis, Unit, elimination};

const MAX_REASON_CHARS: usize = 500;

pub(super) fn malformed<T>(what: &str) -> Result<T, Malformed> {
    Err(Malformed(what.to_owned()))
}

fn shortened(text: &str) -> String {
    text.chars().take(MAX_REASON_CHARS).collect()
}

impl Machine {
    /// Whether the report counted. One that is malformed is a failure of its unit.
    pub(crate) fn report(&mut self, report: &UnitReport, now: Millis) -> Result<bool, Malformed> {
        let Some(lease) = self.close(report.lease) else {
            self.counters.reports_ignored += 1;
            return Ok(false);
        };
        let checked = match (&report.outcome, &lease.unit) {
            (Some(Outcome::Released(_)), _) => {
                self.retry(&lease, 0, "", now);
                return Ok(false);
            }
            (Some(Outcome::Failure(reason)), _) => {
                self.fail(&lease, reason, now);
                return Ok(false);
            }
            (Some(Outcome::Limit(limit)), _) => {
                self.put_back(&lease, 0);
                self.pass_over(&lease, shortened(limit), now);
                return Ok(false);
            }
            (Some(Outcome::Scout(cell)), Unit::Scout) => {
                self.count_scout(&lease, cell, report.micros)
            }
            (Some(Outcome::Bound(bound)), Unit::Bound) => {
                self.count_bound(&lease, bound, report.micros)
            }
            (Some(Outcome::Cells(found)), Unit::Cells(cells)) => {
                self.count_cells(&lease, cells.clone(), found, report.micros)
            }
            (Some(Outcome::Explored(found)), Unit::Explore(open_box)) => {
                self.count_explored(&lease.job, open_box, found, report.micros)
            }
            (Some(outcome), _) => self.count_elimination(&lease, outcome, report.micros),
            (None, _) => malformed("a report has no outcome"),
        };
        checked.inspect_err(|cause| self.fail(&lease, &cause.to_string(), now))?;
        self.counters.units_done += 1;
        if let Some(worker) = self.workers.get_mut(&lease.worker) {
            worker.status.units_done += 1;
        }
        Ok(true)
    }

    fn fail(&mut self, lease: &Lease, reason: &str, now: Millis) {
        let reason = shortened(reason);
        tracing::warn!(job = lease.job.0, unit = ?lease.unit, worker = self.name_of(lease.worker), reason, "a unit failed");
        self.counters.units_failed += 1;
        self.retry(lease, STRIKES_FOR_FAILURE, &reason, now);
    }

    fn count_elimination(
        &mut self,
        lease: &Lease,
        outcome: &Outcome,
        micros: u64,
    ) -> Result<(), Malformed> {
        let problem = self
            .active_on(&lease.problem)
            .first()
            .and_then(|id| self.jobs[id].statement.clone());
        let Some((shared, problem)) = self.problems.get_mut(&lease.problem).zip(problem) else {
            return malformed("the problem is gone");
        };
        let record = match (outcome, &lease.unit) {
            (Outcome::StableSet(union), Unit::StableSet) => {
                checked_union(Wire::from_wire(union)?, &problem).map(|_| union.encode_to_vec())?
            }
            (Outcome::Pieces(pieces), Unit::Pieces(_)) => {
                checked_pieces(Wire::from_wire(pieces)?, &problem)
                    .map(|_| pieces.encode_to_vec())?
            }
            _ => return malformed("a report answers another kind of unit"),
        };
        shared.complete(&lease.unit);
        if shared.is_complete() {
            self.actions.push(Action::Wake);
        }
        self.changes
            .push((elimination::key(&lease.problem, &lease.unit), Some(record)));
        if let Some(times) = self.jobs.get_mut(&lease.job).map(|job| job.times()) {
            let stage = if lease.unit == Unit::StableSet {
                &mut times.stable_set
            } else {
                &mut times.pieces
            };
            *stage = stage.saturating_add(micros);
            self.unsaved.insert(lease.job.clone());
        }
        self.active_on(&lease.problem)
            .iter()
            .for_each(|id| self.advance(id));
        Ok(())
    }

    fn count_scout(
        &mut self,
        lease: &Lease,
        cell: &v1::Cell,
        micros: u64,
    ) -> Result<(), Malformed> {
        let Some(job) = self.jobs.get_mut(&lease.job) else {
            return malformed("the job is gone");
        };
        let (Stage::Searching(search), cell) = (&mut job.stage, Cell::from_wire(cell)?) else {
            return malformed("the job is not searching");
        };
        if !search.grid.holds(search.cells.clone(), &cell.point) {
            return malformed("a report's best cell is not in its unit");
        }
        search.phase = Phase::Cells;
        job.offer(Some(cell));
        job.times().scout = micros;
        self.lower_ceiling(&lease.job);
        self.unsaved.insert(lease.job.clone());
        self.actions.push(Action::Wake);
        Ok(())
    }

    fn count_bound(&mut self, lease: &Lease, found: &Bound, micros: u64) -> Result<(), Malformed> {
        let Some(job) = self.jobs.get_mut(&lease.job) else {
            return malformed("the job is gone");
        };
        let Stage::Searching(search) = &mut job.stage else {
            return malformed("the job is not searching");
        };
        let Ok(bound) = found.lower_bound.as_deref().map(parse_fraction).transpose() else {
            return malformed("a lower bound is not a fraction");
        };
        if bound.clone().map(Surd::from).as_ref() > job.best.as_ref().map(|best| &best.value) {
            return malformed("a lower bound is above the best value");
        }
        search.phase = Phase::Bounded;
        job.lower_bound = job.lower_bound.take().max(bound);
        job.times().bound = job.times().bound.saturating_add(micros);
        self.unsaved.insert(lease.job.clone());
        self.advance(&lease.job);
        Ok(())
    }

    fn count_cells(
        &mut self,
        lease: &Lease,
        cells: Range<u64>,
        found: &Cells,
        micros: u64,
    ) -> Result<(), Malformed> {
        let Some(job) = self.jobs.get_mut(&lease.job) else {
            return malformed("the job is gone");
        };
        let Stage::Searching(search) = &mut job.stage else {
            return malformed("the job is not searching");
        };
        let size = cells.end - cells.start;
        let reused = job.record.coarser.map_or(0, |factor| {
            search.grid.shared_with_coarser(cells.clone(), factor)
        });
        let is_pruned = job.record.is_pruned;
        if (found.reused, found.evaluated.checked_add(found.pruned))
            != (reused, Some(size - reused))
            || (found.pruned > 0 && !is_pruned)
        {
            return malformed("a report's counts do not add up to its unit");
        }
        let best = found.best.as_ref().map(Cell::from_wire).transpose()?;
        if best
            .as_ref()
            .is_some_and(|best| !search.grid.holds(cells.clone(), &best.point))
        {
            return malformed("a report's best cell is not in its unit");
        }
        if best.is_none() && size > reused && !(is_pruned && job.best.is_some()) {
            return malformed("a report has no best cell, though every cell is stable");
        }
        if self.listing {
            let listed = found
                .listed
                .iter()
                .map(Cell::from_wire)
                .collect::<Result<_, _>>()?;
            search.unlisted.insert(cells.start, (cells.end, listed));
            while let Some((end, listed)) = search.unlisted.remove(&search.listed_to) {
                search.listed_to = end;
                self.actions.push(Action::List(listed));
            }
        }
        search.pace.observe(size, micros);
        search.strikes.retain(|start, _| !cells.contains(start));
        job.done.insert(cells);
        job.offer(best);
        job.record.evaluated += found.evaluated;
        job.record.reused += reused;
        job.record.pruned += found.pruned;
        job.times().cells = job.times().cells.saturating_add(micros);
        self.counters.cells_evaluated += found.evaluated;
        self.unsaved.insert(lease.job.clone());
        self.advance(&lease.job);
        Ok(())
    }
}
