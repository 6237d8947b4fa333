//! A grid's cells as integer points: each coordinate is an *index* times the step.
//!
//! A *line* fixes every index but the last. Its cells are a few *strips* of neighbours, which are
//! read off the constraints.

use std::cmp::Ordering;
use std::ops::{Range, RangeInclusive};

use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};
use pumpsynth_qe::{Int, Polyhedron, Rational, Row, Var};

use crate::algebra::{Corners, extent};

/// Counting takes one look at every line, so their number is limited.
const MAX_LINES: u64 = 1 << 25;
/// Keeps the number of cells, and every sum of two indices, well within 64 bits.
pub(super) const MAX_INDEX: i64 = 1 << 36;

/// Why there is no [`Grid`](crate::Grid).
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
        "the step is too fine: the grid would have more than {MAX_LINES} rows, \
         or reach beyond {MAX_INDEX} steps from zero"
    )]
    TooFine,
}

/// The integer points of a union of polyhedra.
#[derive(Debug, Clone)]
pub(crate) struct Lattice {
    /// The polyhedra, as rows `>= 0` over the indices.
    parts: Vec<Vec<Row>>,
    /// The bounding box. With no outer variable it has one axis of one index.
    axes: Vec<RangeInclusive<i64>>,
    /// How many lines cross that box. They are numbered in the order of their indices.
    pub(super) lines: u64,
}

/// The cells of one line. It is read into again and again, so that it allocates only once.
#[derive(Default)]
pub(super) struct CellsInLine {
    /// 1, then its indices.
    z: Vec<Int>,
    /// The last indices of its cells, in order and apart from each other.
    pub(super) strips: Vec<Range<i64>>,
}

impl CellsInLine {
    pub(super) fn indices(&self) -> Vec<i64> {
        self.z[1..].iter().filter_map(Int::to_i64).collect()
    }
}

impl Lattice {
    /// The multiples of `step` in a union of polyhedra over `outer` variables.
    pub(super) fn new(
        parts: &[Polyhedron],
        outer: usize,
        step: &Rational,
    ) -> Result<Lattice, GridError> {
        if !step.is_positive() {
            return Err(GridError::Step);
        }
        let mut axes = (0..outer)
            .map(|index| axis(parts, Var(index), step))
            .collect::<Result<Vec<_>, _>>()?;
        if outer == 0 {
            axes.push(0..=0);
        }
        let lines = line_axes(&axes)
            .try_fold(1u64, |lines, axis| lines.checked_mul(length(axis)))
            .filter(|lines| *lines <= MAX_LINES)
            .ok_or(GridError::TooFine)?;
        Ok(Lattice {
            parts: parts.iter().map(|part| index_rows(part, step)).collect(),
            axes,
            lines,
        })
    }

    /// How many indices a point has. That is never zero.
    pub(super) fn dimensions(&self) -> usize {
        self.axes.len()
    }

    pub(super) fn has_no_polyhedra(&self) -> bool {
        self.parts.is_empty()
    }

    /// Whether a step that is `factor` times finer is sure to be within the limits.
    pub(super) fn can_be_refined(&self, factor: u32) -> bool {
        let finer = |count: u64| count.saturating_add(1).saturating_mul(factor.into());
        let lines = line_axes(&self.axes)
            .map(|axis| finer(length(axis)))
            .fold(1, u64::saturating_mul);
        let mut ends = self.axes.iter().flat_map(|axis| [axis.start(), axis.end()]);
        lines <= MAX_LINES && ends.all(|end| finer(end.unsigned_abs()) < MAX_INDEX as u64)
    }

    /// A box that holds all the cells from one to another.
    pub(crate) fn box_around(&self, ends: &RangeInclusive<Vec<i64>>) -> Corners<i64> {
        let first = ends.start();
        let last = ends.end();
        // Once the two differ on an earlier axis, the cells between can have any index on this.
        let side = |(k, axis): (usize, &RangeInclusive<i64>)| {
            if first[..k] == last[..k] {
                (first[k], last[k])
            } else {
                (*axis.start(), *axis.end())
            }
        };
        let (low, high) = self.axes.iter().enumerate().map(side).unzip();
        Corners { low, high }
    }

