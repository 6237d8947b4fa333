//! How far a union of polyhedra goes along an axis, and the box around it.

use std::cmp::Reverse;
use std::ops::Sub;

use pumpsynth_qe::{Affine, Budget, Constraint, Int, Polyhedron, Rational, Row, Simplex, Var};

/// The least and the greatest value of a variable over the closure of some polyhedra. `None` if
/// they are all empty, or if one has no end on that axis.
pub(crate) fn extent<'a>(
    parts: impl IntoIterator<Item = &'a Polyhedron>,
    var: Var,
) -> Option<(Rational, Rational)> {
    let mut ends = Vec::new();
    for part in parts {
        let Ok(Some(projection)) = part.project(|other| other != var, &Budget::unlimited()) else {
            continue;
        };
        // With fewer than two constraints, an end is missing.
        let [one, other] = projection.constraints() else {
            return None;
        };
        ends.push(one.comparison().bound);
        ends.push(other.comparison().bound);
    }
    let least = ends.iter().min()?;
    let greatest = ends.iter().max()?;
    Some((least.clone(), greatest.clone()))
}

/// A box, in coordinates or in a grid's indices.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Corners<T> {
    pub(crate) low: Vec<T>,
    pub(crate) high: Vec<T>,
}

impl<T: Clone> Corners<T> {
    /// The lower half, which goes up to `end` on an axis, and the upper, which has `start` there.
    pub(crate) fn halves(&self, axis: usize, end: T, start: T) -> [Corners<T>; 2] {
        let copy = || Corners {
            low: self.low.clone(),
            high: self.high.clone(),
        };
        let mut lower = copy();
        lower.high[axis] = end;
        let mut upper = copy();
        upper.low[axis] = start;
        [lower, upper]
    }

    /// The axes on which it is wider than `least_width`, with the widest first.
    pub(crate) fn axes_to_halve(&self, least_width: &T) -> Vec<usize>
    where
        T: Ord,
        for<'a> &'a T: Sub<Output = T>,
    {
        let width = |axis: &usize| &self.high[*axis] - &self.low[*axis];
        let mut axes: Vec<usize> = (0..self.low.len())
            .filter(|axis| width(axis) > *least_width)
            .collect();
        axes.sort_by_key(|axis| Reverse(width(axis)));
        axes
    }
}

/// The box around some polyhedra, over the first `axes` variables.
pub(crate) fn bounding_box(parts: &[Polyhedron], axes: usize) -> Option<Corners<Rational>> {
    let sides = (0..axes).map(|axis| extent(parts, Var(axis)));
    let (low, high) = sides.collect::<Option<_>>()?;
    Some(Corners { low, high })
}

/// One of `vars` that can go on for ever within a non-empty polyhedron, and whether it goes
/// upwards. That is so exactly if the constraints, without their constants, allow a direction.
pub(crate) fn escape(
    part: &Polyhedron,
    vars: impl IntoIterator<Item = Var>,
) -> Option<(Var, bool)> {
    let mut directions: Simplex = part.constraints().iter().map(without_constant).collect();
    for var in vars {
        let term = Affine::from(var);
        if directions.admits(&Constraint::new(&term.numerator().negated(), true)) {
            return Some((var, false));
        }
        if directions.admits(&Constraint::new(term.numerator(), true)) {
            return Some((var, true));
        }
    }
    None
}

fn without_constant(constraint: &Constraint) -> Constraint {
    let mut entries = constraint.row().entries().to_vec();
    if let Some(constant) = entries.first_mut() {
        *constant = Int::ZERO;
    }
    Constraint::non_negative(&Row::new(entries))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{between, polyhedron, variables, whole};

    #[test]
    fn a_half_strip_has_an_extent_across_it_and_an_escape_along_it() {
        let [x, y] = variables();
        let strip = polyhedron([between(1, &x, 3), x.at_most(&y)]);
        assert_eq!(extent([&strip], Var(0)), Some((whole(1), whole(3))));
        assert_eq!(extent([&strip], Var(1)), None);
        assert_eq!(escape(&strip, [Var(0), Var(1)]), Some((Var(1), true)));
    }
}
