//! Conversions for what an enumeration works with: a problem without chains, its pieces, its cells.

use num_traits::Signed;
use pumpsynth_optimize::{AdversaryRange, Case, Cell, Piece, Problem, Quadratic};
use pumpsynth_qe::{Affine, Polyhedron, Var};

use super::linear::{read_formula, read_integers, write_formula, write_integers};
use super::{Malformed, Wire, malformed, read_fractions, required, surd, write_fractions};
use crate::v1;

fn read_cost(message: Option<&v1::Integers>) -> Result<Quadratic, Malformed> {
    Quadratic::from_entries(&read_integers(message)?)
        .ok_or_else(|| malformed("a cost is not a matrix over a denominator"))
}

/// A problem's message, but for its chains. A problem along chains has no domain of its own.
pub(super) fn write_without_chains(problem: &Problem) -> v1::Problem {
    let write_case = |case: &Case| v1::problem::Case {
        feasible: Some(write_formula(&case.feasible)),
        cost: Some(write_integers(case.cost.entries())),
    };
    let has_domain = problem.chains().is_none();
    v1::Problem {
        outer: problem.outer() as u32,
        inner: problem.inner() as u32,
        domain: has_domain.then(|| problem.domain().to_wire()),
        covers_domain: problem.coverage() == AdversaryRange::Domain,
        cases: problem.cases().iter().map(write_case).collect(),
        ceiling: problem.ceiling().map(ToString::to_string),
    }
}

pub(super) fn read_cases(message: &v1::Problem) -> Result<Vec<Case>, Malformed> {
    let read_case = |case: &v1::problem::Case| {
        Ok(Case {
            feasible: read_formula(case.feasible.as_ref())?,
            cost: read_cost(case.cost.as_ref())?,
        })
    };
    message.cases.iter().map(read_case).collect()
}

pub(super) fn read_without_chains(message: &v1::Problem) -> Result<Problem, Malformed> {
    let cases = read_cases(message)?;
    let domain = required(&message.domain)?;
    let range = if message.covers_domain {
        AdversaryRange::Domain
    } else {
        AdversaryRange::Feasible
    };
    let outer = message.outer as usize;
    let inner = message.inner as usize;
    let problem = Problem::new(outer, inner, domain, range, cases).map_err(malformed)?;
    match &message.ceiling {
        Some(cutoff) => Ok(problem.under(surd(cutoff)?)),
        None => Ok(problem),
    }
}

impl Wire for Vec<Piece> {
    type Message = v1::Pieces;

    fn to_wire(&self) -> v1::Pieces {
        let term = |term: &Affine| {
            let mut integers = vec![term.denominator().clone()];
            integers.extend_from_slice(term.numerator().entries());
            write_integers(&integers)
        };
        let piece = |piece: &Piece| v1::Piece {
            case: piece.case as u32,
            region: Some(piece.region.to_wire()),
            cost: Some(write_integers(piece.cost.entries())),
            optimiser: piece.optimiser.iter().map(term).collect(),
        };
        v1::Pieces {
            pieces: self.iter().map(piece).collect(),
        }
    }

    fn from_wire(message: &v1::Pieces) -> Result<Vec<Piece>, Malformed> {
        let term = |term: &v1::Integers| match read_integers(Some(term))?.split_first() {
            Some((denominator, entries)) if denominator.is_positive() => {
                Ok(Affine::new(entries.to_vec(), denominator.clone()))
            }
            _ => Err(malformed("an optimiser has no denominator")),
        };
        let piece = |piece: &v1::Piece| {
            Ok(Piece {
                case: piece.case as usize,
                region: required(&piece.region)?,
                cost: read_cost(piece.cost.as_ref())?,
                optimiser: piece.optimiser.iter().map(term).collect::<Result<_, _>>()?,
            })
        };
        message.pieces.iter().map(piece).collect()
    }
}

impl Wire for Cell {
    type Message = v1::Cell;

    fn to_wire(&self) -> v1::Cell {
        v1::Cell {
            value: self.value.to_string(),
            point: write_fractions(&self.point),
        }
    }

    fn from_wire(message: &v1::Cell) -> Result<Cell, Malformed> {
        Ok(Cell {
            value: surd(&message.value)?,
            point: read_fractions(&message.point)?,
        })
    }
}

fn last_var(polyhedron: &Polyhedron) -> Option<Var> {
    polyhedron
        .constraints()
        .iter()
        .filter_map(|constraint| constraint.row().last_var())
        .max()
}

/// Passes on a union only if it speaks of the problem's outer variables alone.
///
/// # Errors
/// If it names another variable.
pub fn checked_union(
    union: Vec<Polyhedron>,
    problem: &Problem,
) -> Result<Vec<Polyhedron>, Malformed> {
    let fits = union
        .iter()
        .all(|part| last_var(part) < Some(Var(problem.outer())));
    if fits {
        Ok(union)
    } else {
        Err(malformed(
            "a stable set uses a variable that is not an outer one",
        ))
    }
}

/// Passes on pieces only if they have the problem's shape.
///
/// # Errors
/// If one has not.
pub fn checked_pieces(pieces: Vec<Piece>, problem: &Problem) -> Result<Vec<Piece>, Malformed> {
    let fits = |piece: &Piece| {
        let is_parameter = |var: Option<Var>| var <= Some(Var(problem.outer()));
        let constraints = piece.region.constraints();
        let is_closed = constraints.iter().all(|constraint| !constraint.is_strict());
        let mut law = piece.optimiser.iter();
        piece.case < problem.cases().len()
            && piece.optimiser.len() == problem.inner()
            && is_closed
            && is_parameter(last_var(&piece.region))
            && is_parameter(piece.cost.last_var())
            && law.all(|term| is_parameter(term.numerator().last_var()))
    };
    if pieces.iter().all(fits) {
        Ok(pieces)
    } else {
        Err(malformed("a piece does not fit the problem"))
    }
}
