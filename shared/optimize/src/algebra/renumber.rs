//! Writing rows, polyhedra and costs in other variables. Each function takes their `sources`: for
//! each new variable the old one that it stands for, or `None` if it does not occur.

use pumpsynth_qe::smtlib::Polynomial;
use pumpsynth_qe::{Affine, Constraint, Int, Polyhedron, Row, Var};

use super::quadratic::Quadratic;

/// The new entries of a row, with the constant first.
pub(crate) fn entries(row: &Row, sources: &[Option<Var>]) -> Vec<Int> {
    let coefficient = |source: &Option<Var>| match source {
        Some(var) => row.coefficient(*var).clone(),
        None => Int::ZERO,
    };
    let mut entries = vec![row.entry(0).clone()];
    entries.extend(sources.iter().map(coefficient));
    entries
}

pub(crate) fn polyhedron(polyhedron: &Polyhedron, sources: &[Option<Var>]) -> Polyhedron {
    let renumber = |constraint: &Constraint| {
        let row = Row::new(entries(constraint.row(), sources));
        Constraint::new(&row, constraint.is_strict())
    };
    polyhedron.constraints().iter().map(renumber).collect()
}

pub(crate) fn cost(cost: &Polynomial, sources: &[Option<Var>]) -> Quadratic {
    let renumber = |term: &Affine| {
        Affine::new(
            entries(term.numerator(), sources),
            term.denominator().clone(),
        )
    };
    let mut sum = Quadratic::from(&renumber(&cost.linear));
    for ((x, y), coefficient) in &cost.products {
        let left = renumber(&Affine::from(*x));
        let right = renumber(&Affine::from(*y)) * coefficient;
        sum = sum + &Quadratic::product(&left, &right);
    }
    sum
}
