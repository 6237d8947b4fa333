//! The units of a search through one grid's cells. They last only while this process works on it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use pumpsynth_optimize::{Cell, Grid};
use rangemap::RangeSet;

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

/// Long enough that the coordinator's share of the work is negligible, and short enough that losing
/// a unit does not matter.
const TARGET_MICROS: f64 = 500_000.0;
/// Near the end units shrink so that threads finish together, but not below this.
const LEAST_MICROS: f64 = 10_000.0;
const FIRST_SIZE: f64 = 128.0;
/// One measurement can only be trusted so far: cells differ, and workers may lie.
const MAX_GROWTH: f64 = 8.0;

/// Chooses the size of each unit from the speed of the last one that was done.
#[derive(Debug, Default)]
struct Pace {
    latest: Option<Measurement>,
}

#[derive(Debug, Clone, Copy)]
struct Measurement {
    cells: f64,
    cells_per_micro: f64,
}

impl Pace {
    fn observe(&mut self, cells: u64, micros: u64) {
        self.latest = Some(Measurement {
            cells: cells as f64,
            cells_per_micro: cells as f64 / micros.max(1) as f64,
        });
    }

    /// The size of the next unit, when `left` cells are to be shared among `threads`.
    fn next_size(&self, left: u64, threads: u64) -> u64 {
        let Some(latest) = self.latest else {
            return FIRST_SIZE as u64;
        };
        let fair_share = left as f64 / (2 * threads.max(1)) as f64;
        let fewest = latest.cells_per_micro * LEAST_MICROS;
        let most = latest.cells_per_micro * TARGET_MICROS;
        let most_trusted = latest.cells.max(FIRST_SIZE) * MAX_GROWTH;
        let size = fair_share.clamp(fewest, most).min(most_trusted);
        size.max(1.0) as u64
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

    #[test]
    fn a_unit_aims_at_half_a_second_and_shrinks_near_the_end() {
        let mut pace = Pace::default();
        assert_eq!(pace.next_size(1_000_000, 4), 128);

        // At 16 µs a cell, half a second is 31,250 cells. But a unit grows only eightfold.
        pace.observe(128, 2048);
        assert_eq!(pace.next_size(1_000_000, 4), 1024);
        pace.observe(10_000, 160_000);
        assert_eq!(pace.next_size(1_000_000, 4), 31_250);

        // Each of four threads gets two of the last units, down to the 625 cells of 10 ms.
        assert_eq!(pace.next_size(16_000, 4), 2000);
        assert_eq!(pace.next_size(800, 4), 625);
    }
}
