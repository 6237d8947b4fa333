//! The methods that only a job along chains has. They keep its record in step with its open boxes.

use pumpsynth_optimize::chain::{Chains, Frontier, Tolerance};
use pumpsynth_optimize::{Cell, Grid};
use pumpsynth_qe::{Int, Rational};

use super::chain_search::ChainSearch;
use super::job::Job;

/// Squares are far smaller than the step, so that an open gap is nearly always the grid's fault.
const SQUARES_PER_STEP: u32 = 4096;

impl Job {
    /// The side of the smallest squares of real points in the proof of a gap.
    pub(crate) fn square_size(&self) -> Rational {
        &self.step / Int::from(SQUARES_PER_STEP)
    }

    /// Whether the best so far is proven to be within the tolerance, and well within any gap.
    pub(crate) fn is_within_tolerance(&self) -> bool {
        let (Some(tolerance), Some(best)) = (&self.tolerance, &self.best) else {
            return false;
        };
        let Some(bound) = self.grid_bound() else {
            return false;
        };
        let is_within_half_gap = self.gap.as_ref().is_none_or(|gap| {
            let half_gap = Tolerance::Absolute(gap / Int::from(2));
            half_gap.admits(&best.value, &bound)
        });
        is_within_half_gap && tolerance.admits(&best.value, &bound)
    }

    /// Whether the grid's lower bound has met the best value, so that no open cell is cheaper.
    pub(crate) fn has_met_grid_bound(&self) -> bool {
        let Some(best) = &self.best else { return false };
        self.grid_bound().is_some_and(|bound| bound == best.value)
    }

    /// Opens all its cells on a grid, once for each chain. The best controller stays, since grids
    /// only get finer.
    pub(crate) fn open_cells(&mut self, chains: &Chains, grid: &Grid) {
        let cells = self.cells_of(grid);
        let chain_count = chains.iter().len() as u64;
        let settled_before = self.settled_before(grid, &cells);
        self.record.cells = Some((cells.end - cells.start).saturating_mul(chain_count));
        self.chain_search = Some(ChainSearch {
            frontier: Frontier::of_cells(chains, grid, cells),
            best: self.chain_search.take().and_then(|search| search.best),
            inherited: settled_before.saturating_mul(chain_count),
            ..ChainSearch::default()
        });
    }

    /// Drops the boxes that are beaten, and brings the counts and the best cell up to date.
    pub(crate) fn tally_chain_search(&mut self) {
        let Some(search) = &mut self.chain_search else {
            return;
        };
        let record = &mut self.record;
        if let Some((best, _)) = &search.best {
            self.best = Some(Cell {
                value: best.value.clone(),
                point: best.point.to_vec(),
            });
            if record.is_pruned {
                search.frontier.drop_beaten(best, &self.step);
            }
        }

        // Boxes close in no order, so `done` is one range that is as long as the count.
        let total = record.cells.unwrap_or(0);
        let closed = total.saturating_sub(search.frontier.cells());
        self.done.clear();
        if closed > 0 {
            self.done.insert(0..closed);
        }
        record.reused = search.inherited.min(closed);
        record.evaluated = search.evaluated.min(closed - record.reused);
        record.pruned = closed - record.reused - record.evaluated;
    }
}
