//! Checking and counting what workers report.

use std::ops::Range;

use prost::Message;
use pumpsynth_optimize::Cell;
use pumpsynth_proto::v1::UnitReport;
use pumpsynth_proto::v1::unit_report::{Cells, Outcome};
use pumpsynth_proto::{Malformed, Wire, checked_pieces, checked_union};

use super::job::Stage;
use super::leasing::STRIKES_FOR_FAILURE;
use super::{Action, Lease, Machine, Millis, Unit, elimination};

const MAX_REASON_CHARS: usize = 500;

fn malformed<T>(what: &str) -> Result<T, Malformed> {
    Err(Malformed(what.to_owned()))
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
            (Some(Outcome::Cells(found)), Unit::Cells(cells)) => {
                self.count_cells(&lease, cells.clone(), found, report.micros)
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
        let reason: String = reason.chars().take(MAX_REASON_CHARS).collect();
        tracing::warn!(job = lease.job.0, unit = ?lease.unit, reason, "a unit failed");
        self.counters.units_failed += 1;
        self.retry(lease, STRIKES_FOR_FAILURE, &reason, now);
    }

    fn count_elimination(&mut self, lease: &Lease, outcome: &Outcome, micros: u64) -> Result<(), Malformed> {
        let Some(shared) = self.problems.get_mut(&lease.problem) else { return malformed("the problem is gone") };
        let record = match (outcome, &lease.unit) {
            (Outcome::StableSet(union), Unit::StableSet) => {
                checked_union(Wire::from_wire(union)?, &shared.problem).map(|_| union.encode_to_vec())?
            }
            (Outcome::Pieces(pieces), Unit::Pieces(_)) => {
                checked_pieces(Wire::from_wire(pieces)?, &shared.problem).map(|_| pieces.encode_to_vec())?
            }
            _ => return malformed("a report answers another kind of unit"),
        };
        shared.complete(&lease.unit);
        if shared.is_complete() {
            self.actions.push(Action::Wake);
        }
        self.changes.push((elimination::key(&lease.problem, &lease.unit), Some(record)));
        if let Some(times) = self.jobs.get_mut(&lease.job).map(|job| job.times()) {
            let stage = if lease.unit == Unit::StableSet { &mut times.stable_set } else { &mut times.pieces };
            *stage = stage.saturating_add(micros);
            self.unsaved.insert(lease.job.clone());
        }
        self.active_on(&lease.problem).iter().for_each(|id| self.advance(id));
        Ok(())
    }

    fn count_cells(&mut self, lease: &Lease, cells: Range<u64>, found: &Cells, micros: u64) -> Result<(), Malformed> {
        let Some(job) = self.jobs.get_mut(&lease.job) else { return malformed("the job is gone") };
        let Stage::Searching(search) = &mut job.stage else { return malformed("the job is not searching") };
        let size = cells.end - cells.start;
        let reused = job.record.coarser.map_or(0, |factor| search.grid.shared_with_coarser(cells.clone(), factor));
        if (found.reused, found.evaluated) != (reused, size - reused) {
            return malformed("a report's counts do not add up to its unit");
        }
        let best = found.best.as_ref().map(Cell::from_wire).transpose()?;
        if best.as_ref().is_some_and(|best| !search.grid.holds(cells.clone(), &best.point)) {
            return malformed("a report's best cell is not in its unit");
        }
        if best.is_none() && found.evaluated > 0 {
            return malformed("a report has no best cell, though every cell is stable");
        }
        if self.listing {
            let listed = found.listed.iter().map(Cell::from_wire).collect::<Result<_, _>>()?;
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
        job.times().cells = job.times().cells.saturating_add(micros);
        self.counters.cells_evaluated += found.evaluated;
        self.unsaved.insert(lease.job.clone());
        self.advance(&lease.job);
        Ok(())
    }
}
