//! What becomes of a box after the passes for its corner. Floats only choose here; any choice is
//! correct.
//!
//! A part of the box is worth another pass only if it has another corner or a finer resolution. So
//! the part that has the same corner is divided further at once, by what those passes proved.

use pumpsynth_qe::Int;

use super::corner::{CornerReport, Progress};
use super::frontier::{L, OpenBox, U};
use super::unit::Unit;
use crate::algebra::Surd;

/// A box that shaving shrinks to this share of its area gets its next pass whole.
const ENOUGH_SHAVED: f64 = 0.7;
/// On a grid of up to so many cells, a search may try each that it cannot rule out. Where the
/// sides' rates differ, a cell takes about twenty passes, and a whole plateau may be left open.
const CELLS_TRIED_SINGLY: u64 = 20_000;

/// Keeps the parts of a box that still matter, each needing another pass than those reported.
pub(super) fn divide(unit: &mut Unit<'_>, open_box: OpenBox, report: &CornerReport) {
    if report.is_disproof {
        unit.keep_as_spent(open_box);
        return;
    }
    if report.is_closed && unit.goal.has_cell_at_corner(&open_box) {
        unit.findings.evaluated += 1;
    }
    let mut division = Division {
        unit,
        report,
        corner: open_box.corner(),
        area: open_box.area(),
    };
    division.divide_whole(open_box);
}

/// Divides one box.
struct Division<'s, 'a> {
    unit: &'s mut Unit<'a>,
    report: &'s CornerReport,
    /// The corner that the report is about.
    corner: [i64; 2],
    /// The box's area before it was shaved.
    area: f64,
}

impl Division<'_, '_> {
    fn divide_whole(&mut self, open_box: OpenBox) {
        let Some(rest) = self.unit.shaved(open_box, &self.report.profile) else {
            return;
        };
        if self.is_whole_plateau(&rest) {
            self.divide_plateau(&rest);
        } else if self.resolution_for(&rest) == rest.resolution
            && let Some(axis) = self.first_cut(&rest)
        {
            self.halve(&rest, axis);
        } else {
            self.divide_shaved(rest);
        }
    }

    /// Halves a part until the reported corner is closed, or is worth a finer resolution.
    fn divide_shaved(&mut self, mut part: OpenBox) {
        let resolution = self.resolution_for(&part);
        if part.corner() != self.corner || resolution > part.resolution {
            part.resolution = resolution;
            self.unit.keep(part);
        } else if let Some(axis) = self.axis_to_halve(&part) {
            self.halve(&part, axis);
        } else if part.resolution < self.unit.resolutions.finest() {
            part.resolution += 1;
            self.unit.keep(part);
        } else {
            self.finish_corner(part);
        }
    }

    fn halve(&mut self, part: &OpenBox, axis: usize) {
        for half in part.halves(axis) {
            let Some(half) = self.unit.shaved(half, &self.report.profile) else {
                continue;
            };
            if axis == L && self.is_whole_plateau(&half) {
                self.divide_plateau(&half);
            } else {
                self.divide_shaved(half);
            }
        }
    }

    fn divide_plateau(&mut self, row: &OpenBox) {
        for part in doubling_parts(row) {
            if let Some(part) = self.unit.shaved(part, &self.report.profile) {
                self.divide_shaved(part);
            }
        }
    }

    /// For a row whose corner has had its finest pass: goes on without the corner. If that still
    /// matters and could not be closed it is left open, and on a large grid so is all the row.
    fn finish_corner(&mut self, row: OpenBox) {
        let is_unsettled = self.unit.goal.is_proof() || !self.report.is_closed;
        let corner = self.unit.bounded(row.only_corner(), &self.report.profile);
        if let Some(corner) = corner.filter(|corner| is_unsettled && self.unit.is_open(corner)) {
            let grid = self.unit.goal.grid();
            if grid.is_none_or(|grid| grid.cells() > CELLS_TRIED_SINGLY) {
                return self.unit.keep_as_spent(row);
            }
            self.unit.keep_as_spent(corner);
        }
        if row.width(U) > 0 {
            self.unit.keep(row.until(U, self.corner[U] - 1));
        }
    }

