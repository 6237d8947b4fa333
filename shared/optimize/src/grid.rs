//! The multiples of a step that lie in a region, numbered without being listed.
//!
//! Cells are numbered in lexicographic order of their coordinates, which is also the order of the
//! tie rule. A *line* fixes every coordinate but the last; its cells are a few runs, read off the
//! region's constraints. Only the number of cells before every 64th line is stored.

use std::cmp::Ordering;
use std::ops::{Range, RangeInclusive};

use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};
use pumpsynth_qe::{Int, Polyhedron, Rational, Row, Var};

use crate::extent::extent;

const LINES_A_MARK: u64 = 64;
/// Counting takes one pass over the lines, so their number is limited.
const MAX_LINES: u64 = 1 << 25;
/// Keeps the number of cells, and every sum of two indices, well within 64 bits.
const MAX_INDEX: i64 = 1 << 36;

/// The cells of a search.
#[derive(Debug, Clone)]
pub struct Grid {
    step: Rational,
    outer: usize,
    /// The region's polyhedra as rows `>= 0` over the indices.
    parts: Vec<Vec<Row>>,
    /// The bounding box. With no outer variable it has one axis of one index.
    axes: Vec<RangeInclusive<i64>>,
    lines: u64,
    marks: Vec<u64>,
    cells: u64,
}

/// Why there is no [`Grid`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GridError {
    /// The step is zero or negative.
    #[error("the step must be greater than zero")]
    Step,
    /// The region has no end in some direction.
    #[error("the outer variables are not bounded")]
    Unbounded,
    /// There are too many cells to number.
    #[error(
        "the step is too fine: the grid would have more than {MAX_LINES} rows, or reach beyond {MAX_INDEX} steps from zero"
    )]
    TooFine,
}

/// Neighbouring cells along the last axis.
#[derive(Debug, Clone)]
pub(crate) struct Run {
    /// The indices on the other axes.
    pub(crate) line: Vec<i64>,
    pub(crate) along: Range<i64>,
}

impl Grid {
    /// The grid of `step` in a union of polyhedra over `outer` variables.
    pub fn new(region: &[Polyhedron], outer: usize, step: &Rational) -> Result<Grid, GridError> {
        if !step.is_positive() {
            return Err(GridError::Step);
        }
        let mut axes = (0..outer)
            .map(|index| axis(region, Var(index), step))
            .collect::<Result<Vec<_>, _>>()?;
        if outer == 0 {
            axes.push(0..=0);
        }
        let lines = axes
            .iter()
            .rev()
            .skip(1)
            .try_fold(1u64, |lines, axis| lines.checked_mul(length(axis)));
        let lines = lines
            .filter(|lines| *lines <= MAX_LINES)
            .ok_or(GridError::TooFine)?;
        let parts = region.iter().map(|part| index_rows(part, step)).collect();
        let mut grid = Grid {
            step: step.clone(),
            outer,
            parts,
            axes,
            lines,
            marks: vec![],
            cells: 0,
        };
        let (mut z, mut runs) = (Vec::new(), Vec::new());
        for line in 0..lines {
            if line % LINES_A_MARK == 0 {
                grid.marks.push(grid.cells);
            }
            grid.read_line(line, &mut z, &mut runs);
            grid.cells += runs
                .iter()
                .map(|run| run.end.abs_diff(run.start))
                .sum::<u64>();
        }
        Ok(grid)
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
        self.parts.is_empty()
    }

    /// Whether the grid that is `factor` times finer is sure to be within the limits.
    pub fn can_be_refined(&self, factor: u32) -> bool {
        let finer = |count: u64| count.saturating_add(1).saturating_mul(factor.into());
        let lines = self
            .axes
            .iter()
            .rev()
            .skip(1)
            .map(|axis| finer(length(axis)))
            .fold(1, u64::saturating_mul);
        let mut ends = self.axes.iter().flat_map(|axis| [axis.start(), axis.end()]);
        lines <= MAX_LINES && ends.all(|end| finer(end.unsigned_abs()) < MAX_INDEX as u64)
    }

    /// How many of the cells with these numbers also lie on the grid that is `factor` times coarser.
    pub fn shared_with_coarser(&self, cells: Range<u64>, factor: u64) -> u64 {
        let factor = i64::try_from(factor)
            .unwrap_or(i64::MAX)
            .clamp(1, 2 * MAX_INDEX);
        let runs = self
            .runs(cells)
            .filter(|run| run.line.iter().all(|index| index % factor == 0));
        runs.map(|run| {
            (run.along.end - 1)
                .div_euclid(factor)
                .abs_diff((run.along.start - 1).div_euclid(factor))
        })
        .sum()
    }

