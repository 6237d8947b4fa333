//! The multiples of a step that lie in a region, numbered without being listed.
//!
//! Cells are numbered in lexicographic order of their coordinates, which is also the order of the
//! tie rule. Only the number of cells before every 64th line of the [`Lattice`] is stored.

use std::ops::{Range, RangeInclusive};

use num_traits::{One, Signed, ToPrimitive};
use pumpsynth_qe::{Int, Polyhedron, Rational, approximate};

use super::lattice::{CellsInLine, GridError, Lattice, MAX_INDEX};

const LINES_PER_CHECKPOINT: u64 = 64;

/// The cells of a search.
#[derive(Debug, Clone)]
pub struct Grid {
    step: Rational,
    outer: usize,
    lattice: Lattice,
    /// How many cells come before each line whose number is a multiple of `LINES_PER_CHECKPOINT`.
    checkpoints: Vec<u64>,
    cells: u64,
}

/// Neighbouring cells along the last axis.
#[derive(Debug, Clone)]
pub(super) struct Strip {
    /// The indices on the other axes.
    pub(super) line: Vec<i64>,
    /// The indices on the last.
    pub(super) along: Range<i64>,
}

impl Grid {
    /// The grid of `step` in a union of polyhedra over `outer` variables.
    ///
    /// # Errors
    /// If the union is not bounded, or has too many cells at this step.
    pub fn new(region: &[Polyhedron], outer: usize, step: &Rational) -> Result<Grid, GridError> {
        let lattice = Lattice::new(region, outer, step)?;
        let mut checkpoints = Vec::new();
        let mut cells = 0;
        let mut line = CellsInLine::default();
        for number in 0..lattice.lines {
            if number % LINES_PER_CHECKPOINT == 0 {
                checkpoints.push(cells);
            }
            lattice.read_line(number, &mut line);
            cells += line.strips.iter().map(length).sum::<u64>();
        }
        Ok(Grid {
            step: step.clone(),
            outer,
            lattice,
            checkpoints,
            cells,
        })
    }

    /// How many cells there are.
    pub fn cells(&self) -> u64 {
        self.cells
    }

    /// The distance between neighbouring cells.
    pub fn step(&self) -> &Rational {
        &self.step
    }

    /// Whether the region has no point at all, so that no step gives it a cell.
    pub fn is_void(&self) -> bool {
        self.lattice.has_no_polyhedra()
    }

    /// Whether the grid that is `factor` times finer is sure to be within the limits.
    pub fn can_be_refined(&self, factor: u32) -> bool {
        self.lattice.can_be_refined(factor)
    }

    /// How many of the cells with these numbers also lie on the grid that is `factor` times
    /// coarser.
    pub fn shared_with_coarser(&self, cells: Range<u64>, factor: u64) -> u64 {
        let factor = i64::try_from(factor)
            .unwrap_or(i64::MAX)
            .clamp(1, 2 * MAX_INDEX);
        let last_multiple_before = |index: i64| (index - 1).div_euclid(factor);
        let multiples_in = |along: Range<i64>| {
            last_multiple_before(along.end).abs_diff(last_multiple_before(along.start))
        };
        self.strips(cells)
            .filter(|strip| strip.line.iter().all(|index| index % factor == 0))
            .map(|strip| multiples_in(strip.along))
            .sum()
    }

    /// Whether a point is one of the cells with these numbers.
    pub fn holds(&self, cells: Range<u64>, point: &[Rational]) -> bool {
        let Some(indices) = self.indices_of(point) else {
            return false;
        };
        self.ends(cells).is_some_and(|ends| ends.contains(&indices))
            && self.lattice.may_meet(&indices, &indices)
    }

    /// The cells as integer points.
    pub(crate) fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    /// How many of these numbers belong to a cell.
    pub(crate) fn count(&self, cells: &Range<u64>) -> u64 {
        cells.end.min(self.cells).saturating_sub(cells.start)
    }

    /// The indices of the first and the last of the cells with these numbers.
    pub(crate) fn ends(&self, cells: Range<u64>) -> Option<RangeInclusive<Vec<i64>>> {
        let indices = |cell: u64| {
            let Strip { mut line, along } = self.strips(cell..cell + 1).next()?;
            line.push(along.start);
            Some(line)
        };
        let last = cells.start + self.count(&cells).checked_sub(1)?;
        Some(indices(cells.start)?..=indices(last)?)
    }

