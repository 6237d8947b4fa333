//! A region's constraints in integers, sorted by what they say about the adversary.

use std::cmp::{Ordering, max_by};

use num_traits::Signed;
use pumpsynth_qe::{Int, Polyhedron, Rational, Row, Var};

use crate::algebra::compare;

/// What a row `>= 0` says about the adversary.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RowKind {
    /// Nothing: it constrains the outer variables alone.
    Outer,
    LowerBound,
    UpperBound,
}

/// Answers exactly where a region lies at an outer point. Points are
/// [homogeneous](crate::algebra::homogeneous), and fractions are not in lowest terms.
#[derive(Debug)]
pub(crate) struct RegionRows {
    /// In the order of their kinds.
    rows: Box<[Row]>,
    first_lower: usize,
    first_upper: usize,
}

impl RegionRows {
    pub(super) fn new(region: &Polyhedron, adversary: Var) -> RegionRows {
        let kind = |row: &Row| match row.coefficient(adversary).sign() {
            Ordering::Equal => RowKind::Outer,
            Ordering::Greater => RowKind::LowerBound,
            Ordering::Less => RowKind::UpperBound,
        };
        let mut rows: Box<[Row]> = region
            .constraints()
            .iter()
            .map(|c| c.row().clone())
            .collect();
        rows.sort_by_key(kind);
        RegionRows {
            first_lower: rows.partition_point(|row| kind(row) < RowKind::LowerBound),
            first_upper: rows.partition_point(|row| kind(row) < RowKind::UpperBound),
            rows,
        }
    }

    #[inline]
    pub(super) fn all(&self) -> &[Row] {
        &self.rows
    }

    /// The kind of the row at a position.
    #[inline]
    pub(super) fn kind(&self, position: usize) -> RowKind {
        if position < self.first_lower {
            RowKind::Outer
        } else if position < self.first_upper {
            RowKind::LowerBound
        } else {
            RowKind::UpperBound
        }
    }

    /// Whether the constraints on the outer variables alone hold at an outer point.
    pub(crate) fn outer_rows_hold(&self, z: &[Int]) -> bool {
        let outer_rows = &self.rows[..self.first_lower];
        outer_rows.iter().all(|row| !at(row, z).is_negative())
    }

    /// Whether the bounds on the adversary hold at a point that ends with it, and just below.
    pub(crate) fn holds_at_and_below(&self, z: &[Int]) -> bool {
        self.lower_rows().all(|row| at(row, z).is_positive())
            && self.upper_rows().all(|row| !at(row, z).is_negative())
    }

    /// The adversary's least value at an outer point, or `None` if no row bounds it below.
    pub(crate) fn lower_end(&self, z: &[Int]) -> Option<Rational> {
        self.lower_rows().map(|row| root(row, z)).max_by(compare)
    }

    /// Likewise its greatest.
    pub(crate) fn upper_end(&self, z: &[Int]) -> Option<Rational> {
        self.upper_rows().map(|row| root(row, z)).min_by(compare)
    }

    /// Its least value at an outer point, or `from` if that is higher.
    pub(crate) fn lower_end_from(&self, z: &[Int], from: &Rational) -> Rational {
        match self.lower_end(z) {
            Some(end) => max_by(from.clone(), end, compare),
            None => from.clone(),
        }
    }

    fn lower_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows[self.first_lower..self.first_upper].iter()
    }

    fn upper_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows[self.first_upper..].iter()
    }
}

/// A positive multiple of a row's value, with any further variables at zero.
fn at(row: &Row, z: &[Int]) -> Int {
    Int::dot(row.entries(), z)
}

/// The adversary's value at which a row is zero, at an outer point.
fn root(row: &Row, z: &[Int]) -> Rational {
    let rest = at(row, z);
    let slope = row.entry(z.len()) * &z[0];
    if slope.is_positive() {
        Rational::new_raw(-rest, slope)
    } else {
        Rational::new_raw(rest, -slope)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::homogeneous;
    use crate::testing::{between, fraction, polyhedron, variables, whole};

    #[test]
    fn a_region_holds_below_its_upper_end_but_not_below_its_lower_end() {
        // a <= 1, and v is at least a and within [0, 2].
        let [a, v] = variables();
        let region = polyhedron([a.at_most(&1.into()), a.at_most(&v), between(0, &v, 2)]);
        let rows = RegionRows::new(&region, Var(1));
        let half = fraction(1, 2);
        let z = homogeneous(std::slice::from_ref(&half));
        assert!(rows.outer_rows_hold(&z));
        assert!(!rows.outer_rows_hold(&homogeneous(&[fraction(3, 2)])));
        assert_eq!(rows.lower_end(&z).unwrap().reduced(), half);
        assert_eq!(rows.upper_end(&z).unwrap().reduced(), whole(2));

        assert!(rows.holds_at_and_below(&homogeneous(&[half.clone(), whole(2)])));
        assert!(!rows.holds_at_and_below(&homogeneous(&[half.clone(), half])));
    }
}