    /// Whether a point is one of the cells with these numbers.
    pub fn holds(&self, cells: Range<u64>, point: &[Rational]) -> bool {
        let index = |x: &Rational| {
            Some(x / &self.step)
                .filter(Rational::is_integer)?
                .numer()
                .to_i64()
        };
        let indices = point
            .iter()
            .map(index)
            .collect::<Option<Vec<i64>>>()
            .filter(|_| point.len() == self.outer);
        let (Some(mut indices), Some(ends)) = (indices, self.ends(cells)) else {
            return false;
        };
        indices.resize(self.axes.len(), 0);
        ends.contains(&indices) && self.may_meet(&indices, &indices)
    }

    /// The indices of the first and the last of the cells with these numbers.
    pub(crate) fn ends(&self, cells: Range<u64>) -> Option<RangeInclusive<Vec<i64>>> {
        let indices = |cell: u64| {
            self.runs(cell..cell + 1)
                .next()
                .map(|run| [run.line, vec![run.along.start]].concat())
        };
        let last = cells
            .end
            .min(self.cells)
            .checked_sub(1)
            .filter(|last| *last >= cells.start)?;
        Some(indices(cells.start)?..=indices(last)?)
    }

    /// A box of indices that holds all the cells from one to another.
    pub(crate) fn box_around(&self, ends: &RangeInclusive<Vec<i64>>) -> (Vec<i64>, Vec<i64>) {
        let (first, last) = (ends.start(), ends.end());
        let side = |(k, axis): (usize, &RangeInclusive<i64>)| {
            if first[..k] == last[..k] {
                (first[k], last[k])
            } else {
                (*axis.start(), *axis.end())
            }
        };
        self.axes.iter().enumerate().map(side).unzip()
    }

    /// False only if the box of indices holds no cell. For a single point it is exact.
    pub(crate) fn may_meet(&self, low: &[i64], high: &[i64]) -> bool {
        let most = |row: &Row| {
            let corner = |var: Var, a: &Int| {
                Int::from(if a.is_positive() {
                    high[var.0]
                } else {
                    low[var.0]
                })
            };
            row.terms().fold(row.entry(0).clone(), |sum, (var, a)| {
                sum + corner(var, a) * a
            })
        };
        self.parts
            .iter()
            .any(|part| part.iter().all(|row| !most(row).is_negative()))
    }

    /// On a grid of two axes: the corners of the least box that holds the same cells as a given
    /// one, and their number. `None` if there are none.
    pub(crate) fn fit(&self, low: [i64; 2], high: [i64; 2]) -> Option<([i64; 2], [i64; 2], u64)> {
        let first_row = *self.axes[0].start();
        let mut fitted = None;
        let mut z = Vec::new();
        let mut runs = Vec::new();
        for row in low[0].max(first_row)..=high[0].min(*self.axes[0].end()) {
            self.read_line(row.abs_diff(first_row), &mut z, &mut runs);
            let clipped = runs
                .iter()
                .map(|run| [run.start.max(low[1]), (run.end - 1).min(high[1])]);
            for [first, last] in clipped.filter(|[first, last]| first <= last) {
                let (least, most, cells) = fitted.get_or_insert(([row, first], [row, last], 0));
                least[1] = first.min(least[1]);
                *most = [row, last.max(most[1])];
                *cells += last.abs_diff(first) + 1;
            }
        }
        fitted
    }

    /// The cells with these numbers, in order.
    pub(crate) fn runs(&self, cells: Range<u64>) -> impl Iterator<Item = Run> {
        let mark = self
            .marks
            .partition_point(|before| *before <= cells.start)
            .saturating_sub(1);
        let mut before = self.marks.get(mark).copied().unwrap_or(0);
        let mut z = Vec::new();
        let lines = (mark as u64 * LINES_A_MARK..self.lines).map_while(move |line| {
            let mut runs = Vec::new();
            (before < cells.end).then(|| self.read_line(line, &mut z, &mut runs))?;
            let clip = |run: Range<i64>| {
                let (first, length) = (before, run.end.abs_diff(run.start));
                before += length;
                let offset = |cell: u64| run.start + cell.saturating_sub(first).min(length) as i64;
                Run {
                    line: z[1..].iter().filter_map(Int::to_i64).collect(),
                    along: offset(cells.start)..offset(cells.end),
                }
            };
            Some(
                runs.into_iter()
                    .map(clip)
                    .filter(|run| !run.along.is_empty())
                    .collect::<Vec<_>>(),
            )
        });
        lines.flatten()
    }