    /// False only if a box holds no cell. For a single point it is exact.
    pub(super) fn may_meet(&self, low: &[i64], high: &[i64]) -> bool {
        let holds_at_some_corner = |row: &Row| {
            let mut greatest = row.entry(0).clone();
            for (var, slope) in row.terms() {
                let corner = if slope.is_positive() { high } else { low };
                greatest = greatest + Int::from(corner[var.0]) * slope;
            }
            !greatest.is_negative()
        };
        self.parts
            .iter()
            .any(|part| part.iter().all(holds_at_some_corner))
    }

    /// With two axes: the corners of the least box that holds the same cells as a given one, and
    /// their number. `None` if there are none.
    pub(crate) fn fit(&self, low: [i64; 2], high: [i64; 2]) -> Option<([i64; 2], [i64; 2], u64)> {
        let rows = &self.axes[0];
        let mut fitted = None;
        let mut line = CellsInLine::default();
        for row in low[0].max(*rows.start())..=high[0].min(*rows.end()) {
            self.read_line(row.abs_diff(*rows.start()), &mut line);
            for strip in &line.strips {
                let first = strip.start.max(low[1]);
                let last = (strip.end - 1).min(high[1]);
                if first > last {
                    continue;
                }
                let (least, most, cells) = fitted.get_or_insert(([row, first], [row, last], 0));
                least[1] = first.min(least[1]);
                *most = [row, last.max(most[1])];
                *cells += last.abs_diff(first) + 1;
            }
        }
        fitted
    }

    /// Reads the line with this number into `line`.
    pub(super) fn read_line(&self, mut number: u64, line: &mut CellsInLine) {
        let CellsInLine { z, strips } = line;
        let (last_axis, other_axes) = self.axes.split_last().expect("there is always an axis");
        // The indices are the digits of the number, each with its axis's length as its base.
        z.resize(self.axes.len(), Int::one());
        for (index, axis) in z[1..].iter_mut().zip(other_axes).rev() {
            *index = Int::from(axis.start() + (number % length(axis)) as i64);
            number /= length(axis);
        }

        strips.clear();
        let parts = self.parts.iter();
        strips.extend(parts.filter_map(|part| strip_within(part, z, last_axis)));
        strips.sort_unstable_by_key(|strip| strip.start);
        strips.dedup_by(|next, kept| {
            let joins = next.start <= kept.end;
            if joins {
                kept.end = kept.end.max(next.end);
            }
            joins
        });
    }
}

/// The axes that a line fixes, from the last of them to the first.
fn line_axes(axes: &[RangeInclusive<i64>]) -> impl Iterator<Item = &RangeInclusive<i64>> {
    axes.iter().rev().skip(1)
}

fn length(axis: &RangeInclusive<i64>) -> u64 {
    (axis.end() - axis.start() + 1).max(0) as u64
}

/// The indices on one axis between the least and the greatest coordinate of some polyhedra.
fn axis(parts: &[Polyhedron], var: Var, step: &Rational) -> Result<RangeInclusive<i64>, GridError> {
    let Some((least, most)) = extent(parts, var) else {
        let is_empty = parts.iter().all(|part| part.irredundant(&[]).is_none());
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

/// A polyhedron's constraints as rows `>= 0` over the indices.
fn index_rows(part: &Polyhedron, step: &Rational) -> Vec<Row> {
    let mut rows = Vec::new();
    for constraint in part.constraints() {
        let row = constraint.row();
        // Indices are integers, so a strict row is a weak one with its constant less one.
        let strictness = Int::from(i32::from(constraint.is_strict()));
        let mut entries = vec![row.entry(0) * step.denom() - strictness];
        let slopes = row.entries().iter().skip(1);
        entries.extend(slopes.map(|slope| slope * step.numer()));
        rows.push(Row::reduced(entries));
    }
    rows
}

/// The indices on the last `axis` at which the line `z` is in one polyhedron.
fn strip_within(part: &[Row], z: &[Int], axis: &RangeInclusive<i64>) -> Option<Range<i64>> {
    let mut low = Int::from(*axis.start());
    let mut high = Int::from(*axis.end());
    for row in part {
        let rest = Int::dot(row.entries(), z);
        let slope = row.entry(z.len());
        match slope.sign() {
            Ordering::Equal if rest.is_negative() => return None,
            Ordering::Equal => {}
            Ordering::Greater => low = low.max(-rest.div_floor(slope)),
            Ordering::Less => high = high.min(rest.div_floor(&-slope)),
        }
    }
    if low > high {
        return None;
    }
    Some(low.to_i64()?..high.to_i64()? + 1)
}