    /// The cells with these numbers, in order.
    pub(super) fn strips(&self, cells: Range<u64>) -> impl Iterator<Item = Strip> {
        let checkpoint = self
            .checkpoints
            .partition_point(|before| *before <= cells.start)
            .saturating_sub(1);
        let first_line = checkpoint as u64 * LINES_PER_CHECKPOINT;
        // The number of the first cell that has not been read.
        let mut next_cell = self.checkpoints.get(checkpoint).copied().unwrap_or(0);
        let mut line = CellsInLine::default();

        let strips_of_line = move |number: u64| {
            if next_cell >= cells.end {
                return None;
            }
            self.lattice.read_line(number, &mut line);
            let mut wanted = Vec::new();
            for strip in &line.strips {
                let along = clipped(strip, next_cell, &cells);
                next_cell += length(strip);
                if !along.is_empty() {
                    let line = line.indices();
                    wanted.push(Strip { line, along });
                }
            }
            Some(wanted)
        };
        (first_line..self.lattice.lines)
            .map_while(strips_of_line)
            .flatten()
    }

    /// The coordinates of the cell with these indices.
    pub(super) fn point(&self, indices: &[i64]) -> Vec<Rational> {
        indices[..self.outer]
            .iter()
            .map(|index| &self.step * Int::from(*index))
            .collect()
    }

    /// Writes the same to `z`, as integers after their common denominator.
    pub(super) fn homogeneous(&self, indices: &[i64], z: &mut Vec<Int>) {
        z.clear();
        z.push(self.step.denom().clone());
        z.extend(indices[..self.outer].iter().map(|i| self.numerator(*i)));
    }

    /// The sides of a box of indices, each end rounded to the nearest float.
    pub(super) fn sides<'a>(
        &'a self,
        low: &'a [i64],
        high: &'a [i64],
    ) -> impl Iterator<Item = (f64, f64)> {
        let at = |index: &i64| {
            let denominator = self.step.denom().clone();
            approximate(&Rational::new_raw(self.numerator(*index), denominator))
        };
        low.iter().map(at).zip(high.iter().map(at)).take(self.outer)
    }

    /// An index's coordinate, times the step's denominator.
    fn numerator(&self, index: i64) -> Int {
        Int::from(index) * self.step.numer()
    }

    /// `None` unless the point has one multiple of the step for each outer variable.
    fn indices_of(&self, point: &[Rational]) -> Option<Vec<i64>> {
        if point.len() != self.outer {
            return None;
        }
        let mut indices = vec![0; self.lattice.dimensions()];
        for (index, coordinate) in indices.iter_mut().zip(point) {
            let steps = coordinate / &self.step;
            if !steps.is_integer() {
                return None;
            }
            *index = steps.numer().to_i64()?;
        }
        Some(indices)
    }
}

/// The largest power of ten that gives at least `steps` steps across `width`, or 1 across none.
pub fn default_step(width: &Rational, steps: u32) -> Rational {
    let limit = width / Int::from(steps.max(1));
    let ten = Int::from(10);
    let mut step = Rational::one();
    while &step * &ten <= limit {
        step = step * &ten;
    }
    while step > limit && limit.is_positive() {
        step = step / &ten;
    }
    step
}

fn length(strip: &Range<i64>) -> u64 {
    strip.end.abs_diff(strip.start)
}

/// The part of a strip that holds the cells with these numbers, given the number of its first.
fn clipped(strip: &Range<i64>, first_cell: u64, cells: &Range<u64>) -> Range<i64> {
    let index = |cell: u64| strip.start + cell.saturating_sub(first_cell).min(length(strip)) as i64;
    index(cells.start)..index(cells.end)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{between, fraction, polyhedron, variables, whole};

    /// 0 <= x < y <= 2, in halves. Its lines have 4, 3, 2 and 1 cells.
    fn triangle() -> Grid {
        let [x, y] = variables();
        let region = polyhedron([between(0, &x, 2), x.below(&y), between(0, &y, 2)]);
        Grid::new(&[region], 2, &fraction(1, 2)).unwrap()
    }

    #[test]
    fn cells_are_numbered_line_by_line() {
        let grid = triangle();
        assert_eq!(grid.cells(), 10);
        let strips: Vec<_> = grid.strips(2..8).map(|s| (s.line[0], s.along)).collect();
        assert_eq!(strips, [(0, 3..5), (1, 2..5), (2, 3..4)]);
        assert_eq!(grid.ends(2..99), Some(vec![0, 3]..=vec![3, 4]));
        assert_eq!(grid.ends(10..99), None);
    }

    #[test]
    fn a_point_is_held_only_by_its_own_number() {
        let point = [fraction(1, 2), whole(1)];
        assert!(triangle().holds(4..5, &point));
        assert!(!triangle().holds(5..10, &point));
        assert!(!triangle().holds(0..10, &[fraction(1, 3), whole(1)]));
    }

    #[test]
    fn a_box_shrinks_to_its_cells() {
        // Only (2, 3) has x >= 2 and y <= 3.
        let fitted = triangle().lattice().fit([2, 0], [9, 3]);
        assert_eq!(fitted, Some(([2, 3], [2, 3], 1)));
    }
}
