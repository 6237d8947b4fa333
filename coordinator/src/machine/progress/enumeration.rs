//! The units of a search through one grid's cells. They last only while this process works on it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use pumpsynth_optimize::{Cell, Grid};
use rangemap::RangeSet;

use super::pace::Pace;
use crate::machine::unit::Unit;

/// The parts of one grid's search, in order. Only the cells are always needed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Scouting,
    Cells,
    Bounding,
    Bounded,
}

/// What is left to do on one grid, for a problem that is not along chains.
#[derive(Debug)]
pub(crate) struct Enumeration {
    pub(crate) grid: Arc<Grid>,
    /// The numbers of the job's cells: all of the grid's, or a shard's.
    pub(crate) cells: Range<u64>,
    pub(crate) phase: Phase,
    /// Scouting and bounding are one unit each. This is that unit, while nobody holds it.
    phase_unit: Option<Unit>,
    /// The cells that are neither done nor leased.
    todo: RangeSet<u64>,
    pace: Pace,
    /// By the first cell of the unit. The phase's unit counts as the cell after the last.
    failure_scores: BTreeMap<u64, u32>,
    pub(crate) listing: ListingOrder,
}

/// How many cells some ranges hold.
pub(super) fn cell_count(ranges: &RangeSet<u64>) -> u64 {
    ranges.iter().map(|range| range.end - range.start).sum()
}

impl Enumeration {
    /// A search of those `cells` that are not `done`.
    pub(super) fn new(
        grid: Arc<Grid>,
        cells: Range<u64>,
        done: &RangeSet<u64>,
        phase: Phase,
    ) -> Enumeration {
        Enumeration {
            grid,
            phase,
            phase_unit: (phase == Phase::Scouting).then_some(Unit::Scout),
            todo: done.gaps(&cells).collect(),
            pace: Pace::default(),
            failure_scores: BTreeMap::new(),
            listing: ListingOrder::starting_at(cells.start),
            cells,
        }
    }

    /// The unit to lease next. For cells, it is the whole of the first free range.
    pub(crate) fn next(&self) -> Option<Unit> {
        match self.phase {
            Phase::Cells => self.todo.first().cloned().map(Unit::Cells),
            _ => self.phase_unit.clone(),
        }
    }

    /// How many cells the next unit should have, going by what earlier ones cost.
    pub(crate) fn paced_size(&self, threads: u64) -> u64 {
        self.pace.next_size(cell_count(&self.todo), threads)
    }

    pub(crate) fn take_cells(&mut self, cells: Range<u64>) {
        self.todo.remove(cells);
    }

    pub(crate) fn take_phase_unit(&mut self) {
        self.phase_unit = None;
    }

    /// Makes a unit available again, and returns its failure score.
    pub(crate) fn put_back(&mut self, unit: &Unit) -> &mut u32 {
        let first_cell = if let Unit::Cells(cells) = unit {
            self.todo.insert(cells.clone());
            cells.start
        } else {
            self.phase_unit = Some(unit.clone());
            self.cells.end
        };
        self.failure_scores.entry(first_cell).or_default()
    }

    /// Notes that a unit of cells was done in so much time.
    pub(crate) fn complete_cells(&mut self, cells: &Range<u64>, micros: u64) {
        self.pace.observe(cells.end - cells.start, micros);
        self.failure_scores
            .retain(|first_cell, _| !cells.contains(first_cell));
    }

    pub(crate) fn start_bounding(&mut self) {
        self.phase = Phase::Bounding;
        self.phase_unit = Some(Unit::Bound);
    }
}

/// Puts the values that units report back in the order of their cells.
#[derive(Debug)]
pub(crate) struct ListingOrder {
    /// The first cell whose value has not been handed on.
    next_cell: u64,
    /// Values that arrived early, by their first cell, with the cell after their last.
    waiting: BTreeMap<u64, (u64, Vec<Cell>)>,
}

impl ListingOrder {
    fn starting_at(next_cell: u64) -> ListingOrder {
        ListingOrder {
            next_cell,
            waiting: BTreeMap::new(),
        }
    }

    pub(crate) fn insert(&mut self, cells: &Range<u64>, values: Vec<Cell>) {
        self.waiting.insert(cells.start, (cells.end, values));
    }

    /// The values of the next unit in order, if they have arrived.
    pub(crate) fn pop_next(&mut self) -> Option<Vec<Cell>> {
        let (end, values) = self.waiting.remove(&self.next_cell)?;
        self.next_cell = end;
        Some(values)
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::parse_fraction;

    use super::*;

    fn values(value: &str) -> Vec<Cell> {
        vec![Cell {
            value: parse_fraction(value).unwrap().into(),
            point: vec![],
        }]
    }

    #[test]
    fn values_that_arrive_early_wait_for_those_before_them() {
        let mut order = ListingOrder::starting_at(10);
        order.insert(&(14..20), values("2"));
        assert_eq!(order.pop_next(), None);

        order.insert(&(10..14), values("1"));
        assert_eq!(order.pop_next(), Some(values("1")));
        assert_eq!(order.pop_next(), Some(values("2")));
        assert_eq!(order.pop_next(), None);
    }
}