    /// The coordinates of the cell with these indices.
    pub(crate) fn point(&self, indices: &[i64]) -> Vec<Rational> {
        indices[..self.outer]
            .iter()
            .map(|index| &self.step * Int::from(*index))
            .collect()
    }

    /// Writes the same as integers after their common denominator.
    pub(crate) fn homogeneous(&self, indices: &[i64], z: &mut Vec<Int>) {
        z.clear();
        z.push(self.step.denom().clone());
        z.extend(
            indices[..self.outer]
                .iter()
                .map(|index| Int::from(*index) * self.step.numer()),
        );
    }

    /// The sides of a box of indices, each end rounded to the nearest float.
    pub(crate) fn sides<'a>(
        &'a self,
        low: &'a [i64],
        high: &'a [i64],
    ) -> impl Iterator<Item = (f64, f64)> {
        let at = |index: &i64| {
            pumpsynth_qe::approximate(&Rational::new_raw(
                Int::from(*index) * self.step.numer(),
                self.step.denom().clone(),
            ))
        };
        low.iter().map(at).zip(high.iter().map(at)).take(self.outer)
    }

    /// Writes 1 and the line's indices to `z`, and its disjoint runs in order to `runs`.
    fn read_line(&self, mut line: u64, z: &mut Vec<Int>, runs: &mut Vec<Range<i64>>) {
        let (last, others) = self.axes.split_last().expect("there is always an axis");
        z.resize(self.axes.len(), Int::one());
        for (index, axis) in z[1..].iter_mut().zip(others).rev() {
            *index = Int::from(axis.start() + (line % length(axis)) as i64);
            line /= length(axis);
        }
        runs.clear();
        runs.extend(
            self.parts
                .iter()
                .filter_map(|part| run_within(part, z, last)),
        );
        runs.sort_unstable_by_key(|run| run.start);
        runs.dedup_by(|next, kept| {
            let joins = next.start <= kept.end;
            if joins {
                kept.end = kept.end.max(next.end);
            }
            joins
        });
    }
}

/// The largest power of ten that gives at least `steps` steps across `width`, or 1 across none.
pub fn default_step(width: &Rational, steps: u32) -> Rational {
    let (limit, ten, mut step) = (
        width / Int::from(steps.max(1)),
        Int::from(10),
        Rational::one(),
    );
    while &step * &ten <= limit {
        step = step * &ten;
    }
    while step > limit && limit.is_positive() {
        step = step / &ten;
    }
    step
}

fn length(axis: &RangeInclusive<i64>) -> u64 {
    (axis.end() - axis.start() + 1).max(0) as u64
}

/// Indices are integers, so a strict row is a weak one with its constant less one.
fn index_rows(part: &Polyhedron, step: &Rational) -> Vec<Row> {
    let rows = part.constraints().iter().map(|constraint| {
        let row = constraint.row();
        let constant = row.entry(0) * step.denom() - Int::from(i32::from(constraint.is_strict()));
        Row::reduced(
            [constant]
                .into_iter()
                .chain(row.entries().iter().skip(1).map(|a| a * step.numer()))
                .collect(),
        )
    });
    rows.collect()
}

fn run_within(part: &[Row], z: &[Int], axis: &RangeInclusive<i64>) -> Option<Range<i64>> {
    let (mut low, mut high) = (Int::from(*axis.start()), Int::from(*axis.end()));
    for row in part {
        let (rest, slope) = (Int::dot(row.entries(), z), row.entry(z.len()));
        match slope.sign() {
            Ordering::Equal if rest.is_negative() => return None,
            Ordering::Equal => {}
            Ordering::Greater => low = low.max(-rest.div_floor(slope)),
            Ordering::Less => high = high.min(rest.div_floor(&-slope)),
        }
    }
    (low <= high).then(|| Some(low.to_i64()?..high.to_i64()? + 1))?
}

/// The indices on one axis between the region's least and greatest coordinate.
fn axis(
    region: &[Polyhedron],
    var: Var,
    step: &Rational,
) -> Result<RangeInclusive<i64>, GridError> {
    let Some((least, most)) = extent(region, var) else {
        let is_empty = region.iter().all(|part| part.irredundant(&[]).is_none());
        return if is_empty {
            Ok(RangeInclusive::new(1, 0))
        } else {
            Err(GridError::Unbounded)
        };
    };
    let index = |end: Rational| {
        end.numer()
            .to_i64()
            .filter(|index| index.unsigned_abs() < MAX_INDEX as u64)
            .ok_or(GridError::TooFine)
    };
    Ok(index((least / step).ceil())?..=index((most / step).floor())?)
}
