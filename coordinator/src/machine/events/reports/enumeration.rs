//! Reports on a scout, a range of cells, and a lower bound.

use std::ops::Range;

use pumpsynth_optimize::{Cell, Grid, Surd};
use pumpsynth_proto::latest::unit_report::{Bound, Cells};
use pumpsynth_proto::{Malformed, Wire, latest};
use pumpsynth_qe::parse_fraction;

use super::BadReport;
use crate::key::JobId;
use crate::machine::action::Action;
use crate::machine::progress::{Enumeration, Job, Phase, Stage};
use crate::machine::state::Machine;

impl Machine {
    /// Takes a scouted cell's value as the job's cutoff.
    pub(super) fn count_scout(
        &mut self,
        id: &JobId,
        cell: &latest::Cell,
        micros: u64,
    ) -> Result<(), Malformed> {
        let job = self.jobs.get_mut(id).ok_or(BadReport::JobGone)?;
        let cell = Cell::from_wire(cell)?;
        let enumeration = enumeration_of(&mut job.stage)?;
        if !enumeration
            .grid
            .holds(enumeration.cells.clone(), &cell.point)
        {
            return Err(BadReport::BestOutsideUnit.into());
        }

        enumeration.phase = Phase::Cells;
        job.offer_cell(cell);
        job.times().scout = micros;
        self.apply_cutoff(id);
        self.unsaved.insert(id.clone());
        self.actions.push(Action::Wake);
        Ok(())
    }

    pub(super) fn count_bound(
        &mut self,
        id: &JobId,
        found: &Bound,
        micros: u64,
    ) -> Result<(), Malformed> {
        let job = self.jobs.get_mut(id).ok_or(BadReport::JobGone)?;
        let enumeration = enumeration_of(&mut job.stage)?;
        let bound = found.lower_bound.as_deref().map(parse_fraction).transpose();
        let bound = bound.map_err(|_| BadReport::BoundUnreadable)?;
        if let Some(bound) = &bound {
            let bound = Surd::from(bound.clone());
            if job.best.as_ref().is_none_or(|best| bound > best.value) {
                return Err(BadReport::BoundAboveBest.into());
            }
        }

        enumeration.phase = Phase::Bounded;
        if let Some(bound) = bound {
            job.offer_lower_bound(bound);
        }
        let times = job.times();
        times.bound = times.bound.saturating_add(micros);
        self.unsaved.insert(id.clone());
        self.advance(id);
        Ok(())
    }

    pub(super) fn count_cells(
        &mut self,
        id: &JobId,
        cells: &Range<u64>,
        found: &Cells,
        micros: u64,
    ) -> Result<(), Malformed> {
        let job = self.jobs.get_mut(id).ok_or(BadReport::JobGone)?;
        let grid = enumeration_of(&mut job.stage)?.grid.clone();
        check_counts(job, &grid, cells, found)?;
        let best = checked_best(job, &grid, cells, found)?;

        let enumeration = enumeration_of(&mut job.stage)?;
        if self.listing {
            let values = found.listed.iter().map(Cell::from_wire);
            let values = values.collect::<Result<_, _>>()?;
            enumeration.listing.insert(cells, values);
            while let Some(values) = enumeration.listing.pop_next() {
                self.actions.push(Action::List(values));
            }
        }
        enumeration.complete_cells(cells, micros);

        job.done.insert(cells.clone());
        if let Some(best) = best {
            job.offer_cell(best);
        }
        job.record.evaluated += found.evaluated;
        job.record.reused += found.reused;
        job.record.pruned += found.pruned;
        let times = job.times();
        times.cells = times.cells.saturating_add(micros);
        self.counters.cells_evaluated += found.evaluated;
        self.unsaved.insert(id.clone());
        self.advance(id);
        Ok(())
    }
}

fn enumeration_of(stage: &mut Stage) -> Result<&mut Enumeration, BadReport> {
    match stage {
        Stage::Enumerating(enumeration) => Ok(enumeration),
        _ => Err(BadReport::NotSearching),
    }
}

/// The cells of the coarser grid are reused, and each other is evaluated or, if allowed, pruned.
fn check_counts(
    job: &Job,
    grid: &Grid,
    cells: &Range<u64>,
    found: &Cells,
) -> Result<(), BadReport> {
    let reused = job.settled_before(grid, cells);
    let others = cells.end - cells.start - reused;
    let adds_up =
        found.reused == reused && found.evaluated.checked_add(found.pruned) == Some(others);
    let is_wrongly_pruned = found.pruned > 0 && !job.record.is_pruned;
    if !adds_up || is_wrongly_pruned {
        return Err(BadReport::WrongCounts);
    }
    Ok(())
}

/// The best cell of a report whose counts are right. It may have none only if all its cells are
/// reused, or if it could prune them against the job's best.
fn checked_best(
    job: &Job,
    grid: &Grid,
    cells: &Range<u64>,
    found: &Cells,
) -> Result<Option<Cell>, Malformed> {
    let Some(best) = &found.best else {
        let has_new_cells = cells.end - cells.start > found.reused;
        let could_prune_all = job.record.is_pruned && job.best.is_some();
        if has_new_cells && !could_prune_all {
            return Err(BadReport::NoBest.into());
        }
        return Ok(None);
    };
    let best = Cell::from_wire(best)?;
    if !grid.holds(cells.clone(), &best.point) {
        return Err(BadReport::BestOutsideUnit.into());
    }
    Ok(Some(best))
}