    /// Whether a part is one row that can win by the tie rule alone, of a box that went up to the
    /// greatest U. Its winner is then nearly always among its narrowest cells, which halving from
    /// the widest would reach last.
    fn is_whole_plateau(&self, rest: &OpenBox) -> bool {
        let Unit {
            goal,
            best,
            resolutions,
            ..
        } = &*self.unit;
        let is_row = rest.width(L) == 0 && rest.width(U) > 0;
        // Shaving takes off the corner's own column if that cell has just become the best.
        let high = goal.step() * Int::from(self.corner[U]);
        let reaches_top = high + goal.step() > resolutions.chain.range[1];
        let can_only_tie = best
            .as_ref()
            .is_some_and(|best| rest.bound.as_ref() == Some(&best.value));
        !goal.is_proof() && is_row && reaches_top && can_only_tie
    }

    /// The axis along which to halve what shaving has left of the box, even if its corner has
    /// moved.
    fn first_cut(&self, rest: &OpenBox) -> Option<usize> {
        // Each half along U has to be halved along L all over again. That pays only while lower
        // values of U keep giving better controllers.
        if self.report.progress == Progress::LowerValue
            && self.gain(rest, U) > self.gain(rest, L).max(0.0)
        {
            return Some(U);
        }
        // Passes that each shave a sliver would creep, one after another, on one thread.
        let is_creeping = rest.corner() != self.corner && rest.area() > ENOUGH_SHAVED * self.area;
        if !is_creeping {
            return None;
        }
        // In a row, one more pass usually shows that narrower targets cost more, except on a
        // plateau.
        let is_on_plateau = self.report.progress == Progress::WonTie && rest.width(U) > 0;
        self.axis_to_halve(rest).or(is_on_plateau.then_some(U))
    }

    /// L, or for a single row U if that raises a bound.
    fn axis_to_halve(&self, part: &OpenBox) -> Option<usize> {
        if part.width(L) > 0 {
            Some(L)
        } else if self.gain(part, U) > 0.0 {
            Some(U)
        } else {
            None
        }
    }

    /// How far halving raises the bound of the half with the corner, whose shared starts grow.
    fn gain(&self, part: &OpenBox, axis: usize) -> f64 {
        if part.width(axis) == 0 {
            return 0.0;
        }
        let [lower, upper] = part.halves(axis);
        let with_corner = if axis == L { lower } else { upper };
        let half = self.unit.bounded(with_corner, &self.report.profile);
        let Some(after) = half.and_then(|half| half.bound) else {
            return f64::INFINITY;
        };
        let before = part.bound.as_ref().map_or(0.0, Surd::approximate);
        after.approximate() - before
    }

    /// The resolution at which the cells of a part can be told apart. Halving it at a coarser one
    /// is in vain.
    fn resolution_for(&self, part: &OpenBox) -> usize {
        let corner_bound = self.unit.corner_bound(part, &self.report.profile);
        let difference = match (corner_bound, &part.bound) {
            (Some(most), Some(least)) => most.approximate() - least.approximate(),
            _ => f64::INFINITY,
        };
        self.unit
            .resolutions
            .fine_enough(part.resolution, difference)
    }
}

/// A row cut into parts of 1, 1, 2, 4 and so on cells, from its least U.
fn doubling_parts(row: &OpenBox) -> Vec<OpenBox> {
    let mut parts = Vec::new();
    let mut first = row.low[U];
    while first <= row.high[U] {
        let length = (first - row.low[U]).max(1);
        let last = row.high[U].min(first + length - 1);
        parts.push(row.since(U, first).until(U, last));
        first += length;
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_part_of_a_row_is_as_long_as_all_those_before_it() {
        let row = OpenBox {
            low: [3, 10],
            high: [3, 20],
            ..OpenBox::default()
        };
        let parts = doubling_parts(&row);
        let ends: Vec<_> = parts
            .iter()
            .map(|part| [part.low[U], part.high[U]])
            .collect();
        assert_eq!(ends, [[10, 10], [11, 11], [12, 13], [14, 17], [18, 20]]);
    }
}
